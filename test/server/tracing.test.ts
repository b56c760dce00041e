import { context, propagation, SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-node";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { startServer, type TestServer } from "../support/server.ts";
import { post, TRANSPORTS } from "../support/transports.ts";

const TRACE = "0af7651916cd43dd8448eb211c80319c";
const exporter = new InMemorySpanExporter();

let server: TestServer;
beforeAll(async () => {
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
  server = await startServer({ resultCacheBytes: 0 });
  await server.engine.write([{ index: "lamps", upsert: [{ id: "1", name: "Desk lamp" }] }]);
});
afterAll(async () => {
  await server.close();
  for (const api of [trace, context, propagation]) api.disable();
});
beforeEach(() => exporter.reset());

/** The names from the outermost span down to each of the engine's. */
function chains() {
  const spans = exporter.getFinishedSpans();
  const chain = (span) =>
    span
      ? [...chain(spans.find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId)), span.name]
      : [];
  return spans.filter(({ name }) => name.startsWith("siftql.")).map((span) => chain(span).join(" > "));
}

test.each(TRANSPORTS)("over $name, spans lead from the request down to the engine", async ({ name, ask }) => {
  await ask(server.url, { query: 'query Find { searchLamps(query: "private") { total } }' });
  await expect.poll(chains).toEqual([`${name === "WebSocket" ? "" : "POST /graphql > "}query Find > siftql.search`]);
  const attributes = exporter.getFinishedSpans().map((span) => span.attributes);
  expect(attributes).toContainEqual({ "siftql.index": "lamps" });
  expect(JSON.stringify(attributes)).not.toContain("private");
});

test("a link and a write continue their caller's trace, and a failure is marked", async () => {
  const headers = { traceparent: `00-${TRACE}-b7ad6b7169203331-01` };
  await fetch(`${server.origin}/indexes/lumps/search`, { headers });
  await post(server.url, { query: 'mutation { deleteDocuments(index: "lamps", ids: ["9"]) { count } }' }, headers);
  await expect
    .poll(chains)
    .toEqual(["GET /indexes/{index}/search > siftql.search", "POST /graphql > mutation > siftql.write"]);
  const spans = exporter.getFinishedSpans();
  expect(new Set(spans.map((span) => span.spanContext().traceId))).toEqual(new Set([TRACE]));
  expect(spans[0]).toMatchObject({
    status: { code: SpanStatusCode.ERROR },
    attributes: { "error.type": "INDEX_NOT_FOUND" },
  });
});
