import { readFileSync, writeFileSync } from "node:fs";
import type Database from "better-sqlite3";
import { expect, test } from "vitest";
import type { Engine } from "../../../src/engine/engine.ts";
import { type CopyOptions, copyOnce } from "../../../src/ingest/follow/copy.ts";
import { indexNameFor } from "../../../src/ingest/follow/link.ts";
import { application, collectingLog, documentsById } from "../../support/application.ts";
import { engineWith, temporaryPath, testEngine } from "../../support/engine.ts";
import { refusal } from "../../support/refusal.ts";

async function copy(engine: Engine, db: Database.Database, options: Partial<CopyOptions> = {}) {
  const log = collectingLog();
  await copyOnce(engine, { source: db.name, table: "t", index: "t", log, ...options }, new AbortController().signal);
  return { documents: await documentsById(engine, "t"), warnings: log.messages };
}

test("a copy leaves every byte of the source as it was, and a second drops the rows that went", async () => {
  const engine = await testEngine();
  const db = application("CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2)");
  const before = readFileSync(db.name);
  expect((await copy(engine, db)).documents).toEqual({ 1: { id: 1 }, 2: { id: 2 } });
  expect(readFileSync(db.name).equals(before)).toBe(true);
  db.exec("DELETE FROM t WHERE id = 1");
  expect((await copy(engine, db)).documents).toEqual({ 2: { id: 2 } });
});

test("cells become the values that they stand for", async () => {
  const cases = [
    ["TEXT", "NULL", null],
    ["TEXT", "'007'", "007"],
    ["TEXT", "'true'", "true"],
    ["TEXT", "'[draft] notes'", "[draft] notes"],
    ["TEXT", `'{"n": 12345678901234567890, "tags": ["a"]}'`, { n: "12345678901234567890", tags: ["a"] }],
    ["JSON", `'"word"'`, "word"],
    ["JSON", "'{broken'", "{broken"],
    ["JSONB", `jsonb('{"a": [1]}')`, { a: [1] }],
    ["INTEGER", "9007199254740993", "9007199254740993"],
    ["INTEGER", "1709296200", 1709296200],
    ["REAL", "-1e999", "-Infinity"],
    ["BOOLEAN", "0", false],
    ["BLOB", "x'00ff'", "00ff"],
    ["BLOB", "zeroblob(1000)", undefined],
    ["DATETIME", "'2024-03-01 12:30:00'", "2024-03-01 12:30:00"],
    ["DATETIME", "unixepoch('2024-03-01 12:30')", "2024-03-01T12:30:00.000Z"],
    ["TIMESTAMP", "1709296200123", "2024-03-01T12:30:00.123Z"],
    ["DATE", "julianday('2024-03-01 12:30')", "2024-03-01T12:30:00.000Z"],
    ["DATE", "20240301", 20240301],
  ];
  const db = application(`CREATE TABLE t (${cases.map(([type], n) => `c${n} ${type}`)});
    INSERT INTO t VALUES (${cases.map(([, sql]) => sql)})`);
  const { documents, warnings } = await copy(await testEngine(), db);
  expect(cases.map((_, n) => documents[1][`c${n}`])).toEqual(cases.map(([, , value]) => value));
  expect(warnings).toEqual([expect.stringContaining('in "c13" are left out')]);
});

test("generated columns are copied, unless only the application can compute them", async () => {
  const db = application("");
  db.function("shout", { deterministic: true }, (text) => `${text}!`);
  db.exec(`CREATE TABLE t (a, twice AS (a * 2), kept AS (shout(a)) STORED, own AS (shout(a)));
    INSERT INTO t VALUES (2)`);
  const { documents, warnings } = await copy(await testEngine(), db);
  expect(documents).toEqual({ 1: { rowid: 1, a: 2, twice: 4, kept: "2!" } });
  expect(warnings).toEqual([expect.stringContaining('column "own" is left out')]);
});

test.each(["", "WITHOUT ROWID"])("a table of many slices is copied whole %s", async (kind) => {
  const db = application(`CREATE TABLE t (a TEXT, b INT, PRIMARY KEY (a COLLATE NOCASE, b DESC)) ${kind};
    WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
    INSERT INTO t SELECT char(65 + i % 26 + i % 3 / 2 * 32), i FROM n`);
  const { documents, warnings } = await copy(await testEngine(), db);
  expect(Object.keys(documents)).toHaveLength(5000);
  expect(warnings).toEqual([]);
});

test("an unknown table, a view with no unique id and what is no database are refused by name", async () => {
  const engine = await testEngine();
  const db = application("CREATE TABLE books (a); CREATE VIEW twice AS VALUES (1), (1)");
  const text = temporaryPath("notes.txt");
  writeFileSync(text, "These are only some notes.");
  const refuses = (options: Partial<CopyOptions>, message: string | RegExp) =>
    expect(copy(engine, db, options)).rejects.toEqual(refusal("BAD_USER_INPUT", message));
  await refuses({ table: "boks" }, 'has no table "boks". Did you mean "books"?');
  await refuses({ table: "twice" }, /several of its rows have "1" in "column1".*--id-field/);
  await refuses({ table: "twice", idField: "colum1" }, 'Did you mean "column1"?');
  await refuses(
    { source: "mysql://me:hush@localhost/shop" },
    /^siftql follows SQLite files and postgres:.. URLs, not mysql:..\.$/,
  );
  await refuses({ source: "postgres://me:12/hush@localhost/shop" }, /^The URL is not of the form(?!.*hush)/);
  await refuses({ source: text }, "is not a SQLite database");
  await refuses({ source: `${text}.db` }, "There is no database file");
  expect(await engine.listIndexes()).toEqual([]);
});

test("documents that came from no table are replaced only on request", async () => {
  const engine = await engineWith("t", [{ title: "mine" }]);
  const db = application("CREATE TABLE t (sku TEXT PRIMARY KEY); INSERT INTO t VALUES ('a')");
  await expect(copy(engine, db)).rejects.toEqual(refusal("ALREADY_EXISTS", "--replace"));
  expect((await copy(engine, db, { replace: true })).documents).toEqual({ a: { sku: "a" } });
});

test("an index is named after the words of its table", () => {
  expect(["Track", "order_items", 'my "odd" table:2'].map(indexNameFor)).toEqual([
    "Track",
    "order_items",
    "my-odd-table-2",
  ]);
});
