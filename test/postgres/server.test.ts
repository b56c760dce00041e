import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { documentsById, eventually, feedAlone, following } from "../support/application.ts";
import { outcomeOf, runCli, spawnCli } from "../support/cli.ts";
import { temporaryPath, testEngine } from "../support/engine.ts";
import { hasPostgres, ownPostgres, postgresApplication } from "../support/postgres.ts";
import { refusal } from "../support/refusal.ts";

const TABLE = "CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1);";
const BOTH = { 1: { id: 1 }, 2: { id: 2 } };
const ADD_TWO = "INSERT INTO t VALUES (2);";

describe.skipIf(!hasPostgres)("a server", () => {
  test("without wal_level=logical is told what to set, and can be compared", async () => {
    const [engine, db] = [
      await testEngine(),
      await postgresApplication(TABLE, await ownPostgres({ wal_level: "replica" })),
    ];
    await expect(following(engine, db, { compareEveryMs: undefined })).rejects.toEqual(
      refusal("UNSUPPORTED", /wal_level=logical.*--compare-only/s),
    );
    const { holds } = await following(engine, db, { compareOnly: true, compareEveryMs: undefined });
    await db.exec(ADD_TWO);
    await holds(BOTH);
    expect(await db.added()).toEqual([]);
  });

  test("that insists on TLS is followed, and verify-full checks its certificate", async () => {
    const server = await ownPostgres();
    const [engine, db] = [await testEngine(), await postgresApplication(TABLE, server)];
    const certificate = "req -x509 -nodes -newkey rsa:2048 -keyout server.key -out server.crt -subj /CN=localhost";
    await server.run("openssl", ...certificate.split(" "));
    const session = await db.session();
    appendFileSync(join(server.folder, "postgresql.conf"), "ssl = on\n");
    writeFileSync(join(server.folder, "pg_hba.conf"), "hostssl all all 127.0.0.1/32 scram-sha-256\n");
    await session.query("SELECT pg_reload_conf()");
    await eventually(() => expect(db.exec("SELECT")).rejects.toThrow("no encryption"));

    const at = (query) => following(engine, { name: db.name.replace("127.0.0.1", "localhost") + query });
    await expect(at("")).rejects.toThrow("sslmode=");
    await expect(at("?sslmode=verify-full")).rejects.toThrow("self-signed certificate");
    await (await at("?sslmode=require")).stop();
    const { holds } = await at(`?sslmode=verify-full&sslrootcert=${join(server.folder, "server.crt")}`);
    feedAlone(engine);
    await session.query(ADD_TWO);
    await holds(BOTH);
  });

  test("is reached through its socket, by a URL with a user and no host", async () => {
    const server = await ownPostgres({ unix_socket_directories: "." });
    const [engine, db] = [await testEngine(), await postgresApplication(TABLE, server)];
    const { holds } = await following(engine, {
      name: db.name.replace(/@.*:(\d+)(.*)/, `@$2?host=${server.folder}&port=$1`),
    });
    await db.exec(ADD_TWO);
    await holds(BOTH);
    expect(await db.exec("SELECT client_port FROM pg_stat_replication")).toEqual([{ client_port: -1 }]);
  });

  test("that has removed the WAL of a stopped follower's slot causes a new copy", async () => {
    const server = await ownPostgres({ max_slot_wal_keep_size: 0 });
    const [engine, db] = [await testEngine(), await postgresApplication(TABLE, server)];
    await (await following(engine, db)).stop();
    await db.exec(ADD_TWO);
    const loseWal = "SELECT pg_switch_wal(); CHECKPOINT; SELECT wal_status FROM pg_replication_slots";
    await expect.poll(() => db.exec(loseWal)).toEqual([{ wal_status: "lost" }]);
    await following(engine, db);
    expect(await documentsById(engine, "t")).toEqual(BOTH);
  });

  test("streams a commit that still waits for a standby, which is read only once it shows", async () => {
    const server = await ownPostgres({ synchronous_standby_names: "absent", synchronous_commit: "local" });
    const [engine, db] = [await testEngine(), await postgresApplication(TABLE, server)];
    const { holds } = await following(engine, db);
    feedAlone(engine);
    const committing = (await db.session()).query(`SET synchronous_commit = on; ${ADD_TWO}`);
    const asked =
      "SELECT FROM pg_stat_activity WHERE application_name = 'siftql' AND query LIKE '%pg_current_snapshot%'";
    await expect.poll(() => db.exec(asked)).toHaveLength(1);
    await eventually(async () =>
      expect(
        await db.exec("SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"),
      ).toHaveLength(1),
    );
    await committing;
    await holds(BOTH);
  });
});

const SHOP = `
  CREATE TABLE maker (id int PRIMARY KEY, name text);
  CREATE TABLE product (id int PRIMARY KEY, price numeric, maker_id int REFERENCES maker ON UPDATE CASCADE ON DELETE SET NULL);
  CREATE TABLE review (id int PRIMARY KEY, stars int, product_id int REFERENCES product ON UPDATE CASCADE ON DELETE CASCADE);`;

