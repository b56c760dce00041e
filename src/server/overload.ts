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
/** A turn that takes longer has done more than read requests, such as serving subscriptions. */
const LONG_TURN_MS = 5;
const MOST_STARTS_PER_TURN = 32;

/**
 * Admission control. Without it, excess requests would wait in the kernel's buffers, where their age and their clients'
 * departure cannot be seen, and /healthz would wait behind them. So the server reads requests first, queues them here,
 * and starts one in each turn of the event loop. When other work makes a turn long, the queue gets as much time again.
 */
export class Queue {
  readonly #limits: QueueLimits;
  readonly #waiting: Waiter[] = [];
  #running = 0;
  #idleTime = 0;
  #quietTurns = 0;
  #readingSince = 0;
  #runningUntil = 0;
  #yieldedAt = 0;
  #catchingUpUntil = 0;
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
    if (this.size === 0 || this.#nextTurn) return;
    this.#yieldedAt = performance.now();
    // These fire in one turn, each after the microtasks of the one before, in which a request does its work.
    this.#nextTurn = setImmediate(() => this.#turn());
    for (let n = Math.min(this.size, MOST_STARTS_PER_TURN); n > 0; n--) setImmediate(() => this.#catchUp());
  }

  #turn(): void {
    this.#nextTurn = undefined;
    clearTimeout(this.#expiry);
    const now = performance.now();
    const othersMs = now - this.#yieldedAt;
    this.#catchingUpUntil = othersMs > LONG_TURN_MS ? now + Math.min(othersMs, SLICE_MS) : 0;
    if (this.#mayStart(now)) {
      if (!this.#keepsReading(now)) this.#start();
      this.#schedule();
    } else if (this.size > 0) {
      this.#expiry = setTimeout(() => this.#schedule(), this.#waiting[0].since + this.#limits.waitMs - now + 1);
    }
  }

  #catchUp(): void {
    const now = performance.now();
    this.#yieldedAt = now;
    if (now < this.#catchingUpUntil && this.#mayStart(now)) this.#start();
  }

  /** Refuses those at the head that have waited too long or have been left, and tells whether the next has room. */
  #mayStart(now: number): boolean {
    const { concurrency, waitMs } = this.#limits;
    while (this.size > 0 && (now - this.#waiting[0].since > waitMs || this.#waiting[0].isAbandoned())) {
      const dropped = this.#waiting.shift();
      dropped?.refuse(dropped.isAbandoned() ? abandoned() : this.#overloaded());
    }
    return this.size > 0 && this.#running < concurrency;
  }

  #start(): void {
    this.#running++;
    this.#waiting.shift()?.start();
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
