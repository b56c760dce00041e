/**
 * A key's postings have one entry for each field of each document that holds it, and then a zero:
 *
 *   uint   1 + the distance from the previous entry's document, which starts at -1; so 1 for another field of the same
 *   uint   field << 4 | lead << 2 | min(frequency - 1, 3)
 *   uint   frequency - 4, only from 4 up
 *   byte   the field's length, rounded down to one of ROUGH_LENGTHS
 *
 * That is all it takes to bound a score, whatever the fields' weights and average lengths are when a search runs.
 * The kernels in kernels/assembly/postings.ts read this layout too.
 */
import { ByteReader, ByteWriter } from "./bytes.ts";
import { ENDS_VALUE, OPENS_VALUE } from "./tokens.ts";

/** An entry's lead tells whether the key opens one of the field's values, or is all of one. */
const LEADS = 1;
const IS_WHOLE = 2;

/** Up to here a byte holds a length exactly. Above, it rises in steps of about 4%. */
const EXACT = 32;
const STEPS_PER_DOUBLING = 16;

export const ROUGH_LENGTHS = Float32Array.from({ length: 256 }, (_, code) =>
  code <= EXACT ? code : EXACT * 2 ** ((code - EXACT) / STEPS_PER_DOUBLING),
);

export function lengthCode(length: number): number {
  return length <= EXACT ? length : Math.min(255, EXACT + Math.floor(Math.log2(length / EXACT) * STEPS_PER_DOUBLING));
}

export function leadOf(edges: number): number {
  return (edges & OPENS_VALUE) === 0 ? 0 : (edges & ENDS_VALUE) === 0 ? LEADS : IS_WHOLE;
}

export class PostingsWriter {
  readonly bytes = new ByteWriter();
  #previous = -1;
  #docFreq = 0;

  /** Documents must not fall. */
  add(doc: number, field: number, frequency: number, lead: number, length: number): void {
    const { bytes } = this;
    if (doc !== this.#previous) this.#docFreq++;
    bytes.uint(1 + doc - this.#previous);
    bytes.uint((field << 4) | (lead << 2) | Math.min(frequency - 1, 3));
    if (frequency > 3) bytes.uint(frequency - 4);
    bytes.byte(length);
    this.#previous = doc;
  }

  /** Returns how many documents the key was in. With none, nothing was written. */
  endKey(): number {
    const docFreq = this.#docFreq;
    if (docFreq > 0) this.bytes.byte(0);
    this.#previous = -1;
    this.#docFreq = 0;
    return docFreq;
  }
}

/** Steps through the postings of neighbouring keys. */
export class PostingsReader {
  doc = -1;
  field = 0;
  frequency = 0;
  lead = 0;
  /** Its code. */
  length = 0;
  readonly #reader: ByteReader;

  constructor(bytes: Uint8Array) {
    this.#reader = new ByteReader(bytes);
  }

  /** False at the end of a key. The next call then starts on the next key. */
  next(): boolean {
    const reader = this.#reader;
    const step = reader.uint();
    if (step === 0) {
      this.doc = -1;
      return false;
    }
    const facts = reader.uint();
    this.doc += step - 1;
    this.field = facts >>> 4;
    this.lead = (facts >>> 2) & 3;
    this.frequency = (facts & 3) === 3 ? 4 + reader.uint() : (facts & 3) + 1;
    this.length = reader.bytes[reader.at++];
    return true;
  }
}
