import type { Json, JsonObject } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import type { Include, TableNode } from "./includes.ts";
import type { Notices } from "./notices.ts";
import type { Row, Table } from "./source.ts";

/** Bounds the memory of one read. */
const IDS_PER_READ = 250;

export interface Document {
  id: string;
  data: JsonObject;
}

/** By id; undefined where there is no row. */
export type DocumentsById = Map<string, JsonObject | undefined>;

/** Told of each included row that is read, with the value that ties it to its parent. */
export type OnIncluded = (include: Include, row: Row, value: string) => void;

/** Makes documents of a table's rows, with one query for each included table and batch. */
export class Documents {
  readonly table: Table;
  /** Names the table in messages. */
  readonly label: string;
  readonly #root: TableNode;
  readonly #notices: Notices;
  readonly #onIncluded: OnIncluded | undefined;

  constructor(root: TableNode, notices: Notices, onIncluded?: OnIncluded) {
    this.table = root.table;
    this.label = `Table ${quote(root.table.name)}`;
    this.#root = root;
    this.#notices = notices;
    this.#onIncluded = onIncluded;
  }

  async *scan(): AsyncGenerator<Document[]> {
    for await (const rows of this.table.scan()) yield await this.of(rows);
  }

  async *find(ids: readonly string[]): AsyncGenerator<DocumentsById> {
    for (let from = 0; from < ids.length; from += IDS_PER_READ) {
      const found: DocumentsById = new Map(ids.slice(from, from + IDS_PER_READ).map((id) => [id, undefined]));
      const rows = await this.table.rowsWhere(this.table.key, [...found.keys()]);
      for (const { id, data } of await this.of(rows)) {
        if (found.get(id)) this.noteSharedId(id);
        if (found.has(id)) found.set(id, data);
      }
      yield found;
    }
  }

  /** Leaves out the rows that have no id. */
  async of(rows: readonly Row[]): Promise<Document[]> {
    await this.#nest(this.#root, rows);
    const { idField } = this.table;
    const documents: Document[] = [];
    for (const row of rows) {
      const { id, data } = row;
      if (id === undefined) this.#notices.warn(`${this.label}: rows with NULL in their primary key are left out.`);
      else documents.push({ id, data: this.#withId(data, idField, id) });
    }
    return documents;
  }

  noteSharedId(id: string): void {
    this.#notices.warn(`${this.label}: several rows have the id ${quote(id)}, and only the last is indexed.`);
  }

  /** The data with the id as its first field. An integer id stays a number, and any other becomes text. */
  #withId(data: JsonObject, idField: string, id: string): JsonObject {
    const own = this.table.columns.includes(idField) ? data[idField] : this.table.key.length === 1 ? Number(id) : id;
    const document = { [idField]: null as Json, ...data };
    document[idField] = Number.isSafeInteger(own) && String(own) === id ? own : id;
    return document;
  }

  async #nest({ includes }: TableNode, rows: readonly Row[]): Promise<void> {
    for (const include of includes) {
      const related = await this.#related(include, rows);
      for (const row of rows) {
        const found = related(row).map(({ data }) => data);
        row.data = { ...row.data, [include.field]: include.isList ? found : (found[0] ?? null) };
      }
    }
  }

  /** Reads the included rows of all these parents. Returns a function that gives one parent's rows. */
  async #related(include: Include, parents: readonly Row[]): Promise<(parent: Row) => Row[]> {
    const { table, columns, parentColumns } = include;
    const groups = new Map<string | undefined, Row[]>(parents.map((parent) => [parent.valueIn(parentColumns), []]));
    const values = [...groups.keys()].filter((value) => value !== undefined);
    const rows = values.length > 0 ? await table.rowsWhere(columns, values) : [];
    for (const row of rows) {
      const value = row.valueIn(columns);
      if (value === undefined) continue;
      groups.get(value)?.push(row);
      this.#onIncluded?.(include, row, value);
    }
    const own = (parent: Row): Row[] => groups.get(parent.valueIn(parentColumns)) ?? [];
    if (include.isLinkTable) {
      const targets = await this.#related(include.includes[0], rows);
      return (parent) => [...new Set(own(parent).flatMap(targets))].sort(byId);
    }
    await this.#nest(include, rows);
    return own;
  }
}

/** Orders numeric ids by their value, and others as text. */
function byId({ id: a = "" }: Row, { id: b = "" }: Row): number {
  const [first, second] = [a, b].map((id) => (/^\d+$/.test(id) ? id.padStart(20, "0") : id));
  return first < second ? -1 : Number(first > second);
}
