import { SiftqlError } from "../src/core/errors.ts";

/** How many searches one operation may run, and the time that they share. */
export class SearchBudget {
  readonly #maxSearches: number;
  readonly #timeoutMs: number;
  #searches = 0;
  #deadline: number | undefined;

  constructor(maxSearches: number, timeoutMs: number) {
    this.#maxSearches = maxSearches;
    this.#timeoutMs = timeoutMs;
  }

  /** Counts a search that was asked for. */
  count(): void {
    this.#searches++;
  }

  /**
   * Returns the deadline of a search that is about to run; the first one starts the clock. All searches of one level of
   * the operation are counted before any runs, so if there are too many, none runs.
   */
  start(): number {
    if (this.#searches > this.#maxSearches) {
      throw new SiftqlError(
        "LIMIT_EXCEEDED",
        `This operation asks for ${this.#searches} searches, and the limit is ${this.#maxSearches}. ` +
          "Each search, suggest, moreLike and similar counts as one. Split it, or ask for fewer hits.",
      );
    }
    this.#deadline ??= Date.now() + this.#timeoutMs;
    return this.#deadline;
  }

  /** Each event of a subscription is an operation of its own. */
  renew(): void {
    this.#searches = 0;
    this.#deadline = undefined;
  }
}
