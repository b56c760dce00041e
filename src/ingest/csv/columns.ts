import type { Json } from "../../core/json.ts";
import type { FieldType } from "../../engine/settings.ts";
import { numberOf } from "../../query/scales.ts";
import type { Reading } from "../reading.ts";
import { bareText, unguard } from "./cell-guards.ts";
import { type ColumnKind, isCode, kindOf } from "./column-kind.ts";
import { noteOn } from "./column-notes.ts";
import { type ColumnProfile, isPlaceholder, jsonIn } from "./column-profile.ts";
import { dateOrderOf, decimalMarkOf, holdsLists, type TableContext, yearsAheadOf } from "./conventions.ts";
import { datesByOrder } from "./dates.ts";
import type { ColumnName } from "./header.ts";
import { numeralOf } from "./numbers.ts";

type Kind = ColumnKind | "json";

const DECLARED_KINDS: Record<FieldType, Kind> = {
  STRING: "text",
  NUMBER: "number",
  BOOLEAN: "boolean",
  DATE: "date",
  GEO: "json",
  JSON: "json",
  VECTOR: "json",
};

export interface Column {
  name: string;
  kind: Kind;
  /** It was typed by its header or by the settings, and not by its values. */
  isDeclared: boolean;
  /** Undefined for a cell that is not of the column's kind. */
  read(cell: string): Json | undefined;
}

export function typeColumns(
  names: readonly ColumnName[],
  profiles: readonly ColumnProfile[],
  { source, delimiter, reading }: Omit<TableContext, "profiles">,
): Column[] {
  const declared = names.map((name, at) => declaredKind(name, profiles[at], reading));
  const kinds = names.map(({ name }, at) => declared[at] ?? kindOf(name, profiles[at]));
  const telling = profiles.filter((_, at) => kinds[at] === "number" || kinds[at] === "date");
  const table = { source, delimiter, reading, profiles: telling };
  return names.map(({ name, marked }, at) => {
    const isDeclared = declared[at] !== undefined;
    const kind = !isDeclared && kinds[at] === "number" && holdsLists(name, profiles[at], table) ? "text" : kinds[at];
    const note = isDeclared || kind === "json" ? undefined : noteOn(name, kind, profiles[at]);
    if (note) reading.warn(`${source}: ${note}`);
    const read = marked === "string" ? unguard : readerOf(kind, name, profiles[at], table);
    return {
      name,
      kind,
      isDeclared,
      read: keepsText(kind) ? read : (cell) => read(kind === "list" ? cell.trim() : bareText(cell.trim(), false)),
    };
  });
}

/** In a column of numbers, dates, booleans or lists, `n/a` is no value. In one of text, it is text. */
export function isMissing(cell: string, { kind }: Column): boolean {
  return cell === "" || (!keepsText(kind) && isPlaceholder(cell.trim()));
}

function keepsText(kind: Kind): boolean {
  return kind === "text" || kind === "json";
}

function declaredKind({ name, marked }: ColumnName, profile: ColumnProfile, reading: Reading): Kind | undefined {
  if (marked) return marked === "json" ? "json" : "text";
  if (reading.split?.includes(name)) return kindOf(name, profile) === "list" ? "list" : "text";
  const type = reading.fields.find((field) => field.name === name)?.type;
  // A declared type is that of a list's items.
  return type && (kindOf(name, profile) === "list" ? "list" : DECLARED_KINDS[type]);
}

function readerOf(kind: Kind, name: string, profile: ColumnProfile, table: TableContext): Column["read"] {
  switch (kind) {
    case "text": {
      const holdsCodes = isCode(name);
      return (cell) => bareText(cell, holdsCodes);
    }
    case "boolean":
      return booleanOf;
    case "list":
    case "json":
      return (cell) => {
        const value = jsonIn(cell);
        return value === undefined ? unguard(cell) : value;
      };
    case "date": {
      const order = dateOrderOf(name, profile, table);
      const yearsAhead = yearsAheadOf(name, profile, order, table);
      const isForced = table.reading.dateOrder !== undefined;
      return (cell) => {
        const dates = datesByOrder(cell, yearsAhead);
        // The flag settles doubts. A column that leaves none, such as one with dots, is read in its own order.
        return dates?.[order] ?? (isForced && cell.includes(".") ? dates?.dmy : undefined);
      };
    }
    case "number": {
      const mark = decimalMarkOf(name, profile, table);
      return (cell) => {
        const number = (numeralOf(cell) ?? numeralOf(withoutPadding(cell)))?.[mark] ?? numberOf(cell);
        return Number.isNaN(number) ? undefined : number;
      };
    }
  }
}

/** Only a column that is declared a number has `007` among its values. */
function withoutPadding(cell: string): string {
  return cell.replace(/^\+?0*(?=\d)/, "");
}

function booleanOf(cell: string): boolean | undefined {
  if (/^(true|t|yes|y|1)$/i.test(cell)) return true;
  return /^(false|f|no|n|0)$/i.test(cell) ? false : undefined;
}
