import { createHash } from "node:crypto";
import { getIntrospectionQuery } from "graphql";
import { auditServer } from "graphql-http";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer, type TestServer } from "../support/server.ts";
import { codeOf, post } from "../support/transports.ts";

let server: TestServer;
/** Any plugin turns the shortcut off. */
let withPlugin: TestServer;
beforeAll(async () => {
  server = await startServer();
  withPlugin = await startServer({ engine: server.engine, plugins: [{}] });
  await server.engine.write([{ index: "lamps", upsert: [{ id: "1", name: "Desk lamp" }] }]);
});
afterAll(() => withPlugin.close().then(server.close));

const get = (params, headers) => fetch(`${server.url}?${new URLSearchParams(params)}`, { headers });

test("every MUST and SHOULD of the graphql-http audit passes, with the shortcut and without", async () => {
  const results = [...(await auditServer({ url: server.url })), ...(await auditServer({ url: withPlugin.url }))];
  const binding = results.filter(({ name }) => /^(MUST|SHOULD)/.test(name));
  expect(binding.length).toBeGreaterThan(30);
  expect(binding.filter(({ status }) => status !== "ok").map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
});

const SKIPPING = "query($a: Boolean = true) { indexes @skip(if: $a) { name } }";

test.each([
  { query: '{ document(index: "lamps", id: "1") { data name: data(fields: ["name"]) } }' },
  { query: '{ indexes { name } document(index: "lumps", id: "1") { data } }' },
  { query: '{ searchLamps(query: "desk") { total hits { document { __typename name _data } } } }' },
  { query: 'mutation { deleteDocuments(index: "lamps", ids: ["9"]) { count } }', operationName: "" },
  { query: getIntrospectionQuery() },
  { query: SKIPPING, variables: { a: null } },
  { query: SKIPPING, variables: { a: 1 } },
  { query: "{ __typename }", unknown: 1 },
  { query: "{ __typename }", operationName: 1 },
  { query: "{ indexs }" },
  { query: "{" },
])("the shortcut answers as Yoga does: %#", async (params) => {
  for (const accept of ["application/json", "application/graphql-response+json"]) {
    const answer = async ({ url }) => {
      const response = await post(url, params, { accept });
      const { date: _, ...headers } = Object.fromEntries(response.headers);
      return [response.status, headers, await response.text()];
    };
    expect(await answer(server)).toEqual(await answer(withPlugin));
  }
});

test("an unknown property of the body is ignored, and null for a defaulted condition is an error of a 200", async () => {
  const unknown = await post(withPlugin.url, { query: "{ __typename }", id: "abc" });
  expect([unknown.status, await unknown.json()]).toEqual([200, { data: { __typename: "Query" } }]);
  const skipped = await post(server.url, { query: SKIPPING, variables: { a: null } }, { accept: "application/json" });
  expect([skipped.status, codeOf(await skipped.json())]).toEqual([200, "BAD_USER_INPUT"]);
});

test.each([
  ["broken JSON", "{"],
  ["no query", "{}"],
  ["a batch", '[{ "query": "{ __typename }" }]'],
  ["null", "null"],
  ["a query that is no string", '{ "query": 1 }'],
  ["variables that are a list", '{ "query": "{ __typename }", "variables": [] }'],
])("%s is a 400 with a code", async (_, body) => {
  const response = await post(server.url, body);
  expect([response.status, codeOf(await response.json())]).toEqual([400, "BAD_USER_INPUT"]);
});

test("broken JSON in a URL, and a body that is not UTF-8, are the caller's fault", async () => {
  const inUrl = await get({ query: "{ __typename }", variables: "{" });
  expect([inUrl.status, codeOf(await inUrl.json())]).toEqual([400, "BAD_USER_INPUT"]);
  const latin = await post(server.url, "", {}, { body: Buffer.from('{"query":"{ __typename } #é"}', "latin1") });
  expect((await latin.json()).errors[0].message).toMatch(/UTF-8/);
});

test("operationName chooses among the operations of one text", async () => {
  const query = "query A { a: __typename } query B { b: __typename }";
  const ask = async (operationName) => (await post(server.url, { query, operationName })).json();
  expect(await ask("A")).toEqual({ data: { a: "Query" } });
  expect(await ask("B")).toEqual({ data: { b: "Query" } });
  expect([codeOf(await ask("C")), codeOf(await ask(undefined))]).toEqual(["BAD_USER_INPUT", "BAD_USER_INPUT"]);
});

test("a mutation over GET, or from a form, does not run", async () => {
  const query = 'mutation { deleteIndex(name: "lamps") }';
  const overGet = await get({ query });
  expect([overGet.status, overGet.headers.get("allow")]).toEqual([405, "POST"]);
  const form = new FormData();
  form.set("operations", JSON.stringify({ query }));
  for (const body of [new URLSearchParams({ query }), form, JSON.stringify({ query })]) {
    expect((await fetch(server.url, { method: "POST", body })).status).toBe(415);
  }
  expect(await server.engine.listIndexes()).toHaveLength(1);
});

test("a subscription that does not accept a stream is told what to send", async () => {
  const response = await post(
    server.url,
    { query: "subscription { indexChanged { kind } }" },
    { accept: "application/json" },
  );
  expect([response.status, (await response.json()).errors[0].message]).toEqual([
    406,
    expect.stringMatching(/event-stream/),
  ]);
});

test("a persisted query is asked for once, and then runs by its hash", async () => {
  const query = "{ indexes { name } }";
  const extensions = { persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(query).digest("hex") } };
  const byHash = () => get({ extensions: JSON.stringify(extensions) });
  const unknown = await byHash();
  expect([unknown.status, (await unknown.json()).errors[0].message]).toEqual([200, "PersistedQueryNotFound"]);
  expect(codeOf(await (await post(server.url, { query: "{ __typename }", extensions })).json())).toBe("BAD_USER_INPUT");
  await post(server.url, { query, extensions });
  expect(await (await byHash()).json()).toEqual({ data: { indexes: [{ name: "lamps" }] } });
});

