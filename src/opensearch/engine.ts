import { findIndex, visibleIndexes } from "../engine/access.ts";
import { analyze } from "../engine/analyze.ts";
import type { Engine } from "../engine/engine.ts";
import { checkCount } from "../engine/prepare/numbers.ts";
import { reachingThrough } from "../engine/relations.ts";
import type { ImportResult } from "../engine/writes.ts";
import { deleteAlias, setAlias } from "./catalog/aliases.ts";
import {
  clearIndex,
  createIndex,
  deleteIndex,
  indexNamed,
  optimizeIndex,
  updateIndex,
  wholeIndex,
} from "./catalog/indexes.ts";
import type { Cluster } from "./cluster.ts";
import { type ClusterImport, importDocuments } from "./documents/import.ts";
import { countDocuments, exportDocuments, getDocuments } from "./documents/read.ts";
import { write } from "./documents/write.ts";
import { readTally, tallyQueries } from "./insight/analytics.ts";
import { indexStats } from "./insight/stats.ts";
import { listTerms } from "./insight/terms.ts";
import { changedVersions, readChanges } from "./log/changes.ts";
import { matchChange } from "./log/match-change.ts";
import { cursorOf } from "./log/stream.ts";
import { keyTerms, moreLike, suggest } from "./search/assist.ts";
import { search } from "./search/search.ts";
import { unavailable } from "./services/failure.ts";
import { embeddingStatus } from "./vectors/backlog.ts";

const PING_TIMEOUT_MS = 5_000;
const DEFAULT_ANALYTICS_LIMIT = 20;

export interface ClusterEngine extends Engine {
  importDocuments(request: ClusterImport): Promise<ImportResult>;
}

/** What belongs to the engine as a whole, whatever the scopes. */
export type Lifetime = Pick<Engine, "records" | "close"> & {
  /** Called after whatever may have left documents without vectors. */
  wrote(): void;
};

export function clusterEngine(cluster: Cluster, lifetime: Lifetime): ClusterEngine {
  const { catalog, scopes, limits } = cluster;
  const { records, close, wrote } = lifetime;
  const engine: ClusterEngine = {
    records,
    close,
    limits,
    analyzers: cluster.analyzers,
    within: (scope) => clusterEngine({ ...cluster, scopes: [...scopes, scope] }, lifetime),
    ping: () => ping(cluster),

    listIndexes: async () => visibleIndexes((await catalog.snapshot()).indexes, scopes),
    createIndex: (name, settings) => createIndex(cluster, name, settings),
    updateIndex: (name, settings) => updateIndex(cluster, name, settings).finally(wrote),
    deleteIndex: (name) => deleteIndex(cluster, name),
    clearIndex: (name) => clearIndex(cluster, name),
    optimizeIndex: (name) => optimizeIndex(cluster, name),
    setAlias: (alias, index) => setAlias(cluster, alias, index),
    deleteAlias: (alias) => deleteAlias(cluster, alias),

    write: (writes) => write(cluster, writes).finally(wrote),
    importDocuments: (request) => importDocuments(cluster, request).finally(wrote),
    getDocuments: (index, ids) => getDocuments(cluster, index, ids),
    countDocuments: (index) => countDocuments(cluster, index),
    exportDocuments: (index, options) => exportDocuments(cluster, index, options?.whole ?? false),

    search: async (request) => search(cluster, await reachingThrough(engine, request)),
    suggest: async (request) => suggest(cluster, await reachingThrough(engine, request)),
    moreLike: (requests) =>
      Promise.all(requests.map(async (request) => moreLike(cluster, await reachingThrough(engine, request)))),
    keyTerms: (requests) => Promise.all(requests.map((request) => keyTerms(cluster, request))),

    changes: (request = {}) => readChanges(cluster, request),
    onCommit: (listener) => cluster.commits.listen(listener),
    changeCursor: async () => cursorOf(await cluster.stream.head()),
    changedVersions: (change) => changedVersions(cluster, change),
    matchChange: (change, request) => matchChange(cluster, change, request),

    indexStats: (index) => indexStats(cluster, index),
    embeddingStatus: (index) => embeddingStatus(cluster, index),
    terms: (request) => listTerms(cluster, request),
    analyze: async (request) => analyze(await indexNamed(cluster, request.index), cluster.analyzers, request),
    async recordQueries(name, queries) {
      const index = findIndex((await catalog.snapshot()).indexes, name, scopes);
      if (index) await tallyQueries(cluster, index.id, queries);
    },
    async analytics({ index, since, limit = DEFAULT_ANALYTICS_LIMIT }) {
      const { id } = await wholeIndex(cluster, index, "analytics");
      return readTally(cluster, id, since?.getTime() ?? 0, checkCount(limit, "limit", limits.maxLimit));
    },
  };
  return engine;
}

/**
 * Redis must take a write, which a replica would not. An index with a shard out of service fails its own searches, and
 * leaves the gateway ready for the others.
 */
async function ping({ openSearch, leases, names }: Cluster): Promise<void> {
  const path = `/_cluster/health/${names.system},${names.versions}`;
  const call = { query: { timeout: "1s", cluster_manager_timeout: "1s" }, accept: [408], timeoutMs: PING_TIMEOUT_MS };
  const [{ status }] = await Promise.all([
    openSearch.send<{ status: string }>("GET", path, call),
    leases.take("ping", "anyone", 1),
  ]);
  if (status === "red") throw unavailable("OpenSearch", "the shards of siftql's own indexes are out of service");
}
