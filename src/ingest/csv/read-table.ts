import type { Json, JsonObject } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import { faultAt, type Reading, type Row, type Rows } from "../reading.ts";
import { ColumnProfile } from "./column-profile.ts";
import { type Column, isMissing, typeColumns } from "./columns.ts";
import { checkFirstRow, columnNames } from "./header.ts";
import { type PointColumns, pointColumns } from "./point-columns.ts";
import { type CsvRecord, OPEN_QUOTE } from "./records.ts";
import { RunningTotals } from "./total-row.ts";

/** The first pass only looks, so it takes the smaller share of the time. */
const FIRST_PASS_SHARE = 0.3;

/** Rows of cells under a header, from a CSV file or a sheet. */
export interface Table {
  name: string;
  header: string[];
  /**
   * How many cells most rows have. It exceeds the header's when the rows end in a delimiter and the header does not.
   */
  usualWidth: number;
  delimiter: string;
  /** Reads all the rows again, and reports progress that goes from `from` to `to`. */
  batches(from: number, to: number): AsyncIterable<CsvRecord[]>;
}

/** Two passes: the first types each column by all of its values, and the second makes the documents. */
export async function* readTable(table: Table, reading: Reading): Rows {
  const { name: source, delimiter } = table;
  const names = columnNames(table.header);
  reading.onColumns?.(names.map(({ name }) => name));
  const { profiles, totalLines, firstLine } = await survey(table, reading);
  if (firstLine !== undefined) checkFirstRow(firstLine, profiles, source, reading);
  const columns = typeColumns(names, profiles, { source, delimiter, reading });
  const point = pointIn(columns, reading);

  for await (const records of recordsOf(table, FIRST_PASS_SHARE, 1, reading)) {
    const rows: Row[] = [];
    for (const record of records) {
      const { line } = record;
      if (totalLines.has(line) || shapeFault(record, table)) continue;
      const document = documentOf(record.cells, columns);
      if (typeof document === "string") reading.reject(faultAt(source, line, document));
      else rows.push({ data: point ? withPoint(document, point) : document, source, line });
    }
    yield rows;
  }
}

/** The first pass: profiles each column. Rows of the wrong width and rows of totals are rejected, and not profiled. */
async function survey(
  table: Table,
  reading: Reading,
): Promise<{ profiles: ColumnProfile[]; totalLines: Set<number>; firstLine?: number }> {
  const profiles = table.header.map(() => new ColumnProfile());
  let firstLine: number | undefined;
  const totals = new RunningTotals();
  const totalLines = new Set<number>();
  for await (const records of recordsOf(table, 0, FIRST_PASS_SHARE, reading)) {
    for (const record of records) {
      const { cells, line } = record;
      const fault = shapeFault(record, table);
      if (fault) {
        reading.reject(faultAt(table.name, line, fault));
      } else if (totals.isTotal(cells)) {
        reading.reject(faultAt(table.name, line, "this row totals those above it. Remove it, or pass --skip-bad."));
        totalLines.add(line);
      } else {
        firstLine ??= line;
        for (const [at, profile] of profiles.entries()) profile.add(cells[at] ?? "", line);
      }
    }
  }
  return { profiles, totalLines, firstLine };
}

/** The data rows. Leaves out blank rows, and repeats of the header, which joined files and printed pages have. */
async function* recordsOf(
  { name, header, batches }: Table,
  from: number,
  to: number,
  { warn }: Reading,
): AsyncGenerator<CsvRecord[]> {
  const isData = ({ cells }: CsvRecord): boolean => {
    if (cells.every((cell) => cell === "")) return false;
    const isHeader = header.length > 1 && header.every((cell, at) => cell === cells[at]);
    if (isHeader) warn(`${name}: left out rows that repeat the header.`);
    return !isHeader;
  };
  for await (const records of batches(from, to)) yield records.filter(isData);
}

function shapeFault({ cells, runaway }: CsvRecord, { header, usualWidth, delimiter }: Table): string | undefined {
  if (runaway) return OPEN_QUOTE;
  if (cells.length === header.length) return undefined;
  const sizes = `${cells.length} ${cells.length === 1 ? "cell" : "cells"}, but the header has ${header.length}.`;
  if (cells.length < header.length) {
    const lacksNamed = header.slice(cells.length).some((name) => name !== "");
    return lacksNamed ? `${sizes} Add the missing cells, or pass --skip-bad.` : undefined;
  }
  if (cells.length === usualWidth && cells.slice(header.length).every((cell) => cell === "")) return undefined;
  return `${sizes} Quote values that contain ${delimiter === "," ? "a comma" : quote(delimiter)}, or pass --skip-bad.`;
}

/** The document, or what is wrong with the row. An empty cell gives no field. */
function documentOf(cells: readonly string[], columns: readonly Column[]): JsonObject | string {
  const fields: [string, Json][] = [];
  for (const [at, column] of columns.entries()) {
    const cell = cells[at] ?? "";
    if (isMissing(cell, column)) continue;
    const value = column.read(cell);
    if (value === undefined) {
      const option = column.kind === "date" ? "--date-order" : "--decimal";
      const advice = column.isDeclared ? ", as the settings declare. Mend it" : `. Check ${option}, mend it`;
      return `${quote(cell)} in column ${quote(column.name)} is not a ${column.kind}${advice}, or pass --skip-bad.`;
    }
    if (value !== "" || column.kind !== "text") fields.push([column.name, value]);
  }
  return Object.fromEntries(fields);
}

function pointIn(columns: readonly Column[], { fields }: Reading): PointColumns | undefined {
  const point = pointColumns(columns.map(({ name }) => name));
  const holdsNumbers = (wanted: string): boolean =>
    columns.some(({ name, kind }) => name === wanted && kind === "number");
  const isTaken = fields.some(({ name, type = "GEO" }) => name === point?.name && type !== "GEO");
  return point && holdsNumbers(point.lat) && holdsNumbers(point.lng) && !isTaken ? point : undefined;
}

function withPoint(document: JsonObject, point: PointColumns): JsonObject {
  const lat = Number(document[point.lat]);
  const lng = Number(document[point.lng]);
  return Math.abs(lat) <= 90 && Math.abs(lng) <= 180 ? { ...document, [point.name]: { lat, lng } } : document;
}
