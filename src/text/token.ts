/**
 * Receives the tokens of a text in order of position.
 *
 * Each word takes one position, and so does each character of a script written without spaces. Other forms of the
 * same stretch of text (`spiderman` for `Spider-Man`, `c++`, `3.14`, `jo` for `Jo's`) follow the word at which they
 * begin, with its position.
 *
 * @param term The folded form. Never empty, at most 255 UTF-16 units, and free of characters below U+0020.
 * @param spelt The lower-case form with its accents and signs; equal to `term` when folding took nothing else away.
 *   That of a derived form is marked: see `derived`.
 * @param span How many positions the token covers.
 * @param start Offset in the original text, markup included, in UTF-16 units.
 */
export type TokenSink = (
  term: string,
  spelt: string,
  position: number,
  span: number,
  start: number,
  end: number,
) => void;

export interface Token {
  term: string;
  spelt: string;
  position: number;
  span: number;
  start: number;
  end: number;
}

/** The word joiner: invisible, and in no word, since folding removes it. */
const DERIVED = "\u2060";

/**
 * The spelling of a form that the text holds without writing it as a word: `invoice` in `fetchInvoice`, `55in` in `55"`.
 * As another spelling of its term, it is found like the word, ranks after it, and can be kept out of suggestions.
 */
export function derived(spelt: string): string {
  return spelt + DERIVED;
}

export function isDerived(spelt: string): boolean {
  return spelt.endsWith(DERIVED);
}

/** A spelling as it may be shown. */
export function unmarked(spelt: string): string {
  return isDerived(spelt) ? spelt.slice(0, -1) : spelt;
}

export type MatchKind = "EXACT" | "STEM" | "PREFIX" | "INFIX" | "SYNONYM" | "TYPO" | "PHONETIC";

/** One way in which a query matches text. An engine lists them, and highlighting looks for them. */
export interface Pattern {
  /** Which word or phrase of the query this stands for. A good snippet shows many different ones. */
  word: number;
  /** Folded terms at consecutive positions. */
  terms: readonly string[];
  kind: MatchKind;
  /** Whether the last term is a token's whole, its start, or any part of it. */
  extent: "whole" | "prefix" | "infix";
  atStart: boolean;
  /** The paths in which it counts. */
  fields: readonly string[];
  /** The share of the query's score that it carries, from 0 to 1; next to nothing for a stop word. */
  weight: number;
}
