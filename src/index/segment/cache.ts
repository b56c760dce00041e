export interface Sized {
  readonly byteLength: number;
}

interface Entry {
  value: Sized;
  bytes: number;
  /** How many times it may pass through the queue again. */
  lives: number;
  /** What the cache had admitted, in bytes, when it last gained one. */
  stamp: number;
  key: string | number;
  home: Map<string | number, Entry>;
}

/** What an entry costs beside its data: its key, its objects and their typed arrays' headers. */
const ENTRY_BYTES = 600;
const MAX_LIVES = 4;
/** Uses count as one until this share of the cache has been admitted, since one search asks for a list many times. */
const SPELL = 1 / 64;
/** A block is read again in a tenth of the time that decoding takes, so in a full cache blocks give way down to this share. */
const BLOCK_SHARE = 1 / 5;

/** One segment's part of the cache. A segment never changes, so nothing in it goes stale. A block's key is its number. */
export interface SegmentCache {
  get<T extends Sized>(key: string | number, make: () => T): T;
  has(key: string): boolean;
  /** For what is kept with a segment and is not made of it alone, such as its vectors. */
  delete(key: string): void;
}

/** Blocks and what is decoded from them, up to a number of bytes. Evicts the oldest, but each use wins it another round. */
export class Cache {
  readonly #maxBytes: number;
  readonly #blocks = new Set<Entry>();
  readonly #decoded = new Set<Entry>();
  readonly #homes = new Map<number, Entry["home"]>();
  #bytes = 0;
  #blockBytes = 0;
  #admitted = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** All the bytes that it has ever taken in. */
  get admitted(): number {
    return this.#admitted;
  }

  of(segmentId: number): SegmentCache {
    const home: Entry["home"] = this.#homes.get(segmentId) ?? new Map();
    this.#homes.set(segmentId, home);
    return {
      get: <T extends Sized>(key: string | number, make: () => T): T => {
        const entry = home.get(key);
        if (!entry) return this.#admit(home, key, make());
        if (this.#admitted - entry.stamp > this.#maxBytes * SPELL) {
          entry.lives = Math.min(entry.lives + 1, MAX_LIVES);
          entry.stamp = this.#admitted;
        }
        return entry.value as T;
      },
      has: (key) => home.has(key),
      delete: (key) => {
        const entry = home.get(key);
        if (entry) this.#evict(entry);
      },
    };
  }

  forget(segmentId: number): void {
    for (const entry of this.#homes.get(segmentId)?.values() ?? []) this.#evict(entry);
    this.#homes.delete(segmentId);
  }

  #admit<T extends Sized>(home: Entry["home"], key: string | number, value: T): T {
    const entry = { value, bytes: value.byteLength + ENTRY_BYTES, lives: 0, stamp: this.#admitted, key, home };
    if (entry.bytes > this.#maxBytes) return value;
    if (this.#bytes + entry.bytes > this.#maxBytes) this.#shrinkTo(this.#maxBytes * (15 / 16) - entry.bytes);
    home.set(key, entry);
    (isBlock(key) ? this.#blocks : this.#decoded).add(entry);
    this.#bytes += entry.bytes;
    if (isBlock(key)) this.#blockBytes += entry.bytes;
    this.#admitted += entry.bytes;
    return value;
  }

  #shrinkTo(bytes: number): void {
    const blockBytes = this.#maxBytes * BLOCK_SHARE;
    this.#evictWhile(this.#blocks, () => this.#bytes > bytes && this.#blockBytes > blockBytes);
    this.#evictWhile(this.#decoded, () => this.#bytes > bytes);
    this.#evictWhile(this.#blocks, () => this.#bytes > bytes);
  }

  #evictWhile(queue: Set<Entry>, isFull: () => boolean): void {
    for (const entry of queue) {
      if (!isFull()) return;
      if (entry.lives > 0) {
        entry.lives--;
        queue.delete(entry);
        queue.add(entry);
      } else {
        this.#evict(entry);
      }
    }
  }

  #evict(entry: Entry): void {
    entry.home.delete(entry.key);
    this.#bytes -= entry.bytes;
    if (this.#blocks.delete(entry)) this.#blockBytes -= entry.bytes;
    else this.#decoded.delete(entry);
  }
}

function isBlock(key: string | number): boolean {
  return typeof key === "number" && key >= 0;
}
