import { execFile } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { printSchema } from "graphql";
import relay from "relay-runtime";
import { expect, test } from "vitest";
import { buildSchema } from "../../schema/build.ts";
import { examplesIn } from "../docs/pages.ts";
import { type Api, testApi, type Untyped } from "../support/api.ts";
import { temporaryPath } from "../support/engine.ts";

const require = createRequire(import.meta.url);

const SOURCE = `
graphql\`query appListQuery($after: String) {
  pageProducts(query: "lamp", orderBy: { price: ASC }, first: 2, after: $after) @connection(key: "app_pageProducts") {
    total
    edges { node { id name } highlights { name } }
  }
}\`;
graphql\`query appPairQuery { getProducts(id: 1) { id name ...app_price } getBrands(id: 1) { id name } }\`;
graphql\`fragment app_price on ProductsDocument @refetchable(queryName: "appPriceQuery") { price }\`;
`;

/** Runs relay-compiler on SOURCE with the manual's settings, and returns a reader of its artifacts. */
async function compile({ engine }: Api): Promise<(name: string) => Untyped> {
  const config = temporaryPath("relay.config.json");
  const folder = dirname(config);
  const [manual] = examplesIn("json").filter(({ heading }) => heading === "Relay");
  const settings = { src: "src", schema: "schema.graphql", language: "javascript", eagerEsModules: false };
  writeFileSync(config, JSON.stringify({ ...settings, ...JSON.parse(manual.code) }));
  writeFileSync(join(folder, "schema.graphql"), printSchema(buildSchema(await engine.listIndexes())));
  mkdirSync(join(folder, "src"));
  writeFileSync(join(folder, "src/app.js"), SOURCE);
  await promisify(execFile)(require("relay-compiler"), ["--noWatchman", config], { cwd: folder });
  return (name) => require(join(folder, `src/__generated__/${name}.graphql.js`));
}

test("Relay pages a connection, keeps equal ids of two indexes apart, and refetches a document", async () => {
  const api = await testApi();
  const lamps = ["Desk lamp", "Floor lamp", "Wall lamp"].map((name, n) => ({ name, price: 10 + n }));
  await api.fill("products", lamps);
  await api.fill("brands", [{ name: "Lumo" }]);
  const artifact = await compile(api);
  const environment = new relay.Environment({
    network: relay.Network.create(({ text }, variables) => api.send(String(text), variables) as Untyped),
    getDataID: (object: Untyped) => object._nodeId,
  } as Untyped);
  const read = (name: string, variables = {}): Untyped =>
    environment.lookup(relay.createOperationDescriptor(artifact(name), variables).fragment).data;
  const load = async (name: string, variables = {}): Promise<Untyped> => {
    await relay.fetchQuery(environment, artifact(name), variables).toPromise();
    return read(name, variables);
  };

  const { pageInfo } = (await load("appListQuery")).pageProducts;
  await load("appListQuery", { after: pageInfo.endCursor });
  const list = read("appListQuery").pageProducts;
  expect(list).toMatchObject({ total: 3, pageInfo: { hasNextPage: false } });
  expect(list.edges.map(({ node }) => node.name)).toEqual(["Desk lamp", "Floor lamp", "Wall lamp"]);
  expect(list.edges[2].highlights.name).toBe("Wall <mark>lamp</mark>");

  const pair = await load("appPairQuery");
  expect(pair).toMatchObject({ getProducts: { id: "1", name: "Desk lamp" }, getBrands: { id: "1", name: "Lumo" } });

  await api.engine.write([{ index: "products", patch: [{ id: "1", price: 99 }] }]);
  await load("appPriceQuery", { _nodeId: pair.getProducts.__id });
  const price = relay.getSelector(artifact("app_price"), pair.getProducts) as Untyped;
  expect(environment.lookup(price).data).toMatchObject({ price: 99 });
});
