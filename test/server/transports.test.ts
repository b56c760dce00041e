import { getIntrospectionQuery } from "graphql";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { startServer, type TestServer } from "../support/server.ts";
import { bearer, codeOf, post, TRANSPORTS } from "../support/transports.ts";

const ADMIN = "an admin key";
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join(" ");
const nested = (depth, wrap, core) => Array(depth).fill(0).reduce(wrap, core);
const WITH_FILTER = 'query($f: Filter) { search(index: "lamps", filter: $f) { total } }';

const TOO_MUCH = {
  depth: {
    query: `{ document(index: "lamps", id: "1") { ${nested(10, (inner) => `similar { document { ${inner} } }`, "data")} } }`,
  },
  "nested brackets": {
    query: `{ search(index: "lamps", filter: ${"{not:".repeat(5000)}{}${"}".repeat(5000)}) { total } }`,
  },
  tokens: { query: `{ search(index: "lamps", filter: { field: "id", in: [${"1 ".repeat(60_000)}] }) { total } }` },
  aliases: { query: `{ ${times(501, (n) => `a${n}: __typename`)} }` },
  searches: { query: `{ ${times(51, (n) => `a${n}: search(index: "lamps", query: "${n}") { total }`)} }` },
  "repeated fields": { query: `{ ${"__typename ".repeat(2000)} }` },
  "repeated large arguments": {
    query: `{ ${`moreLike(index: "a", ids: [${"1 ".repeat(300)}]) { score } `.repeat(100)} }`,
  },
  "fragments that double": {
    query: `{ __schema { ...F0 } } ${times(18, (n) => `fragment F${n} on __Schema { ...F${n + 1} ...F${n + 1} }`)}
      fragment F18 on __Schema { description }`,
  },
  "large arguments in a fragment that is spread often": {
    query: `{ ${times(100, (n) => `a${n}: document(index: "lamps", id: "1") { ...F }`)} }
      fragment F on Document { data(fields: [${'"a" '.repeat(1000)}]) }`,
  },
  "an unused fragment": { query: `{ __typename } fragment F on Query { ${"__typename ".repeat(2000)} }` },
  "nested variables": { query: WITH_FILTER, variables: { f: nested(1000, (not) => ({ not }), {}) } },
  "many objects in variables": { query: WITH_FILTER, variables: { f: { and: Array(30_000).fill({}) } } },
  "response size": { query: `{ document(index: "lamps", id: "big") { ${times(30, (n) => `a${n}: data`)} } }` },
};

const FAULTY = {
  "a syntax error": { query: "{ indexes {" },
  "an unknown field": { query: "{ indexs { name } }" },
  "a fragment that spreads itself": { query: "{ ...A } fragment A on Query { ...A }" },
  "a variable of the wrong type": { query: WITH_FILTER, variables: { f: { eq: {} } } },
  "a subscription to nothing": { query: "subscription { indexChanged @skip(if: true) { kind } }" },
  "a null for a condition": {
    query: "query($a: Boolean = true) { indexes { name @skip(if: $a) } }",
    variables: { a: null },
  },
};

let server: TestServer;
let searchKey: string;
beforeAll(async () => {
  server = await startServer({ adminKey: ADMIN, maxBodyBytes: 3_000_000, maxResponseBytes: 1_000_000 });
  await server.engine.write([
    {
      index: "lamps",
      upsert: [
        { id: "1", name: "Desk lamp" },
        { id: "big", name: "a ".repeat(25_000) },
      ],
    },
  ]);
  const { data } = await TRANSPORTS[0].ask(
    server.url,
    { query: 'mutation { createKey(name: "k", role: SEARCH) { secret } }' },
    ADMIN,
  );
  searchKey = data.createKey.secret;
});
afterAll(() => server.close());

