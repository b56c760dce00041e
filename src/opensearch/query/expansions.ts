import { K1, QUALITY } from "../../engine/ranking.ts";
import type { Expansion } from "../../engine/search/plan.ts";
import { phoneticCodes } from "../../text/phonetic.ts";
import { ONCE, phoneticToken, phraseText, stemToken, VALUE_START } from "../mapping/text.ts";
import type { Dsl } from "../services/searching.ts";
import { anyOf, bestOf, literal, matchingPattern, NOTHING, oneOf, startingWith, term, times } from "./dsl.ts";

/** An OpenSearch field of tokens. */
export interface TokenField {
  name: string;
  weight: number;
}

/** OpenSearch stops at 50 unless told. */
const ALL_EXPANSIONS = 1_000_000;
/** Any character but the control characters, which mark the tokens of stems and phonetic codes. */
const LETTER = "[^\u0001-\u001f]";
/** With more letters, the automaton of a misspelt prefix grows too large. */
const MAX_FUZZY_PREFIX_LENGTH = 24;

export function stemTokens({ stems }: Expansion & { type: "word" | "phrase" }): string[] {
  return stems.map(({ language, stem }) => stemToken(language, stem));
}

/** The tokens of which any one satisfies the expansion; undefined if it takes a phrase or a pattern. */
export function singleTokens(expansion: Expansion): readonly string[] | undefined {
  if (expansion.type === "word") return [expansion.term, ...stemTokens(expansion)];
  if (expansion.type === "phonetic") return phoneticCodes(expansion.term).map(phoneticToken);
  return expansion.type === "terms" ? expansion.terms : undefined;
}

export function matchIn(expansion: Expansion, field: string): Dsl {
  switch (expansion.type) {
    case "phrase":
      return bestOf(phrasesIn(expansion, field));
    case "prefix":
      return startingWith(field, expansion.term);
    case "infix":
      return matchingPattern(field, `${LETTER}*${literal(expansion.term)}.*`);
    case "fuzzyPrefix":
      if (expansion.term.length > MAX_FUZZY_PREFIX_LENGTH) return NOTHING;
      return matchingPattern(field, `(${withOneEdit(expansion.term).join("|")}).*`);
    default:
      return oneOf(field, singleTokens(expansion) ?? []);
  }
}

/** BM25F: the fields' weighted frequencies are added up, and only then saturated. From 0 to `quality`. */
export function scoreIn(expansion: Expansion, fields: readonly TokenField[]): Dsl {
  const query = anyOf(fields.map(({ name, weight }) => times(weight, frequencyIn(expansion, name))));
  const script = {
    source: "params.quality * _score / (_score + params.k1)",
    params: { quality: expansion.quality, k1: K1 },
  };
  return { script_score: { query, script } };
}

function frequencyIn(expansion: Expansion, field: string): Dsl {
  if (expansion.type === "word") {
    const inflected = stemTokens(expansion).map((stem) => times(QUALITY.stem, term(field, stem)));
    return bestOf([term(field, expansion.term), ...inflected]);
  }
  // A phrase is scored once for each of its tokens.
  if (expansion.type === "phrase" && !expansion.prefix)
    return times(1 / tokensOf(expansion).length, matchIn(expansion, field));
  return { bool: { must: term(field, ONCE), filter: matchIn(expansion, field) } };
}

/** The phrase as typed, and with each stem in place of its last word. */
function phrasesIn(phrase: Expansion & { type: "phrase" }, field: string): Dsl[] {
  const tokens = tokensOf(phrase);
  if (tokens.length === 1) return [(phrase.prefix ? startingWith : term)(field, tokens[0])];
  const whole = (row: readonly string[]): Dsl => ({ match_phrase: { [field]: { query: phraseText(row) } } });
  const typed = phrase.prefix
    ? { match_phrase_prefix: { [field]: { query: phraseText(tokens), max_expansions: ALL_EXPANSIONS } } }
    : whole(tokens);
  return [typed, ...stemTokens(phrase).map((stem) => times(QUALITY.stem, whole(tokens.with(-1, stem))))];
}

function tokensOf({ terms, atStart }: Expansion & { type: "phrase" }): readonly string[] {
  return atStart ? [VALUE_START, ...terms] : terms;
}

/** Patterns for the term with a letter added, dropped or changed, or two swapped. */
function withOneEdit(text: string): string[] {
  const letters = Array.from(text, literal);
  return letters.flatMap((letter, n) => {
    const [before, after] = [letters.slice(0, n).join(""), letters.slice(n + 1).join("")];
    const swapped = `${before}${letters[n + 1] ?? ""}${letter}${letters.slice(n + 2).join("")}`;
    return [`${before}${LETTER}?${after}`, `${before}${LETTER}${letter}${after}`, swapped];
  });
}
