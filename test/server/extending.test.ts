import { GraphQLError } from "graphql";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { createGateway, SiftqlError } from "../../src/index.ts";
import { startServer, type TestServer } from "../support/server.ts";
import { bearer, codeOf, post, STREAMING_TRANSPORTS, TRANSPORTS } from "../support/transports.ts";

const ADMIN = "an admin key";
const NOTES = [
  { id: "1", tenant: "acme", price: 10 },
  { id: "2", tenant: "zenith", price: 20 },
];
const GRANTS = {
  acme: { role: "SEARCH", indexes: ["notes"], filter: { field: "tenant", eq: "acme" } },
  writer: { role: "WRITE" },
  "misspelt filter": { role: "SEARCH", filters: { field: "tenant", eq: "acme" } },
  "unset tenant": { role: "SEARCH", filter: { field: "tenant", eq: undefined } },
  "unknown role": { role: "search" },
  "no object": true,
};

const hooks = [];
let seen = {};
const recorder = {
  onParams({ params, request }) {
    hooks.push("params");
    seen = { authorization: request.headers.get("authorization") };
    if (params.query.includes("Banned")) {
      throw new GraphQLError("Not on the list.", { extensions: { code: "BANNED", http: { status: 451 } } });
    }
    if (params.query.includes("Crash")) throw new Error("the /secret plugin broke");
  },
  onParse: () => void hooks.push("parse"),
  onValidate: () => void hooks.push("validate"),
  onContextBuilding({ extendContext }) {
    hooks.push("context");
    extendContext({ greeting: "Hello" });
  },
  onExecute({ args }) {
    hooks.push("execute");
    return { onExecuteDone: ({ result }) => void Object.assign(seen, { result, role: args.contextValue.caller.role }) };
  },
  onSubscribe() {
    hooks.push("subscribe");
    return { onSubscribeResult: () => ({ onNext: () => void hooks.push("next") }) };
  },
  onResponse: ({ response }) => response.headers.append("set-cookie", "seen=1"),
};

function extend(builder) {
  const shapes = ["Circle", "Square"].map((name) =>
    builder.objectRef(name).implement({ fields: (t) => ({ size: t.exposeInt("size") }) }),
  );
  const shape = builder.unionType("Shape", { types: shapes, resolveType: ({ kind }) => kind });
  builder.queryFields((t) => ({
    greeting: t.string({ resolve: (_root, _args, context) => context.greeting }),
    shapes: t.field({
      type: [shape],
      resolve: () => [
        { kind: "Circle", size: 1 },
        { kind: "Square", size: 2 },
      ],
    }),
    refused: t.string({ resolve: () => Promise.reject(new GraphQLError("No.", { extensions: { code: "MINE" } })) }),
    wrong: t.int({ resolve: () => "secret" }),
  }));
  builder.objectField("NotesDocument", "withTax", (t) => t.float({ resolve: ({ data }) => data.price * 1.5 }));
}

async function authenticate(request) {
  const user = request.headers.get("authorization")?.match(/^Bearer user (.+)/)?.[1];
  if (user === "locked out") throw new SiftqlError("UNAUTHENTICATED", "Sign in again.");
  return GRANTS[user] ?? null;
}

let server: TestServer;
beforeAll(async () => {
  server = await startServer({ adminKey: ADMIN, plugins: [recorder], extend, authenticate });
  await server.engine.write(["notes", "secrets"].map((index) => ({ index, upsert: NOTES })));
});
afterAll(() => server.close());
beforeEach(() => void hooks.splice(0));

