import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import type { GatewayOptions } from "../../src/index.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { bearer, codeOf, post, TRANSPORTS } from "../support/transports.ts";

const ADMIN = "an admin key";
const SEARCH = '{ search(index: "notes", sort: [{ field: "tenant" }]) { hits { documentId } } }';

const published = [];
let fetches = 0;
const provider = createServer((request, response) => {
  fetches++;
  response.writeHead(request.url === "/jwks" ? 200 : 500).end(JSON.stringify({ keys: published }));
});

async function newSigner(kid) {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  return {
    jwk: { ...(await exportJWK(publicKey)), kid },
    sign: (claims) =>
      new SignJWT({ iss: "https://id.example.com", aud: "search", exp: Date.now() / 1000 + 600, ...claims })
        .setProtectedHeader({ alg: "ES256", kid })
        .sign(privateKey),
  };
}

let server: TestServer;
let options: Partial<GatewayOptions>;
const signer = await newSigner("first");
beforeAll(async () => {
  await once(provider.listen(0, "127.0.0.1"), "listening");
  published.push(signer.jwk);
  options = {
    adminKey: ADMIN,
    jwksUrl: `http://127.0.0.1:${provider.address().port}/jwks`,
    jwtIssuer: "https://id.example.com",
    jwtAudience: "search",
    jwtFilter: { field: "tenant", eq: "$org" },
  };
  server = await startServer(options);
  await server.engine.write([{ index: "notes", upsert: ["$all", "acme", "zenith"].map((id) => ({ id, tenant: id })) }]);
});
afterAll(async () => {
  await server.close();
  provider.close().closeAllConnections();
});

async function variant(changed) {
  const other = await startServer({ ...options, engine: server.engine, ...changed });
  onTestFinished(() => other.close());
  return other;
}

async function found(token, at = server) {
  const result = await at.graphql(SEARCH, {}, bearer(token));
  return result.data?.search.hits.map((hit) => hit.documentId) ?? codeOf(result);
}

test.each(TRANSPORTS)(
  "over $name, a provider's token searches within its claim, and only searches",
  async ({ ask }) => {
    const token = await signer.sign({ org: "acme", role: "ADMIN" });
    expect((await ask(server.url, { query: SEARCH }, token)).data.search.hits).toEqual([{ documentId: "acme" }]);
    expect(codeOf(await ask(server.url, { query: 'mutation { deleteIndex(name: "notes") }' }, token))).toBe(
      "FORBIDDEN",
    );
  },
);

test.each([
  ["another issuer", { iss: "https://other.example.com" }],
  ["another audience", { aud: "billing" }],
  ["a past expiry", { exp: 1 }],
  ["no expiry", { exp: undefined }],
  ["no such claim", { org: undefined }],
  ["a null claim", { org: null }],
  ["an empty claim", { org: "" }],
  ["an object for a claim", { org: { ne: "" } }],
  ["a list where one value is wanted", { org: ["acme", "zenith"] }],
])("a token with %s is refused", async (_, claims) => {
  expect(await found(await signer.sign({ org: "acme", ...claims }))).toBe("UNAUTHENTICATED");
});

test("a token that the provider did not sign is refused", async () => {
  const claims = { org: "acme", iss: options.jwtIssuer, aud: "search", exp: Date.now() };
  const symmetric = new SignJWT(claims).setProtectedHeader({ alg: "HS256", kid: "first" }).sign(new Uint8Array(32));
  for (const token of [(await newSigner("first")).sign(claims), new UnsecuredJWT(claims).encode(), symmetric]) {
    expect(await found(await token)).toBe("UNAUTHENTICATED");
  }
});

test("siftql's own keys and tokens hold beside the provider's", async () => {
  const { data } = await server.graphql('mutation { createToken(expiresAt: "2999-01-01") }', {}, bearer(ADMIN));
  expect(await found(data.createToken)).toHaveLength(3);
});

test("a claim may be a list, nested, or named by a URL, and $$ is a dollar sign", async () => {
  const other = await variant({
    jwtFilter: { field: "tenant", in: ["$$all", "$app.orgs", "$https://example.com/org"] },
  });
  const token = await signer.sign({ app: { orgs: ["acme", "none"] }, "https://example.com/org": "zenith" });
  expect(await found(token, other)).toEqual(["$all", "acme", "zenith"]);
});

test("a provider that is down is a 503, and a faulty setting fails the start", async () => {
  const other = await variant({ jwksUrl: `${options.jwksUrl}-down` });
  expect((await post(other.url, { query: SEARCH }, bearer(await signer.sign({ org: "acme" })))).status).toBe(503);
  await expect(variant({ jwtAudience: undefined })).rejects.toThrow(/--jwt-audience/);
  await expect(variant({ jwtFilter: { field: "tenant", equals: "$org" } })).rejects.toThrow(/--jwt-filter.*equals/);
});

test("a rotated key holds from its first token on, at the cost of one fetch, and the old one no longer", async () => {
  const other = await variant({});
  const old = await signer.sign({ org: "acme" });
  expect(await found(old, other)).toEqual(["acme"]);
  const next = await newSigner("second");
  published.splice(0, 1, next.jwk);
  onTestFinished(() => void published.splice(0, 1, signer.jwk));
  const [before, token] = [fetches, await next.sign({ org: "zenith" })];
  expect(await Promise.all([1, 2, 3].map(() => found(token, other)))).toEqual(Array(3).fill(["zenith"]));
  expect(fetches - before).toBe(1);
  expect(await found(old, other)).toBe("UNAUTHENTICATED");
});
