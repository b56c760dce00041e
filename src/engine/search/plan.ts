import { distinct, flat } from "../../core/lists.ts";
import type { MatchKind } from "../../text/token.ts";
import type { Vector } from "../vector.ts";

/**
 * What a query means in one index, as plain data: which documents match, and what their scores are made of.
 * `planSearch` makes it, and an engine only runs it. docs/ranking.md gives the formula.
 */
export interface Plan {
  /** Which documents match, before the scope and the filter. */
  requirement: Requirement;
  /** The terms that score, by their positions in the query. Those of an `OR` share a slot. Empty: every match scores 1. */
  slots: readonly (readonly QueryTerm[])[];
  /** Each term's share of the score for words. The shares add up to 1. */
  weights: ReadonlyMap<QueryTerm, number>;
  /** Whether closeness and the bonus for a value that starts with the query count. */
  wordOrder: boolean;
  /** Added to the score after the boosts. */
  tiers: readonly Tier[];
  feedback: Feedback | undefined;
  /** Set when matches may lack words: what a document that lacks none satisfies. */
  complete: Requirement | undefined;
  meaning?: Meaning;
}

/** What documents earn by being near the query in meaning. It is added to the score for words, before the boosts. */
export interface Meaning {
  vector: Vector;
  /** Whether the words score nothing, and are only highlighted. */
  alone: boolean;
  /** What the words alone required, of which a near document may lack some. */
  allWords?: Requirement;
  near: ReadonlyMap<DocumentRef, Earned>;
}

/** The score of a near document, and of each of its chunks that is near too. */
export interface Earned {
  score: number;
  chunks: ReadonlyMap<number, number>;
}

export interface Neighbour {
  ref: DocumentRef;
  /** That of its nearest passage. */
  similarity: number;
  /** Those of its chunks, or at least of the nearer ones. */
  chunks: Map<number, number>;
}

/** An empty `and` holds, and an empty `or` does not. */
export type Requirement =
  | { type: "term"; term: QueryTerm; typos: boolean }
  /** Each term has one expansion. In any order within one value, with at most `distance` other words among them. */
  | { type: "near"; terms: readonly QueryTerm[]; distance: number }
  | { type: "documents"; refs: readonly DocumentRef[] }
  | { type: "not"; requirement: Requirement }
  | { type: "and" | "or"; requirements: readonly Requirement[] };

/** An engine's own name for a document, good for the length of one search. */
export type DocumentRef = number | string;

/** A word or a phrase of the query. Of its expansions, only the best in each document scores. */
export interface QueryTerm {
  /** As it was typed, in lower case. */
  text: string;
  /** Pairs with a stop word count less for closeness, and a value may start with the query without it. */
  stopWord: boolean;
  exact: readonly Expansion[];
  /** These count only in a document that has none of `exact`. */
  typos: readonly Expansion[];
  /** That of its commonest expansion, so that a rare variant gains nothing by being rare. */
  docFreq: number;
  /** Whether a document in the caller's scope has it without a typo. */
  known: boolean;
}

/** Leaf paths and their weights. Equal choices are the same object, so an engine may cache by it. */
export type FieldWeights = ReadonlyMap<string, number>;

/** One way in which text can satisfy a term. */
export type Expansion = {
  kind: MatchKind;
  /** The share of the score that it keeps. */
  quality: number;
  fields: FieldWeights;
  /** Whether it may satisfy the next term too, as `teapot` does both of `tea pot`. */
  shared: boolean;
} & Lookup;

/** All text in these is folded, apart from `spelt`. */
export type Lookup =
  /** Its spellings and inflections pool their frequencies. Each keeps its share: QUALITY.folded, stem or derived. */
  | { type: "word"; term: string; spelt: string; stems: readonly Stem[] }
  /** Any one of several words, in any spelling. */
  | { type: "terms"; terms: readonly string[] }
  /** Longer words that start with it; other words that hold it; words that start one edit from it; words that sound like it. */
  | { type: "prefix" | "infix" | "fuzzyPrefix" | "phonetic"; term: string }
  /** The last word may instead have one of `stems`, or with `prefix` go on, which keeps QUALITY.prefix. */
  | { type: "phrase"; terms: readonly string[]; stems: readonly Stem[]; prefix: boolean; atStart: boolean };

export interface Stem {
  language: string;
  stem: string;
}

/** A constant for the documents that meet a requirement. It is more than the lower tiers and all else together. */
export interface Tier {
  name: string;
  detail: string;
  requirement: Requirement;
  score: number;
}

/** Words that were not typed. They reorder the best hits of a question, and add none. */
export interface Feedback {
  words: readonly { text: string; expansion: Expansion; weight: number }[];
  among: readonly DocumentRef[];
}

/** The words that a hit lacks, given a test of whether it has a term. */
export function missingWords(
  { meaning, complete = meaning?.allWords }: Plan,
  has: (term: QueryTerm) => boolean,
): string[] {
  const missing = (requirement: Requirement): string[] => {
    if (requirement.type === "term") return has(requirement.term) ? [] : [requirement.term.text];
    if (!("requirements" in requirement)) return [];
    const parts = requirement.requirements.map(missing);
    return requirement.type === "or" && parts.some((words) => words.length === 0) ? [] : flat(parts);
  };
  return complete ? distinct(missing(complete)) : [];
}
