import { expect, test } from "vitest";
import { callsOf, firstError, testApi } from "../support/api.ts";

async function shopApi() {
  const api = await testApi();
  await api.fill("brands", [{ country: "DE" }, { country: "FR" }]);
  const relations = [
    { name: "brand", field: "brandId", index: "brands" },
    { name: "soldBy", field: "sellers", index: "brands" },
  ];
  const products = [{ brandId: 1, sellers: ["2", "9", "1"] }, { brandId: 2 }, { brandId: 9 }];
  await api.fill("shop", products, { relations });
  return api;
}

test("a page's related documents are read in one batch, and those that are missing are left out", async () => {
  const api = await shopApi();
  const { searchShop } = await api.run(`{ searchShop { hits { document { brand { country } soldBy { id } } } } }`);
  expect(searchShop.hits.map(({ document }) => document)).toEqual([
    { brand: { country: "DE" }, soldBy: [{ id: "2" }, { id: "1" }] },
    { brand: { country: "FR" }, soldBy: [] },
    { brand: null, soldBy: [] },
  ]);
  expect(callsOf(api, "getDocuments")).toHaveLength(1);
});

test("a typed filter and a delete reach through a relation", async () => {
  const api = await shopApi();
  const french = `{ searchShop(where: { brand: { country: { eq: "FR" } } }) { hits { document { id } } } }`;
  expect((await api.run(french)).searchShop.hits).toEqual([{ document: { id: "2" } }]);
  const deleting = `mutation { deleteDocuments(index: "shop", filter: { field: "brand.country", eq: "FR" }) { ids } }`;
  expect((await api.run(deleting)).deleteDocuments.ids).toEqual(["2"]);
});

test.each(['field: "brand", eq: "1"', 'field: "soldBy", notIn: ["7"], exists: true', 'field: "brand", gt: 1'])(
  "a relation has no value of its own, so { %s } is refused and deletes nothing",
  async (filter) => {
    const api = await shopApi();
    const response = await api.send(`mutation { deleteDocuments(index: "shop", filter: { ${filter} }) { ids } }`);
    expect(firstError(response)).toMatchObject({ message: expect.stringContaining("is a relation") });
    expect((await api.run("{ searchShop { total } }")).searchShop.total).toBe(3);
  },
);

test("a key for one index reads nothing of a related one", async () => {
  const api = await shopApi();
  const { createKey } = await api.run(
    `mutation { createKey(name: "shop", role: SEARCH, indexes: ["shop"]) { secret } }`,
  );
  const response = await api.as(createKey.secret).send(`{ searchShop { hits { document { brand { country } } } } }`);
  expect(firstError(response)).toMatchObject({ message: expect.stringContaining("brand") });
  expect(JSON.stringify(response.data ?? null)).not.toContain("DE");
});

test("patchDocuments lists the ids that it skipped", async () => {
  const api = await shopApi();
  const documents = `[{ id: "1", stock: 2 }, { id: "gone", stock: 1 }]`;
  const patching = `mutation { patchDocuments(index: "shop", documents: ${documents}, skipMissing: true) { count skipped } }`;
  expect((await api.run(patching)).patchDocuments).toEqual({ count: 1, skipped: ["gone"] });
});
