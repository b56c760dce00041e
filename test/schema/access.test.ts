import { buildSchema as buildFromText, graphql as execute, isObjectType } from "graphql";
import { expect, test } from "vitest";
import { enforceAccess, GUARDED_TYPES } from "../../schema/access.ts";
import { buildSchema } from "../../schema/build.ts";
import { graphql } from "../generated/gql.ts";
import type { CreateKeyMutationVariables } from "../generated/graphql.ts";
import { type Api, type Client, testApi } from "../support/api.ts";
import { engineWith } from "../support/engine.ts";
import { refusal } from "../support/refusal.ts";
import { subscribe, TRANSPORTS } from "../support/subscriber.ts";

const OURS = { field: "tenant", eq: "ours" };
const TOMORROW = new Date(Date.now() + 86_400_000).toISOString();
const FORBIDDEN = refusal("FORBIDDEN");

const CREATE_KEY = graphql(`
  mutation CreateKey($role: Role!, $indexes: [String!], $filter: Filter, $expiresAt: DateTime) {
    createKey(name: "test", role: $role, indexes: $indexes, filter: $filter, expiresAt: $expiresAt) {
      secret
      key { id role indexes filter expiresAt }
    }
  }
`);
const CREATE_TOKEN = graphql(`
  mutation CreateToken($indexes: [String!], $filter: Filter, $expiresAt: DateTime!) {
    createToken(indexes: $indexes, filter: $filter, expiresAt: $expiresAt)
  }
`);

async function tenantApi(): Promise<Api> {
  const api = await testApi();
  await api.fill("notes", [
    { tenant: "ours", text: "lamp with a shade", price: 1 },
    { tenant: "ours", text: "lamp with a cord", price: 2 },
    { tenant: "SECRET", text: "lamp with a shade, secretly", price: 999, id: "SECRET" },
  ]);
  await api.fill("secrets", [{ text: "lamp SECRET" }]);
  return api;
}

async function withKey(api: Api, key: CreateKeyMutationVariables): Promise<Client> {
  return api.as((await api.run(CREATE_KEY, key)).createKey.secret);
}

test("every way in says what it needs, and these are all that need more than reading", async () => {
  const schema = buildSchema(await (await engineWith("notes", [{ text: "a" }])).listIndexes());
  const byNeed: Record<string, string[]> = {};
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const { name, extensions } of Object.values(type.getFields())) {
      const need = String(extensions.needs ?? (GUARDED_TYPES.has(type.name) ? "undeclared" : "read"));
      if (need !== "read" || type.name === "Mutation")
        byNeed[need] = [...(byNeed[need] ?? []), `${type.name}.${name}`].sort();
    }
  }
  const mutations = (...names: string[]): string[] => names.map((name) => `Mutation.${name}`);
  expect(byNeed).toEqual({
    readWholeIndex: [
      "Field.tokens",
      "Hit.explanation",
      "Index.config",
      "Index.embeddingStatus",
      "Index.settings",
      "Index.stats",
      "Index.terms",
      "NotesConnection.profile",
      "NotesHit.explanation",
      "NotesResults.profile",
      "SearchResult.profile",
    ],
    readAnalytics: ["Index.analytics"],
    write: mutations("deleteDocuments", "patchDocuments", "transact", "upsertDocuments"),
    manageIndexes: [
      "Index.following",
      ...mutations(
        "clearIndex",
        "createIndex",
        "deleteAlias",
        "deleteIndex",
        "deleteRule",
        "dropFields",
        "optimizeIndex",
        "setAlias",
        "setRule",
        "updateIndex",
      ),
    ],
    manageKeys: [...mutations("createKey", "revokeKey"), "Query.keys"],
    signTokens: mutations("createToken"),
  });
});

test("a root field that forgets to say what it needs is closed, to an admin too", async () => {
  const schema = buildFromText("type Query { forgetful: String }");
  enforceAccess(schema);
  const contextValue = { caller: { role: "ADMIN", scopes: [] } };
  const { data, errors } = await execute({
    schema,
    source: "{ forgetful }",
    rootValue: { forgetful: "!" },
    contextValue,
  });
  expect(data).toEqual({ forgetful: null });
  expect(errors?.[0].originalError).toEqual(FORBIDDEN);
});

