import { AggregatorRegistry, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { FollowedTable } from "../../engine/index-info.ts";

/** One process's metrics as plain data, which can be sent to another and added up. */
export type MetricsSnapshot = Awaited<ReturnType<Registry["getMetricsAsJSON"]>>;

/** Takes a function that reads this process's metrics. Returns one that reads those of all processes on the port. */
export type ShareMetrics = (own: () => Promise<MetricsSnapshot>) => () => Promise<MetricsSnapshot[]>;

export const METRICS_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

const SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
const CACHE_HITS = "siftql_result_cache_hits_total";
const CACHE_MISSES = "siftql_result_cache_misses_total";

/** No label holds the name of an index, a key or a query: the set of series is small, fixed and safe to show. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #requests = this.#counter("siftql_http_requests_total", "HTTP requests answered.", ["route", "status"]);
  readonly #operations = this.#counter("siftql_graphql_operations_total", "GraphQL operations started.", ["type"]);
  readonly #errors = this.#counter("siftql_errors_total", "Errors sent to clients.", ["code"]);
  readonly #requestSeconds = this.#histogram("siftql_http_request_duration_seconds", "Time to answer.", ["route"]);
  readonly searchSeconds = this.#histogram("siftql_search_duration_seconds", "Time in the engine for a search.", []);
  readonly cacheHits = this.#counter(CACHE_HITS, "Searches answered from the result cache.", []);
  readonly cacheMisses = this.#counter(CACHE_MISSES, "Searches that the result cache could not answer.", []);

  constructor() {
    this.gauge("siftql_processes", "Processes that serve requests.", () => 1);
    this.gauge("process_resident_memory_bytes", "Resident memory.", () => process.memoryUsage.rss());
    this.gauge("nodejs_heap_size_used_bytes", "JavaScript heap in use.", () => process.memoryUsage().heapUsed);
    new Counter({
      name: "process_cpu_seconds_total",
      help: "User and system CPU time.",
      registers: [this.#registry],
      collect() {
        const { user, system } = process.cpuUsage();
        this.reset();
        this.inc((user + system) / 1e6);
      },
    });
  }

  /** `seconds` is undefined for a stream, whose length says nothing about speed. */
  countRequest(route: string, status: number, seconds: number | undefined): void {
    this.#requests.inc({ route, status });
    if (seconds !== undefined) this.#requestSeconds.observe({ route }, seconds);
  }

  countOperation(type: string): void {
    this.#operations.inc({ type });
  }

  countError(code: string): void {
    this.#errors.inc({ code });
  }

  /** `read` is called at each scrape. */
  gauge(name: string, help: string, read: () => number): void {
    new Gauge({
      name,
      help,
      registers: [this.#registry],
      collect() {
        this.set(read());
      },
    });
  }

  snapshot(): Promise<MetricsSnapshot> {
    return this.#registry.getMetricsAsJSON();
  }

  #counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: [this.#registry] });
  }

  #histogram(name: string, help: string, labelNames: string[]): Histogram {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: [this.#registry] });
  }
}

/** The sum over processes, in Prometheus's text format. `followed` is the engine's, and so the same for all. */
export function renderMetrics(snapshots: MetricsSnapshot[], followed: readonly FollowedTable[]): Promise<string> {
  const registry = AggregatorRegistry.aggregate(snapshots);
  const total = (name: string): number =>
    snapshots.flat().reduce((sum, metric) => sum + (metric.name === name ? metric.values[0].value : 0), 0);
  const hits = total(CACHE_HITS);
  const gauge = (name: string, help: string, value: number): void =>
    new Gauge({ name, help, registers: [registry] }).set(value);
  const hitRatio = hits / Math.max(1, hits + total(CACHE_MISSES));
  gauge(
    "siftql_result_cache_hit_ratio",
    "The share of searches answered from the result cache since the start.",
    hitRatio,
  );
  if (followed.length > 0) {
    const most = (figure: "lagSeconds" | "retainedWalBytes"): number =>
      Math.max(...followed.map((each) => each[figure]));
    const failing = followed.filter(({ error }) => error !== null);
    gauge("siftql_follow_tables", "Followed tables.", followed.length);
    gauge("siftql_follow_failing_tables", "Followed tables that an error holds up.", failing.length);
    gauge("siftql_follow_lag_seconds", "How far the slowest index is behind its table.", most("lagSeconds"));
    gauge("siftql_follow_retained_wal_bytes", "The most WAL that a Postgres slot holds.", most("retainedWalBytes"));
  }
  return registry.metrics();
}

/** The counters of a process that has ended. They are kept so that the totals never fall. */
export function countsOf(snapshot: MetricsSnapshot): MetricsSnapshot {
  return snapshot.filter(({ type }) => String(type) !== "gauge");
}
