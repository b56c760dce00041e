import { setImmediate as nextTurn } from "node:timers/promises";
import type { Json } from "../../../core/json.ts";
import { quote } from "../../../core/quote.ts";
import { type Cell, idFieldOf, idOf, MAX_BLOB_BYTES, partsOf } from "../cells.ts";
import type { Notices } from "../notices.ts";
import type { Row, Table } from "../source.ts";
import { CELLS_PER_PART, cellReader, possibleCells, selection } from "./cells.ts";
import { type Connection, sqlName } from "./connection.ts";
import { type Column, collated, type Shape } from "./shape.ts";

/** How long one transaction keeps the application's writers and our searches waiting. It bounds memory too. */
const SLICE_MS = 4;
/** Values are looked up in batches, since each statement scans the table if the column has no index. */
const VALUES_PER_STATEMENT = 250;

/** A view has no index to read it by, so each scan first copies it into our connection's temporary database. */
const VIEW_COPY = "temp._siftql_view";

/** Construct it inside a transaction. */
export class SqliteTable implements Table {
  readonly shape: Shape;
  readonly ref: string;
  readonly name: string;
  /** The name under which its outbox was made. */
  readonly followedAs: string;
  readonly columns: string[];
  readonly key: string[];
  readonly isKeyAssumed: boolean;
  readonly idField: string;
  readonly displacing: Table["displacing"];
  readonly #db: Connection;
  readonly #notices: Notices;
  readonly #readers: ((cell: Cell) => Json | undefined)[];
  readonly #from: string;
  /** Its cells are the columns, then the key, then the order. */
  readonly #selection: string;

  constructor(db: Connection, shape: Shape, followedAs: string, notices: Notices) {
    this.shape = shape;
    this.ref = this.name = shape.name;
    this.followedAs = followedAs;
    this.#db = db;
    this.#notices = notices;
    const columns = shape.columns.filter((column) => this.#isReadable(column));
    this.columns = columns.map(({ name }) => name);
    this.key = shape.key.map(({ name }) => name);
    this.isKeyAssumed = shape.kind === "view";
    this.idField = idFieldOf(this.key, this.columns);
    const isId = (column: Column): boolean => column.name === this.idField;
    this.#readers = columns.map((column) => (isId(column) ? readId : cellReader(column)));
    this.#from = shape.kind === "view" ? VIEW_COPY : sqlName(shape.name);
    const keys = [...shape.key, ...shape.order].map(({ name }) => sqlName(name));
    this.#selection = [...columns.map((each) => (isId(each) ? sqlName(each.name) : selection(each))), ...keys].join();
    const count = (): Promise<number> => db.read(() => Number(db.value(`SELECT count(*) FROM ${this.#from}`)));
    if (shape.uniques.length > 0) this.displacing = { uniques: shape.uniques.map(({ columns }) => columns), count };
  }

  /** Reads in many short transactions, so the rows are not one snapshot. */
  async *scan(): AsyncGenerator<Row[]> {
    const { order, kind } = this.shape;
    if (kind === "view") await this.#db.read(() => this.#copyView());
    const columns = order.map(({ name }) => sqlName(name)).join(", ");
    // With the collation on the left, SQLite would not seek in the index.
    const placeholders = order.map(({ collation }) => `? COLLATE ${sqlName(collation)}`).join(", ");
    for (let after: Cell[] | undefined = []; after; await nextTurn()) {
      const from: Cell[] = after;
      const where = from.length === 0 ? "" : `WHERE (${columns}) > (${placeholders})`;
      const sql = `SELECT ${this.#selection} FROM ${this.#from} ${where} ORDER BY ${order.map(collated).join(", ")}`;
      const rows: Row[] = [];
      after = await this.#db.read(() => {
        const end = performance.now() + SLICE_MS;
        for (const cells of this.#db.cells(sql).iterate(...from)) {
          rows.push(this.#rowOf(cells));
          if (performance.now() > end) return cells.slice(-order.length);
        }
        return undefined;
      });
      yield rows;
    }
  }

