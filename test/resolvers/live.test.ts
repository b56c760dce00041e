import { describe, expect, test, vi } from "vitest";
import { SiftqlError } from "../../src/core/errors.ts";
import { graphql } from "../generated/gql.ts";
import { type Api, callsOf, firstError, testApi, type Untyped } from "../support/api.ts";
import { runCli } from "../support/cli.ts";
import { temporaryPath } from "../support/engine.ts";
import { refusal } from "../support/refusal.ts";
import { type Subscriber, subscribe, TRANSPORTS } from "../support/subscriber.ts";

const CHANGES = graphql(`
  subscription Changes($index: String, $kinds: [ChangeKind!], $after: String) {
    indexChanged(index: $index, kinds: $kinds, after: $after) { cursor kind indexName ids }
  }
`);
const LIVE = graphql(`
  subscription Live($index: String!, $filter: Filter) {
    liveSearch(index: $index, query: "lamp", filter: $filter) { total took: tookMs ...Place hits { documentId } }
  }
  fragment Place on SearchResult { changeCursor }
`);
const MATCHES = graphql(`
  subscription Matches($index: String!, $filter: Filter, $after: String) {
    documentMatched(index: $index, query: "red lamp", filter: $filter, after: $after) {
      cursor
      hit { documentId highlight(field: "name") }
    }
  }
`);

async function shopApi(options?: Parameters<typeof testApi>[0]): Promise<Api> {
  const api = await testApi(options);
  await api.fill("shop", [{ name: "desk lamp" }]);
  return api;
}

function put(api: Api, names: Record<string, string>, index = "shop"): Promise<unknown> {
  return api.engine.write([{ index, upsert: Object.entries(names).map(([id, name]) => ({ id, name })) }]);
}

/** Neither protocol tells a client that its subscription has begun, but the engine sees the log being read. */
function untilSubscribed(api: Api): Promise<void> {
  return vi.waitFor(() => expect(callsOf(api, "changes")).not.toEqual([]), 30_000);
}

