/**
 * Which values belong to which item of a list. A document that has objects in a list writes its shape into a column
 * of its own, one step after another:
 *
 *   {path    an item begins
 *   =path    the next value of that field's column
 *   }path    the item ends
 *
 * Documents repeat a few steps, so each takes about two bytes.
 */
import type { Values } from "../../engine/fields/values.ts";
import type { Column } from "./column.ts";
import type { Segment } from "./segment.ts";

/** The column's name among the segment's fields. */
export const OUTLINE = "\u0000outline";

const [BEGIN, VALUE, END] = ["{", "=", "}"];

export function writeOutline(values: Values, write: (step: string) => void): void {
  let at = 0;
  const writeUpTo = (end: number): void => {
    for (; at < end; at++) if (values[at].kind !== "key") write(VALUE + values[at].path);
  };
  for (const item of values.items ?? []) {
    if (item.length > 0) writeUpTo(values.indexOf(item[0], at));
    write(BEGIN + item.path);
    writeOutline(item, write);
    write(END + item.path);
    at += item.length;
  }
  writeUpTo(values.length);
}

/** The items at one path in all of a segment's documents, numbered from 0 in their order. */
export class Items {
  readonly #segment: Segment;
  readonly #outline: Column;
  readonly #path: string;

  private constructor(segment: Segment, outline: Column, path: string) {
    this.#segment = segment;
    this.#outline = outline;
    this.#path = path;
  }

  /** Undefined when there are none. */
  static of(segment: Segment, path: string): Items | undefined {
    const field = segment.fieldNumber(OUTLINE);
    const outline = field === undefined ? undefined : segment.column(field);
    return outline && outline.ordinalOf(BEGIN + path) >= 0 ? new Items(segment, outline, path) : undefined;
  }

  /** For each item, its document. */
  get docs(): Int32Array {
    return this.#keep(BEGIN, () => {
      const docs: number[] = [];
      this.#each(BEGIN + this.#path, (doc) => docs.push(doc));
      return Int32Array.from(docs);
    });
  }

  /** For each place in a field's `ordinals`, the item that holds the value, or -1. */
  parentsOfValues(field: string, { starts, ordinals }: Column): Int32Array {
    return this.#keep(VALUE + field, () => {
      const parents = new Int32Array(ordinals.length).fill(-1);
      let at = 0;
      this.#each(VALUE + field, (doc, item) => {
        at = Math.max(at, starts[doc]);
        if (at < starts[doc + 1]) parents[at++] = item;
      });
      return parents;
    });
  }

  /** For each of the `inner` items, the one of these that holds it, or -1. */
  parentsOfItems(inner: Items): Int32Array {
    return this.#keep(BEGIN + inner.#path, () => {
      const parents: number[] = [];
      this.#each(BEGIN + inner.#path, (_, item) => parents.push(item));
      return Int32Array.from(parents);
    });
  }

  /** Visits each occurrence of a step, with the item that it lies in, or -1. */
  #each(step: string, visit: (doc: number, item: number) => void): void {
    const { starts, ordinals } = this.#outline;
    const [wanted, begin, end] = [step, BEGIN + this.#path, END + this.#path].map((key) =>
      this.#outline.ordinalOf(key),
    );
    let count = 0;
    for (let doc = 0; doc < this.#segment.size; doc++) {
      let item = -1;
      for (let at = starts[doc]; at < starts[doc + 1]; at++) {
        if (ordinals[at] === wanted) visit(doc, item);
        if (ordinals[at] === begin) item = count++;
        else if (ordinals[at] === end) item = -1;
      }
    }
  }

  #keep(what: string, make: () => Int32Array): Int32Array {
    return this.#segment.cache.get(`items ${JSON.stringify([this.#path, what])}`, make);
  }
}
