import Database from "better-sqlite3";
import { freeBytes, sizeOf } from "./disk.ts";
import { diskFull, isOutOfSpace, sqliteCode } from "./failures.ts";

const LOCK_TIMEOUT_MS = 30_000;
/** SQLite's own busy handler sleeps for up to 100 ms, and would miss every gap that an import leaves. */
const LOCK_POLL_MS = 0.25;
/** Left between two transactions of long work: enough for a writer that polls to get in. */
const YIELD_MS = 2;
const WAL_BYTES_KEPT = 16 * 1024 * 1024;
const PAGE_CACHE_KB = 8_000;
/** Emptying the log holds up writers, so it does not wait long for readers. */
const TRUNCATE_WAIT_MS = 50;

/*
 * Deleting is writing too: it needs room in the log, and the log can start again only once the file has taken in all
 * its pages. A database that filled its disk to the last byte could never shrink. So a write that adds data leaves
 * room for those pages and a little more, and on a disk that is nearly full the log is emptied before each write.
 */
const NEARLY_FULL_BYTES = 64 * 1024 * 1024;
/** Pages in the cache take their room only at the commit, so a small cache makes the free space a closer measure. */
const NEARLY_FULL_CACHE_KB = 256;
/** Long work stops sooner than short writes do, which therefore go on beside it. */
const SPARE_BYTES = { write: 1024 * 1024, job: 2 * 1024 * 1024 };
/** A quota shows only when the file fails to grow. The log may run ahead by this share of it before that is tried. */
const MAX_BACKLOG_SHARE = 1 / 8;
const MIN_BACKLOG_BYTES = 512 * 1024;

/**
 * - `durable`: on disk when it returns.
 * - `derived`: a power cut may undo it, whole, until the next durable commit.
 * - `step`: as `derived`, and one of many, so it lets other writers go first.
 */
export type Commit = "durable" | "derived" | "step";

type Shape = "object" | "value" | "tuple";

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Blocks the thread while `attempt` finds the database locked. */
export function whenUnlocked<T>(attempt: () => T): T {
  const giveUpAt = performance.now() + LOCK_TIMEOUT_MS;
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (sqliteCode(error) !== "BUSY" || performance.now() > giveUpAt) throw error;
      Atomics.wait(sleeper, 0, 0, LOCK_POLL_MS);
    }
  }
}

