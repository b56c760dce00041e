import { expect, test } from "vitest";
import { countsOf, idsOf, onEachEngine } from "./engines.ts";

const titles = (...texts: string[]): object[] => texts.map((title) => ({ title }));
const times = (count: number, document: object): object[] => Array(count).fill(document);
const ALL = { match: "ALL" } as const;
const BEST = { match: "BEST" } as const;

onEachEngine("typos are for words that need them", (bed) => {
  test("a word that the index holds takes none, in any of its forms, unless always is set", async () => {
    const index = await bed.indexOf(titles("iPhone case", "Phone stand", "Cold packs", "Gold ring"));
    expect(await index.found("iphone")).toEqual(["1"]);
    expect(await index.found("iphones ")).toEqual(["1"]);
    expect(await index.ranked({ query: "gold", options: { typos: { always: true } } })).toEqual(["4", "3"]);
  });

  test("it takes them when the query finds nothing without, whatever the filter", async () => {
    const index = await bed.indexOf([
      { title: "Gold ring", stock: 0 },
      { title: "Cold pack", stock: 1 },
      { title: "Cold ring", stock: 1 },
    ]);
    expect(await index.found({ query: "gold pack", options: ALL })).toEqual(["2"]);
    expect(await index.found({ query: "gold ring", filter: { field: "stock", eq: 1 } })).toEqual([]);
  });

  test("a word that a few documents misspell finds the common spelling too, after them", async () => {
    const index = await bed.indexOf([
      ...titles("Spare batery", "Fargo"),
      ...times(30, { title: "Spare battery" }),
      ...times(30, { title: "Cargo" }),
    ]);
    const { total, hits } = await index.search("batery");
    expect([total, hits[0].document.id]).toEqual([31, "1"]);
    expect(await index.found("fargo")).toEqual(["2"]);
  });

  test("only the caller's own documents decide whether a word is known or rare", async () => {
    const index = await bed.indexOf([
      { title: "Gold ring", shop: "a" },
      { title: "Cold pack", shop: "b" },
      { title: "Spare batery", shop: "b" },
      { title: "Spare battery", shop: "b" },
      ...times(30, { title: "Spare battery", shop: "a" }),
    ]);
    const tenant = bed.engine.within({ filter: { field: "shop", eq: "b" } });
    expect(idsOf(await tenant.search({ index: index.name, query: "gold" }))).toEqual(["2"]);
    expect(idsOf(await tenant.search({ index: index.name, query: "batery" }))).toEqual(["3"]);
  });

  test("a corrected word has the stems and synonyms of its correction, which are highlighted", async () => {
    const index = await bed.indexOf(titles("Garden torches", "Garden torch", "Leather sofa", "Desk lamp"), {
      synonyms: [{ words: ["couch", "sofa"] }],
    });
    const { hits } = await index.search("tourches ");
    expect(hits.map((hit) => hit.highlight("title"))).toEqual([
      "Garden <mark>torches</mark>",
      "Garden <mark>torch</mark>",
    ]);
    expect((await index.search("cuoch")).hits.map((hit) => hit.highlight("title"))).toEqual([
      "Leather <mark>sofa</mark>",
    ]);
    expect(await index.found("lanps ")).toEqual(["4"]);
  });
});

onEachEngine("prefixes", (bed) => {
  test("an earlier word is a prefix only when the query finds nothing otherwise", async () => {
    const index = await bed.indexOf(titles("Alexandra Whitcombe", "Alex Moor", "Alexandra Moor"));
    expect(await index.found({ query: "alex whitcombe", options: ALL })).toEqual(["1"]);
    expect(await index.found({ query: "alex moor", options: ALL })).toEqual(["2"]);
    expect(await index.found({ query: "alex whitcombe", options: { ...ALL, prefix: false } })).toEqual([]);
  });

  test("a number is a prefix only when it matches nothing whole, and never of a number or a link", async () => {
    const index = await bed.indexOf([
      { title: "Handset 7", stock: 1 },
      { title: "Handset 720", stock: 2 },
      { title: "Lens 75", stock: 3 },
      { title: "Tripod", stock: 745, url: "https://example.com/7100" },
    ]);
    expect(await index.found({ query: "handset 7", options: ALL })).toEqual(["1"]);
    expect(await index.found({ query: "handset 72", options: ALL })).toEqual(["2"]);
    expect(await index.found({ query: "lens 7", options: ALL })).toEqual(["3"]);
    expect(await index.found({ query: "tripod 7", options: ALL })).toEqual([]);
    expect(await index.found({ query: "tripod 745", options: ALL })).toEqual(["4"]);
  });
});

