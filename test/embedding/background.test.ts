import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { createSearchClient } from "../../src/instantsearch/index.ts";
import { testApi } from "../support/api.ts";
import { runCli, spawnCli } from "../support/cli.ts";
import { embedded, embeddingService } from "../support/embedding-service.ts";
import { searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { subscribe } from "../support/subscriber.ts";

const ON = { embedding: { model: "toy" } };
const PETS = [
  { name: "Kitten food", kind: "cat" },
  { name: "Desk lantern", kind: "home" },
];

async function startService() {
  const service = await embeddingService();
  onTestFinished(service.close);
  return service;
}

/** Holds back the requests that `test` picks until the returned function is called. */
function hold(service, test) {
  let release = () => {};
  const held = new Promise((resolve) => {
    release = () => resolve(undefined);
  });
  service.intercept = (request) => (test(request) ? held : undefined);
  return release;
}

async function petShop(options = {}) {
  const service = await startService();
  const api = await testApi({
    engineOptions: { embedding: service, limits: { searchTimeoutMs: 60_000 }, onError() {} },
    ...options,
  });
  await api.fill("shop", PETS, ON);
  await embedded(api.engine, "shop");
  return { service, api };
}

function sql(path, query) {
  const db = new Database(path);
  onTestFinished(() => void db.close());
  return db.prepare(query);
}

test("a write returns before its vector, which then reaches live searches and cached ones", async () => {
  const { service, api } = await petShop({ resultCacheBytes: 1e6 });
  const selection = '(index: "shop", query: "canine") { hits { documentId } }';
  const live = subscribe("SSE", api, `subscription { liveSearch${selection} }`);
  expect((await live.next()).liveSearch.hits).toEqual([]);

  const release = hold(service, ({ input }) => input.includes("Puppy bed"));
  await api.engine.write([{ index: "shop", upsert: [{ id: "bed", name: "Puppy bed" }] }]);
  const { index, search, words } = await api.run(`{
    index(name: "shop") { embeddingStatus { model dimensions embedded pending error } }
    search${selection}
    words: search(index: "shop", query: "puppy") { hits { documentId similarity } }
  }`);
  expect(index.embeddingStatus).toEqual({ model: "toy", dimensions: 256, embedded: 2, pending: 1, error: null });
  expect([search.hits, words.hits]).toEqual([[], [{ documentId: "bed", similarity: null }]]);
  release();
  expect((await live.next()).liveSearch.hits).toEqual([{ documentId: "bed" }]);
  expect((await api.run(`{ search${selection} }`)).search.hits).toEqual([{ documentId: "bed" }]);
});

test("typed searches, links and InstantSearch blend, and a search warns while the model is down", async () => {
  const { service, api } = await petShop();
  const typed = '{ searchShop(query: "feline") { warnings hits { similarity document { name } } } }';
  expect((await api.run(typed)).searchShop).toEqual({
    warnings: [],
    hits: [{ similarity: expect.any(Number), document: { name: "Kitten food" } }],
  });
  const link = async (params) => {
    const response = await fetch(new URL(`/indexes/shop/search?${params}`, api.url), {
      headers: { authorization: `Bearer ${api.key}` },
    });
    return (await response.json()).total;
  };
  expect([await link("q=feline"), await link("q=feline&semantic=0")]).toEqual([1, 0]);
  const { results } = await createSearchClient(api).search([
    { indexName: "shop", params: { query: "feline", facets: ["kind"] } },
  ]);
  expect(results[0]).toMatchObject({ nbHits: 1, facets: { kind: { cat: 1 } } });

  service.intercept = () => ({ status: 401 });
  const { data, extensions } = await api.send('{ search(index: "shop", query: "desk") { total } }');
  expect([data.search.total, extensions.warnings]).toEqual([1, [expect.stringContaining("by words alone")]]);
});

test("a typed document has its vector as a list of numbers", async () => {
  const api = await testApi();
  await api.fill("points", [{ at: [0.5, 1] }], { embedding: { vectorField: "at" } });
  const { searchPoints } = await api.run(
    "{ searchPoints(options: { vector: [1, 2] }) { hits { similarity document { at } } } }",
  );
  expect(searchPoints.hits).toEqual([{ similarity: expect.closeTo(1, 3), document: { at: [0.5, 1] } }]);
});

test("embedding resumes after a kill where it was, and the key is not stored", async () => {
  const service = await startService();
  const path = temporaryPath();
  const options = {
    cwd: dirname(path),
    env: { SIFTQL_EMBEDDING_URL: service.url, SIFTQL_EMBEDDING_KEY: "sk-very-secret" },
  };
  const rows = Array.from({ length: 100 }, (_, n) => `${n},${n === 99 ? "Kitten" : "Item"} n${n}\n`);
  writeFileSync(`${options.cwd}/items.csv`, `id,name\n${rows.join("")}`);
  hold(service, () => service.requests.length > 1);
  const server = spawnCli(["serve", "items.csv", "--semantic", "--port", "0"], options);
  onTestFinished(() => void server.kill("SIGKILL"));
  await expect.poll(() => service.requests.length, { timeout: 60_000 }).toBeGreaterThan(1);
  server.kill("SIGKILL");
  await once(server, "close");

  service.intercept = undefined;
  const { code, stderr } = await runCli(["import", "items.csv", "--replace", "--semantic"], options);
  expect([code, stderr]).toEqual([0, expect.stringContaining("100 documents embedded")]);
  expect(service.texts).toHaveLength(100);
  expect(service.requests[0]).toMatchObject({
    model: "text-embedding-3-small",
    authorization: "Bearer sk-very-secret",
  });
  expect((await runCli(["search", "items", "feline"], options)).stdout).toContain("Kitten n99");
  expect(readFileSync(path).includes("sk-very-secret")).toBe(false);
});

test("an import whose model cannot run keeps its documents, and says why", async () => {
  const cwd = dirname(temporaryPath());
  writeFileSync(`${cwd}/items.csv`, "id,name\n1,Lamp\n");
  writeFileSync(`${cwd}/settings.json`, JSON.stringify({ embedding: { model: "./no-such-folder" } }));
  const { code, stderr } = await runCli(["import", "items.csv", "--settings", "settings.json"], { cwd });
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/"\.\/no-such-folder" cannot run: it is no folder.*lacks the vectors of 1 document/s),
  ]);
});

