import { once } from "node:events";
import { request } from "node:http";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer, type TestServer } from "../support/server.ts";
import { bearer, codeOf } from "../support/transports.ts";

const ADMIN = "an admin key";
const LAMPS = [
  { id: "1", name: "Desk lamp", brand: "acme", price: 20, cost: 8 },
  { id: "2", name: "Floor <lamp>", brand: "zenith", price: 45, cost: 30 },
  { id: "3", name: "Wall lamp", brand: "acme", price: 100, cost: 60 },
];

let server: TestServer;
const keys = {};
beforeAll(async () => {
  server = await startServer({ adminKey: ADMIN, maxBodyBytes: 1_000 });
  await server.engine.createIndex("lamps", { fields: [{ name: "cost", returned: false }] });
  await server.engine.write([{ index: "lamps", upsert: LAMPS }]);
  const grants = {
    search: "role: SEARCH",
    write: "role: WRITE",
    acme: 'role: WRITE, indexes: ["lamps"], filter: { field: "brand", eq: "acme" }',
  };
  for (const [name, grant] of Object.entries(grants)) {
    const { data } = await server.graphql(`mutation { createKey(name: "k", ${grant}) { secret } }`, {}, bearer(ADMIN));
    keys[name] = data.createKey.secret;
  }
});
afterAll(() => server.close());

const get = (path, key = ADMIN, headers = {}) =>
  fetch(server.origin + path, { headers: { ...bearer(key), ...headers } });
const upload = (path, type, body, key = ADMIN, headers = {}) =>
  fetch(`${server.origin}/indexes/${path}`, {
    method: "POST",
    body,
    headers: { "content-type": type, ...bearer(key), ...headers },
  });
const failure = async (response) => [response.status, codeOf(await response.json())];
const exported = async (index, key) => (await get(`/indexes/${index}/documents?format=json`, key)).json();
const idsOf = async (query, key) =>
  (await (await get(`/indexes/lamps/search?${query}`, key)).json()).hits.map((hit) => hit.documentId);

test.each([
  ["application/json", '[{"id":"a","n":1},{"id":"b","n":2}]'],
  ["application/x-ndjson", '{"id":"a","n":1}\n{"id":"b","n":2}\n'],
  ["text/csv", "id,n\na,1\nb,2\n"],
  ["application/gzip", gzipSync("id,n\na,1\nb,2\n")],
])("documents are imported from %s", async (type, body) => {
  const index = type.replace(/\W/g, "");
  expect(await (await upload(`${index}/documents`, type, body, keys.write)).json()).toMatchObject({
    indexName: index,
    count: 2,
  });
  expect(await exported(index)).toEqual([
    { id: "a", n: 1 },
    { id: "b", n: 2 },
  ]);
});

test("an import may be gzipped and larger than any GraphQL request, and may name its id and replace", async () => {
  const lines = Array.from({ length: 2_000 }, (_, sku) => JSON.stringify({ sku })).join("\n");
  await upload("parts/documents?idField=sku", "application/x-ndjson", gzipSync(lines), ADMIN, {
    "content-encoding": "gzip",
  });
  expect(await server.engine.countDocuments("parts")).toBe(2_000);
  await upload("parts/documents?replace=true", "application/x-ndjson", '{"sku":7}');
  expect((await server.engine.getDocuments("parts", ["7", "8"])).map((found) => found?.data)).toEqual([
    { sku: 7 },
    undefined,
  ]);
});

test("a bad row names its line and nothing is imported, unless skipBad", async () => {
  const body = '{"id":1}\n{"id":\n{"id":3}\n';
  const refused = await upload("rows/documents", "application/x-ndjson", body);
  expect([refused.status, (await refused.json()).errors[0].message]).toEqual([400, expect.stringContaining("line 2")]);
  expect(await failure(await get("/indexes/rows/documents"))).toEqual([404, "INDEX_NOT_FOUND"]);
  expect(await (await upload("rows/documents?skipBad", "application/x-ndjson", body)).json()).toMatchObject({
    count: 2,
    skipped: { count: 1 },
  });
});

test.each([
  ["id,a\n1,2,3\n2,3\n", "pass ?skipBad."],
  ["id,at\n1,01/02/2020\n", "Pass ?dateOrder=dmy for"],
  ['id,a\n1,"b\n', 'pass "?quote=none".'],
])("an upload's error advises a parameter, not a flag", async (body, advice) => {
  const { errors } = await (await upload("advised/documents", "text/csv", body)).json();
  expect(errors[0].message).toContain(advice);
});

