import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { signedHeaders, signingKey } from "../../src/server/webhooks/secret.ts";
import { built } from "../support/built.ts";
import { outcomeOf } from "../support/cli.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { examplesIn, PRODUCTS } from "./pages.ts";
import { workspace } from "./workspace.ts";

const PACKAGES = [
  "fastify",
  "jose",
  "ws",
  "standardwebhooks",
  "graphql-ws",
  "@apollo/client",
  "@apollo/composition",
  "graphql",
  "relay-runtime",
  "@urql/core",
  "@urql/exchange-graphcache",
];

const reexport = (path) => `export * from "${pathToFileURL(built(path))}";`;
const SIFTQL = {
  "node_modules/siftql/package.json": JSON.stringify({
    type: "module",
    exports: { ".": "./index.js", "./instantsearch": "./instantsearch.js" },
  }),
  "node_modules/siftql/index.js": reexport("src/index.ts"),
  "node_modules/siftql/instantsearch.js": reexport("src/instantsearch/index.ts"),
};

const askAs = (url, key, query) => `console.log(await (await fetch(${url}, {
  method: "POST",
  headers: { "content-type": "application/json", authorization: "Bearer " + ${key} },
  body: JSON.stringify({ query: ${JSON.stringify(query)} }),
})).text());`;

/** Runs the manual's check once for each kind of secret. */
function verifyingEach(code) {
  const [imports, check] = code.split("\n\n");
  const body = '{"type":"documents.upserted"}';
  const checks = [`whsec_${btoa("a secret that signs this test")}`, "plain text, in Zürich"].map(
    (secret) => `{
      process.env.SIFTQL_WEBHOOK_SECRET = ${JSON.stringify(secret)};
      const rawBody = ${JSON.stringify(body)};
      const request = ${JSON.stringify({ headers: signedHeaders("1", body, [signingKey(secret)]) })};
      ${check}
      console.log(message.type);
    }`,
  );
  return [imports, ...checks].join("\n");
}

/** What an example leaves to its reader, and what it then prints. An example that is not here must run as it is. */
const SETTINGS = {
  "Tenant tokens": {
    after: askAs("process.env.URL", "token", '{ search(index: "notes") { hits { documentId } } }'),
    prints: '"hits":[{"documentId":"ours"}]',
  },
  "An engine with no server": { prints: "1 Desk <mark>lamp</mark>" },
  "Large imports": { prints: "notes 3" },
  Callbacks: {
    before: () => `const engine = await (await import("siftql")).openEngine(":memory:");
      await engine.write([{ index: "products", upsert: [0, 1, 2].map((id) => ({ id, name: "Lamp", stock: id })) }]);`,
    after: "console.log(result.hits.map((hit) => hit.document.id).join()); await engine.close();",
    prints: "2,1\n",
  },
  "A gateway in your own server": {
    after: `if (!server.listening) await new Promise((resolve) => server.once("listening", resolve));
      ${askAs('"http://127.0.0.1:" + server.address().port + "/graphql"', '"admin"', "{ indexes { name } }")}
      process.emit("SIGTERM");`,
    prints: '{"indexes":[]}',
  },
  "Your own fields and auth": {
    imported: true,
    files: { "sessions.mjs": 'export const userOf = (cookie) => cookie === "user=1" && { brand: "Arc" };' },
    after: `const { createGateway, openEngine } = await import("siftql");
      const engine = await openEngine(":memory:");
      await engine.write([{ index: "products", upsert: ["Arc", "Other"].map((brand) => ({ id: brand, brand, price: 10 })) }]);
      const gateway = createGateway({ engine, adminKey: "admin", ...(await import("./example.mjs")).default });
      const url = "http://localhost/graphql?query={searchProducts{hits{document{priceWithTax}}}}";
      console.log(await (await gateway.fetch(new Request(url, { headers: { cookie: "user=1" } }))).text());
      process.exit();`,
    prints: '"hits":[{"document":{"priceWithTax":12}}]',
  },
  "A supergraph": { prints: "stars: Float @join__field(graph: REVIEWS)" },
  Relay: {
    after: `const request = { text: "{ getProducts(id: 1) { _nodeId } }" };
      console.log((await environment.getNetwork().execute(request, {}, {}).toPromise()).data.getProducts._nodeId);`,
    prints: "ProductsDocument:1",
  },
  Fastify: {
    after: `${askAs('app.listeningOrigin + "/search/graphql"', '"admin"', "{ indexes { name } }")} process.exit();`,
    prints: '{"indexes":[]}',
  },
  "Next and Hono": {
    imported: true,
    after: `const route = await import("./example.mjs");
      const fetch = (url, init) => route.POST(new Request(url, init), { params: Promise.resolve({ path: ["graphql"] }) });
      ${askAs('"https://shop.example.com/search/graphql"', '"admin"', "{ indexes { name } }")} process.exit();`,
    prints: '{"indexes":[]}',
  },
  Plugins: {
    after: `const engine = await (await import("siftql")).openEngine(":memory:", { plugins: "./example.mjs" });
      await engine.write([{ index: "paints", upsert: [{ id: 1, name: "C++ colour" }] }]);
      const { hits } = await engine.search({ index: "paints", query: "color ", options: { typos: { enabled: false } } });
      console.log(hits[0].highlight("name")); await engine.close();`,
    imported: true,
    prints: "<mark>colour</mark>",
  },
  "docs/webhooks.md": { adapt: verifyingEach, prints: "documents.upserted\n".repeat(2) },
  "A shop page": {
    after: `const { suggest, searchShop: { rules, groups, facets } } = await page("lamp", ["lumenfold"], ["white"]);
      const pinned = (await page("lamp", [], [])).searchShop.groups.groups[0].hits[0].document;
      console.log(suggest.length > 0, rules[0].data.banner, pinned.name, pinned.colour, groups.total,
        ...facets.colour.values.map(({ count }) => count), facets.brand.values[0].value, facets.brand.values.length > 1);`,
    prints: "true Camping week Trail Lantern green 3 3 3 3 Lumenfold true",
  },
  "Set up": {
    after: `const { results } = await searchClient.search([{ indexName: "products", params: { query: "arc desk" } }]);
      console.log(results[0].hits[0].name);`,
    prints: "Arc Desk Lamp",
  },
  "Apollo Client": {
    before: () => 'globalThis.WebSocket ??= (await import("ws")).WebSocket;',
    prints: "Arc Desk <mark>Lamp</mark>",
  },
  urql: {
    before: () => "console.log = (names) => process.stdout.write(String(names), () => process.exit());",
    prints: "Arc Desk <mark>Lamp</mark>",
  },
};

