import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { parseLink } from "../../src/cli/follow-run.ts";
import { application, documentsById, eventually, following, schemaOf } from "../support/application.ts";
import { runCli, spawnCli } from "../support/cli.ts";
import { searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { startReceiver } from "../support/receiver.ts";
import { hasSharedData, sharedPath } from "../support/shared-data.ts";

const TABLE = "PRAGMA journal_mode = WAL; CREATE TABLE t (id INTEGER PRIMARY KEY, v); INSERT INTO t VALUES (0, 0)";

/** Resolves when the command has printed that it is ready. */
async function start(args: string[], cwd: string) {
  const child = spawnCli(args, { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  const closed = once(child, "close");
  const [stdout] = await Promise.race([
    once(child.stdout, "data"),
    closed.then(() => Promise.reject(new Error(stderr))),
  ]);
  return {
    stdout: String(stdout),
    stderr: () => stderr,
    end: async (signal: NodeJS.Signals) => child.kill(signal) && (await closed)[0],
  };
}

test("follow says what it adds, loses nothing to a kill, and unfollow removes it all", async () => {
  const db = application(TABLE);
  const cwd = dirname(db.name);
  const schema = schemaOf(db);
  const first = await start(["follow", "app.db", "t"], cwd);
  const engine = await testEngine(join(cwd, "siftql.db"));
  let n = 0;
  const writing = setInterval(
    () => db.exec(`REPLACE INTO t VALUES (${++n % 50}, ${n}); DELETE FROM t WHERE id = ${(n * 7) % 50}`),
    5,
  );
  onTestFinished(() => clearInterval(writing));
  await eventually(async () => expect(await engine.countDocuments("t")).toBeGreaterThan(5));
  await first.end("SIGKILL");
  expect(first.stderr()).toMatch(/adding to .*app.db: .*table _siftql_outbox_t, trigger _siftql_insert_t/);

  const second = await start(["follow", "app.db", "t"], cwd);
  clearInterval(writing);
  const rows = db.prepare("SELECT * FROM t ORDER BY id").all();
  await eventually(async () => expect(Object.values(await documentsById(engine, "t"))).toEqual(rows));
  expect(await second.end("SIGINT")).toBe(0);

  const stranger = await runCli(["unfollow", "app.db", "t", "--db", "other.db"], { cwd });
  expect(stranger).toMatchObject({ code: 1, stderr: expect.stringContaining("--all") });
  expect(await runCli(["unfollow"], { cwd })).toMatchObject({ code: 0, stdout: expect.stringContaining("Removed") });
  expect(schemaOf(db)).toEqual(schema);
});

test("serve follows a table and reports it to a webhook, once under several workers", async () => {
  const db = application(TABLE);
  const cwd = dirname(db.name);
  const { url, received } = await startReceiver();
  const server = await start(["serve", "--port", "0", "--workers", "2", "--follow", "app.db:t", "--webhook", url], cwd);
  db.exec("INSERT INTO t VALUES (1, 1)");
  const secret = (await runCli(["webhook-secret"], { cwd })).stdout.trim();
  await eventually(() => expect(received.flatMap(({ message }) => message.data.ids)).toEqual(["0", "1"]));
  expect(await server.end("SIGTERM")).toBe(0);
  expect(new Webhook(secret).verify(received[0].body, received[0].headers)).toMatchObject({ type: "index.created" });
  expect(server.stderr()).not.toContain(secret);
});

test("a temporary database leaves nothing in the source", async () => {
  const db = application(TABLE);
  const schema = schemaOf(db);
  await (await start(["follow", "app.db", "t", "--db", ":memory:"], dirname(db.name))).end("SIGTERM");
  expect(schemaOf(db)).toEqual(schema);
});

test("a malformed webhook is a wrong call, and is not printed", async () => {
  const { code, stderr } = await runCli(["serve", "--port", "0", "--db", ":memory:", "--webhook", "ada:hush@/hook"]);
  expect(code).toBe(2);
  expect(stderr).not.toContain("hush");
});

test("the file and the table of --follow may both hold colons", () => {
  const { name: file } = application("", "a:b.db");
  expect(parseLink(`${file}:c:d`)).toEqual({ source: file, table: "c:d", index: "c-d" });
  const url = "postgres://me:hush@[::1]:5432/shop?sslmode=require";
  expect(parseLink(`${url}:sales.orders`)).toEqual({ source: url, table: "sales.orders", index: "sales-orders" });
  for (const text of [url, "postgres://me:hush@localhost:5432", "postgres://me:hush@localhost/shop:"]) {
    expect(() => parseLink(text)).toThrow(/URL:TABLE(?!.*hush)/);
  }
  expect(() => parseLink("app.db")).toThrow("FILE:TABLE");
});

test.skipIf(!hasSharedData)("Chinook's tracks and playlists are followed", async () => {
  const file = temporaryPath("chinook.db");
  writeFileSync(file, readFileSync(sharedPath("data/chinook/Chinook.sqlite")));
  const db = new Database(file);
  onTestFinished(() => void db.close());
  const engine = await testEngine();
  await following(engine, db, { table: "Track", index: "Track", include: ["Album.Artist", "Playlist"] });
  await following(engine, db, { table: "PlaylistTrack", index: "PlaylistTrack" });
  const filter = { field: "Album.Artist.Name", eq: "Led Zeppelin" };
  expect((await engine.search({ index: "Track", query: "led zeppelin", filter })).total).toBe(114);
  expect([await engine.countDocuments("Track"), await engine.countDocuments("PlaylistTrack")]).toEqual([3503, 8715]);
  db.exec("UPDATE Track SET Name = 'Xylophone' WHERE TrackId = 7; DELETE FROM PlaylistTrack WHERE PlaylistId = 1");
  await eventually(async () => {
    expect(await searchIds(engine, { index: "Track", query: "xylophone" })).toEqual(["7"]);
    expect(await engine.countDocuments("PlaylistTrack")).toBe(8715 - 3290);
  });
});

test("each --include of serve belongs to the --follow before it, and the API and the metrics show their state", async () => {
  const db = application(
    `${TABLE}; CREATE TABLE u (id INTEGER PRIMARY KEY, t_id REFERENCES t); INSERT INTO u VALUES (5, 0)`,
  );
  const cwd = dirname(db.name);
  const server = await start(
    ["serve", "--port", "0", "--follow", "app.db:t", "--follow", "app.db:u", "--include", "t"],
    cwd,
  );
  const engine = await testEngine(join(cwd, "siftql.db"));
  expect(await documentsById(engine, "t")).toEqual({ 0: { id: 0, v: 0 } });
  expect(await documentsById(engine, "u")).toEqual({ 5: { id: 5, t_id: 0, t: { id: 0, v: 0 } } });
  const get = (path) => fetch(new URL(path, server.stdout.match(/http\S+/)[0]));
  const metrics = async () => (await get("/metrics")).text();
  await expect.poll(metrics).toMatch(/^siftql_follow_tables 2$.*^siftql_follow_lag_seconds 0$/ms);
  db.exec("DROP TABLE u");
  await expect.poll(metrics).toMatch(/^siftql_follow_failing_tables 1$.*^siftql_follow_lag_seconds (?!0$)/ms);
  await engine.createIndex("v");
  const query = "{ indexes { following { table include mode error } } }";
  expect((await (await get(`/graphql?query=${query}`)).json()).data.indexes).toEqual([
    { following: { table: "t", include: [], mode: "TRIGGERS", error: null } },
    { following: { table: "u", include: ["t"], mode: "TRIGGERS", error: expect.stringContaining('no table "u"') } },
    { following: null },
  ]);
});
