import { CLOSENESS_BONUS, QUALITY } from "../../engine/ranking.ts";
import type { Expansion, Meaning, Plan, QueryTerm } from "../../engine/search/plan.ts";
import { ACCENTED, ALL_WORDS, CHUNK_WORDS, CHUNKS } from "../mapping/fields.ts";
import { vocabularyEntry } from "../mapping/text.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf, bestOf, EVERYTHING, not, term, times, withIds, worth } from "./dsl.ts";
import { matchIn, scoreIn, type TokenField } from "./expansions.ts";
import type { IndexContext } from "./index-context.ts";
import { closenessQuery, openingQuery } from "./word-order.ts";

/** What a query can afford within OpenSearch's limit on clauses. */
export interface Detail {
  /** Which expansions are scored in the one field of all words, without the fields' weights. */
  merged: "none" | "typos" | "all";
  /** How many words score, the rarest first. */
  words: number;
  wordOrder: boolean;
}

/** Each is tried when the one before has too many clauses. */
export const DETAILS: readonly Detail[] = [
  { merged: "none", words: Number.POSITIVE_INFINITY, wordOrder: true },
  { merged: "typos", words: 64, wordOrder: true },
  { merged: "all", words: 64, wordOrder: false },
];

export interface Scoring {
  detail: Detail;
  /** Given, the parts of the score are named, each after this. */
  label?: string;
  /** Given, hits list their chunks under this name. */
  chunksAs?: string;
}

/** Of the score for words, in a document that has chunks. The rest goes to its best chunk. */
const WHOLE_DOCUMENT_SHARE = 0.25;
const WHOLE_QUERY = "whole query";

/** The parts that add up to a document's score before boosts. */
export function relevanceParts(plan: Plan, context: IndexContext, scoring: Scoring): Dsl[] {
  const { detail, label } = scoring;
  const wordOrder = detail.wordOrder && plan.wordOrder;
  const named = (name: string, query: Dsl | undefined): Dsl[] =>
    query === undefined ? [] : [label === undefined ? query : { bool: { must: query, _name: label + name } }];
  const meaning = plan.meaning ? [meaningScore(plan.meaning)] : [];
  if (plan.meaning?.alone) return meaning;
  const fieldsOf = (typo: boolean) => (expansion: Expansion) =>
    context.tokenFields(expansion.fields, detail.merged === "all" || (typo && detail.merged === "typos"));
  const weights = heaviest(plan.weights, detail.words);
  const closeness = (field: string): Dsl | undefined => {
    const query = wordOrder ? closenessQuery(plan, field) : undefined;
    return query && times(CLOSENESS_BONUS * likelyShare(plan), query);
  };

  const { chunking } = context.target.index.settings;
  const chunked = chunking.enabled || chunking.field !== undefined;
  const whole = (query: Dsl): Dsl =>
    chunked ? lessWhere({ exists: { field: "chunkCount" } }, WHOLE_DOCUMENT_SHARE, query) : query;
  const words = weights.flatMap(([term, weight], n) =>
    named(`${n}:${term.text}`, whole(times(weight, termScore(term, fieldsOf)))),
  );
  const near = closeness(ALL_WORDS);
  const { feedback } = plan;
  const related = feedback && {
    bool: {
      filter: withIds(feedback.among),
      must: anyOf(
        feedback.words.map(({ expansion, weight }) => times(weight, scoreIn(expansion, fieldsOf(true)(expansion)))),
      ),
    },
  };
  return [
    ...(plan.slots.length === 0 ? [worth(1, EVERYTHING)] : words),
    ...named(":closeness", near && whole(near)),
    ...named(":start of a value", wordOrder ? openingQuery(plan, context) : undefined),
    ...named(":related words", related),
    ...meaning,
    ...named(":best chunk", chunked ? chunkScore(plan, scoring, weights, closeness(CHUNK_WORDS)) : undefined),
  ];
}

