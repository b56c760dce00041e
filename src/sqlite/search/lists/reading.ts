import { QUALITY } from "../../../engine/ranking.ts";
import type { KeyRun } from "../../segment/dictionary.ts";
import type { Segment } from "../../segment/segment.ts";
import type { Weighting } from "./weighting.ts";

/** Keys of the dictionary that a word of the query may stand for. */
export interface Source {
  text: string;
  /** One spelling; a folded term in every spelling; or the longer terms that start with it. */
  extent: "key" | "word" | "longer";
  quality: number;
  /** Forms of one word pool their frequencies. Of other terms, only the best in each document counts. */
  pooled: boolean;
  /** Whether it counts for word order only in short fields, which spares reading a large share of all positions. */
  brief?: boolean;
}

/** In words. A title, a name or a list of tags is a short field. */
export const SHORT_FIELD = 16;

/** One way to read a word or a phrase of the query. Its matches in a segment are found once, and cached by `key`. */
export type Reading = TermReading | PhraseReading;

interface ReadingBase {
  key: string;
  weighting: Weighting;
  /** Whether it may stand for the word beside it too, as `teapot` does for `tea pot`. */
  shared: boolean;
}

export interface TermReading extends ReadingBase {
  sources: readonly Source[];
  /** Its keys in the segment that it was last looked up in. */
  found?: { segment: Segment; runs: readonly SourceRun[] };
}

interface SourceRun {
  run: KeyRun;
  source: Source;
}

export interface PhraseReading extends ReadingBase {
  /** At consecutive positions. */
  words: readonly TermReading[];
  quality: number;
  atStart: boolean;
}

export function termReading(sources: readonly Source[], weighting: Weighting, shared = false): TermReading {
  let key = `${weighting.signature}\n`;
  for (const { text, extent, quality, pooled, brief } of sources) {
    key += `${extent[0]}${pooled ? "+" : brief ? "-" : " "}${quality} ${text}\n`;
  }
  return { key, weighting, shared, sources, found: undefined };
}

export interface Phrase {
  terms: readonly string[];
  /** Other words that the last may be. */
  endings: readonly string[];
  prefix: boolean;
  quality: number;
  atStart?: boolean;
  shared?: boolean;
}

export function phraseReading(phrase: Phrase, weighting: Weighting): Reading {
  const { terms, endings, prefix, quality, atStart = false, shared = false } = phrase;
  if (terms.length === 1 && !atStart) return termReading(literally(terms[0], prefix, quality), weighting, shared);
  const others = endings.flatMap((ending) => literally(ending, false, QUALITY.stem));
  const words = terms.map((term, n) =>
    termReading(
      n < terms.length - 1 ? literally(term, false, 1) : [...literally(term, prefix, 1), ...others],
      weighting,
    ),
  );
  const key = `${atStart ? "^" : '"'}${quality}${words.map((word) => `\t${word.key}`).join("")}`;
  return { key, weighting, shared, words, quality, atStart };
}

function literally(text: string, prefix: boolean, quality: number): Source[] {
  const word: Source = { text, extent: "word", quality, pooled: true };
  return prefix ? [word, { text, extent: "longer", quality: quality * QUALITY.prefix, pooled: false }] : [word];
}

export function spanOf(reading: Reading): number {
  return "words" in reading ? reading.words.length : 1;
}

export function runsIn(reading: TermReading, segment: Segment): readonly SourceRun[] {
  if (reading.found?.segment !== segment) {
    const { dictionary } = segment;
    const runs: SourceRun[] = [];
    for (const source of reading.sources) {
      const { text, extent } = source;
      for (const run of extent === "longer" ? dictionary.longerThan(text) : dictionary[extent](text))
        runs.push({ run, source });
    }
    reading.found = { segment, runs };
  }
  return reading.found.runs;
}
