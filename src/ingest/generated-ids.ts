import { createHash } from "node:crypto";
import type { JsonObject } from "../core/json.ts";

/** 80 bits: a collision is not to be expected among billions of documents. */
const ID_DIGITS = 20;
/** As many as a double holds exactly. Two rows that collide in these only get a suffix that they did not need. */
const KEY_DIGITS = 13;
const FIRST_CAPACITY = 1024;
const GENERATED_ID = new RegExp(`^[0-9a-f]{${ID_DIGITS}}(-\\d+)?$`);

export function looksGenerated(id: unknown): boolean {
  return typeof id === "string" && GENERATED_ID.test(id);
}

/**
 * Ids hashed from a document's content, with a counter for equal documents, so every import of a file gives the same.
 */
export class GeneratedIds {
  /** An open-addressed set, at a fraction of the memory of a Set. Zero is a free slot. */
  #seen = new Float64Array(FIRST_CAPACITY);
  #size = 0;
  readonly #repeats = new Map<number, number>();

  next(document: JsonObject): string {
    // A table gives every row the same order of fields, whatever order they were written in.
    const fields = Object.entries(document).sort(([a], [b]) => (a < b ? -1 : 1));
    const hash = createHash("sha256").update(JSON.stringify(fields)).digest("hex").slice(0, ID_DIGITS);
    const key = Number.parseInt(hash.slice(0, KEY_DIGITS), 16) + 1;
    if (this.#add(key)) return hash;
    const turn = (this.#repeats.get(key) ?? 1) + 1;
    this.#repeats.set(key, turn);
    return `${hash}-${turn}`;
  }

  #add(key: number): boolean {
    if (!insert(this.#seen, key)) return false;
    if (++this.#size * 2 > this.#seen.length) {
      const larger = new Float64Array(this.#seen.length * 2);
      for (const old of this.#seen) if (old !== 0) insert(larger, old);
      this.#seen = larger;
    }
    return true;
  }
}

function insert(slots: Float64Array, key: number): boolean {
  let slot = key % slots.length;
  for (; slots[slot] !== 0; slot = (slot + 1) % slots.length) if (slots[slot] === key) return false;
  slots[slot] = key;
  return true;
}
