import { trimmedThrough } from "../store/change-log.ts";
import type { Connection } from "../store/connection.ts";
import { isOutOfSpace } from "../store/failures.ts";
import { type Holder, hasLapsed } from "../store/holder.ts";
import type { Store } from "../store/store.ts";

/** Each keeps a transaction to a few milliseconds. */
const ROWS_PER_STEP = 2_000;
const BLOCKS_PER_STEP = 256;
const ID_LISTS_PER_STEP = 256;
const PAGES_PER_STEP = 256;
/** A step that the disk has no room for is tried again at these shares of its size. */
const STEP_SHARES = [1, 1 / 8, 1 / 64, 1 / 512];

/** Dead versions let a filtered reader replay the log. This many are kept, or as many as there are live ones. */
const MIN_HISTORY = 10_000;
/** However many there are, subscribers get this long to read of them. */
const HISTORY_GRACE_MS = 10_000;
/** Fewer versions than this are not worth waking a thread for. */
const MIN_SWEPT = 1_000;

/** Below either, free pages are left for later writes to use. */
const MIN_FREE_SHARE = 0.1;
const MIN_FREE_PAGES = 512;

const NO_LIMIT = -1;

/** A lease named like this keeps dead versions for an export that still has to read them. */
export const EXPORT_LEASE = "siftql:export:";

/** What one change made dead: the versions that `write` removed, or with no write the whole generation. */
interface Removal {
  change: number;
  generation: number;
  write: number | null;
  versions: number;
  at: number;
}

export function isSweepDue({ db }: Store): boolean {
  return (
    lapsedStages(db).length > 0 ||
    garbageSegments(db).length > 0 ||
    garbageSpaces(db).length > 0 ||
    dueRemovals(db, 1).length > 0 ||
    isSparse(db)
  );
}

/** Deletes what nobody needs any more. Several processes may do so at once. With `all`, no history is kept. */
export function sweep(store: Store, all = false): void {
  const { db } = store;
  sweepLapsedStages(store);
  for (const segment of garbageSegments(db)) sweepSegment(store, segment);
  for (const space of garbageSpaces(db)) sweepSpace(store, space);
  const removals = all ? sweepableRemovals(db) : dueRemovals(db);
  inSteps(store, (scaled) => sweepRemovals(db, removals, scaled(ROWS_PER_STEP)));
  if (all || isSparse(db)) shrink(store);
}

export function sweepLapsedStages(store: Store): void {
  for (const stage of lapsedStages(store.db)) sweepStage(store, stage);
}

/** Deletes what a stage wrote, and gives the space back to the disk. */
export function sweepStage(store: Store, stage: number): void {
  const { db } = store;
  if (!db.inTransaction) db.truncateLog();
  // From here on its holder, should it be alive after all, can write nothing more.
  db.write("derived", () => db.run("UPDATE stages SET expires_at = 0 WHERE id = ?", stage));
  inSteps(store, (scaled) => {
    const from = db.value<number>("SELECT first_version FROM stages WHERE id = ?", stage);
    if (from === undefined || !db.number("SELECT version FROM documents WHERE version >= ? LIMIT 1", from))
      return false;
    const to = from + scaled(ROWS_PER_STEP);
    db.run("DELETE FROM documents WHERE version >= ? AND version < ? AND added_by = ?", from, to, stage);
    db.run("UPDATE stages SET first_version = ? WHERE id = ?", to, stage);
    return db.number("SELECT max(version) FROM documents") >= to;
  });
  let segments: number[] = [];
  inSteps(store, (scaled) => {
    if (!db.number("SELECT id FROM stages WHERE id = ?", stage)) return false;
    const unmark = "UPDATE documents SET removed_by = 0 WHERE removed_by = ? AND removed_by > 0 LIMIT ?";
    if (db.run(unmark, stage, scaled(ROWS_PER_STEP)) > 0) return true;
    if (db.run("DELETE FROM id_lists WHERE write = ? LIMIT ?", stage, scaled(ID_LISTS_PER_STEP)) > 0) return true;
    segments = db.values<number>("SELECT id FROM segments WHERE stage = ? AND index_id IS NULL", stage);
    db.run("UPDATE segments SET stage = 0 WHERE stage = ?", stage);
    db.run("DELETE FROM stages WHERE id = ?", stage);
    return false;
  });
  for (const segment of segments) sweepSegment(store, segment);
  shrink(store);
}

export function sweepSegment(store: Store, segment: number): void {
  inSteps(store, (scaled) => {
    if (store.db.run("DELETE FROM blocks WHERE segment = ? LIMIT ?", segment, scaled(BLOCKS_PER_STEP)) > 0) return true;
    store.db.run("DELETE FROM segments WHERE id = ?", segment);
    return false;
  });
}

