import fc from "fast-check";
import { expect, test } from "vitest";
import { facetOf, groupsOf, NaiveIndex, sorted } from "../support/naive-index.ts";
import * as shop from "../support/naive-shop.ts";
import { refusal } from "../support/refusal.ts";
import { countsOf, groupsIn, idsOf, onEachEngine } from "./engines.ts";

const CASES = [
  { title: "Slim phone case", product: "slim", colour: "red", price: 10 },
  { title: "Tough case", product: "tough", colour: "red", price: 30 },
  { title: "Tough phone case", product: "tough", colour: "red", price: 25 },
  { title: "Tough case for a phone", product: "tough", colour: "blue", price: 20 },
  { title: "Case", colour: "red", price: 15 },
  { title: "Old pencil case", colour: "green", price: 5 },
  { title: "Charger", product: "charger", colour: "white", price: 8 },
];
const BY_PRODUCT = { type: "groups", field: "product" } as const;

onEachEngine("groups", (bed) => {
  test("groups follow their best hits, and a hit with no value is a group by itself", async () => {
    const index = await bed.indexOf(CASES);
    const result = await index.aggregate(
      { ...BY_PRODUCT, hitsPerGroup: 2 },
      { query: "case", sort: [{ field: "price" }] },
    );
    expect(groupsIn(result)).toEqual({
      total: 4,
      groups: [
        [undefined, 1, ["6"]],
        ["slim", 1, ["1"]],
        [undefined, 1, ["5"]],
        ["tough", 3, ["4", "3"]],
      ],
    });
  });

  test("a group's hits are the search's own, whatever its page", async () => {
    const index = await bed.indexOf(CASES);
    const request = { query: "phone tough", options: { match: "BEST" }, include: { explanation: true } } as const;
    const shown = (hit) => [
      hit.document.id,
      hit.score,
      hit.highlight("title"),
      hit.missingWords,
      hit.explanation.parts,
    ];
    for (const sort of [[], [{ field: "price" }]]) {
      const { hits } = await index.search({ ...request, sort });
      const { groups } = await index.aggregate(BY_PRODUCT, { ...request, sort, limit: 0 });
      const own = (product) => hits.filter(({ document }) => document.data.product === product).map(shown);
      expect(groups.map((group) => group.hits.map(shown))).toEqual([own("tough"), own("slim")]);
      expect(hits).toHaveLength(4);
      expect(hits[0].explanation?.parts.find(({ name }) => name === '"phone"')?.value).toBeGreaterThan(0);
    }
  });

  test("countBy keeps the colours that distinct loses, and counts each product once", async () => {
    const index = await bed.indexOf(CASES);
    const facet = { type: "facet", field: "colour", countBy: "product", multiSelect: true } as const;
    const result = await index.aggregate(facet, { query: "case", filter: { field: "colour", eq: "blue" } });
    expect(Object.fromEntries(countsOf(result))).toEqual({ red: 3, blue: 1, green: 1 });
  });

  test("a pinned variant takes its group to its position, and a hidden one leaves it", async () => {
    const rules = [{ name: "r", query: "case", pin: [{ id: "4", position: 2 }, { id: "7" }], hide: ["3"] }];
    const index = await bed.indexOf(CASES, { rules });
    const { total, groups } = await index.aggregate({ ...BY_PRODUCT, offset: 1, limit: 1 }, { query: "case" });
    expect([total, groups[0].value]).toEqual([5, "tough"]);
    expect(groups[0].hits.map(({ document, pinned }) => [document.id, pinned])).toEqual([
      ["4", true],
      ["2", false],
    ]);
  });

  test("groups span indexes, also one without the field, and hold to a scope and to distinct", async () => {
    const [first, second, third] = [
      await bed.indexOf(CASES),
      await bed.indexOf([{ product: "slim", colour: "red", price: 1 }]),
      await bed.indexOf([{ colour: "red", price: 2 }]),
    ];
    const { aggregations } = await bed.engine.within({ filter: { field: "colour", eq: "red" } }).search({
      index: [first.name, second.name, third.name],
      sort: [{ field: "price" }],
      aggregations: [BY_PRODUCT],
    });
    expect(groupsIn(aggregations[0]).groups.map(([value, count]) => [value, count])).toEqual([
      ["slim", 2],
      [undefined, 1],
      [undefined, 1],
      ["tough", 2],
    ]);
    expect((await first.aggregate(BY_PRODUCT, { options: { distinct: "colour" } })).total).toBe(4);
  });

  test("a list is in one group, and a long value is shown whole", async () => {
    const long = "x".repeat(300);
    const index = await bed.indexOf([{ tags: ["a", "b"] }, { tags: ["b"] }, { tags: ["a"] }, { tags: [long] }]);
    expect(groupsIn(await index.aggregate({ type: "groups", field: "tags" })).groups).toEqual([
      ["a", 2, ["1", "3"]],
      ["b", 1, ["2"]],
      [long, 1, ["4"]],
    ]);
  });

  test("a search by meaning is grouped like any other, also under a filter on one item", async () => {
    const documents = CASES.map((each, n) => ({ ...each, vector: [1, n / 10], sizes: n === 2 ? [1, 9] : [5] }));
    const index = await bed.indexOf(documents, { embedding: { vectorField: "vector" } });
    const filter = { field: "sizes", some: { gt: 2, lt: 8 } };
    const request = { query: "tough", filter, options: { vector: [1, 0.6], semantic: 0.5 } };
    const ranked = (await index.search(request)).hits.map(({ document }) => document.data);
    expect(ranked.map(({ id }) => id).sort()).toEqual(["1", "2", "4", "5", "6", "7"]);
    expect(groupsIn(await index.aggregate(BY_PRODUCT, { ...request, limit: 0 })).groups).toEqual(
      groupsOf(ranked, "product").map(([value, all]) => [value, all.length, all.map(({ id }) => id)]),
    );
  });

  test("hits below minScore are in no group", async () => {
    const index = await bed.indexOf(CASES);
    const { hits } = await index.search("case");
    const request = { query: "case", options: { minScore: (hits[1].score + hits.at(-1).score) / 2 } };
    const kept = await index.found(request);
    const { groups } = groupsIn(await index.aggregate(BY_PRODUCT, request));
    expect(groups.flatMap(([, , ids]) => ids).sort()).toEqual(kept);
    expect(kept.length).toBeLessThan(hits.length);
  });

  test("a long document is in its group with its passages, also with perChunk", async () => {
    const text = `A heron flew. ${"The road went on past many fields. ".repeat(20)}A heron slept.`;
    const chunking = { enabled: true, size: 200, overlap: 0 };
    const index = await bed.indexOf(
      [
        { text, product: "a" },
        { text: "Heron", product: "a" },
      ],
      { chunking },
    );
    for (const perChunk of [false, true]) {
      const { total, groups } = await index.aggregate(BY_PRODUCT, { query: "heron", options: { perChunk } });
      expect([total, new Set(idsOf(groups[0]))]).toEqual([1, new Set(["1", "2"])]);
      expect(groups[0].hits.find(({ document }) => document.id === "1").passages()[0].text).toContain("heron");
    }
  });

  test("groups that cannot be made fail alone", async () => {
    const index = await bed.indexOf(CASES, { fields: [{ name: "price", returned: false }] });
    const { total, aggregations } = await index.search({
      aggregations: [
        { type: "groups", field: "prodcut" },
        { type: "groups", field: "price" },
        { type: "facet", field: "colour", countBy: "price" },
        { ...BY_PRODUCT, hitsPerGroup: -1 },
        { ...BY_PRODUCT, limit: 1_000, hitsPerGroup: 1_000 },
      ],
    });
    expect(total).toBe(7);
    expect(aggregations).toEqual([
      refusal("BAD_USER_INPUT", 'Did you mean "product"'),
      refusal("BAD_USER_INPUT", "not returned"),
      refusal("BAD_USER_INPUT", "not returned"),
      refusal("BAD_USER_INPUT", "hitsPerGroup"),
      refusal("LIMIT_EXCEEDED", "hitsPerGroup"),
    ]);
  });

  test("groups and countBy are the naive model's", async () => {
    const [index, model] = [await bed.indexOf([], shop.SETTINGS), new NaiveIndex()];
    for (const [from, numRuns] of [
      [0, 500],
      [450, 100],
      [540, 20],
    ]) {
      const batch = fc
        .sample(shop.document, { numRuns, unbiased: true })
        .map((one, n) => ({ ...one, id: `${from + n}` }));
      model.upsert(batch);
      await index.upsert(...batch);
    }
    const asking = fc.record({
      words: fc.array(shop.word, { maxLength: 2 }),
      filter: fc.option(shop.filter, { nil: undefined, freq: 2 }),
      sort: fc.option(shop.sort, { nil: undefined, freq: 3 }),
      page: fc.record({
        field: fc.constantFrom("colour", "price", "title", "sale"),
        limit: fc.nat(12),
        offset: fc.nat(6),
        hitsPerGroup: fc.nat(4),
      }),
      facet: fc.record({ field: shop.facetField, countBy: fc.constantFrom("title", "colour", "sizes", "id") }),
    });
    const property = fc.asyncProperty(asking, async ({ words, filter, sort, page, facet }) => {
      const request = { query: words.map((word) => `"${word}"`).join(" "), filter, sort };
      const found = model.find(words, filter);
      const ranked = sort
        ? sorted(found, sort)
        : (await index.ranked({ ...request, limit: 1_000 })).map((id) => model.documents.get(id));
      const groups = groupsOf(ranked, page.field);
      const { aggregations } = await index.search({
        ...request,
        aggregations: [
          { type: "groups", ...page },
          { type: "facet", ...facet, limit: 100 },
        ],
      });
      expect(groupsIn(aggregations[0])).toEqual({
        total: groups.length,
        groups: groups
          .slice(page.offset, page.offset + page.limit)
          .map(([value, members]) => [value, members.length, members.slice(0, page.hitsPerGroup).map(({ id }) => id)]),
      });
      expect(countsOf(aggregations[1])).toEqual(facetOf(found, facet.field, facet.countBy));
    });
    await fc.assert(property, { numRuns: 60, endOnFailure: true });
  });
});
