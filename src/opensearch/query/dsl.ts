import type { Dsl } from "../services/searching.ts";

export const EVERYTHING: Dsl = { match_all: {} };
export const NOTHING: Dsl = { match_none: {} };

export function term(field: string, value: string): Dsl {
  return { term: { [field]: { value } } };
}

export function oneOf(field: string, values: readonly (string | number)[]): Dsl {
  return { terms: { [field]: values } };
}

export function withIds(ids: readonly (string | number)[]): Dsl {
  return { ids: { values: ids } };
}

export function startingWith(field: string, value: string): Dsl {
  return { prefix: { [field]: { value } } };
}

export function matchingPattern(field: string, value: string): Dsl {
  return { regexp: { [field]: { value, flags: "NONE" } } };
}

/** Makes text stand for itself in one of Lucene's regular expressions. */
export function literal(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

/** Does not score. */
export function allOf(filter: readonly Dsl[]): Dsl {
  return filter.length > 1 ? { bool: { filter } } : (filter.at(0) ?? EVERYTHING);
}

/** Scores the sum of those that match. */
export function anyOf(should: readonly Dsl[]): Dsl {
  return should.length > 1 ? { bool: { should } } : (should.at(0) ?? NOTHING);
}

export function bestOf(queries: readonly Dsl[]): Dsl {
  return queries.length > 1 ? { dis_max: { queries } } : (queries.at(0) ?? NOTHING);
}

export function not(query: Dsl): Dsl {
  return { bool: { must_not: query } };
}

export function times(boost: number, query: Dsl): Dsl {
  return boost === 1 ? query : { bool: { must: query, boost } };
}

export function worth(boost: number, filter: Dsl): Dsl {
  return { constant_score: { filter, boost } };
}
