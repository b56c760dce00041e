import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { openEngine } from "../../src/sqlite/open.ts";
import { allChanges, exported, searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { pausing } from "./support/documents.ts";
import { sql } from "./support/file.ts";

async function expectRefusedUntouched(path: string, message: RegExp): Promise<void> {
  const before = readFileSync(path);
  await expect(openEngine(path)).rejects.toThrow(message);
  expect(readFileSync(path).equals(before)).toBe(true);
}

async function fileWithNotes(): Promise<string> {
  const path = temporaryPath();
  const engine = await openEngine(path);
  await engine.write([{ index: "notes", upsert: [{ id: "1", text: "lamps" }] }]);
  await engine.close();
  return path;
}

test("a file that is no database is refused untouched", async () => {
  const path = temporaryPath("notes.txt");
  writeFileSync(path, "not a database");
  await expectRefusedUntouched(path, /not a siftql database/);
  expect(readdirSync(dirname(path))).toEqual(["notes.txt"]);
});

test("another program's database is refused untouched", async () => {
  const path = temporaryPath("app.db");
  sql(path, "CREATE TABLE users (name)");
  await expectRefusedUntouched(path, /not a siftql database/);
  expect(readdirSync(dirname(path))).toEqual(["app.db"]);
});

test("the write-ahead log that another program left behind is not applied to its file", async () => {
  const [source, path] = [temporaryPath(), temporaryPath()];
  const db = new Database(source);
  db.exec("PRAGMA journal_mode = WAL; CREATE TABLE users (name)");
  for (const suffix of ["", "-wal"]) copyFileSync(source + suffix, path + suffix);
  db.close();
  await expectRefusedUntouched(path, /not a siftql database/);
});

test("a file of a newer format is refused untouched", async () => {
  const path = await fileWithNotes();
  sql(path, "PRAGMA user_version = 99");
  await expectRefusedUntouched(path, /newer siftql/);
});

test("a missing file is an error when it may not be created", async () => {
  const path = temporaryPath();
  await expect(openEngine(path, { create: false })).rejects.toThrow(/no database at/);
  expect(existsSync(path)).toBe(false);
});

test("a file of format 1 opens with all that it holds", async () => {
  const path = temporaryPath();
  copyFileSync(new URL("../fixtures/format-1.sqlite", import.meta.url), path);
  const engine = await testEngine(path);
  expect(await exported(engine, "shop")).toEqual([
    { sku: "a", name: "Desk lamp", price: 25, tags: ["light", "office"] },
    { sku: "c", name: "Crème brûlée torch", price: 18, tags: ["kitchen"] },
  ]);
  expect(await searchIds(engine, { index: "shop", query: "creme", filter: { field: "price", lt: 20 } })).toEqual(["c"]);
  expect((await allChanges(engine)).map(({ kind, ids }) => [kind, ...ids].join(" "))).toEqual([
    "INDEX_CREATED",
    "DOCUMENTS_UPSERTED a b c",
    "DOCUMENTS_UPSERTED a",
    "DOCUMENTS_DELETED b",
    "INDEX_UPDATED",
  ]);
  expect(await engine.records.get("note", "greeting")).toEqual({ text: "hello" });
  await engine.write([{ index: "shop", upsert: [{ sku: "d", name: "Floor lamp" }] }]);
  expect((await engine.search({ index: "shop", query: "lamp" })).total).toBe(2);
  expect((await engine.check()).problems).toEqual([]);
});

test("an index of an earlier analyzer is rebuilt by itself, and its fields keep their types", async () => {
  const path = temporaryPath();
  const plugins = temporaryPath("without-parts.mjs");
  writeFileSync(plugins, 'export const filters = [(term) => (term === "4820" ? null : term)];');
  const before = await openEngine(path, { plugins });
  await before.write([{ index: "tools", upsert: [{ id: "1", name: "Drill DX4820", price: "" }] }]);
  await before.write([{ index: "tools", upsert: [{ id: "2", name: "Saw", price: 30 }] }]);
  await before.close();
  sql(path, "UPDATE indexes SET analyzer_version = 1, analyzer_signature = '1'");
  const engine = await testEngine(path);
  expect(await searchIds(engine, { index: "tools", query: "4820 " })).toEqual(["1"]);
  const [{ fields }] = await engine.listIndexes();
  expect(fields.find(({ name }) => name === "price")?.type).toBe("STRING");
});

test.each(["search", "write"])(
  "an index in an older format is rebuilt by the first %s, with no change logged",
  async (first) => {
    const path = await fileWithNotes();
    sql(path, "UPDATE indexes SET segment_format = 0");
    sql(path, "UPDATE blocks SET bytes = x'00'");
    const engine = await testEngine(path);
    if (first === "write") await engine.write([{ index: "notes", upsert: [{ id: "1", text: "lamp" }] }]);
    expect(await searchIds(engine, { index: "notes", query: "lamp" })).toEqual(["1"]);
    expect(await allChanges(engine)).toHaveLength(first === "write" ? 3 : 2);
  },
);

test("an index in a newer format is never rebuilt downward, and its documents can still be exported", async () => {
  const path = await fileWithNotes();
  sql(path, "UPDATE indexes SET segment_format = 999");
  const engine = await testEngine(path);
  const refusal = { code: "UNSUPPORTED" };
  await expect(engine.search({ index: "notes" })).rejects.toMatchObject(refusal);
  await expect(engine.write([{ index: "notes", delete: ["1"] }])).rejects.toMatchObject(refusal);
  await expect(engine.updateIndex("notes", { language: "de" })).rejects.toMatchObject(refusal);
  expect(await exported(engine, "notes")).toHaveLength(1);
  expect(sql(path, "SELECT segment_format FROM indexes")).toBe(999);
});

test("closing finishes the writes already asked for, abandons an import, and leaves one file", async () => {
  const path = temporaryPath();
  const engine = await openEngine(path);
  let written: Promise<unknown> | undefined;
  const closing = pausing([{ id: "1" }], () => {
    written = engine.write([{ index: "notes", upsert: [{ id: "1" }] }]);
    return engine.close();
  });
  await expect(engine.importDocuments({ index: "bulk", documents: closing })).rejects.toMatchObject({
    code: "UNAVAILABLE",
  });
  await expect(written).resolves.toHaveLength(1);
  await expect(engine.ping()).rejects.toMatchObject({ code: "UNAVAILABLE" });
  expect(readdirSync(dirname(path))).toEqual(["siftql.db"]);
  expect((await (await testEngine(path)).listIndexes()).map(({ name }) => name)).toEqual(["notes"]);
});
