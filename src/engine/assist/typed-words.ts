import { withoutKeywords } from "../../query/syntax/characters.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import type { Token } from "../../text/token.ts";
import type { SearchTarget } from "../prepared-search.ts";

/** One token for each position, without the joined and shortened forms. */
export function wordsOf(text: string, analyzer: Analyzer): Token[] {
  return analyzer.tokens(text).filter((token, place, tokens) => tokens[place - 1]?.position !== token.position);
}

export function typedLanguage({ language, index }: SearchTarget): string {
  const named = language ?? index.settings.language;
  return named === "auto" ? "en" : named;
}

export function isStopWordIn(target: SearchTarget, term: string, analyzer: Analyzer): boolean {
  return analyzer.isStopWord(term, typedLanguage(target));
}

/** `word` in capitals, or with a capital first, if that is how `typed` was written. */
export function inCaseOf(typed: string, word: string): string {
  if (/^\p{Lu}{2,}$/u.test(typed.replace(/\P{L}/gu, ""))) return withoutKeywords(word.toUpperCase());
  return /^\p{Lu}/u.test(typed) ? word.replace(/^./u, (first) => first.toUpperCase()) : word;
}
