import { copyFileSync, readFileSync, realpathSync, renameSync } from "node:fs";
import Database from "better-sqlite3";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { followedTables } from "../../../src/ingest/follow/status.ts";
import { application, eventually, feedAlone, following, schemaOf, unfollow } from "../../support/application.ts";
import { allChanges, temporaryPath, testEngine } from "../../support/engine.ts";

const TABLE = "CREATE TABLE t (id INTEGER PRIMARY KEY, v); INSERT INTO t VALUES (1, 'one');";
const ONE = { 1: { id: 1, v: "one" } };
const BOTH = { ...ONE, 2: { id: 2, v: "two" } };
const ADD_TWO = "INSERT INTO t VALUES (2, 'two');";

async function followed(sql = TABLE, options = {}) {
  const engine = await testEngine();
  const db = application(sql);
  return { engine, db, ...(await following(engine, db, options)) };
}

async function followedByTriggers(sql = TABLE, options = {}) {
  const all = await followed(sql, options);
  feedAlone(all.engine);
  return all;
}

describe("keys", () => {
  test.each([
    ["an integer", "(k INTEGER PRIMARY KEY, v)", "7", "-8", "-8", { k: -8 }],
    [
      "a huge integer",
      "(k INTEGER PRIMARY KEY, v)",
      "9007199254740992",
      "9007199254740993",
      "9007199254740993",
      { k: "9007199254740993" },
    ],
    ["text of digits", "(k TEXT PRIMARY KEY, v)", "'7'", "'007'", "007", { k: "007" }],
    ["text in any case", "(k TEXT PRIMARY KEY COLLATE NOCASE, v) WITHOUT ROWID", "'a'", "'A'", "A", { k: "A" }],
    ["a blob", "(k BLOB PRIMARY KEY, v ANY) STRICT", "x'00'", "x'10ff'", "10ff", { k: "10ff" }],
    ["a real", "(k PRIMARY KEY, v)", "1", "1.5", "1.5", { k: "1.5" }],
    [
      "two columns",
      "(j DEFAULT 'a:%', k, v, PRIMARY KEY (j, k)) WITHOUT ROWID",
      "1",
      "':'",
      "a%3A%25:%3A",
      { _id: "a%3A%25:%3A", j: "a:%", k: ":" },
    ],
    ["nothing", "(k, v)", "1", "2", "1", { rowid: 1, k: 2 }],
    ["a hidden rowid", "(k, v, rowid DEFAULT 'x')", "1", "2", "1", { _rowid_: 1, rowid: "x", k: 2 }],
  ])("rows keyed by %s are inserted, moved and deleted", async (_, definition, first, second, id, document) => {
    const { engine, db, holds } = await followedByTriggers(`CREATE TABLE t ${definition}`);
    db.exec(`INSERT INTO t (k, v) VALUES (${first}, 'old')`);
    await eventually(async () => expect(await engine.countDocuments("t")).toBe(1));
    db.exec(`UPDATE t SET k = ${second}, v = 'new'`);
    await holds({ [id]: { ...document, v: "new" } });
    db.exec("DELETE FROM t");
    await holds({});
  });

  test("odd names stay names", async () => {
    const { db, holds } = await followedByTriggers(
      `CREATE TABLE "a ""b""; --" ("se.lect ""x""" TEXT PRIMARY KEY, __proto__)`,
      {
        table: 'A "b"; --',
      },
    );
    db.exec(`INSERT INTO "a ""b""; --" VALUES ('k', 1)`);
    await holds({ k: JSON.parse('{"se.lect \\"x\\"": "k", "__proto__": 1}') });
  });

  test("rows that cannot be stored are reported, and the others arrive", async () => {
    const { db, holds, messages } = await followedByTriggers(
      "CREATE TABLE t (k TEXT PRIMARY KEY, v); INSERT INTO t VALUES (NULL, 0), ('', 0), ('a', 0), ('deep', 0)",
    );
    await holds({ a: { k: "a", v: 0 }, deep: { k: "deep", v: 0 } });
    db.exec(`UPDATE t SET v = iif(k = 'deep', '${"[".repeat(20_000)}${"]".repeat(20_000)}', 1)`);
    await holds({ a: { k: "a", v: 1 } });
    expect(messages.slice(1)).toEqual([
      expect.stringContaining("NULL in their primary key"),
      expect.stringContaining("is empty"),
      expect.stringMatching(/"deep".*nested deeper/),
    ]);
  });
});

