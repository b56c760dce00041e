import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { createGateway, type Engine, type Gateway, openEngine } from "../../src/index.ts";
import { codeOf, eventsOf } from "../support/transports.ts";

let engine: Engine;
let gateway: Gateway;
let authenticated: Request;
beforeAll(async () => {
  engine = await openEngine(":memory:");
  await engine.write([{ index: "lamps", upsert: [{ id: "1", name: "Desk lamp" }] }]);
  const authenticate = (request) => {
    authenticated = request;
    return null;
  };
  gateway = createGateway({ engine, authenticate, maxBodyBytes: 100_000, slowQueryMs: 60_000 });
});
afterAll(async () => {
  await gateway.close();
  await engine.close();
});

const ask = (path, init) => gateway.fetch(new Request(new URL(path, "http://localhost:3000"), init));
const posting = (query, init = {}) => ({
  method: "POST",
  body: JSON.stringify({ query }),
  ...init,
  headers: { "content-type": "application/json", ...init.headers },
});
const subscriptions = async () => /^siftql_subscriptions (\d+)/m.exec(await (await ask("/metrics")).text())[1];

test.each(["/graphql", "/api/search/graphql", "/api/subgraph"])("GraphQL is answered at %s", async (path) => {
  const { fetch: handler } = gateway;
  const request = new Request(`http://localhost${path}`, posting("{ searchLamps { total } }"));
  expect(await (await handler(request)).json()).toEqual({ data: { searchLamps: { total: 1 } } });
  expect(authenticated).toBe(request);
});

test("a streamed import, a search by link, a 304 and a HEAD go through", async () => {
  const body = new Blob(["id,name\n", "1,Wool rug\n".repeat(30_000)]).stream();
  const init = { method: "POST", headers: { "content-type": "text/csv" }, body, duplex: "half" };
  expect((await ask("/api/indexes/rugs/documents", init)).status).toBe(200);
  const found = await ask("/api/indexes/rugs/search?q=wool");
  expect((await found.json()).total).toBe(1);
  const headers = { "if-none-match": found.headers.get("etag") };
  expect((await ask("/indexes/rugs/search?q=wool", { headers })).status).toBe(304);
  expect((await ask("/indexes/rugs/documents", { method: "HEAD" })).body).toBeNull();
});

test("a body past the limit is refused, and a length that a framework left behind is ignored", async () => {
  const large = await ask("/graphql", posting(`{ __typename } # ${"x".repeat(5_000_000)}`));
  expect([large.status, codeOf(await large.json())]).toEqual([413, "LIMIT_EXCEEDED"]);
  expect((await ask("/graphql", posting("{ __typename }", { headers: { "content-length": "3" } }))).status).toBe(200);
});

test.each(["cancels the body", "aborts"])("a subscription streams, and ends when its client %s", async (how) => {
  const leaving = new AbortController();
  const init = { headers: { accept: "text/event-stream" }, signal: leaving.signal };
  const events = eventsOf(await ask("/graphql", posting("subscription { watchLamps { total } }", init)));
  expect((await events.next()).value).toEqual({ data: { watchLamps: { total: 1 } } });
  expect(await subscriptions()).toBe("1");
  if (how === "aborts") leaving.abort();
  else await events.return();
  await expect.poll(subscriptions).toBe("0");
});

test("without an admin key, it answers only localhost, and nobody in production", async () => {
  expect((await ask("https://shop.example.com/graphql", posting("{ __typename }"))).status).toBe(403);
  vi.stubEnv("NODE_ENV", "production");
  onTestFinished(() => vi.unstubAllEnvs());
  expect((await ask("/graphql", posting("{ __typename }"))).status).toBe(403);
});
