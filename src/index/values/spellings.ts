import { commonestSpelling } from "../../engine/facet-values.ts";
import { scratch } from "../arena.ts";
import type { Matches } from "../matches.ts";
import { filterQuery } from "../query/filter-query.ts";
import { textKey } from "../segment/column-keys.ts";
import { DocValues } from "./doc-values.ts";

/**
 * For each of a caseless field's `texts`, its commonest spelling in the documents that the caller may see. Those that
 * do not match count too, so that a label stays the same from one search to the next.
 */
export function spellingsOf(
  texts: readonly string[],
  field: string,
  segments: readonly Matches[],
): (string | undefined)[] {
  const counts = texts.map(() => new Map<string, number>());
  for (const { reader, scoring } of segments) {
    const values = DocValues.of(reader, field);
    if (!values) continue;
    const [{ column }, folded, { enforced }] = [values.caseless(), values.caselessOrdinals(), scoring.target];
    const wanted = new Map(texts.map((text, n) => [column.ordinalOf(textKey(text)), counts[n]]));
    const docFreqs = enforced
      ? values.countIn(filterQuery(enforced).docs(reader, reader.live), scratch(Uint32Array, folded.length))
      : values.docFreqs();
    for (let ordinal = 0; ordinal < folded.length; ordinal++) {
      const spellings = docFreqs[ordinal] > 0 && wanted.get(folded[ordinal]);
      if (!spellings) continue;
      const text = values.text(ordinal) ?? "";
      spellings.set(text, (spellings.get(text) ?? 0) + docFreqs[ordinal]);
    }
  }
  return counts.map(commonestSpelling);
}
