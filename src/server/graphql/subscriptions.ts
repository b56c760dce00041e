import type { ExecutionResult } from "graphql";
import type { Authenticator } from "../access/authenticator.ts";
import type { Client, Quotas } from "../access/quotas.ts";
import type { Revocations } from "../access/revocations.ts";

type Results = AsyncIterableIterator<ExecutionResult>;

export interface SubscriptionsParts {
  quotas: Quotas;
  authenticator: Authenticator;
  revocations: Revocations;
}

/** Counts open subscriptions against their client's quota, and ends them when the client's right to them does. */
export class Subscriptions {
  readonly #parts: SubscriptionsParts;
  #open = 0;

  constructor(parts: SubscriptionsParts) {
    this.#parts = parts;
  }

  get size(): number {
    return this.#open;
  }

  /** An event is read only when the next result is asked for. `return()` also ends a wait for one. */
  async open(client: Client, subscribe: () => Promise<Results | ExecutionResult>): Promise<Results | ExecutionResult> {
    const { quotas, authenticator, revocations } = this.#parts;
    const uncount = quotas.countSubscription(client);
    const started = await subscribe().catch((error) => {
      uncount();
      throw error;
    });
    if (!(Symbol.asyncIterator in started)) {
      uncount();
      return started;
    }
    const events = started;
    this.#open++;

    let ended = false;
    let revoked: Error | undefined;
    const end = (): void => {
      if (ended) return;
      ended = true;
      this.#open--;
      uncount();
      unwatch();
      // A read that fails after its reader has left has nobody to tell.
      events.return?.().catch(() => {});
    };
    const unwatch = revocations.watch(client.caller, (error) => {
      revoked = error;
      end();
    });

    async function* confirmed(): AsyncGenerator<ExecutionResult, void> {
      try {
        for (let event = await events.next(); !event.done && !ended; event = await events.next()) {
          // A write may be announced sooner than a revocation that came before it.
          await authenticator.confirm(client.caller);
          yield event.value;
        }
        if (revoked) throw revoked;
      } finally {
        end();
      }
    }

    const results = confirmed();
    const iterator: Results = {
      next: () => results.next(),
      return() {
        end();
        return results.return();
      },
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }
}
