import fc from "fast-check";
import { expect, test } from "vitest";
import { Effect } from "../../src/engine/percolate/standing-query.ts";
import { type Watch, WatchedIndex } from "../../src/engine/percolate/watched-index.ts";
import { passes } from "../support/naive-index.ts";
import * as variants from "../support/naive-variants.ts";
import { refusal } from "../support/refusal.ts";
import { countsOf, idsOf, onEachEngine } from "./engines.ts";

const SHIRTS = [
  {
    variants: [
      { size: "S", inStock: false },
      { size: "M", inStock: true },
    ],
    prices: [5, 90],
  },
  { variants: [{ size: "S", inStock: true }], prices: [25, 90] },
  { variants: [{ inStock: true }, { size: "S" }] },
  { variants: [] },
];
const BOTH = {
  and: [
    { field: "variants.size", eq: "S" },
    { field: "variants.inStock", eq: true },
  ],
};
const SMALL_IN_STOCK = { field: "variants", some: BOTH };

onEachEngine("some", (bed) => {
  test("one item must pass all the tests, which without it any items may", async () => {
    const index = await bed.indexOf(SHIRTS);
    expect(await index.passing(SMALL_IN_STOCK)).toEqual(["2"]);
    expect(await index.passing(BOTH)).toEqual(["1", "2", "3"]);
    expect(await index.passing({ field: "prices", some: { gte: 20, lte: 30 } })).toEqual(["2"]);
    expect(await index.passing({ field: "prices", gte: 20, lte: 30 })).toEqual(["1", "2"]);
    expect(await index.passing({ field: "variants", some: { field: "variants.size", ne: "S" } })).toEqual(["1", "3"]);
  });

  test("a search ignores one whose tests are unset, and a delete refuses it", async () => {
    const index = await bed.indexOf(SHIRTS);
    const unset = { field: "variants", some: { field: "variants.size", eq: null } };
    expect(await index.passing(unset)).toHaveLength(4);
    await expect(index.deleteWhere(unset)).rejects.toEqual(refusal("BAD_USER_INPUT", "some.eq is null"));
    expect((await index.deleteWhere(SMALL_IN_STOCK)).ids).toEqual(["2"]);
    expect((await index.deleteWhere({ field: "prices", some: { ne: 90, lt: 50 } })).ids).toEqual(["1"]);
  });

  test.each([
    [{ some: BOTH }, "BAD_USER_INPUT", 'no "field"'],
    [{ field: "variants", some: { field: "size", eq: "S" } }, "BAD_USER_INPUT", 'in full, as "variants.size"'],
    [{ field: "varients", some: { eq: "S" } }, "BAD_USER_INPUT", 'no field "varients"'],
    [{ field: "prices", some: { some: { some: { some: { some: { eq: 1 } } } } } }, "LIMIT_EXCEEDED", "4 deep"],
  ])("%j is refused", async (filter, code, words) => {
    await expect((await bed.indexOf(SHIRTS)).passing(filter)).rejects.toEqual(refusal(code, words));
  });

  test("a list may lie eight keys down, and no further", async () => {
    const down = (keys: number) => Array(keys).fill("a").join(".");
    const items = [{ x: 1, a: [{ x: 1 }] }, { y: 1 }];
    const index = await bed.indexOf([
      Array(8)
        .fill("a")
        .reduce((inner) => ({ a: inner }), items),
    ]);
    const having = (list: string, ...keys: string[]) =>
      index.passing({ field: list, some: { and: keys.map((key) => ({ field: `${list}.${key}`, eq: 1 })) } });
    expect([await having(down(8), "x"), await having(down(8), "x", "y")]).toEqual([["1"], []]);
    await expect(having(down(9), "x")).rejects.toEqual(refusal("LIMIT_EXCEEDED", "the most allowed is 8"));
  });

  test("it holds in rules and boosts, on caseless fields, and a multiSelect facet of its one field leaves it out", async () => {
    const index = await bed.indexOf(SHIRTS, {
      fields: [{ name: "variants.size", caseless: true }],
      rules: [{ name: "r", query: "s", filter: { not: SMALL_IN_STOCK } }],
    });
    expect(await index.found("s")).toEqual(["1", "3"]);
    expect((await index.ranked({ options: { boosts: [{ filter: SMALL_IN_STOCK }] } }))[0]).toBe("2");
    const filter = { field: "variants", some: { field: "variants.size", eq: "m" } };
    expect(await index.passing(filter)).toEqual(["1"]);
    const facet = await index.aggregate({ type: "facet", field: "variants.size", multiSelect: true }, { filter });
    expect(Object.fromEntries(countsOf(facet))).toEqual({ S: 3, M: 1 });
  });

  test("it holds as a scope, for writes too", async () => {
    const { name } = await bed.indexOf(SHIRTS);
    const tenant = bed.engine.within({ filter: SMALL_IN_STOCK });
    expect(idsOf(await tenant.search({ index: name }))).toEqual(["2"]);
    await tenant.write([{ index: name, upsert: [{ ...SHIRTS[1], id: "new" }] }]);
    await expect(tenant.write([{ index: name, upsert: [{ ...SHIRTS[0], id: "other" }] }])).rejects.toEqual(
      refusal("FORBIDDEN"),
    );
  });

  test("a subscription is woken by a document with such an item, and by no other", async () => {
    const index = await bed.indexOf(SHIRTS);
    const watched = new WatchedIndex<Watch>(bed.engine, await index.info());
    const watch = { request: { index: index.name, filter: SMALL_IN_STOCK }, scopes: [] };
    watched.add(watch);
    const work = watched.impacts(SHIRTS.map((shirt, n) => ({ id: `${n + 1}`, body: JSON.stringify(shirt) })));
    let step = work.next();
    while (!step.done) step = work.next();
    expect(step.value.get(watch)).toEqual({ effect: Effect.MATCH, ids: new Set(["2"]) });
  });

  test("through a relation, it is of one related document or of a list in one", async () => {
    const shirts = await bed.indexOf(SHIRTS);
    const relations = [{ name: "shirts", field: "shirtIds", index: shirts.name }];
    const shops = await bed.indexOf([{ shirtIds: ["1", "3"] }, { shirtIds: ["2"] }], { relations });
    const sizes = { and: BOTH.and.map((part) => ({ ...part, field: `shirts.${part.field}` })) };
    expect(await shops.passing({ field: "shirts.variants", some: sizes })).toEqual(["2"]);
    const both = {
      and: [
        { field: "shirts.id", in: ["2", "3"] },
        { field: "shirts.prices", eq: 90 },
      ],
    };
    expect(await shops.passing(both)).toEqual(["1", "2"]);
    expect(await shops.passing({ field: "shirts", some: both })).toEqual(["2"]);
  });

  test("as a filter and as a scope, it passes the documents that the naive model does", async () => {
    const documents = variants.sample(120);
    const index = await bed.indexOf([], variants.SETTINGS);
    await index.upsert(...variants.sample(30), ...documents.slice(30, 60));
    await index.upsert(...documents.slice(60), ...documents.slice(0, 30));
    const ids = documents.map(({ id }) => String(id));
    const agrees = fc.asyncProperty(variants.filter, async (filter) => {
      const expected = ids.filter((_, n) => passes(documents[n], filter));
      expect(await index.found({ filter, limit: 200 })).toEqual(expected.toSorted());
      const tenant = bed.engine.within({ filter });
      expect(await tenant.countDocuments(index.name)).toBe(expected.length);
      expect((await tenant.getDocuments(index.name, ids)).flatMap((one) => one?.id ?? [])).toEqual(expected);
    });
    await fc.assert(agrees, { numRuns: 80, endOnFailure: true });
    await bed.engine.optimizeIndex(index.name);
    await fc.assert(agrees, { numRuns: 20, endOnFailure: true });
  });
});
