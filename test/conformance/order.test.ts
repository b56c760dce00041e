import { expect, test } from "vitest";
import type { SearchRequest } from "../../src/engine/search-request.ts";
import { refusal } from "../support/refusal.ts";
import { countsOf, idsOf, onEachEngine, type TestIndex } from "./engines.ts";

const daysAgo = (days: number): string => new Date(Date.now() - days * 86_400_000).toISOString();

/** Follows the cursors to the end, and calls `between` after each page. */
async function walk(
  index: TestIndex,
  request: Partial<SearchRequest>,
  between?: (page: number) => Promise<unknown>,
): Promise<string[]> {
  const ids: string[] = [];
  let after: string | undefined;
  for (let page = 0; ; page++) {
    const result = await index.search({ ...request, after });
    ids.push(...idsOf(result));
    if (!result.pageInfo.hasNextPage) return ids;
    after = result.pageInfo.endCursor;
    await between?.(page);
  }
}

onEachEngine("order", (bed) => {
  test("missing values come last in either direction", async () => {
    const index = await bed.indexOf([{ n: null }, { n: 10 }, { n: -1 }, { n: 9 }]);
    expect(await index.ranked({ sort: [{ field: "n" }] })).toEqual(["3", "4", "2", "1"]);
    expect(await index.ranked({ sort: [{ field: "n", direction: "DESC" }] })).toEqual(["2", "4", "3", "1"]);
  });

  test("dates sort by the instant, and a list by its best item", async () => {
    const index = await bed.indexOf([
      { at: "2024-01-01T01:00:00Z", n: [5] },
      { at: "2024-01-01T02:00:00+05:00", n: [1, 9] },
    ]);
    expect(await index.ranked({ sort: [{ field: "at" }] })).toEqual(["2", "1"]);
    expect(await index.ranked({ sort: [{ field: "n" }] })).toEqual(["2", "1"]);
    expect(await index.ranked({ sort: [{ field: "n", direction: "DESC" }] })).toEqual(["2", "1"]);
  });

  test("strings sort in the collation of the index's language", async () => {
    const names = ["zebra", "Öl", "Pil", "apa"].map((name) => ({ name }));
    const sort = [{ field: "name" }];
    expect(await (await bed.indexOf(names, { language: "de" })).ranked({ sort })).toEqual(["4", "2", "3", "1"]);
    expect(await (await bed.indexOf(names, { language: "sv" })).ranked({ sort })).toEqual(["4", "3", "1", "2"]);
  });

  bed.testUnlessCluster("sorting long strings", "long strings sort by their ends too", async () => {
    const index = await bed.indexOf([..."cadb"].map((end) => ({ text: "y".repeat(3000) + end })));
    expect(await walk(index, { sort: [{ field: "text" }], limit: 3 })).toEqual(["2", "4", "1", "3"]);
  });

  test("relevance can break the ties of a field", async () => {
    const index = await bed.indexOf([
      { title: "lamp with a long shade", n: 1 },
      { title: "lamp", n: 1 },
      { title: "lamp oil", n: 0 },
    ]);
    expect(await index.ranked({ query: "lamp", sort: [{ field: "n" }, { field: "_score" }] })).toEqual(["3", "2", "1"]);
  });

  test("distinct keeps the best hit of each value, and totals and facets count what is kept", async () => {
    const index = await bed.indexOf([
      { model: "a", colour: "red", price: 5 },
      { model: "a", colour: "blue", price: 3 },
      { model: "b", colour: "blue", price: 4 },
      { colour: "green", price: 6 },
      { colour: "green", price: 7 },
    ]);
    const request = { sort: [{ field: "price" }], options: { distinct: "model" } };
    const result = await index.search({ ...request, aggregations: [{ type: "facet", field: "colour" }] });
    expect([idsOf(result), result.total]).toEqual([["2", "3", "4", "5"], 4]);
    expect(countsOf(result.aggregations[0])).toEqual([
      ["blue", 2],
      ["green", 2],
    ]);
    expect(await walk(index, { ...request, limit: 1 })).toEqual(["2", "3", "4", "5"]);
  });

  test("each kind of boost lifts its documents and drops none", async () => {
    const plain = { title: "lamp", sale: false, sold: 1, added: daysAgo(900), at: { lat: 0, lng: 0 } };
    const better = [{ sale: true }, { sold: 500 }, { added: daysAgo(1) }, { at: { lat: 50, lng: 8 } }];
    const index = await bed.indexOf([plain, ...better.map((change) => ({ ...plain, ...change }))]);
    const boosts = [
      { filter: { field: "sale", eq: true } },
      { field: "sold" },
      { field: "added" },
      { near: { lat: 50, lng: 8 } },
    ];
    for (const [n, boost] of boosts.entries()) {
      const ids = await index.ranked({ query: "lamp", options: { boosts: [boost] } });
      expect([ids[0], ids.length]).toEqual([String(n + 2), 5]);
    }
    await bed.engine.updateIndex(index.name, { boosts: [{ field: "sold" }] });
    expect((await index.ranked(""))[0]).toBe("3");
  });

  test("no boost lifts a hit with a typo over one without", async () => {
    const index = await bed.indexOf([
      { title: "harbor", sale: true },
      { title: "harbour", sale: false },
    ]);
    const boosts = [{ filter: { field: "sale", eq: true }, weight: 1000 }];
    expect(await index.ranked({ query: "harbour", options: { boosts, typos: { always: true } } })).toEqual(["2", "1"]);
  });

  test("pages by cursor and by offset give the order of one long page", async () => {
    const index = await bed.indexOf(
      Array.from({ length: 23 }, (_, n) => ({ title: `lamp ${"tall ".repeat(n % 3)}`, n: n % 4 || null })),
    );
    for (const request of [{ query: "lamp" }, { sort: [{ field: "n" }] }, { sort: [{ field: "title" }] }, {}]) {
      const whole = await index.ranked({ ...request, limit: 100 });
      expect(await walk(index, { ...request, limit: 5 })).toEqual(whole);
      expect(await index.ranked({ ...request, limit: 5, offset: 10 })).toEqual(whole.slice(10, 15));
    }
  });

  test("cursors neither repeat nor skip an unchanged document while others are written", async () => {
    const documents = Array.from({ length: 30 }, (_, n) => ({ id: `d${n}`, n: n % 3 }));
    const index = await bed.indexOf(documents);
    const ids = await walk(index, { sort: [{ field: "n" }], limit: 4 }, async (page) => {
      if (page > 4) return;
      await index.upsert({ id: `new${page}`, n: page % 3 });
      await index.delete(`d${page}`);
      if (page === 2) await bed.engine.optimizeIndex(index.name);
    });
    const unchanged = documents.slice(5).map(({ id }) => id);
    expect(ids.filter((id) => unchanged.includes(id)).sort()).toEqual(unchanged.sort());
  });

  test("a cursor belongs to its own search", async () => {
    const index = await bed.indexOf([{ n: 1 }, { n: 2 }]);
    const after = (await index.search({ limit: 1 })).pageInfo.endCursor;
    for (const request of [
      { after, query: "x" },
      { after, sort: [{ field: "n" }] },
      { after, offset: 1 },
      { after: "junk" },
    ]) {
      await expect(index.search(request)).rejects.toEqual(refusal("BAD_USER_INPUT"));
    }
  });
});
