import type { IncomingMessage, ServerResponse } from "node:http";
import type { Logger } from "pino";
import { createContext } from "../../resolvers/context.ts";
import type { Services } from "../../resolvers/services.ts";
import { badInput } from "../core/errors.ts";
import type { Gate } from "./access/gate.ts";
import type { Origins } from "./access/origins.ts";
import type { Failures } from "./failures.ts";
import { discardBody } from "./http/body.ts";
import type { InFlight } from "./http/in-flight.ts";
import { JSON_TYPE, send } from "./http/send.ts";
import { HttpError, methodNotAllowed, statusOf } from "./http/status.ts";
import { METRICS_TYPE, type Metrics } from "./operations/metrics.ts";
import { traceRequest } from "./operations/tracing.ts";
import type { Queue } from "./overload.ts";
import { sendConsoleFile } from "./routes/console-files.ts";
import { search } from "./routes/search.ts";
import type { GraphqlRoute } from "./transports/graphql-route.ts";

type Route = "graphql" | "subgraph" | "search" | "documents" | "healthz" | "readyz" | "metrics" | "console";

const INDEX_PATH = /^\/indexes\/([^/]+)\/(search|documents)$/;
const FIXED_PATHS = new Map<string, Route>([
  ["/graphql", "graphql"],
  ["/graphql/", "graphql"],
  ["/subgraph", "subgraph"],
  ["/subgraph/", "subgraph"],
  ["/healthz", "healthz"],
  ["/readyz", "readyz"],
  ["/metrics", "metrics"],
]);
/** Probes, scrapes and the console's files would only crowd the traces. */
const TRACED_ROUTES: Partial<Record<Route, string>> = {
  graphql: "/graphql",
  subgraph: "/subgraph",
  search: "/indexes/{index}/search",
  documents: "/indexes/{index}/documents",
};
const NO_STORE = { "cache-control": "no-store" };

export interface RouterParts {
  services: Services;
  origins: Origins;
  gate: Gate;
  graphql: GraphqlRoute;
  reads: Queue;
  inFlight: InFlight;
  failures: Failures;
  metrics: Metrics;
  metricsText: () => Promise<string>;
  logger: Logger;
  closing: AbortSignal;
}

/** Takes each HTTP request to its route, and answers for whatever the route throws. */
export class Router {
  readonly #parts: RouterParts;

  constructor(parts: RouterParts) {
    this.#parts = parts;
  }

  handle(request: IncomingMessage, response: ServerResponse): void {
    const url = request.url ?? "/";
    const mark = url.indexOf("?");
    const path = mark < 0 ? url : url.slice(0, mark);
    const route = FIXED_PATHS.get(path) ?? (INDEX_PATH.exec(path)?.[2] as Route | undefined) ?? "console";
    this.#observe(response, route, path);
    const query = mark < 0 ? "" : url.slice(mark + 1);
    traceRequest(response, TRACED_ROUTES[route], path, () =>
      this.#dispatch(response, route, path, query).catch((error) => this.#fail(response, error)),
    );
  }

  async #dispatch(response: ServerResponse, route: Route, path: string, query: string): Promise<void> {
    const { origins, graphql, services, metricsText, closing } = this.#parts;
    const request = response.req;
    if (closing.aborted) {
      response.setHeader("connection", "close");
      if (route !== "healthz") throw closing.reason;
    }
    origins.admit(request, response);
    if (request.method === "OPTIONS") return void response.writeHead(204).end();
    if (route === "graphql" || route === "subgraph") return graphql.handle(response, query, route === "subgraph");

    const allowed = route === "documents" ? ["GET", "HEAD", "POST"] : ["GET", "HEAD"];
    if (route !== "console" && !allowed.includes(request.method ?? "")) {
      throw methodNotAllowed(`${path} does not take ${request.method}.`, allowed.join(", "));
    }
    switch (route) {
      case "search":
      case "documents":
        return this.#indexRoute(response, route, path, new URLSearchParams(query));
      case "metrics":
        return send(response, 200, METRICS_TYPE, await metricsText(), NO_STORE);
      case "readyz":
        await services.engine.ping();
        return send(response, 200, JSON_TYPE, '{"status":"ready"}', NO_STORE);
      case "healthz":
        return send(response, 200, JSON_TYPE, '{"status":"ok"}', NO_STORE);
      case "console":
        if (allowed.includes(request.method ?? "") && (await sendConsoleFile(response, path))) return;
        throw new HttpError(404, "BAD_USER_INPUT", `There is nothing at ${path}. GraphQL is at /graphql.`);
    }
  }

  async #indexRoute(response: ServerResponse, route: Route, path: string, params: URLSearchParams): Promise<void> {
    const { caller, address } = await this.#parts.gate.enter(response.req);
    const context = createContext(this.#parts.services, caller, { client: address });
    const index = decodeName(path.split("/")[2]);
    if (route === "search") {
      return this.#parts.reads.run(
        () => response.destroyed,
        () => search(response, context, index, params),
      );
    }
    const { importDocuments, exportDocuments } = await import("./routes/documents.ts");
    return (response.req.method === "POST" ? importDocuments : exportDocuments)(response, context, index, params);
  }

  /** The query string is never logged: it may hold a whole GraphQL request. */
  #observe(response: ServerResponse, route: Route, path: string): void {
    const { inFlight, metrics, logger } = this.#parts;
    const start = performance.now();
    inFlight.add(response);
    response.once("close", () => {
      const ms = performance.now() - start;
      const {
        statusCode: status,
        chunkedEncoding: streamed,
        req: { method },
      } = response;
      inFlight.delete(response);
      metrics.countRequest(route, status, streamed ? undefined : ms / 1000);
      if (logger.isLevelEnabled("debug")) logger.debug({ method, path, status, ms: Number(ms.toFixed(2)) }, "request");
    });
  }

  #fail(response: ServerResponse, thrown: unknown): void {
    const error = this.#parts.failures.present(thrown);
    if (response.headersSent) {
      // Only a broken connection tells the client that what it has is not the whole.
      response.destroy();
      return;
    }
    const { status, headers } = statusOf(thrown, error);
    discardBody(response.req);
    send(response, status, JSON_TYPE, JSON.stringify({ errors: [error] }), headers);
  }
}

function decodeName(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw badInput(`"${segment}" is not a well-escaped index name.`);
  }
}
