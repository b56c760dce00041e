import { setTimeout as sleep } from "node:timers/promises";
import { fileBytes } from "../store/disk.ts";
import { isOutOfSpace } from "../store/failures.ts";
import type { Store } from "../store/store.ts";
import { mergeOnce } from "./merge.ts";
import { fewest } from "./merge-policy.ts";
import { sweep } from "./sweep.ts";

const WAIT_MS = 20;
/** Rewriting the file also frees half-empty pages, but holds up writers: for a second or two at this size. */
const MAX_REWRITTEN_BYTES = 256 * 1024 * 1024;

export interface Optimized {
  bytesBefore: number;
  bytesAfter: number;
}

/** Merges an index's segments into as few as can be. Those that writes add meanwhile may stay apart. */
export async function optimizeIndex(store: Store, indexId: string): Promise<void> {
  const { db } = store;
  const merges = db.values<number>("SELECT DISTINCT stage FROM segments WHERE index_id = ? AND stage != 0", indexId);
  while (merges.some((stage) => db.number("SELECT id FROM stages WHERE id = ?", stage))) {
    sweep(store);
    await sleep(WAIT_MS);
  }
  // Each round does away with a segment or with its deleted documents, so this many finish the work that there is now.
  let rounds = db.number("SELECT count(*) FROM segments WHERE index_id = ?", indexId);
  while (rounds > 0 && mergeOnce(store, indexId, fewest)) rounds--;
  sweep(store);
}

export async function optimizeFile(store: Store): Promise<Optimized> {
  const { db, config } = store;
  db.truncateLog();
  const bytesBefore = fileBytes(config.path);
  store.write("derived", () => {
    const unused = store.infos.filter(({ settings }) => !settings.embedding.enabled);
    for (const { name } of unused) db.run("UPDATE spaces SET index_name = NULL WHERE index_name = ?", name);
  });
  // First too, since the merges may need the room.
  sweep(store, true);
  for (const { id } of store.read(() => store.infos)) await optimizeIndex(store, id);
  sweep(store, true);
  db.truncateLog();
  if (fileBytes(config.path) <= MAX_REWRITTEN_BYTES) rewrite(store);
  return { bytesBefore, bytesAfter: fileBytes(config.path) };
}

function rewrite({ db }: Store): void {
  try {
    db.exec("VACUUM");
  } catch (error) {
    // It needs room for a copy. Without that, the pages that were wholly free have still been given back.
    if (!isOutOfSpace(error)) throw error;
  }
  db.truncateLog();
}