test("vectors go with their last document, their model and their index", async () => {
  const path = temporaryPath();
  const engine = await testEngine(path, { embedding: await startService() });
  const stored = async () => (await engine.optimize()) && sql(path, "SELECT count(*) FROM vectors").pluck().get();
  await engine.createIndex("shop", ON);
  await engine.write([{ index: "shop", upsert: ["cat", "cat", "dog", "lamp"].map((name, id) => ({ id, name })) }]);
  await embedded(engine, "shop");
  expect(await stored()).toBe(3);
  expect((await engine.indexStats("shop")).storage.parts.vectors).toBeGreaterThan(3 * 256 * 2);
  await engine.write([{ index: "shop", delete: ["0", "2"] }]);
  expect(await stored()).toBe(2);
  await engine.updateIndex("shop", { embedding: { model: "wide" } });
  await embedded(engine, "shop");
  expect(await stored()).toBe(2);
  expect(await searchIds(engine, { index: "shop", query: "feline" })).toEqual(["1"]);
  await engine.deleteIndex("shop");
  expect(await stored()).toBe(0);
});

test("check finds a lost vector, and a repair has it embedded again", async () => {
  const path = temporaryPath();
  const engine = await testEngine(path, { embedding: await startService() });
  await engine.createIndex("shop", ON);
  await engine.write([{ index: "shop", upsert: [{ id: "1", name: "Kitten" }] }]);
  await embedded(engine, "shop");
  sql(path, "UPDATE vectors SET vector = x'00'").run();
  await expect(engine.search({ index: "shop", query: "feline" })).rejects.toThrow(/check --repair/);
  expect((await engine.check()).problems).toEqual([expect.stringContaining("vectors")]);
  expect((await engine.check({ repair: true })).problems).toEqual([]);
  await embedded(engine, "shop");
  expect(await searchIds(engine, { index: "shop", query: "feline" })).toEqual(["1"]);
});
