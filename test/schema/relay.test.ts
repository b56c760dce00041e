import { expect, test } from "vitest";
import { callsOf, testApi } from "../support/api.ts";

const PAGE = `query ($first: Int, $after: String) {
  pageProducts(query: "lamp", where: { price: { gt: 1 } }, orderBy: { price: DESC }, first: $first, after: $after) {
    total
    edges { cursor score node { id } hit { snippet explanation } }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
    facets { price { stats { max } } }
  }
}`;
const NODE = "query ($id: ID!) { node(_nodeId: $id) { __typename _nodeId } }";

const lamps = [1, 2, 3, 4, 5].map((price) => ({ name: "lamp", price }));

test("a connection is one search, and each edge's cursor leads to the edge after it", async () => {
  const api = await testApi();
  await api.fill("products", lamps);
  const { total, edges, pageInfo, facets } = (await api.run(PAGE, { first: 3 })).pageProducts;
  expect(callsOf(api, "search")).toHaveLength(1);
  expect([total, facets.price.stats.max]).toEqual([4, 5]);
  expect(edges.map(({ node }) => node.id)).toEqual(["5", "4", "3"]);
  expect(edges[0].hit).toMatchObject({ snippet: "<mark>lamp</mark>", explanation: { score: edges[0].score } });
  expect(pageInfo).toEqual({
    hasNextPage: true,
    hasPreviousPage: false,
    startCursor: edges[0].cursor,
    endCursor: edges[2].cursor,
  });
  const rest = (await api.run(PAGE, { after: edges[1].cursor })).pageProducts;
  expect(rest.edges.map(({ node }) => node.id)).toEqual(["3", "2"]);
  expect(await api.failure(PAGE, { first: -1 })).toMatchObject({ message: expect.stringMatching(/^first/) });
});

test("node finds a document of an index or an alias by its _nodeId, within the key's scope", async () => {
  const api = await testApi();
  await api.fill("products", [{ id: "a:1", price: 1 }, { price: 2 }]);
  await api.fill("brands", [{ id: "a:1" }]);
  await api.engine.setAlias("shop", "products");
  const found = await api.run(
    `{ ${["Products", "Brands", "Shop"].map((x) => `get${x}(id: "a:1") { __typename _nodeId }`)} }`,
  );
  const documents: { _nodeId: string }[] = Object.values(found);
  expect(new Set(documents.map(({ _nodeId }) => _nodeId)).size).toBe(3);
  for (const document of documents) expect((await api.run(NODE, { id: document._nodeId })).node).toEqual(document);

  const { createKey } = await api.run(
    'mutation { createKey(name: "k", role: SEARCH, indexes: ["products"], filter: { field: "price", eq: 2 }) { secret } }',
  );
  const scoped = api.as(createKey.secret);
  for (const { _nodeId } of documents) expect((await scoped.run(NODE, { id: _nodeId })).node).toBeNull();
  expect((await scoped.run(NODE, { id: "ProductsDocument:2" })).node).not.toBeNull();
  expect(await api.failure(NODE, { id: "7" })).toMatchObject({ code: "BAD_USER_INPUT" });
});

test("indexes and fields named like Relay's additions keep their typed names", async () => {
  const api = await testApi();
  const names = ["products", "node", "page-products", "products-connection", "products-edge"];
  for (const name of names) await api.fill(name, [{ node: name, _nodeId: "own", nodeId: "other", entity: 1 }]);
  const fields = "(id: 1) { __typename node nodeId nodeId_ entity }";
  const values = { nodeId: "other", nodeId_: "own", entity: 1 };
  expect(await api.run(`{ getNode${fields} getPageProducts${fields} getProductsConnection${fields} }`)).toEqual({
    getNode: { __typename: "NodeDocument", node: "node", ...values },
    getPageProducts: { __typename: "PageProductsDocument", node: "page-products", ...values },
    getProductsConnection: { __typename: "ProductsConnectionDocument", node: "products-connection", ...values },
  });
});