describe("the application", () => {
  test.each(["ROLLBACK", "ABORT", "FAIL", "IGNORE", "REPLACE"])("writes OR %s as it would alone", async (clause) => {
    const { db, holds } = await followedByTriggers();
    const insert = db.prepare(`INSERT OR ${clause} INTO t VALUES (2, 'new')`).run();
    expect(insert).toEqual({ changes: 1, lastInsertRowid: 2 });
    db.exec(`UPDATE OR ${clause} t SET v = 'newer' WHERE id = 2; UPDATE OR ${clause} t SET v = 'two' WHERE id = 2`);
    await holds(BOTH);
  });

  test("adds, renames and drops columns, the key and once unique ones too", async () => {
    const { db, holds } = await followed(`${TABLE} CREATE UNIQUE INDEX by_v ON t (v)`);
    db.exec("ALTER TABLE t ADD COLUMN w DEFAULT 5");
    await holds({ 1: { id: 1, v: "one", w: 5 } });
    db.exec("DROP INDEX by_v; ALTER TABLE t DROP COLUMN v");
    await holds({ 1: { id: 1, w: 5 } });
    db.exec("ALTER TABLE t RENAME COLUMN id TO code; INSERT INTO t VALUES (2, 6)");
    await holds({ 1: { code: 1, w: 5 }, 2: { code: 2, w: 6 } });
  });

  test("renames the table, and unfollows it by its new name", async () => {
    const { db, holds } = await followed();
    db.exec(`${ADD_TWO} ALTER TABLE t RENAME TO u`);
    await holds(BOTH);
    db.exec("DELETE FROM u WHERE id = 2");
    await holds(ONE);
    await unfollow(db, "u");
    expect(schemaOf(db)).toHaveLength(1);
  });

  test("migrates by create, copy, drop and rename, to a new key", async () => {
    const { db, holds, messages } = await followed();
    db.exec("CREATE TABLE n (id, v, PRIMARY KEY (v, id)); INSERT INTO n SELECT * FROM t; DROP TABLE t");
    await eventually(() => expect(messages.at(-1)).toContain('has no table "t"'));
    await holds(ONE);
    db.exec("ALTER TABLE n RENAME TO t");
    await holds({ "one:1": { _id: "one:1", ...ONE[1] } });
    db.exec("UPDATE t SET id = 2");
    await holds({ "one:2": { _id: "one:2", id: 2, v: "one" } });
  });

  test("changes many rows at once, which take a few writes of bounded size", async () => {
    const { engine, db } = await followedByTriggers();
    const write = vi.spyOn(engine, "write");
    db.exec(`WITH n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < 1500)
      INSERT INTO t SELECT i, printf('%1000s', 'x') FROM n`);
    await expect.poll(() => engine.countDocuments("t")).toBe(1_500);
    expect(write).toHaveBeenCalledTimes(2);
  });

  test("holds its lock for a while, and rolls back", async () => {
    const { db, holds, messages } = await followedByTriggers();
    db.exec("BEGIN EXCLUSIVE; DELETE FROM t");
    await new Promise((resolve) => setTimeout(resolve, 300));
    db.exec(`ROLLBACK; ${ADD_TWO}`);
    await holds(BOTH);
    expect(messages).toHaveLength(1);
  });
});

