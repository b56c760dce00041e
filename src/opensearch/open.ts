import { readFile } from "node:fs/promises";
import { LRUCache } from "lru-cache";
import { badInput } from "../core/errors.ts";
import { DEFAULT_LIMITS, type Limits } from "../core/limits.ts";
import { BackgroundEmbedding } from "../embedding/background.ts";
import type { EmbeddingEndpoint } from "../embedding/embedder.ts";
import { Embedders } from "../embedding/embedders.ts";
import { Analyzers } from "../engine/analyzers.ts";
import { CatalogStore } from "./catalog/store.ts";
import type { Cluster } from "./cluster.ts";
import { type ClusterEngine, clusterEngine } from "./engine.ts";
import { keepHouse } from "./housekeeping.ts";
import { Commits } from "./log/commits.ts";
import { Intents } from "./log/intents.ts";
import { ChangeStream, type Retention } from "./log/stream.ts";
import { VERSIONS_INDEX } from "./log/versions.ts";
import { ClusterRecords, SYSTEM_INDEX } from "./records.ts";
import { Leases } from "./services/leases.ts";
import { Names } from "./services/names.ts";
import { OpenSearch } from "./services/opensearch.ts";
import { ensurePhysical } from "./services/physical-index.ts";
import { Redis } from "./services/redis.ts";
import { backlogOf } from "./vectors/backlog.ts";
import { KnnPlugin } from "./vectors/knn-plugin.ts";

export interface ClusterOptions {
  /** The URL of a node, or of several with commas between. It may hold a user name and a password. */
  opensearch: string;
  /** A `redis:` URL, or `rediss:` for TLS. */
  redis: string;
  /** The path of a PEM file with the certificates to trust for both services, in place of the system's. */
  ca?: string;
  /** Of each index that this engine creates or rebuilds. */
  shards?: number;
  /** Left out: one, as soon as there is a second node. */
  replicas?: number;
  /** Sets one deployment's indexes and keys apart from others on the same services. */
  prefix?: string;
  /** Writes go to OpenSearch in requests of at most this size, unless one document alone needs more. Left out: 10 MB. */
  maxRequestBytes?: number;
  limits?: Partial<Limits>;
  /** The path of a module that exports a tokenizer or token filters. */
  plugins?: string;
  changeRetention?: Partial<Retention>;
  /** An OpenAI-compatible service, which then embeds for every index in place of a local model. */
  embedding?: EmbeddingEndpoint;
  /** False: a short-lived command embeds no documents. */
  background?: boolean;
  /** Told of failures that no caller waits for: those of background work and of `onCommit` listeners. */
  onError?: (error: Error) => void;
}

/** What the smallest instances of managed services take. */
const DEFAULT_REQUEST_BYTES = 10 * 1024 * 1024;
const CACHED_CHARACTERS = 16_000_000;
const DEFAULT_RETENTION: Retention = { changes: 10_000, milliseconds: 7 * 24 * 60 * 60 * 1_000 };

/** Throws UNAVAILABLE when a service cannot be reached. Later outages are ridden out. */
export async function openCluster(options: ClusterOptions): Promise<ClusterEngine> {
  const { shards = 1, replicas, prefix = "siftql", onError = () => {} } = options;
  const names = new Names(prefix);
  const ca = options.ca === undefined ? undefined : await readCertificates(options.ca);
  const analyzers = await Analyzers.load(options.plugins);
  const embedders = new Embedders(options.embedding, onError);
  const openSearch = new OpenSearch(options.opensearch, ca, options.maxRequestBytes ?? DEFAULT_REQUEST_BYTES);
  const subscriber = new Redis(options.redis, ca);
  // A subscriber never writes, so it would not notice that its server was demoted.
  const redis = new Redis(options.redis, ca, () => subscriber.reconnect());
  const leases = new Leases(redis, names);
  const stream = new ChangeStream(redis, names, { ...DEFAULT_RETENTION, ...options.changeRetention });
  const commits = new Commits(stream, onError);
  const cluster: Cluster = {
    openSearch,
    names,
    layout: { shards, replicas },
    leases,
    stream,
    commits,
    intents: new Intents(redis, names, leases),
    catalog: new CatalogStore(openSearch, names, stream),
    answers: new LRUCache({
      maxSize: CACHED_CHARACTERS,
      sizeCalculation: (answer, key) => key.length + JSON.stringify(answer).length,
    }),
    analyzers,
    embedders,
    knn: new KnnPlugin(openSearch),
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    scopes: [],
  };

  const disconnect = (): Promise<void> => {
    redis.close();
    subscriber.close();
    return openSearch.close();
  };
  try {
    await Promise.all([redis.connect(), subscriber.connect()]);
    await subscriber.listen(
      stream.channel,
      () => commits.wake(),
      () => commits.noteGap(),
    );
    await ensurePhysical(openSearch, names.system, { shards: 1, replicas }, SYSTEM_INDEX);
    await ensurePhysical(openSearch, names.versions, cluster.layout, VERSIONS_INDEX);
  } catch (error) {
    await disconnect();
    throw error;
  }

  const closing = new AbortController();
  const housekeeping = keepHouse(cluster, closing.signal, onError);
  const records = new ClusterRecords(cluster);
  const embedding =
    options.background === false ? undefined : new BackgroundEmbedding(backlogOf(cluster, records), embedders, onError);
  return clusterEngine(cluster, {
    records,
    wrote: () => embedding?.wake(),
    async close() {
      if (closing.signal.aborted) return;
      closing.abort();
      await Promise.all([embedding?.close(), embedders.close()]);
      await Promise.all([housekeeping, records.releaseAll()]);
      await disconnect();
    },
  });
}

function readCertificates(path: string): Promise<string> {
  return readFile(path, "utf8").catch((error: Error) => {
    throw badInput(`Cannot read the certificates to trust: ${error.message}.`);
  });
}
