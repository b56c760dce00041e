import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { engineWith, searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { batchOf } from "./support/documents.ts";

const index = "notes";

function pluginsFile(filter: string): string {
  const path = temporaryPath("plugins.mjs");
  writeFileSync(
    path,
    `import { existsSync } from "node:fs"; import { isMainThread, workerData } from "node:worker_threads"; export const filters = [${filter}];`,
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
  const reports = [];
  const plugins = pluginsFile(`(term) => (term === "sofa" ? "couch" : term)`);
  const engine = await testEngine(path, { plugins, onRebuild: (progress) => reports.push(progress) });
  expect(await searchIds(engine, { index, query: "couch" })).toEqual(["1"]);
  expect(reports.at(-1)).toEqual({ index, documents: 1, total: 1, ended: true });
});

test("slow searches that queue are shared between the calling thread and a reader", async () => {
  const plugins = pluginsFile(`(term) => {
    if (term !== "slow") return term;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4);
    return isMainThread ? "caller" : "reader";
  }`);
  const engine = await testEngine(":memory:", { plugins, limits: { searchTimeoutMs: 60_000 } });
  await engine.write([{ index, upsert: ["caller", "reader"].map((text) => ({ id: text, text })) }]);
  const burst = async () => {
    const answers = await Promise.all(Array.from({ length: 10 }, () => searchIds(engine, { index, query: "slow" })));
    return [...new Set(answers.flat())].sort();
  };
  await expect.poll(burst).toEqual(["caller", "reader"]);
});

const large = (last: string) =>
  Array.from({ length: 2_500 }, (_, id) => ({ id, text: `${"lamp shade ".repeat(80)}${id === 2_499 ? last : id}` }));

test.runIf(availableParallelism() > 1)("a large import is analysed on several threads, and loses nothing", async () => {
  const plugins = pluginsFile(`(term) => (term === "shade" && !isMainThread ? workerData.role : term)`);
  const engine = await testEngine(":memory:", { plugins, limits: { searchTimeoutMs: 60_000 } });
  await engine.importDocuments({ index, documents: batchOf([...large("last"), { id: 2_400, text: "sofa" }]) });
  const totals = [];
  for (const query of ["lamp", "job", "builder", "sofa"]) totals.push((await engine.search({ index, query })).total);
  const [all, own, others, rewritten] = totals;
  expect([all, own + others, rewritten]).toEqual([2_499, 2_499, 1]);
  expect(Math.min(own, others)).toBeGreaterThan(0);
  expect(await searchIds(engine, { index, offset: 2_399, limit: 3 })).toEqual(["2399", "2400", "2401"]);
});

test("an import fails whole when a thread that analyses for it crashes", async () => {
  const plugins = pluginsFile(`(term) => (term === "crash" && !isMainThread ? process.exit(1) : term)`);
  const engine = await testEngine(":memory:", { plugins });
  await engine.write([{ index, upsert: [{ id: "kept", text: "lamp" }] }]);
  const failed = engine.importDocuments({ index, documents: batchOf(large("crash")) });
  await expect(failed).rejects.toMatchObject({ code: "UNAVAILABLE" });
  expect(await searchIds(engine, { index, query: "lamp" })).toEqual(["kept"]);
});
