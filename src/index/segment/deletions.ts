import { Bitmap } from "../bitmap.ts";
import type { Deadline } from "../deadline.ts";
import type { FieldTotals } from "./format.ts";
import type { Segment } from "./segment.ts";
import { Tokens } from "./tokens.ts";

const bySegment = new WeakMap<Segment, Deletions>();
const tokens = new Tokens();

/**
 * The deleted documents' part in a segment's stored statistics. Without it, scores would change when a merge drops them.
 * It follows the deletes from one snapshot to the next, and reads only the documents by which the two differ.
 */
export class Deletions {
  /** By the key's ordinal. */
  readonly docFreqs: Uint32Array;
  readonly fields: FieldTotals[];
  readonly #counted: Bitmap;
  #upToDateWith: Bitmap | undefined;

  private constructor({ directory, size }: Segment) {
    this.docFreqs = new Uint32Array(directory.keys);
    this.fields = directory.fields.map(() => ({ documents: 0, tokens: 0 }));
    this.#counted = new Bitmap(size);
  }

  static of(segment: Segment, deleted: Bitmap, deadline: Deadline): Deletions {
    const deletions = bySegment.get(segment) ?? new Deletions(segment);
    if (deletions.#upToDateWith === deleted) return deletions;
    bySegment.set(segment, deletions);
    deletions.#upToDateWith = undefined;
    const counted = deletions.#counted.words;
    for (let at = 0; at < counted.length; at++) {
      for (let bits = counted[at] ^ deleted.words[at]; bits !== 0; bits &= bits - 1) {
        const doc = at * 32 + 31 - Math.clz32(bits & -bits);
        deadline.check();
        deletions.#count(segment.forwardIndex().read(doc, tokens), deleted.has(doc) ? 1 : -1);
        counted[at] ^= 1 << doc;
      }
    }
    deletions.#upToDateWith = deleted;
    return deletions;
  }

  #count({ keys, fields, lengths }: Tokens, sign: number): void {
    const sorted = keys.view().sort();
    for (let n = 0; n < sorted.length; n++)
      if (n === 0 || sorted[n] !== sorted[n - 1]) this.docFreqs[sorted[n]] += sign;
    for (let n = 0; n < fields.length; n++) {
      this.fields[fields.items[n]].documents += sign;
      this.fields[fields.items[n]].tokens += sign * lengths.items[n];
    }
  }
}
