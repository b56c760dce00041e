/**
 * The gateway splits text itself, so that both engines agree on what a word is. OpenSearch is sent positions with a
 * newline between them, each holding its tokens with a tab between them. A word's token is its folded term. The
 * others begin with a control character, which no term holds, and are made by the functions of this file.
 * Each value opens with a position of its own, which no phrase can cross.
 */
import type { Analyzer } from "../../text/analyzer.ts";
import { phoneticCodes } from "../../text/phonetic.ts";

export const VALUE_START = "\u0001";
/** Once in each field. Its score is that of any single word there, which lets prefixes and typos be scored. */
export const ONCE = "\u0002";
/** The tokens that open a value: VALUE_START, ONCE and the head token. */
export const OPENING_TOKENS = 3;
/** A position whose word the analyzer dropped. */
const BLANK = "\u0003";

/** Enough for any title. */
const MAX_HEAD_LENGTH = 120;

export const stemToken = (language: string, stem: string): string => `\b${language}${stem}`;
export const phoneticToken = (code: string): string => `\u0004${code}`;

const HEAD_ENDINGS = { open: "", ended: " ", whole: " \f" } as const;

/** How a value begins. With `ended` its last word is whole, and with `whole` so is the value. */
export function headToken(terms: readonly string[], extent: keyof typeof HEAD_ENDINGS): string {
  return `\f${terms.join(" ")}${HEAD_ENDINGS[extent]}`.slice(0, MAX_HEAD_LENGTH);
}

export function phraseText(tokens: readonly string[]): string {
  return tokens.join("\n");
}

/** A word of the vocabulary, with its accents if it has any. */
export function vocabularyEntry(term: string, spelt: string): string {
  return spelt === term ? term : `${term}\t${spelt}`;
}

export function readVocabularyEntry(entry: string): { term: string; text: string } {
  const tab = entry.indexOf("\t");
  return { term: tab < 0 ? entry : entry.slice(0, tab), text: entry.slice(tab + 1) };
}

export interface EncodedText {
  tokens: string;
  vocabulary: string[];
  /** In words. */
  length: number;
}

export function encodeText(
  values: readonly string[],
  analyzer: Analyzer,
  { language, html, phonetic }: { language: string; html: boolean; phonetic: boolean },
): EncodedText {
  const lines: string[] = [];
  const vocabulary = new Set<string>();
  let length = 0;
  for (const value of values) {
    const positions: string[] = [];
    const head: string[] = [];
    const scan = (term: string, spelt: string, position: number): void => {
      let tokens = term;
      for (const stem of analyzer.stems(spelt, language)) tokens += `\t${stemToken(language, stem)}`;
      if (phonetic) for (const code of phoneticCodes(term)) tokens += `\t${phoneticToken(code)}`;
      vocabulary.add(vocabularyEntry(term, spelt));
      while (positions.length < position) positions.push(BLANK);
      if (position < positions.length) positions[position] += `\t${tokens}`;
      else if (positions.push(tokens) <= MAX_HEAD_LENGTH / 2) head.push(term);
    };
    length += analyzer.scan(value, scan, html);
    if (positions.length === 0) continue;
    const opening = `${VALUE_START}\t${headToken(head, "whole")}`;
    lines.push(lines.length === 0 ? `${opening}\t${ONCE}` : opening, phraseText(positions));
  }
  return { tokens: phraseText(lines), vocabulary: [...vocabulary], length };
}