const JOIN = `SELECT to_jsonb(p) || jsonb_build_object(
    'maker', (SELECT to_jsonb(m) FROM maker m WHERE m.id = p.maker_id),
    'review', (SELECT coalesce(jsonb_agg(r ORDER BY r.id), '[]') FROM review r WHERE r.product_id = p.id)) AS document
  FROM product p`;

/** Each makes a statement that cannot fail, from three numbers. */
const WRITES = [
  (a, b) => `INSERT INTO maker VALUES (${a % 8}, 'maker ${b}') ON CONFLICT (id) DO UPDATE SET name = excluded.name`,
  (a, b, c) => `INSERT INTO product VALUES (${a}, ${b}.5, (SELECT id FROM maker WHERE id = ${c % 8}))
    ON CONFLICT (id) DO UPDATE SET price = excluded.price, maker_id = excluded.maker_id`,
  (a, b, c) => `INSERT INTO review VALUES (${a + c}, ${b}, (SELECT id FROM product WHERE id = ${c}))
    ON CONFLICT (id) DO UPDATE SET stars = excluded.stars, product_id = excluded.product_id`,
].flatMap((upsert, n) => {
  const table = ["maker", "product", "review"][n];
  const move = (a, b) =>
    `UPDATE ${table} SET id = ${b} WHERE id = ${a} AND NOT EXISTS (SELECT FROM ${table} WHERE id = ${b})`;
  return [upsert, upsert, upsert, move, (a) => `DELETE FROM ${table} WHERE id = ${a}`];
});

test.skipIf(!hasPostgres)("through random changes, kills and restarts, the index ends equal to the join", async () => {
  const server = await ownPostgres();
  const db = await postgresApplication(SHOP, server);
  const path = temporaryPath();
  const engine = await testEngine(path);
  const outputs = [];
  const start = async () => {
    const child = spawnCli(["follow", db.name, "product", "--include", "maker", "--include", "review", "--db", path]);
    onTestFinished(() => void child.kill("SIGKILL"));
    const outcome = outcomeOf(child);
    outputs.push(outcome);
    const slotIsRead = async () =>
      (await db.exec("SELECT FROM pg_stat_replication WHERE flush_lsn IS NOT NULL")).length > 0;
    await expect.poll(slotIsRead).toBe(true);
    return async () => {
      child.kill("SIGKILL");
      await outcome;
      await expect.poll(slotIsRead).toBe(false);
    };
  };
  const isEqual = () =>
    eventually(async () => {
      const joined = (await db.exec(JOIN)).map(({ document }) => [document.id, document]);
      expect(await documentsById(engine, "product")).toEqual(Object.fromEntries(joined));
    });

  const number = fc.nat(29);
  const statement = fc
    .tuple(fc.constantFrom(...WRITES), number, number, number)
    .map(([write, ...values]) => write(...values));
  const transaction = fc.tuple(
    fc.array(statement, { minLength: 1, maxLength: 6 }),
    fc.constantFrom("COMMIT", "COMMIT", "COMMIT", "ROLLBACK"),
  );
  const transactions = fc.sample(fc.noBias(transaction), 600);
  const write = async (count) => {
    const session = await db.session();
    for (const [statements, end] of transactions.splice(0, count))
      await session.query(`BEGIN; ${statements.join(";")}; ${end}`);
  };

  let kill = await start();
  const faults = ["kill", "kill", "kill", "kill", "fast", "fast", "immediate", "immediate"];
  for (const fault of fc.sample(fc.shuffledSubarray(faults, { minLength: faults.length }), 1)[0]) {
    await write(30);
    await (fault === "kill" ? kill() : server.stop(fault).then(server.start));
    await write(20);
    if (fault === "kill") kill = await start();
    await isEqual();
    // By now the comparison of its start is over, and only the stream brings these.
    await write(25);
    await isEqual();
  }
  expect(await engine.countDocuments("product")).toBeGreaterThan(10);
  await kill();
  // Reading its files below would release this process's locks on them.
  await engine.close();

  const password = new URL(db.name).password;
  const stored = readdirSync(dirname(path)).map((name) => readFileSync(join(dirname(path), name), "latin1"));
  expect(JSON.stringify(await Promise.all(outputs)) + stored.join()).not.toContain(password);
  expect(await runCli(["unfollow", "--db", path])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("PGPASSWORD"),
  });
  expect(await runCli(["unfollow", "--db", path], { env: { PGPASSWORD: password } })).toMatchObject({ code: 0 });
  expect(await db.added()).toEqual([]);
});

test.skipIf(!hasPostgres)("serve --db :memory: that is killed leaves no slot behind", async () => {
  const db = await postgresApplication(TABLE);
  const child = spawnCli(["serve", "--port", "0", "--db", ":memory:", "--follow", `${db.name}:t`]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  expect(await db.added()).toHaveLength(2);
  child.kill("SIGKILL");
  await expect.poll(() => db.exec("SELECT FROM pg_replication_slots")).toEqual([]);
});
