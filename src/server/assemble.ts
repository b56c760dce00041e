import type { Logger } from "pino";
import { createServices, type KeyService } from "../../resolvers/services.ts";
import { Schemas } from "../../schema/schemas.ts";
import { SiftqlError } from "../core/errors.ts";
import type { Engine } from "../engine/engine.ts";
import { followedTables } from "../ingest/follow/status.ts";
import { Authenticator } from "./access/authenticator.ts";
import { Gate } from "./access/gate.ts";
import { KeyStore } from "./access/key-store.ts";
import { Origins } from "./access/origins.ts";
import { Quotas } from "./access/quotas.ts";
import { Revocations } from "./access/revocations.ts";
import { Failures } from "./failures.ts";
import { Documents } from "./graphql/documents.ts";
import { Operations } from "./graphql/operations.ts";
import { PersistedQueries } from "./graphql/persisted-queries.ts";
import { Subscriptions } from "./graphql/subscriptions.ts";
import { createGraphql } from "./graphql/yoga.ts";
import { InFlight } from "./http/in-flight.ts";
import { interceptSearches } from "./operations/intercept-searches.ts";
import { createLogger } from "./operations/logger.ts";
import { Metrics, renderMetrics, type ShareMetrics } from "./operations/metrics.ts";
import { resultCache } from "./operations/result-cache.ts";
import { searchTimer } from "./operations/search-timer.ts";
import { traceEngine } from "./operations/tracing.ts";
import { DEFAULT_OPTIONS, type GatewayOptions, requestLimits } from "./options.ts";
import { Queue } from "./overload.ts";
import { Router } from "./router.ts";
import { GraphqlRoute } from "./transports/graphql-route.ts";
import { Shortcut } from "./transports/shortcut.ts";
import { Sockets } from "./transports/sockets.ts";

export interface Assembly {
  router: Router;
  sockets: Sockets;
  close(): Promise<void>;
}

/** A mutation may wait this many times as long as a query, since an import may be ahead of it. */
const WRITE_WAIT_FACTOR = 10;

/** Wires the parts of a gateway together. */
export function assemble(options: GatewayOptions, shareMetrics?: ShareMetrics): Assembly {
  const { engine, logger = createLogger(), trustProxy = false, drainMs = DEFAULT_OPTIONS.drainMs } = options;
  const limits = requestLimits(options);
  const origins = new Origins(options.cors ?? [], !options.adminKey);
  const metrics = new Metrics();
  const failures = new Failures(logger, metrics);

  const keyStore = new KeyStore(engine);
  const authenticator = new Authenticator(keyStore, options);
  const quotas = new Quotas(options);
  const gate = new Gate({ authenticator, quotas, limits, trustProxy });

  const services = createServices({
    engine: observedEngine(options, metrics, logger),
    keys: keyService(keyStore, authenticator),
    followedTables: () => followedTables(engine),
    maxSearches: limits.maxSearches,
    onError: (err) => logger.error({ err }, "background error"),
  });
  const revocations = new Revocations(engine, authenticator);
  const subscriptions = new Subscriptions({ quotas, authenticator, revocations });
  const reads = new Queue({ concurrency: limits.maxConcurrent, waitMs: limits.maxQueueMs });
  const writes = new Queue({ concurrency: limits.maxConcurrent, waitMs: WRITE_WAIT_FACTOR * limits.maxQueueMs });
  const { plugins = [], extend } = options;
  // The user's own code may read results, and expects Yoga's context.
  const isPlain = plugins.length === 0 && !extend;
  const schemas = new Schemas({ extend });
  const operations = new Operations({
    services,
    schemas,
    subscriptions,
    reads,
    writes,
    limits,
    metrics,
    verbatim: isPlain,
  });
  const graphqlParts = {
    operations,
    documents: new Documents(limits, engine.limits),
    persisted: new PersistedQueries(),
    failures,
  };
  const yoga = createGraphql(graphqlParts, plugins, isPlain);

  const closing = new AbortController();
  const inFlight = new InFlight();
  const gather = shareMetrics?.(() => metrics.snapshot()) ?? (async () => [await metrics.snapshot()]);
  // The other metrics matter most while the engine is down.
  const metricsText = async (): Promise<string> =>
    renderMetrics(await gather(), await services.followedTables().catch(() => []));
  const common = { gate, origins, yoga, failures, closing: closing.signal };
  const graphql = new GraphqlRoute({ ...common, shortcut: isPlain ? new Shortcut(graphqlParts) : undefined });
  const router = new Router({ ...common, services, graphql, reads, inFlight, metrics, metricsText, logger });
  const sockets = new Sockets({ ...common, quotas, limits });

  metrics.gauge("siftql_subscriptions", "Open subscriptions.", () => subscriptions.size);
  metrics.gauge("siftql_websockets", "Open WebSockets.", () => sockets.size);
  metrics.gauge("siftql_http_requests_in_flight", "HTTP requests being answered.", () => inFlight.size);
  metrics.gauge("siftql_queued_requests", "Requests that wait to start.", () => reads.size + writes.size);

  async function close(): Promise<void> {
    closing.abort(new SiftqlError("UNAVAILABLE", "The server is shutting down."));
    const timer = setTimeout(() => {
      inFlight.abort();
      sockets.abort();
    }, drainMs);
    await Promise.all([inFlight.drain(), sockets.drain()]);
    clearTimeout(timer);
    await services.close();
    await yoga.dispose();
  }
  return { router, sockets, close };
}

function observedEngine(options: GatewayOptions, metrics: Metrics, logger: Logger): Engine {
  const {
    slowQueryMs = DEFAULT_OPTIONS.slowQueryMs,
    resultCacheBytes: bytes = DEFAULT_OPTIONS.resultCacheBytes,
    resultCacheTtlMs: ttlMs = DEFAULT_OPTIONS.resultCacheTtlMs,
  } = options;
  const timed = interceptSearches(traceEngine(options.engine), searchTimer(slowQueryMs, metrics, logger));
  if (bytes <= 0 || ttlMs <= 0) return timed;
  return interceptSearches(timed, resultCache({ bytes: Math.ceil(bytes), ttlMs: Math.ceil(ttlMs) }, metrics));
}

function keyService(store: KeyStore, authenticator: Authenticator): KeyService {
  return {
    list: () => store.list(),
    create: (input) => store.create(input),
    revoke: (id) => store.revoke(id),
    createToken: (caller, input) => authenticator.createToken(caller, input),
  };
}
