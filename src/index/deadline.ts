/** Thrown through a search whose time is up. */
export class OutOfTime extends Error {}

/** A search cannot be interrupted from outside, so its long loops ask here whether to go on. */
export class Deadline {
  static readonly NEVER = new Deadline(Number.POSITIVE_INFINITY);
  readonly #at: number;

  constructor(milliseconds: number) {
    this.#at = performance.now() + milliseconds;
  }

  get remaining(): number {
    return this.#at - performance.now();
  }

  check(): void {
    if (performance.now() > this.#at) throw new OutOfTime();
  }
}
