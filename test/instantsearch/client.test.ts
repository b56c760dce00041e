import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { createSearchClient } from "../../src/instantsearch/index.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { SHOP } from "./shop.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  await server.engine.write([{ index: "shop", upsert: SHOP }]);
});
afterAll(() => server.close());

async function search(params, indexName = "shop", options = {}) {
  const { results } = await createSearchClient({ url: server.url, ...options }).search([{ indexName, params }]);
  return results[0];
}

const ids = async (...args) => (await search(...args)).hits.map(({ objectID }) => objectID).join(" ");

async function indexOf(index, upsert, settings = {}) {
  await server.engine.createIndex(index, settings);
  await server.engine.write([{ index, upsert }]);
}

test("several requests are one round trip, answered in their order, with no value in the query's text", async () => {
  const bodies = [];
  const spy = (url, init) => {
    bodies.push(JSON.parse(init.body));
    return fetch(url, init);
  };
  const { results } = await createSearchClient({ url: server.url, fetch: spy }).search([
    { indexName: "shop:price:desc", params: { query: "lamp", hitsPerPage: 2, page: 1 } },
    { indexName: "shop", params: { hitsPerPage: 0, facets: "brand", facetFilters: ["categories.lvl0:Office"] } },
    { indexName: "shop" },
  ]);
  expect(results).toMatchObject([
    { index: "shop:price:desc", query: "lamp", nbHits: 3, nbPages: 2, page: 1, hits: [{ objectID: "1", id: 1 }] },
    { nbHits: 2, hits: [], facets: { brand: { "-Minus": 1, "Zénith: Nord": 1 } }, exhaustiveFacetsCount: true },
    { nbHits: 5, page: 0, hitsPerPage: 20, query: "" },
  ]);
  expect(bodies).toHaveLength(1);
  expect(bodies[0].query).not.toMatch(/shop|lamp|brand|Office|price/);
});

test.each([
  [{ facetFilters: ["brand:Zénith: Nord"] }, "3 5"],
  [{ facetFilters: ["brand:-Acme"] }, "3 4 5"],
  [{ facetFilters: ["brand:\\-Minus"] }, "4"],
  [{ facetFilters: ["brand:--Minus"] }, "1 2 3 5"],
  [{ facetFilters: [["brand:Acme", "price:300"], "inStock:true", []] }, "1 4"],
  [{ facetFilters: "rating:4.5" }, "5"],
  [{ numericFilters: ["price>=35", "price<=150"] }, "2 3 5"],
  [{ numericFilters: [["price<35", "price>150", "rating=5"], "rating != 3"] }, "1 2"],
  [{ numericFilters: "price:35 TO 150" }, "2 3 5"],
  [{ numericFilters: [["price : -1.5 TO 34", "price>150"], "rating:0 TO 5"] }, "1 4"],
  [{ filters: 'brand:"Zénith: Nord" AND NOT inStock:false' }, "3"],
  [{ filters: "(price < 30 OR price:100 TO 200) AND 'categories.lvl0':Office" }, "5"],
  [{ filters: "brand:-Minus OR rating>=5", facetFilters: ["inStock:true"] }, "4"],
  [{ filters: " " }, "1 2 3 4 5"],
  [{ insideBoundingBox: "56,13,55,12" }, "1 5"],
  [{ insideBoundingBox: [56, 12, 55, 13] }, "1 5"],
  [{ insideBoundingBox: [55, 13, 56, 12] }, "1 5"],
  [{ insideBoundingBox: "0,170,-30,190" }, "3"],
  [{ insideBoundingBox: "90,-180,-90,180" }, "1 2 3 4 5"],
  [{ insideBoundingBox: "80,170,-80,-100" }, "1 2 4 5"],
  [{ insideBoundingBox: "0,-170,-30,170" }, "3"],
  [{ insideBoundingBox: "0,190,-30,170" }, "3"],
  [{ insideBoundingBox: "80,300,-80,-300" }, "1 2 3 4 5"],
  [
    {
      insideBoundingBox: [
        [55, 12, 56, 13],
        [-18, 179, -19, 178],
      ],
    },
    "1 3 5",
  ],
  [{ insidePolygon: [[52, 13, 53, 13, 53, 14, 52, 14]] }, "2 4"],
  [{ aroundLatLng: "52.5, 13.4", aroundRadius: 400_000 }, "2 4 1 5"],
  [{ aroundLatLng: "-18, 178", aroundRadius: "all", hitsPerPage: 1 }, "3"],
  [{ query: "oil", restrictSearchableAttributes: ["name"] }, ""],
  [{ query: "chaor", typoTolerance: false }, ""],
])("%j finds %j", async (params, expected) => {
  expect(await ids(params)).toBe(expected);
});

