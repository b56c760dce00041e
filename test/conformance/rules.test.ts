import fc from "fast-check";
import { expect, test } from "vitest";
import { facetOf, NaiveIndex, passes, sorted } from "../support/naive-index.ts";
import * as shop from "../support/naive-shop.ts";
import { refusal } from "../support/refusal.ts";
import { countsOf, idsOf, onEachEngine, type TestIndex } from "./engines.ts";

const SHOP = [
  { title: "Lamp", kind: "lamp", price: 30, shop: "a" },
  { title: "Desk lamp", kind: "lamp", price: 20, shop: "a" },
  { title: "Tall floor lamp", kind: "lamp", price: 10, shop: "b" },
  { title: "Light bulb", kind: "bulb", price: 2, shop: "b" },
  { title: "Shade for an old lamp", kind: "shade", price: 5, shop: "a" },
];

const inHours = (hours: number): string => new Date(Date.now() + hours * 3_600_000).toISOString();

async function walk(index: TestIndex, request: object): Promise<string[]> {
  const ids: string[] = [];
  for (let after: string | undefined, more = true; more; ) {
    const page = await index.search({ ...request, after });
    ids.push(...idsOf(page));
    [after, more] = [page.pageInfo.endCursor, page.pageInfo.hasNextPage];
  }
  return ids;
}

