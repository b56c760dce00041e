import { realpathSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { badInput, SiftqlError } from "../../../core/errors.ts";
import type { Cell } from "../cells.ts";

const BUSY_RETRY_MS = 10;
const BUSY_TIMEOUT_MS = 30_000;

/**
 * An application's database. Every use is one short transaction, and a lock is awaited between attempts: SQLite's own
 * waiting would stop the event loop, and keep the application's readers out meanwhile.
 */
export class Connection {
  readonly path: string;
  /** Tells this file from one that later takes its path. */
  readonly identity: string;
  readonly signal: AbortSignal;
  readonly #db: Database.Database;
  readonly #transaction: Database.Transaction<(work: () => unknown) => unknown>;
  /** Each is prepared once. Node 24.19 to 24.21 may abort when statements are collected as garbage. */
  readonly #statements = new Map<string, Database.Statement<Cell[]>>();

  constructor(path: string, { readonly = false, signal }: { readonly?: boolean; signal?: AbortSignal } = {}) {
    const identity = identityOf(path);
    if (!identity) throw badInput(`There is no database file ${path}.`, { source: path });
    this.identity = identity;
    this.path = realpathSync(path);
    this.signal = signal ?? new AbortController().signal;
    try {
      this.#db = new Database(this.path, { readonly, fileMustExist: true, timeout: 0 });
      this.#transaction = this.#db.transaction((work) => work());
    } catch (error) {
      throw this.#explain(error);
    }
  }

  get wasReplaced(): boolean {
    return identityOf(this.path) !== this.identity;
  }

  read<T>(work: () => T): Promise<T> {
    return this.#retryWhileBusy(() => this.#transaction.deferred(work) as T);
  }

  /**
   * Used only to set up and to unfollow: in WAL mode, a write fails the application's transactions that have read and
   * are about to write.
   */
  write<T>(work: () => T): Promise<T> {
    return this.#retryWhileBusy(() => this.#transaction.immediate(work) as T);
  }

  run(sql: string, ...values: Cell[]): void {
    this.#prepared("run", sql, (statement) => statement).run(...values);
  }

  rows<Row>(sql: string, ...values: Cell[]): Row[] {
    return this.#prepared("rows", sql, (statement) => statement).all(...values) as Row[];
  }

  value<T>(sql: string, ...values: Cell[]): T | undefined {
    return this.#prepared("value", sql, (statement) => statement.pluck()).get(...values) as T | undefined;
  }

  /** A statement whose rows are lists of cells, with every digit of their integers. */
  cells(sql: string): Database.Statement<Cell[], Cell[]> {
    const cells = this.#prepared("cells", sql, (statement) => statement.raw().safeIntegers());
    return cells as Database.Statement<Cell[], Cell[]>;
  }

  close(): void {
    this.#db.close();
  }

  #prepared(
    use: string,
    sql: string,
    configure: (statement: Database.Statement<Cell[]>) => Database.Statement<Cell[]>,
  ): Database.Statement<Cell[]> {
    const statement = this.#statements.get(use + sql) ?? configure(this.#db.prepare<Cell[]>(sql));
    this.#statements.set(use + sql, statement);
    return statement;
  }

  async #retryWhileBusy<T>(attempt: () => T): Promise<T> {
    for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ; await sleep(BUSY_RETRY_MS)) {
      this.signal.throwIfAborted();
      try {
        return attempt();
      } catch (error) {
        if (!isBusy(error) || Date.now() > deadline) throw this.#explain(error);
      }
    }
  }

  #explain(error: unknown): unknown {
    if (!(error instanceof Database.SqliteError)) return error;
    const details = { source: this.path };
    if (error.code === "SQLITE_NOTADB") return badInput(`${this.path} is not a SQLite database.`, details);
    const advice = error.code === "SQLITE_READONLY" ? " Following adds triggers to it; --compare-only just reads." : "";
    return new SiftqlError("UNAVAILABLE", `${this.path}: ${error.message}.${advice}`, details);
  }
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** SQLite ignores the case of a name's ASCII letters, and of no others. */
export function foldName(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
}

function isBusy(error: unknown): boolean {
  return error instanceof Database.SqliteError && error.code.startsWith("SQLITE_BUSY");
}

function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats?.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
}
