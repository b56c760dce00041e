import fc from "fast-check";
import { expect, test } from "vitest";
import { facetOf, groupsOf, passes, valuesAt } from "../support/naive-index.ts";
import { countsOf, groupsIn, idsOf, onEachEngine } from "./engines.ts";

const CASES = [
  { brand: "Otterbox", shop: "b" },
  { brand: "OtterBox", shop: "a" },
  { brand: "OtterBox", shop: "a" },
  { brand: "Speck", shop: "a" },
];
const CASELESS = { fields: [{ name: "brand", caseless: true }] };
const BRANDS = { type: "facet", field: "brand" } as const;

onEachEngine("caseless fields", (bed) => {
  test("the setting can be turned on and off, and documents keep their spelling", async () => {
    const index = await bed.indexOf(CASES);
    await bed.engine.updateIndex(index.name, CASELESS);
    expect(Object.fromEntries(countsOf(await index.aggregate(BRANDS)))).toEqual({ OtterBox: 3, Speck: 1 });
    expect(await index.passing({ field: "brand", eq: "OTTERBOX" })).toEqual(["1", "2", "3"]);
    expect(await index.found({ options: { distinct: "brand" } })).toEqual(["1", "4"]);
    expect(await index.data("1")).toMatchObject({ brand: "Otterbox" });
    await bed.engine.updateIndex(index.name, { fields: [{ name: "brand", caseless: false }] });
    expect(await index.passing({ field: "brand", eq: "Otterbox" })).toEqual(["1"]);
  });

  test("a label is the commonest spelling that the caller may see, whatever matches", async () => {
    const index = await bed.indexOf(CASES, CASELESS);
    const filter = { field: "shop", eq: "b" };
    const aggregations = [{ ...BRANDS, include: ["otterbox", "SPECK"] }];
    const labels = async (engine, request = {}) =>
      Object.fromEntries(
        countsOf((await engine.search({ index: index.name, aggregations, ...request })).aggregations[0]),
      );
    expect(await labels(bed.engine, { filter })).toEqual({ OtterBox: 1, Speck: 0 });
    expect(await labels(bed.engine.within({ filter }))).toEqual({ Otterbox: 1, SPECK: 0 });
    await index.delete("2", "3");
    expect(await labels(bed.engine)).toEqual({ Otterbox: 1, Speck: 1 });
  });

  test("case is ignored in any script and at any length, and accents are not", async () => {
    const long = "Long".repeat(80);
    const brands = ["Straße", "STRASSE", "ΟΔΟΣ", "οδοσ", "Écru", "écru", "ecru", long, long, long.toUpperCase()];
    const index = await bed.indexOf(
      brands.map((brand) => ({ brand })),
      CASELESS,
    );
    const counts = Object.fromEntries(countsOf(await index.aggregate(BRANDS)));
    expect(counts).toEqual({ [long]: 3, STRASSE: 2, ΟΔΟΣ: 2, Écru: 2, ecru: 1 });
    expect(await index.passing({ field: "brand", eq: long.toLowerCase() })).toEqual(["10", "8", "9"]);
  });

  test("a scope and a delete ignore case too", async () => {
    const index = await bed.indexOf(CASES, CASELESS);
    const tenant = bed.engine.within({ filter: { field: "brand", eq: "speck" } });
    expect(idsOf(await tenant.search({ index: index.name }))).toEqual(["4"]);
    expect((await tenant.getDocuments(index.name, ["4"]))[0]?.id).toBe("4");
    expect((await index.deleteWhere({ field: "brand", in: ["otterbox"] })).count).toBe(3);
  });

  test("filters, facets and groups are those of the documents with each value in its commonest spelling", async () => {
    const label = fc.constantFrom("red", "Red", "RED", "blue", "Blue", "écru", "ÉCRU", "ecru", "Zinc", "zinc");
    const document = fc.record({ brand: label, tags: fc.array(label, { maxLength: 3 }) }, { requiredKeys: [] });
    const documents = fc.sample(document, { numRuns: 40, unbiased: true }).map((one, n) => ({ ...one, id: `${n}` }));
    const index = await bed.indexOf([], { fields: ["brand", "tags"].map((name) => ({ name, caseless: true })) });
    await index.upsert(...documents.slice(0, 30));
    await index.upsert(...documents.slice(25));

    const lower = (value) =>
      JSON.parse(JSON.stringify(value).replace(/RED|Red|Blue|ÉCRU|Zinc/g, (text) => text.toLowerCase()));
    const shown = (field: string, value?: string) => {
      const all = documents.flatMap((one) => [...new Set(valuesAt<string>(one, field))]);
      const spellings = all.filter((text) => text.toLowerCase() === value).sort();
      const count = (text: string) => spellings.filter((other) => other === text).length;
      return spellings.toSorted((a, b) => count(b) - count(a))[0];
    };
    const field = fc.constantFrom("brand", "tags");
    const filter = fc.oneof(
      ...["eq", "ne", "gte", "lt"].map((name) => fc.record({ field, [name]: label })),
      ...["in", "notIn"].map((name) => fc.record({ field, [name]: fc.array(label, { maxLength: 2 }) })),
    );
    const countBy = fc.constantFrom(undefined, "brand");
    const property = fc.asyncProperty(filter, field, countBy, async (filter, field, countBy) => {
      const found = lower(documents).filter((one) => passes(one, lower(filter)));
      const { total, aggregations } = await index.search({
        filter,
        aggregations: [
          { type: "facet", field, countBy },
          { type: "groups", field: "brand", limit: 50, hitsPerGroup: 50 },
        ],
      });
      expect(total).toBe(found.length);
      expect(countsOf(aggregations[0])).toEqual(
        facetOf(found, field, countBy).map(([value, count]) => [shown(field, value), count]),
      );
      expect(groupsIn(aggregations[1]).groups).toEqual(
        groupsOf(found, "brand").map(([value, all]) => [shown("brand", value), all.length, all.map(({ id }) => id)]),
      );
    });
    await fc.assert(property, { numRuns: 30, endOnFailure: true });
  });
});
