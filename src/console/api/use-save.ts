import { useState } from "preact/hooks";
import type { Client } from "./client.ts";
import { Failure } from "./failure.ts";
import { useSession } from "./session.ts";

/** Makes a change, and loads the page's data again. False when it failed. */
export type Save = (change: (client: Client) => Promise<unknown>) => Promise<boolean>;

/** Changes run in turn, since some read a list and write it back. */
let lastChange: Promise<unknown> = Promise.resolve();

/** `failure` is that of this component's last change. */
export function useSave(): { save: Save; failure: Failure | undefined } {
  const { client, feed } = useSession();
  const [failure, setFailure] = useState<Failure>();

  async function save(change: Parameters<Save>[0]): Promise<boolean> {
    const outcome = lastChange.then(() => change(client)).then(() => undefined, Failure.from);
    lastChange = outcome;
    const fault = await outcome;
    setFailure(fault);
    feed.announce();
    return fault === undefined;
  }

  return { save, failure };
}
