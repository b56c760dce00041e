import { scratch, scratchCopy } from "./arena.ts";
import { type Workspace, workspace } from "./kernels/kernels.ts";

/** Documents are bounded, skipped and visited in blocks of this many consecutive numbers. An offset in one is a byte. */
export const BLOCK_SIZE = 256;
const WORDS_PER_BLOCK = BLOCK_SIZE / 32;
const BYTES_PER_BLOCK = BLOCK_SIZE / 8;
/** So many blocks go to a visitor at once. */
const BLOCKS_PER_BATCH = 16;

export function blockCount(documents: number): number {
  return Math.ceil(documents / BLOCK_SIZE);
}

export function bytesFor(documents: number): number {
  return blockCount(documents) * BYTES_PER_BLOCK;
}

/** The first `count` of `docs`, which rise. The array is used again for the next batch. */
export type BatchVisitor = (docs: Int32Array, count: number) => void;

/**
 * A set of a segment's documents. Stored as it is held: document n is bit n % 8 of byte n / 8.
 * What `and`, `or` and `andNot` return lasts only for the search, and may be one of their operands.
 */
export class Bitmap {
  readonly size: number;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  /** -1 until it is asked for. */
  #count = -1;

  constructor(size: number, bytes: Uint8Array = new Uint8Array(bytesFor(size))) {
    this.size = size;
    this.bytes = bytes;
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  }

  /** An empty one that lasts only for the search. */
  static scratch(size: number): Bitmap {
    return new Bitmap(size, scratch(Uint8Array, bytesFor(size)));
  }

  /** Lasts only for the search. */
  static of(docs: Iterable<number>, size: number): Bitmap {
    const bitmap = Bitmap.scratch(size);
    for (const doc of docs) bitmap.add(doc);
    return bitmap;
  }

  /** What a kernel has made, and its count. Lasts only for the search. */
  static copiedFrom(space: Workspace, address: number, size: number): Bitmap {
    const length = bytesFor(size);
    const bitmap = new Bitmap(size, scratchCopy(space.bytes.subarray(address, address + length)));
    return bitmap.counted(space.kernels.countBits(address, length));
  }

  static fromBytes(bytes: Uint8Array, size: number): Bitmap {
    const bitmap = new Bitmap(size);
    bitmap.bytes.set(bytes.subarray(0, bitmap.bytes.length));
    return bitmap;
  }

  /** Every number below `size` that `except` lacks. */
  static all(size: number, except?: Bitmap): Bitmap {
    const bitmap = new Bitmap(size);
    const { words } = bitmap;
    words.fill(-1, 0, size >>> 5);
    for (let doc = size & ~31; doc < size; doc++) bitmap.add(doc);
    if (except) for (let at = 0; at < words.length; at++) words[at] &= ~except.words[at];
    return bitmap;
  }

  get byteLength(): number {
    return this.bytes.length;
  }

  get count(): number {
    if (this.#count < 0) {
      const space = workspace().begin();
      this.#count = space.kernels.countBits(space.put(this.bytes), this.bytes.length);
    }
    return this.#count;
  }

  /** Spares counting a set whose count is known, and lets operations on an empty or a full one take shortcuts. */
  counted(count: number): this {
    this.#count = count;
    return this;
  }

  /** For each of `others`, how many documents it has in common with this. */
  countsIn(others: readonly Bitmap[]): number[] {
    const space = workspace().begin();
    const own = space.put(this.bytes);
    const { top } = space;
    return others.map(({ bytes }) => {
      space.top = top;
      return space.kernels.countCommonBits(own, space.put(bytes), bytes.length);
    });
  }

  has(doc: number): boolean {
    return (this.words[doc >>> 5] & (1 << doc)) !== 0;
  }

  add(doc: number): void {
    this.words[doc >>> 5] |= 1 << doc;
    this.#count = -1;
  }

  and(other: Bitmap): Bitmap {
    if (this === other || this.#count === 0 || other.#count === this.size) return this;
    if (other.#count === 0 || this.#count === this.size) return other;
    return this.#combined("andBits", [other]);
  }

  andNot(other: Bitmap): Bitmap {
    if (this.#count === 0 || other.#count === 0) return this;
    return this.#combined("andNotBits", [other]);
  }

  or(others: readonly Bitmap[]): Bitmap {
    const filled = others.filter((bitmap) => bitmap.#count !== 0);
    const first = (this.#count === 0 && filled.pop()) || this;
    return filled.length === 0 ? first : first.#combined("orBits", filled);
  }

  /** To copy bitmaps to a kernel and back takes a fraction of the time of a loop over them here. */
  #combined(kernel: "andBits" | "andNotBits" | "orBits", others: readonly Bitmap[]): Bitmap {
    const space = workspace().begin();
    const own = space.put(this.bytes);
    const { top } = space;
    for (const { bytes } of others) {
      space.top = top;
      space.kernels[kernel](own, space.put(bytes), bytes.length);
    }
    return Bitmap.copiedFrom(space, own, this.size);
  }

  /** Lasts only for the search. */
  filter(keep: (doc: number) => boolean): Bitmap {
    const kept = Bitmap.scratch(this.size);
    this.each((doc) => {
      if (keep(doc)) kept.add(doc);
    });
    return kept;
  }

  hasAnyIn(block: number): boolean {
    const { words } = this;
    let any = 0;
    for (let at = block * WORDS_PER_BLOCK, end = at + WORDS_PER_BLOCK; at < end; at++) any |= words[at];
    return any !== 0;
  }

  /** Writes the documents of so many blocks from `block` on, and returns how many they are. */
  read(block: number, docs: Int32Array, blocks = 1): number {
    const { words } = this;
    const end = Math.min((block + blocks) * WORDS_PER_BLOCK, words.length);
    let count = 0;
    for (let at = block * WORDS_PER_BLOCK; at < end; at++) {
      for (let bits = words[at]; bits !== 0; bits &= bits - 1) docs[count++] = at * 32 + 31 - Math.clz32(bits & -bits);
    }
    return count;
  }

  eachBatch(visit: BatchVisitor): void {
    const docs = scratch(Int32Array, Math.min(this.size, BLOCKS_PER_BATCH * BLOCK_SIZE));
    for (let block = 0; block * BLOCK_SIZE < this.size; block += BLOCKS_PER_BATCH) {
      const count = this.read(block, docs, BLOCKS_PER_BATCH);
      if (count > 0) visit(docs, count);
    }
  }

  each(visit: (doc: number) => void): void {
    const { words } = this;
    for (let at = 0; at < words.length; at++) {
      for (let bits = words[at]; bits !== 0; bits &= bits - 1) visit(at * 32 + 31 - Math.clz32(bits & -bits));
    }
  }

  toArray(): number[] {
    const docs: number[] = [];
    this.each((doc) => docs.push(doc));
    return docs;
  }

  /** A copy that outlasts the search. */
  clone(): Bitmap {
    return new Bitmap(this.size, this.bytes.slice());
  }

  toBytes(): Uint8Array {
    return this.bytes;
  }
}
