import type { Analyzer } from "../../../engine/analyzers.ts";
import { QUALITY } from "../../../engine/ranking.ts";
import type { Expansion, FieldWeights, QueryTerm } from "../../../engine/search/plan.ts";
import type { Pattern } from "../../../text/token.ts";
import { termOf, wordKey } from "../../segment/term-keys.ts";
import { phraseReading, type Reading, type Source, termReading } from "../lists/reading.ts";
import type { Weighting } from "../lists/weighting.ts";
import type { Shard } from "../shard.ts";
import { containing, inflections, soundAlikes, spellings, withinEdits } from "./expansions.ts";

/** Running text has a word with so short a start every few words, so being near one says little. */
const MAX_BRIEF_PREFIX_LENGTH = 2;

/** Some readings of a word, and the text that they match, for highlighting. */
export interface Readings {
  readings: Reading[];
  forms: Form[];
}

export type Form = Pick<Pattern, "terms" | "kind" | "extent" | "fields"> & { atStart?: boolean };

export interface WordSources {
  shards: readonly Shard[];
  weighting: (fields: FieldWeights) => Weighting;
  analyzer: Analyzer;
  /** Whether documents are ranked by their chunks, which needs every position. */
  chunked: boolean;
}

/** A term of the query, with the dictionary's keys for its expansions. */
export class Leaf {
  readonly term: QueryTerm;
  readonly sound: Readings;
  readonly typos: Readings;
  /** Its share of the score in the plan at hand. */
  weight = 0;

  constructor(term: QueryTerm, read: (expansion: Expansion) => Readings) {
    this.term = term;
    this.sound = joined(term.exact.map(read));
    this.typos = joined(term.typos.map(read));
  }
}

export function readExpansion(expansion: Expansion, from: WordSources): Readings {
  const { shards, analyzer } = from;
  const { kind, quality, shared } = expansion;
  const weighting = from.weighting(expansion.fields);
  const form = (terms: readonly string[], extent: Form["extent"] = "whole", as = kind): Form => {
    return { terms, kind: as, extent, fields: weighting.names };
  };
  const of = (sources: Source[], forms: Form[]): Readings => ({
    readings: [termReading(sources, weighting, shared)],
    forms,
  });
  const apart = (texts: readonly string[], extent: Source["extent"]): Source[] =>
    texts.map((text) => ({ text, extent, quality, pooled: false }));
  const inflected = kind === "EXACT" ? "STEM" : kind;

  switch (expansion.type) {
    case "word": {
      const { term, spelt, stems } = expansion;
      const typed = wordKey(term, spelt);
      const others = inflections(stems, analyzer, shards).filter((key) => termOf(key) !== term);
      const pooled = (text: string, share: number): Source => ({
        text,
        extent: "key",
        quality: quality * share,
        pooled: true,
      });
      return of(
        [
          ...spellings(term, shards).map((key) => pooled(key, key === typed || kind !== "EXACT" ? 1 : QUALITY.folded)),
          ...others.map((key) => pooled(key, QUALITY.stem)),
        ],
        [form([term]), ...others.map((key) => form([termOf(key)], "whole", inflected))],
      );
    }
    case "terms":
      return of(
        apart(expansion.terms, "word"),
        expansion.terms.map((term) => form([term])),
      );
    case "prefix": {
      const brief = !from.chunked && expansion.term.length <= MAX_BRIEF_PREFIX_LENGTH;
      return of(
        [{ text: expansion.term, extent: "longer", quality, pooled: false, brief }],
        [form([expansion.term], "prefix")],
      );
    }
    case "infix":
      return of(apart(containing(expansion.term, shards), "word"), [form([expansion.term], "infix")]);
    case "fuzzyPrefix": {
      const starts = misspeltStarts(expansion.term, shards);
      return of(
        apart(starts, "longer"),
        starts.map((start) => form([start], "prefix")),
      );
    }
    case "phonetic": {
      const keys = soundAlikes(expansion.term, shards);
      return of(
        apart(keys, "key"),
        keys.map((key) => form([termOf(key)])),
      );
    }
    case "phrase": {
      const { terms, prefix, atStart, stems } = expansion;
      const endings = [...new Set(inflections(stems, analyzer, shards).map(termOf))].filter(
        (end) => end !== terms.at(-1),
      );
      const forms = [
        form(terms),
        ...endings.map((ending) => form(terms.with(-1, ending), "whole", inflected)),
        ...(prefix ? [form(terms, "prefix", kind === "EXACT" ? "PREFIX" : kind)] : []),
      ];
      const readings = [phraseReading({ terms, endings, prefix, atStart, quality, shared }, weighting)];
      return { readings, forms: forms.map((one) => ({ ...one, atStart })) };
    }
  }
}

/** The shortest starts of terms within one edit, so that a slip does not lose the hits of a word still being typed. */
function misspeltStarts(term: string, shards: readonly Shard[]): string[] {
  const starts = withinEdits(term, 1, shards, true)
    .flatMap((start) => (start.edits > 0 ? start.term : []))
    .sort();
  return starts.filter((start, n) => !starts.slice(0, n).some((shorter) => start.startsWith(shorter)));
}

function joined(parts: readonly Readings[]): Readings {
  return { readings: parts.flatMap(({ readings }) => readings), forms: parts.flatMap(({ forms }) => forms) };
}