describe("what triggers miss", () => {
  test.each(["v", "v COLLATE NOCASE", "lower(v)"])("a row displaced on a unique %s goes", async (unique) => {
    const start = unique === "v" ? followedByTriggers : followed;
    const { db, holds } = await start(`${TABLE} CREATE UNIQUE INDEX by_v ON t (${unique})`);
    const v = unique === "v" ? "one" : "ONE";
    db.exec(`INSERT OR REPLACE INTO t VALUES (2, '${v}')`);
    await holds({ 2: { id: 2, v } });
  });

  test("a row displaced on two unique columns goes, and one that shares only the first stays", async () => {
    const { db, holds } =
      await followedByTriggers(`CREATE TABLE t (id INTEGER PRIMARY KEY, room, seat, UNIQUE (room, seat));
      INSERT INTO t VALUES (1, 1, 1), (2, 1, 2)`);
    db.exec("REPLACE INTO t VALUES (3, 1, 1)");
    await holds({ 2: { id: 2, room: 1, seat: 2 }, 3: { id: 3, room: 1, seat: 1 } });
  });

  test("rows that VACUUM renumbers get their new ids", async () => {
    const { db, holds } = await followed("CREATE TABLE t (v); INSERT INTO t (rowid, v) VALUES (9, 'a')");
    db.exec("VACUUM");
    await holds({ 1: { rowid: 1, v: "a" } });
  });

  test("dropped triggers and a dropped outbox are put back", async () => {
    const { db, holds } = await followed();
    const schema = schemaOf(db);
    db.exec(`DROP TRIGGER _siftql_insert_t; ${ADD_TWO} DROP TABLE _siftql_outbox_t`);
    await holds(BOTH);
    expect(schemaOf(db)).toEqual(schema);
  });

  test("a migration tool that drops siftql's tables has not unfollowed, and is named at set-up", async () => {
    const { db, holds, messages } = await followed();
    expect(messages[0]).toMatch(/Drizzle.*tablesFilter.*Prisma.*"_siftql_outbox_t", "_siftql_readers_t"/s);
    const schema = schemaOf(db);
    db.exec("DROP TABLE _siftql_outbox_t; DROP TABLE _siftql_readers_t");
    await expect.poll(() => schemaOf(db)).toEqual(schema);
    db.exec(ADD_TWO);
    await holds(BOTH);
  });

  test("a migration that dropped the outbox and failed halfway can be finished", async () => {
    const tables = `${TABLE} CREATE TABLE u (id INTEGER PRIMARY KEY, t_id REFERENCES t);`;
    const { db, holds } = await followed(tables, { include: ["u"] });
    db.exec(`BEGIN; DROP TABLE _siftql_outbox_t; DROP TABLE _siftql_readers_t;
      CREATE TABLE n (id INTEGER PRIMARY KEY, t_id REFERENCES t); DROP TABLE u; COMMIT`);
    expect(() => db.exec("ALTER TABLE n RENAME TO u")).toThrow("_siftql_outbox_t");
    await expect.poll(() => schemaOf(db)).toContainEqual(expect.objectContaining({ name: "_siftql_outbox_t" }));
    db.exec(`${ADD_TWO} ALTER TABLE n RENAME TO u`);
    await holds({ 1: { ...BOTH[1], u: [] }, 2: { ...BOTH[2], u: [] } });
  });

  test("the periodic comparison mends an index, and writes nothing else", async () => {
    const { engine, holds } = await followed(`${TABLE} ${ADD_TWO} INSERT INTO t VALUES (3, 'x')`, {
      compareEveryMs: 20,
    });
    await engine.updateIndex("t", { fields: [{ name: "v", returned: false }] });
    const written = await engine.write([
      { index: "t", delete: ["1"] },
      { index: "t", upsert: [{ id: 2, v: "wrong" }, { id: "stray" }] },
    ]);
    await holds({ ...BOTH, 3: { id: 3, v: "x" } });
    const changes = await allChanges(engine, { after: written[1].cursor });
    expect(changes.flatMap(({ ids }) => ids).sort()).toEqual(["1", "2", "stray"]);
  });

  test("a file put in the database's place is followed", async () => {
    const { db, holds } = await followed();
    copyFileSync(application(TABLE + ADD_TWO).name, `${db.name}.new`);
    renameSync(`${db.name}.new`, db.name);
    await holds(BOTH);
  });

  test("the outbox is bounded while nothing reads it, and what fell out still arrives", async () => {
    const { engine, db, stop } = await followed(`${TABLE} INSERT INTO t VALUES (3, 0)`);
    await stop();
    db.exec(`${ADD_TWO} WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20010)
      REPLACE INTO t SELECT 3, i FROM n; DELETE FROM t WHERE id = 3`);
    expect(db.prepare("SELECT count(*) FROM _siftql_outbox_t").pluck().get()).toBe(20_000);
    await (await following(engine, db)).holds(BOTH);
  });
});

