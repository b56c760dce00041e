import { foldName, sqlName } from "./connection.ts";
import type { Shape } from "./shape.ts";

/**
 * What following adds to an application's database, for a table T:
 *
 *   _siftql_outbox_T    the key of each row that changed, numbered in order
 *   _siftql_readers_T   the indexes that read it, each with the table that it follows: T, or one that includes T
 *   _siftql_insert_T, _siftql_update_T, _siftql_delete_T   the triggers that fill the outbox, and trim it
 *
 * None of it may make a statement of the application fail. So the outbox has no constraint for a conflict clause to
 * meet, and the triggers name only the key, which no ALTER TABLE can drop. AUTOINCREMENT is avoided, because its
 * sqlite_sequence could never be removed.
 */
export const PARTS = ["readers", "outbox", "insert", "update", "delete"] as const;
export type Part = (typeof PARTS)[number];

/** The outbox keeps its latest entries, read or not. A reader that falls further behind compares the whole table. */
const OUTBOX_ROWS = 20_000;

export function nameOf(part: Part, table: string): string {
  return `_siftql_${part}_${foldName(table)}`;
}

export function kindOf(part: Part): "table" | "trigger" {
  return part === "readers" || part === "outbox" ? "table" : "trigger";
}

/** `table` is the name under which it is followed, which a renamed table keeps. */
export function definitions(table: string, { name, key }: Shape): Record<Part, string> {
  const outbox = sqlName(nameOf("outbox", table));
  const slots = key.map((_, n) => `key${n + 1}`).join(", ");
  const [before, after] = ["OLD", "NEW"].map((row) => key.map((column) => `${row}.${sqlName(column.name)}`));
  const note = (cells: string[]): string => `INSERT INTO ${outbox} (${slots}) SELECT ${cells.join(", ")}`;
  const keyMoved = before.map((cell, n) => `${cell} IS NOT ${after[n]} COLLATE BINARY`).join(" OR ");
  const bound = `DELETE FROM ${outbox} WHERE number <= (SELECT max(number) FROM ${outbox}) - ${OUTBOX_ROWS}`;
  const trigger = (event: Part, ...statements: string[]): string =>
    [
      `CREATE TRIGGER ${sqlName(nameOf(event, table))} AFTER ${event.toUpperCase()} ON ${sqlName(name)} BEGIN`,
      ...[...statements, bound].map((statement) => `  ${statement};`),
      "END",
    ].join("\n");
  return {
    readers: `CREATE TABLE ${sqlName(nameOf("readers", table))} (home TEXT, name TEXT, followed TEXT)`,
    outbox: `CREATE TABLE ${outbox} (number INTEGER PRIMARY KEY, ${slots})`,
    insert: trigger("insert", note(after)),
    update: trigger("update", `${note(before)} WHERE ${keyMoved}`, note(after)),
    delete: trigger("delete", note(before)),
  };
}