describe.each(TRANSPORTS)("over $name", ({ name, ask }) => {
  const asAdmin = (params) => ask(server.url, params, ADMIN);
  /** A WebSocket has no operation to blame yet, so it closes. */
  const refusal = (code, closed) => (name === "WebSocket" ? { closed } : { errors: [{ extensions: { code } }] });

  test("a search is answered", async () => {
    const result = await asAdmin({ query: '{ search(index: "lamps", query: "desk") { hits { document { data } } } }' });
    expect(result).toEqual({ data: { search: { hits: [{ document: { data: { id: "1", name: "Desk lamp" } } }] } } });
  });

  test("standard introspection passes the limits", async () => {
    expect((await asAdmin({ query: getIntrospectionQuery() })).data.__schema.types.length).toBeGreaterThan(50);
  });

  test.each(Object.keys(TOO_MUCH))("too much is LIMIT_EXCEEDED: %s", async (kind) => {
    expect(codeOf(await asAdmin(TOO_MUCH[kind]))).toBe("LIMIT_EXCEEDED");
  });

  test.each(Object.keys(FAULTY))("%s is BAD_USER_INPUT", async (kind) => {
    expect(codeOf(await asAdmin(FAULTY[kind]))).toBe("BAD_USER_INPUT");
  });

  test("an engine's error keeps its code, details and place", async () => {
    const { errors } = await asAdmin({ query: '{ document(index: "lumps", id: "1") { data } }' });
    expect(errors).toEqual([
      {
        message: expect.stringContaining('Did you mean "lamps"?'),
        locations: [{ line: 1, column: 3 }],
        path: ["document"],
        extensions: { code: "INDEX_NOT_FOUND", index: "lumps" },
      },
    ]);
  });

  test("an internal error is masked, and logged under the reference that the client gets", async () => {
    vi.spyOn(server.engine, "getDocuments").mockRejectedValueOnce(new Error("disk /secret is on fire"));
    const result = await asAdmin({ query: '{ document(index: "lamps", id: "1") { data } }' });
    expect(codeOf(result)).toBe("INTERNAL");
    expect(JSON.stringify(result)).not.toContain("secret");
    const { err, reference } = server.logs.findLast(({ msg }) => msg === "internal error");
    expect([err.message, result.errors[0].message]).toEqual([
      "disk /secret is on fire",
      expect.stringContaining(reference),
    ]);
  });

  test("a writer's warnings go out as extensions.warnings", async () => {
    const query = `mutation($d: [JSON!]!) { upsertDocuments(index: "typed${name}", documents: $d) { count } }`;
    await asAdmin({ query, variables: { d: [{ id: 1, price: 5 }] } });
    const { extensions } = await asAdmin({ query, variables: { d: [{ id: 2, price: "ask" }] } });
    expect(extensions.warnings).toEqual([expect.stringContaining("price")]);
  });

  test("a request may be large only with the right to write", async () => {
    const padded = (bytes) => ({ query: "{ __typename }", variables: { padding: "x".repeat(bytes) } });
    expect(await asAdmin(padded(2_000_000))).toEqual({ data: { __typename: "Query" } });
    expect(await asAdmin(padded(3_000_001))).toMatchObject(refusal("LIMIT_EXCEEDED", 1009));
    expect(await ask(server.url, padded(1_000_000), searchKey)).toEqual({ data: { __typename: "Query" } });
    for (const bytes of [1_050_000, 2_000_000]) {
      expect(await ask(server.url, padded(bytes), searchKey)).toMatchObject(refusal("LIMIT_EXCEEDED", 1009));
    }
  });

  test.each([undefined, "wrong", "key_0123456789abcdef.AAAA", "a.b.c"])("the key %s is turned away", async (key) => {
    expect(await ask(server.url, { query: "{ __typename }" }, key)).toMatchObject(refusal("UNAUTHENTICATED", 4403));
  });

  test("a search key may not write", async () => {
    expect(codeOf(await ask(server.url, { query: 'mutation { deleteIndex(name: "lamps") }' }, searchKey))).toBe(
      "FORBIDDEN",
    );
  });
});

test("a large body that is all brackets is refused before it is parsed; brackets in a string are text", async () => {
  const brackets = "[".repeat(600_000) + "]".repeat(600_000);
  const ask = async (value) =>
    (await post(server.url, `{"query":"{ __typename }","extensions":{"a":${value}}}`, bearer(ADMIN))).json();
  expect(codeOf(await ask(brackets))).toBe("LIMIT_EXCEEDED");
  expect(await ask(`"\\"${brackets}"`)).toEqual({ data: { __typename: "Query" } });
});

test("a chunked body is refused as soon as it passes the limit, though it never ends", async () => {
  const body = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(1_100_000).fill(32)) });
  const headers = { "content-type": "application/json", authorization: `Bearer ${searchKey}` };
  const leave = new AbortController();
  const response = await fetch(server.url, { method: "POST", headers, body, duplex: "half", signal: leave.signal });
  expect([response.status, codeOf(await response.json())]).toEqual([413, "LIMIT_EXCEEDED"]);
  leave.abort();
});

test("no key reaches the log, even at debug level", () => {
  expect(server.logs.some(({ msg }) => msg === "request")).toBe(true);
  expect(JSON.stringify(server.logs)).not.toMatch(new RegExp(`${ADMIN}|${searchKey}`));
});
