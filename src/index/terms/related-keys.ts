/** The terms that a word may stand for. They are gathered from all segments, so that a merge cannot change them. */
import { flatMap } from "../../core/lists.ts";
import type { Stem } from "../../engine/search/plan.ts";
import type { TypoSettings } from "../../engine/settings.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { phoneticCodes } from "../../text/phonetic.ts";
import { DEFAULT_THRESHOLDS, jaroWinkler, trigramSimilarity } from "../../text/similarity.ts";
import { pointerFrom, SOUND, termOf } from "../segment/term-keys.ts";
import { termsNear } from "../segment/typo-walk.ts";
import type { SegmentReader } from "../segment-reader.ts";

/** What V8 spends on a short string in an array. */
const TERM_BYTES = 40;

export interface Variant {
  term: string;
  edits: number;
}

/** The keys of a folded term's spellings. */
export function spellings(term: string, readers: readonly SegmentReader[]): string[] {
  return gather(readers, ({ segment }) => segment.dictionary.spellings(term));
}

/** The keys of the words that have one of these stems. */
export function inflections(stems: readonly Stem[], analyzer: Analyzer, readers: readonly SegmentReader[]): string[] {
  const keysWith = ({ language, stem }: Stem): string[] => {
    const keys = follow(pointerFrom(language, stem), readers);
    // A word that is its own stem has no pointer.
    const isKey = readers.some(({ segment }) => segment.dictionary.has(stem));
    if (isKey && analyzer.stems(stem, language).includes(stem)) keys.push(stem);
    return keys;
  };
  return inOrder(flatMap(stems, keysWith));
}

export function soundAlikes(term: string, readers: readonly SegmentReader[]): string[] {
  return inOrder(flatMap(phoneticCodes(term), (code) => follow(pointerFrom(SOUND, code), readers)));
}

/** The folded terms that hold `part` inside them. */
export function containing(part: string, readers: readonly SegmentReader[]): string[] {
  return gather(readers, (reader) => allTerms(reader).filter((term) => term !== part && term.includes(part)));
}

/** Terms within `edits` of `term`, or with `prefixes` the starts of terms that are. */
export function withinEdits(
  term: string,
  edits: number,
  readers: readonly SegmentReader[],
  prefixes = false,
): Variant[] {
  const found = new Map<string, number>();
  for (const { segment, deadline } of readers) {
    // Kept, since each keystroke asks again about the words before it.
    const { near } = segment.cache.get(`near ${edits}${prefixes ? "*" : " "}${term}`, () => {
      deadline.check();
      const near = termsNear(segment.dictionary.tries(), term, edits, prefixes);
      return { near, byteLength: near.size * TERM_BYTES * 2 };
    });
    for (const [other, spent] of near) found.set(other, spent);
  }
  return Array.from(found, ([near, spent]) => ({ term: near, edits: spent }));
}

/** The shortest starts of terms within one edit, so that a slip does not lose the hits of a word still being typed. */
export function misspeltStarts(term: string, readers: readonly SegmentReader[]): string[] {
  const starts = withinEdits(term, 1, readers, true)
    .flatMap((start) => (start.edits > 0 ? start.term : []))
    .sort();
  return starts.filter((start, n) => !starts.slice(0, n).some((shorter) => start.startsWith(shorter)));
}

/** What the settings' algorithm takes for misspellings of `term`. */
export function misspellings(
  term: string,
  edits: number,
  typos: TypoSettings,
  readers: readonly SegmentReader[],
): Variant[] {
  const { algorithm } = typos;
  const near =
    algorithm === "TRIGRAM" || algorithm === "JARO_WINKLER"
      ? similarTo(term, algorithm, typos.threshold ?? DEFAULT_THRESHOLDS[algorithm], readers)
      : withinEdits(term, edits, readers);
  return near.filter((variant) => variant.term !== term);
}

/** A similarity counts as one edit when it is perfect, and as two at the threshold. */
function similarTo(
  term: string,
  algorithm: "TRIGRAM" | "JARO_WINKLER",
  threshold: number,
  readers: readonly SegmentReader[],
): Variant[] {
  const similarity = algorithm === "TRIGRAM" ? trigramSimilarity : jaroWinkler;
  return gather(readers, (reader) =>
    allTerms(reader).filter((other) => similarity(term, other) >= threshold && !/\d/.test(other)),
  ).map((other) => ({ term: other, edits: 1 + (1 - similarity(term, other)) / (1 - threshold || 1) }));
}

function allTerms({ segment, deadline }: SegmentReader): readonly string[] {
  deadline.check();
  return segment.cache.get("terms", () => {
    const terms = segment.dictionary.tries().flatMap((trie) => trie.keys().map(termOf));
    return { terms, byteLength: terms.length * TERM_BYTES };
  }).terms;
}

function follow(pointer: string, readers: readonly SegmentReader[]): string[] {
  return flatMap(readers, ({ segment }) => segment.dictionary.endingsOf(pointer));
}

function gather(readers: readonly SegmentReader[], find: (reader: SegmentReader) => readonly string[]): string[] {
  return inOrder(flatMap(readers, find));
}

/** Sorted, and each once. */
function inOrder(keys: string[]): string[] {
  return keys.length < 2 ? keys : keys.sort().filter((key, n) => n === 0 || key !== keys[n - 1]);
}
