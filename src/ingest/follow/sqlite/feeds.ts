import { pause } from "../../../engine/lease.ts";
import { idOf } from "../cells.ts";
import type { Batch, Change, Feed, Reader } from "../source.ts";
import type { Connection } from "./connection.ts";
import type { Outbox } from "./outbox.ts";
import type { SqliteTable } from "./table.ts";

const COMPARE_EVERY_MS = 60_000;

export interface Watched {
  table: SqliteTable;
  outbox: Outbox;
  /** The number of the last entry that was read. */
  position: number;
}

/** Nothing is acknowledged to a SQLite file: the triggers trim the outbox, and the engine keeps the position. */
abstract class SqliteFeed {
  readonly compareEveryMs = COMPARE_EVERY_MS;
  readonly #db: Connection;
  readonly #schemaVersion: number;

  /** Call inside a transaction. */
  constructor(db: Connection) {
    this.#db = db;
    this.#schemaVersion = schemaVersion(db);
  }

  /** Any change of the schema ends the feed. It may have been a migration, or a VACUUM that renumbered the rows. */
  async next(waitMs: number): Promise<Batch | undefined> {
    const db = this.#db;
    if (!(await pause(waitMs, db.signal)) || db.wasReplaced) return undefined;
    return db.read(() => (schemaVersion(db) === this.#schemaVersion ? this.read() : undefined));
  }

  acknowledge(): void {}

  async close(): Promise<void> {}

  protected abstract read(): Batch | undefined;
}

export class OutboxFeed extends SqliteFeed implements Feed {
  readonly mode = "TRIGGERS";
  readonly isNew: boolean;
  readonly #reader: Reader;
  readonly #watched: Watched[];
  /** The ends of the outboxes at the time `at`. Once the feed has read that far, it is complete up to that time. */
  #goal: { ends: number[]; at: number } | undefined;

  constructor(db: Connection, reader: Reader, watched: Watched[], isNew: boolean) {
    super(db);
    this.isNew = isNew;
    this.#reader = reader;
    this.#watched = watched;
  }

  protected read(): Batch | undefined {
    const watched = this.#watched;
    if (!watched[0].outbox.find(this.#reader)) return undefined;
    const goal = this.#goal ?? { ends: watched.map(({ outbox }) => outbox.end()), at: Date.now() };
    const entries = watched.map(({ outbox, position }) => outbox.after(position));
    for (const [n, { position }] of entries.entries()) watched[n].position = position;
    const isReached = watched.every(({ position }, n) => position >= goal.ends[n]);
    this.#goal = isReached ? undefined : goal;
    return {
      changes: watched.flatMap(({ table }, n) =>
        entries[n].keys.map(
          (cells): Change => ({
            table,
            valueIn: (columns) => idOf(columns.map((column) => cells[table.key.indexOf(column)])),
          }),
        ),
      ),
      hasGap: entries.some(({ hasGap }) => hasGap),
      position: Object.fromEntries(watched.map(({ outbox, position }) => [outbox.table, position])),
      completeUntil: isReached ? goal.at : undefined,
    };
  }
}

/** The feed of a table without triggers. It reports a gap whenever another connection has committed anything. */
export class VersionFeed extends SqliteFeed implements Feed {
  readonly mode = "COMPARISON";
  readonly isNew = false;
  readonly #readVersion: () => number | undefined;
  #version: number | undefined;

  constructor(db: Connection) {
    super(db);
    this.#readVersion = () => db.value<number>("PRAGMA data_version");
    this.#version = this.#readVersion();
  }

  protected read(): Batch {
    const last = this.#version;
    this.#version = this.#readVersion();
    return { changes: [], hasGap: this.#version !== last, position: null, completeUntil: Date.now() };
  }
}

export function schemaVersion(db: Connection): number {
  return Number(db.value("PRAGMA main.schema_version"));
}
