/**
 * A segment is one stream of bytes, cut into blocks because SQLite's driver reads a blob only whole.
 * Each block is stored with its CRC-32. A small segment is a single block.
 */
import { crc32 } from "node:zlib";
import { SiftqlError } from "../../core/errors.ts";
import { type ByteReader, ByteWriter } from "./bytes.ts";
import type { SegmentCache } from "./cache.ts";

/** With its row, just fills one of the file's pages. Small, since scoring a document reads a block for a few hundred bytes. */
const BLOCK_BYTES = 8_128;

/** The blocks inside a longer stretch are not kept: what is made of them will be. */
const MAX_CACHED_STRETCH = 4 * BLOCK_BYTES;

export type BlockSink = (number: number, bytes: Uint8Array, checksum: number) => void;
export type BlockSource = (number: number) => { bytes: Uint8Array; checksum: number } | undefined;

/** A stretch of the stream. */
export type Extent = readonly [at: number, length: number];

export class DamagedIndex extends SiftqlError {
  constructor(what: string) {
    super(
      "UNAVAILABLE",
      `The index is damaged: ${what}. Run "siftql check --repair" to rebuild it from the documents.`,
    );
  }
}

export class BlockWriter {
  readonly #sink: BlockSink;
  readonly #pending = new ByteWriter();
  blocks = 0;
  length = 0;

  constructor(sink: BlockSink) {
    this.#sink = sink;
  }

  append(bytes: Uint8Array): Extent {
    for (let from = 0; from < bytes.length; ) {
      const to = Math.min(bytes.length, from + BLOCK_BYTES - this.#pending.length);
      this.#pending.bytes(bytes, from, to);
      if (this.#pending.length === BLOCK_BYTES) this.flush();
      from = to;
    }
    this.length += bytes.length;
    return [this.length - bytes.length, bytes.length];
  }

  flush(): void {
    if (this.#pending.length === 0) return;
    const block = this.#pending.take().slice();
    this.#sink(this.blocks++, block, crc32(block));
  }
}

export class BlockReader {
  readonly #segmentId: number;
  readonly #source: BlockSource;
  readonly #cache: SegmentCache;

  constructor(segmentId: number, source: BlockSource, cache: SegmentCache) {
    this.#segmentId = segmentId;
    this.#source = source;
    this.#cache = cache;
  }

  read([at, length]: Extent): Uint8Array {
    const offset = at % BLOCK_BYTES;
    if (length > 0 && offset + length <= BLOCK_BYTES)
      return this.#cached((at - offset) / BLOCK_BYTES).subarray(offset, offset + length);
    const joined = new Uint8Array(length);
    this.copy([at, length], joined, 0);
    return joined;
  }

  /** Points `reader` at a stretch. Unless that crosses blocks, nothing is allocated. */
  seek(reader: ByteReader, at: number, length: number): ByteReader {
    const offset = at % BLOCK_BYTES;
    const inside = offset + length <= BLOCK_BYTES;
    reader.bytes = inside ? this.#cached((at - offset) / BLOCK_BYTES) : this.read([at, length]);
    reader.at = inside ? offset : 0;
    return reader;
  }

  copy([at, length]: Extent, target: Uint8Array, targetAt: number): void {
    for (let filled = 0; filled < length; ) {
      const from = (at + filled) % BLOCK_BYTES;
      const number = (at + filled - from) / BLOCK_BYTES;
      const size = Math.min(BLOCK_BYTES - from, length - filled);
      const block = size === BLOCK_BYTES && length > MAX_CACHED_STRETCH ? this.load(number) : this.#cached(number);
      target.set(block.subarray(from, from + size), targetAt + filled);
      filled += size;
    }
  }

  readonly load = (number: number): Uint8Array => {
    const block = this.#source(number);
    if (!block) throw new DamagedIndex(`block ${number} of segment ${this.#segmentId} is missing`);
    const { bytes, checksum } = block;
    if (crc32(bytes) !== checksum)
      throw new DamagedIndex(`block ${number} of segment ${this.#segmentId} fails its checksum`);
    // A plain view, so that decoding loops never meet both Buffer and Uint8Array.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  };

  #cached(number: number): Uint8Array {
    return this.#cache.get(number, this.load);
  }
}