describe.each(TRANSPORTS)("over %s", (transport) => {
  test("indexChanged starts now, keeps to its index and kinds, and sends events that look alike", async () => {
    const api = await shopApi();
    const kinds = subscribe(
      transport,
      api,
      `subscription { indexChanged(index: "shop", kinds: DOCUMENTS_UPSERTED) { ids } }`,
    );
    await untilSubscribed(api);
    await put(api, { x: "elsewhere" }, "other");
    await api.engine.write([{ index: "shop", delete: ["1"] }]);
    for (const name of ["one", "two"]) await put(api, { a: name });
    expect(await kinds.take(2)).toEqual(Array(2).fill({ indexChanged: { ids: ["a"] } }));
  });

  test("indexChanged may wait for an index that does not exist yet", async () => {
    const api = await shopApi();
    const later = subscribe(transport, api, `subscription { indexChanged(index: "later") { kind } }`);
    await untilSubscribed(api);
    await put(api, { a: "lamp" }, "later");
    expect((await later.take(2)).map(({ indexChanged }) => indexChanged.kind)).toEqual([
      "INDEX_CREATED",
      "DOCUMENTS_UPSERTED",
    ]);
  });

  test("a subscriber that resumes while writes go on sees each change once, in order", async () => {
    const api = await shopApi();
    let after = await api.engine.changeCursor();
    const ids = Array.from({ length: 80 }, (_, n) => `n${n}`);
    const writing = (async () => {
      for (const id of ids) await put(api, { [id]: "lamp" });
    })();

    const seen: string[] = [];
    for (const count of [1, 9, 70]) {
      const changes = subscribe(transport, api, CHANGES, { after });
      for (const { indexChanged } of await changes.take(count)) {
        seen.push(...indexChanged.ids);
        after = indexChanged.cursor;
      }
      changes.close();
    }
    await writing;
    expect(seen).toEqual(ids);
  });

  test("a subscriber that resumes is told that its index was deleted meanwhile", async () => {
    const api = await shopApi();
    const after = await api.engine.changeCursor();
    await api.engine.deleteIndex("shop");
    const { indexChanged } = await subscribe(transport, api, CHANGES, { index: "shop", after }).next();
    expect(indexChanged).toMatchObject({ kind: "INDEX_DELETED", indexName: "shop" });
  });

  test("a bad or foreign cursor, an unknown index and a bad filter fail at once", async () => {
    const api = await shopApi();
    const foreign = await (await shopApi()).engine.changeCursor();
    const filter = { field: "nmae", eq: 1 };
    const attempts = [
      subscribe(transport, api, CHANGES, { after: "nonsense" }),
      subscribe(transport, api, MATCHES, { index: "shop", after: "a~b" }),
      subscribe(transport, api, LIVE, { index: "shop", filter }),
      subscribe(transport, api, MATCHES, { index: "shop", filter }),
      subscribe(transport, api, CHANGES, { after: foreign }),
      subscribe(transport, api, LIVE, { index: "shoq" }),
      subscribe(transport, api, MATCHES, { index: "shoq" }),
    ];
    expect(await Promise.all(attempts.map(async (attempt) => firstError(await attempt.response())))).toEqual([
      ...Array(4).fill(refusal("BAD_USER_INPUT")),
      refusal("CURSOR_EXPIRED"),
      ...Array(2).fill(refusal("INDEX_NOT_FOUND", 'Did you mean "shop"?')),
    ]);
  });

  test("falling behind the log ends a change stream with its code, and a live search carries on", async () => {
    const api = await shopApi();
    const changes = subscribe(transport, api, CHANGES, { after: await api.engine.changeCursor() });
    const live = subscribe(transport, api, LIVE, { index: "shop" });
    await put(api, { chair: "chair" });
    await Promise.all([changes.next(), live.next()]);

    vi.spyOn(api.engine, "changes").mockRejectedValue(new SiftqlError("CURSOR_EXPIRED", "The log has moved on."));
    await put(api, { 2: "floor lamp" });
    expect(firstError(await changes.response())).toEqual(refusal("CURSOR_EXPIRED"));
    expect((await live.next()).liveSearch.total).toBe(2);
  });

  test("a live search sends its result now, and then only when what was selected changes", async () => {
    const api = await shopApi();
    const live = subscribe(transport, api, LIVE, { index: "shop" });
    expect((await live.next()).liveSearch).toMatchObject({ total: 1, hits: [{ documentId: "1" }] });

    const searches = callsOf(api, "search").length;
    await put(api, { 1: "table lamp", chair: "chair" });
    await vi.waitFor(() => expect(callsOf(api, "search").length).toBeGreaterThan(searches), 30_000);
    await put(api, { 2: "floor lamp" });
    expect((await live.next()).liveSearch.total).toBe(2);
  });

  test("a burst of writes is coalesced, and its last state arrives", async () => {
    const api = await shopApi({ maxSearches: 1 });
    const live = subscribe(
      transport,
      api,
      `subscription { watchShop(where: { name: { contains: "lamp" } }) { total } }`,
    );
    const totals = [(await live.next()).watchShop.total];
    await Promise.all(Array.from({ length: 100 }, (_, n) => put(api, { [`n${n}`]: "lamp" })));
    while (totals.at(-1) < 101) totals.push((await live.next()).watchShop.total);
    expect(totals.length).toBeLessThan(50);
    expect(totals).toEqual([...new Set(totals)].sort((a, b) => a - b));
  });

  test("a live search follows its alias, through new fields and a deletion", async () => {
    const api = await shopApi();
    await api.fill("rebuilt", [{ name: "new lamp", watts: 40 }]);
    await api.engine.setAlias("store", "shop");
    const live = subscribe(transport, api, `subscription { watchStore { hits { document { name } } } }`);
    const name = async (): Promise<string> => (await live.next()).watchStore.hits[0].document.name;
    expect(await name()).toBe("desk lamp");

    await api.engine.setAlias("store", "rebuilt");
    expect(await name()).toBe("new lamp");
    await api.engine.deleteAlias("store");
    expect(firstError(await live.response())).toEqual(refusal("INDEX_NOT_FOUND"));
    await api.engine.setAlias("store", "shop");
    expect(await name()).toBe("desk lamp");
  });

  test("documentMatched resumes at the very next match, also in the middle of a write", async () => {
    const api = await shopApi();
    let after = await api.engine.changeCursor();
    await put(api, { a: "red lamp", x: "red chair", b: "lamp, red", c: "big red lamp", y: "lamp" });
    await put(api, { z: "blue lamp" });
    await put(api, { a: "red lamp again", d: "red lamps" });

    const seen: string[] = [];
    while (seen.length < 5) {
      const matches = subscribe(transport, api, MATCHES, { index: "shop", after });
      const { documentMatched } = await matches.next();
      matches.close();
      seen.push(`${documentMatched.hit.documentId}: ${documentMatched.hit.highlight?.replace(/<\/?mark>/g, "*")}`);
      after = documentMatched.cursor;
    }
    expect(seen).toEqual([
      "a: *red* *lamp*",
      "b: *lamp*, *red*",
      "c: big *red* *lamp*",
      "a: *red* *lamp* again",
      "d: *red* *lamps*",
    ]);
  });
});

