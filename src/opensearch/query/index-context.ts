import type { Analyzer } from "../../engine/analyzers.ts";
import type { SearchTarget } from "../../engine/prepared-search.ts";
import type { QueryContext } from "../../engine/search/expansions.ts";
import type { Expansion, FieldWeights } from "../../engine/search/plan.ts";
import type { Condition } from "../../query/condition.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import { ALL_WORDS, fieldName } from "../mapping/fields.ts";
import type { Reader } from "../search/reader.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf, EVERYTHING, oneOf } from "./dsl.ts";
import { matchIn, singleTokens, type TokenField } from "./expansions.ts";
import { exactQuery } from "./filters.ts";
import { checkTypoSettings } from "./supported.ts";

const MAX_LANGUAGES = 200;

/** What queries on one index are built from: its searched fields, its languages, and the caller's filters. */
export class IndexContext implements QueryContext {
  readonly reader: Reader;
  readonly target: SearchTarget;
  readonly analyzer: Analyzer;
  /** Those that the query may be in. */
  readonly languages: readonly string[];
  readonly scope: Dsl;
  /** Each of the target's filters, with its query. */
  readonly filters: readonly { condition: Condition; query: Dsl }[];
  readonly #searchable: number;

  static async of(reader: Reader, target: SearchTarget): Promise<IndexContext> {
    checkTypoSettings(target.typos);
    const index = target.index as ClusterIndex;
    const scope = target.enforced ? await exactQuery(target.enforced, index, reader) : EVERYTHING;
    const filters = target.filters.map(async (condition) => ({
      condition,
      query: await exactQuery(condition, index, reader, scope),
    }));
    const [languages, ...queries] = await Promise.all([languagesOf(reader, target), ...filters]);
    return new IndexContext(reader, target, languages, scope, queries);
  }

  private constructor(
    reader: Reader,
    target: SearchTarget,
    languages: readonly string[],
    scope: Dsl,
    filters: IndexContext["filters"],
  ) {
    const { index } = target;
    this.reader = reader;
    this.target = target;
    this.analyzer = reader.cluster.analyzers.of(index.settings);
    this.languages = languages;
    this.scope = scope;
    this.filters = filters;
    this.#searchable = index.fields.filter(({ searchable }) => searchable).length;
  }

  /** The scope and the request's filters. */
  get allowed(): Dsl {
    return allOf([this.scope, ...this.filters.map(({ query }) => query)]);
  }

  /** With `merged`, the one field of all words stands in for all the searchable ones. */
  tokenFields(fields: FieldWeights, merged: boolean): TokenField[] {
    if (merged && fields.size === this.#searchable && fields.size > 1) return [{ name: ALL_WORDS, weight: 1 }];
    return Array.from(fields, ([name, weight]) => ({ name: fieldName("words", name), weight }));
  }

  /** All the single tokens of one field make one clause. */
  matching(expansions: readonly Expansion[], merged: boolean): Dsl {
    const tokens = new Map<string, readonly string[]>();
    const others: Dsl[] = [];
    for (const expansion of expansions) {
      const single = singleTokens(expansion);
      for (const { name } of this.tokenFields(expansion.fields, merged)) {
        if (single) tokens.set(name, [...(tokens.get(name) ?? []), ...single]);
        else others.push(matchIn(expansion, name));
      }
    }
    return anyOf([...Array.from(tokens, ([name, list]) => oneOf(name, list)), ...others]);
  }
}

async function languagesOf(reader: Reader, { index, language: asked }: SearchTarget): Promise<string[]> {
  const { language, languageField } = index.settings;
  if (asked !== undefined) return [asked];
  if (language !== "auto" && languageField === undefined) return [language];
  const { aggregations } = await reader.lookUp<{ languages: { buckets: { key: string }[] } }>(index, {
    aggs: { languages: { terms: { field: "language", size: MAX_LANGUAGES } } },
  });
  return aggregations.languages.buckets.map(({ key }) => key).sort();
}
