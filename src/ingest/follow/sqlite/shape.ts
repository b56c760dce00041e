import { badInput } from "../../../core/errors.ts";
import { didYouMeanHint } from "../../../core/nearest-name.ts";
import { quote } from "../../../core/quote.ts";
import { assumedKey } from "../cells.ts";
import type { ForeignKey } from "../source.ts";
import { type Connection, foldName, sqlName } from "./connection.ts";

/** What siftql needs to know of a table's definition. */
export interface Shape {
  name: string;
  kind: "table" | "view" | "virtual";
  columns: Column[];
  /** The primary key, else the rowid. A view's is assumed. */
  key: KeyColumn[];
  /** What the rows are stored by: the rowid, else the primary key. */
  order: KeyColumn[];
  /** The other unique indexes. One is not whole if it is partial, or has an expression beside its columns. */
  uniques: { columns: string[]; isWhole: boolean }[];
}

export interface Column {
  name: string;
  /** As declared. */
  type: string;
}

export interface KeyColumn {
  name: string;
  collation: string;
}

const ROWID_NAMES = ["rowid", "_rowid_", "oid"];
const INTERNAL = /^(sqlite|_siftql)_/i;

/** Call inside a transaction. */
export function shapeOf(db: Connection, wanted: string, idField?: string): Shape {
  const { name, type, wr } = findTable(db, wanted);
  const columns = db.rows<Column & { pk: number }>(
    "SELECT name, type, pk FROM pragma_table_xinfo(?) WHERE hidden != 1",
    name,
  );
  const indexes = db
    .rows<{ name: string; origin: string; isWhole: number }>(
      `SELECT name, origin, NOT partial AND NOT EXISTS (SELECT 1 FROM pragma_index_info(i.name) WHERE name IS NULL)
       AS isWhole FROM pragma_index_list(?) i WHERE "unique"`,
      name,
    )
    .map((index) => ({ ...index, isPrimary: index.origin === "pk", columns: indexedColumns(db, index.name) }));
  const isFree = (field: string): boolean => columns.every((column) => foldName(column.name) !== field);

  const rowid = wr ? undefined : ROWID_NAMES.find(isFree);
  // An INTEGER PRIMARY KEY is the rowid under another name, and has no index.
  const names = columns.map((column) => column.name);
  const single = type === "view" ? assumedKey(name, names, idField) : (columns.find(({ pk }) => pk > 0)?.name ?? rowid);
  const key = indexes.find(({ isPrimary }) => isPrimary)?.columns ?? asKey(single);
  if (!key) throw badInput(`Table ${quote(name)} has no primary key, and its columns hide the rowid. Give it a key.`);
  return {
    name,
    kind: type === "view" || type === "virtual" ? type : "table",
    columns: columns.map(({ name, type }) => ({ name, type })),
    key,
    order: asKey(rowid) ?? key,
    uniques: indexes
      .filter(({ isPrimary }) => !isPrimary)
      .map((index) => ({ columns: index.columns.map(({ name }) => name), isWhole: index.isWhole === 1 })),
  };
}

/** Call inside a transaction. SQLite lets a key name a table or a column that does not exist; it is left out. */
export function foreignKeysIn(db: Connection): ForeignKey[] {
  const declared = db.rows<{ child: string; parent: string; columns: string; referenced: string }>(
    `SELECT t.name AS child, k."table" AS parent,
       json_group_array(k."from" ORDER BY k.seq) AS columns, json_group_array(k."to" ORDER BY k.seq) AS referenced
     FROM sqlite_master t, pragma_foreign_key_list(t.name) k WHERE t.type = 'table' GROUP BY t.name, k.id`,
  );
  return declared.flatMap((key) => {
    if (!hasTable(db, key.parent)) return [];
    const [child, parent] = [shapeOf(db, key.child), shapeOf(db, key.parent)];
    const columns: string[] = JSON.parse(key.columns);
    const referenced = (JSON.parse(key.referenced) as (string | null)[]).flatMap((name, n) =>
      name === null
        ? (parent.key[n]?.name ?? [])
        : (parent.columns.find((column) => foldName(column.name) === foldName(name))?.name ?? []),
    );
    if (referenced.length !== columns.length) return [];
    const isUnique =
      child.key.every(({ name }) => columns.includes(name)) ||
      child.uniques.some(({ columns: names, isWhole }) => isWhole && names.every((name) => columns.includes(name)));
    const [from, to] = [child, parent].map(({ name }) => ({ ref: name, name }));
    return { from, columns, to, referenced, isUnique };
  });
}

/** The column in SQL, compared as its index compares it. */
export function collated({ name, collation }: KeyColumn): string {
  return `${sqlName(name)} COLLATE ${sqlName(collation)}`;
}

export function hasTable(db: Connection, name: string): boolean {
  const sql = "SELECT 1 FROM sqlite_master WHERE type IN ('table', 'view') AND name = ? COLLATE NOCASE";
  return db.value(sql, name) !== undefined;
}

function findTable(db: Connection, wanted: string): { name: string; type: string; wr: number } {
  const all = db
    .rows<{ name: string; type: string; wr: number }>("SELECT * FROM pragma_table_list WHERE schema = 'main'")
    .filter(({ name }) => !INTERNAL.test(name));
  const found = all.find(({ name }) => foldName(name) === foldName(wanted));
  if (found) return found;
  const names = all.filter(({ type }) => type !== "shadow").map(({ name }) => name);
  const fault = `${db.path} has no table ${quote(wanted)}.${didYouMeanHint(wanted, names)}`;
  throw badInput(fault, { source: db.path, table: wanted });
}

function indexedColumns(db: Connection, index: string): KeyColumn[] {
  return db.rows("SELECT name, coll AS collation FROM pragma_index_xinfo(?) WHERE key AND name NOT NULL", index);
}

function asKey(name: string | undefined): KeyColumn[] | undefined {
  return name === undefined ? undefined : [{ name, collation: "BINARY" }];
}
