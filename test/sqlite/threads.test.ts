import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { engineWith, searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { batchOf } from "./support/documents.ts";

const index = "notes";

function pluginsFile(filter: string): string {
  const path = temporaryPath("plugins.mjs");
  writeFileSync(
    path,
    `import { existsSync } from "node:fs"; import { isMainThread } from "node:worker_threads"; export const filters = [${filter}];`,
  );
  return path;
}

test("a thread that crashes fails its call, and is started again for the next", async () => {
  const plugins = pluginsFile(`(term) => (term === "crash" && !isMainThread ? process.exit(1) : term)`);
  const engine = await testEngine(":memory:", { plugins });
  const fatal = [{ id: "1", text: "crash" }];
  await expect(engine.write([{ index, upsert: fatal }])).rejects.toMatchObject({ code: "UNAVAILABLE" });
  await expect(engine.importDocuments({ index, documents: batchOf(fatal) })).rejects.toMatchObject({
    code: "UNAVAILABLE",
  });
  await engine.write([{ index, upsert: [{ id: "2", text: "lamp" }] }]);
  await engine.importDocuments({ index, documents: batchOf([{ id: "3", text: "lamp" }]) });
  expect(await searchIds(engine, { index })).toEqual(["2", "3"]);
});

test("a search that is slow on the calling thread is answered by the reader", async () => {
  const plugins = pluginsFile(`(term) => {
    if (term !== "slow") return term;
    if (!isMainThread) return "reader";
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 450);
    return "caller";
  }`);
  const engine = await testEngine(":memory:", { plugins, limits: { searchTimeoutMs: 60_000 } });
  await engine.write([{ index, upsert: ["caller", "reader"].map((text) => ({ id: text, text })) }]);
  expect(await searchIds(engine, { index, query: "slow" })).toEqual(["reader"]);
  expect(await searchIds(engine, { index, query: "slow", callbacks: { filter: () => true } })).toEqual(["caller"]);
});

test("stats are worked out off the calling thread, and count a live term once over all segments", async () => {
  const engine = await engineWith(index, [{ text: "red café lamp" }, { text: "gone" }]);
  await engine.write([
    { index, upsert: [{ id: "3", text: "cafe red sofa" }] },
    { index, delete: ["2"] },
  ]);
  const stats = engine.indexStats(index);
  // A read on this thread would be answered before the event loop turns.
  const turn = new Promise((resolve) => setImmediate(resolve, "turn"));
  expect(await Promise.race([stats, turn])).toBe("turn");
  const terms = await engine.terms({ index, limit: 100 });
  expect(terms.map(({ term }) => term)).toEqual(expect.arrayContaining(["cafe", "lamp", "red", "sofa"]));
  expect((await stats).terms).toBe(terms.length);
});

test("a search whose deadline has passed fails with TIMEOUT", async () => {
  const engine = await engineWith(index, [{ text: "lamp" }]);
  await expect(engine.search({ index, deadline: Date.now() - 1 })).rejects.toMatchObject({ code: "TIMEOUT" });
});

test("a search fails with TIMEOUT while the reader is still busy with it", async () => {
  const gate = temporaryPath("gate");
  const plugins = pluginsFile(`(term) => {
    const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 450);
    if (term === "slow") do pause(); while (!isMainThread && !existsSync(${JSON.stringify(gate)}));
    return term;
  }`);
  const engine = await testEngine(":memory:", { plugins, limits: { searchTimeoutMs: 1_000 } });
  await engine.write([{ index, upsert: [{ id: "1", text: "lamp" }] }]);
  await expect(engine.search({ index, query: "slow" })).rejects.toMatchObject({ code: "TIMEOUT" });
  writeFileSync(gate, "");
});

test("an index is rebuilt when the file is opened with other plugins", async () => {
  const path = temporaryPath();
  const plain = await testEngine(path);
  await plain.write([{ index, upsert: [{ id: "1", text: "sofa" }] }]);
  await plain.close();
  const engine = await testEngine(path, { plugins: pluginsFile(`(term) => (term === "sofa" ? "couch" : term)`) });
  expect(await searchIds(engine, { index, query: "couch" })).toEqual(["1"]);
});