test("an upload's error names its file, and says the same without parameters", async () => {
  const { errors } = await (
    await upload("advised/documents?fileName=a.csv", "text/csv", "id,at\n--list,01/02/2020\n")
  ).json();
  expect(errors[0].extensions).toMatchObject({
    text: 'a.csv, line 2: "01/02/2020" in column "at" could be 2020-02-01 or 2020-01-02.',
    parameters: ["dateOrder"],
    question: { parameter: "dateOrder", required: true },
  });
});

test("a preview shows the first documents and every open question, and writes nothing", async () => {
  const body = Buffer.from("sku;at;price;My tags\na;01/02/2020;1.234;--list, thé\nb;01/02/2020;1;x\nc\n", "latin1");
  const preview = await (await upload("previewed/documents?preview&fileName=a.csv", "text/csv", body)).json();
  expect(preview.documents[0]).toEqual({ sku: "a", at: "2020-02-01", price: 1.234, "My tags": "--list, thé" });
  expect(preview.fields.map(({ type }) => type)).toEqual(["STRING", "DATE", "NUMBER", "STRING"]);
  expect(preview.questions.map(({ parameter, choices }) => [parameter, choices[0].value])).toEqual([
    ["dateOrder", "dmy"],
    ["decimal", "."],
    ["encoding", "windows-1252"],
    ["split", "My tags"],
    ["idField", "sku"],
  ]);
  expect(preview.warnings[1]).toMatch(/"--list, thé".*\?split=My%20tags\.$/);
  expect(preview.notices.skipped).toEqual([
    { text: "a.csv, line 4: 1 cell, but the header has 4. Add the missing cells.", parameters: ["skipBad"] },
  ]);
  expect(await failure(await get("/indexes/previewed/documents"))).toEqual([404, "INDEX_NOT_FOUND"]);
});

test("an upload can be split and grouped, and a replacement by bad rows needs allowEmpty", async () => {
  const send = async (query, body) => (await upload(`grouped/documents?${query}`, "text/csv", body)).json();
  expect(await send("groupBy=k&split=t", 'k,t,v\na,"x,y",1\na,,2')).toMatchObject({ count: 1, idField: "k" });
  expect(await (await get("/indexes/grouped/documents")).json()).toEqual({
    k: "a",
    t: ["x", "y"],
    variants: [{ v: 1 }, { v: 2 }],
  });
  expect((await send("replace&skipBad", "k,v\n1,2,3")).errors[0].extensions.parameters).toEqual(["allowEmpty"]);
  expect(await send("replace&skipBad&allowEmpty", "k,v\n1,2,3")).toMatchObject({ count: 0 });
});

test("an uploaded document's own latitude and longitude are its typed location", async () => {
  await upload("piers/documents", "application/json", '[{"id":1,"lat":54.1,"lng":10.2}]');
  const body = JSON.stringify({ query: "{ searchPiers { hits { document { lat location { lat lng } } } } }" });
  const headers = { "content-type": "application/json", ...bearer(ADMIN) };
  const { data } = await (await fetch(`${server.origin}/graphql`, { method: "POST", headers, body })).json();
  expect(data.searchPiers.hits).toEqual([{ document: { lat: 54.1, location: { lat: 54.1, lng: 10.2 } } }]);
});

test("a link may list values as forms and query-string libraries do", async () => {
  expect((await idsOf("filter[price][in][]=20&filter[price][in][]=45")).sort()).toEqual(["1", "2"]);
});

test("an upload that breaks off imports nothing, and is no internal error", async () => {
  const headers = { "content-type": "application/x-ndjson", expect: "100-continue", ...bearer(ADMIN) };
  const sending = request(`${server.origin}/indexes/cut/documents`, { method: "POST", headers }).on("error", () => {});
  await once(sending, "continue");
  sending.write('{"id":1}\n', () => sending.destroy());
  await expect.poll(() => server.logs.some(({ path }) => path === "/indexes/cut/documents")).toBe(true);
  expect(await failure(await get("/indexes/cut/documents"))).toEqual([404, "INDEX_NOT_FOUND"]);
  expect(server.logs.filter(({ msg }) => msg === "internal error")).toEqual([]);
});