onEachEngine("rules", (bed) => {
  test("a rule whose filter does not fit the index fails no search, but is warned of", async () => {
    const index = await bed.indexOf(SHOP, {
      rules: [
        { name: "misspelt", query: "lamp", filter: { field: "prcie", gt: 1 } },
        { name: "sound", query: "bulb", filter: { field: "price", gt: 1 } },
      ],
    });
    const warnings = [expect.stringMatching(/rule "misspelt".*Did you mean "price"/)];
    expect(await index.search({ query: "lamp" })).toMatchObject({ total: 0, warnings });
    expect(await index.search({ query: "bulb" })).toMatchObject({ total: 1, warnings: [] });
  });

  test("a rule holds for its query after folding and stemming, for a longer one with contains, and between its dates", async () => {
    const until = inHours(1);
    const rules = [
      { name: "whole", query: "Desk Lämps", data: { banner: "Lamps" } },
      { name: "part", query: "desk lamp", contains: true, from: inHours(-1), until },
      { name: "over", until: inHours(-1) },
      { name: "to come", from: inHours(2) },
      { name: "browsing", query: "" },
    ];
    const index = await bed.indexOf(SHOP, { rules });
    const names = async (request) => (await index.search(request)).rules.map(({ name }) => name);
    expect(await index.search("desk lamp")).toMatchObject({
      rules: [{ name: "whole", data: { banner: "Lamps" } }, { name: "part" }],
      expiresAt: Date.parse(until),
    });
    expect(await names("red desk lamps")).toEqual(["part"]);
    expect(await names("lamp desk")).toEqual([]);
    expect(await names("desk -lamp")).toEqual([]);
    expect(await names("")).toEqual(["browsing"]);
    expect(await names({ query: "desk lamp", options: { rules: false } })).toEqual([]);
  });

  test("a pinned document needs none of the words, and counts in the total and the facets", async () => {
    const index = await bed.indexOf(SHOP, {
      rules: [{ name: "r", query: "lamp", pin: [{ id: "4", position: 2 }, { id: "gone" }], hide: ["2"] }],
    });
    const result = await index.search({ query: "lamp", aggregations: [{ type: "facet", field: "kind" }] });
    expect([idsOf(result), result.total]).toEqual([["1", "4", "3", "5"], 4]);
    expect(result.hits.map(({ pinned }) => pinned)).toEqual([false, true, false, false]);
    expect(Object.fromEntries(countsOf(result.aggregations[0]))).toEqual({ lamp: 2, bulb: 1, shade: 1 });
    expect((await index.search({ query: "lamp", limit: 0 })).total).toBe(4);
  });

  test("a pin yields to the filter, the scope and a sort", async () => {
    const index = await bed.indexOf(SHOP, { rules: [{ name: "r", pin: [{ id: "4" }] }] });
    expect((await index.ranked(""))[0]).toBe("4");
    expect(await index.ranked({ query: "lamp", filter: { field: "price", gt: 15 } })).toEqual(["1", "2"]);
    expect(await index.ranked({ query: "lamp", sort: [{ field: "price" }] })).toEqual(["5", "3", "2", "1"]);
    const tenant = bed.engine.within({ filter: { field: "shop", eq: "a" } });
    expect(idsOf(await tenant.search({ index: index.name, query: "lamp" }))).toEqual(["1", "2", "5"]);
  });

  test("a rule's filter holds for a multiSelect facet too", async () => {
    const rules = [{ name: "r", query: "lamp", filter: { field: "kind", ne: "shade" } }];
    const index = await bed.indexOf(SHOP, { rules });
    const request = { query: "lamp", filter: { field: "kind", eq: "shade" } };
    expect(countsOf(await index.aggregate({ type: "facet", field: "kind", multiSelect: true }, request))).toEqual([
      ["lamp", 3],
    ]);
  });

  test("a rule boosts, and buries whatever else boosts", async () => {
    const boosts = [
      { filter: { field: "kind", eq: "shade" }, weight: 20 },
      { filter: { field: "price", gt: 25 }, weight: 50 },
      { filter: { field: "price", eq: 30 }, weight: -1 },
      { filter: { field: "price", gte: 30 }, weight: -1 },
    ];
    const index = await bed.indexOf(SHOP, { rules: [{ name: "r", query: "lamp", boosts }] });
    expect(await index.ranked("lamp")).toEqual(["5", "2", "3", "1"]);
  });

  test.each([
    [{ field: "price", halfAt: 10 }, 0.75],
    [{ field: "day", halfAt: 10 }, 1],
    [{ near: { lat: 1, lng: 2 }, halfAt: 10 }, 1],
    [{ filter: { field: "price", gt: 0 } }, 1],
  ])("a burial by %j lowers a score by its strength", async (boost, strength) => {
    const buried = { title: "Lamp", price: 30, day: "2999-01-01", place: { lat: 1, lng: 2 } };
    const rules = [{ name: "r", boosts: [{ ...boost, weight: -0.5 }] }];
    const index = await bed.indexOf([buried, { title: "Lamp" }], { rules });
    const { hits } = await index.search({ query: "lamp", options: { match: "ANY" } });
    expect(idsOf({ hits })).toEqual(["2", "1"]);
    expect(hits[1].score / hits[0].score).toBeCloseTo(1 - 0.5 * strength);
  });

  test("rules are set and deleted by name, and hold from the next search", async () => {
    const index = await bed.indexOf(SHOP, {
      rules: [
        { name: "a", hide: ["1"] },
        { name: "b", hide: ["2"] },
      ],
    });
    await bed.engine.updateIndex(index.name, { setRules: [{ name: "a", hide: ["3"] }] });
    expect(await index.found("lamp")).toEqual(["1", "5"]);
    await bed.engine.updateIndex(index.name, { deleteRules: ["b"] });
    expect(await index.found("lamp")).toEqual(["1", "2", "5"]);
  });

  test.each([
    [[{ name: "a" }, { name: "a" }], "two rules"],
    [[{ name: "a", pin: [{ id: "1", position: 0 }] }], "position"],
    [[{ name: "a", from: "2030-01-02", until: "2030-01-01" }], "not after its start"],
    [[{ name: "a", from: "soon" }], "ISO 8601"],
    [[{ name: "a", boosts: [{ field: "price", weight: -2 }] }], "weight"],
  ])("%j is refused", async (rules, words) => {
    await expect(bed.engine.createIndex(bed.newName(), { rules })).rejects.toEqual(refusal("BAD_USER_INPUT", words));
  });

  test("under any rules and scope, hits, totals and facets are the naive model's", async () => {
    const documents = fc
      .sample(shop.document, { numRuns: 40, unbiased: true })
      .map((one, n) => ({ ...one, id: `${n + 1}` }));
    const [index, model] = [await bed.indexOf(documents, shop.SETTINGS), new NaiveIndex()];
    model.upsert(documents);
    const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 2 });
    const rule = fc.record({
      query: maybe(fc.constantFrom("lamp", "oak")),
      pin: fc.uniqueArray(shop.id, { maxLength: 3 }).map((ids) => ids.map((id) => ({ id }))),
      hide: fc.array(shop.id, { maxLength: 6 }),
      filter: maybe(shop.fieldTest),
    });
    const asking = fc.record({
      rules: fc.array(rule, { minLength: 1, maxLength: 3 }),
      word: fc.constantFrom("lamp", "oak"),
      filter: maybe(shop.fieldTest),
      scope: maybe(shop.fieldTest),
      sort: maybe(shop.sort),
      field: shop.facetField,
    });
    const property = fc.asyncProperty(asking, async ({ rules, word, filter, scope, sort, field }) => {
      await bed.engine.updateIndex(index.name, { rules: rules.map((one, n) => ({ ...one, name: `r${n}` })) });
      const holding = rules.filter(({ query = word }) => query === word);
      const pinned = sort ? [] : holding.flatMap(({ pin }) => pin.map(({ id }) => id));
      const allowed = { and: [filter, scope, ...holding.map((one) => one.filter)].filter(Boolean) };
      const matching = model.find([word]);
      const expected = documents
        .filter((one) => (matching.includes(one) || pinned.includes(one.id)) && passes(one, allowed))
        .filter(({ id }) => !holding.some(({ hide }) => hide.includes(id)));

      const result = await bed.engine.within({ filter: scope }).search({
        index: index.name,
        query: `"${word}"`,
        filter,
        sort,
        limit: 40,
        aggregations: [{ type: "facet", field, limit: 100 }],
      });
      const ids = sorted(expected, sort ?? []).map(({ id }) => id);
      const first = [...new Set(pinned)].filter((id) => ids.includes(id));
      expect([result.total, idsOf(result).toSorted()]).toEqual([ids.length, ids.toSorted()]);
      expect(sort ? idsOf(result) : idsOf(result).slice(0, first.length)).toEqual(sort ? ids : first);
      expect(countsOf(result.aggregations[0])).toEqual(facetOf(expected, field));
    });
    await fc.assert(property, { numRuns: 25, endOnFailure: true });
  });

  test("offsets and cursors page through the order that moving the pins by hand gives", async () => {
    const index = await bed.indexOf(
      Array.from({ length: 14 }, (_, n) => ({ title: n % 4 === 0 ? "bulb" : `lamp ${"tall ".repeat(n % 3)}`, n })),
    );
    const id = fc.integer({ min: 1, max: 15 }).map(String);
    const curation = fc.record({
      pin: fc.uniqueArray(fc.record({ id, position: fc.integer({ min: 1, max: 12 }) }), {
        maxLength: 4,
        selector: (pin) => pin.id,
      }),
      hide: fc.array(id, { maxLength: 2 }),
      least: fc.nat(4),
      limit: fc.integer({ min: 2, max: 6 }),
    });
    const property = fc.asyncProperty(curation, async ({ pin, hide, least, limit }) => {
      await bed.engine.updateIndex(index.name, { rules: [{ name: "r", query: "lamp", pin, hide }] });
      const request = { query: "lamp", filter: { field: "n", gte: least }, limit };
      const shown = pin.filter(({ id }) => !hide.includes(id) && Number(id) > least && Number(id) <= 14);
      const plain = await index.ranked({ ...request, limit: 20, options: { rules: false } });
      const others = plain.filter((id) => !hide.includes(id) && !shown.some((one) => one.id === id));
      const waiting = shown.toSorted((a, b) => a.position - b.position);
      const expected: string[] = [];
      while (waiting.length + others.length > 0) {
        const due = waiting.length > 0 && (waiting[0].position <= expected.length + 1 || others.length === 0);
        expected.push(due ? waiting.shift().id : others.shift());
      }
      expect(await walk(index, request)).toEqual(expected);
      const page = await index.search({ ...request, offset: limit });
      expect([page.total, idsOf(page)]).toEqual([expected.length, expected.slice(limit, 2 * limit)]);
    });
    await fc.assert(property, { numRuns: 15 });
  });
});
