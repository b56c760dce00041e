import { performance } from "node:perf_hooks";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

/** A subscription that a lane can wake. */
export class Wakeable {
  /** Starts its work, which runs in the microtasks that follow. */
  wake: () => void = () => {};
  /** The engine call that its work is waiting for, if any. The lane waits for it before the next batch. */
  pending: Promise<unknown> | undefined;

  async during<T>(work: Promise<T>): Promise<T> {
    this.pending = work;
    try {
      return await work;
    } finally {
      if (this.pending === work) this.pending = undefined;
    }
  }
}

export interface Pace {
  /** How many are woken between two turns of the event loop. */
  batch: number;
  /** The pause after a batch, as a multiple of the time that it took: on an idle server, and on a busy one. */
  rest: { idle: number; busy: number };
  /** Before the first batch. */
  delayMs?: number;
}

/** One slow search holds up its lane for no longer than this. */
const BATCH_TIMEOUT_MS = 50;

/** Wakes subscriptions a few at a time, so that requests go first. One that is added twice is woken once. */
export class Lane {
  readonly #pace: Pace;
  readonly #waiting = new Set<Wakeable>();
  #running = false;

  constructor(pace: Pace) {
    this.#pace = pace;
  }

  add(subscription: Wakeable): void {
    this.#waiting.add(subscription);
    if (!this.#running) void this.#run();
  }

  delete(subscription: Wakeable): void {
    this.#waiting.delete(subscription);
  }

  async #run(): Promise<void> {
    const { rest, delayMs } = this.#pace;
    this.#running = true;
    if (delayMs) await sleep(delayMs);
    let load = 0;
    while (this.#waiting.size > 0) {
      const pause = (await this.#wakeBatch()) * (rest.idle + load * (rest.busy - rest.idle));
      if (pause === 0) continue;
      const before = performance.eventLoopUtilization();
      await sleep(pause);
      load = performance.eventLoopUtilization(before).utilization || 0;
    }
    this.#running = false;
  }

  /** Returns how long the batch took. */
  async #wakeBatch(): Promise<number> {
    // Both fire in one turn of the event loop. Between them the woken subscriptions' microtasks run, but no request
    // does, so only their work is timed.
    const [start, end] = [nextTurn(), nextTurn()];
    await start;
    const startedAt = performance.now();
    const batch: Wakeable[] = [];
    for (const subscription of this.#waiting) if (batch.push(subscription) === this.#pace.batch) break;
    for (const subscription of batch) {
      this.#waiting.delete(subscription);
      subscription.wake();
    }
    await end;
    const pending = batch.flatMap((subscription) => subscription.pending ?? []);
    if (pending.length > 0)
      await Promise.race([Promise.allSettled(pending), sleep(BATCH_TIMEOUT_MS, undefined, { ref: false })]);
    return performance.now() - startedAt;
  }
}
