import type { ValueField } from "../../engine/prepared-search.ts";
import { scratch } from "../arena.ts";
import { Bitmap } from "../bitmap.ts";
import type { Matches } from "../matches.ts";
import { DocValues } from "../values/doc-values.ts";

/** A field in one segment. `numbers` gives each ordinal a number that the same value has in all segments. */
interface Numbered {
  values: DocValues;
  earlier: readonly DocValues[];
  starts: Uint32Array;
  ordinals: Uint32Array;
  numbers: Int32Array;
}

/** Hits sorted by group, three numbers each: the group, the segment and the document. */
type Entries = Int32Array;
const ENTRY = 3;

/**
 * The hits of all segments, by their value of a field. Those that are a group by themselves stay in bitmaps, where
 * they are counted as usual. Only the others are sorted by group, which takes two passes: to count, and to place.
 */
export class Grouping {
  readonly segments: readonly Matches[];
  /** By segment, the hits that are a group by themselves. */
  readonly alone: readonly Matches[];
  /** How many groups there are, unless by `everyItem`. A hit with no value is one by itself. */
  count = 0;
  readonly #columns: readonly (Numbered | undefined)[];
  readonly #everyItem: boolean;
  /** By group: its size; and once it is being placed, minus the index at which its entries end so far. */
  readonly #slots: Int32Array;
  readonly #entries: Entries;
  #length = 0;

  /** A document with a list is in the group of its first item, or with `everyItem` in those of them all. */
  constructor(segments: readonly Matches[], by: ValueField, everyItem = false) {
    const { size, columns } = numbered(segments, by);
    this.segments = segments;
    this.#columns = columns;
    this.#everyItem = everyItem;
    this.#slots = scratch(Int32Array, size);
    const values = segments.reduce((sum, _, segment) => sum + this.#measure(segment), 0);
    this.#entries = scratch(Int32Array, values * ENTRY);
    this.alone = segments.map((_, segment) => this.#place(segment));
  }

  /** By segment, the documents in the same group as this one. Undefined for one that has no value. */
  groupOf(matches: Matches, doc: number): { text: string | undefined; docs: number[][] } | undefined {
    const segment = this.segments.indexOf(matches);
    const column = this.#columns[segment];
    if (!column || column.starts[doc] === column.starts[doc + 1]) return undefined;
    const ordinal = column.ordinals[column.starts[doc]];
    const [group, entries] = [column.numbers[ordinal], this.#entries];
    const docs = this.segments.map((): number[] => []);
    if (this.#slots[group] > 0) docs[segment].push(doc);
    for (let at = -this.#slots[group] - ENTRY; at >= 0 && entries[at] === group; at -= ENTRY)
      docs[entries[at + 1]].push(entries[at + 2]);
    return { text: column.values.text(ordinal), docs };
  }

  /**
   * Adds to `counts`, by segment and ordinal, one for each value of a field in each group that is not `alone`.
   * A value is counted in the segment where it is met first.
   */
  countShared(field: ValueField, counts: readonly (Uint32Array | undefined)[]): void {
    if (this.#length === 0) return;
    const { size, columns } = numbered(this.segments, field);
    countOnceEach(this.#entries, this.#length, columns, counts, scratch(Int32Array, size).fill(-1));
  }

  /** Adds a segment's hits to the sizes of their groups. Returns the most entries that they can need. */
  #measure(segment: number): number {
    const [matches, column, slots, everyItem] = [
      this.segments[segment],
      this.#columns[segment],
      this.#slots,
      this.#everyItem,
    ];
    this.count += matches.count;
    if (!column || matches.count === 0) return 0;
    matches.reader.deadline.check();
    const { starts, ordinals, numbers } = column;
    let needed = 0;
    matches.eachBatch((docs, count) => {
      let [values, repeats] = [0, 0];
      for (let n = 0; n < count; n++) {
        for (let at = starts[docs[n]], end = starts[docs[n] + 1]; at < end; at++) {
          repeats += -slots[numbers[ordinals[at]]]++ >>> 31;
          values++;
          if (!everyItem) break;
        }
      }
      this.count -= repeats;
      needed += everyItem ? values : 2 * repeats;
    });
    return needed;
  }

  /** Gives entries to a segment's hits that share a group, and returns the others. */
  #place(segment: number): Matches {
    const [matches, column, slots, entries] = [
      this.segments[segment],
      this.#columns[segment],
      this.#slots,
      this.#entries,
    ];
    if (!column || matches.count === 0 || entries.length === 0) return matches;
    const { starts, ordinals, numbers } = column;
    const everyItem = this.#everyItem;
    const shared = Bitmap.scratch(matches.reader.size);
    const { words } = shared;
    matches.eachBatch((docs, count) => {
      let length = this.#length;
      for (let n = 0; n < count; n++) {
        const doc = docs[n];
        for (let at = starts[doc], end = starts[doc + 1]; at < end; at++) {
          const group = numbers[ordinals[at]];
          const slot = slots[group];
          if (slot === 1 && !everyItem) break;
          const entry = slot < 0 ? -slot : length;
          if (slot > 0) length += slot * ENTRY;
          slots[group] = -entry - ENTRY;
          entries[entry] = group;
          entries[entry + 1] = segment;
          entries[entry + 2] = doc;
          words[doc >>> 5] |= 1 << doc;
          if (!everyItem) break;
        }
      }
      this.#length = length;
    });
    return matches.within(matches.docs.andNot(shared));
  }
}

/** `lastGroups`: by value, the group in which it was last seen. */
function countOnceEach(
  entries: Entries,
  length: number,
  columns: readonly (Numbered | undefined)[],
  countsBySegment: readonly (Uint32Array | undefined)[],
  lastGroups: Int32Array,
): void {
  for (let entry = 0; entry < length; ) {
    const segment = entries[entry + 1];
    const column = columns[segment];
    const counts = countsBySegment[segment];
    if (!column || !counts) {
      entry += ENTRY;
      continue;
    }
    const { starts, ordinals, numbers } = column;
    for (; entry < length && entries[entry + 1] === segment; entry += ENTRY) {
      const group = entries[entry];
      const doc = entries[entry + 2];
      for (let at = starts[doc], end = starts[doc + 1]; at < end; at++) {
        const ordinal = ordinals[at];
        const value = numbers[ordinal];
        const difference = lastGroups[value] ^ group;
        // One unless it is zero, with no branch to mispredict.
        counts[ordinal] += (difference | -difference) >>> 31;
        lastGroups[value] = group;
      }
    }
  }
}

/** Numbers are below `size`. Large segments go first, so that what is cached of them outlasts the writes that add small ones. */
export function numbered(
  segments: readonly Matches[],
  field: ValueField,
): { size: number; columns: (Numbered | undefined)[] } {
  const all = segments.map(({ reader }) => DocValues.toCount(reader, field));
  const order = all.flatMap((values) => values ?? []).sort((a, b) => b.reader.size - a.reader.size);
  const columns = all.map((values, n) => {
    if (!values || segments[n].count === 0) return undefined;
    const { starts, ordinals } = values.column;
    const earlier = order.slice(0, order.indexOf(values));
    return { values, earlier, starts, ordinals, numbers: values.globalOrdinals(earlier) };
  });
  return { size: order.reduce((sum, { column }) => sum + column.keys.length, 0), columns };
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
