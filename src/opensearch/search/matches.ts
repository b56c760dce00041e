import type { IndexInfo } from "../../engine/index-info.ts";
import type { PreparedSearch, SearchTarget } from "../../engine/prepared-search.ts";
import type { PlannedSearch } from "../../engine/search/planner.ts";
import type { Condition } from "../../query/condition.ts";
import { testsOnly } from "../../query/condition-test.ts";
import { allOf, anyOf, term } from "../query/dsl.ts";
import type { IndexContext } from "../query/index-context.ts";
import { matchingQuery, rankingQuery } from "../query/ranking.ts";
import type { Detail } from "../query/relevance.ts";
import type { Dsl, RawHit } from "../services/searching.ts";
import type { Reader } from "./reader.ts";

/** The documents that a search matches in all its indexes, and the filters that narrow them. */
export class Matches {
  readonly reader: Reader;
  readonly search: PreparedSearch;
  /** `plans`, `indexes` and `contexts` have one item for each target. */
  readonly plans: PlannedSearch["plans"];
  readonly indexes: readonly IndexInfo[];
  readonly contexts: readonly IndexContext[];
  /** Has the scope, and the filters that no aggregation leaves out. */
  readonly query: Dsl;
  /** The score from which a hit has all the words. */
  readonly leastComplete: number;
  readonly #ignorable: (filter: Condition) => boolean;

  static async of(
    reader: Reader,
    planned: PlannedSearch,
    contexts: readonly IndexContext[],
    detail: Detail,
  ): Promise<Matches> {
    const { search, plans } = planned;
    const scores =
      search.limit > 0 ||
      search.aggregations.some(({ type }) => type === "groups") ||
      search.minScore !== undefined ||
      search.distinct !== undefined ||
      search.perChunk;
    const queries = plans.map((plan, n) => {
      const names = {
        label: search.include.explanation ? `${n}/` : undefined,
        chunksAs: search.perChunk ? `chunks${n}` : undefined,
      };
      return scores
        ? rankingQuery(plan, contexts[n], { detail, ...names })
        : matchingQuery(plan.requirement, contexts[n], detail);
    });
    return new Matches(reader, planned, contexts, await Promise.all(queries));
  }

  private constructor(
    reader: Reader,
    { search, plans }: PlannedSearch,
    contexts: readonly IndexContext[],
    queries: readonly Dsl[],
  ) {
    this.reader = reader;
    this.search = search;
    this.plans = plans;
    this.contexts = contexts;
    this.leastComplete = plans[0]?.complete ? (plans[0].tiers.at(-1)?.score ?? 0) : 0;
    this.indexes = search.targets.map(({ index }) => index);
    this.#ignorable = (filter) =>
      search.aggregations.some((one) => one.type !== "error" && testsOnly(filter, one.ignoring));
    this.query = this.inEachIndex((_, n) => ({
      bool: { must: queries[n], filter: this.#filters(n, (filter) => !this.#ignorable(filter)) },
    }));
  }

  /** The filters that `query` lacks, less those that test only the given fields. */
  restOfFilter(ignoring: readonly string[] = []): Dsl {
    return this.inEachIndex((_, n) =>
      allOf(this.#filters(n, (filter) => this.#ignorable(filter) && !testsOnly(filter, ignoring))),
    );
  }

  /** The number of the target that a hit is from. */
  targetOf({ _index }: RawHit): number {
    return this.indexes.findIndex((index) => this.reader.concrete(index) === _index);
  }

  identify(raw: RawHit): { indexName: string; id: string } {
    return { indexName: this.indexes[this.targetOf(raw)].name, id: raw._id };
  }

  narrowedTo(filter: Dsl): Dsl {
    return { bool: { must: this.query, filter } };
  }

  inEachIndex(queryOf: (target: SearchTarget, n: number) => Dsl): Dsl {
    const { targets } = this.search;
    if (targets.length === 1) return queryOf(targets[0], 0);
    return anyOf(
      targets.map((target, n) => ({
        bool: { must: queryOf(target, n), filter: term("_index", this.reader.concrete(target.index)) },
      })),
    );
  }

  #filters(target: number, keep: (filter: Condition) => boolean): Dsl[] {
    return this.contexts[target].filters.filter(({ condition }) => keep(condition)).map(({ query }) => query);
  }
}
