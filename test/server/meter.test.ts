import { setImmediate as nextTurn } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startServer, type TestServer } from "../support/server.ts";
import { codeOf, post, STREAMING_TRANSPORTS } from "../support/transports.ts";

const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** What the field `items` gives. Each item's fields are its functions. */
let items = [];

function extend(builder) {
  const item = builder.objectRef("Item").implement({
    fields: (t) => ({ text: t.string({ resolve: ({ text }) => text() }) }),
  });
  const field = { type: [item], nullable: true, resolve: () => items };
  builder.queryField("items", (t) => t.field(field));
  builder.objectField("SearchResult", "items", (t) =>
    t.field({ ...field, resolve: (search) => search.ask({ page: true, read: () => items }).then(nextTurn) }),
  );
  builder.mutationField("slowWrite", (t) => t.field({ ...field, resolve: async () => block(1_100) && items }));
}

let server: TestServer;
beforeAll(async () => {
  server = await startServer({ extend, operationTimeoutMs: 1_000, maxResponseBytes: 200_000 });
  await server.engine.write([{ index: "lamps", upsert: [{ id: "1", name: "a ".repeat(25_000) }] }]);
});
afterAll(() => server.close());

test("a long operation lets other work in, and still answers in order", async () => {
  let turns = 0;
  const timer = setInterval(() => turns++, 1);
  onTestFinished(() => clearInterval(timer));
  items = times(3, (n) => ({ text: () => block(60) && `${n} ${turns}` }));
  const answers = (await server.graphql("{ items { text } }")).data.items.map(({ text }) =>
    text.split(" ").map(Number),
  );
  expect(answers.map(([n]) => n)).toEqual([0, 1, 2]);
  expect(answers[2][1]).toBeGreaterThan(answers[0][1]);
});

test("once its time is up, an operation calls no more resolvers", async () => {
  const text = vi.fn(() => block(100));
  items = times(1_000, () => ({ text }));
  expect(await server.graphql("{ items { text } }")).toMatchObject({
    data: null,
    errors: [{ extensions: { code: "TIMEOUT" } }],
  });
  await nextTurn();
  expect(text.mock.calls.length).toBeLessThanOrEqual(11);
});

test("a resolver that never answers is a timeout, and a slow write is none", async () => {
  items = [{ text: () => new Promise(() => {}) }];
  expect(codeOf(await server.graphql("{ items { text } }"))).toBe("TIMEOUT");
  items = [{ text: () => "done" }];
  expect(await server.graphql("mutation { slowWrite { text } }")).toEqual({ data: { slowWrite: [{ text: "done" }] } });
});

test("an operation stops when its client leaves", async () => {
  const patient = await startServer({ engine: server.engine, extend });
  onTestFinished(() => patient.close());
  const leaving = new AbortController();
  const text = vi.fn(() => leaving.abort() ?? block(60));
  items = times(50, () => ({ text }));
  await expect(post(patient.url, { query: "{ items { text } }" }, {}, { signal: leaving.signal })).rejects.toThrow();
  await expect.poll(async () => (await fetch(`${patient.origin}/metrics`)).text()).toContain('code="UNAVAILABLE"');
  expect(text.mock.calls.length).toBeLessThan(25);
});

test("an item that fails late does not end the process, though a later one has failed at once", async () => {
  const unhandled = vi.fn();
  process.on("unhandledRejection", unhandled);
  onTestFinished(() => void process.off("unhandledRejection", unhandled));
  items = [{ text: () => nextTurn(null) }, { text: () => null }, null];
  expect((await server.graphql("{ items { text } }")).data).toEqual({ items: null });
  await nextTurn();
  expect(unhandled).not.toHaveBeenCalled();
});

test.each([
  ["a long alias", `{ items { ${"a".repeat(1_000)}: __typename } }`],
  ["introspection", `{ __schema { ${times(30, (n) => `a${n}: types { description }`).join(" ")} } }`],
  ["parts of documents", `{ getLamps(id: "1") { ${times(5, (n) => `a${n}: _data(fields: ["name"])`).join(" ")} } }`],
])("the size of a response counts %s", async (_, query) => {
  items = times(1_000, () => ({}));
  expect(codeOf(await server.graphql(query))).toBe("LIMIT_EXCEEDED");
});

test.each(STREAMING_TRANSPORTS)("over $name, each event has the size limit to itself", async ({ name, open }) => {
  const stream = open(server.url, {
    query: `subscription { liveSearch(index: "${name}") { hits { document { data } } } }`,
  });
  onTestFinished(stream.close);
  const write = (length) => server.engine.write([{ index: name, upsert: [{ id: "1", text: "-".repeat(length) }] }]);
  for (const length of [150_000, 250_000, 160_000]) {
    await write(length);
    expect(codeOf(await stream.next())).toBe(length > 200_000 ? "LIMIT_EXCEEDED" : undefined);
  }
});

test("what is left of an event that was stopped runs no further, and costs the next event nothing", async () => {
  const write = (length) => server.engine.write([{ index: "events", upsert: [{ id: "1", text: "-".repeat(length) }] }]);
  await write(250_000);
  const text = vi.fn(() => "late");
  items = [{ text }];
  const query = 'subscription { liveSearch(index: "events") { hits { document { data } } items { text } } }';
  const stream = STREAMING_TRANSPORTS[1].open(server.url, { query });
  onTestFinished(stream.close);
  const stopped = await stream.next();
  await write(10);
  expect([codeOf(stopped), codeOf(await stream.next())]).toEqual(["LIMIT_EXCEEDED", undefined]);
  expect(text).toHaveBeenCalledTimes(1);
});
