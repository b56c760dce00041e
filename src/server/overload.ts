import { performance } from "node:perf_hooks";
import { SiftqlError } from "../core/errors.ts";
import { HttpError } from "./http/status.ts";

export interface QueueLimits {
  /** How many may run at once. */
  concurrency: number;
  /** One that has not started by then is refused. */
  waitMs: number;
}

interface Waiter {
  since: number;
  isAbandoned(): boolean;
  start(): void;
  refuse(reason: Error): void;
}

const MOST_WAITING = 5_000;
/** Node accepts one connection in a turn of the event loop, and reads its request in the next. */
const QUIET_TURNS = 2;
/** When requests never stop coming, reading them and running them alternate at this pace. */
const SLICE_MS = 50;

/**
 * Admission control. Without it, excess requests would wait in the kernel's buffers, where their age and their clients'
 * departure cannot be seen, and /healthz would wait behind them. So the server reads requests first, queues them here,
 * and starts one in each turn of the event loop.
 */
export class Queue {
  readonly #limits: QueueLimits;
  readonly #waiting: Waiter[] = [];
  #running = 0;
  #idleTime = 0;
  #quietTurns = 0;
  #readingSince = 0;
  #runningUntil = 0;
  #nextTurn: NodeJS.Immediate | undefined;
  #expiry: NodeJS.Timeout | undefined;

  constructor(limits: QueueLimits) {
    this.#limits = limits;
  }

  get size(): number {
    return this.#waiting.length;
  }

  /** Rejects with a 503, and never calls `work`, if its turn comes too late or after its client has left. */
  async run<T>(isAbandoned: () => boolean, work: () => T | Promise<T>): Promise<T> {
    if (this.#isIdle()) this.#running++;
    else await this.#wait(isAbandoned);
    try {
      return await work();
    } finally {
      this.#running--;
      this.#schedule();
    }
  }

  /** An event loop that has slept since the last request has no other requests unread. */
  #isIdle(): boolean {
    const before = this.#idleTime;
    this.#idleTime = performance.nodeTiming.idleTime;
    return this.#idleTime > before && this.size === 0 && this.#running < this.#limits.concurrency;
  }

  #wait(isAbandoned: () => boolean): Promise<void> {
    this.#quietTurns = 0;
    if (this.size >= MOST_WAITING) throw this.#overloaded();
    return new Promise((start, refuse) => {
      this.#waiting.push({ since: performance.now(), isAbandoned, start, refuse });
      this.#schedule();
    });
  }

  #schedule(): void {
    if (this.size > 0) this.#nextTurn ??= setImmediate(() => this.#turn());
  }

  #turn(): void {
    this.#nextTurn = undefined;
    clearTimeout(this.#expiry);
    const now = performance.now();
    const { concurrency, waitMs } = this.#limits;
    while (this.size > 0 && (now - this.#waiting[0].since > waitMs || this.#waiting[0].isAbandoned())) {
      const dropped = this.#waiting.shift();
      dropped?.refuse(dropped.isAbandoned() ? abandoned() : this.#overloaded());
    }
    if (this.size === 0) return;
    if (this.#running >= concurrency) {
      this.#expiry = setTimeout(() => this.#schedule(), this.#waiting[0].since + waitMs - now + 1);
      return;
    }
    if (!this.#keepsReading(now)) {
      this.#running++;
      this.#waiting.shift()?.start();
    }
    this.#schedule();
  }

  #keepsReading(now: number): boolean {
    if (this.#quietTurns++ < QUIET_TURNS && now > this.#runningUntil) {
      this.#readingSince ||= now;
      if (now - this.#readingSince < SLICE_MS) return true;
      this.#runningUntil = now + SLICE_MS;
    }
    this.#readingSince = 0;
    return false;
  }

  #overloaded(): HttpError {
    const retryAfter = Math.max(1, Math.ceil(this.#limits.waitMs / 1000));
    return new HttpError(503, "UNAVAILABLE", "The server is overloaded, and ran nothing of this request. Try again.", {
      headers: { "retry-after": String(retryAfter) },
      details: { retryAfter },
    });
  }
}

/** The error of a request whose client has left. Only the metrics see it. */
export function abandoned(): SiftqlError {
  return new SiftqlError("UNAVAILABLE", "The client left before its request was answered.");
}