test("a write by another process reaches every kind of subscriber, and the typed schema", async () => {
  const path = temporaryPath();
  const api = await shopApi({ path });
  const after = await api.engine.changeCursor();
  const subscribers = TRANSPORTS.map((transport) => ({
    changes: subscribe(transport, api, CHANGES, { after, kinds: ["DOCUMENTS_UPSERTED"] }),
    matches: subscribe(transport, api, MATCHES, { index: "shop", after }),
    live: subscribe(transport, api, LIVE, { index: "shop" }),
  }));
  await Promise.all(subscribers.map(({ live }) => live.next()));

  const input = '{"id":"far","name":"red lamp","watts":60}\n';
  expect(await runCli(["import", "-", "--index", "shop", "--db", path], { input })).toMatchObject({ code: 0 });
  for (const { changes, matches, live } of subscribers) {
    expect((await changes.next()).indexChanged.ids).toEqual(["far"]);
    expect((await matches.next()).documentMatched.hit.documentId).toBe("far");
    expect((await live.next()).liveSearch.total).toBe(2);
  }
  expect(await api.run(`{ getShop(id: "far") { watts } }`)).toEqual({ getShop: { watts: 60 } });
});

test("a write costs the engine no more for many equal subscribers than for a few", async () => {
  const api = await shopApi();
  const after = await api.engine.changeCursor();
  const subscribers = Array.from({ length: 30 }, () => [
    subscribe("graphql-ws", api, LIVE, { index: "shop" }),
    subscribe("graphql-ws", api, CHANGES, { after }),
    subscribe("graphql-ws", api, MATCHES, { index: "shop", after }),
  ]);
  await Promise.all(subscribers.map(([live]) => live.next()));
  const writeAndHear = async (id: string): Promise<void> => {
    await put(api, { [id]: "red lamp" });
    await Promise.all(subscribers.flat().map((subscriber) => subscriber.next()));
  };
  await writeAndHear("a");

  api.calls.length = 0;
  await writeAndHear("b");
  expect(callsOf(api, "search")).toHaveLength(1);
  expect(callsOf(api, "matchChange")).toHaveLength(1);
  expect(callsOf(api, "changes").length).toBeLessThan(10);
});

test("a write is first searched for, and matched against, only the subscriptions that it can affect", async () => {
  const api = await shopApi();
  const after = await api.engine.changeCursor();
  const words = "anvil bucket candle drawer easel funnel goblet hammock".split(" ");
  const subscribers = words.map((query) => ({
    live: subscribe("graphql-ws", api, `subscription { watchShop(query: "${query}") { total } }`),
    matches: subscribe(
      "graphql-ws",
      api,
      `subscription { documentMatched(index: "shop", query: "${query}", after: "${after}") { hit { documentId } } }`,
    ),
  }));
  await put(api, { all: words.join(" ") });
  for (const { live, matches } of subscribers) {
    while ((await live.next()).watchShop.total === 0);
    await matches.next();
  }

  const [{ live, matches }] = subscribers.slice(-1);
  api.calls.length = 0;
  await put(api, { x: "stool", y: "hammocks" });
  expect((await live.next()).watchShop.total).toBe(2);
  expect((await matches.next()).documentMatched.hit.documentId).toBe("y");
  expect(callsOf(api, "search")[0].query).toBe("hammock");
  expect(callsOf(api, "matchChange").map(({ ids }) => ids)).toEqual([["y"]]);

  await api.engine.write([{ index: "shop", delete: ["y"] }]);
  expect((await live.next()).watchShop.total).toBe(1);
});

