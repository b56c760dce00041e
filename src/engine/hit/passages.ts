import { isJsonObject, type Json, type JsonObject } from "../../core/json.ts";
import { Coverage } from "../../text/highlight/coverage.ts";
import { type Mark, spansOf } from "../../text/highlight/marks.ts";
import { snippetOf } from "../../text/highlight/snippet.ts";
import { type Markup, markText } from "../../text/markup.ts";
import { broughtChunks, chunksOf, cutLongValues, cutValue, type DocumentChunk } from "../chunks.ts";
import type { FieldValue } from "../fields/values.ts";
import type { Passage } from "../search-result.ts";
import type { IndexSettings } from "../settings.ts";
import type { MarkedValue } from "./marked-value.ts";

export interface PassageSource {
  settings: IndexSettings;
  /** The document with its hidden fields. Chunks are numbered in it, but show only what `returned` has. */
  whole: JsonObject;
  returned: JsonObject;
  /** Those of the whole document. */
  values: readonly FieldValue[];
  marked(value: FieldValue): MarkedValue;
  /** The matches that a heading would have as text of this field. */
  marksIn(heading: string, field: string): Mark[];
  /** Whether it is an address or an id, which is shown only when nothing else matches. */
  isMinor(value: FieldValue): boolean;
  /** Each chunk's similarity to the query, in a search by meaning. */
  similarities?: ReadonlyMap<number, number>;
}

export interface MarkedPassage extends Passage {
  snippet(length: number, markup: Markup | undefined): string;
}

/** A section is about what its heading says. With the whole query there, it beats any that only mentions the words. */
const HEADING_WEIGHT = 2.5;
/** A further weight, scaled by the share of the heading's characters that match. */
const WHOLE_HEADING_WEIGHT = 1;
/** Bounds the work on a huge document. */
const MAX_HEADINGS = 10_000;

/**
 * The chunks that match, in their text, their heading or their meaning, best first.
 *
 * @param only The place of the one chunk that is wanted, whether it matches or not.
 */
export function passagesOf(source: PassageSource, only: number | undefined): MarkedPassage[] {
  const { field } = source.settings.chunking;
  const brought = field === undefined ? [] : broughtChunks(source.returned, field);
  const passages: MarkedPassage[] = [];
  const sections = new Set<string>();
  const nearness = nearnessOf(source.similarities);
  for (const [position, chunk] of chunksToShow(source).entries()) {
    const value = source.values[chunk.value];
    if (!value.node.rule.returned || (only !== undefined && position !== only)) continue;
    const marked = source.marked(value);
    const [from, to] = chunk.cut?.span ?? [0, marked.text.length];
    const marks = marksWithin(marked.marks, from, to);
    const described = describe(chunk, brought);
    // Of a section's chunks, the first stands for its heading.
    const section = [described.anchor, ...described.headings].join("\n");
    const opensSection = sections.size < MAX_HEADINGS && !sections.has(section) && sections.add(section);
    const heading = opensSection ? described.headings.at(-1) : undefined;
    const bonus = (heading ? headingScore(heading, source.marksIn(heading, value.path)) : 0) + nearness(position);
    if (marks.length === 0 && bonus === 0 && only === undefined) continue;
    const text = marked.text.slice(from, to);
    passages.push({
      field: value.path,
      position,
      text,
      score: (Coverage.of(marks) + bonus) * chunk.weight,
      ...described,
      highlight: (markup) => markText(text, spansOf(marks, [0, text.length]), markup),
      snippet: (length, markup) => snippetOf(text, marks, length, markup),
    });
  }
  return passages.sort((a, b) => b.score - a.score);
}

/** 1 for the chunk that is nearest in meaning, and 0 from halfway to the furthest. */
function nearnessOf(similarities: PassageSource["similarities"] = new Map()): (chunk: number) => number {
  const ofChunks = [...similarities].flatMap(([chunk, similarity]) => (chunk < 0 ? [] : similarity));
  const best = ofChunks.reduce((a, b) => Math.max(a, b), -1);
  const halfway = (best + ofChunks.reduce((a, b) => Math.min(a, b), best)) / 2 - Number.EPSILON;
  return (chunk) => Math.max(0, ((similarities.get(chunk) ?? halfway) - halfway) / (best - halfway));
}

/** The coverage is squared, so that one word of a longer query counts for little. */
function headingScore(heading: string, marks: readonly Mark[]): number {
  const marked = spansOf(marks, [0, heading.length]).reduce((sum, [start, end]) => sum + end - start, 0);
  return Coverage.of(marks) ** 2 * (HEADING_WEIGHT + (WHOLE_HEADING_WEIGHT * marked) / heading.length);
}

/** A document that has no chunks is cut now. If it is too short for that, its longest matching value is its passage. */
function chunksToShow({ whole, values, settings, marked, isMinor }: PassageSource): DocumentChunk[] {
  const chunks = chunksOf(whole, values, settings);
  if (chunks.length > 0) return chunks;
  const cut = cutLongValues(values, settings.chunking);
  if (cut.length > 0) return cut;
  const [longest] = values
    .filter((value) => value.kind === "string" && value.node.rule.returned && marked(value).marks.length > 0)
    .sort((a, b) => Number(isMinor(a)) - Number(isMinor(b)) || b.text.length - a.text.length);
  return longest ? cutValue(values, values.indexOf(longest), settings.chunking) : [];
}

function describe(
  { cut, start, end, item }: DocumentChunk,
  brought: readonly Json[],
): Pick<Passage, "start" | "end" | "headings" | "anchor" | "metadata"> {
  if (cut) return { start, end, headings: cut.headings, anchor: cut.anchor, metadata: undefined };
  const own = item === undefined ? undefined : brought[item];
  const { headings, anchor, metadata }: Partial<JsonObject> = isJsonObject(own) ? own : {};
  return {
    start: undefined,
    end: undefined,
    headings: [headings].flat().filter((heading) => typeof heading === "string"),
    anchor: typeof anchor === "string" ? anchor : undefined,
    metadata,
  };
}

/** The marks that start in a range, with offsets from its start. */
function marksWithin(marks: readonly Mark[], from: number, to: number): Mark[] {
  let low = 0;
  for (let high = marks.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (marks[middle].start < from) low = middle + 1;
    else high = middle;
  }
  const within: Mark[] = [];
  for (let index = low; index < marks.length && marks[index].start < to; index++) {
    const mark = marks[index];
    within.push({ ...mark, start: mark.start - from, end: Math.min(mark.end, to) - from });
  }
  return within;
}
