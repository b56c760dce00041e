import { availableParallelism } from "node:os";
import { performance } from "node:perf_hooks";
import type { ReaderService } from "./reader-service.ts";
import type { Thread } from "./thread.ts";

/** Each has a cache of its own, so more would leave each too little. Beyond that, `--workers` adds processes. */
export const READERS = Math.max(1, Math.min(availableParallelism() - 1, 3));
/** A quicker read costs the calling thread less than to send it away and take in its hits. */
const WORTH_SENDING_MS = 0.2;
/** Reads that load more than this miss even the calling thread's cache, and would fare far worse in a reader's. */
const MAX_SENT_LOAD_BYTES = 128 * 1024;
/** One to work on, and one so that it need not wait for the calling thread, which may be in a read of its own. */
const READS_PER_READER = 2;
/** So many reads with no rest between them mean a queue. A single client makes a few, when a collection delays the rest. */
const QUEUEING_FROM = 8;
/** How much of a running mean the latest read makes up. */
const LATEST_SHARE = 1 / 32;

export type ReaderThread = Thread<ReaderService>;

/** The threads that read beside the calling thread. None starts before there is a need for it. */
export class ReaderPool {
  readonly #threads: readonly ReaderThread[];
  readonly #started = new Set<ReaderThread>();
  readonly #ready: ReaderThread[] = [];
  #meanMs = 0;
  #meanLoad = 0;
  #idleAtLastRead = -1;
  #readsInARow = 0;

  constructor(create: () => ReaderThread) {
    this.#threads = Array.from({ length: READERS }, create);
  }

  get ready(): boolean {
    return this.#ready.length > 0;
  }

  /** For a read that must not stay on the calling thread. */
  get leastBusy(): ReaderThread {
    return this.#threads.reduce((best, thread) => (thread.pending < best.pending ? thread : best));
  }

  /** What a read has lately taken on the calling thread. */
  get meanMs(): number {
    return this.#meanMs;
  }

  /** Takes note of a read on the calling thread, and of the bytes that it put into the cache. */
  took(milliseconds: number, load: number): void {
    this.#meanLoad += (load - this.#meanLoad) * LATEST_SHARE;
    this.#meanMs += (milliseconds - this.#meanMs) * LATEST_SHARE;
  }

  /** A reader with room for a read, if reads are slow and are queueing. */
  relief(): ReaderThread | undefined {
    if (this.#meanMs < WORTH_SENDING_MS || this.#meanLoad > MAX_SENT_LOAD_BYTES) return undefined;
    const idle = performance.nodeTiming.idleTime;
    this.#readsInARow = idle === this.#idleAtLastRead ? this.#readsInARow + 1 : 0;
    this.#idleAtLastRead = idle;
    if (this.#readsInARow < QUEUEING_FROM) return undefined;
    const free = this.#ready.find(({ pending }) => pending < READS_PER_READER);
    if (!free) this.startAnother();
    return free;
  }

  /** If it fails to start, the read that first needs it reports why. */
  startAnother(): void {
    const thread = this.#threads[this.#ready.length];
    if (!thread || this.#started.has(thread)) return;
    const settled = (): void => void this.#ready.push(thread);
    this.#started.add(thread);
    thread.call("ready").then(settled, settled);
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map((thread) => thread.close()));
  }
}
