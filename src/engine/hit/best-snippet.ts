import { Coverage } from "../../text/highlight/coverage.ts";
import type { Mark } from "../../text/highlight/marks.ts";
import { snippetOf } from "../../text/highlight/snippet.ts";
import type { Markup } from "../../text/markup.ts";
import type { MarkedValue } from "./marked-value.ts";

export const LIST_SEPARATOR = ", ";
/** More of a list than any snippet shows. */
const MAX_ITEMS = 2_000;

/** The value that shows most of the query; the longer of two that show as much. */
export function bestValue(values: readonly MarkedValue[]): MarkedValue | undefined {
  if (values.length === 1) return values[0];
  let best: MarkedValue | undefined;
  let bestScore = 0;
  for (const value of values) {
    if (value.marks.length === 0) continue;
    const score = Coverage.of(value.marks);
    if (best && (score < bestScore || (score === bestScore && value.text.length <= best.text.length))) continue;
    best = value;
    bestScore = score;
  }
  return best;
}

/** A snippet of a field's values, of which there is at least one. Short items of a list are shown with their neighbours. */
export function fieldSnippet(values: readonly MarkedValue[], length: number, markup: Markup | undefined): string {
  const best = bestValue(values) ?? values[0];
  if (values.length === 1 || best.text.length > length / 2) return snippetOf(best.text, best.marks, length, markup);
  const shown = values.length > MAX_ITEMS ? around(values, values.indexOf(best)) : values;
  const marks: Mark[] = [];
  let offset = 0;
  for (const value of shown) {
    // A word takes at least a character, so shifting positions by the offset keeps the items' words apart.
    for (const mark of value.marks) {
      marks.push({ ...mark, start: offset + mark.start, end: offset + mark.end, position: offset + mark.position });
    }
    offset += value.text.length + LIST_SEPARATOR.length;
  }
  return snippetOf(shown.map(({ text }) => text).join(LIST_SEPARATOR), marks, length, markup);
}

function around(values: readonly MarkedValue[], place: number): MarkedValue[] {
  return values.slice(Math.max(0, place - MAX_ITEMS / 2), place + MAX_ITEMS / 2);
}