test("a GET is a 304 until a write changes its answer", async () => {
  const query = '{ index(name: "lamps") { documentCount } }';
  const etag = (await get({ query })).headers.get("etag");
  expect((await get({ query }, { "if-none-match": `W/${etag}` })).status).toBe(304);
  await server.engine.write([{ index: "lamps", upsert: [{ id: "2", name: "Floor lamp" }] }]);
  expect((await get({ query }, { "if-none-match": etag })).status).toBe(200);
});

test("a field named like a member of Object.prototype does not get in the way of variables", async () => {
  const cars = [
    { id: "1", constructor: "Lotus", year: 1963 },
    { id: "2", constructor: "Brabham", year: 1966 },
  ];
  await server.engine.write([{ index: "teams", upsert: cars }]);
  const query = "query($where: TeamsWhere) { searchTeams(where: $where) { hits { documentId } } }";
  const { data } = await server.graphql(query, { where: { or: [{ year: { lt: 1965 } }] } });
  expect(data.searchTeams.hits).toEqual([{ documentId: "1" }]);
});

test("a browser gets GraphiQL, which loads nothing from elsewhere and opens with a query that runs", async () => {
  const response = await get({}, { accept: "text/html" });
  const page = await response.text();
  expect(response.headers.get("content-security-policy")).toMatch(/default-src 'self'/);
  expect(page).not.toMatch(/<(script|link)[^>]+(src|href)="https?:/);
  const firstQuery = JSON.parse(/"defaultQuery":(".*")\}/.exec(page.slice(-2000))[1]);
  expect((await server.graphql(firstQuery)).data.multiSearch.hits).toContainEqual(
    expect.objectContaining({ indexName: "lamps" }),
  );
});