test("each role may do what the one below it may, and more", async () => {
  const api = await tenantApi();
  const operations = [
    `{ search(index: "notes") { total profile } index(name: "notes") { settings { idField } } }`,
    `mutation { upsertDocuments(index: "notes", documents: [{ id: 7 }]) { count } }`,
    `mutation { optimizeIndex(name: "notes") { name } }`,
    `{ keys { name } }`,
  ];
  const outcomes = async (role: CreateKeyMutationVariables["role"]): Promise<unknown[]> => {
    const client = await withKey(api, { role });
    return Promise.all(operations.map((operation) => client.failure(operation)));
  };
  expect(await outcomes("SEARCH")).toEqual([undefined, FORBIDDEN, FORBIDDEN, FORBIDDEN]);
  expect(await outcomes("WRITE")).toEqual([undefined, undefined, FORBIDDEN, FORBIDDEN]);
  expect(await outcomes("ADMIN")).toEqual([undefined, undefined, undefined, undefined]);
});

test("a caller is told what it may do", async () => {
  const api = await tenantApi();
  const granted = async (key: CreateKeyMutationVariables): Promise<string[]> => {
    const { data } = await (await withKey(api, key)).send("{ keyPermissions { write manageIndexes manageKeys } }");
    return Object.entries(data?.keyPermissions ?? {}).flatMap(([name, may]) => (may ? name : []));
  };
  expect(await granted({ role: "SEARCH" })).toEqual([]);
  expect(await granted({ role: "ADMIN", filter: OURS })).toEqual(["write"]);
  expect(await granted({ role: "ADMIN", indexes: ["notes"] })).toEqual(["write", "manageIndexes"]);
  expect(await granted({ role: "ADMIN" })).toEqual(["write", "manageIndexes", "manageKeys"]);
});

test("the public may search, but not read what others searched for", async () => {
  const { url, fill } = await testApi({ publicSearch: true });
  await fill("notes", [{ text: "lamp" }]);
  const query = `{ searchNotes { total } indexes { analytics { searches } } }`;
  const response = await fetch(`${url}?${new URLSearchParams({ query })}`);
  expect(await response.json()).toMatchObject({
    data: { searchNotes: { total: 1 }, indexes: [{ analytics: null }] },
    errors: [{ extensions: { code: "FORBIDDEN" } }],
  });
});

test("a filtered key is refused whatever spans the index, field by field", async () => {
  const api = await tenantApi();
  const tenant = await withKey(api, { role: "ADMIN", filter: OURS });
  const { data, errors } = await tenant.send(`{
    index(name: "notes") { name terms { term } stats { bytes } settings { idField } analytics { searches } fields { tokens } }
    search(index: "notes", limit: 1) { total profile hits { explanation } }
    searchNotes(limit: 1) { total profile hits { explanation } }
  }`);
  const refused = { total: 2, profile: null, hits: [{ explanation: null }] };
  expect(data).toEqual({
    index: {
      name: "notes",
      terms: null,
      stats: null,
      settings: null,
      analytics: null,
      fields: Array(4).fill({ tokens: null }),
    },
    search: refused,
    searchNotes: refused,
  });
  expect(new Set(errors?.map((error) => error.extensions?.code))).toEqual(new Set(["FORBIDDEN"]));
  expect(await tenant.failure(`mutation { clearIndex(name: "notes") { count } }`)).toEqual(FORBIDDEN);
});

test("nothing outside a key's scope shows in any answer", async () => {
  const api = await tenantApi();
  const tenant = await withKey(api, { role: "SEARCH", indexes: ["notes"], filter: OURS });
  const everything = `{
    indexes { name documentCount }
    document(index: "notes", id: "SECRET") { data }
    getNotes(id: "SECRET") { text }
    search(index: "notes", query: "lamp", filter: { field: "tenant", ne: "nobody" }) {
      total
      hits { document { data keyTerms { text } similar { document { data } } } }
      facet(field: "tenant", multiSelect: true, ignoreFilters: "tenant") { values { value } }
      stats(field: "price", multiSelect: true) { max }
    }
    typo: search(index: "notes", query: "secretli") { total didYouMean }
    multiSearch(indexes: "*") { hits { document { data } } }
    searchNotes { hits { document { _data _similar { documentId } } } facets { tenant(multiSelect: true) { values { value } } } }
    suggest(index: "notes", query: "secr") { text }
    moreLike(index: "notes", ids: 1) { document { data } }
    changes { changes { indexName ids documents { data } } }
    __schema { types { name } }
  }`;
  const seen = await tenant.run(everything);
  expect(JSON.stringify(seen)).not.toMatch(/secret|999/i);
  expect(seen.indexes).toEqual([{ name: "notes", documentCount: 2 }]);

  const seenByAdmin = await api.run(everything);
  for (const [name, answer] of Object.entries(seenByAdmin)) expect(JSON.stringify(answer), name).toMatch(/secret/i);
  for (const name of ["secrets", "absent"]) {
    expect(await tenant.failure(`{ index(name: "${name}") { name } }`)).toEqual(FORBIDDEN);
    expect(await tenant.failure(`{ parseQuery(index: "${name}", query: "") { text } }`)).toEqual(FORBIDDEN);
  }
});

