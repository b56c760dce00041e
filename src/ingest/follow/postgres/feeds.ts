import { pause } from "../../../engine/lease.ts";
import type { Batch, Change, Feed } from "../source.ts";
import { VERSIONS } from "./catalog.ts";
import { Connection, explain } from "./connection.ts";
import { Slot } from "./slot.ts";
import { lsnOf, type Stream } from "./stream.ts";
import type { PostgresTable } from "./table.ts";

/** Replication tells of no ALTER TABLE, so the catalog is asked this often. */
const CHECK_EVERY_MS = 500;
const CHANGES_PER_BATCH = 2_000;
const VISIBILITY_POLL_MS = 2;

/** The feed of a table that is only compared. It reports no rows, and ends when a table's definition changes. */
export class IntervalFeed implements Feed {
  readonly mode = "COMPARISON";
  readonly isNew = false;
  readonly compareEveryMs = 2_000;
  readonly #db: Connection;
  readonly #tables: readonly PostgresTable[];
  #checkedAt = 0;
  /** Reported with the first batch as `completeUntil`, since a copy made after this time holds all earlier commits. */
  #startedAt: number | undefined = Date.now();

  constructor(db: Connection, tables: readonly PostgresTable[]) {
    this.#db = db;
    this.#tables = tables;
  }

  async next(waitMs: number): Promise<Batch | undefined> {
    if (!(await pause(waitMs, this.#db.signal))) return undefined;
    if (Date.now() - this.#checkedAt >= CHECK_EVERY_MS) {
      this.#checkedAt = Date.now();
      const [[versions]] = await this.#db.cells(`SELECT ${VERSIONS}`, oidsOf(this.#tables));
      if (versions !== versionsOf(this.#tables)) return undefined;
    }
    const completeUntil = this.#startedAt;
    this.#startedAt = undefined;
    return { changes: [], hasGap: false, position: null, completeUntil };
  }

  acknowledge(): void {}

  async close(): Promise<void> {}
}

export class ReplicationFeed implements Feed {
  readonly mode = "REPLICATION";
  readonly isNew: boolean;
  /** Replication misses no change, so a comparison only undoes what others wrote to the index. */
  readonly compareEveryMs = 3_600_000;
  retainedWalBytes = 0;
  readonly #db: Connection;
  readonly #tables: readonly PostgresTable[];
  readonly #slot: Slot;
  readonly #stream: Stream;
  /** The WAL position up to which `next` has returned every change. */
  #position = 0n;
  /** The end of the WAL at the time `at`. Once the feed has read that far, it is complete up to that time. */
  #goal: { end: bigint; at: number } | undefined;
  #checkedAt = 0;
  #wasAcknowledged = false;

  constructor(db: Connection, tables: readonly PostgresTable[], slot: Slot, stream: Stream, isNew: boolean) {
    this.isNew = isNew;
    this.#db = db;
    this.#tables = tables;
    this.#slot = slot;
    this.#stream = stream;
  }

  async next(waitMs: number): Promise<Batch | undefined> {
    const stream = this.#stream;
    if (stream.queue.length === 0 && !stream.failure) await stream.activity(AbortSignal.timeout(waitMs));
    if (this.#db.signal.aborted) return undefined;
    const isDue = stream.failure || stream.hasNewRelation || Date.now() - this.#checkedAt >= CHECK_EVERY_MS;
    if (isDue && !(await this.#isUnchanged())) return undefined;
    if (stream.failure) throw explain(stream.failure, this.#db.name);

    const { changes, hasGap } = await this.#takeVisible();
    if (stream.queue.length === 0) this.#position = stream.received;
    const completeUntil = this.#goal && this.#position >= this.#goal.end ? this.#goal.at : undefined;
    if (completeUntil !== undefined) this.#goal = undefined;
    return { changes, hasGap, position: String(this.#position), completeUntil };
  }

  acknowledge({ position }: Batch): void {
    this.#stream.acknowledge(BigInt(String(position)));
    this.#wasAcknowledged = true;
  }

  /**
   * Drops a new slot whose copy never finished, or it would hold WAL. That takes a new connection: ours may be closed.
   */
  async close(): Promise<void> {
    await this.#stream.close();
    if (!this.isNew || this.#wasAcknowledged) return;
    const db = await Connection.open(this.#db.config, this.#db.name);
    await new Slot(db, this.#slot.reader, this.#slot.name).dropSlot().finally(db.close);
  }

  async #isUnchanged(): Promise<boolean> {
    const at = Date.now();
    this.#checkedAt = at;
    this.#stream.hasNewRelation = false;
    const [[versions, publishedCount, end, retained]] = await this.#db.cells(
      `SELECT ${VERSIONS},
         (SELECT count(*) FROM pg_publication p JOIN pg_publication_rel ON prpubid = p.oid WHERE pubname = $2),
         pg_current_wal_flush_lsn(),
         (SELECT pg_current_wal_lsn() - restart_lsn FROM pg_replication_slots WHERE slot_name = $2)`,
      oidsOf(this.#tables),
      this.#slot.name,
    );
    this.#goal ??= { end: lsnOf(String(end)), at };
    this.retainedWalBytes = Number(retained);
    return versions === versionsOf(this.#tables) && Number(publishedCount) === publishedOids(this.#tables).length;
  }

  /**
   * A commit is streamed once it is on disk, and seen by queries only later: much later, if it waits for a standby.
   * Until then, reading its rows would give their old values.
   */
  async #takeVisible(): Promise<{ changes: Change[]; hasGap: boolean }> {
    const { queue } = this.#stream;
    const taken = { changes: [] as Change[], hasGap: false };
    if (queue.length === 0) return taken;
    const [[snapshot]] = await this.#db.cells("SELECT pg_current_snapshot()");
    const isVisible = visibilityIn(String(snapshot));
    if (!isVisible(queue[0].xid)) await pause(VISIBILITY_POLL_MS, this.#db.signal);
    while (queue.length > 0 && isVisible(queue[0].xid) && taken.changes.length < CHANGES_PER_BATCH) {
      taken.changes.push(...this.#stream.take(CHANGES_PER_BATCH));
      if (queue[0].changes.length > 0) break;
      taken.hasGap ||= queue[0].hasGap;
      this.#position = queue[0].end;
      queue.shift();
    }
    return taken;
  }
}

/** What a publication of the tables lists: child tables too, but of a partitioned table only itself. */
export function publishedOids(tables: readonly PostgresTable[]): number[] {
  const members = tables.flatMap(
    ({ relation }) => (relation.kind === "p" ? [relation] : relation.family) as { oid: number }[],
  );
  return [...new Set(members.map(({ oid }) => oid))];
}

/** A snapshot is `xmin:xmax:running,…`. The stream has only the low 32 bits of a transaction's id, which wrap around. */
function visibilityIn(snapshot: string): (xid: number) => boolean {
  const [, xmax, ...running] = snapshot
    .split(/[:,]/)
    .filter(Boolean)
    .map((id) => Number(BigInt.asIntN(32, BigInt(id))));
  return (xid) => ((xid - xmax) | 0) < 0 && !running.includes(xid | 0);
}

function oidsOf(tables: readonly PostgresTable[]): number[] {
  return tables.map(({ relation }) => relation.oid);
}

function versionsOf(tables: readonly PostgresTable[]): string {
  return tables.map(({ relation }) => relation.version).join("");
}
