import { distinct } from "../../core/lists.ts";
import { QUALITY } from "../../engine/ranking.ts";
import type { Expansion } from "../../engine/search/plan.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { isDerived, type Pattern } from "../../text/token.ts";
import { termOf, wordKey } from "../segment/term-keys.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { containing, inflections, misspeltStarts, soundAlikes, spellings } from "../terms/related-keys.ts";
import { PhraseQuery } from "./phrase-query.ts";
import { type Source, TermQuery, type TextQuery } from "./text-query.ts";
import type { Weighting } from "./weighting.ts";

/** Text that an expansion matches, for highlighting. */
export type Form = Pick<Pattern, "terms" | "kind" | "extent">;

export interface Expanded {
  query: TextQuery;
  forms: readonly Form[];
}

/** Ties one of a plan's expansions to the keys of the dictionary. */
export function expand(
  expansion: Expansion,
  weighting: Weighting,
  readers: readonly SegmentReader[],
  analyzer: Analyzer,
): Expanded {
  const { kind, quality, shared } = expansion;
  const form = (term: string, extent: Form["extent"] = "whole", as = kind): Form => ({
    terms: [term],
    kind: as,
    extent,
  });
  const anyOf = (texts: readonly string[], extent: Source["extent"], forms: readonly Form[]): Expanded => {
    const sources = texts.map((text) => ({ text, extent, quality, pooled: false }));
    return { query: new TermQuery(sources, weighting, shared), forms };
  };

  switch (expansion.type) {
    case "word": {
      const { term, spelt, stems } = expansion;
      const typed = wordKey(term, spelt);
      const others = inflections(stems, analyzer, readers).filter((key) => termOf(key) !== term);
      const pooled = (text: string, share: number): Source => ({
        text,
        extent: "key",
        quality: quality * share,
        pooled: true,
      });
      const shareOf = (key: string, usual: number): number => (isDerived(key) ? QUALITY.derived : usual);
      const sources = spellings(term, readers).map((key) =>
        pooled(key, key === typed || kind !== "EXACT" ? 1 : shareOf(key, QUALITY.folded)),
      );
      const forms = [form(term)];
      for (const key of others) {
        sources.push(pooled(key, shareOf(key, QUALITY.stem)));
        forms.push(form(termOf(key), "whole", inflected(kind)));
      }
      return { query: new TermQuery(sources, weighting, shared), forms };
    }
    case "terms":
      return anyOf(
        expansion.terms,
        "word",
        expansion.terms.map((term) => form(term)),
      );
    case "prefix":
      return anyOf([expansion.term], "longerThan", [form(expansion.term, "prefix")]);
    case "infix":
      return anyOf(containing(expansion.term, readers), "word", [form(expansion.term, "infix")]);
    case "fuzzyPrefix": {
      const starts = misspeltStarts(expansion.term, readers);
      return anyOf(
        starts,
        "longerThan",
        starts.map((start) => form(start, "prefix")),
      );
    }
    case "phonetic": {
      const keys = soundAlikes(expansion.term, readers);
      return anyOf(
        keys,
        "key",
        keys.map((key) => form(termOf(key))),
      );
    }
    case "phrase":
      return expandPhrase(expansion, weighting, readers, analyzer);
  }
}

function expandPhrase(
  expansion: Expansion & { type: "phrase" },
  weighting: Weighting,
  readers: readonly SegmentReader[],
  analyzer: Analyzer,
): Expanded {
  const { terms, prefix, atStart, stems, kind, quality, shared } = expansion;
  const last = terms[terms.length - 1];
  const whole = (text: string, quality = 1): Source => ({ text, extent: "word", quality, pooled: true });
  const words = terms.slice(0, -1).map((term) => new TermQuery([whole(term)], weighting));
  // Most phrases are guesses at where a word may be split, and fail here.
  if (words.some((word) => readers.every((reader) => word.postings(reader).length === 0)))
    return { query: new TermQuery([], weighting), forms: [{ terms, kind, extent: "whole" }] };

  const endings = distinct(inflections(stems, analyzer, readers).map(termOf)).filter((ending) => ending !== last);
  const forms: Form[] = [{ terms, kind, extent: "whole" }];
  for (const ending of endings) forms.push({ terms: terms.with(-1, ending), kind: inflected(kind), extent: "whole" });
  if (prefix) forms.push({ terms, kind: kind === "EXACT" ? "PREFIX" : kind, extent: "prefix" });

  const isWord = terms.length === 1 && !atStart;
  const scale = isWord ? quality : 1;
  const sources = [whole(last, scale), ...endings.map((ending) => whole(ending, scale * QUALITY.stem))];
  if (prefix) sources.push({ text: last, extent: "longerThan", quality: scale * QUALITY.prefix, pooled: false });
  const lastWord = new TermQuery(sources, weighting, shared);
  return { query: isWord ? lastWord : new PhraseQuery([...words, lastWord], weighting, expansion), forms };
}

function inflected(kind: Form["kind"]): Form["kind"] {
  return kind === "EXACT" ? "STEM" : kind;
}
