import { Bitmap } from "../../index/bitmap.ts";
import type { SegmentBuilder } from "../../index/segment/builder.ts";
import type { Cache } from "../../index/segment/cache.ts";
import type { SegmentSummary } from "../../index/segment/format.ts";
import { type LiveSegment, liveCount, Segment } from "../../index/segment/segment.ts";
import type { Connection } from "./connection.ts";
import { randomId } from "./state.ts";

/*
 * `index_id` and `stage` give a segment's state. With only an index it is in use; with both, a merge has claimed it;
 * with only a stage it is not yet published; with neither it is garbage.
 */

/** The blocks of a larger segment are left to the sweeper, so that dropping it does not hold the lock for long. */
const BLOCKS_DROPPED_AT_ONCE = 64;

export interface Block {
  number: number;
  bytes: Uint8Array;
  checksum: number;
}

export function openSegment(db: Connection, cache: Cache, id: number, summary: SegmentSummary): Segment {
  const source = (number: number): Block | undefined => {
    const sql = "SELECT bytes, checksum FROM blocks WHERE segment = ? AND number = ?";
    const found = db.tuple<[Uint8Array, number]>(sql, id, number);
    return found && { number, bytes: found[0], checksum: found[1] };
  };
  return new Segment(id, summary, source, cache);
}

export function insertBlock(db: Connection, segment: number, { number, bytes, checksum }: Block): void {
  db.run("INSERT INTO blocks (segment, number, checksum, bytes) VALUES (?, ?, ?, ?)", segment, number, checksum, bytes);
}

/** Returns the id of a segment that belongs to `stage`, and has no blocks yet. */
export function reserveSegment(db: Connection, stage: number): number {
  const id = randomId();
  db.run("INSERT INTO segments (id, stage, revision, live) VALUES (?, ?, 0, 0)", id, stage);
  return id;
}

export function publishSegment(db: Connection, indexId: string, id: number, summary: SegmentSummary): void {
  db.run(
    "UPDATE segments SET index_id = ?, stage = 0, live = ?, summary = ? WHERE id = ?",
    indexId,
    summary.documents,
    JSON.stringify(summary),
    id,
  );
}

/** Writes and publishes a segment within the caller's transaction. */
export function addSegment(db: Connection, indexId: string, builder: SegmentBuilder): void {
  const id = reserveSegment(db, 0);
  const summary = builder.finish((number, bytes, checksum) => insertBlock(db, id, { number, bytes, checksum }));
  publishSegment(db, indexId, id, summary);
}

/** Marks as deleted those of `versions` that the segments hold. */
export function deleteVersions(db: Connection, segments: readonly LiveSegment[], versions: readonly number[]): void {
  for (const { segment, deleted } of segments) {
    const { firstVersion, lastVersion, documents } = segment.summary;
    let next: Bitmap | undefined;
    for (const version of versions) {
      const document = version < firstVersion || version > lastVersion ? -1 : segment.find(version);
      if (document < 0) continue;
      next ??= deleted?.clone() ?? new Bitmap(documents);
      next.add(document);
    }
    if (next) saveDeleted(db, { segment, deleted: next });
  }
}

export function saveDeleted(db: Connection, state: LiveSegment & { deleted: Bitmap }): void {
  const live = liveCount(state);
  const claimed = db.number(
    "UPDATE segments SET deleted = ?, live = ?, revision = ? WHERE id = ? RETURNING stage",
    state.deleted.toBytes(),
    live,
    randomId(),
    state.segment.id,
  );
  if (live === 0 && !claimed) dropSegment(db, state.segment.id);
}

export function dropSegment(db: Connection, id: number): void {
  if (db.number("SELECT count(*) FROM blocks WHERE segment = ?", id) > BLOCKS_DROPPED_AT_ONCE) {
    db.run("UPDATE segments SET index_id = NULL, stage = 0, deleted = NULL WHERE id = ?", id);
    return;
  }
  db.run("DELETE FROM blocks WHERE segment = ?", id);
  db.run("DELETE FROM segments WHERE id = ?", id);
}

export function dropSegmentsOf(db: Connection, indexId: string): void {
  for (const id of db.values<number>("SELECT id FROM segments WHERE index_id = ?", indexId)) dropSegment(db, id);
}

/** The segments of one index as last loaded. Those that have not changed keep their identity: searches cache by it. */
export class SegmentSet {
  readonly #db: Connection;
  readonly #cache: Cache;
  readonly #indexId: string;
  #known = new Map<number, { revision: number; state: LiveSegment }>();

  constructor(db: Connection, cache: Cache, indexId: string) {
    this.#db = db;
    this.#cache = cache;
    this.#indexId = indexId;
  }

  /** Oldest first. */
  load(): LiveSegment[] {
    const sql = "SELECT id, revision FROM segments WHERE index_id = ?";
    const current = new Map<number, { revision: number; state: LiveSegment }>();
    for (const { id, revision } of this.#db.rows<{ id: number; revision: number }>(sql, this.#indexId)) {
      const known = this.#known.get(id);
      current.set(id, known?.revision === revision ? known : { revision, state: this.#read(id, known?.state.segment) });
    }
    for (const id of this.#known.keys()) if (!current.has(id)) this.#cache.forget(id);
    this.#known = current;
    return Array.from(current.values(), ({ state }) => state).sort(
      (a, b) => a.segment.summary.firstVersion - b.segment.summary.firstVersion,
    );
  }

  forget(): void {
    for (const id of this.#known.keys()) this.#cache.forget(id);
  }

  #read(id: number, known: Segment | undefined): LiveSegment {
    const sql = "SELECT summary, deleted FROM segments WHERE id = ?";
    const [{ summary, deleted }] = this.#db.rows<{ summary: string; deleted: Uint8Array | null }>(sql, id);
    const segment = known ?? openSegment(this.#db, this.#cache, id, JSON.parse(summary));
    return { segment, deleted: deleted ? Bitmap.fromBytes(deleted, segment.summary.documents) : undefined };
  }
}
