import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { type Engine, openEngine } from "../../src/index.ts";
import { Queue } from "../../src/server/overload.ts";
import { startServer } from "../support/server.ts";
import { codeOf, metric, post, TRANSPORTS } from "../support/transports.ts";

const searching = (query) => ({ query: `{ search(index: "lamps", query: "${query}") { total } }` });
const holdThread = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

let engine: Engine;
beforeAll(async () => {
  engine = await openEngine(":memory:");
  await engine.write([{ index: "lamps", upsert: [{ id: "1", name: "Desk lamp" }] }]);
});
afterAll(() => engine.close());

async function serverWith(options) {
  const server = await startServer({ engine, resultCacheBytes: 0, operationTimeoutMs: 60_000, ...options });
  onTestFinished(() => server.close());
  return server;
}

/** Makes each call of an engine's method wait for `before`, and gives the calls. */
function delay(method, before) {
  const real = engine[method].bind(engine);
  const spy = vi.spyOn(engine, method).mockImplementation(async (...args) => {
    await before(...args);
    return real(...args);
  });
  onTestFinished(() => spy.mockRestore());
  return spy;
}

/** A server whose one place is taken by a search, until `release`. */
async function fullServer(maxQueueMs) {
  const server = await serverWith({ maxConcurrent: 1, maxQueueMs });
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  const search = delay("search", () => released);
  const first = post(server.url, searching("first"));
  await expect.poll(() => search.mock.calls).toHaveLength(1);
  return {
    ...server,
    queued: () => metric(server.origin, "siftql_queued_requests"),
    searched: () => search.mock.calls.map(([{ query }]) => query),
    async release() {
      release();
      expect((await first).status).toBe(200);
    },
  };
}

test("a search that cannot start in time gets a 503 with Retry-After, while probes and writes are answered", async () => {
  const server = await fullServer(300);
  const link = fetch(`${server.origin}/indexes/lamps/search?q=late`);
  const others = TRANSPORTS.map(({ ask }) => ask(server.url, searching("late")));
  for (const response of await Promise.all([post(server.url, searching("late")), link])) {
    expect([response.status, response.headers.get("retry-after")]).toEqual([503, "1"]);
  }
  expect((await Promise.all(others)).map(codeOf)).toEqual(Array(3).fill("UNAVAILABLE"));
  expect((await fetch(`${server.origin}/healthz`)).status).toBe(200);
  expect(
    codeOf(await server.graphql('mutation { deleteDocuments(index: "lamps", ids: ["9"]) { count } }')),
  ).toBeUndefined();
  await server.release();
  expect(server.searched()).toEqual(["first"]);
});

test("a search whose client has left never runs, and the one behind it does", async () => {
  const server = await fullServer(60_000);
  const leaving = new AbortController();
  post(server.url, searching("left"), {}, { signal: leaving.signal }).catch(() => {});
  const socket = TRANSPORTS[2].open(server.url, searching("left"));
  void socket.next();
  await expect.poll(server.queued).toBe(2);
  const patient = post(server.url, searching("patient"));
  await expect.poll(server.queued).toBe(3);
  leaving.abort();
  socket.close();
  await expect.poll(() => metric(server.origin, "siftql_websockets")).toBe(0);
  await expect.poll(() => metric(server.origin, "siftql_http_requests_in_flight")).toBe(3);
  await server.release();
  expect((await patient).status).toBe(200);
  expect(server.searched()).toEqual(["first", "patient"]);
});

test("a probe is answered ahead of the searches that came before it, though each holds the thread", async () => {
  const server = await serverWith({ maxQueueMs: 60_000 });
  const search = delay("search", () => holdThread(20));
  const all = Array.from({ length: 60 }, (_, n) => post(server.url, searching(n)));
  await fetch(`${server.origin}/healthz`);
  expect(search.mock.calls.length).toBeLessThan(30);
  expect((await Promise.all(all)).map(({ status }) => status)).toEqual(Array(60).fill(200));
});

test("requests do not wait a turn each while other work makes the turns long", async () => {
  const queue = new Queue({ concurrency: 4, waitMs: 60_000 });
  const started = [];
  const isAbandoned = () => false;
  for (let n = 0; n < 60; n++) void queue.run(isAbandoned, () => started.push(n));
  let turns = 0;
  for (; started.length < 60; turns++) {
    holdThread(20);
    await nextTurn();
  }
  expect(turns).toBeLessThan(30);
  expect(started).toEqual(Array.from({ length: 60 }, (_, n) => n));
});

test("an import whose client leaves after the upload replaces nothing", async () => {
  const server = await serverWith({});
  const leaving = new AbortController();
  const importing = delay("importDocuments", async () => {
    leaving.abort();
    while ((await metric(server.origin, "siftql_http_requests_in_flight")) > 1) await sleep(5);
  });
  const url = `${server.origin}/indexes/lamps/documents?replace=true`;
  await expect(post(url, [{ id: "2" }], {}, { signal: leaving.signal })).rejects.toThrow();
  await expect(importing.mock.results[0].value).rejects.toThrow(/client left/);
  expect((await engine.search({ index: "lamps" })).hits.map((hit) => hit.document.id)).toEqual(["1"]);
});
