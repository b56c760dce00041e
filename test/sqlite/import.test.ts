import { readFileSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import type { Engine } from "../../src/engine/engine.ts";
import { allChanges, exported, searchIds, testEngine } from "../support/engine.ts";
import { batchOf, numbered, pausing, STAGED_COUNT } from "./support/documents.ts";
import { rowCount, sql } from "./support/file.ts";

const index = "notes";
const staged = numbered(STAGED_COUNT, { by: "import" });

async function writers(engine: Engine, ...ids: string[]): Promise<unknown[]> {
  return (await engine.getDocuments(index, ids)).map((document) => document?.data.by);
}

test("an import takes effect after every write that was made while it ran", async () => {
  const engine = await testEngine();
  await engine.write([{ index, upsert: numbered(3, { by: "first" }) }]);
  const meanwhile = async (): Promise<void> => {
    const upsert = ["0", "7", "other"].map((id) => ({ id, by: "meanwhile" }));
    await engine.write([
      { index, upsert },
      { index, delete: ["1"] },
      { index, patch: [{ id: "0", again: true }] },
    ]);
    expect(await writers(engine, "0", "1", "2", "7", "8")).toEqual([
      "meanwhile",
      undefined,
      "first",
      "meanwhile",
      undefined,
    ]);
    expect(await engine.countDocuments(index)).toBe(4);
  };
  await engine.importDocuments({ index, documents: pausing(staged, meanwhile) });
  expect(await writers(engine, "0", "1", "2", "7", "other")).toEqual([
    "import",
    "import",
    "import",
    "import",
    "meanwhile",
  ]);
  expect(await engine.countDocuments(index)).toBe(STAGED_COUNT + 1);
  expect((await engine.check()).problems).toEqual([]);
});

test("a failed import leaves the index as the other writes made it", async () => {
  const engine = await testEngine();
  await engine.write([{ index, upsert: numbered(2, { by: "first" }) }]);
  const fail = async (): Promise<void> => {
    await engine.write([{ index, upsert: numbered(1, { by: "meanwhile" }) }]);
    throw new Error("the source broke");
  };
  await expect(engine.importDocuments({ index, documents: pausing(staged, fail) })).rejects.toThrow("the source broke");
  expect(await writers(engine, "0", "1", "2")).toEqual(["meanwhile", "first", undefined]);
  expect(rowCount(engine.path, "documents")).toBe(3);
  expect((await engine.check()).problems).toEqual([]);
});

test("an import that is aborted once its source has ended replaces nothing", async () => {
  const engine = await testEngine();
  await engine.write([{ index, upsert: numbered(2, { by: "first" }) }]);
  const controller = new AbortController();
  // With the lock held, the import cannot be published before the abort.
  const holder = new Database(engine.path);
  const abortLate = async (): Promise<void> => {
    await expect.poll(() => rowCount(engine.path, "documents")).toBe(STAGED_COUNT + 2);
    holder.exec("BEGIN IMMEDIATE");
    setTimeout(() => {
      controller.abort(new Error("the client left"));
      holder.close();
    }, 50);
  };
  const request = { index, documents: pausing(staged, abortLate), replace: true, signal: controller.signal };
  await expect(engine.importDocuments(request)).rejects.toThrow("the client left");
  expect(await writers(engine, "0", "1", "2")).toEqual(["first", "first", undefined]);
  expect(rowCount(engine.path, "documents")).toBe(2);
});

test("an abort ends an import that waits for its turn or for its source, and the next one runs", async () => {
  const engine = await testEngine();
  const [first, second] = [new AbortController(), new AbortController()];
  const documents = pausing(staged, () => new Promise(() => {}));
  const stalled = engine.importDocuments({ index, documents, signal: first.signal });
  await expect.poll(() => rowCount(engine.path, "stages")).toBe(1);
  const waiting = engine.importDocuments({ index, documents: batchOf(staged), signal: second.signal });
  second.abort();
  await expect(waiting).rejects.toMatchObject({ name: "AbortError" });
  first.abort();
  await expect(stalled).rejects.toMatchObject({ name: "AbortError" });
  await engine.importDocuments({ index, documents: batchOf(numbered(1)) });
  expect(rowCount(engine.path, "documents")).toBe(1);
});

test("a bad document fails an import into a new index, which then does not exist", async () => {
  const engine = await testEngine();
  const documents = [...batchOf(staged), [{ data: "{oops", source: "notes.ndjson", line: 9 }], ...batchOf(staged)];
  await expect(engine.importDocuments({ index, documents })).rejects.toThrow(
    /^notes\.ndjson, line 9: it is not valid JSON/,
  );
  expect(await engine.listIndexes()).toEqual([]);
  expect(await allChanges(engine)).toEqual([]);
  for (const table of ["documents", "id_lists", "segments", "stages"]) expect(rowCount(engine.path, table)).toBe(0);
});

test("a write that creates the index during its first import is kept, under the import's settings", async () => {
  const engine = await testEngine();
  const create = () => engine.write([{ index, upsert: [{ id: "other", text: "Häuser" }] }]);
  await engine.importDocuments({ index, settings: { language: "de" }, documents: pausing(staged, create) });
  expect(await engine.countDocuments(index)).toBe(STAGED_COUNT + 1);
  expect(
    await searchIds(engine, { index, query: "haus", options: { prefix: false, typos: { enabled: false } } }),
  ).toEqual(["other"]);
  expect((await engine.check()).problems).toEqual([]);
});

test("the query in the manual reads the live documents, also during an import", async () => {
  const engine = await testEngine();
  const manual = readFileSync(new URL("../../docs/storage.md", import.meta.url), "utf8");
  const [, query] = manual.match(/```sql\n([^;]+);/) ?? [];
  await engine.write([
    { index: "products", upsert: numbered(3) },
    { index: "products", delete: ["1"] },
  ]);
  const look = async () => {
    const json = sql(engine.path, `SELECT json_group_array(json(body)) FROM (${query})`);
    expect(JSON.parse(String(json))).toEqual([...numbered(1), ...numbered(1, {}, 2)]);
  };
  await engine.importDocuments({ index: "products", documents: pausing(staged, look) });
});

test("clearing an index fails the import that is adding to it", async () => {
  const engine = await testEngine();
  await engine.createIndex(index);
  const importing = engine.importDocuments({ index, documents: pausing(staged, () => engine.clearIndex(index)) });
  await expect(importing).rejects.toThrow(/cleared or deleted/);
  expect(await exported(engine, index)).toEqual([]);
});

test("a second import of an index waits for the first", async () => {
  const engine = await testEngine();
  let second: Promise<unknown> | undefined;
  const startSecond = async (): Promise<void> => {
    second = engine.importDocuments({ index, documents: batchOf(numbered(1, { by: "second" })) });
    await engine.importDocuments({ index: "other", documents: batchOf(numbered(1)) });
  };
  await engine.importDocuments({ index, documents: pausing(staged, startSecond) });
  await second;
  expect(await writers(engine, "0", "1")).toEqual(["second", "import"]);
});

test("a replace swaps the documents at once, keeps the settings, and logs a clear and then upserts", async () => {
  const engine = await testEngine();
  await engine.createIndex(index, { language: "de" });
  const [{ cursor }] = await engine.write([{ index, upsert: [{ id: "old" }] }]);
  const look = async () => expect(await searchIds(engine, { index })).toEqual(["old"]);
  await engine.importDocuments({ index, replace: true, documents: pausing(numbered(4_500), look) });
  expect(await engine.countDocuments(index)).toBe(4_500);
  expect((await engine.listIndexes())[0].settings.language).toBe("de");
  expect((await allChanges(engine, { after: cursor })).map(({ kind, ids }) => `${kind} ${ids.length}`)).toEqual([
    "INDEX_CLEARED 0",
    ...Array(4).fill("DOCUMENTS_UPSERTED 1000"),
    "DOCUMENTS_UPSERTED 500",
  ]);
});

test("of documents with one id the last is kept, in the place of the first", async () => {
  const engine = await testEngine();
  const result = await engine.importDocuments({
    index,
    documents: batchOf([...numbered(1_200), { id: "1", by: "last" }]),
  });
  expect(result).toMatchObject({ count: 1_200, repeated: { count: 1, ids: ["1"] } });
  expect((await exported(engine, index))[1]).toEqual({ id: "1", by: "last" });
  expect((await engine.check()).problems).toEqual([]);
});

test("a filtered import cannot replace a document that another tenant wrote while it ran", async () => {
  const engine = await testEngine();
  await engine.createIndex(index);
  const mine = engine.within({ filter: { field: "by", eq: "import" } });
  const intrude = () => engine.write([{ index, upsert: numbered(1, { by: "other" }) }]);
  await expect(mine.importDocuments({ index, documents: pausing(staged, intrude) })).rejects.toMatchObject({
    code: "FORBIDDEN",
  });
  expect(await writers(engine, "0", "1")).toEqual(["other", undefined]);
});

test("writes made during a rebuild are all in the rebuilt index", async () => {
  const engine = await testEngine();
  await engine.importDocuments({ index, documents: batchOf(staged) });
  let rebuilt = false;
  const rebuilding = engine.updateIndex(index, { language: "de" }).then(() => {
    rebuilt = true;
  });
  let turns = 0;
  for (; !rebuilt; turns++) {
    await engine.write([
      { index, upsert: [{ id: `new${turns}`, text: "Häuser" }] },
      { index, delete: [String(turns)] },
    ]);
    expect(await engine.countDocuments(index)).toBe(STAGED_COUNT);
  }
  await rebuilding;
  const { total } = await engine.search({
    index,
    query: "haus",
    options: { prefix: false, typos: { enabled: false } },
  });
  expect(total).toBe(turns);
  expect((await engine.check()).problems).toEqual([]);
});
