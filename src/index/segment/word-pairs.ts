/**
 * A Bloom filter of the keys that stand side by side in some document: three bits of one 32-bit word for each pair.
 * Most phrases are guesses at where a word may be split, and it rules those out without reading a document.
 */
import type { BlockReader, Extent } from "./blocks.ts";
import { ByteReader } from "./bytes.ts";
import { EDGE_BITS, type Tokens } from "./tokens.ts";

/** Running text has about one new pair for two postings, and then a few absent pairs in a hundred pass. */
const BITS_PER_POSTING = 4;

export class WordPairsWriter {
  readonly #words: Int32Array;

  constructor(docFreqs: Uint32Array) {
    const postings = docFreqs.reduce((sum, docFreq) => sum + docFreq, 0);
    this.#words = new Int32Array(1 + Math.floor((postings * BITS_PER_POSTING) / 32));
  }

  add({ keys, spots }: Tokens): void {
    const words = this.#words;
    for (let n = 1; n < keys.length; n++) {
      const previous = (spots.items[n] >>> EDGE_BITS) - 1;
      for (let before = n - 1; before >= 0 && spots.items[before] >>> EDGE_BITS >= previous; before--) {
        if (spots.items[before] >>> EDGE_BITS > previous) continue;
        const hash = hashOf(keys.items[before], keys.items[n]);
        words[hash % words.length] |= bitsOf(hash);
      }
    }
  }

  finish(): Uint8Array {
    return new Uint8Array(this.#words.buffer);
  }
}

const reader = new ByteReader();

/** False only if no document has the second key right after the first. */
export function mayFollow(stream: BlockReader, [at, length]: Extent, first: number, second: number): boolean {
  const hash = hashOf(first, second);
  return (bitsOf(hash) & ~stream.seek(reader, at + (hash % (length / 4)) * 4, 4).fixed()) === 0;
}

function hashOf(first: number, second: number): number {
  const mixed = Math.imul(first + 1, 0x9e3779b1) ^ Math.imul(second + 1, 0x85ebca6b);
  const spread = Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
  return (spread ^ (spread >>> 13)) >>> 1;
}

function bitsOf(hash: number): number {
  const bits = Math.imul(hash, 0x297a2d39);
  return (1 << (bits >>> 27)) | (1 << (bits >>> 22)) | (1 << (bits >>> 17));
}
