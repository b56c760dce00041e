import { expect, test, vi } from "vitest";
import { allChanges, engineWith, exported, searchIds, testEngine } from "../support/engine.ts";
import { batchOf, numbered } from "./support/documents.ts";
import { rowCount, sql } from "./support/file.ts";

const index = "notes";

test("of writes that commit together, one that fails takes no other with it", async () => {
  const engine = await testEngine();
  const outcomes = await Promise.allSettled([
    engine.write([{ index, upsert: [{ id: "1" }] }]),
    engine.write([
      { index: "other", upsert: [{ id: "2" }] },
      { index, delete: ["1"] },
      { index, patch: [{ id: "none" }] },
    ]),
    engine.write([{ index, upsert: [{ id: "3" }] }]),
  ]);
  expect(outcomes.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "fulfilled"]);
  expect(await searchIds(engine, { index })).toEqual(["1", "3"]);
  expect(await engine.listIndexes()).toHaveLength(1);
});

test.each([
  ["a statement", "CREATE TRIGGER fail AFTER INSERT ON changes BEGIN SELECT raise(ABORT, 'no'); END"],
  ["the transaction", "CREATE TRIGGER fail AFTER INSERT ON changes BEGIN SELECT raise(ROLLBACK, 'no'); END"],
  ["the commit", "CREATE TRIGGER fail AFTER INSERT ON changes BEGIN INSERT INTO orphans VALUES (7); END"],
])("a write changes nothing when %s fails, and the next one succeeds", async (_, trigger) => {
  const engine = await engineWith(index, [{ text: "lamp" }]);
  const cursor = await engine.changeCursor();
  sql(engine.path, "CREATE TABLE orphans (parent REFERENCES state (id) DEFERRABLE INITIALLY DEFERRED)");
  sql(engine.path, trigger);
  const upsert = [{ id: "1", text: "chair", added: true }];
  await expect(engine.write([{ index, upsert }])).rejects.toThrow();
  await expect(engine.importDocuments({ index, documents: batchOf(upsert) })).rejects.toThrow();
  expect(await engine.changeCursor()).toBe(cursor);
  expect(await exported(engine, index)).toEqual([{ id: "1", text: "lamp" }]);

  sql(engine.path, "DROP TRIGGER fail");
  await engine.write([{ index, upsert: [{ id: "1", text: "table" }] }]);
  expect(await searchIds(engine, { index, query: "table" })).toEqual(["1"]);
  expect((await engine.listIndexes())[0].fields.map(({ name }) => name)).toEqual(["id", "text"]);
  expect((await engine.check()).problems).toEqual([]);
});

test("what cannot cross to the writer is the caller's mistake", async () => {
  const engine = await testEngine();
  await expect(engine.write([{ index, upsert: [{ id: "1", run: () => 1 }] }])).rejects.toMatchObject({
    code: "BAD_USER_INPUT",
  });
});

test("what a write did not change keeps its identity", async () => {
  const engine = await engineWith(index, [{ text: "lamp" }]);
  await engine.createIndex("other");
  const before = await engine.listIndexes();
  await engine.optimizeIndex(index);
  expect(await engine.listIndexes()).toBe(before);
  await engine.write([{ index, upsert: [{ id: "2", text: "chair" }] }]);
  const [notes, other] = await engine.listIndexes();
  expect(other).toBe(before[1]);
  expect(notes.settings).toBe(before[0].settings);
  expect(notes.fields).toBe(before[0].fields);
});

test("small writes leave few segments", async () => {
  const engine = await testEngine();
  for (const document of numbered(200)) await engine.write([{ index, upsert: [document] }]);
  expect(rowCount(engine.path, "segments")).toBeLessThan(10);
  expect(await searchIds(engine, { index, limit: 200 })).toEqual(numbered(200).map(({ id }) => id));
});

test("large segments are merged in the background, with the deletes made meanwhile", async () => {
  const engine = await testEngine();
  // The segments must lie well inside one tier, or the first deletes part them and the merge waits for thousands more.
  for (let part = 0; part < 4; part++) await engine.write([{ index, upsert: numbered(8_000, {}, part * 8_000) }]);
  let deleted = 0;
  while (sql(engine.path, "SELECT count(*) FROM segments WHERE index_id IS NOT NULL") !== 1) {
    await engine.write([{ index, delete: [String(deleted++)] }]);
  }
  expect(await engine.countDocuments(index)).toBe(32_000 - deleted);
  expect((await engine.check()).problems).toEqual([]);
});

