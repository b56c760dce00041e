import { CLOSENESS_BONUS, QUALITY } from "../../engine/ranking.ts";
import type { Mode } from "../../engine/search/match-mode.ts";
import { ACCENTED, ALL_WORDS, CHUNK_WORDS, CHUNKS } from "../mapping/fields.ts";
import { vocabularyEntry } from "../mapping/text.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf, bestOf, EVERYTHING, not, term, times, worth } from "./dsl.ts";
import type { Leaf } from "./leaf.ts";
import type { Plan } from "./plan.ts";
import { matchIn, type Reading, scoreIn, type TokenField } from "./reading.ts";
import { closenessQuery, openingQuery } from "./word-order.ts";

/** What a query can afford within OpenSearch's limit on clauses. */
export interface Detail {
  /** Which readings are scored in the one field of all words, without the fields' weights. */
  merged: "none" | "slips" | "all";
  /** How many words score, the rarest first. */
  words: number;
  wordOrder: boolean;
}

/** Each is tried when the one before has too many clauses. */
export const DETAILS: readonly Detail[] = [
  { merged: "none", words: Number.POSITIVE_INFINITY, wordOrder: true },
  { merged: "slips", words: 64, wordOrder: true },
  { merged: "all", words: 64, wordOrder: false },
];

/** A word that was not typed, with its share of the score. */
export interface Related {
  reading: Reading;
  weight: number;
}

export interface Scoring {
  mode: Mode;
  detail: Detail;
  related: readonly Related[];
  /** Given, the parts of the score are named, each after this. */
  label?: string;
  /** Given, hits list their chunks under this name. */
  chunksAs?: string;
}

/** Of the score for words, in a document that has chunks. The rest goes to its best chunk. */
const WHOLE_DOCUMENT_SHARE = 0.25;
export const WHOLE_QUERY = "whole query";

/** The parts that add up to a document's score before boosts. */
export function relevanceParts(plan: Plan, scoring: Scoring): Dsl[] {
  const { terrain } = plan;
  const { mode, detail, related, label } = scoring;
  const named = (name: string, query: Dsl | undefined): Dsl[] =>
    query === undefined ? [] : [label === undefined ? query : { bool: { must: query, _name: label + name } }];
  const fieldsOf = (slip: boolean) => (reading: Reading) =>
    terrain.tokenFields(reading.fields, detail.merged === "all" || (slip && detail.merged === "slips"));
  const weights = heaviest(plan.weights, detail.words);
  const closeness = (field: string): Dsl | undefined => {
    const query = detail.wordOrder ? closenessQuery(plan, field) : undefined;
    return query && times(CLOSENESS_BONUS * likelyShare(plan, mode), query);
  };

  const { chunking } = terrain.target.index.settings;
  const chunked = chunking.enabled || chunking.field !== undefined;
  const whole = (query: Dsl): Dsl =>
    chunked ? lessWhere({ exists: { field: "chunkCount" } }, WHOLE_DOCUMENT_SHARE, query) : query;
  const words = weights.flatMap(([leaf, weight], n) =>
    named(`${n}:${leaf.clause.terms.join(" ")}`, whole(times(weight, leafScore(leaf, fieldsOf)))),
  );
  const near = closeness(ALL_WORDS);
  const others = related.map(({ reading, weight }) => times(weight, scoreIn(reading, fieldsOf(true)(reading))));
  return [
    ...(plan.slots.length === 0 ? [worth(1, EVERYTHING)] : words),
    ...named(":closeness", near && whole(near)),
    ...named(":start of a value", detail.wordOrder ? openingQuery(plan) : undefined),
    ...named(":related words", others.length > 0 ? anyOf(others) : undefined),
    ...named(":best chunk", chunked ? chunkScore(plan, scoring, weights, closeness(CHUNK_WORDS)) : undefined),
  ];
}

/**
 * Closeness should multiply the score for words, but a query can only add. So it is scaled by how much of the query a
 * good hit is likely to have: all of it, or where any word will do, less the more words there are.
 */
function likelyShare({ slots }: Plan, mode: Mode): number {
  const needed = slots.filter((leaves) => leaves.some(({ optional }) => !optional)).length;
  return mode === "ALL" ? 1 : 1 / Math.sqrt(Math.max(1, needed));
}

/** They take over the shares of those that are left out. */
function heaviest(weights: ReadonlyMap<Leaf, number>, count: number): [Leaf, number][] {
  const kept = [...weights].sort(([, a], [, b]) => b - a).slice(0, count);
  const sum = kept.reduce((total, [, weight]) => total + weight, 0);
  return kept.map(([leaf, weight]) => [leaf, weight / sum]);
}

function leafScore(
  { clause, sound, slips }: Leaf,
  fieldsOf: (slip: boolean) => (reading: Reading) => readonly TokenField[],
): Dsl {
  const scores = sound.map((reading) => {
    const score = scoreIn(reading, fieldsOf(false)(reading));
    if (reading.type !== "word" || clause.type !== "word") return score;
    const entry = vocabularyEntry(reading.term, clause.spelt);
    const otherAccents = entry === reading.term ? term(ACCENTED, entry) : not(term(ACCENTED, entry));
    return lessWhere(otherAccents, QUALITY.folded, score);
  });
  return bestOf([...scores, ...slips.map((reading) => scoreIn(reading, fieldsOf(true)(reading)))]);
}

function chunkScore(
  plan: Plan,
  { mode, chunksAs }: Scoring,
  weights: readonly [Leaf, number][],
  closeness: Dsl | undefined,
): Dsl {
  const inChunk = () => () => [{ name: CHUNK_WORDS, weight: 1 }];
  const words = weights.map(([leaf, weight]) => times(weight, leafScore(leaf, inChunk)));
  const has = (leaves: readonly Leaf[]): Dsl =>
    anyOf(leaves.flatMap(({ sound, slips }) => [...sound, ...slips]).map((reading) => matchIn(reading, CHUNK_WORDS)));
  const needed = plan.slots.filter((leaves) => leaves.some(({ optional }) => !optional)).map(has);
  const complete = {
    constant_score: { filter: mode === "ALL" ? allOf(needed) : anyOf(needed), boost: 0, _name: WHOLE_QUERY },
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