describe.each(TRANSPORTS)("over $name", ({ name, ask }) => {
  const as = (key, query) => ask(server.url, { query }, key);

  test("a plugin's hooks run for every operation, and see the request, the caller and plain data", async () => {
    for (const _ of ["first", "cached"]) {
      await as(ADMIN, '{ document(index: "notes", id: "1") { data } }');
      expect(hooks.splice(0)).toEqual(["params", "parse", "validate", "context", "execute"]);
    }
    expect(seen).toEqual({ ...bearer(ADMIN), role: "ADMIN", result: { data: { document: { data: NOTES[0] } } } });
  });

  test("a plugin may refuse an operation in its own words, and its crash is masked", async () => {
    expect(await as(ADMIN, "query Banned { __typename }")).toEqual({
      errors: [{ message: "Not on the list.", extensions: { code: "BANNED" } }],
    });
    const crashed = await as(ADMIN, "query Crash { __typename }");
    expect([codeOf(crashed), JSON.stringify(crashed).includes("secret")]).toEqual(["INTERNAL", false]);
  });

  test("the user's fields resolve: on a typed document, as a union, and from a plugin's context", async () => {
    const query = '{ greeting getNotes(id: "1") { withTax } shapes { __typename ... on Square { size } } }';
    expect((await as("user acme", query)).data).toEqual({
      greeting: "Hello",
      getNotes: { withTax: 15 },
      shapes: [{ __typename: "Circle" }, { __typename: "Square", size: 2 }],
    });
  });

  test("a resolver's GraphQLError is shown, and a value of the wrong type is the server's fault", async () => {
    expect([codeOf(await as(ADMIN, "{ refused }")), codeOf(await as(ADMIN, "{ wrong }"))]).toEqual([
      "MINE",
      "INTERNAL",
    ]);
  });

  test("authenticate grants a role, indexes and a filter, or leaves the request to the keys", async () => {
    const query = '{ indexes { name } search(index: "notes") { hits { documentId } } }';
    const { data } = await as("user acme", query);
    expect(data).toEqual({ indexes: [{ name: "notes" }], search: { hits: [{ documentId: "1" }] } });
    const write = 'mutation { deleteDocuments(index: "notes", ids: ["9"]) { count } }';
    expect([codeOf(await as("user acme", write)), codeOf(await as("user writer", write))]).toEqual([
      "FORBIDDEN",
      undefined,
    ]);
    for (const key of [undefined, "user locked out"]) {
      const refused = await as(key, query);
      expect(refused.closed ?? codeOf(refused)).toBe(name === "WebSocket" ? 4403 : "UNAUTHENTICATED");
    }
  });

  test("/subgraph serves the subgraph to the same callers", async () => {
    const url = `${server.origin}/subgraph`;
    const query = "{ _service { sdl } searchNotes { total } }";
    const { data } = await ask(url, { query }, "user acme");
    expect(data.searchNotes.total).toBe(1);
    expect(data._service.sdl).toMatch(/NotesDocument.*@key/);
    expect(data._service.sdl).not.toContain("Secrets");
    expect((await ask(url, { query })).data).toBeUndefined();
    expect(codeOf(await ask(url, { query: "{ keys { id } }" }, ADMIN))).toBe("BAD_USER_INPUT");
  });
});

test.each(STREAMING_TRANSPORTS)("over $name, a plugin hears of a subscription and its events", async ({ ask }) => {
  const result = await ask(server.url, { query: "subscription { watchNotes { total } }" }, "user acme");
  expect(result).toEqual({ data: { watchNotes: { total: 1 } } });
  expect(hooks).toEqual(["params", "parse", "validate", "context", "subscribe", "next"]);
});

test("a plugin sets the status and headers of a response", async () => {
  const { status, headers } = await post(server.url, { query: "query Banned { __typename }" }, bearer(ADMIN));
  expect([status, headers.get("set-cookie")]).toEqual([451, "seen=1"]);
});

test("authenticate guards the other routes too", async () => {
  const response = await fetch(`${server.origin}/indexes/notes/documents`, { headers: bearer("user acme") });
  expect(await response.json()).toEqual(NOTES[0]);
});

test.each(Object.keys(GRANTS).slice(2))("a faulty grant gives nothing, and is logged: %s", async (user) => {
  expect(codeOf(await server.graphql("{ indexes { name } }", {}, bearer(`user ${user}`)))).toBe("INTERNAL");
  expect(server.logs.findLast(({ err }) => err).err.message).toMatch(/^authenticate\(\) gave a faulty answer/);
});

test("an unknown option is warned of, and one of the wrong kind refused", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  await createGateway({ engine: server.engine, plugin: [], maxDepth: 5 }).close();
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"plugin".*Did you mean "plugins"/), "SiftqlWarning"]]);
  warn.mockRestore();
  expect(() => createGateway({ engine: server.engine, plugins: recorder })).toThrow(/must be a list/);
});
