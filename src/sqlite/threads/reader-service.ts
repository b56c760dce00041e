import { SiftqlError } from "../../core/errors.ts";
import type { Scope } from "../../engine/scope.ts";
import { Deadline, OutOfTime } from "../../index/deadline.ts";
import { type ReadName, type ReadRequest, runRead } from "../read/reads.ts";
import type { Store } from "../store/store.ts";

export type ReaderService = ReturnType<typeof readerService>;

/** Runs the reads that the calling thread has no time for. */
export function readerService(store: Store) {
  return {
    ready(): void {},
    /** `until` is on the clock of `Date.now()`, which threads share, so that time in the queue counts. */
    read(name: ReadName, request: ReadRequest<ReadName>, scopes: readonly Scope[], until: number): unknown {
      try {
        const deadline = new Deadline(until - Date.now());
        store.requireOpen();
        deadline.check();
        return runRead(store, name, request, { scopes, deadline });
      } catch (error) {
        throw error instanceof OutOfTime ? timedOut() : error;
      }
    },
  };
}

export function timedOut(): SiftqlError {
  return new SiftqlError(
    "TIMEOUT",
    "The search ran out of time. Narrow it, or set options.timeoutMs to get what was found so far.",
  );
}
