import { setTimeout as sleep } from "node:timers/promises";
import { SiftqlError } from "../core/errors.ts";
import { sweep } from "./catalog/staging.ts";
import type { Cluster } from "./cluster.ts";
import { announceStale } from "./log/announce.ts";
import { dropVersions } from "./log/versions.ts";
import { uniqueId } from "./services/names.ts";

const ROUND_MS = 1_000;
const SWEEP_MS = 5_000;
const TRIM_MS = 60_000;
/** Versions outlive the log by this long, since after a crash their change may be announced much later. */
const VERSIONS_MARGIN_MS = 60 * 60_000;

/** Finishes what dead gateways left, and trims the log, until `signal` aborts. Every gateway takes part. */
export async function keepHouse(cluster: Cluster, signal: AbortSignal, onError: (error: Error) => void): Promise<void> {
  const { intents, leases, stream } = cluster;
  // A lease that is never renewed or released lets one gateway do a chore in each period.
  const atMostEvery = async (milliseconds: number, name: string, chore: () => Promise<void>): Promise<void> => {
    if (await leases.take(`chore:${name}`, uniqueId(), milliseconds)) await chore();
  };
  const chores = [
    () => cluster.commits.check(),
    async () => {
      await Promise.all(
        (await intents.ids()).map((id) => intents.ifStale(id, (intent) => announceStale(cluster, id, intent))),
      );
    },
    () => atMostEvery(SWEEP_MS, "sweep", () => sweep(cluster)),
    () =>
      atMostEvery(ROUND_MS, "trim", async () => {
        const oldest = await stream.trim();
        await atMostEvery(TRIM_MS, "versions", () => dropVersions(cluster, oldest - VERSIONS_MARGIN_MS));
      }),
  ];
  let inOutage = false;
  while (await sleep(ROUND_MS, true, { signal, ref: false }).catch(() => false)) {
    const results = await Promise.allSettled(chores.map((chore) => chore()));
    const errors = signal.aborted
      ? []
      : results.flatMap((result) => (result.status === "rejected" ? [result.reason] : []));
    const outage = errors.find((error) => error instanceof SiftqlError && error.code === "UNAVAILABLE");
    if (!outage) for (const error of errors) onError(error);
    else if (!inOutage) onError(outage);
    inOutage = outage !== undefined;
  }
}