/**
 * Closeness should multiply the score for words, but a query can only add. So it is scaled by how much of the query a
 * good hit is likely to have: all of it, or where any word will do, less the more words there are.
 */
function likelyShare({ slots, complete }: Plan): number {
  const needed = slots.filter(isNeeded).length;
  return complete ? 1 / Math.sqrt(Math.max(1, needed)) : 1;
}

function isNeeded(slot: readonly QueryTerm[]): boolean {
  return slot.some(({ stopWord }) => !stopWord);
}

/**
 * The `count` heaviest terms, with their weights scaled to sum to 1. A repeated term is scored once, with both weights.
 */
function heaviest(weights: Plan["weights"], count: number): [QueryTerm, number][] {
  const distinct = new Map<string, [QueryTerm, number]>();
  for (const [term, weight] of weights) {
    const key = JSON.stringify([term, ...term.exact[0].fields.keys()]);
    distinct.set(key, [term, weight + (distinct.get(key)?.[1] ?? 0)]);
  }
  const kept = [...distinct.values()].sort(([, a], [, b]) => b - a).slice(0, count);
  const sum = kept.reduce((total, [, weight]) => total + weight, 0);
  return kept.map(([term, weight]) => [term, weight / sum]);
}

function termScore(
  { exact, typos }: QueryTerm,
  fieldsOf: (typo: boolean) => (expansion: Expansion) => readonly TokenField[],
): Dsl {
  const scores = exact.map((expansion) => {
    const score = scoreIn(expansion, fieldsOf(false)(expansion));
    if (expansion.type !== "word" || expansion.shared) return score;
    const entry = vocabularyEntry(expansion.term, expansion.spelt);
    const otherAccents = entry === expansion.term ? term(ACCENTED, entry) : not(term(ACCENTED, entry));
    return lessWhere(otherAccents, QUALITY.folded, score);
  });
  return bestOf([...scores, ...typos.map((expansion) => scoreIn(expansion, fieldsOf(true)(expansion)))]);
}

function chunkScore(
  plan: Plan,
  { chunksAs }: Scoring,
  weights: readonly [QueryTerm, number][],
  closeness: Dsl | undefined,
): Dsl {
  const inChunk = () => () => [{ name: CHUNK_WORDS, weight: 1 }];
  const words = weights.map(([term, weight]) => times(weight, termScore(term, inChunk)));
  const has = (slot: readonly QueryTerm[]): Dsl =>
    anyOf(slot.flatMap(({ exact, typos }) => [...exact, ...typos]).map((expansion) => matchIn(expansion, CHUNK_WORDS)));
  const needed = plan.slots.filter(isNeeded).map(has);
  const complete = {
    constant_score: { filter: plan.complete ? anyOf(needed) : allOf(needed), boost: 0, _name: WHOLE_QUERY },
  };
  const query = anyOf([...words, ...(closeness ? [closeness] : []), ...(chunksAs === undefined ? [] : [complete])]);
  const source = `${1 - WHOLE_DOCUMENT_SHARE} * Math.min(1, _score * doc['${CHUNKS}.weight'].value)`;
  const inner_hits = chunksAs && {
    name: chunksAs,
    size: 1_000_000,
    _source: false,
    docvalue_fields: [`${CHUNKS}.place`],
  };
  return {
    nested: {
      path: CHUNKS,
      score_mode: "max",
      query: { script_score: { query, script: { source } } },
      inner_hits,
      ignore_unmapped: true,
    },
  };
}

function lessWhere(negative: Dsl, share: number, positive: Dsl): Dsl {
  return { boosting: { positive, negative, negative_boost: share } };
}

/** Scores the nearest documents in one script, since a clause for each would exceed OpenSearch's limit on clauses. */
function meaningScore({ near }: Meaning): Dsl {
  const scores = Object.fromEntries(Array.from(near, ([id, { score }]) => [`=${id}`, score]));
  const script = { source: "params.scores['=' + doc['id'].value]", params: { scores } };
  return { script_score: { query: withIds([...near.keys()]), script } };
}
