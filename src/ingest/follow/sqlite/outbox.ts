import type { Cell } from "../cells.ts";
import type { Reader } from "../source.ts";
import { type Connection, foldName, sqlName } from "./connection.ts";
import { hasTable, type Shape } from "./shape.ts";
import { definitions, kindOf, nameOf, PARTS, type Part } from "./triggers.ts";

const ENTRIES_READ = 2_000;

export interface OutboxReader extends Reader {
  /** The outbox of the table that it follows: this one, or that of a table which includes this one. */
  followed: string;
}

export interface Entries {
  keys: Cell[][];
  position: number;
  /** Some entries were trimmed before they were read, so only a comparison can tell what changed. */
  hasGap: boolean;
}

/** A table's outbox, with its triggers and readers. Call every method inside a transaction. */
export class Outbox {
  /** The name under which the table is followed. */
  readonly table: string;
  readonly #db: Connection;
  readonly #entries: string;
  readonly #readers: string;

  static allIn(db: Connection): Outbox[] {
    const names = db.rows<{ name: string }>("SELECT name FROM sqlite_master WHERE name GLOB '_siftql_*'");
    const tables = PARTS.map((part) => nameOf(part, "")).flatMap((prefix) =>
      names.filter(({ name }) => name.startsWith(prefix)).map(({ name }) => name.slice(prefix.length)),
    );
    return Array.from(new Set(tables), (table) => new Outbox(db, table));
  }

  constructor(db: Connection, table: string) {
    this.table = foldName(table);
    this.#db = db;
    this.#entries = sqlName(nameOf("outbox", table));
    this.#readers = sqlName(nameOf("readers", table));
  }

  /** The table's new name, if it was renamed and no other table has the old name. Triggers follow a renamed table. */
  renamedTo(): string | undefined {
    return hasTable(this.#db, this.table) ? undefined : this.#stored("insert")?.tbl_name;
  }

  has(part: Part): boolean {
    return this.#stored(part) !== undefined;
  }

  /** The tables and triggers that are absent, outdated, or no longer fit the table's key. */
  missing(shape: Shape): Part[] {
    const wanted = definitions(this.table, shape);
    return PARTS.filter((part) => this.#stored(part)?.sql !== wanted[part]);
  }

  install(shape: Shape, parts = this.missing(shape)): void {
    const wanted = definitions(this.table, shape);
    const readers = this.readers();
    for (const part of parts) {
      this.#drop(part);
      this.#db.run(wanted[part]);
      // Numbers start from the clock, so that a position in an earlier outbox shows as a gap.
      if (part === "outbox") this.#db.run(`INSERT INTO ${this.#entries} (number) VALUES (?)`, Date.now() * 1_000);
      if (part === "readers") for (const reader of readers) this.join(reader);
    }
  }

  /** Rows of format 1 have a position in place of `followed`. */
  readers(): OutboxReader[] {
    const rows = this.has("readers")
      ? this.#db.rows<Partial<OutboxReader> & Reader>(`SELECT * FROM ${this.#readers}`)
      : [];
    return rows.map(({ home, name, followed = this.table }) => ({ home, name, followed }));
  }

  find(reader: Reader): OutboxReader | undefined {
    return this.readers().find(({ home, name }) => home === reader.home && name === reader.name);
  }

  join(reader: OutboxReader): void {
    this.#forget(reader);
    this.#db.run(`INSERT INTO ${this.#readers} VALUES (?, ?, ?)`, reader.home, reader.name, reader.followed);
  }

  /** Removes the readers. When none is left, drops the outbox and its triggers. */
  leave(readers: readonly Reader[]): void {
    for (const reader of readers) this.#forget(reader);
    if (this.readers().length === 0) for (const part of PARTS.toReversed()) this.#drop(part);
  }

  /** Where a reader with no saved position starts. The oldest entry is the initial marker, or was read before. */
  start(): number {
    return this.#db.value<number>(`SELECT min(number) FROM ${this.#entries}`) ?? 0;
  }

  end(): number {
    return this.#db.value<number>(`SELECT max(number) FROM ${this.#entries}`) ?? 0;
  }

  after(position: number): Entries {
    const end = this.end();
    if (end === position) return { keys: [], position, hasGap: false };
    const sql = `SELECT * FROM ${this.#entries} WHERE number > ? ORDER BY number LIMIT ${ENTRIES_READ}`;
    const entries = this.#db.cells(sql).all(position);
    if (Number(entries[0]?.[0]) !== position + 1) return { keys: [], position: end, hasGap: true };
    const last = Number(entries.at(-1)?.[0]);
    return { keys: entries.map((entry) => entry.slice(1)), position: last, hasGap: false };
  }

  #forget({ home, name }: Reader): void {
    this.#db.run(`DELETE FROM ${this.#readers} WHERE home = ? AND name = ?`, home, name);
  }

  #stored(part: Part): { sql: string; tbl_name: string } | undefined {
    const sql = "SELECT sql, tbl_name FROM sqlite_master WHERE name = ?";
    return this.#db.rows<{ sql: string; tbl_name: string }>(sql, nameOf(part, this.table))[0];
  }

  #drop(part: Part): void {
    this.#db.run(`DROP ${kindOf(part)} IF EXISTS ${sqlName(nameOf(part, this.table))}`);
  }
}