test.each([
  [{ filters: "a:1 AND b:2 OR c:3" }, 'expected brackets, to mix AND with OR, at "OR", position 13'],
  [{ filters: 'brand = "Acme"' }, 'expected a number at "Acme"'],
  [{ filters: "brand IN [Acme]" }, 'expected AND or OR at "IN"'],
  [{ filters: "brand:Acme<score=2>" }, 'at "<"'],
  [{ filters: 'brand:"Acme' }, "expected a value"],
  [{ filters: "(price > 1" }, "at the end"],
  [{ filters: "(".repeat(10_000) }, "32 levels"],
  [{ filters: "barnd:Acme" }, 'Did you mean "brand"?'],
  [{ facetFilters: ["Acme"] }, '"field:value"'],
  [{ numericFilters: ["price>="] }, '"price>=10"'],
  [{ numericFilters: ["price:1 TO many"] }, '"price:10 TO 50"'],
  [{ aroundLatLng: "north" }, "pairs of latitude and longitude"],
  [{ insideBoundingBox: "1,2" }, "four numbers"],
])("bad parameters are refused with their cause: %#", async (params, message) => {
  await expect(search(params)).rejects.toMatchObject({
    code: "BAD_USER_INPUT",
    message: expect.stringContaining(message),
  });
});

test("an index name carries the sort, in Meilisearch's form or Typesense's", async () => {
  expect(await ids({}, "shop:price:desc")).toBe("4 5 2 3 1");
  expect(await ids({}, "shop/sort/categories.lvl0:desc,price:asc")).toBe("5 4 1 3 2");
  await expect(search({}, "shop:price")).rejects.toThrow('like "shop:price:asc"');
  await expect(search({}, "shoq")).rejects.toMatchObject({ code: "INDEX_NOT_FOUND" });
});

test("numbers have stats and all their values, and a field that is not there yet has an empty facet", async () => {
  const result = await search({ facets: ["rating", "brand", "colour"], maxValuesPerFacet: 1 });
  expect(result.facets).toEqual({ rating: { 2: 1, 3: 1, 4: 1, 4.5: 1, 5: 1 }, brand: { Acme: 2 }, colour: {} });
  expect(result.facets_stats).toEqual({ rating: { min: 2, max: 5, avg: 3.7, sum: 18.5 } });
});

test("* stands for the plain fields, or for those that were chosen", async () => {
  const all = await search({ facets: ["*"] });
  expect(Object.keys(all.facets)).toEqual(expect.arrayContaining(["brand", "categories.lvl1", "price", "inStock"]));
  expect(all.facets).not.toHaveProperty("location");
  expect(all.renderingContent.facetOrdering.facets.order).toEqual(Object.keys(all.facets));

  const chosen = await search({ facets: ["*"] }, "shop", { indexes: { shop: { facets: ["inStock", "brand"] } } });
  expect(Object.keys(chosen.facets)).toEqual(["inStock", "brand"]);
});

test("highlights mirror the document, with a string at each leaf and the text left raw", async () => {
  const document = {
    id: 1,
    value: "<b>red</b> fox",
    size: 3,
    none: null,
    cast: [{ roles: ["red fox", null] }, { roles: ["old cat"] }],
  };
  await indexOf("nested", [document]);
  const [hit] = (await search({ query: "red fox", highlightPreTag: "{", highlightPostTag: "}" }, "nested")).hits;
  const plain = (value) => ({ value, matchLevel: "none", matchedWords: [] });
  const full = (value) => ({ value, matchLevel: "full", matchedWords: ["red", "fox"] });
  expect(hit).toMatchObject(document);
  expect(hit._highlightResult).toEqual({
    id: plain("1"),
    value: full("<b>{red}</b> {fox}"),
    size: plain("3"),
    none: plain(""),
    cast: [{ roles: [full("{red} {fox}"), plain("")] }, { roles: [plain("old cat")] }],
  });
});

