export interface Sized {
  readonly byteLength: number;
}

interface Entry {
  value: Sized;
  bytes: number;
  /** How many more times it may pass through the queue, and what each use sets that back to. */
  lives: number;
  worth: number;
  key: string | number;
  home: Map<string | number, Entry>;
}

/** What an entry costs beside its data: its key, its objects and their typed arrays' headers. */
const ENTRY_BYTES = 600;
/** An entry gets a life for each so many milliseconds that a megabyte of it took to make. A block takes about that. */
const MS_PER_LIFE = 2;
const MAX_LIVES = 200;

/** One segment's part of the cache. A segment never changes, so nothing in it goes stale. */
export interface SegmentCache {
  get<T extends Sized, Key extends string | number = string>(key: Key, make: (key: Key) => T): T;
  has(key: string): boolean;
  /** For what is kept with a segment and is not made of it alone, such as its vectors. */
  delete(key: string): void;
}

/**
 * Blocks and what is decoded from them, up to a number of bytes. Evicts the oldest first, but what was slow to
 * make for its size goes round the queue more often, as in GreedyDual-Size.
 */
export class Cache {
  readonly #maxBytes: number;
  readonly #queue = new Set<Entry>();
  readonly #homes = new Map<number, Entry["home"]>();
  #bytes = 0;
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
      get: <T extends Sized, Key extends string | number>(key: Key, make: (key: Key) => T): T => {
        const entry = home.get(key);
        if (!entry) return this.#admit(home, key, make);
        entry.lives = entry.worth + 1;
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

  #admit<T extends Sized, Key extends string | number>(home: Entry["home"], key: Key, make: (key: Key) => T): T {
    const began = performance.now();
    const value = make(key);
    const bytes = value.byteLength + ENTRY_BYTES;
    if (bytes > this.#maxBytes) return value;
    const worth = Math.min(MAX_LIVES, Math.floor(((performance.now() - began) * 2 ** 20) / bytes / MS_PER_LIFE));
    if (this.#bytes + bytes > this.#maxBytes) this.#shrinkTo(this.#maxBytes * (15 / 16) - bytes);
    const entry = { value, bytes, lives: worth, worth, key, home };
    home.set(key, entry);
    this.#queue.add(entry);
    this.#bytes += bytes;
    this.#admitted += bytes;
    return value;
  }

  #shrinkTo(bytes: number): void {
    for (const entry of this.#queue) {
      if (this.#bytes <= bytes) return;
      if (entry.lives > 0) {
        entry.lives--;
        this.#queue.delete(entry);
        this.#queue.add(entry);
      } else {
        this.#evict(entry);
      }
    }
  }

  #evict(entry: Entry): void {
    entry.home.delete(entry.key);
    this.#queue.delete(entry);
    this.#bytes -= entry.bytes;
  }
}
