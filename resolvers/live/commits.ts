import { setImmediate as nextTurn } from "node:timers/promises";
import type { ChangeLog } from "../../src/engine/engine.ts";

/** How long a shared read is kept: enough for every subscriber that keeps up to ask for it. */
const SHARED_READ_MS = 1_000;

export interface Batch<Event> {
  events: readonly Event[];
  /** Whether to read again without waiting for a commit. */
  more: boolean;
}

/** Calls `wake` whenever there may be something to read, until the returned function is called. */
export type Waker = (wake: () => void) => () => void;

interface Follower {
  /** Something was committed since its last read began. */
  behind: boolean;
  ended: boolean;
  wake?: () => void;
  /** Set for a follower that has its own `Waker`, and is not woken by every commit. */
  stopWaker?: () => void;
}

/**
 * Wakes subscribers when any process commits. Nothing is pushed to them: each reads when it is ready for more, so a
 * slow one holds a single batch and delays nobody. The engine is listened to only while someone follows.
 */
export class Commits {
  readonly #log: Pick<ChangeLog, "onCommit">;
  readonly #followers = new Set<Follower>();
  readonly #reads = new Map<string, Promise<unknown>>();
  #stopListening: (() => void) | undefined;
  #expiry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(log: Pick<ChangeLog, "onCommit">) {
    this.#log = log;
  }

  /** The events that `read` finds now and after each commit, or when `waker` says. `return()` ends a wait at once. */
  follow<Event>(read: () => Promise<Batch<Event>>, waker?: Waker): AsyncIterableIterator<Event> {
    const follower: Follower = { behind: false, ended: this.#closed };
    const events = this.#events(follower, read, waker);
    return {
      next: () => events.next(),
      return: () => {
        end(follower);
        return events.return();
      },
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }

  /** Runs `read` once for all who ask with the same key between two wakings. */
  share<Value>(key: string, read: () => Promise<Value>): Promise<Value> {
    const shared = this.#reads.get(key);
    if (shared) return shared as Promise<Value>;

    const reading = read();
    this.#reads.set(key, reading);
    this.#expiry ??= setTimeout(() => this.#forgetReads(), SHARED_READ_MS).unref();
    return reading;
  }

  close(): void {
    this.#closed = true;
    for (const follower of this.#followers) {
      end(follower);
      this.#leave(follower);
    }
  }

  async *#events<Event>(
    follower: Follower,
    read: () => Promise<Batch<Event>>,
    waker?: Waker,
  ): AsyncGenerator<Event, void> {
    if (this.#closed) return;
    this.#join(follower);
    try {
      follower.stopWaker = waker?.(() => notify(follower));
      while (!follower.ended) {
        follower.behind = false;
        const { events, more } = await read();
        for (const event of events) {
          if (follower.ended) return;
          yield event;
        }
        // An engine may answer without ever leaving the thread, and a long replay must let other requests in.
        if (more) await nextTurn();
        else if (!follower.behind && !follower.ended) await sleep(follower);
      }
    } finally {
      this.#leave(follower);
    }
  }

  #join(follower: Follower): void {
    this.#followers.add(follower);
    if (this.#stopListening) return;
    this.#forgetReads();
    this.#stopListening = this.#log.onCommit(() => this.#announce());
  }

  #leave(follower: Follower): void {
    if (this.#followers.delete(follower)) follower.stopWaker?.();
    if (this.#followers.size > 0) return;
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  #announce(): void {
    this.#forgetReads();
    for (const follower of this.#followers) if (!follower.stopWaker) notify(follower);
  }

  #forgetReads(): void {
    clearTimeout(this.#expiry);
    this.#expiry = undefined;
    this.#reads.clear();
  }
}

function sleep(follower: Follower): Promise<void> {
  return new Promise((resolve) => {
    follower.wake = resolve;
  });
}

function notify(follower: Follower): void {
  follower.behind = true;
  follower.wake?.();
}

function end(follower: Follower): void {
  follower.ended = true;
  follower.wake?.();
}