test("a snippet is so many words around the matches, and attributes can be chosen", async () => {
  const [hit] = (
    await search({
      query: "lamp arm",
      attributesToSnippet: ["description:7", "name"],
      attributesToHighlight: ["categories.lvl1"],
      attributesToRetrieve: ["name", "description", "categories"],
    })
  ).hits;
  expect(hit._snippetResult).toMatchObject({
    description: { value: "…the <mark>lamp</mark> has a long <mark>arm</mark> eight…", matchLevel: "full" },
    name: { value: "Desk <mark>lamp</mark>", matchLevel: "partial" },
  });
  expect(hit._highlightResult).toEqual({ categories: { lvl1: expect.objectContaining({ value: "Home > Lighting" }) } });
  expect(hit).not.toHaveProperty("price");
});

test.each([
  [["*", "-notes", "-cast.role"], { id: 1, title: "fox", cast: [{ name: "Ann" }] }],
  [["-notes", "-cast"], { id: 1, title: "fox" }],
  [["cast", "-cast.name", "-absent"], { cast: [{ role: "fox" }] }],
  [[], {}],
])("attributesToRetrieve %j leaves the rest out, of highlights too", async (attributesToRetrieve, expected) => {
  const film = { id: 1, title: "fox", notes: "fox", cast: [{ name: "Ann", role: "fox" }] };
  await server.engine.write([{ index: "films", upsert: [film] }]);
  const [hit] = (await search({ query: "fox", attributesToRetrieve }, "films")).hits;
  const { objectID, _highlightResult, _snippetResult, ...data } = hit;
  expect([objectID, data]).toEqual(["1", expected]);
  expect(Object.keys(_highlightResult)).toEqual(Object.keys(expected));
});

test("field names may hold a colon, and values may be named like an object's own members", async () => {
  await indexOf("odd", [
    { id: 1, "dc:type": "__proto__" },
    { id: 2, "dc:type": "constructor" },
  ]);
  const { facets } = await search({ facets: ["dc:type"], facetFilters: ["dc:type:__proto__"] }, "odd");
  expect(Object.entries(facets["dc:type"])).toEqual([["__proto__", 1]]);
});

test("every way to write a place gives a _geoloc", async () => {
  const ring = [
    [10, 0],
    [30, 0],
    [30, 20],
    [10, 0],
  ];
  const places = [
    { latitude: 10, longitude: 20 },
    { lat: "10", long: "20" },
    { type: "Point", coordinates: [20, 10, 5] },
    { type: "Polygon", coordinates: [ring] },
    { north: 15, south: 5, east: 25, west: 15 },
    [10, 20],
    "10, 20",
    [
      { lat: 10, lng: 20 },
      { lat: 0, lng: 0 },
    ],
    ["10,20", "0,0"],
  ];
  await indexOf(
    "places",
    places.map((at, id) => ({ id, shop: { at } })),
    { geoField: "shop.at" },
  );
  const { hits } = await search({}, "places");
  expect(hits.map((hit) => hit._geoloc)).toEqual(places.map(() => ({ lat: 10, lng: 20 })));
});

test("a hit's _geoloc is its own point, also when that is spelt by two of its fields", async () => {
  await indexOf(
    "flat",
    [
      { id: 1, Latitude: 10, Longitude: 20 },
      { id: 2, Latitude: "", Longitude: "" },
    ],
    { geoField: "at" },
  );
  expect((await search({}, "flat")).hits.map((hit) => hit._geoloc)).toEqual([{ lat: 10, lng: 20 }, undefined]);
  await indexOf("several", [{ id: 1, depot: { lat: 1, lng: 2 }, _geoloc: { lat: 10, lng: 20 } }]);
  expect((await search({}, "several")).hits[0]._geoloc).toEqual({ lat: 10, lng: 20 });
});

