import type { Mirror } from "./mirror.ts";

/**
 * Unless it is urgent, a comparison waits this many times the last one's duration, so the table is not read nonstop.
 */
const REST_FACTOR = 10;

/** When to compare the table with the index, and the comparison under way. */
export class Comparisons {
  readonly #mirror: Mirror;
  readonly #everyMs: number;
  #running: { slices: AsyncGenerator<void>; startedAt: number } | undefined;
  #endedAt = performance.now();
  #restMs = 0;
  #wanted: "now" | "after a rest" | undefined;

  constructor(mirror: Mirror, everyMs: number) {
    this.#mirror = mirror;
    this.#everyMs = everyMs;
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** Asks for a comparison. One that is running may have passed the difference already, so another will follow it. */
  request(when: "now" | "after a rest"): void {
    if (this.#wanted !== "now") this.#wanted = when;
  }

  /** Starts a comparison if one is due, and says whether it did. */
  startIfDue(): boolean {
    const pauseMs = this.#wanted === "now" ? 0 : Math.max(this.#restMs, this.#wanted ? 0 : this.#everyMs);
    if (this.#running || performance.now() < this.#endedAt + pauseMs) return false;
    this.#running = { slices: this.#mirror.compare(), startedAt: performance.now() };
    this.#wanted = undefined;
    return true;
  }

  /** Compares one slice, and says whether that was the last. */
  async advance(): Promise<boolean> {
    if (!this.#running || !(await this.#running.slices.next()).done) return false;
    this.#endedAt = performance.now();
    this.#restMs = (this.#endedAt - this.#running.startedAt) * REST_FACTOR;
    this.#running = undefined;
    return true;
  }

  async close(): Promise<void> {
    await this.#running?.slices.return(undefined);
  }
}