let server: TestServer;
let env: NodeJS.ProcessEnv;
beforeAll(async () => {
  server = await startServer();
  const notes = [
    { id: "ours", tenant: "acme" },
    { id: "theirs", tenant: "zenith" },
  ];
  await server.engine.write([
    { index: "products", upsert: PRODUCTS },
    { index: "notes", upsert: notes },
  ]);
  const { data } = await server.graphql('mutation { createKey(name: "backend", role: SEARCH) { secret } }');
  env = {
    URL: server.url,
    SEARCH_KEY: data.createKey.secret,
    SIFTQL_ADMIN_KEY: "admin",
  };
});
afterAll(() => server.close());

test("no example loses its checks to a changed heading", () => {
  const names = examplesIn("js").flatMap(({ page, heading }) => [page, heading]);
  expect(names).toEqual(expect.arrayContaining(Object.keys(SETTINGS)));
});

test.each(examplesIn("js"))("$page, $heading: the JavaScript runs", async ({ page, heading, code }) => {
  const {
    before = () => "",
    adapt = String,
    after = "",
    imported,
    files: more,
    prints = "",
  } = SETTINGS[heading] ?? SETTINGS[page] ?? {};
  const local = adapt(code)
    .replaceAll("127.0.0.1:4000", new URL(server.url).host)
    .replace(".listen(4000)", '.listen(0, "127.0.0.1")')
    .replace("{ port: 4000 }", '{ port: 0, host: "127.0.0.1" }');
  const files = imported
    ? { "example.mjs": local, "main.mjs": after }
    : { "main.mjs": [before(), local, after].join("\n") };
  const cwd = workspace({ ...SIFTQL, ...files, ...more }, PACKAGES);

  const child = spawn(process.execPath, ["main.mjs"], {
    cwd,
    env: { ...process.env, ...env },
    timeout: 100_000,
  });
  const outcome = await outcomeOf(child);
  expect(outcome).toMatchObject({ code: 0, stdout: expect.stringContaining(prints) });
});
