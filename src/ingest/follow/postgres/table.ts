import { badInput } from "../../../core/errors.ts";
import type { Json } from "../../../core/json.ts";
import { quote } from "../../../core/quote.ts";
import { assumedKey, idFieldOf, idOf, MAX_BLOB_BYTES, partsOf } from "../cells.ts";
import type { Notices } from "../notices.ts";
import type { Row, Table } from "../source.ts";
import type { Column, Relation } from "./catalog.ts";
import { type Cells, type Connection, sqlName, stateOf } from "./connection.ts";
import { isWorthReading, selection, valueReader } from "./values.ts";

/** A scan starts with few rows, and then sizes each batch by the last. */
const FIRST_BATCH_ROWS = 50;
const MAX_BATCH_ROWS = 2_000;
const BATCH_CHARACTERS = 2_000_000;
/** The classes of error that a value gives when it is not of the column's type or domain. */
const UNFIT_VALUE = /^2[23]/;

export class PostgresTable implements Table {
  readonly relation: Relation;
  readonly ref: string;
  readonly name: string;
  readonly columns: string[];
  readonly key: string[];
  readonly isKeyAssumed: boolean;
  readonly idField: string;
  readonly #db: Connection;
  readonly #notices: Notices;
  readonly #readers: ReturnType<typeof valueReader>[];
  readonly #from: string;
  readonly #select: string;
  readonly #order: string;

  constructor(db: Connection, relation: Relation, idField: string | undefined, notices: Notices) {
    const { name, oid, key, sql } = relation;
    this.relation = relation;
    this.ref = String(oid);
    this.name = name;
    this.#db = db;
    this.#notices = notices;
    const columns = relation.columns.filter((column) => column.isReadable && isWorthReading(column));
    this.columns = columns.map((column) => column.name);
    if (columns.length === 0 || key?.some((column) => !this.columns.includes(column))) {
      throw badInput(`This user may not read ${quote(name)} in ${db.name}. It needs GRANT SELECT ON ${sql}.`);
    }
    for (const column of relation.columns.filter(({ isReadable }) => !isReadable)) {
      this.#warn(`column ${quote(column.name)} is left out, since this user may not read it.`);
    }
    this.key = key ?? [assumedKey(name, this.columns, idField)];
    this.isKeyAssumed = key === null;
    this.idField = idFieldOf(this.key, this.columns);
    this.#readers = columns.map((column) => (column.name === this.idField ? idReader(column) : valueReader(column)));
    this.#from = `FROM ${sql} t`;
    this.#select = `SELECT ${columns.map(selection).join(", ")} ${this.#from}`;
    // Rows that share an assumed key still need one order.
    this.#order = `ORDER BY ${[...this.key.map(cell), ...(key ? [] : [`ROW(${this.columns.map(cell)})::text`])]}`;
  }