test("a live search hears of a change of its scores alone, of its settings, and outside a facet's filter", async () => {
  const api = await testApi();
  await api.fill("shop", [{ name: "desk lamp", colour: "red" }]);
  const live = (selection: string) =>
    subscribe("graphql-ws", api, `subscription { liveSearch(index: "shop", ${selection} }`);
  const scores = live(`query: "lamp") { hits { score } }`);
  const synonym = live(`query: "light") { total }`);
  const facet = live(
    `filter: { field: "colour", eq: "red" }) { facet(field: "colour", multiSelect: true) { values { value } } }`,
  );
  const [first] = await Promise.all([scores.next(), synonym.next(), facet.next()]);

  await api.engine.write([{ index: "shop", upsert: [{ id: "2", name: "a very long oak table", colour: "blue" }] }]);
  expect((await facet.next()).liveSearch.facet.values).toHaveLength(2);
  expect((await scores.next()).liveSearch.hits[0].score).not.toBe(first.liveSearch.hits[0].score);
  await api.engine.updateIndex("shop", { synonyms: [{ words: ["lamp", "light"] }] });
  expect((await synonym.next()).liveSearch.total).toBe(1);
});

test("alerts that join, match and skip while writes go on each get every match once, in order", async () => {
  const api = await shopApi();
  const after = await api.engine.changeCursor();
  // The third word comes so seldom that its alert skips more changes than are remembered.
  const periods = { anvil: 2, bucket: 7, candle: 90 };
  const turns = Array.from({ length: 181 }, (_, turn) => turn);
  const alerts: [Subscriber<Untyped>, number][] = [];
  for (const turn of turns) {
    for (const [query, period] of turn % 60 === 0 ? Object.entries(periods) : []) {
      const selection = `documentMatched(index: "shop", query: "${query}", after: "${after}") { hit { documentId } }`;
      alerts.push([subscribe("graphql-ws", api, `subscription { ${selection} }`), period]);
    }
    const name = Object.entries(periods).flatMap(([word, period]) => (turn % period === 0 ? word : "stool"));
    await put(api, { [`n${turn}`]: name.join(" ") });
  }
  for (const [alert, period] of alerts) {
    const expected = turns.filter((turn) => turn % period === 0).map((turn) => `n${turn}`);
    const events = await alert.take(expected.length);
    expect(events.map(({ documentMatched }) => documentMatched.hit.documentId)).toEqual(expected);
  }
});

test("a live search shows a changed brand, at any remove, and filters by it", async () => {
  const api = await testApi();
  await api.fill("groups", [{ name: "Alpha" }]);
  await api.fill("brands", [{ country: "DE", groupId: 1 }, { country: "FR" }], {
    relations: [{ name: "owner", field: "groupId", index: "groups" }],
  });
  await api.fill("shop", [{ brandId: 1 }, { brandId: 2 }], {
    relations: [{ name: "brand", field: "brandId", index: "brands" }],
  });
  const selection = `watchShop(where: { brand: { country: { eq: "DE" } } }) { hits { document { id brand { owner { name } } } } }`;
  const live = subscribe("graphql-ws", api, `subscription { ${selection} }`);
  const next = async () =>
    (await live.next()).watchShop.hits.map(({ document }) => [document.id, document.brand.owner?.name]);

  expect(await next()).toEqual([["1", "Alpha"]]);
  await put(api, { 1: "Beta" }, "groups");
  expect(await next()).toEqual([["1", "Beta"]]);
  await api.engine.write([{ index: "brands", patch: [{ id: "2", country: "DE" }] }]);
  expect(await next()).toEqual([
    ["1", "Beta"],
    ["2", undefined],
  ]);
});

test("a live search follows a rule from its beginning to its end, and its pinned document", async () => {
  const api = await testApi();
  await api.fill("shop", [{ name: "desk lamp" }, { name: "stool" }]);
  const live = subscribe("graphql-ws", api, `subscription { watchShop(query: "lamp") { hits { document { name } } } }`);
  const next = async () => (await live.next()).watchShop.hits.map(({ document }) => document.name);
  expect(await next()).toEqual(["desk lamp"]);

  const rule = { name: "sale", query: "lamp", pin: [{ id: "2" }] };
  const soon = () => new Date(Date.now() + 300).toISOString();
  await api.engine.updateIndex("shop", { rules: [{ ...rule, from: soon() }] });
  expect(await next()).toEqual(["stool", "desk lamp"]);
  await put(api, { 2: "oak stool" });
  expect(await next()).toEqual(["oak stool", "desk lamp"]);
  await api.engine.updateIndex("shop", { rules: [{ ...rule, until: soon() }] });
  expect(await next()).toEqual(["desk lamp"]);
});
