import fc from "fast-check";
import { expect, test } from "vitest";
import { passes } from "../support/naive-index.ts";
import { refusal } from "../support/refusal.ts";
import { countsOf, idsOf, onEachEngine } from "./engines.ts";

const BRANDS = [
  { country: "DE", founded: 1900, shop: "a" },
  { country: "DE", founded: 2000, shop: "b" },
  { country: "FR", founded: 1950, shop: "a" },
  { founded: 1990, shop: "a" },
];
const PRODUCTS = [
  { title: "Lamp", brandId: 1, sellers: ["1", "3"], shop: "a" },
  { title: "Lamp", brandId: 2, sellers: ["2"], shop: "a" },
  { title: "Kettle", brandId: 3, sellers: ["1", "2", "9"], shop: "a" },
  { title: "Kettle", brandId: 4, sellers: [], shop: "b" },
  { title: "Mug", brandId: 9, shop: "a" },
  { title: "Mug", shop: "a" },
];
const GERMAN = { field: "brand.country", eq: "DE" };

onEachEngine("relations", (bed) => {
  async function shop() {
    const brands = await bed.indexOf(BRANDS);
    const relations = [
      { name: "brand", field: "brandId", index: brands.name },
      { name: "soldBy", field: "sellers", index: brands.name },
    ];
    return { brands, products: await bed.indexOf(PRODUCTS, { relations }) };
  }

  test("a filter through a relation finds what it would if the related documents were nested", async () => {
    const { products } = await shop();
    const brand = (id) => BRANDS[Number(id) - 1] ?? [];
    const nested = PRODUCTS.map((product, n) => ({
      ...product,
      id: `${n + 1}`,
      brand: brand(product.brandId),
      soldBy: product.sellers?.flatMap(brand),
    }));
    const [country, year] = [fc.constantFrom("DE", "FR", "IT"), fc.constantFrom(1900, 1950, 1995)];
    const under = (path) => fc.constantFrom(`brand.${path}`, `soldBy.${path}`);
    const leaf = fc.oneof(
      fc.record({ field: under("country"), eq: country }),
      fc.record({ field: under("country"), ne: country, exists: fc.boolean() }),
      fc.record({ field: under("country"), notIn: fc.array(country, { maxLength: 2 }) }),
      fc.record({ field: under("founded"), gt: year, lte: year }),
      fc.record({ field: fc.constantFrom("brand", "soldBy"), exists: fc.boolean() }),
      fc.constant({ field: "title", eq: "Lamp" }),
    );
    const two = fc.tuple(leaf, leaf);
    const filter = fc.oneof(leaf, fc.record({ and: two }), fc.record({ or: two }), fc.record({ not: leaf }));
    const property = fc.asyncProperty(filter, async (one) => {
      expect(await products.passing(one)).toEqual(nested.filter((product) => passes(product, one)).map(({ id }) => id));
    });
    await fc.assert(property, { numRuns: 40 });
  });

  test("a changed brand counts at once, and a cursor outlasts it", async () => {
    const { brands, products } = await shop();
    const { endCursor: after } = (await products.search({ filter: GERMAN, limit: 1 })).pageInfo;
    await brands.patch({ id: "3", country: "DE" });
    expect(await products.ranked({ filter: GERMAN, after })).toEqual(["2", "3"]);
  });

  test("a multiSelect facet of the id field keeps the filter, and boosts and suggestions reach through", async () => {
    const { products } = await shop();
    const facet = await products.aggregate({ type: "facet", field: "brandId", multiSelect: true }, { filter: GERMAN });
    expect(countsOf(facet).map(([value]) => value)).toEqual(["1", "2"]);
    const boosts = [{ filter: { field: "brand.country", eq: "FR" } }];
    expect((await products.ranked({ options: { boosts } }))[0]).toBe("3");
    const suggest = (query) => bed.engine.suggest({ index: products.name, query, filter: GERMAN });
    expect([(await suggest("lam")).length, (await suggest("ket")).length]).toEqual([1, 0]);
  });

  test("the caller's scope holds on both indexes", async () => {
    const { products } = await shop();
    const request = { index: products.name, filter: GERMAN };
    expect(idsOf(await bed.engine.within({ filter: { field: "shop", eq: "a" } }).search(request))).toEqual(["1"]);
    await expect(bed.engine.within({ indexes: [products.name] }).search(request)).rejects.toEqual(refusal("FORBIDDEN"));
  });

  test("a scope or a rule that reaches through a relation is refused, not taken to pass", async () => {
    const { products } = await shop();
    await expect(bed.engine.within({ filter: { not: GERMAN } }).search({ index: products.name })).rejects.toEqual(
      refusal("BAD_USER_INPUT", "related index"),
    );
    await expect(bed.engine.updateIndex(products.name, { rules: [{ name: "r", filter: GERMAN }] })).rejects.toEqual(
      refusal("BAD_USER_INPUT", "through a relation"),
    );
  });

  test.each([{ dropped: true }, { indexed: false }])("no filter reaches through a field that is %j", async (change) => {
    const { products } = await shop();
    await bed.engine.updateIndex(products.name, { fields: [{ name: "brandId", ...change }] });
    await expect(products.passing({ not: GERMAN })).rejects.toEqual(refusal("BAD_USER_INPUT", "not indexed"));
  });

  test("a filter may reach only so many related documents, in so many tests", async () => {
    const { brands, products } = await shop();
    await expect(products.passing({ or: Array(33).fill(GERMAN) })).rejects.toEqual(refusal("LIMIT_EXCEEDED", "32"));
    await brands.upsert(
      ...Array.from({ length: 10_001 }, (_, n) => ({ id: `b${n}`, country: n < 1_500 ? "IT" : "DE", founded: 1 })),
    );
    await products.upsert({ id: "far", sellers: ["b1499"] });
    expect(await products.passing({ field: "soldBy.country", eq: "IT" })).toEqual(["far"]);
    await expect(products.passing({ field: "brand.founded", eq: 1 })).rejects.toEqual(
      refusal("LIMIT_EXCEEDED", "10001"),
    );
  });

  test("skipMissing patches the documents that the caller has, and lists the other ids", async () => {
    const { products } = await shop();
    const patch = ["1", "gone", "4", "gone"].map((id) => ({ id, stock: 3 }));
    const tenant = bed.engine.within({ filter: { field: "shop", eq: "a" } });
    const [result] = await tenant.write([{ index: products.name, patch, skipMissing: true }]);
    expect(result).toMatchObject({ count: 1, ids: ["1"], skipped: ["gone", "4"] });
    expect(await products.passing({ field: "stock", eq: 3 })).toEqual(["1"]);
  });
});
