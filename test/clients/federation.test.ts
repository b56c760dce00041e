import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { composeServices as composeWithApollo } from "@apollo/composition";
import { ApolloGateway, RemoteGraphQLDataSource } from "@apollo/gateway";
import { createGatewayRuntime } from "@graphql-hive/gateway-runtime";
import { composeServices as composeWithHive } from "@theguild/federation-composition";
import { getOperationAST, parse } from "graphql";
import { createSchema, createYoga } from "graphql-yoga";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ADMIN_KEY, type Api, testApi, type Untyped } from "../support/api.ts";

/** A team's own subgraph. It has types named like siftql's, adds a field to siftql's documents, and refers to them. */
const SHOP = `
  enum Role { BUYER SELLER }
  input Filter { role: Role }
  type Document @key(fields: "id") { id: ID! manual: String }
  type PageInfo { pages: Int }
  type Product @key(fields: "id") { id: ID! stock: Int! }
  type ProductsDocument @key(fields: "id") { id: ID! reviews: Int! }
  type BooksDocument @key(fields: "isbn", resolvable: false) { isbn: String }
  type Query { featured(filter: Filter): [ProductsDocument]! book: BooksDocument role: Role info: PageInfo }
`;
const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])';

async function startShop(): Promise<string> {
  const protocol = `
    directive @key(fields: String!, resolvable: Boolean) repeatable on OBJECT
    scalar _Any
    union _Entity = Product | ProductsDocument | Document
    extend type Query { _entities(representations: [_Any!]!): [_Entity]! }
  `;
  const resolvers = {
    Query: {
      _entities: (_, { representations }) => representations,
      featured: () => [{ id: "2" }, { id: "1" }],
      book: () => ({ isbn: "978-0" }),
      role: () => "BUYER",
    },
    Product: { stock: ({ id }) => 10 * id },
    ProductsDocument: { reviews: ({ id }) => 100 * id },
    Document: { manual: ({ id }) => `${id}.pdf` },
  };
  const server = createServer(createYoga({ schema: createSchema({ typeDefs: [SHOP, protocol], resolvers }) }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`;
}

async function startSiftql(): Promise<Api> {
  const api = await testApi();
  const products = [
    { name: "Desk lamp", price: 20, added: "2024-05-17", maker: { name: "Lumo" } },
    { name: "Floor lamp", price: 80 },
  ];
  await api.fill("products", products, { entity: "Product" });
  await api.fill("books", [{ isbn: "978-0", title: "Light" }], { idField: "isbn", entity: "Document" });
  return api;
}

const subgraphUrl = (api: Api): string => api.url.replace(/graphql$/, "subgraph");

async function ask(api: Api, query: string, variables?: object, key = ADMIN_KEY): Promise<Untyped> {
  const headers = { "content-type": "application/json", authorization: `Bearer ${key}` };
  return (
    await fetch(subgraphUrl(api), { method: "POST", headers, body: JSON.stringify({ query, variables }) })
  ).json();
}

type Services = { name: string; url: string; typeDefs: ReturnType<typeof parse> }[];
type Run = (query: string) => Promise<Untyped>;

const authorization = `Bearer ${ADMIN_KEY}`;

const ROUTERS: Record<string, (services: Services) => Promise<Run>> = {
  async Apollo(services) {
    vi.stubEnv("APOLLO_TELEMETRY_DISABLED", "true");
    onTestFinished(() => void vi.unstubAllEnvs());
    const { errors, supergraphSdl } = composeWithApollo(services);
    expect(errors).toBeUndefined();
    const gateway = new ApolloGateway({
      supergraphSdl: String(supergraphSdl),
      buildService: ({ url }) =>
        Object.assign(new RemoteGraphQLDataSource({ url }), {
          willSendRequest: ({ request }) => request.http.headers.set("authorization", authorization),
        }),
    });
    const { schema, executor } = await gateway.load();
    onTestFinished(() => gateway.stop());
    return (query) => {
      const document = parse(query);
      const operation = getOperationAST(document);
      const request = { request: { query }, source: query, queryHash: query, context: {}, metrics: {} };
      return executor({ ...request, document, operation, schema, logger: console } as Untyped);
    };
  },
  async Hive(services) {
    const { errors, supergraphSdl } = composeWithHive(services);
    expect(errors).toBeUndefined();
    const gateway = createGatewayRuntime({
      supergraph: String(supergraphSdl),
      logging: false,
      propagateHeaders: { fromClientToSubgraphs: () => ({ authorization }) },
    });
    onTestFinished(async () => void (await gateway.dispose()));
    const headers = { "content-type": "application/json" };
    return async (query) =>
      (
        await gateway.fetch("http://127.0.0.1/graphql", { method: "POST", headers, body: JSON.stringify({ query }) })
      ).json();
  },
};

test.each(Object.keys(ROUTERS))("%s's gateway joins siftql and another subgraph, both ways", async (router) => {
  const api = await startSiftql();
  const { sdl } = (await ask(api, "{ _service { sdl } }")).data._service;
  const run = await ROUTERS[router]([
    { name: "search", url: subgraphUrl(api), typeDefs: parse(sdl) },
    { name: "shop", url: await startShop(), typeDefs: parse(LINK + SHOP) },
  ]);
  const result = await run(`{
    searchProducts(query: "lamp", orderBy: { price: DESC }, where: { _filter: { field: "price", gt: 1 } }) {
      hits { entity { stock } document { name reviews } }
      pageInfo { hasNextPage }
    }
    pageBooks { edges { hit { entity { manual } } } }
    featured(filter: { role: BUYER }) { name added maker { name } }
    book { id title }
    role
  }`);
  expect(result.errors).toBeUndefined();
  expect(result.data).toEqual({
    searchProducts: {
      hits: [
        { entity: { stock: 20 }, document: { name: "Floor lamp", reviews: 200 } },
        { entity: { stock: 10 }, document: { name: "Desk lamp", reviews: 100 } },
      ],
      pageInfo: { hasNextPage: false },
    },
    pageBooks: { edges: [{ hit: { entity: { manual: "978-0.pdf" } } }] },
    featured: [
      { name: "Floor lamp", added: null, maker: null },
      { name: "Desk lamp", added: "2024-05-17", maker: { name: "Lumo" } },
    ],
    book: { id: "978-0", title: "Light" },
    role: "BUYER",
  });
});

describe("the subgraph", () => {
  const ENTITIES = `query ($all: [_Any!]!) { _entities(representations: $all) { ... on ProductsDocument { name } } }`;

  test("holds the typed queries and subscriptions, and every other name has the prefix", async () => {
    const api = await startSiftql();
    const { __schema } = (await ask(api, "{ __schema { mutationType { name } types { name fields { name } } } }")).data;
    const fieldsOf = (type: string) => __schema.types.find(({ name }) => name === type).fields.map(({ name }) => name);
    expect(__schema.mutationType).toBeNull();
    expect(fieldsOf("Query").filter((name) => !/(Books|Products)$/.test(name))).toEqual(["_service", "_entities"]);
    expect(fieldsOf("Subscription")).toEqual(["watchBooks", "watchProducts"]);
    const others = __schema.types.map(({ name }) => name).filter((name) => !/^(_|Siftql|Books|Products)/.test(name));
    expect(others.sort().join(" ")).toBe("Boolean Document Float ID Int Product Query String Subscription");
  });

  test("resolves entities within the key's scope, and a bad one fails alone", async () => {
    const api = await startSiftql();
    const { createKey } = await api.run(
      'mutation { createKey(name: "k", role: SEARCH, indexes: ["products"], filter: { field: "price", lt: 50 }) { secret } }',
    );
    const all = [
      ...[1, "2", "9"].map((id) => ({ __typename: "ProductsDocument", id })),
      { __typename: "BooksDocument", id: "978-0" },
      { __typename: "ProductsDocument" },
    ];
    const { data, errors } = await ask(api, ENTITIES, { all }, createKey.secret);
    expect(data._entities).toEqual([{ name: "Desk lamp" }, null, null, null, null]);
    expect(errors.map(({ path }) => path[1])).toEqual([3, 4]);
    expect((await ask(api, ENTITIES, { all }, "no-such-key")).errors[0].extensions.code).toBe("UNAUTHENTICATED");
  });
});
