/** The constants of the ranking, for both engines. docs/ranking.md gives the formula that they belong to. */
import type { Boost } from "./prepared-search.ts";

/** BM25's saturation and length normalisation. K1 is in the middle of its usual 1.2 to 2, as field weights raise frequencies. */
export const K1 = 1.6;
export const B = 0.75;

/** The share of its score that a word keeps by the way it matched. A typo's follows from the `penalty` setting. */
export const QUALITY = {
  spelt: 1,
  folded: 0.95,
  stem: 0.9,
  /** The same thing written otherwise: `4` for `IV`, `5m` for `5 metres`. Often it is shorter, which BM25 rewards. */
  respelt: 0.8,
  prefix: 0.8,
  /** A part of a name or a code. */
  derived: 0.75,
  infix: 0.75,
  phonetic: 0.6,
} as const;

/** A word that the index knows as typed was most likely meant, so its near misses count for little. */
export const KNOWN_WORD_TYPO_SHARE = 0.2;

/** Stop words say little even where they are rare, as question words are in abstracts. */
export const STOP_WORD_SHARE = 0.02;
export const STOP_WORD_PAIR_SHARE = 0.25;

/** Words side by side, in order, raise the words' score by this share. */
export const CLOSENESS_BONUS = 0.5;

/** Added, for the heaviest field, when the query starts a value; and on top when it ends it too, with a whole word. */
export const START_BONUS = 0.5;
export const WHOLE_BONUS = 0.5;
/**
 * The share of those bonuses that a value keeps for each stop word that it lacks, as `Lilo & Stitch` does for the query
 * `Lilo and Stitch`. It is low enough that `The Drift` finds `The Drifters` before `Drift`.
 */
export const MISSING_STOP_WORD_SHARE = 0.3;
/**
 * The share of the opening bonuses that a value keeps when the query starts after its leading article. It is high so
 * that `godfather` finds `The Godfather`, and below 1 so that `drift` finds `Drift` before `The Drift`.
 */
export const AFTER_ARTICLE_SHARE = 0.9;

/**
 * Relevance feedback, with the usual values of RM3: `terms` words from the best `documents` hits are added to the
 * query. A hit counts by its share of the best score to the power of `sharpness`, since BM25's scores lie close.
 */
export const FEEDBACK = { minWords: 3, documents: 10, terms: 20, weight: 0.5, sharpness: 4 } as const;

/** The blend of words and meaning. Similarities here are on a scale where unrelated texts have 0, whatever the model. */
export const MEANING = {
  /** The default of `options.semantic`. */
  share: 0.5,
  /** The score added to the nearest document at the default share. It is below the bonus for a title's opening. */
  weight: 0.4,
  /** `weight`, in a search for similar documents, whose key terms score about half as much as a query's words. */
  likeness: 0.25,
  /** How many of the nearest documents a search adds. */
  hits: 100,
  /** A document needs this similarity to be added, and this share of the best. */
  least: 0.2,
  leastOfBest: 0.6,
  /** `least`, for a query that has no real word. */
  leastForNonsense: 0.55,
  /** The share of `weight` that such a query keeps. */
  leastSense: 0.05,
  /** Similarities closer together than this are not stretched over the whole weight. */
  leastSpread: 0.1,
  /** From so many words on, a query is taken to describe what is wanted. */
  describingWords: 3,
  /** From so many words on, the best hits by words are trusted to start relevance feedback. */
  trustedWords: 6,
} as const;

/** No hit scores more for its words, before boosts. */
export const MAX_RELEVANCE = 1 + CLOSENESS_BONUS + START_BONUS + WHOLE_BONUS;

/** The most that boosts can multiply a score by. */
export function greatestFactor(boosts: readonly { weight: number }[]): number {
  return boosts.reduce((sum, { weight }) => sum + Math.max(0, weight), 1);
}

export const NEAR_IN_MEANING = "It is among the documents nearest to the query in meaning, or the query is its title.";

/** What an explanation says of a search's boosts. */
export function describeBoosts(boosts: readonly Boost[]): string {
  return boosts.map((boost) => (boost.type === "filter" ? "a filter" : boost.field)).join(", ");
}

export function saturate(frequency: number): number {
  return frequency / (frequency + K1);
}

export function inverseFrequency(docFreq: number, documents: number): number {
  return Math.log(1 + (Math.max(0, documents - docFreq) + 0.5) / (docFreq + 0.5));
}
