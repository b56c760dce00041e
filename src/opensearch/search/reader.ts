import DataLoader from "dataloader";
import type { IndexInfo } from "../../engine/index-info.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Snapshot } from "../catalog/store.ts";
import type { Cluster } from "../cluster.ts";
import { cursorOf } from "../log/stream.ts";
import { digest } from "../mapping/fields.ts";
import { concreteName } from "../services/physical-index.ts";
import { type Dsl, outOfTime, type RawResult, search, searchAll } from "../services/searching.ts";

const MAX_LOOKUPS_PER_REQUEST = 500;

const NO_RESULT: RawResult = {
  took: 0,
  timed_out: false,
  _shards: { total: 0, successful: 0 },
  hits: { total: { value: 0 }, hits: [] },
  aggregations: undefined,
};

/** One call's way to search: it has the catalog as it was at the start, and a deadline. */
export class Reader {
  readonly cluster: Cluster;
  readonly indexes: readonly ClusterIndex[];
  readonly cursor: string;
  readonly deadline: number;
  /** The searches that were sent, look-ups apart. */
  readonly requests: { indexes: string; body: Dsl; tookMs: number }[] = [];
  readonly #loaders = new Map<string, DataLoader<Dsl, RawResult, string>>();

  constructor(cluster: Cluster, { indexes, head }: Snapshot, deadline = Number.POSITIVE_INFINITY) {
    this.cluster = cluster;
    this.indexes = indexes;
    this.cursor = cursorOf(head);
    this.deadline = Math.min(deadline, Date.now() + cluster.limits.searchTimeoutMs);
  }

  static run<T>(cluster: Cluster, deadline: number | undefined, read: (reader: Reader) => Promise<T>): Promise<T> {
    return cluster.catalog.reading((snapshot) => read(new Reader(cluster, snapshot, deadline)));
  }

  /** The engine's indexes are all of the cluster's kind, also when shared code hands them back. */
  physical(index: IndexInfo): string {
    return (index as ClusterIndex).physical;
  }

  /** What OpenSearch calls the index in its hits. */
  concrete(index: IndexInfo): string {
    return concreteName(this.physical(index));
  }

  /** With `timeoutMs`, what was found in that time will do. */
  async rank<Source = unknown, Aggregations = unknown>(
    indexes: readonly IndexInfo[],
    body: Dsl,
    timeoutMs?: number,
  ): Promise<RawResult<Source, Aggregations>> {
    if (indexes.length === 0) return NO_RESULT as RawResult<Source, Aggregations>;
    if (Date.now() > this.deadline) throw outOfTime();
    const names = indexes.map((index) => this.physical(index)).join(",");
    const patience = Date.now() + (timeoutMs ?? Number.POSITIVE_INFINITY);
    // Average lengths are taken over all shards, and a query's pages from the same copies, so that scores agree.
    const query = { search_type: "dfs_query_then_fetch", preference: digest(JSON.stringify(body.query)) };
    const call = { deadline: Math.min(this.deadline, patience), partial: patience < this.deadline, query };
    const result = await search<Source, Aggregations>(this.cluster.openSearch, names, body, call);
    this.requests.push({ indexes: names, body, tookMs: result.took });
    return result;
  }

  /** A search with no hits. Those made together go in one request, and answers are kept until the next change. */
  async lookUp<Aggregations>(index: IndexInfo, body: Dsl): Promise<RawResult<unknown, Aggregations>> {
    const load = (): Promise<RawResult> => this.#loader(this.physical(index)).load({ size: 0, ...body });
    return (await this.remembered(index, body, load)) as RawResult<unknown, Aggregations>;
  }

  /** The answer to a question about an index, which is kept until the next change. */
  async remembered<Answer extends object>(
    index: IndexInfo,
    question: object,
    ask: () => Promise<Answer>,
  ): Promise<Answer> {
    const { answers } = this.cluster;
    const key = `${this.cursor} ${this.physical(index)} ${JSON.stringify(question)}`;
    let answer = answers.get(key) as Answer | undefined;
    if (!answer) {
      answer = await ask();
      answers.set(key, answer);
    }
    return answer;
  }

  async count(index: IndexInfo, query: Dsl): Promise<number> {
    return (await this.lookUp(index, { query, track_total_hits: true })).hits.total.value;
  }

  #loader(physical: string): DataLoader<Dsl, RawResult, string> {
    let loader = this.#loaders.get(physical);
    if (!loader) {
      const load = (bodies: readonly Dsl[]): Promise<RawResult[]> =>
        searchAll(this.cluster.openSearch, physical, bodies, { deadline: this.deadline });
      loader = new DataLoader(load, {
        cacheKeyFn: (body) => JSON.stringify(body),
        maxBatchSize: MAX_LOOKUPS_PER_REQUEST,
      });
      this.#loaders.set(physical, loader);
    }
    return loader;
  }
}
