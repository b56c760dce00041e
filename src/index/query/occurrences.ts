import { scratch } from "../arena.ts";
import type { ForwardIndex, KeyFilter } from "../segment/forward-index.ts";
import { EDGE_BITS, EDGES, ENDS_VALUE, OPENS_VALUE, STARTS_VALUE, Tokens } from "../segment/tokens.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { type Credit, TermQuery, type TextQuery } from "./text-query.ts";
import { type FieldTable, type WeightedField, worthOf } from "./weighting.ts";

/** A place where a document has a word or a phrase of the query. */
export interface Occurrence {
  position: number;
  /** The position after it. */
  end: number;
  edges: number;
  field: WeightedField;
  fieldNumber: number;
  fieldLength: number;
  /** What it adds to BM25F's frequency. */
  worth: number;
  quality: number;
  partial: boolean;
  shared: boolean;
  /** Occurrences with the same number add up their frequencies. */
  pool: number;
}

/** Words at consecutive positions. */
export interface Phrase extends TextQuery {
  readonly words: readonly TermQuery[];
  readonly quality: number;
  readonly atStart: boolean;
}

/** Some keys, and the list that their occurrences go to. */
interface Target extends Credit {
  from: number;
  to: number;
  list: number;
  query: number;
  fields: FieldTable["fields"];
  shared: boolean;
}

const NONE: Occurrence[] = [];
const tokens = new Tokens();

export function byPosition(a: Occurrence, b: Occurrence): number {
  return a.position - b.position;
}

/** Finds, in one read of a document's tokens, where it has each of several groups of queries. */
export class OccurrenceFinder implements KeyFilter {
  readonly bits: Int32Array;
  readonly #forward: ForwardIndex;
  /** In the order of their first keys. */
  readonly #targets: Target[] = [];
  readonly #targetsOfKey = new Map<number, Target[]>();
  /** Each word of a phrase has a list of its own, after those of the groups. */
  readonly #phrases: { phrase: Phrase; list: number; firstWord: number; pool: number }[] = [];
  readonly #empty: Occurrence[][];
  #queries = 0;

  constructor(groups: readonly (readonly TextQuery[])[], reader: SegmentReader) {
    this.bits = scratch(Int32Array, (reader.segment.directory.keys >>> 5) + 1);
    this.#forward = reader.segment.forwardIndex();
    this.#empty = groups.map(() => NONE);
    for (const [list, queries] of groups.entries()) {
      for (const query of queries) {
        if (query instanceof TermQuery) this.#want(query, list, reader);
        else this.#wantPhrase(query as Phrase, list, reader);
      }
    }
    this.#targets.sort((a, b) => a.from - b.from);
  }

  /** For each group, its occurrences in order of position. */
  find(doc: number): readonly (readonly Occurrence[])[] {
    const found = this.#empty.slice();
    const { keys, spots, fields, lengths, ends } = this.#forward.read(doc, tokens, this);
    for (let n = 0, row = 0; n < keys.length; n++) {
      const key = keys.items[n];
      const position = spots.items[n] >>> EDGE_BITS;
      while (ends.items[row] <= position) row++;
      const fieldNumber = fields.items[row];
      const fieldLength = lengths.items[row];
      for (const target of this.#targetsOf(key)) {
        const field = target.fields[fieldNumber];
        if (field === undefined) continue;
        add(found, target.list, {
          position,
          end: position + 1,
          edges: spots.items[n] & EDGES,
          field,
          fieldNumber,
          fieldLength,
          worth: worthOf(field, fieldLength),
          quality: target.quality,
          partial: target.partial,
          shared: target.shared,
          pool: target.pooled ? -target.query : key * this.#queries + target.query,
        });
      }
    }
    for (const { phrase, list, firstWord, pool } of this.#phrases) {
      if (found[firstWord] === NONE) continue;
      const before = found[list].length;
      for (const one of join(phrase, found.slice(firstWord, firstWord + phrase.words.length), pool))
        add(found, list, one);
      if (before > 0 && found[list].length > before) found[list].sort(byPosition);
    }
    return found;
  }

  hasAnyIn(first: number, last: number): boolean {
    for (const { from, to } of this.#targets) if (from > last || to > first) return from <= last;
    return false;
  }

  #want(term: TermQuery, list: number, reader: SegmentReader): void {
    const query = ++this.#queries;
    const { fields } = term.weighting.tableFor(reader.segment);
    for (const { run, quality, pooled, partial } of term.postings(reader)) {
      const [from, to] = [run.block.group.firstOrdinal + run.from, run.block.group.firstOrdinal + run.to];
      this.#targets.push({ from, to, list, query, fields, quality, pooled, partial, shared: term.shared });
      setBits(this.bits, from, to);
    }
  }

  #wantPhrase(phrase: Phrase, list: number, reader: SegmentReader): void {
    this.#phrases.push({ phrase, list, firstWord: this.#empty.length, pool: -++this.#queries });
    for (const word of phrase.words) this.#want(word, this.#empty.push(NONE) - 1, reader);
  }

  #targetsOf(key: number): readonly Target[] {
    let targets = this.#targetsOfKey.get(key);
    if (!targets) {
      targets = [];
      for (const target of this.#targets) if (target.from <= key && key < target.to) targets.push(target);
      // By the query, so that a document's sums do not depend on how the segment numbers its keys.
      if (targets.length > 1) targets.sort((a, b) => a.query - b.query);
      this.#targetsOfKey.set(key, targets);
    }
    return targets;
  }
}

function add(lists: Occurrence[][], list: number, occurrence: Occurrence): void {
  if (lists[list] === NONE) lists[list] = [occurrence];
  else lists[list].push(occurrence);
}

function setBits(bits: Int32Array, from: number, to: number): void {
  let key = from;
  for (; key < to && (key & 31) !== 0; key++) bits[key >>> 5] |= 1 << key;
  for (; key + 32 <= to; key += 32) bits[key >>> 5] = -1;
  for (; key < to; key++) bits[key >>> 5] |= 1 << key;
}

/** The places where each word follows the one before. Of several forms of the last word, the best counts. */
function join({ quality, atStart, shared }: Phrase, words: readonly Occurrence[][], pool: number): Occurrence[] {
  const joined: Occurrence[] = [];
  const cursors = words.map(() => 0);
  const wordAt = (word: number, position: number): Occurrence | undefined => {
    const list = words[word];
    while (cursors[word] < list.length && list[cursors[word]].position < position) cursors[word]++;
    let best: Occurrence | undefined;
    for (let at = cursors[word]; at < list.length && list[at].position === position; at++)
      if (!best || list[at].quality > best.quality) best = list[at];
    return best;
  };
  for (const first of words[0]) {
    if ((atStart && !(first.edges & STARTS_VALUE)) || joined.at(-1)?.position === first.position) continue;
    let last = wordAt(0, first.position);
    for (let word = 1; last && word < words.length; word++) last = wordAt(word, first.position + word);
    if (!last) continue;
    const edges = (first.edges & OPENS_VALUE) | (last.edges & ENDS_VALUE);
    const { end, partial } = last;
    joined.push({ ...first, end, edges, quality: quality * last.quality, partial, shared, pool });
  }
  return joined;
}
