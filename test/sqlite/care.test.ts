import { closeSync, openSync, readdirSync, readFileSync, statSync, writeFileSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { openEngine } from "../../src/sqlite/open.ts";
import { Connection } from "../../src/sqlite/store/connection.ts";
import { exported, searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { batchOf, numbered, pausing, STAGED_COUNT } from "./support/documents.ts";
import { sql } from "./support/file.ts";

const index = "notes";

async function closedFile(): Promise<string> {
  const path = temporaryPath();
  const engine = await openEngine(path);
  await engine.write([
    { index, upsert: numbered(10) },
    { index, delete: ["9"] },
  ]);
  await engine.close();
  return path;
}

test.each([
  ["a changed block", "UPDATE blocks SET bytes = zeroblob(length(bytes))", /checksum/, 9],
  ["a missing block", "DELETE FROM blocks", /missing/, 9],
  ["a missing segment", "DELETE FROM segments", /cannot be found by a search: "0", "1"/, 9],
  ["a broken summary", "UPDATE segments SET summary = '{'", /segment cannot be read/, 9],
  ["a lost delete", "UPDATE segments SET deleted = NULL", /not there \(1\)/, 9],
  ["a missing document", "DELETE FROM documents WHERE id = '3'", /not there \(1\)/, 8],
  [
    "an edited document",
    `UPDATE documents SET body = '{"id":"3"}' WHERE id = '3'`,
    /differ from what was written: "3"/,
    8,
  ],
  ["a garbled document", "UPDATE documents SET body = '{' WHERE id = '3'", /differ from what was written: "3"/, 8],
])("check finds %s, and repair makes the index agree with the documents", async (_, damage, problem, lamps) => {
  const path = await closedFile();
  sql(path, damage);
  const engine = await testEngine(path, { background: false });
  expect(await engine.check()).toEqual({ problems: [expect.stringMatching(problem)], repaired: [] });
  const { problems, repaired } = await engine.check({ repair: true });
  expect(problems).toEqual([]);
  expect(repaired.at(-1)).toMatch(/Rebuilt index "notes"/);
  expect((await engine.search({ index, query: "lamp" })).total).toBe(lamps);
});

test("a damaged index is never misread: a search fails and says what to do", async () => {
  const path = await closedFile();
  sql(path, "UPDATE blocks SET checksum = checksum + 1");
  const engine = await testEngine(path, { background: false });
  await expect(engine.search({ index, query: "lamp" })).rejects.toThrow(/check --repair/);
  expect(await exported(engine, index)).toHaveLength(9);
});

test("check finds damage to SQLite's own pages, and repair leaves such a file alone", async () => {
  const path = await closedFile();
  const page = Number(sql(path, "SELECT rootpage FROM sqlite_schema WHERE name = 'documents_by_id'"));
  const size = Number(sql(path, "PRAGMA page_size"));
  const descriptor = openSync(path, "r+");
  writeSync(descriptor, Buffer.alloc(size, 0xff), 0, size, (page - 1) * size);
  closeSync(descriptor);
  const { problems, repaired } = await (await testEngine(path, { background: false })).check({ repair: true });
  expect(problems[0]).toMatch(/file is damaged/);
  expect(repaired).toEqual([]);
});

test("a backup taken during an import holds what was committed, and refuses the original's cursors", async () => {
  const engine = await testEngine();
  const file = temporaryPath("copy.db");
  const [{ cursor }] = await engine.write([{ index, upsert: numbered(2) }]);
  await engine.importDocuments({
    index,
    documents: pausing(numbered(STAGED_COUNT, { late: true }), () => engine.backup(file)),
  });
  expect(readdirSync(dirname(file))).toEqual(["copy.db"]);

  const copy = await testEngine(file);
  expect(await exported(copy, index)).toEqual(numbered(2));
  await expect(copy.changes({ after: cursor })).rejects.toMatchObject({ code: "CURSOR_EXPIRED" });
  await copy.importDocuments({ index, documents: batchOf(numbered(1, {}, 2)) });
  expect(await searchIds(copy, { index })).toEqual(["0", "1", "2"]);
  expect((await copy.check()).problems).toEqual([]);
});

test("a backup removes what killed backups left, and nothing else", async () => {
  const file = temporaryPath("copy.db");
  const beside = (name: string) => join(dirname(file), name);
  const killed = ["monday.db.siftql-0123abcd.partial", "copy.db.0123abcd.partial"];
  for (const name of [...killed, `${killed[0]}-journal`, "film.mkv.0123abcd.partial"]) {
    writeFileSync(beside(name), "cut short");
  }
  const running = new Database(beside("other.db.siftql-4567cdef.partial"));
  running.exec("BEGIN EXCLUSIVE");
  await (await testEngine()).backup(file);
  const left = readdirSync(dirname(file)).filter((name) => name !== "other.db.siftql-4567cdef.partial-journal");
  running.close();
  expect(left.sort()).toEqual(["copy.db", "film.mkv.0123abcd.partial", "other.db.siftql-4567cdef.partial"]);
});

test("a connection asks macOS to empty the drive's cache when it syncs", async () => {
  const db = new Connection(await closedFile(), true);
  expect(db.number("PRAGMA fullfsync")).toBe(1);
  db.close();
});

test("a backup never overwrites", async () => {
  const file = temporaryPath();
  writeFileSync(file, "precious");
  await expect((await testEngine()).backup(file)).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  expect(readFileSync(file, "utf8")).toBe("precious");
});

test("optimize gives back the space of deleted documents", async () => {
  const engine = await testEngine(temporaryPath(), { background: false });
  const documents = numbered(4_000).map((data, i) => ({ ...data, kept: i % 10 === 0, filler: `${i} `.repeat(100) }));
  await engine.importDocuments({ index, documents: batchOf(documents) });
  await engine.write([{ index, deleteWhere: { field: "kept", eq: false } }]);
  const { bytesBefore, bytesAfter } = await engine.optimize();
  expect(bytesAfter).toBeLessThan(bytesBefore / 4);
  expect(statSync(engine.path).size).toBe(bytesAfter);
  expect(await engine.countDocuments(index)).toBe(400);
  expect((await engine.check()).problems).toEqual([]);
});