/** One thread's connection to the file, with its prepared statements and its transactions. */
export class Connection {
  readonly #db: Database.Database;
  readonly #durable: boolean;
  readonly #statements: Record<Shape, Map<string, Database.Statement>> = {
    object: new Map(),
    value: new Map(),
    tuple: new Map(),
  };
  #nextStepAt = 0;
  #cacheKb = PAGE_CACHE_KB;
  /** Whether the file failed to take in the log when that was last tried. */
  logIsStuck = false;
  /** Counts this connection's write transactions, which `data_version` leaves out. */
  writes = 0;

  constructor(path: string, durable: boolean) {
    this.#db = new Database(path, { fileMustExist: true, timeout: LOCK_TIMEOUT_MS });
    this.#durable = durable;
    this.exec(`PRAGMA journal_size_limit = ${WAL_BYTES_KEPT}; PRAGMA cache_size = -${PAGE_CACHE_KB}`);
    // On macOS a plain fsync leaves the data in the drive's cache.
    this.exec("PRAGMA fullfsync = ON");
  }

  get isNearlyFull(): boolean {
    return this.logIsStuck || freeBytes(this.#db.name) < NEARLY_FULL_BYTES;
  }

  get inTransaction(): boolean {
    return this.#db.inTransaction;
  }

  exec(sql: string): void {
    this.#db.exec(sql);
  }

  /** Returns how many rows changed. */
  run(sql: string, ...parameters: unknown[]): number {
    return this.#prepared("object", sql).run(...parameters).changes;
  }

  row<T>(sql: string, ...parameters: unknown[]): T | undefined {
    return this.#prepared("object", sql).get(...parameters) as T | undefined;
  }

  rows<T>(sql: string, ...parameters: unknown[]): T[] {
    return this.#prepared("object", sql).all(...parameters) as T[];
  }

  /** A row as an array, which is much quicker to make than an object. */
  tuple<T extends unknown[]>(sql: string, ...parameters: unknown[]): T | undefined {
    return this.#prepared("tuple", sql).get(...parameters) as T | undefined;
  }

  /** The first column of the first row. */
  value<T>(sql: string, ...parameters: unknown[]): T | undefined {
    return this.#prepared("value", sql).get(...parameters) as T | undefined;
  }

  values<T>(sql: string, ...parameters: unknown[]): T[] {
    return this.#prepared("value", sql).all(...parameters) as T[];
  }

  /** As `value`, with 0 for NULL and for no row. */
  number(sql: string, ...parameters: unknown[]): number {
    return this.value<number | null>(sql, ...parameters) ?? 0;
  }

  /** Runs `work` on one snapshot. */
  read<T>(work: () => T): T {
    if (this.inTransaction) return work();
    this.run("BEGIN");
    try {
      return work();
    } finally {
      if (this.inTransaction) this.run("ROLLBACK");
    }
  }

  /** All of `work` or none. Inside another write, it is a savepoint. */
  write<T>(commit: Commit, work: () => T): T {
    if (this.inTransaction) return this.#savepoint(work);
    this.#begin(commit);
    try {
      const result = work();
      this.run("COMMIT");
      return result;
    } catch (error) {
      if (this.inTransaction) this.run("ROLLBACK");
      // The pages that it spilled into the log would go on taking up the disk.
      if (isOutOfSpace(error)) this.truncateLog();
      throw error;
    } finally {
      this.writes++;
      if (commit === "step") this.#nextStepAt = performance.now() + YIELD_MS;
    }
  }

  /** At the end of a write that adds data. Fails it unless enough of the disk is left to delete that data again. */
  requireRoom(by: keyof typeof SPARE_BYTES): void {
    const needed = this.#backlog() + this.#cacheKb * 1024 + SPARE_BYTES[by];
    if (this.logIsStuck || freeBytes(this.#db.name) < needed) throw diskFull();
  }

  /** Moves the write-ahead log into the file, and empties it unless someone is using it. */
  truncateLog(): void {
    this.#checkpoint("PASSIVE");
    if (!this.logIsStuck) this.#checkpoint("TRUNCATE");
  }

  close(): void {
    if (this.writes > 0) this.truncateLog();
    this.#db.close();
  }

  #checkpoint(mode: "PASSIVE" | "TRUNCATE"): void {
    try {
      this.exec(`PRAGMA busy_timeout = ${TRUNCATE_WAIT_MS}; PRAGMA wal_checkpoint(${mode})`);
      this.logIsStuck = false;
    } catch (error) {
      // On a full disk the log stays as it is, with everything that was committed.
      if (!sqliteCode(error)) throw error;
      this.logIsStuck = isOutOfSpace(error);
    } finally {
      this.exec(`PRAGMA busy_timeout = ${LOCK_TIMEOUT_MS}`);
    }
  }

  /** How much the file will grow when it takes in the log. */
  #backlog(): number {
    return Math.max(0, this.number("PRAGMA page_count") * this.number("PRAGMA page_size") - sizeOf(this.#db.name));
  }

  #begin(commit: Commit): void {
    const pause = this.#nextStepAt - performance.now();
    if (pause > 0) Atomics.wait(sleeper, 0, 0, pause);
    const maxBacklog = Math.max(MIN_BACKLOG_BYTES, sizeOf(this.#db.name) * MAX_BACKLOG_SHARE);
    if (this.#backlog() > maxBacklog) this.#checkpoint("PASSIVE");
    const { isNearlyFull } = this;
    if (isNearlyFull) this.truncateLog();
    this.#cacheKb = isNearlyFull ? NEARLY_FULL_CACHE_KB : PAGE_CACHE_KB;
    const synchronous = !this.#durable ? "OFF" : commit === "durable" ? "FULL" : "NORMAL";
    this.exec(`PRAGMA synchronous = ${synchronous}; PRAGMA cache_size = -${this.#cacheKb}; PRAGMA busy_timeout = 0`);
    try {
      whenUnlocked(() => this.run("BEGIN IMMEDIATE"));
    } finally {
      this.exec(`PRAGMA busy_timeout = ${LOCK_TIMEOUT_MS}`);
    }
  }

  #savepoint<T>(work: () => T): T {
    this.run("SAVEPOINT part");
    try {
      return work();
    } catch (error) {
      // A full disk makes SQLite roll the whole transaction back by itself.
      if (this.inTransaction) this.run("ROLLBACK TO part");
      throw error;
    } finally {
      if (this.inTransaction) this.run("RELEASE part");
    }
  }

  #prepared(shape: Shape, sql: string): Database.Statement {
    let statement = this.#statements[shape].get(sql);
    if (!statement) {
      statement = this.#db.prepare(sql);
      if (shape === "value") statement.pluck();
      if (shape === "tuple") statement.raw();
      this.#statements[shape].set(sql, statement);
    }
    return statement;
  }
}
