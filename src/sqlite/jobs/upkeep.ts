import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import { mergeOnce, planMerge } from "./merge.ts";
import { anySize, atRest, MAX_SMALL_MERGE_BYTES, type MergePolicy, tiered } from "./merge-policy.ts";
import { isSweepDue, sweep } from "./sweep.ts";

/** An index that has had no write for this long is at rest. */
export const PAUSE_MS = 1_000;

const small = tiered(MAX_SMALL_MERGE_BYTES);

export function isUpkeepDue(store: Store): boolean {
  return store.read(() => isSweepDue(store)) || dueMerges(store).length > 0;
}

/** One round of background work. An index that cannot be merged holds up neither the others nor the sweep. */
export function upkeep(store: Store): void {
  const failures: unknown[] = [];
  for (const { id, policy } of dueMerges(store)) {
    try {
      mergeOnce(store, id, policy);
    } catch (error) {
      failures.push(error);
    }
  }
  if (store.read(() => isSweepDue(store))) sweep(store);
  if (failures.length > 0) throw failures[0];
}

/** These take a millisecond or two, and one transaction costs less than several. */
export function mergeSmallSegments(store: Store, name: string): void {
  const due = (): string | undefined => {
    const index = store.find(name);
    return planMerge(store, index, small).length > 0 ? index?.info.id : undefined;
  };
  for (let id = store.read(due); id && !store.closing; id = store.read(due)) {
    const indexId = id;
    store.db.write("derived", () => mergeOnce(store, indexId, small));
  }
}

function dueMerges(store: Store): { id: string; policy: MergePolicy }[] {
  const due = (index: StoredIndex) => {
    const policy = Date.now() - index.info.updatedAt.getTime() >= PAUSE_MS ? atRest : anySize;
    return planMerge(store, index, policy).length > 0 ? { id: index.info.id, policy } : [];
  };
  // An index of one segment with nothing deleted has nothing to merge, and of thousands most are like that.
  const candidates = `SELECT index_id FROM segments WHERE index_id IS NOT NULL
    GROUP BY index_id HAVING count(*) > 1 OR max(typeof(deleted) = 'blob')`;
  return store.read(() =>
    store.db
      .values<string>(candidates)
      .flatMap((id) => store.byId(id) ?? [])
      .flatMap(due),
  );
}
