/** The seam between the follower and an application's database. `sqlite/` and `postgres/` implement it. */
import type { Json, JsonObject } from "../../core/json.ts";
import type { FollowedTable } from "../../engine/index-info.ts";
import type { Notices } from "./notices.ts";

/** An open database. */
export interface Source {
  /** Tells this database from one that later takes its address. */
  readonly identity: string;
  /** `idField` is for a view, or another table that has no key. */
  table(name: string, idField?: string): Promise<Table>;
  foreignKeys(): Promise<ForeignKey[]>;
  /** The table at one end of a foreign key. */
  tableAt(end: TableName): Promise<Table>;
  /** Starts noting changes, and says what it adds for that. Undefined if a table has changed since it was read. */
  watch(request: WatchRequest): Promise<Feed | undefined>;
  /** False once the reader has been unfollowed. */
  hasReader(reader: Reader): Promise<boolean>;
  /**
   * Called while the reader cannot go on, as when its table is gone. Keeps its slot or triggers from harming the
   * database.
   */
  suspend(reader: Reader): Promise<void>;
  /** Takes readers off a table, or off every table, and removes what was added for them alone. */
  unfollow(table: string | undefined, leaves: (reader: Reader) => boolean): Promise<Unfollowed[]>;
  close(): Promise<void>;
}

export interface SourceOptions {
  notices: Notices;
  readonly?: boolean;
  signal?: AbortSignal;
}

/** An index that follows a table. `home` tells its database file or cluster from others. */
export interface Reader {
  home: string;
  name: string;
}

export interface Unfollowed {
  file: string;
  table: string;
  /** The indexes that no longer follow it. */
  left: Reader[];
  /** Those that still do. */
  remaining: Reader[];
}

export interface TableName {
  /** Unique in its database. */
  ref: string;
  /** Without a schema. */
  name: string;
}

export interface ForeignKey {
  from: TableName;
  columns: string[];
  to: TableName;
  referenced: string[];
  /** No two rows may have the same values in `columns`. */
  isUnique: boolean;
}

/** Reads rows in short transactions. A "value" is the text that `idOf` makes of one or more cells. */
export interface Table extends TableName {
  readonly columns: readonly string[];
  readonly key: readonly string[];
  /** The database does not promise that the key is unique. */
  readonly isKeyAssumed: boolean;
  /** The field of a document that holds its id: the key's one column, or a field that no column has. */
  readonly idField: string;
  /** Every row, in batches. */
  scan(): AsyncIterable<Row[]>;
  /** The rows that may have one of the values in the columns. Those with equal values are in the key's order. */
  rowsWhere(columns: readonly string[], values: readonly string[]): Promise<Row[]>;
  /** What such rows have in the `wanted` columns. */
  valuesWhere(columns: readonly string[], values: readonly string[], wanted: readonly string[]): Promise<string[]>;
  /** Set for a table in which a new row can replace another on a unique index, without a change being reported. */
  readonly displacing?: {
    /** The columns of each unique index but the key. */
    uniques: string[][];
    count(): Promise<number>;
  };
}

export interface ColumnValues {
  /** Undefined when one of the columns is NULL, or not known. */
  valueIn(columns: readonly string[]): string | undefined;
}

export interface Row extends ColumnValues {
  /** Undefined when the key has a NULL. */
  id: string | undefined;
  /** By column. */
  data: JsonObject;
}

export interface WatchRequest {
  reader: Reader;
  /** The followed table, then those that it includes. */
  tables: readonly Table[];
  /** The position of the last batch that was stored. */
  position: Json | undefined;
  /** Whether to find changes by comparison alone, which needs only read access. */
  compareOnly: "always" | "if needed" | "never";
  /** The reader will not come back after its process has ended. */
  isTemporary: boolean;
}

/** The changes of some tables. It only names rows, which are then read as they are by that time. */
export interface Feed {
  readonly mode: FollowedTable["mode"];
  /** Whether the feed has just been created. It then lacks earlier changes, so the table must be copied again. */
  readonly isNew: boolean;
  /** The time between comparisons, unless the user sets it. */
  readonly compareEveryMs: number;
  /** How much log the database keeps for this reader. */
  readonly retainedWalBytes?: number;
  /** Waits at most `waitMs` for changes. Undefined when a table's definition has changed, or the reader is gone. */
  next(waitMs: number): Promise<Batch | undefined>;
  /** Says that everything up to and including the batch is stored. */
  acknowledge(batch: Batch): void;
  close(): Promise<void>;
}

export interface Batch {
  changes: Change[];
  /** There were other changes too, which only a comparison can find. */
  hasGap: boolean;
  position: Json;
  /** If set, this batch and the earlier ones hold every change that was committed before this time. */
  completeUntil: number | undefined;
}

/** A row as it was before a change, or after it: at least its key. */
export interface Change extends ColumnValues {
  table: Table;
}
