import { badInput, SiftqlError } from "../core/errors.ts";
import { quote } from "../core/quote.ts";
import { type Filter, withPaths } from "../query/filter.ts";
import { type CleanFilter, cleanFilter } from "../query/filter-input.ts";
import { numberOf } from "../query/scales.ts";
import { findIndex } from "./access.ts";
import type { Engine } from "./engine.ts";
import { findField, relationAt } from "./fields/lookup.ts";
import { fieldRules } from "./fields/rules.ts";
import type { IndexInfo } from "./index-info.ts";
import { checkCount } from "./prepare/numbers.ts";
import type { SearchRequest } from "./search-request.ts";
import type { Relation } from "./settings.ts";

/** The most related documents that one test may match, since all their ids go into the main search's filter. */
const MAX_RELATED_IDS = 10_000;
/** Each test through a relation costs a search of the related index. */
const MAX_RELATED_TESTS = 32;

type Source = Pick<Engine, "limits" | "listIndexes" | "search">;

/**
 * Joins: replaces each test of a related index with a test for the ids that pass it. `engine` finds those ids, so the
 * caller's scope applies to the related index too.
 */
export async function reachingThrough<Request extends Pick<SearchRequest, "index" | "filter" | "options" | "deadline">>(
  engine: Source,
  request: Request,
  { strict = false } = {},
): Promise<Request> {
  const { index: name, filter, options, deadline } = request;
  const boosts = options?.boosts;
  if (typeof name !== "string" || (!filter && !boosts?.length)) return request;
  const index = findIndex(await engine.listIndexes(), name, []);
  if (!index?.settings.relations.length) return request;

  const join = new Join(engine, index, deadline);
  const rewrite = (given: Filter): Promise<Filter> => join.rewrite(cleanFilter(given, engine.limits, strict) ?? {});
  const rewritten = { ...request, filter: filter && (await rewrite(filter)) };
  if (!boosts) return rewritten;
  const joined = boosts.map(async (boost) =>
    boost.filter ? { ...boost, filter: await rewrite(boost.filter) } : boost,
  );
  return { ...rewritten, options: { ...options, boosts: await Promise.all(joined) } };
}

/** The indexes that `index` relates to, directly or through others. */
export function relatedIndexes(index: IndexInfo, find: (name: string) => IndexInfo | undefined): Set<IndexInfo> {
  const reached = new Set([index]);
  for (const { settings } of reached) {
    for (const relation of settings.relations) reached.add(find(relation.index) ?? index);
  }
  reached.delete(index);
  return reached;
}

class Join {
  readonly #engine: Source;
  readonly #index: IndexInfo;
  readonly #deadline: number | undefined;
  #tests = 0;

  constructor(engine: Source, index: IndexInfo, deadline: number | undefined) {
    this.#engine = engine;
    this.#index = index;
    this.#deadline = deadline;
  }

  async rewrite({ and, or, not, ...node }: CleanFilter): Promise<Filter> {
    const each = (parts: readonly CleanFilter[]): Promise<Filter[]> =>
      Promise.all(parts.map((part) => this.rewrite(part)));
    const [related, all, any, [negated]] = await Promise.all([
      this.#related(node),
      each(and ?? []),
      each(or ?? []),
      each(not ? [not] : []),
    ]);
    all.push(...(related ?? []));
    return {
      ...(!related && node),
      ...(all.length > 0 && { and: all }),
      ...(or && { or: any }),
      ...(not && { not: negated }),
    };
  }

  /**
   * The node's tests, joined. Undefined if it tests the index's own field. With a list of ids, each test may be met by
   * a different related document.
   */
  #related({ field, ...tests }: CleanFilter): Promise<Filter[]> | undefined {
    const relation = field === undefined ? undefined : relationAt(this.#index, field);
    if (!relation || field === undefined) return undefined;
    if (!fieldRules(this.#index.settings)(relation.field).indexed) throw notIndexed(relation);
    const inner = field.slice(relation.name.length + 1);
    const passing = (test: Filter): Promise<Filter> =>
      this.#passing(relation, inner === "" ? {} : { ...test, field: inner });
    const failing = async (test: Filter): Promise<Filter> => ({ not: await passing(test) });

    const { ne, notIn, exists, some, ...others } = tests;
    if (inner === "" && Object.keys(tests).some((test) => test !== "exists" && test !== "some")) {
      throw hasNoValue(relation);
    }
    const within = some && withPaths(some, (path) => path.slice(relation.name.length + 1));
    const several = findField(this.#index, relation.field)?.list;
    const positive = Object.entries(others).map(([name, operand]): Filter => ({ [name]: operand }));
    return Promise.all([
      ...(several || positive.length < 2 ? positive : [others]).map(passing),
      ...(within ? [inner === "" ? this.#passing(relation, within) : passing({ some: within })] : []),
      ...(ne === undefined ? [] : [failing({ eq: ne })]),
      ...(notIn === undefined ? [] : [failing({ in: notIn })]),
      ...(exists === undefined ? [] : [(exists ? passing : failing)({ exists: true })]),
    ]);
  }

  /** A filter for the documents whose related document passes `filter`. */
  async #passing({ name, field, index }: Relation, filter: Filter): Promise<Filter> {
    checkCount(++this.#tests, "The number of tests through relations", MAX_RELATED_TESTS);
    const limit = this.#engine.limits.maxLimit;
    const request = { index, filter, limit, options: { rules: false, boosts: [] }, deadline: this.#deadline };
    const ids: string[] = [];
    for (let after: string | undefined, more = true; more; ) {
      const { total, hits, pageInfo } = await this.#engine.search({ ...request, after });
      if (total > MAX_RELATED_IDS) throw reachesTooMany(name, index, total);
      ids.push(...hits.map(({ document }) => document.id));
      [after, more] = [pageInfo.endCursor, pageInfo.hasNextPage];
    }
    const own = findField(this.#index, field);
    const fitting = own?.type === "NUMBER" && !own.mixed ? ids.filter((id) => !Number.isNaN(numberOf(id))) : ids;
    return { ...(own ? { field, in: fitting } : { or: [] }), via: JSON.stringify([name, filter]) };
  }
}

function hasNoValue({ name, field }: Relation): SiftqlError {
  return badInput(
    `${quote(name)} is a relation, which takes only "exists" and "some". Test a field under it, or the ids in ${quote(field)}.`,
    { field: name },
  );
}

function notIndexed({ name, field }: Relation): SiftqlError {
  return badInput(`A filter cannot reach through ${quote(name)}, since its field ${quote(field)} is not indexed.`, {
    field,
  });
}

function reachesTooMany(relation: string, index: string, total: number): SiftqlError {
  return new SiftqlError(
    "LIMIT_EXCEEDED",
    `The filter through ${quote(relation)} reaches ${total} documents of index ${quote(index)}, and the most allowed is ${MAX_RELATED_IDS}. Narrow it, or copy the field into the documents.`,
    { limit: MAX_RELATED_IDS },
  );
}
