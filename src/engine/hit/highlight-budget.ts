import type { Mark } from "../../text/highlight/marks.ts";
import type { Matcher } from "../../text/highlight/matcher.ts";
import type { Span } from "../../text/markup.ts";
import { wordEdge } from "../../text/word-edges.ts";
import type { FieldValue } from "../fields/values.ts";

/** A document of up to this many characters, about a long novel, is highlighted in full. */
const MAX_READ_WHOLE = 1_500_000;
/** In a larger document, the long fields share this many characters, which are read from their starts. */
const HEAD_CHARACTERS = 250_000;
const SHORT_FIELD = 1_000;
/** How many characters are read on each side of a query word that is found past a field's start. */
const SURROUNDINGS = 2_000;
const CHARACTERS_PER_WORD = 6;

interface FieldBudget {
  characters: number;
  /** One for each query word that has not yet been found past the field's start. */
  probes: Set<RegExp>;
}

/**
 * Bounds the work of marking one hit, which is done on the thread that serves every client. Each field of a huge
 * document is read from its start, and after that only around the next place where each word of the query stands.
 */
export class HighlightBudget {
  readonly #matcher: Matcher;
  readonly #misspelt: readonly number[] | undefined;
  readonly #fields = new Map<string, FieldBudget>();

  constructor(values: readonly FieldValue[], matcher: Matcher, misspelt: readonly number[] | undefined) {
    this.#matcher = matcher;
    this.#misspelt = misspelt;
    if (values.reduce((sum, { text }) => sum + text.length, 0) <= MAX_READ_WHOLE) return;
    const lengths = new Map<string, number>();
    for (const { path, text } of values) lengths.set(path, (lengths.get(path) ?? 0) + text.length);
    const long = [...lengths].filter(([, length]) => length > SHORT_FIELD);
    const characters = Math.max(SHORT_FIELD, Math.floor(HEAD_CHARACTERS / long.length));
    const probes = matcher.probes();
    for (const [path] of long) this.#fields.set(path, { characters, probes: new Set(probes) });
  }

  find(text: string, field: string): Mark[] {
    const budget = this.#fields.get(field);
    if (!budget) return this.#matcher.find(text, field, this.#misspelt);
    return spend(budget, text).flatMap(([from, to]) => {
      const marks = this.#matcher.find(text.slice(from, to), field, this.#misspelt);
      return from === 0 ? marks : shifted(marks, from);
    });
  }
}

/** The spans of a value to highlight, sorted and disjoint. They are charged to the budget. */
function spend(budget: FieldBudget, text: string): Span[] {
  const head = edgeAt(text, budget.characters);
  budget.characters = head < text.length ? 0 : budget.characters - head;
  const found: number[] = [];
  for (const probe of budget.probes) {
    probe.lastIndex = head;
    const match = probe.exec(text);
    if (match && budget.probes.delete(probe)) found.push(match.index);
  }
  const spans: [number, number][] = head > 0 ? [[0, head]] : [];
  for (const offset of found.sort((a, b) => a - b)) {
    const [from, to] = [edgeAt(text, offset - SURROUNDINGS), edgeAt(text, offset + SURROUNDINGS)];
    const last = spans.at(-1);
    if (last && last[1] >= from) last[1] = Math.max(last[1], to);
    else spans.push([from, to]);
  }
  return spans;
}

function edgeAt(text: string, offset: number): number {
  const within = Math.max(0, Math.min(text.length, offset));
  return wordEdge(text, within, Math.max(0, within - SHORT_FIELD));
}

/** The words that were passed over were not counted, so the positions are estimates. */
function shifted(marks: readonly Mark[], offset: number): Mark[] {
  const words = Math.round(offset / CHARACTERS_PER_WORD);
  return marks
    .filter(({ pattern }) => !pattern.atStart)
    .map((mark) => ({ ...mark, start: offset + mark.start, end: offset + mark.end, position: words + mark.position }));
}
