import type { ValueField } from "../../engine/prepared-search.ts";
import { scratch } from "../arena.ts";
import { Bitmap } from "../bitmap.ts";
import { countHits, type Matches } from "../matches.ts";
import { DocValues } from "../values/doc-values.ts";

/** A field in each segment, with a number below `size` for each value that is the same in all of them. */
interface Numbered {
  size: number;
  columns: ({ values: DocValues; numbers: Int32Array } | undefined)[];
}

/** The hits of all segments, by their value of a field. Each group is a linked list of entries, counted from 1. */
export class Grouping {
  readonly segments: readonly Matches[];
  /** How many groups there are. A hit with no value is one by itself. */
  count = 0;
  readonly #columns: Numbered["columns"];
  /** By group: its last entry. */
  readonly #heads: Int32Array;
  /** By entry. */
  readonly #previous: Int32Array;
  readonly #segmentOf: Int32Array;
  readonly #docOf: Int32Array;
  #entries = 0;
  /** The groups whose hits cannot be counted one by one, since they have several, or share a hit with another. */
  readonly #shared: number[] = [];
  #alone: Matches[] | undefined;

  /** A document with a list is in the group of its first item, or with `everyItem` in those of them all. */
  constructor(segments: readonly Matches[], by: ValueField, everyItem = false) {
    const { size, columns } = numbered(segments, by);
    const entries = 1 + (everyItem ? countValues(segments, columns) : countHits(segments));
    this.segments = segments;
    this.#columns = columns;
    this.#heads = scratch(Int32Array, size);
    this.#previous = scratch(Int32Array, entries);
    this.#segmentOf = scratch(Int32Array, entries);
    this.#docOf = scratch(Int32Array, entries);
    for (let segment = 0; segment < segments.length; segment++) this.#add(segment, everyItem);
  }

  /** By segment, the documents in the same group as this one. Undefined for one that has no value. */
  groupOf(matches: Matches, doc: number): { text: string | undefined; docs: number[][] } | undefined {
    const column = this.#columns[this.segments.indexOf(matches)];
    if (!column) return undefined;
    const { starts, ordinals } = column.values.column;
    if (starts[doc] === starts[doc + 1]) return undefined;
    const ordinal = ordinals[starts[doc]];
    const docs = this.segments.map((): number[] => []);
    for (let entry = this.#heads[column.numbers[ordinal]]; entry > 0; entry = this.#previous[entry])
      docs[this.#segmentOf[entry]].push(this.#docOf[entry]);
    return { text: column.values.text(ordinal), docs };
  }

  /** By segment, the hits that are a group by themselves. */
  alone(): readonly Matches[] {
    if (this.#alone) return this.#alone;
    const shared = this.segments.map(({ reader }) => Bitmap.scratch(reader.size));
    for (const group of this.#shared) {
      for (let entry = this.#heads[group]; entry > 0; entry = this.#previous[entry])
        shared[this.#segmentOf[entry]].add(this.#docOf[entry]);
    }
    this.#alone = this.segments.map((matches, n) => matches.within(matches.docs.andNot(shared[n])));
    return this.#alone;
  }

  /**
   * Adds to `counts`, by segment and ordinal, one for each value of a field in each group that is not `alone`.
   * A value is counted in the segment where it is met first.
   */
  countShared(field: ValueField, counts: readonly (Uint32Array | undefined)[]): void {
    if (this.#shared.length === 0) return;
    const { size, columns } = numbered(this.segments, field);
    const parts = columns.map(
      (each, n) => each && { column: each.values.column, numbers: each.numbers, counts: counts[n] as Uint32Array },
    );
    const lastGroups = scratch(Int32Array, size).fill(-1);
    const [heads, previous, segmentOf, docOf] = [this.#heads, this.#previous, this.#segmentOf, this.#docOf];
    for (const group of this.#shared) {
      for (let entry = heads[group]; entry > 0; entry = previous[entry]) {
        const part = parts[segmentOf[entry]];
        if (!part) continue;
        const { starts, ordinals } = part.column;
        for (let at = starts[docOf[entry]], end = starts[docOf[entry] + 1]; at < end; at++) {
          const value = part.numbers[ordinals[at]];
          if (lastGroups[value] !== group) part.counts[ordinals[at]]++;
          lastGroups[value] = group;
        }
      }
    }
  }

  #add(segment: number, everyItem: boolean): void {
    const [matches, column] = [this.segments[segment], this.#columns[segment]];
    if (!column || matches.count === 0) {
      this.count += matches.count;
      return;
    }
    matches.reader.deadline.check();
    const [{ starts, ordinals }, { numbers }] = [column.values.column, column];
    const [heads, previous, docOf, shared] = [this.#heads, this.#previous, this.#docOf, this.#shared];
    const first = this.#entries + 1;
    matches.eachBatch((docs, count) => {
      let entry = this.#entries;
      let groups = 0;
      for (let n = 0; n < count; n++) {
        const start = starts[docs[n]];
        const end = everyItem ? starts[docs[n] + 1] : Math.min(start + 1, starts[docs[n] + 1]);
        if (start === end) groups++;
        for (let at = start; at < end; at++) {
          const group = numbers[ordinals[at]];
          const last = heads[group];
          if (last === 0) groups++;
          if (everyItem ? last === 0 : last > 0 && previous[last] === 0) shared.push(group);
          heads[group] = ++entry;
          previous[entry] = last;
          docOf[entry] = docs[n];
        }
      }
      this.#entries = entry;
      this.count += groups;
    });
    this.#segmentOf.fill(segment, first, this.#entries + 1);
  }
}

/** Large segments are numbered first, so that what is cached of them outlasts the writes that add small ones. */
function numbered(segments: readonly Matches[], field: ValueField): Numbered {
  const all = segments.map(({ reader }) => DocValues.toCount(reader, field));
  const order = all.flatMap((values) => values ?? []).sort((a, b) => b.reader.size - a.reader.size);
  return {
    size: order.reduce((sum, { column }) => sum + column.keys.length, 0),
    columns: all.map(
      (values) => values && { values, numbers: values.globalOrdinals(order.slice(0, order.indexOf(values))) },
    ),
  };
}

function countValues(segments: readonly Matches[], columns: Numbered["columns"]): number {
  let total = 0;
  for (const [segment, matches] of segments.entries()) {
    const starts = columns[segment]?.values.column.starts;
    if (!starts) continue;
    matches.eachBatch((docs, count) => {
      for (let n = 0; n < count; n++) total += starts[docs[n] + 1] - starts[docs[n]];
    });
  }
  return total;
}

/** Makes each grouping once, since a page's groups and its facets mostly go by the same field. */
export class Groupings {
  readonly #made = new Map<readonly Matches[], Map<string, Grouping>>();

  of(segments: readonly Matches[], by: ValueField, everyItem = false): Grouping {
    const made = this.#made.get(segments) ?? new Map<string, Grouping>();
    const key = `${everyItem} ${by.field}`;
    const grouping = made.get(key) ?? new Grouping(segments, by, everyItem);
    this.#made.set(segments, made.set(key, grouping));
    return grouping;
  }
}