test.each([
  [{ attributeForDistinct: "brand" }, {}, "1 3 4", 3, { true: 3, false: 2 }],
  [{ attributeForDistinct: "inStock" }, { facetingAfterDistinct: true }, "1 2", 2, { true: 1, false: 1 }],
  [{ attributeForDistinct: "brand" }, { distinct: 2, hitsPerPage: 1, page: 1 }, "3 5", 3, { true: 3, false: 2 }],
  [{ attributeForDistinct: "brand" }, { hitsPerPage: 0 }, "", 3, { true: 3, false: 2 }],
  [{ options: { distinct: "brand" } }, {}, "1 3 4", 3, { true: 3 }],
  [{ options: { distinct: "brand" } }, { distinct: true }, "1 3 4", 3, { true: 3, false: 2 }],
  [{ options: { distinct: "brand" } }, { distinct: false }, "1 2 3 4 5", 5, { true: 3, false: 2 }],
  [{}, { distinct: true }, "1 2 3 4 5", 5, { true: 3, false: 2 }],
])("with %j, %j groups hits as Algolia would", async (shop, params, expected, nbHits, inStock) => {
  const result = await search({ ...params, facets: ["inStock"] }, "shop", { indexes: { shop } });
  expect([result.hits.map(({ objectID }) => objectID).join(" "), result.nbHits]).toEqual([expected, nbHits]);
  expect(result.facets).toEqual({ inStock });
});

test("a search within a facet counts groups too", async () => {
  const client = createSearchClient({ url: server.url, indexes: { shop: { attributeForDistinct: "brand" } } });
  const params = { facetName: "categories.lvl0", facetQuery: "ho", facetingAfterDistinct: true };
  const [{ facetHits }] = await client.searchForFacetValues([{ indexName: "shop", params }]);
  expect(facetHits).toMatchObject([{ value: "Home", count: 2 }]);
});

test("the data of the rules that hold is userData", async () => {
  const rules = [{ name: "banner", query: "lamp", data: { banner: "Light week" } }, { name: "quiet" }];
  await indexOf("promoted", SHOP, { rules });
  expect((await search({ query: "lamps" }, "promoted")).userData).toEqual([{ banner: "Light week" }]);
  expect(await search({ query: "desk" }, "promoted")).not.toHaveProperty("userData");
  expect(await search({ query: "lamps", enableRules: false }, "promoted")).not.toHaveProperty("userData");
});

test("a facet's values are searched within the current refinements", async () => {
  const params = { facetName: "brand", facetQuery: "zeni", facetFilters: ["inStock:true"], maxFacetHits: 5 };
  const [{ facetHits }] = await createSearchClient({ url: server.url }).searchForFacetValues([
    { indexName: "shop:price:asc", params },
  ]);
  expect(facetHits).toEqual([{ value: "Zénith: Nord", highlighted: "<mark>Zéni</mark>th: Nord", count: 1 }]);
});

test("only the user's own search counts in the analytics", async () => {
  await indexOf("counted", SHOP, { analytics: true });
  const client = createSearchClient({ url: server.url });
  await client.search([
    { indexName: "counted", params: { query: "lamp" } },
    { indexName: "counted", params: { query: "lamp", analytics: false } },
    { indexName: "counted", params: { query: "lamp", hitsPerPage: 0, facets: "brand" } },
  ]);
  await client.searchForFacetValues([{ indexName: "counted", params: { query: "lamp", facetName: "brand" } }]);
  const { data } = await server.graphql('{ index(name: "counted") { analytics { top { query count } } } }');
  expect(data.index.analytics.top).toEqual([{ query: "lamp", count: 1 }]);
});

test("the same search sees a write at once", async () => {
  await indexOf("fresh", [{ id: 1 }]);
  const client = createSearchClient({ url: server.url });
  const requests = [{ indexName: "fresh", params: { facets: ["size"] } }];
  await client.search(requests);
  await server.engine.write([{ index: "fresh", upsert: [{ id: 2, size: 7 }] }]);
  expect((await client.search(requests)).results).toMatchObject([{ nbHits: 2, facets_stats: { size: { max: 7 } } }]);
});

test("a key's filter holds, and a wrong key or address is an error with a code", async () => {
  const adminKey = "a-long-admin-key-for-this-test";
  const guarded = await startServer({ engine: server.engine, adminKey });
  onTestFinished(() => guarded.close());
  const { data } = await guarded.graphql(
    'mutation { createKey(name: "acme", role: SEARCH, filter: { field: "brand", eq: "Acme" }) { secret } }',
    {},
    { authorization: `Bearer ${adminKey}` },
  );
  const { url, origin } = guarded;
  const key = async () => data.createKey.secret;
  expect((await search({ facets: ["*"] }, "shop", { url, key })).facets.brand).toEqual({ Acme: 2 });
  await expect(search({}, "shop", { url, key: "wrong" })).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
  await expect(search({}, "shop", { url: `${origin}/nowhere` })).rejects.toMatchObject({ name: "SearchError" });
});
