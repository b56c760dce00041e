import { useLayoutEffect, useState } from "preact/hooks";
import type { Client } from "./client.ts";
import { Failure } from "./failure.ts";
import { pause } from "./pause.ts";
import { useSession } from "./session.ts";

/** A stream of writes refreshes the page a few times a second, not once for each. */
const REST_MS = 250;

interface Source<Value> {
  /** Stands for all that `load` depends on. */
  key: string;
  load(client: Client, signal: AbortSignal): Promise<Value>;
  /** Only changes to this index call for a new load. */
  index?: string;
  restMs?: number;
  /** For what changes without a write: how often to load it anyway. */
  pollMs?: number;
}

export interface Live<Value> {
  /** The last that loaded, also while a newer one is on its way or has failed. */
  value?: Value;
  failure?: Failure;
  pending: boolean;
}

/**
 * Loads a value, and again after each change. A new key abandons the load under way, and loads of one key run in turn,
 * so an older answer never lands after a newer one.
 */
export function useLive<Value>({ key, load, index, restMs = REST_MS, pollMs }: Source<Value>): Live<Value> {
  const { client, feed } = useSession();
  const [state, setState] = useState<{ key?: string; value?: Value; failure?: Failure }>({});

  useLayoutEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let stale = false;
    let running = false;

    async function refresh(): Promise<void> {
      stale = true;
      if (running) return;
      running = true;
      while (stale && !signal.aborted) {
        stale = false;
        const outcome = await load(client, signal).then(
          (value) => ({ value }),
          (thrown) => ({ failure: Failure.from(thrown) }),
        );
        if (!signal.aborted) setState(({ value }) => ({ key, value, ...outcome }));
        // A retry must not wait out a long rest.
        await pause("failure" in outcome ? REST_MS : restMs);
      }
      running = false;
    }

    refresh();
    const timer = pollMs && setInterval(refresh, pollMs);
    const stop = feed.listen((changed) => {
      if (index === undefined || changed === undefined || changed === index) refresh();
    });
    return () => {
      stop();
      clearInterval(timer);
      controller.abort();
    };
  }, [key, index, client, feed]);

  return { value: state.value, failure: state.failure, pending: state.key !== key };
}
