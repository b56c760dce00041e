import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import type { Engine } from "../../src/engine/engine.ts";
import type { ClusterOptions } from "../../src/opensearch/open.ts";

export const { SIFTQL_TEST_OPENSEARCH: opensearch = "", SIFTQL_TEST_REDIS: redis = "" } = process.env;

/** `npm run test:cluster` starts the services. Without them, the tests are reported as skipped. */
export const hasCluster = opensearch !== "" && redis !== "";

/** For `vi.waitFor`. */
export const PATIENTLY = { timeout: 100_000, interval: 100 };

/** Its indexes are deleted when the test ends, after the engines that were opened later have closed. */
export function newPrefix(): string {
  const prefix = `test-${randomUUID().slice(0, 8)}`;
  onTestFinished(async () => {
    if (hasCluster) await fetch(`${opensearch.split(",")[0]}/${prefix}.*.data`, { method: "DELETE" });
  });
  return prefix;
}

/** An engine that is closed when the test ends. Its searches may take as long as a cold JVM needs. */
export async function openTestCluster(options: Partial<ClusterOptions> = {}) {
  const { openCluster } = await import("../../src/opensearch/open.ts");
  const limits = { searchTimeoutMs: 60_000, ...options.limits };
  const engine = await openCluster({ opensearch, redis, ...options, prefix: options.prefix ?? newPrefix(), limits });
  onTestFinished(() => engine.close());
  return engine;
}

export async function upsert(engine: Engine, index: string, ...documents: unknown[]) {
  return (await engine.write([{ index, upsert: documents }]))[0];
}

export async function idsFound(engine: Engine, index: string, query = ""): Promise<string[]> {
  return (await engine.search({ index, query, limit: 1_000 })).hits.map(({ document }) => document.id);
}

/** Each change as its kind and ids. */
export async function told(engine: Engine, after?: string): Promise<string[]> {
  return (await engine.changes({ after })).changes.map(({ kind, ids }) => [kind, ...ids].join(" "));
}

export interface Exchange {
  path: string;
  body: string;
  headers: IncomingMessage["headers"];
  /** Asks the real OpenSearch, with this body or another. */
  forward(body?: string): Promise<Answer>;
}

export interface Answer {
  status: number;
  body: string;
  headers?: Record<string, string[]>;
}

/**
 * A server in front of the real OpenSearch, for faults that it cannot be made to have on demand. When `intercept`
 * gives no answer, the connection is cut. Returns its port.
 */
export async function startProxy(
  intercept: (exchange: Exchange) => Promise<Answer | undefined>,
  serve: (listener: RequestListener) => Server = createServer,
): Promise<number> {
  const server = serve(async (request, response) => {
    const { method, headers, url: path = "" } = request;
    const sent = await text(request);
    const forward = async (body = sent): Promise<Answer> => {
      const type = { "content-type": headers["content-type"] ?? "application/json" };
      const reply = await fetch(opensearch.split(",")[0] + path, { method, headers: type, body: body || undefined });
      return { status: reply.status, body: await reply.text() };
    };
    const answer = await intercept({ path, body: sent, headers, forward });
    if (answer)
      response.writeHead(answer.status, { "content-type": "application/json", ...answer.headers }).end(answer.body);
    else response.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return (server.address() as AddressInfo).port;
}

export async function openBehindProxy(
  intercept: Parameters<typeof startProxy>[0],
  options: Partial<ClusterOptions> = {},
) {
  return openTestCluster({ ...options, opensearch: `http://127.0.0.1:${await startProxy(intercept)}` });
}

/** The OpenSearch indexes that hold a deployment's documents. */
export async function physicalIndexes(prefix: string): Promise<string[]> {
  return Object.keys(await (await fetch(`${opensearch.split(",")[0]}/${prefix}.documents.*/_alias`)).json());
}