  async rowsWhere(columns: readonly string[], values: readonly string[]): Promise<Row[]> {
    const order = `ORDER BY ${[...this.shape.key, ...this.shape.order].map(collated).join(", ")}`;
    return (await this.#lookUp(this.#selection, columns, values, order)).map((cells) => this.#rowOf(cells));
  }

  async valuesWhere(
    columns: readonly string[],
    values: readonly string[],
    wanted: readonly string[],
  ): Promise<string[]> {
    const found = await this.#lookUp(`DISTINCT ${wanted.map(sqlName).join(", ")}`, columns, values);
    return found.map(idOf).filter((value) => value !== undefined);
  }

  /** Several columns are tested for one value at a time, since lists would try every combination. */
  async #lookUp(what: string, columns: readonly string[], values: readonly string[], order = ""): Promise<Cell[][]> {
    const count = columns.length === 1 ? VALUES_PER_STATEMENT : 1;
    const placeholders = Array(count * CELLS_PER_PART).fill("?");
    const tests = columns.map((name) => `${this.#comparable(name)} IN (${placeholders})`);
    const sql = `SELECT ${what}, ${columns.map(sqlName)} FROM ${this.#from} WHERE ${tests.join(" AND ")} ${order}`;
    const found: Cell[][][] = [];
    for (let next = 0; next < values.length; await nextTurn()) {
      await this.#db.read(() => {
        for (const end = performance.now() + SLICE_MS; next < values.length && performance.now() < end; next += count) {
          const asked = new Set<string | undefined>(values.slice(next, next + count));
          const parts = values.slice(next, next + count).flatMap((value) => partsOf(value, columns.length) ?? []);
          const unused = Array((count * columns.length - parts.length) * CELLS_PER_PART).fill(null);
          const rows = this.#db.cells(sql).all(...parts.flatMap(possibleCells), ...unused);
          // Both "7" and "007" find the number 7, but only "7" is its id.
          found.push(rows.filter((cells) => asked.has(idOf(cells.splice(-columns.length)))));
        }
      });
    }
    return found.flat();
  }

  #comparable(name: string): string {
    const column = this.shape.key.find((each) => each.name === name);
    return column ? collated(column) : sqlName(name);
  }

  #rowOf(cells: readonly Cell[]): Row {
    const { columns, key } = this;
    const members: [string, Json][] = [];
    for (const [n, name] of columns.entries()) {
      const value = this.#readers[n](cells[n]);
      if (value !== undefined) members.push([name, value]);
      else this.#warn(`blobs over ${MAX_BLOB_BYTES} bytes in ${quote(name)} are left out.`);
    }
    const cellOf = (name: string): Cell =>
      cells[key.includes(name) ? columns.length + key.indexOf(name) : columns.indexOf(name)];
    const valueIn = (names: readonly string[]): string | undefined => idOf(names.map(cellOf));
    return { id: valueIn(key), data: Object.fromEntries(members), valueIn };
  }

  #copyView(): void {
    const columns = this.columns.map(sqlName).join(", ");
    this.#db.run(`CREATE TABLE IF NOT EXISTS ${VIEW_COPY} (${columns})`);
    this.#db.run(`CREATE INDEX IF NOT EXISTS ${VIEW_COPY}_key ON _siftql_view (${sqlName(this.key[0])})`);
    this.#db.run(`DELETE FROM ${VIEW_COPY}`);
    this.#db.run(`INSERT INTO ${VIEW_COPY} SELECT ${columns} FROM main.${sqlName(this.name)}`);
  }

  /** A generated column may call a function that only the application has. */
  #isReadable(column: Column): boolean {
    try {
      this.#db.cells(`SELECT ${selection(column)} FROM ${sqlName(this.name)}`);
      return true;
    } catch (error) {
      this.#warn(`column ${quote(column.name)} is left out: ${(error as Error).message}.`);
      return false;
    }
  }

  #warn(message: string): void {
    this.#notices.warn(`Table ${quote(this.name)}: ${message}`);
  }
}

/** A key is never read as a date or as JSON, so that its document can be found by it. */
function readId(cell: Cell): Json {
  return typeof cell === "bigint" && Number.isSafeInteger(Number(cell)) ? Number(cell) : (idOf([cell]) ?? null);
}
