/** The terms that a word may stand for. They are gathered from all segments, so that a merge cannot change them. */
import type { Stem } from "../../../engine/search/plan.ts";
import type { TypoSettings } from "../../../engine/settings.ts";
import type { Analyzer } from "../../../text/analyzer.ts";
import { phoneticCodes } from "../../../text/phonetic.ts";
import { DEFAULT_THRESHOLDS, jaroWinkler, trigramSimilarity } from "../../../text/similarity.ts";
import { ACCENTS, pointerFrom, SOUND, targetOf, termOf } from "../../segment/term-keys.ts";
import { termsNear } from "../../segment/typo-walk.ts";
import type { Shard } from "../shard.ts";

/** What V8 spends on a short string in an array. */
const TERM_BYTES = 40;

export interface Variant {
  term: string;
  edits: number;
}

/** The keys of a folded term's spellings. */
export function spellings(term: string, shards: readonly Shard[]): string[] {
  return gather(shards, ({ segment }) => {
    const { dictionary } = segment;
    const accented = dictionary.keysStartingWith(term + ACCENTS);
    return dictionary.key(term).length > 0 ? [term, ...accented] : accented;
  });
}

/** The keys of the words that have one of these stems. */
export function inflections(stems: readonly Stem[], analyzer: Analyzer, shards: readonly Shard[]): string[] {
  const keys = stems.flatMap(({ language, stem }) => {
    const pointed = follow(pointerFrom(language, stem), shards);
    return analyzer.stems(stem, language).includes(stem) ? [stem, ...pointed] : pointed;
  });
  return [...new Set(keys)].sort();
}

export function soundAlikes(term: string, shards: readonly Shard[]): string[] {
  return [...new Set(phoneticCodes(term).flatMap((code) => follow(pointerFrom(SOUND, code), shards)))].sort();
}

/** The folded terms that hold `part` inside them. */
export function containing(part: string, shards: readonly Shard[]): string[] {
  return gather(shards, (shard) => allTerms(shard).filter((term) => term !== part && term.includes(part)));
}

/** Terms within `edits` of `term`, or with `prefixes` the starts of terms that are. */
export function withinEdits(term: string, edits: number, shards: readonly Shard[], prefixes = false): Variant[] {
  const found = new Map<string, number>();
  for (const { segment, deadline } of shards) {
    // Kept, since each keystroke asks again about the words before it.
    const { near } = segment.shelf.get(`near ${edits}${prefixes ? "*" : " "}${term}`, () => {
      deadline.check();
      const near = termsNear(segment.dictionary.tries(), term, edits, prefixes);
      return { near, byteLength: near.size * TERM_BYTES * 2 };
    });
    for (const [other, spent] of near) found.set(other, spent);
  }
  return Array.from(found, ([near, spent]) => ({ term: near, edits: spent }));
}

/** What the settings' algorithm takes for misspellings of `term`. */
export function misspellings(term: string, edits: number, typos: TypoSettings, shards: readonly Shard[]): Variant[] {
  const { algorithm } = typos;
  const near =
    algorithm === "TRIGRAM" || algorithm === "JARO_WINKLER"
      ? similarTo(term, algorithm, typos.threshold ?? DEFAULT_THRESHOLDS[algorithm], shards)
      : withinEdits(term, edits, shards);
  return near.filter((variant) => variant.term !== term);
}

/** A similarity counts as one edit when it is perfect, and as two at the threshold. */
function similarTo(
  term: string,
  algorithm: "TRIGRAM" | "JARO_WINKLER",
  threshold: number,
  shards: readonly Shard[],
): Variant[] {
  const similarity = algorithm === "TRIGRAM" ? trigramSimilarity : jaroWinkler;
  return gather(shards, (shard) =>
    allTerms(shard).filter((other) => similarity(term, other) >= threshold && !/\d/.test(other)),
  ).map((other) => ({ term: other, edits: 1 + (1 - similarity(term, other)) / (1 - threshold || 1) }));
}

function allTerms({ segment, deadline }: Shard): readonly string[] {
  deadline.check();
  return segment.shelf.get("terms", () => {
    const terms = segment.dictionary.tries().flatMap((trie) => trie.keys().map(termOf));
    return { terms, byteLength: terms.length * TERM_BYTES };
  }).terms;
}

function follow(pointer: string, shards: readonly Shard[]): string[] {
  return shards.flatMap(({ segment }) => segment.dictionary.keysStartingWith(pointer).map(targetOf));
}

function gather(shards: readonly Shard[], find: (shard: Shard) => readonly string[]): string[] {
  return [...new Set(shards.flatMap(find))].sort();
}