test("an import needs the right to write there, and a type that no form can send", async () => {
  const send = (path, key, type = "application/json") =>
    upload(path, type, '[{"id":"9","brand":"zenith"}]', key).then(failure);
  expect(await send("lamps/documents", "")).toEqual([401, "UNAUTHENTICATED"]);
  expect(await send("lamps/documents", keys.search)).toEqual([403, "FORBIDDEN"]);
  for (const path of ["rugs/documents", "lamps/documents", "lamps/documents?replace"]) {
    expect(await send(path, keys.acme), path).toEqual([403, "FORBIDDEN"]);
  }
  expect(await send("lamps/documents?idField=brand", keys.write)).toEqual([403, "FORBIDDEN"]);
  expect(await send("lamps/documents", ADMIN, "text/plain")).toEqual([415, "BAD_USER_INPUT"]);
  expect(await send("lamps/documents", ADMIN, "image/png")).toEqual([415, "BAD_USER_INPUT"]);
  expect(await send("lamps/documents?replase=true", ADMIN)).toEqual([400, "BAD_USER_INPUT"]);
  expect(await exported("lamps")).toEqual(LAMPS);
});

test("only an admin's export is whole, and a filtered key's holds only its documents", async () => {
  const shown = LAMPS.map(({ cost: _, ...rest }) => rest);
  expect(await exported("lamps", keys.write)).toEqual(shown);
  expect(await exported("lamps", keys.acme)).toEqual([shown[0], shown[2]]);
});

test("an export is NDJSON unless another format is accepted", async () => {
  expect(
    (await (await get("/indexes/lamps/documents")).text())
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual(LAMPS);
  const csv = await get("/indexes/lamps/documents", ADMIN, { accept: "text/csv" });
  expect([csv.headers.get("content-type"), await csv.text()]).toEqual([
    "text/csv; charset=utf-8",
    expect.stringContaining("Desk lamp,acme"),
  ]);
});

test("a search is a link", async () => {
  const response = await get(
    "/indexes/lamps/search?q=lamp&filter[price][lt]=50&sort=-price&limit=1&facet=brand&highlight=name",
  );
  expect(await response.json()).toMatchObject({
    total: 2,
    hits: [
      { documentId: "2", document: { name: "Floor <lamp>" }, highlights: { name: "Floor &lt;<mark>lamp</mark>&gt;" } },
    ],
    facets: {
      brand: [
        { value: "acme", count: 1 },
        { value: "zenith", count: 1 },
      ],
    },
    pageInfo: { hasNextPage: true },
  });
  expect(
    (await get(response.url.slice(server.origin.length), ADMIN, { "if-none-match": response.headers.get("etag") }))
      .status,
  ).toBe(304);
});

test.each([
  ["filter[brand]=acme", ["1", "3"]],
  ["filter[price]=20&filter[price]=45", ["1", "2"]],
  ["filter[price][in]=20,100&offset=1", ["3"]],
  ["filter[price][gte]=45&filter[price][lte]=100&filter[brand][ne]=acme", ["2"]],
  ["filter[brand][exists]=false", []],
  ['filter={"not":{"field":"brand","eq":"acme"}}', ["2"]],
])("%s finds %j", async (query, ids) => {
  expect(await idsOf(`${query}&sort=price`)).toEqual(ids);
});

test("a link cannot get round a key's filter", async () => {
  expect(await idsOf("filter[price][lt]=50", keys.acme)).toEqual(["1"]);
});

test.each([
  ["limit=ten", /whole number/],
  ["limt=10", /Did you mean "limit"/],
  ["filter[prise][lt]=5", /Did you mean "price"/],
  ["filter[price][less]=5", /no test "less"/],
  ["filter[price][__proto__]=5", /no test/],
  ["filter=price<5", /filter\[price\]/],
  ["filter=7", /filter/i],
  ["facet=brnad", /Did you mean "brand"/],
  ["filter[place][near]=1,2", /LAT,LNG,METERS/],
])("%s is refused with its cause", async (query, message) => {
  const response = await get(`/indexes/lamps/search?${query}`);
  expect([response.status, (await response.json()).errors[0].message]).toEqual([400, expect.stringMatching(message)]);
});

test("an unknown path or method gets a coded error, and no path leaves the console's folder", async () => {
  expect(await failure(await fetch(`${server.origin}/healthz`, { method: "DELETE" }))).toEqual([405, "BAD_USER_INPUT"]);
  expect(await failure(await get("/indexes/%ff/search"))).toEqual([400, "BAD_USER_INPUT"]);
  for (const path of [
    "/nothing",
    "/../../../package.json",
    "/%2e%2e/%2e%2e/%2e%2e/package.json",
    "/..%2f..%2f..%2fpackage.json",
  ]) {
    const [response] = await once(request(server.origin, { path }).end(), "response");
    expect(response.resume().statusCode, path).toBe(404);
  }
});