onEachEngine("BEST", (bed) => {
  const shop = [
    { title: "Red wool scarf", price: 30, kind: "scarf" },
    { title: "Wool scarf", price: 10, kind: "scarf" },
    { title: "Red hat", price: 5, kind: "hat" },
    { title: "Blue kettle", price: 1, kind: "kettle" },
    { title: "A long scarf of wool, in red", price: 40, kind: "scarf" },
  ];
  const query = "red wool scarf";

  test("the best that lack some words follow a few that have them all", async () => {
    const index = await bed.indexOf(shop);
    const result = await index.search({ query, options: BEST, aggregations: [{ type: "facet", field: "kind" }] });
    expect([idsOf(result), result.total, result.relaxed]).toEqual([["1", "5", "2", "3"], 4, true]);
    expect(result.hits.map(({ missingWords }) => missingWords)).toEqual([[], [], ["red"], ["wool", "scarf"]]);
    expect(countsOf(result.aggregations[0])).toEqual([
      ["scarf", 3],
      ["hat", 1],
    ]);
    expect(await index.found(query)).toEqual(["1", "5"]);
  });

  test("full matches come first under a sort too, on every page", async () => {
    const index = await bed.indexOf(shop);
    const request = { query, options: BEST, sort: [{ field: "price" }] };
    expect(await index.ranked(request)).toEqual(["1", "5", "3", "2"]);
    const ids: string[] = [];
    for (let after: string | undefined, more = true; more; ) {
      const page = await index.search({ ...request, limit: 1, after });
      ids.push(...idsOf(page));
      [after, more] = [page.pageInfo.endCursor, page.pageInfo.hasNextPage];
    }
    expect(ids).toEqual(["1", "5", "3", "2"]);
  });

  test("ten full matches are enough", async () => {
    const index = await bed.indexOf([...shop, ...times(8, { title: "Red wool scarf" })]);
    expect(await index.search({ query, options: BEST })).toMatchObject({ total: 10, relaxed: false });
    await index.delete("1");
    expect(await index.search({ query, options: BEST })).toMatchObject({ total: 11, relaxed: true });
  });

  test("at most a hundred follow, and they are chosen before the filter", async () => {
    const index = await bed.indexOf([
      ...times(110, { title: "Wool scarf", kind: "scarf" }),
      { title: "A long plain hat of wool", kind: "hat" },
    ]);
    expect((await index.search({ query: "zebra wool scarf", options: BEST })).total).toBe(100);
    expect(
      await index.found({ query: "zebra wool scarf", options: BEST, filter: { field: "kind", eq: "hat" } }),
    ).toEqual([]);
  });

  test("phrases and exclusions still bind", async () => {
    const index = await bed.indexOf(shop);
    expect(await index.found({ query: `${query} -hat`, options: BEST })).toEqual(["1", "2", "5"]);
    expect(await index.ranked({ query: 'red "wool scarf"', options: BEST })).toEqual(["1", "2"]);
  });

  test("an index can make it the default", async () => {
    const index = await bed.indexOf(shop, BEST);
    expect(await index.found(query)).toEqual(["1", "2", "3", "5"]);
    expect(await index.found({ query, options: { match: "AUTO" } })).toEqual(["1", "5"]);
  });
});

onEachEngine("what breaks near ties", (bed) => {
  test("a stop word counts where it forms a phrase with its neighbour, unless it is only grammar", async () => {
    const index = await bed.indexOf([
      { title: "Opener", text: "For bottles" },
      { title: "Kitchen tool", text: "A steel can opener, the opener that lasts" },
    ]);
    expect(await index.ranked("can opener")).toEqual(["2", "1"]);
    expect(await index.ranked("the opener")).toEqual(["1", "2"]);
  });

  test("a number named like popularity does, until boosts are given", async () => {
    const index = await bed.indexOf([
      { title: "Desk lamp", viewCount: 1 },
      { title: "Desk lamp", viewCount: 900 },
      { title: "Shelf", text: "Has room for a lamp beside the books on a desk", viewCount: 1e6 },
    ]);
    const { hits } = await index.search({ query: "desk lamp", include: { explanation: true } });
    expect(idsOf({ hits })).toEqual(["2", "1", "3"]);
    expect(JSON.stringify(hits[0].explanation)).toContain("viewCount");
    expect(await index.ranked({ query: "desk lamp", options: { boosts: [] } })).toEqual(["1", "2", "3"]);
    expect(await index.ranked("")).toEqual(["1", "2", "3"]);
    await bed.engine.updateIndex(index.name, { boosts: [] });
    expect(await index.ranked("desk lamp")).toEqual(["1", "2", "3"]);
  });

  test("a boost whose filter is empty does nothing", async () => {
    const index = await bed.indexOf([{ title: "Lamp", brand: "Lumo" }]);
    const score = async (boosts) => (await index.search({ query: "lamp", options: { boosts } })).hits[0].score;
    for (const boost of [{ weight: 3 }, { filter: {} }, { filter: { field: "brand", eq: null } }]) {
      expect(await score([boost])).toBe(await score([]));
    }
  });
});