describe("several followers", () => {
  test("each has its own position, and a restart goes on from there", async () => {
    const { db, holds } = await followed();
    const other = await testEngine();
    await (await following(other, db, { home: "there" })).stop();
    feedAlone(other);
    db.exec(`${ADD_TWO} DELETE FROM t WHERE id = 1`);
    await holds({ 2: BOTH[2] });

    const after = await other.changeCursor();
    await (await following(other, db, { home: "there" })).stop();
    expect((await allChanges(other, { after })).flatMap(({ ids }) => ids).sort()).toEqual(["1", "2"]);
    const reads = vi.spyOn(other, "getDocuments");
    await (await following(other, db, { home: "there" })).stop();
    expect(reads).not.toHaveBeenCalled();
  });

  test("a second on the same file stands by, and takes over", async () => {
    const path = temporaryPath();
    const db = application(TABLE);
    const first = await following(await testEngine(path), db);
    const second = await following(await testEngine(path), db);
    expect(second.messages).toEqual([expect.stringContaining("Standing by")]);
    await first.stop();
    db.exec(ADD_TWO);
    await second.holds(BOTH);
  });

  test("each stops when it is unfollowed, and the last takes everything along", async () => {
    const db = application(TABLE);
    const schema = schemaOf(db);
    const here = await following(await testEngine(), db);
    const there = await following(await testEngine(), db, { home: "there" });
    await unfollow(db, "t", ({ home }) => home === "here");
    await here.ended;
    db.exec(ADD_TWO);
    await there.holds(BOTH);
    await here.holds(ONE);
    await unfollow(db);
    await there.ended;
    expect(schemaOf(db)).toEqual(schema);
  });
});

describe("once set up", () => {
  test("nothing is written to the source, so a transaction that reads and then writes never fails", async () => {
    const { engine, db, holds, stop } = await followedByTriggers(`PRAGMA journal_mode = WAL; ${TABLE}`);
    const version = db.pragma("data_version", { simple: true });
    db.exec(`${ADD_TWO} BEGIN; SELECT * FROM t`);
    await holds(BOTH);
    await stop();
    await (await following(engine, db)).stop();
    db.exec("DELETE FROM t; COMMIT");
    expect(db.pragma("data_version", { simple: true })).toBe(version);
  });

  test("no statement is prepared for a poll or a change", async () => {
    const { db, holds } = await followedByTriggers();
    db.exec(ADD_TWO);
    await holds(BOTH);
    const prepare = vi.spyOn(Database.prototype, "prepare");
    onTestFinished(() => prepare.mockRestore());
    db.exec("DELETE FROM t WHERE id = 2");
    await holds(ONE);
    expect(prepare.mock.contexts.filter(({ name }) => name === realpathSync(db.name))).toEqual([]);
  });

  test("the records tell its state: current, failing, and falling behind once stopped", async () => {
    const { engine, db, stop } = await followed();
    const state = async () => (await followedTables(engine))[0];
    const link = { source: realpathSync(db.name), table: "t", index: "t", include: [], mode: "TRIGGERS" };
    await expect.poll(state).toEqual({ ...link, lagSeconds: 0, retainedWalBytes: 0, error: null });
    db.exec("DROP TABLE t");
    await expect.poll(state).toMatchObject({ error: expect.stringContaining('has no table "t"') });
    db.exec(TABLE);
    await expect.poll(state).toMatchObject({ lagSeconds: 0, error: null });
    await stop();
    await expect.poll(async () => (await state()).lagSeconds).toBeGreaterThan(0);
  });
});

