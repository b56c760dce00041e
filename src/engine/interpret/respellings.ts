import { widthAt } from "../../text/scan/characters.ts";
import type { Alternative } from "../clause.ts";
import type { QueryWord } from "./query-words.ts";

/** Each way to cut a word costs a look-up, and compounds are mostly cut near the middle. */
const MAX_SPLITS = 7;
const MAX_SPLIT_LENGTH = 24;
/** A shorter half must not be a stop word, or `island` would find `is land`. */
const SAFE_HALF = 3;
const LETTERS_MEET_DIGITS = /(?<=\p{L})(?=\p{N})|(?<=\p{N})(?=\p{L})/u;
/** `M8x40` is also written `M8 x 40`. */
const TIMES = /(?<=\d)(x)(?=\d)/;
const DECIMAL = /^\d+\.\d+$/;
const VERSION = /^v\d+(?:\.\d+)+$/;
const DIGIT = /\p{N}/u;
/** A code that may be spaced anywhere: `ZE3 7QT`, `Galaxy S7`. One that begins with a digit may not: `12 8GB`. */
const SPACEABLE_CODE = /^[a-z][a-z\d]{3,13}$/i;

/** The ways in which a document may have written one word as several: `spider man`, `8 GB`, `12 30`. */
export function splitsOf(word: QueryWord, prefix: boolean, isStopWord: (term: string) => boolean): Alternative[] {
  const [term] = word.terms;
  if (word.kind === "plain" && !DIGIT.test(term)) return halvesOf(term, prefix, isStopWord);
  const rows: string[][] = [];
  // "2.5" is not "2-5", but a version or a time may be written with other signs, or go on.
  if (word.kind === "signed" && word.parts.length > 1 && (prefix ? !isWholeDecimal(word) : !DECIMAL.test(term))) {
    rows.push(word.parts);
  }
  if (VERSION.test(term)) rows.push([term.slice(1)]);
  const runs = word.parts.flatMap((part) => part.split(LETTERS_MEET_DIGITS));
  if (runs.length > word.parts.length) rows.push(runs);
  if (word.kind === "plain") rows.push(...codeHalves(term, runs), term.split(TIMES));
  return rows.map((terms) => ({ terms, kind: "STEM", prefix }));
}

function codeHalves(term: string, runs: readonly string[]): string[][] {
  if (term.length > MAX_SPLIT_LENGTH) return [];
  const pieces = SPACEABLE_CODE.test(term) ? [...term] : runs;
  return pieces.slice(1).map((_, n) => [pieces.slice(0, n + 1).join(""), pieces.slice(n + 1).join("")]);
}

/** `1.0` and `1.00` may be on the way to `1,000`. */
function isWholeDecimal({ terms, parts }: QueryWord): boolean {
  return DECIMAL.test(terms[0]) && !parts[1].startsWith("0");
}

function halvesOf(term: string, prefix: boolean, isStopWord: (term: string) => boolean): Alternative[] {
  const splits: Alternative[] = [];
  if (term.length > MAX_SPLIT_LENGTH) return splits;
  const first = Math.max(2, (term.length - MAX_SPLITS + 1) >> 1);
  const last = Math.min(term.length - 2, first + MAX_SPLITS - 1);
  for (let cut = first; cut <= last; cut++) {
    const terms = [term.slice(0, cut), term.slice(cut)];
    if (widthAt(term, cut - 1) === 2 || terms.some((half) => half.length < SAFE_HALF && isStopWord(half))) continue;
    // Otherwise "thera", on its way to "therapy", would find "the rain".
    const goesOn = prefix && terms.every((half) => half.length >= SAFE_HALF) && !isStopWord(terms[0]);
    splits.push({ terms, kind: "STEM", prefix: goesOn });
  }
  return splits;
}
