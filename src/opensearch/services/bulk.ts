import { inBatches } from "../batches.ts";
import { backOff } from "./back-off.ts";
import { type Failure, isDiskBlock } from "./failure.ts";
import type { OpenSearch } from "./opensearch.ts";

const PATIENCE_MS = 120_000;

/** An action line, and the document's line if the action has one. */
export type BulkAction = readonly object[];

export interface BulkOutcome {
  status: number;
  error?: Failure;
}

const TOO_LARGE: BulkOutcome = { status: 413, error: { type: "request_too_large" } };

/** Gives an outcome for each action, in as many requests as their size calls for. */
export async function bulk(
  openSearch: OpenSearch,
  alias: string,
  actions: readonly BulkAction[],
  refresh: boolean,
): Promise<BulkOutcome[]> {
  const texts = actions.map((action) => action.map((line) => `${JSON.stringify(line)}\n`).join(""));
  const outcomes: BulkOutcome[] = [];
  for (const batch of inBatches(texts, (text) => Buffer.byteLength(text), openSearch.maxRequestBytes)) {
    outcomes.push(...(await sendBatch(openSearch, alias, batch, refresh)));
  }
  return outcomes;
}

/** OpenSearch answers 200 however many actions failed, and turns away single ones when it is busy: those go again. */
async function sendBatch(
  openSearch: OpenSearch,
  alias: string,
  actions: readonly string[],
  refresh: boolean,
): Promise<BulkOutcome[]> {
  type Items = { items: Record<string, BulkOutcome>[] };
  const outcomes: BulkOutcome[] = [];
  let pending = [...actions.keys()];
  for await (const _ of backOff(PATIENCE_MS)) {
    const { status, body } = await openSearch.exchange<Items>("POST", `/${alias}/_bulk`, {
      // Without require_alias, a write to an index that was just deleted would create it again.
      query: { refresh, require_alias: true, timeout: "10s", filter_path: "items.*.status,items.*.error" },
      lines: pending.map((n) => actions[n]).join(""),
      accept: [413],
      once: true,
    });
    for (const [at, n] of pending.entries())
      [outcomes[n]] = status === 413 ? [TOO_LARGE] : Object.values(body.items[at]);
    pending = pending.filter((n) => wasTurnedAway(outcomes[n]));
    if (pending.length === 0) break;
  }
  return outcomes;
}

/** A shard's queue was full, or the cluster manager was slow to add a new field to the mapping. */
function wasTurnedAway({ status, error }: BulkOutcome): boolean {
  if (error?.type === "mapper_exception") return error.reason?.includes("timed out") ?? false;
  return error?.type === "process_cluster_event_timeout_exception" || (status === 429 && !isDiskBlock(status, error));
}