test("the triggers of format 1 are upgraded, with their readers and unread entries, and nothing is copied", async () => {
  const bound = 'DELETE FROM "_siftql_outbox_t" WHERE number <= (SELECT max(number) FROM "_siftql_outbox_t") - 100000;';
  const note = (row) => `INSERT INTO "_siftql_outbox_t" (key1) SELECT ${row}."id"`;
  const db = application(`${TABLE}
    CREATE TABLE "_siftql_readers_t" (home TEXT, name TEXT, position INTEGER);
    CREATE TABLE "_siftql_outbox_t" (number INTEGER PRIMARY KEY, key1);
    CREATE TRIGGER "_siftql_insert_t" AFTER INSERT ON "t" BEGIN ${note("NEW")}; ${bound} END;
    CREATE TRIGGER "_siftql_update_t" AFTER UPDATE ON "t" BEGIN
      ${note("OLD")} WHERE OLD."id" IS NOT NEW."id" COLLATE BINARY; ${note("NEW")}; ${bound} END;
    CREATE TRIGGER "_siftql_delete_t" AFTER DELETE ON "t" BEGIN ${note("OLD")}; ${bound} END;
    INSERT INTO _siftql_outbox_t VALUES (7000, 1);
    INSERT INTO _siftql_readers_t VALUES ('here', 't', 7000), ('there', 'other', 7000);
    ${ADD_TWO}`);
  const engine = await testEngine();
  const { id } = await engine.createIndex("t", { idField: "id" });
  await engine.write([{ index: "t", upsert: [ONE[1]] }]);
  await engine.records.put("followed table", "t", { file: realpathSync(db.name), table: "t", indexId: id });
  const fresh = await followed();

  feedAlone(engine);
  await (await following(engine, db)).holds(BOTH);
  expect(schemaOf(db)).toEqual(schemaOf(fresh.db));
  const [{ remaining }] = await unfollow(db, "t", ({ home }) => home === "here");
  expect(remaining).toEqual([{ home: "there", name: "other" }]);
});

describe("with no triggers", () => {
  test("a table is compared after each commit, and at a restart, and its file is only read", async () => {
    const engine = await testEngine();
    const db = application(TABLE);
    const before = readFileSync(db.name);
    const first = await following(engine, db, { compareOnly: true });
    expect(readFileSync(db.name).equals(before)).toBe(true);
    db.exec(ADD_TWO);
    await first.holds(BOTH);
    await first.stop();
    db.exec("DELETE FROM t WHERE id = 2");
    await following(engine, db, { compareOnly: true });
    expect(await engine.countDocuments("t")).toBe(1);
  });

  test("turning to comparison removes the triggers", async () => {
    const { engine, db, stop } = await followed();
    await stop();
    await following(engine, db, { compareOnly: true });
    expect(schemaOf(db)).toHaveLength(1);
  });

  test.each([
    ["a view", "CREATE VIEW w AS SELECT upper(v) AS v, id FROM t", {}, { 2: { id: 2, v: "TWO" } }],
    ["a view by its first column", "CREATE VIEW w AS SELECT v, 1 AS n FROM t", {}, { two: { v: "two", n: 1 } }],
    ["a view by a named column", "CREATE VIEW w AS SELECT * FROM t", { idField: "v" }, { two: BOTH[2] }],
  ])("%s is followed", async (_, view, options, documents) => {
    const { db, holds } = await followed(TABLE + view, { table: "w", ...options });
    db.exec(`${ADD_TWO} DELETE FROM t WHERE id = 1`);
    await holds(documents);
    expect(schemaOf(db)).toHaveLength(2);
  });

  test("a virtual table is followed", async () => {
    const { db, holds } = await followed("CREATE VIRTUAL TABLE t USING fts5(v)");
    db.exec("INSERT INTO t VALUES ('one')");
    await holds({ 1: { rowid: 1, v: "one" } });
  });
});