  /** Pages by key, so that no transaction stays open. A table without a key is read through a WITH HOLD cursor. */
  async *scan(): AsyncGenerator<Row[]> {
    if (this.isKeyAssumed) {
      await this.#db.cells(`CLOSE ALL; DECLARE siftql CURSOR WITH HOLD FOR ${this.#select}`);
      yield* this.#batches((limit) => this.#db.cells(`FETCH ${limit} FROM siftql`));
      await this.#db.cells("CLOSE siftql");
      return;
    }
    const placeholders = this.key.map((name, n) => `$${n + 1}::${this.#typeOf(name)}`);
    yield* this.#batches((limit, last) => {
      const where = last ? `WHERE (${this.key.map(cell)}) > (${placeholders})` : "";
      const after = last ? this.key.map((name) => last[this.columns.indexOf(name)]) : [];
      return this.#db.cells(`${this.#select} ${where} ${this.#order} LIMIT ${limit}`, ...after);
    });
  }

  async rowsWhere(columns: readonly string[], values: readonly string[]): Promise<Row[]> {
    const found = await this.#lookUp(`${this.#select} ${this.#where(columns)} ${this.#order}`, columns, values);
    return found.map((cells) => this.#rowOf(cells));
  }

  async valuesWhere(
    columns: readonly string[],
    values: readonly string[],
    wanted: readonly string[],
  ): Promise<string[]> {
    const sql = `SELECT DISTINCT ${wanted.map(cell)} ${this.#from} ${this.#where(columns)}`;
    return (await this.#lookUp(sql, columns, values)).map(idOf).filter((value) => value !== undefined);
  }

  async *#batches(read: (limit: number, last?: Cells) => Promise<Cells[]>): AsyncGenerator<Row[]> {
    for (let limit = FIRST_BATCH_ROWS, last: Cells | undefined; ; ) {
      const batch = await read(limit, last);
      yield batch.map((cells) => this.#rowOf(cells));
      if (batch.length < limit) return;
      let characters = 1;
      for (const cells of batch) for (const text of cells) characters += text?.length ?? 0;
      limit = Math.min(MAX_BATCH_ROWS, Math.ceil((limit * BATCH_CHARACTERS) / characters));
      last = batch.at(-1);
    }
  }

  #where(columns: readonly string[]): string {
    const lists = columns.map((name, n) => `$${n + 1}::${this.#typeOf(name)}[]`);
    if (columns.length === 1) return `WHERE ${cell(columns[0])} = ANY (${lists[0]})`;
    return `WHERE (${columns.map(cell)}) IN (SELECT * FROM unnest(${lists}))`;
  }

  /**
   * Runs a lookup by values. A document that came from no row may have an id that is invalid for the key's type, which
   * fails the whole query. The list is then bisected until that id is alone, and it gets no row.
   */
  async #lookUp(sql: string, columns: readonly string[], values: readonly string[]): Promise<Cells[]> {
    const keys = values.map((value) => partsOf(value, columns.length)).filter((parts) => parts !== undefined);
    try {
      return await this.#db.cells(sql, ...columns.map((_, n) => keys.map((parts) => parts[n])));
    } catch (error) {
      if (!UNFIT_VALUE.test(stateOf(error))) throw error;
      if (values.length === 1 && (await this.#isUnfit(columns, keys[0]))) return [];
      if (values.length <= 1) throw error;
      const half = values.length >> 1;
      const first = await this.#lookUp(sql, columns, values.slice(0, half));
      return first.concat(await this.#lookUp(sql, columns, values.slice(half)));
    }
  }

  /** Whether the value itself is invalid for its type. A view can raise the same errors, as by dividing by zero. */
  #isUnfit(columns: readonly string[], parts: readonly string[]): Promise<boolean> {
    return this.#db.cells(`SELECT ${columns.map((name, n) => `$${n + 1}::${this.#typeOf(name)}`)}`, ...parts).then(
      () => false,
      (error) => UNFIT_VALUE.test(stateOf(error)),
    );
  }

  #typeOf(name: string): string | undefined {
    return this.relation.columns.find((column) => column.name === name)?.type;
  }

  #rowOf(cells: Cells): Row {
    const { columns } = this;
    const members: [string, Json][] = [];
    for (const [n, text] of cells.entries()) {
      const value = text === null ? null : this.#readers[n](text);
      if (value !== undefined) members.push([columns[n], value]);
      else this.#warn(`blobs over ${MAX_BLOB_BYTES} bytes in ${quote(columns[n])} are left out.`);
    }
    const valueIn = (names: readonly string[]): string | undefined =>
      idOf(names.map((name) => cells[columns.indexOf(name)]));
    return { id: valueIn(this.key), data: Object.fromEntries(members), valueIn };
  }

  #warn(message: string): void {
    this.#notices.warn(`Table ${quote(this.name)}: ${message}`);
  }
}

function cell(column: string): string {
  return `t.${sqlName(column)}`;
}

/** Reads a key as its exact text, so that it finds its row again. Only an integer becomes a number. */
function idReader(column: Column): (text: string) => Json {
  const read = valueReader(column);
  return (text) => (Number.isSafeInteger(read(text)) && String(Number(text)) === text ? Number(text) : text);
}