test("the log keeps as many changes as it was told to, also for a process that was told nothing", async () => {
  const engine = await testEngine(":memory:", { changeRetention: { changes: 3 } });
  const other = await testEngine(engine.path);
  const cursors: string[] = [];
  for (const document of numbered(5)) {
    const [{ cursor }] = await (cursors.length === 0 ? engine : other).write([{ index, upsert: [document] }]);
    cursors.push(cursor);
  }
  await expect(engine.changes({ after: cursors[0] })).rejects.toMatchObject({ code: "CURSOR_EXPIRED" });
  expect((await allChanges(engine, { after: cursors[1] })).flatMap(({ ids }) => ids)).toEqual(["2", "3", "4"]);
  expect(rowCount(engine.path, "id_lists")).toBe(3);
});

test("the log drops changes that are too old", async () => {
  const engine = await engineWith(index, [{}]);
  sql(engine.path, "UPDATE changes SET at = at - 8 * 24 * 60 * 60 * 1000");
  await engine.write([{ index, upsert: [{ id: "2" }] }]);
  expect((await allChanges(engine)).map(({ ids }) => ids)).toEqual([["2"]]);
});

test("a filtered reader can resume between the two halves of a write that moves documents in and out", async () => {
  const engine = await engineWith(index, [{ owner: "me" }, { owner: "you" }, { owner: "you" }]);
  const after = await engine.changeCursor();
  await engine.write([
    {
      index,
      upsert: [
        { id: "1", owner: "you" },
        { id: "2", owner: "me" },
        { id: "3", owner: "you" },
      ],
    },
  ]);
  const changes = await allChanges(engine.within({ filter: { field: "owner", eq: "me" } }), { after, limit: 1 });
  expect(changes.map(({ kind, ids }) => `${kind} ${ids}`)).toEqual(["DOCUMENTS_DELETED 1", "DOCUMENTS_UPSERTED 2"]);
});

test("dead versions are bounded, and a filtered replay that needs them has expired", async () => {
  const engine = await testEngine();
  const after = await engine.changeCursor();
  await engine.importDocuments({ index, documents: batchOf(numbered(11_000, { owner: "me" })) });
  await engine.clearIndex(index);
  sql(engine.path, "UPDATE removals SET at = 0");
  await engine.write([{ index, upsert: [{ id: "kept", owner: "me" }] }]);
  await vi.waitFor(() => expect(rowCount(engine.path, "documents")).toBe(1), 60_000);
  const mine = engine.within({ filter: { field: "owner", eq: "me" } });
  await expect(mine.changes({ after })).rejects.toMatchObject({ code: "CURSOR_EXPIRED" });
  expect((await allChanges(mine)).flatMap(({ ids }) => ids)).toEqual(["kept"]);
  expect(await allChanges(engine, { after })).toHaveLength(14);
});

test("an export is of one moment, whatever is written and swept meanwhile", async () => {
  const engine = await testEngine();
  await engine.write([{ index, upsert: numbered(2_500) }]);
  const documents: unknown[] = [];
  for await (const batch of engine.exportDocuments(index)) {
    documents.push(...batch.map(({ data }) => data));
    await engine.clearIndex(index);
    await engine.optimize();
  }
  expect(documents).toEqual(numbered(2_500));
});

test("the tally of queries is bounded, and keeps the frequent ones and the total", async () => {
  const engine = await engineWith(index, []);
  const at = new Date();
  const queries = Array.from({ length: 12_000 }, (_, i) => ({
    query: i % 100 ? `rare ${i}` : "lamp",
    at,
    found: false,
  }));
  await engine.recordQueries(index, queries);
  const lamp = [{ query: "lamp", count: 120 }];
  expect(await engine.analytics({ index, limit: 1 })).toEqual({ searches: 12_000, top: lamp, withoutResults: lamp });
  expect(rowCount(engine.path, "queries")).toBeLessThanOrEqual(10_000);
});
