import { expect, test } from "vitest";
import { callsOf, testApi } from "../support/api.ts";
import { subscribe } from "../support/subscriber.ts";

const CASES = [
  { name: "Slim case", product: "slim", colour: "red", price: 10 },
  { name: "Tough case", product: "tough", colour: "red", price: 20 },
  { name: "Tough phone case", product: "tough", colour: "red", price: 20 },
  { name: "Tough phone case, large", product: "tough", colour: "blue", price: 30 },
];

test("a typed search gives typed groups and counts by them, in one call to the engine", async () => {
  const api = await testApi();
  await api.fill("cases", CASES);
  const { searchCases } = await api.run(
    `query ($by: String) {
      searchCases(query: "case", orderBy: { price: DESC }) {
        groups(field: "product", hitsPerGroup: 1) {
          total
          groups { value count hits { document { colour } highlights { name } explanation } }
        }
        facets {
          colour(countBy: $by) { values { count } }
          both: colour { documents: values { count } products: values(countBy: $by) { count } }
          price { values(countBy: $by) { count } }
        }
      }
    }`,
    { by: "product" },
  );
  const counts = (...all: number[]) => all.map((count) => ({ count }));
  const best = { document: { colour: "blue" }, highlights: { name: "Tough phone <mark>case</mark>, large" } };
  expect(searchCases).toMatchObject({
    groups: {
      total: 2,
      groups: [
        { value: "tough", count: 3, hits: [{ ...best, explanation: { parts: expect.any(Array) } }] },
        { value: "slim", count: 1 },
      ],
    },
    facets: {
      colour: { values: counts(2, 1) },
      both: { documents: counts(3, 1), products: counts(2, 1) },
      price: { values: counts(1, 1, 1) },
    },
  });
  expect(callsOf(api, "search")).toHaveLength(1);
});

test("groups by an unknown field are null with an error, and the rest of the search stands", async () => {
  const api = await testApi();
  await api.fill("cases", CASES);
  const { data, errors } = await api.send(`{ search(index: "cases") { total groups(field: "prodcut") { total } } }`);
  expect(data).toEqual({ search: { total: 4, groups: null } });
  expect(errors?.[0].message).toContain('Did you mean "product"?');
});

test("a live search pushes groups and their counts, under a filter on one item of a caseless list", async () => {
  const api = await testApi();
  const stocked = CASES.map((each, n) => ({
    ...each,
    stock: [
      { shop: "Leeds", count: n },
      { shop: "York", count: 1 },
    ],
  }));
  await api.fill("cases", stocked, { fields: [{ name: "stock.shop", caseless: true }] });
  const live = subscribe(
    "graphql-ws",
    api,
    `subscription {
      watchCases(query: "case", where: { stock: { _some: { shop: { eq: "leeds" }, count: { gt: 0 } } } }) {
        groups(field: "product") { total }
        facets { colour(countBy: "product", order: VALUE) { values { count } } }
      }
    }`,
  );
  const next = async () => {
    const { groups, facets } = (await live.next()).watchCases;
    return [groups.total, facets.colour.values.map(({ count }) => count)];
  };
  expect(await next()).toEqual([1, [1, 1]]);
  await api.engine.write([{ index: "cases", patch: [{ id: "1", stock: [{ shop: "LEEDS", count: 3 }] }] }]);
  expect(await next()).toEqual([2, [1, 2]]);
});
