import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openEngine } from "../../src/sqlite/open.ts";
import { facetOf } from "../support/naive-index.ts";
import { hasSharedData, readSharedLines } from "../support/shared-data.ts";
import { countsOf } from "./engines.ts";

describe.skipIf(!hasSharedData)("on real products and films", () => {
  let engine: Awaited<ReturnType<typeof openEngine>>;
  const documents = {};
  beforeAll(async () => {
    engine = await openEngine(":memory:", { limits: { searchTimeoutMs: 60_000 } });
    for (const index of ["products", "movies"]) {
      documents[index] = readSharedLines(`data/${index}.ndjson.gz`);
      await engine.importDocuments({ index, documents: [documents[index].map((data) => ({ data }))] });
    }
  });
  afterAll(() => engine.close());

  const search = (index, query, more = {}) => engine.search({ index, query, ...more });
  const names = ({ hits }) => hits.map(({ document: { data } }) => data.title ?? data.name);

  test("iphone finds the products that hold the word, under any sort", async () => {
    const holding = documents.products.filter((product) => /\biphone/i.test(JSON.stringify(product)));
    const result = await search("products", "iphone", { sort: [{ field: "popularity", direction: "DESC" }] });
    expect(result.total).toBe(holding.length);
    expect(names(result)[0]).toContain("iPhone");
  });

  test("a grouped page keeps the colours that distinct loses, and OtterBox is one brand", async () => {
    const variants = documents.products.map((data) => {
      const [, product = data.name, colour] = /^(.+ - .+) - (.+)$/.exec(data.name) ?? [];
      return { ...data, product, colour };
    });
    await engine.createIndex("variants", { fields: [{ name: "brand", caseless: true }] });
    await engine.write([{ index: "variants", upsert: variants }]);
    const query = "otterbox defender iphone 7";
    const colours = { type: "facet", field: "colour", limit: 100 };
    const { hits, aggregations } = await search("variants", query, {
      limit: 100,
      aggregations: [
        { ...colours, countBy: "product" },
        { type: "groups", field: "product" },
        { type: "facet", field: "brand" },
      ],
    });
    const found = hits.map(({ document }) => document.data);
    const collapsed = await search("variants", query, { options: { distinct: "product" }, aggregations: [colours] });
    expect(countsOf(aggregations[0])).toEqual(facetOf(found, "colour", "product"));
    expect(collapsed.aggregations[0].totalValues).toBeLessThan(aggregations[0].totalValues);
    expect(aggregations[1].total).toBe(collapsed.total);
    expect(countsOf(aggregations[2])).toEqual([["OtterBox", found.length]]);
  });

  test("love finds neither live nor Lowe", async () => {
    const { hits } = await search("movies", "love ", { sort: [{ field: "title", direction: "DESC" }], limit: 300 });
    const terms = new Set(hits.flatMap((hit) => hit.matches().map(({ term }) => term)));
    expect(terms).toContain("love");
    expect([...terms].filter((term) => !term.startsWith("lov"))).toEqual([]);
  });

  test("iphone 7 shows the phone before its cases, and 7 is no start of a popularity", async () => {
    const result = await search("products", "iphone 7", { limit: 1000 });
    expect(names(result).slice(0, 5)).toEqual(Array(5).fill(expect.stringMatching(/^Apple - iPhone 7/)));
    expect(
      result.hits
        .flatMap((hit) => hit.matches())
        .filter(({ kind, field }) => kind === "PREFIX" && field === "popularity"),
    ).toEqual([]);
  });

  test("BEST fills the page of tom hanks movies with his films", async () => {
    const { hits, relaxed } = await search("movies", "tom hanks movies", { options: { match: "BEST" } });
    expect(relaxed).toBe(true);
    expect(hits.filter(({ document }) => document.json.includes("Tom Hanks"))).toHaveLength(20);
  });

  test.each([
    ["10000mah", "10,000 mAh"],
    ["6ft cable ", "6' cable "],
    ["32 gigabytes ", "32GB "],
  ])("%j finds the products that %j does", async (...queries) => {
    const results = await Promise.all(queries.map((query) => search("products", query, { limit: 1000 })));
    const [ids, others] = results.map(({ hits }) => hits.map(({ document }) => document.id).sort());
    expect(ids.length).toBeGreaterThan(5);
    expect(ids).toEqual(others);
  });

  test.each([
    ["ip", "iphone", "iph"],
    ["sams", "samsung", "samsung's"],
    ["iphone 7 c", "iphone 7 case", "iphone 7 cell"],
  ])("%s suggests %s first, and never %s", async (query, first, never) => {
    const texts = (await engine.suggest({ index: "products", query })).map(({ text }) => text);
    expect(texts[0]).toBe(first);
    expect(texts).not.toContain(never);
  });

  test("cheap phone is no misspelling, and the escapes of links are no words", async () => {
    expect((await search("products", "cheap phone", { include: { didYouMean: true } })).didYouMean).toBeUndefined();
    expect((await search("movies", '"27s"')).total).toBe(0);
  });

  test.each([
    ["godfather", "The Godfather"],
    ["godfater", "The Godfather"],
    ["dark knight", "The Dark Knight"],
    ["the godfather 2", "The Godfather Part II"],
    ["rocky 4", "Rocky IV"],
    ["oceans 12", "Ocean's Twelve"],
    ["friday the thirteenth", "Friday the 13th"],
    ["backtothefuture", "Back to the Future"],
  ])("%s puts %s first", async (query, title) => {
    expect(names(await search("movies", query))[0]).toBe(title);
  });
});