test.each(TRANSPORTS)("equal subscriptions with different scopes share nothing, over %s", async (transport) => {
  const api = await tenantApi();
  const tenant = await withKey(api, { role: "SEARCH", filter: OURS });
  const after = await api.engine.changeCursor();
  const open = (client: Client) => ({
    changes: subscribe(transport, client, `subscription { indexChanged(after: "${after}") { ids } }`),
    matches: subscribe(
      transport,
      client,
      `subscription { documentMatched(index: "notes", after: "${after}") { hit { documentId } } }`,
    ),
    live: subscribe(transport, client, `subscription { watchNotes { total } }`),
  });
  const [all, ours] = [open(api), open(tenant)];
  await Promise.all([all.live.next(), ours.live.next()]);

  await api.engine.write([
    {
      index: "notes",
      upsert: [
        { id: "a", tenant: "theirs" },
        { id: "b", tenant: "ours" },
      ],
    },
  ]);
  const firsts = (streams: typeof all) => Promise.all(Object.values(streams).map((stream) => stream.next()));
  expect(await firsts(all)).toEqual([
    { indexChanged: { ids: ["a", "b"] } },
    { documentMatched: { hit: { documentId: "a" } } },
    { watchNotes: { total: 5 } },
  ]);
  expect(await firsts(ours)).toEqual([
    { indexChanged: { ids: ["b"] } },
    { documentMatched: { hit: { documentId: "b" } } },
    { watchNotes: { total: 3 } },
  ]);
});

test("a confined admin can neither mint, list nor revoke keys", async () => {
  const api = await tenantApi();
  const { key } = (await api.run(CREATE_KEY, { role: "ADMIN", indexes: ["notes"], filter: OURS, expiresAt: TOMORROW }))
    .createKey;
  expect(key).toMatchObject({ role: "ADMIN", indexes: ["notes"], filter: OURS, expiresAt: TOMORROW });
  const token = api.as((await api.run(CREATE_TOKEN, { expiresAt: TOMORROW })).createToken);
  const confinements = [{ indexes: ["notes"] }, { filter: OURS }, { expiresAt: TOMORROW }];

  for (const client of [
    token,
    ...(await Promise.all(confinements.map((each) => withKey(api, { role: "ADMIN", ...each })))),
  ]) {
    expect(await client.failure(String(CREATE_KEY), { role: "ADMIN" })).toEqual(FORBIDDEN);
    expect(await client.failure(`mutation { revokeKey(id: "${key.id}") }`)).toEqual(FORBIDDEN);
    expect(await client.failure(`{ keys { id } }`)).toEqual(FORBIDDEN);
  }
  expect(await api.run(`mutation { revokeKey(id: "${key.id}") }`)).toEqual({ revokeKey: true });
});

test("a token narrows its key, and signs no other", async () => {
  const api = await tenantApi();
  const tenant = await withKey(api, { role: "SEARCH", filter: OURS });
  const { createToken } = await tenant.run(CREATE_TOKEN, { filter: { field: "price", gte: 2 }, expiresAt: TOMORROW });
  const holder = api.as(createToken);
  expect(await holder.run(`{ searchNotes { hits { documentId } } }`)).toEqual({
    searchNotes: { hits: [{ documentId: "2" }] },
  });
  expect(await holder.failure(String(CREATE_TOKEN), { expiresAt: TOMORROW })).toEqual(FORBIDDEN);

  const unset = { field: "tenant", eq: null };
  expect(await api.failure(String(CREATE_TOKEN), { filter: unset, expiresAt: TOMORROW })).toEqual(
    refusal("BAD_USER_INPUT"),
  );
  expect(await api.failure(String(CREATE_KEY), { role: "SEARCH", filter: unset })).toEqual(refusal("BAD_USER_INPUT"));
});
