import { Bitmap } from "../../index/bitmap.ts";
import { mergeSegments } from "../../index/segment/merge.ts";
import { type LiveSegment, liveCount } from "../../index/segment/segment.ts";
import { revise } from "../store/index-rows.ts";
import { dropSegment, openSegment, publishSegment, saveDeleted } from "../store/segments.ts";
import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import type { MergePolicy } from "./merge-policy.ts";
import { Stage } from "./stage.ts";

/** Inside a transaction. What `policy` would merge, of the segments that no other merge has claimed. */
export function planMerge({ db }: Store, index: StoredIndex | undefined, policy: MergePolicy): LiveSegment[] {
  if (!index || index.stale) return [];
  const claimed = db.values<number>("SELECT id FROM segments WHERE index_id = ? AND stage != 0", index.info.id);
  const free = index.segments.filter(({ segment }) => !claimed.includes(segment.id));
  return chosenBy(policy, free);
}

/** In the order that they have in `segments`. */
export function chosenBy(policy: MergePolicy, segments: readonly LiveSegment[]): LiveSegment[] {
  const sizes = segments.map((state) => {
    const { bytes, documents } = state.segment.summary;
    return { state, bytes, documents, live: liveCount(state) };
  });
  const chosen = new Set(policy(sizes).map(({ state }) => state));
  return segments.filter((state) => chosen.has(state));
}

/** Does one merge, which holds the write lock only to save blocks. False when there was nothing to merge. */
export function mergeOnce(store: Store, indexId: string, policy: MergePolicy): boolean {
  const { db } = store;
  const claim = store.write("derived", () => {
    const sources = planMerge(store, store.byId(indexId), policy);
    if (sources.length === 0) return undefined;
    const stage = new Stage(store, "merge");
    for (const { segment } of sources) db.run("UPDATE segments SET stage = ? WHERE id = ?", stage.id, segment.id);
    return { stage, sources };
  });
  if (!claim) return false;
  const { stage, sources } = claim;
  const stillClaimed = (): boolean =>
    db.number("SELECT count(*) FROM segments WHERE stage = ? AND index_id = ?", stage.id, indexId) === sources.length;
  try {
    const inputs = sources.filter((source) => liveCount(source) > 0);
    const merged = inputs.length > 0 ? stage.writeSegment((sink) => mergeSegments(inputs, sink)) : undefined;
    stage.publish("derived", () => {
      const index = store.byId(indexId);
      if (!index || !stillClaimed()) return false;
      if (merged) {
        const { summary, renumbered } = merged.made;
        const deleted = deletedSince(inputs, index.segments, renumbered, summary.documents);
        publishSegment(db, indexId, merged.id, summary);
        if (deleted.count > 0) saveDeleted(db, { segment: openSegment(db, store.cache, merged.id, summary), deleted });
      }
      for (const { segment } of sources) dropSegment(db, segment.id);
      revise(store, index);
      return true;
    });
  } catch (error) {
    // A clear or a rebuild may take the sources away from under a merge, which is then simply not needed.
    const wasNeeded = stillClaimed();
    stage.abandon();
    if (wasNeeded) throw error;
  }
  return true;
}

/** The documents that were deleted while the merge ran, by their new numbers. */
function deletedSince(
  sources: readonly LiveSegment[],
  current: readonly LiveSegment[],
  renumbered: readonly Int32Array[],
  documents: number,
): Bitmap {
  const deleted = new Bitmap(documents);
  for (const [i, source] of sources.entries()) {
    const now = current.find(({ segment }) => segment.id === source.segment.id)?.deleted;
    if (!now || now.count === source.deleted?.count) continue;
    for (let document = 0; document < renumbered[i].length; document++) {
      if (renumbered[i][document] >= 0 && now.has(document)) deleted.add(renumbered[i][document]);
    }
  }
  return deleted;
}