/** Its passages lie among those of the other spaces, so this walks them all once. */
function sweepSpace(store: Store, space: number): void {
  const { db } = store;
  let from = 0;
  inSteps(store, (scaled) => {
    const next = "SELECT version FROM passages WHERE version > ? ORDER BY version LIMIT 1 OFFSET ?";
    const to = db.value<number>(next, from, scaled(ROWS_PER_STEP));
    if (to === undefined) {
      db.run("DELETE FROM passages WHERE space = ?", space);
      db.run("DELETE FROM spaces WHERE id = ?", space);
      return false;
    }
    db.run("DELETE FROM passages WHERE version > ? AND version <= ? AND space = ?", from, to, space);
    from = to;
    return true;
  });
}

/** Deletes up to `rows` versions, the oldest first. Returns whether any may be left. */
function sweepRemovals(db: Connection, removals: Removal[], rows: number): boolean {
  if (isExporting(db)) return false;
  // The file says which are done, since a step may have been rolled back.
  const isDone = ({ change }: Removal): boolean => !db.number("SELECT 1 FROM removals WHERE change = ?", change);
  while (removals.length > 0 && isDone(removals[0])) removals.shift();
  let budget = rows;
  for (const { change, generation, write } of removals) {
    db.run("UPDATE state SET history_from = max(history_from, ?)", change);
    budget -=
      write === null
        ? db.run("DELETE FROM documents WHERE generation = ? LIMIT ?", generation, budget)
        : db.run("DELETE FROM documents WHERE removed_by = ? AND removed_by > 0 LIMIT ?", write, budget);
    if (budget === 0) return true;
    db.run("DELETE FROM removals WHERE change = ?", change);
  }
  return false;
}

function shrink(store: Store): void {
  const { db } = store;
  inSteps(store, (scaled) => releasePages(db, scaled(PAGES_PER_STEP)));
  if (!db.inTransaction) db.truncateLog();
}

function releasePages(db: Connection, pages: number): boolean {
  const before = db.number("PRAGMA freelist_count");
  db.exec(`PRAGMA incremental_vacuum(${pages})`);
  const after = db.number("PRAGMA freelist_count");
  return after > 0 && after < before;
}

/** Repeats `step`, each time in a transaction of its own, for as long as it returns true. */
function inSteps(store: Store, step: (scaled: (size: number) => number) => boolean): void {
  const { db } = store;
  const isNested = db.inTransaction;
  let level = 0;
  const scaled = (size: number): number => Math.ceil(size * STEP_SHARES[level]);
  for (let isMore = true; isMore; ) {
    store.requireOpen();
    try {
      isMore = db.write("step", () => {
        const isLeft = step(scaled);
        // A log that the file has no room for can be emptied only once the database has shrunk.
        if (db.logIsStuck) db.exec("PRAGMA incremental_vacuum");
        return isLeft;
      });
    } catch (error) {
      if (isNested || !isOutOfSpace(error) || ++level === STEP_SHARES.length) throw error;
    }
  }
}

function lapsedStages(db: Connection): number[] {
  const stages = db.rows<Holder & { id: number }>("SELECT id, host, pid, expires_at AS expiresAt FROM stages");
  return stages.filter(hasLapsed).map(({ id }) => id);
}

function garbageSegments(db: Connection): number[] {
  return db.values("SELECT id FROM segments WHERE index_id IS NULL AND stage = 0");
}

function garbageSpaces(db: Connection): number[] {
  return db.values("SELECT id FROM spaces WHERE index_name IS NULL");
}

function dueRemovals(db: Connection, limit = NO_LIMIT): Removal[] {
  const live = db.number("SELECT sum(live) FROM segments WHERE index_id IS NOT NULL");
  const kept = db.isNearlyFull ? 0 : Math.max(MIN_HISTORY, live);
  const trimmed = trimmedThrough(db);
  let excess = db.number("SELECT sum(versions) FROM removals") - kept;
  const unlogged = db.number("SELECT sum(versions + 1) FROM removals WHERE change <= ?", trimmed);
  if (Math.max(excess, unlogged) < MIN_SWEPT || isExporting(db)) return [];
  const due: Removal[] = [];
  for (const removal of sweepableRemovals(db, limit)) {
    if (removal.change > trimmed && (excess <= 0 || removal.at > Date.now() - HISTORY_GRACE_MS)) break;
    due.push(removal);
    excess -= removal.versions;
  }
  return due;
}

/** Oldest first. A rebuild learns from the dead versions what was removed while it ran, so it keeps those. */
function sweepableRemovals(db: Connection, limit = NO_LIMIT): Removal[] {
  return db.rows(
    `SELECT * FROM removals WHERE NOT EXISTS
       (SELECT 1 FROM stages WHERE stages.generation = removals.generation AND stages.id < removals.write)
     ORDER BY change LIMIT ?`,
    limit,
  );
}

function isExporting(db: Connection): boolean {
  const sql = "SELECT host, pid, expires_at AS expiresAt FROM leases WHERE name GLOB ?";
  return !db.rows<Holder>(sql, `${EXPORT_LEASE}*`).every(hasLapsed);
}

function isSparse(db: Connection): boolean {
  const free = db.number("PRAGMA freelist_count");
  return free >= MIN_FREE_PAGES && (db.isNearlyFull || free >= MIN_FREE_SHARE * db.number("PRAGMA page_count"));
}
