import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, test } from "vitest";
import type { Engine } from "../../src/engine/engine.ts";
import type { SearchRequest } from "../../src/engine/search-request.ts";
import type { AggregationResult, SearchResult } from "../../src/engine/search-result.ts";
import type { IndexSettingsInput } from "../../src/engine/settings.ts";
import type { Filter } from "../../src/query/filter.ts";
import type { EngineOptions } from "../../src/sqlite/options.ts";

/** What only the embedded engine promises. A test of one of these is skipped on the cluster. */
const CLUSTER_DIFFERENCES = {
  "other typo algorithms": "TRIGRAM and JARO_WINKLER are refused with UNSUPPORTED.",
  "sorting long strings": "Only the first 256 characters count.",
  callbacks: "Code cannot run inside OpenSearch.",
} as const;

type Difference = keyof typeof CLUSTER_DIFFERENCES;
type Search = Omit<SearchRequest, "index">;

const { SIFTQL_TEST_OPENSEARCH: opensearch, SIFTQL_TEST_REDIS: redis } = process.env;

/** A cold JVM on a busy machine takes longer over its first searches than the default allows. */
const limits = { searchTimeoutMs: 60_000 };

type Options = Pick<EngineOptions, "embedding">;

const ENGINES: Record<string, (options: Options) => Promise<Engine>> = {
  sqlite: async (options) => (await import("../../src/sqlite/open.ts")).openEngine(":memory:", { limits, ...options }),
};
if (opensearch && redis) {
  ENGINES.cluster = async (options) => {
    const { openCluster } = await import("../../src/opensearch/open.ts");
    return openCluster({ opensearch, redis, limits, ...options, prefix: `test-${randomUUID().slice(0, 8)}` });
  };
}

export interface Bed {
  readonly engine: Engine;
  /** A name that no index has yet. */
  newName(): string;
  /** A new index. A document with no id is numbered by its place, from "1". */
  indexOf(documents: readonly object[], settings?: IndexSettingsInput): Promise<TestIndex>;
  /** `test`, but skipped on the cluster, which differs in this. */
  testUnlessCluster(difference: Difference, name: string, run: () => Promise<void>): void;
}

/** Declares the same tests once for each engine that is at hand. */
export function onEachEngine(
  subject: string,
  declare: (bed: Bed) => void,
  options = async (): Promise<Options> => ({}),
): void {
  for (const [kind, open] of Object.entries(ENGINES)) {
    describe(`${subject} (${kind})`, () => {
      let engine: Engine;
      let made = 0;
      const newName = (): string => `index${++made}`;
      beforeAll(async () => {
        engine = await open(await options());
      });
      afterAll(async () => {
        for (const { name } of await engine.listIndexes()) await engine.deleteIndex(name);
        await engine.close();
      });
      declare({
        get engine() {
          return engine;
        },
        newName,
        async indexOf(documents, settings) {
          const index = new TestIndex(engine, (await engine.createIndex(newName(), settings)).name);
          const numbered = documents.map((document, n) => ({ id: String(n + 1), ...document }));
          if (numbered.length > 0) await index.upsert(...numbered);
          return index;
        },
        testUnlessCluster(difference, name, run) {
          test(name, ({ skip }) => (kind === "cluster" ? skip(CLUSTER_DIFFERENCES[difference]) : run()));
        },
      });
    });
  }
}

/** One index of an engine, with the calls that tests make most. */
export class TestIndex {
  readonly engine: Engine;
  readonly name: string;

  constructor(engine: Engine, name: string) {
    this.engine = engine;
    this.name = name;
  }

  async upsert(...documents: unknown[]) {
    return (await this.engine.write([{ index: this.name, upsert: documents }]))[0];
  }

  async patch(...documents: unknown[]) {
    return (await this.engine.write([{ index: this.name, patch: documents }]))[0];
  }

  async delete(...ids: string[]) {
    return (await this.engine.write([{ index: this.name, delete: ids }]))[0];
  }

  async deleteWhere(filter: Filter) {
    return (await this.engine.write([{ index: this.name, deleteWhere: filter }]))[0];
  }

  async data(id: string) {
    return (await this.engine.getDocuments(this.name, [id]))[0]?.data;
  }

  async info() {
    const info = (await this.engine.listIndexes()).find(({ name }) => name === this.name);
    if (!info) throw new Error(`Index ${this.name} is not listed.`);
    return info;
  }

  search(request: string | Search = {}): Promise<SearchResult> {
    return this.engine.search({ index: this.name, ...(typeof request === "string" ? { query: request } : request) });
  }

  /** The ids of the hits, in their order. */
  async ranked(request?: string | Search): Promise<string[]> {
    return idsOf(await this.search(request));
  }

  /** The ids of the hits, sorted, for when their order is not the point. */
  async found(request?: string | Search): Promise<string[]> {
    return (await this.ranked(request)).sort();
  }

  passing(filter: Filter): Promise<string[]> {
    return this.found({ filter });
  }

  async aggregate(aggregation: NonNullable<Search["aggregations"]>[number], request?: Search) {
    return (await this.search({ ...request, aggregations: [aggregation] })).aggregations[0];
  }
}

export function idsOf({ hits }: Pick<SearchResult, "hits">): string[] {
  return hits.map(({ document }) => document.id);
}

/** A facet's values or a list of ranges as `[label, count]`, in their order. */
export function countsOf(result: AggregationResult): [string, number][] {
  if (result.type === "facet") return result.values.map(({ value, count }) => [value, count]);
  if (result.type === "ranges") return result.ranges.map(({ label, count }) => [label, count]);
  throw new Error(`Expected counts, but got ${JSON.stringify(result)}.`);
}

/** Each group as `[value, count, ids]`. */
export function groupsIn(result: AggregationResult) {
  if (result.type !== "groups") throw new Error(`Expected groups, but got ${JSON.stringify(result)}.`);
  return { total: result.total, groups: result.groups.map((group) => [group.value, group.count, idsOf(group)]) };
}
