import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { createGateway, openEngine } from "siftql";
import { createSearchClient } from "siftql/instantsearch";

// A user's program. check-package.ts compiles and runs it against the installed package.

const engine = await openEngine(":memory:");
await engine.write([{ index: "products", upsert: [{ id: "1", name: "Desk lamp" }] }]);
const { hits } = await engine.search({ index: "products", query: "lamp" });
console.log(hits[0].highlight("name"));

const gateway = createGateway({ engine, plugins: [{ onExecute: ({ args }) => void args.operationName }] });
const server = createServer(gateway).listen(0, "127.0.0.1");
await once(server, "listening");
const client = createSearchClient({ url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql` });
const { results } = await client.search([{ indexName: "products", params: { query: "lamp" } }]);
const { name } = results[0].hits[0]._highlightResult;
console.log("value" in name && name.value);

server.close();
await gateway.close();
await engine.close();

export function mistyped(): void {
  // @ts-expect-error: a search needs an index.
  engine.search({ query: "lamp" });
  // @ts-expect-error: a client needs a URL.
  createSearchClient({});
}
