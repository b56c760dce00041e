import { describe, expect, test, vi } from "vitest";
import { copyOnce } from "../../src/ingest/follow/copy.ts";
import { followedTables } from "../../src/ingest/follow/status.ts";
import { collectingLog, documentsById, eventually, feedAlone, following, unfollow } from "../support/application.ts";
import { testEngine } from "../support/engine.ts";
import { hasPostgres, postgresApplication } from "../support/postgres.ts";
import { refusal } from "../support/refusal.ts";

const TABLE = "CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t VALUES (1, 'one');";
const ONE = { 1: { id: 1, v: "one" } };
const BOTH = { ...ONE, 2: { id: 2, v: "two" } };
const ADD_TWO = "INSERT INTO t VALUES (2, 'two');";
const OWN_SLOT = "FROM pg_replication_slots WHERE database = current_database()";

async function followed(sql = TABLE, options = {}) {
  const [engine, db] = [await testEngine(), await postgresApplication(sql)];
  return { engine, db, ...(await following(engine, db, options)) };
}

async function streamed(sql = TABLE, options = {}) {
  const all = await followed(sql, options);
  feedAlone(all.engine);
  return all;
}

describe.skipIf(!hasPostgres)("values", () => {
  test("are what they stand for, in the copy and in a change alike, whatever the server's zone and date style", async () => {
    const cases = [
      ["text", "NULL", null],
      ["text", `'{"a": 1}'`, '{"a": 1}'],
      ["char(5)", "'ab'", "ab"],
      ["bool", "false", false],
      ["bigint", "9007199254740991", 9007199254740991],
      ["bigint", "-9007199254740993", "-9007199254740993"],
      ["numeric(30, 20)", "19.90", 19.9],
      ["numeric", "100", 100],
      ["numeric", "0.000000012", 1.2e-8],
      ["numeric", "12345678901234567.89", "12345678901234567.89"],
      ["numeric", "'NaN'", "NaN"],
      ["money", "1234.5", 1234.5],
      ["real", "0.1", 0.1],
      ["float8", "'-Infinity'", "-Infinity"],
      ["uuid", "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"],
      ["jsonb", `'{"n": 12345678901234567890, "tags": ["a", null]}'`, { n: "12345678901234567890", tags: ["a", null] }],
      ["json", `'"word"'`, "word"],
      ["text[]", `ARRAY['a,b', 'NULL', NULL, '"']`, ["a,b", "NULL", null, '"']],
      ["bigint[]", "'{{1}, {9007199254740993}}'", [[1], ["9007199254740993"]]],
      ["bool[]", "'{t,f}'", [true, false]],
      ["jsonb[]", `ARRAY['{"a": 1}'::jsonb]`, [{ a: 1 }]],
      ["timestamptz", "'2024-03-01 12:30:00.123456+02'", "2024-03-01T10:30:00.123456Z"],
      ["timestamptz[]", `'{"2024-03-01 00:00-05"}'`, ["2024-03-01T05:00:00Z"]],
      ["timestamp", "'2024-03-01 12:30'", "2024-03-01T12:30:00"],
      ["date", "'2024-03-01'", "2024-03-01"],
      ["interval", "'1 day 2 hours'", "P1DT2H"],
      ["bytea", "'\\x00ff'", "00ff"],
      ["bytea", "repeat('a', 33)::bytea", undefined],
      ["tsvector", "to_tsvector('words')", undefined],
      ["vector(3)", "'[1, 0.5, -0.25]'", [1, 0.5, -0.25]],
      ["mood[]", "'{calm}'", ["calm"]],
      ["price", "5.5", 5.5],
      ["pair", "(1, 'x')", { n: 1, s: "x" }],
    ];
    const insert = (id) => `INSERT INTO t VALUES (${id}, ${cases.map(([, sql]) => sql)})`;
    const { engine, db, messages } = await streamed(`CREATE EXTENSION vector; CREATE TYPE mood AS ENUM ('calm');
      CREATE DOMAIN price AS numeric; CREATE TYPE pair AS (n int, s text);
      CREATE TABLE t (id int PRIMARY KEY, ${cases.map(([type], n) => `c${n} ${type}`)}); ${insert(1)}`);
    await db.exec(insert(2));
    await expect.poll(() => engine.countDocuments("t")).toBe(2);
    for (const document of Object.values(await documentsById(engine, "t"))) {
      expect(cases.map((_, n) => document[`c${n}`])).toEqual(cases.map(([, , value]) => value));
    }
    expect(messages.slice(1)).toEqual([expect.stringContaining('in "c27" are left out')]);
  });

  test("a toasted value and a generated one survive an update of another column", async () => {
    const { db, holds } =
      await streamed(`CREATE TABLE t (id int PRIMARY KEY, n int, big text, twice int GENERATED ALWAYS AS (n * 2) STORED);
      ALTER TABLE t ALTER big SET STORAGE EXTERNAL; INSERT INTO t VALUES (1, 1, repeat('word ', 5000))`);
    await db.exec("UPDATE t SET n = 2");
    await holds({ 1: { id: 1, n: 2, big: "word ".repeat(5000), twice: 4 } });
  });

  test.each([
    ["bigint", "9007199254740992", "9007199254740993", "9007199254740993"],
    ["uuid", "gen_random_uuid()", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"],
    ["text", "'7'", `'{"a", \\}'`, '{"a", \\}'],
    ["char(3)", "'a'", "'b'", "b  "],
    ["timestamptz", "now()", "'2024-03-01 12:00:00.000001+01'", "2024-03-01 11:00:00.000001+00"],
  ])("a row keyed by %s is inserted, moved and deleted", async (type, first, second, id) => {
    const { engine, db, holds } = await streamed(`CREATE TABLE t (k ${type} PRIMARY KEY)`);
    await db.exec(`INSERT INTO t VALUES (${first})`);
    await expect.poll(() => engine.countDocuments("t")).toBe(1);
    await db.exec(`UPDATE t SET k = ${second}`);
    await holds({ [id]: { k: id } });
    await db.exec("DELETE FROM t");
    await holds({});
  });
});

describe.skipIf(!hasPostgres)("tables", () => {
  test("odd names in another schema stay names, and a misspelt one is refused", async () => {
    const table = '"My Shop"."a ""b""; --"';
    const { engine, db, holds } = await streamed(
      `CREATE SCHEMA "My Shop"; CREATE TABLE ${table} ("x'" int PRIMARY KEY, __proto__ int)`,
      { table: 'My Shop.a "b"; --' },
    );
    await db.exec(`INSERT INTO ${table} VALUES (1, 2); CREATE TABLE "My Shop".orders (id int PRIMARY KEY)`);
    await holds({ 1: JSON.parse(`{"x'": 1, "__proto__": 2}`) });
    await expect(following(engine, db, { table: "orders", index: "o" })).rejects.toEqual(
      refusal("BAD_USER_INPUT", 'has no table "orders". Did you mean "My Shop.orders"?'),
    );
  });

  test("TRUNCATE and each ALTER TABLE reach the documents, with no write after them", async () => {
    const { db, holds } = await followed();
    await db.exec(`TRUNCATE t; ${ADD_TWO}`);
    await holds({ 2: BOTH[2] });
    await db.exec("ALTER TABLE t ADD w int DEFAULT 5");
    await holds({ 2: { id: 2, v: "two", w: 5 } });
    await db.exec("ALTER TABLE t DROP v, ALTER w TYPE int USING w * 2");
    await holds({ 2: { id: 2, w: 10 } });
    await db.exec("ALTER TABLE t RENAME id TO code; INSERT INTO t VALUES (3, 6)");
    await holds({ 2: { code: 2, w: 10 }, 3: { code: 3, w: 6 } });
    await db.exec("DROP TABLE t");
    await db.exec(TABLE);
    await holds(ONE);
    await db.exec(ADD_TWO);
    await holds(BOTH);
  });

  test("rows move between partitions, and partitions come, are emptied and go", async () => {
    const { engine, db, holds } =
      await followed(`CREATE TABLE t (id int, part int, PRIMARY KEY (id, part)) PARTITION BY LIST (part);
      CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1); CREATE TABLE t2 PARTITION OF t FOR VALUES IN (2);
      INSERT INTO t VALUES (1, 1), (2, 1)`);
    const rows = (...keys) =>
      Object.fromEntries(keys.map(([id, part]) => [`${id}:${part}`, { _id: `${id}:${part}`, id, part }]));
    await db.exec(
      "CREATE TABLE t3 (part int NOT NULL, id int NOT NULL); INSERT INTO t3 VALUES (3, 7); ALTER TABLE t ATTACH PARTITION t3 FOR VALUES IN (3)",
    );
    await holds(rows([1, 1], [2, 1], [7, 3]));
    await db.exec("UPDATE t SET part = 2 WHERE id = 2; TRUNCATE t1");
    await holds(rows([2, 2], [7, 3]));
    await db.exec("ALTER TABLE t DETACH PARTITION t2");
    await holds(rows([7, 3]));
    feedAlone(engine);
    await db.exec("UPDATE t SET part = 1");
    await holds(rows([7, 1]));
  });

  test("the copy loses nothing that is written while it runs, nor a transaction that began before it", async () => {
    const [engine, db] = [
      await testEngine(),
      await postgresApplication(`${TABLE} INSERT INTO t SELECT n, 'x' FROM generate_series(3, 3000) n`),
    ];
    const early = await db.session();
    await early.query(`BEGIN; ${ADD_TWO}`);
    const importDocuments = engine.importDocuments.bind(engine);
    feedAlone(engine);
    vi.mocked(engine.importDocuments).mockImplementationOnce(({ documents, ...request }) => {
      async function* disturbed() {
        for await (const batch of documents) {
          await db.exec("UPDATE t SET id = -id WHERE id = (SELECT max(id) FROM t); DELETE FROM t WHERE id = 1");
          yield batch;
        }
      }
      return importDocuments({ ...request, documents: disturbed() });
    });
    const started = following(engine, db);
    await expect.poll(() => db.exec(`SELECT ${OWN_SLOT}`)).toHaveLength(1);
    await early.query("COMMIT");
    await started;
    const rows = await db.exec("SELECT * FROM t");
    expect(await documentsById(engine, "t")).toEqual(Object.fromEntries(rows.map((row) => [row.id, row])));
  });

  test("a comparison removes a document whose id is no value of the key's type", async () => {
    const { engine, holds } = await followed(TABLE, { compareEveryMs: 20 });
    await engine.write([{ index: "t", upsert: [{ id: "stray" }, { id: 2 ** 40 }, { id: "01" }, { id: 1 }] }]);
    await holds(ONE);
  });

  test("a view is compared at intervals, and --once copies one, both adding nothing", async () => {
    const { engine, db, holds } = await followed(`${TABLE} CREATE VIEW w AS SELECT upper(v) AS v, id FROM t`, {
      table: "w",
      compareEveryMs: 20,
    });
    await db.exec(`${ADD_TWO} DELETE FROM t WHERE id = 1`);
    await holds({ 2: { id: 2, v: "TWO" } });
    const options = { source: db.name, table: "w", index: "once", idField: "v", log: collectingLog() };
    await copyOnce(engine, options, new AbortController().signal);
    expect(await documentsById(engine, "once")).toEqual({ TWO: { id: 2, v: "TWO" } });
    expect(await db.added()).toEqual([]);
  });
});

describe.skipIf(!hasPostgres)("the slot", () => {
  test("keeps what changed while siftql was stopped, and what it failed to store", async () => {
    const { engine, db, stop } = await streamed();
    await stop();
    await db.exec(ADD_TWO);
    const { holds, messages } = await following(engine, db);
    expect(await documentsById(engine, "t")).toEqual(BOTH);
    vi.spyOn(engine, "write").mockRejectedValueOnce(new Error("The disk is full."));
    await db.exec("DELETE FROM t WHERE id = 2");
    await holds(ONE);
    expect(messages).toEqual([expect.stringContaining("The disk is full.")]);
  });

  test("moves on while the table is idle, and while it is gone", async () => {
    const { engine, db } = await followed(`${TABLE} CREATE TABLE busy (n int)`);
    for (const change of ["", "DROP TABLE t;"]) {
      await db.exec(`${change} INSERT INTO busy SELECT generate_series(1, 20000)`);
      const [{ end }] = await db.exec("SELECT pg_current_wal_lsn() AS end");
      await expect.poll(() => db.exec(`CHECKPOINT; SELECT ${OWN_SLOT} AND restart_lsn >= '${end}'`)).toHaveLength(1);
    }
    await expect
      .poll(() => followedTables(engine))
      .toMatchObject([{ mode: "REPLICATION", error: expect.stringContaining("no table") }]);
  });

  test("that is dropped causes a new copy", async () => {
    const { engine, db, stop } = await followed();
    await stop();
    await eventually(() => db.exec(`SELECT pg_drop_replication_slot(slot_name) ${OWN_SLOT}`));
    await db.exec(ADD_TWO);
    const { messages } = await following(engine, db);
    expect(await documentsById(engine, "t")).toEqual(BOTH);
    expect(messages).toEqual([expect.stringContaining("A new copy follows")]);
  });

  test("is not left behind by a copy that fails", async () => {
    const [engine, db] = [await testEngine(), await postgresApplication(TABLE)];
    feedAlone(engine);
    await expect(following(engine, db)).rejects.toThrow("allows no new copy");
    expect(await db.exec(`SELECT ${OWN_SLOT}`)).toEqual([]);
  });

  test("is announced, and unfollowing removes it with the publication and stops its follower alone", async () => {
    const { db, ended, messages } = await followed();
    const [name] = await db.added();
    expect(messages[0]).toContain(`publication ${name} for public.t, and a replication slot`);
    const there = await following(await testEngine(), db, { home: "there" });
    const [result] = await unfollow(db, "T", ({ home }) => home === "here");
    expect(result).toMatchObject({ left: [{ home: "here" }], remaining: [{ home: "there" }] });
    await ended;
    await db.exec(ADD_TWO);
    await there.holds(BOTH);
    await there.stop();
    await db.exec("DROP TABLE t");
    await unfollow(db, "t");
    expect(await db.added()).toEqual([]);
  });
});

describe.skipIf(!hasPostgres)("no harm", () => {
  test.each([
    ["no key", "CREATE TABLE t (id int, v text)"],
    ["a deferrable key", "CREATE TABLE t (id int PRIMARY KEY DEFERRABLE, v text)"],
    ["no replica identity", "CREATE TABLE t (id int PRIMARY KEY, v text); ALTER TABLE t REPLICA IDENTITY NOTHING"],
    ["a child table with no key", "CREATE TABLE t (id int PRIMARY KEY, v text); CREATE TABLE u () INHERITS (t)"],
    ["a generated key", "CREATE TABLE t (n int, v text, id int GENERATED ALWAYS AS (n) STORED PRIMARY KEY)"],
    ["no WAL", "CREATE UNLOGGED TABLE t (id int PRIMARY KEY, v text)"],
  ])("a table with %s is not published, and can be compared", async (_, definition) => {
    const [engine, db] = [
      await testEngine(),
      await postgresApplication(`${definition}; INSERT INTO t VALUES (1, 'one')`),
    ];
    await expect(following(engine, db, { compareEveryMs: undefined })).rejects.toEqual(
      refusal("UNSUPPORTED", /cannot be replicated.*(replica identity|no WAL).*--compare-only/s),
    );
    await following(engine, db, { compareEveryMs: 20 });
    expect(await db.added()).toEqual([]);
    await db.exec("UPDATE t SET v = 'new'");
    await expect.poll(() => documentsById(engine, "t")).toMatchObject({ 1: { v: "new" } });
  });

  test("a table with no key but a full replica identity is replicated", async () => {
    const { db, holds } = await streamed(
      "CREATE TABLE t (v text, id int); ALTER TABLE t REPLICA IDENTITY FULL; INSERT INTO t VALUES ('two', 1)",
    );
    await db.exec("UPDATE t SET id = 2");
    await holds({ 2: BOTH[2] });
  });

  test("a table that loses its key is taken out of the publication until it has one again", async () => {
    const { db, holds } = await followed(TABLE, { compareEveryMs: 20 });
    await db.exec("ALTER TABLE t DROP CONSTRAINT t_pkey");
    await eventually(() => db.exec("UPDATE t SET id = 2, v = 'two'"));
    await holds({ 2: BOTH[2] });
    await db.exec("ALTER TABLE t ADD PRIMARY KEY (id)");
    await expect.poll(db.added).toHaveLength(2);
  });

  test("a user is told each right that it lacks, and reading is enough to compare", async () => {
    const [engine, db] = [
      await testEngine(),
      await postgresApplication(`${TABLE} CREATE ROLE reader LOGIN PASSWORD 'r'`),
    ];
    const reader = { name: db.name.replace(/\/\/.*@/, "//reader:r@") };
    const refused = () => following(engine, reader, { compareEveryMs: undefined }).catch(({ message }) => message);
    expect(await refused()).toContain("GRANT SELECT ON public.t");
    await db.exec("GRANT SELECT ON t TO reader");
    expect(await refused()).toContain("ALTER ROLE reader REPLICATION");
    const comparing = await following(engine, reader, { compareOnly: true, compareEveryMs: 20 });
    await db.exec(`${ADD_TWO} ALTER ROLE reader REPLICATION`);
    await comparing.holds(BOTH);
    await comparing.stop();
    await db.exec((await refused()).match(/CREATE PUBLICATION.*;/)[0]);
    const { holds } = await following(engine, reader);
    feedAlone(engine);
    await db.exec("DELETE FROM t WHERE id = 2");
    await holds(ONE);
  });
});
