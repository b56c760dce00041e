import { UintList } from "./uint-list.ts";

/**
 * Positions count through a whole document, and leave this many empty between one value and the next. That keeps
 * phrases, NEAR and closeness from reaching across two fields or two items of a list.
 */
export const VALUE_GAP = 64;

/** A token's edges: where it stands in its value. */
export const ENDS_VALUE = 1;
export const STARTS_VALUE = 2;
/** The second word of a value that starts with an article. */
export const AFTER_ARTICLE = 4;
export const OPENS_VALUE = STARTS_VALUE | AFTER_ARTICLE;
export const EDGES = 7;
export const EDGE_BITS = 3;

/** A position and its edges in one number. */
export function spotOf(position: number, edges: number): number {
  return (position << EDGE_BITS) | edges;
}

/** Tokens of one document, in order of position. Its lists are used again for the next document. */
export class Tokens {
  /** For each token, the ordinal of its key in the dictionary, and its spot. */
  readonly keys = new UintList();
  readonly spots = new UintList();
  /** For each field that has words: its number, its length in words, and a position after its last. */
  readonly fields = new UintList();
  readonly lengths = new UintList();
  readonly ends = new UintList();

  clear(): this {
    this.keys.length = this.spots.length = this.fields.length = this.lengths.length = this.ends.length = 0;
    return this;
  }

  add(key: number, spot: number): void {
    this.keys.push(key);
    this.spots.push(spot);
  }

  addField(field: number, length: number, end: number): void {
    this.fields.push(field);
    this.lengths.push(length);
    this.ends.push(end);
  }
}
