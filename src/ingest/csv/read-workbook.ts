import { buffer } from "node:stream/consumers";
import { unzipSync } from "fflate";
import readXlsx from "read-excel-file/node";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import { quote } from "../../core/quote.ts";
import { documentError } from "../../engine/documents/place.ts";
import type { Source } from "../bytes/source.ts";
import { faultAt, type Reading, type Rows } from "../reading.ts";
import { checkHeader, findHeader } from "./header.ts";
import { withPaddedNumbers } from "./padded-numbers.ts";
import { readTable } from "./read-table.ts";
import type { CsvRecord } from "./records.ts";

/** A workbook is read whole, and takes a few times its unpacked size in memory. */
const MAX_UNPACKED_BYTES = 256 * 1024 * 1024;
const ROWS_IN_BATCH = 5_000;
/** Numbers are rounded as a spreadsheet shows them, since it stores 0.1 + 0.2 as 0.30000000000000004. */
const SHOWN_DIGITS = 15;

interface Sheet {
  sheet: string;
  data: unknown[][];
}

/** One sheet of an .xlsx file, read as its CSV would be. A row's number stands for its line. */
export async function* readWorkbook(source: Source, reading: Reading): Rows {
  const { name } = source;
  const { headerRow } = reading;
  const { data } = chooseSheet(await sheetsOf(source), name, reading);
  const records = data
    .map((row, at) => recordOf(row, at + 1, reading))
    .filter(({ cells, line }) => line >= (headerRow ?? 0) && cells.some((cell) => cell !== ""));
  if (records.length === 0) throw faultAt(name, undefined, "found no header in the sheet.");
  const at = headerRow === undefined ? findHeader(records) : 0;
  if (headerRow === undefined) checkHeader(records[at], records.slice(0, at), name, reading);
  const header = records[at].cells.map((cell) => (headerRow === 0 ? "" : cell));
  const rows = records.slice(headerRow === 0 ? 0 : at + 1);

  async function* batches(from: number, to: number): AsyncGenerator<CsvRecord[]> {
    for (let start = 0; start < rows.length; start += ROWS_IN_BATCH) {
      reading.advance(name, from + ((to - from) * start) / rows.length);
      yield rows.slice(start, start + ROWS_IN_BATCH);
    }
  }
  yield* readTable({ name, header, usualWidth: header.length, delimiter: ",", batches }, reading);
}

async function sheetsOf(source: Source): Promise<Sheet[]> {
  const bytes = source.size > MAX_UNPACKED_BYTES ? undefined : await buffer(source.read());
  const parts = bytes && partsOf(bytes, source.name);
  if (parts && !parts.some(({ name }) => /^xl\/workbook.*\.xml$/.test(name))) {
    const advice = "Unpack it, or save a spreadsheet as .xlsx or CSV.";
    throw faultAt(source.name, undefined, `this file is a zip archive, but no .xlsx workbook. ${advice}`);
  }
  if (!bytes || !parts || parts.reduce((sum, { size }) => sum + size, 0) > MAX_UNPACKED_BYTES) {
    const fault = `unpacked, the workbook is larger than the limit of ${MAX_UNPACKED_BYTES} bytes. Save the sheet as CSV.`;
    throw documentError({ source: source.name }, fault, { code: "LIMIT_EXCEEDED" });
  }
  const sheets = await Promise.resolve(bytes)
    .then(withPaddedNumbers)
    .then((padded) => readXlsx(padded))
    .catch(explainDamage(source.name));
  // A sheet that is only a chart has no cells.
  return sheets.map(({ sheet, data = [] }) => ({ sheet, data }));
}

/** The archive's XML files with their sizes, without unpacking any. */
function partsOf(bytes: Buffer, source: string): { name: string; size: number }[] {
  const parts: { name: string; size: number }[] = [];
  try {
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (/\.(xml|rels)$/.test(name)) parts.push({ name, size: originalSize });
        return false;
      },
    });
  } catch (error) {
    explainDamage(source)(error as Error);
  }
  return parts;
}

function explainDamage(source: string): (error: Error) => never {
  return ({ message }) => {
    throw faultAt(source, undefined, `the workbook or zip archive is damaged or cut short (${message}).`);
  };
}

/** The named sheet, else the first that holds a table and not just notes. */
function chooseSheet(sheets: readonly Sheet[], source: string, { sheet: wanted, warn }: Reading): Sheet {
  const listed = (some: readonly Sheet[]): string => some.map(({ sheet }) => quote(sheet)).join(", ");
  if (wanted !== undefined) {
    const named = sheets.find(({ sheet }) => sheet.trim().toLowerCase() === wanted.trim().toLowerCase());
    if (named) return named;
    const names = sheets.map(({ sheet }) => sheet);
    const hint = didYouMeanHint(wanted, names) || ` It has ${listed(sheets)}.`;
    throw faultAt(source, undefined, `there is no sheet ${quote(wanted)}.${hint}`);
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  const withRows = filled.filter(({ data }) => data.length > 1);
  const chosen = withRows.find(({ data }) => data[0].length > 1) ?? withRows.at(0) ?? filled.at(0);
  if (!chosen) throw faultAt(source, undefined, "there is nothing in it.");
  if (filled.length > 1) {
    const others = listed(filled.filter((sheet) => sheet !== chosen));
    warn(`${source}: only the sheet ${quote(chosen.sheet)} was read, and not ${others}. Choose one with --sheet.`, {
      parameter: "sheet",
      text: "Which sheet holds the documents?",
      choices: filled.map(({ sheet }) => ({ value: sheet })),
      assumed: chosen.sheet,
    });
  }
  return chosen;
}

function recordOf(row: readonly unknown[], line: number, { decimal = "." }: Reading): CsvRecord {
  const cells = Array.from(row, (value) => {
    if (value instanceof Date) return dateText(value);
    if (typeof value !== "number") return String(value ?? "");
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(SHOWN_DIGITS))).replace(".", decimal);
  });
  return { cells, line, lastLine: line, runaway: false };
}

/** A sheet's times have no zone. One without a date lies on the calendar's day zero, at the end of 1899. */
function dateText(date: Date): string {
  const iso = new Date(Math.round(date.getTime() / 1000) * 1000).toJSON()?.replace(".000Z", "") ?? "";
  return /^1899-12-3[01]T/.test(iso) ? iso.slice(11) : iso.replace("T00:00:00", "");
}
