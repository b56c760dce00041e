import { expect, test } from "vitest";
import { testApi } from "../support/api.ts";

test("_some asks one item of a list of objects, of values or of related documents", async () => {
  const api = await testApi();
  await api.fill("shirts", [
    {
      variants: [
        { size: "S", stock: 0 },
        { size: "M", stock: 4 },
      ],
      prices: [5, 90],
    },
    { variants: [{ size: "S", stock: 1 }], prices: [25] },
  ]);
  const relations = [{ name: "shirts", field: "shirtIds", index: "shirts" }];
  await api.fill("shops", [{ shirtIds: ["1", "2"] }, { shirtIds: ["1"] }], { relations });
  const found = async (search: string): Promise<string[]> =>
    (await api.run(`{ found: ${search} { hits { documentId } } }`)).found.hits.map((hit) => hit.documentId);

  const small = `variants: { _some: { size: { eq: "S" }, stock: { gt: 0 } } }`;
  expect(await found(`searchShirts(where: { ${small} })`)).toEqual(["2"]);
  expect(await found("searchShirts(where: { prices: { _some: { gte: 20, lte: 30 } } })")).toEqual(["2"]);
  expect(await found("searchShirts(where: { prices: { _some: null }, variants: { _some: {} } })")).toEqual(["1", "2"]);
  expect(await found(`searchShops(where: { shirts: { ${small} } })`)).toEqual(["1"]);
  const both = `prices: { eq: 25 }, variants: { size: { eq: "M" } }`;
  expect(await found(`searchShops(where: { shirts: { ${both} } })`)).toEqual(["1"]);
  expect(await found(`searchShops(where: { shirts: { _some: { ${both} } } })`)).toEqual([]);
});
