import { compareOn } from "../query/value-order.ts";
import { foldText, withoutCase } from "../text/fold.ts";
import type { PreparedFacet } from "./prepared-search.ts";
import type { FacetValue } from "./search-result.ts";

export function facetOrder({ order, scale, locale }: PreparedFacet): (a: FacetValue, b: FacetValue) => number {
  const byValue = compareOn(scale, locale);
  return (a, b) => (order === "COUNT" && b.count - a.count) || byValue(a.value, b.value);
}

/** Undefined when every value is wanted. */
export function valueFilter({ search, startsWith }: PreparedFacet): ((text: string) => boolean) | undefined {
  if (!search && !startsWith) return undefined;
  const start = foldText(startsWith ?? "");
  const typed = foldText(search ?? "").trim();
  return (text) => {
    const folded = foldText(text);
    return folded.startsWith(start) && startsWord(folded, typed);
  };
}

const ENDS_IN_WORD = /[\p{L}\p{N}]$/u;
const UNSPACED = /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

function startsWord(text: string, typed: string): boolean {
  for (let at = text.indexOf(typed); at >= 0; at = text.indexOf(typed, at + 1)) {
    if (!ENDS_IN_WORD.test(text.slice(Math.max(0, at - 2), at)) || UNSPACED.test(typed)) return true;
  }
  return false;
}

/** The most frequent spelling. A tie goes to the first by code units, which is the one with capitals. */
export function commonestSpelling(counts: ReadonlyMap<string, number>): string | undefined {
  return [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1))[0]?.[0];
}

/** The values to list whatever their count, by the text under which they are counted. */
export function includedValues({ include, caseless }: PreparedFacet): Map<string, string> {
  return new Map(include.map((value) => [caseless ? withoutCase(value) : value, value]));
}
