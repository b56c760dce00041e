import { quote } from "../../core/quote.ts";
import { jsonOf } from "../json/parse.ts";
import type { Question } from "../options.ts";
import { type Reading, unanswered } from "../reading.ts";
import { bareText } from "./cell-guards.ts";
import type { ColumnProfile } from "./column-profile.ts";
import type { CsvRecord } from "./records.ts";

/** How many lines of title and export details may stand above a table. */
const MAX_PREAMBLE = 30;
/** A number or a date, but not a year or a month, which do name columns. */
const VALUE = /^(?!(19|20)\d\d([-/]\d\d)?$)-?\d[\d.,:/ TZ+-]*$/;
const TYPED_NAME = /^(.+):(string|json)$/s;

export interface ColumnName {
  name: string;
  /** From a header such as `zip:string` or `location:json`. */
  marked: "string" | "json" | undefined;
  /** The header's cell was empty. */
  unnamed: boolean;
}

interface HeaderSigns {
  /** A blank line stands above it. */
  isSetApart: boolean;
  /** It has only words, and the row below it has numbers or dates. */
  headsValues: boolean;
}

export function isValue(cell: string): boolean {
  return VALUE.test(cell);
}

/** The place of the header among records that are not blank: the first, unless it is plainly a title. */
export function findHeader(records: readonly CsvRecord[]): number {
  const top = records.slice(0, MAX_PREAMBLE);
  const found = top.findIndex((record, at) => {
    if (at === 0 || !readsAsHeader(record)) return false;
    const isSetApart = record.line > top[at - 1].lastLine + 1;
    if (isSetApart && !readsAsHeader(top[0])) return true;
    const below = top.at(at + 1);
    const headsRows = below ? fits(below, record) && fits(record, below) : isSetApart;
    const headsValues = below !== undefined && !readsAsHeader(below);
    return headsRows && top.slice(0, at).every((above) => isTitleOver(above, record, { isSetApart, headsValues }));
  });
  return Math.max(found, 0);
}

/** Refuses a header that looks like data, and mentions a title that was passed over. */
export function checkHeader(header: CsvRecord, above: readonly CsvRecord[], source: string, { warn }: Reading): void {
  const choices = [header, ...above].map(({ line, cells }) => ({
    value: String(line),
    label: quote(cells.join(", ")),
  }));
  const question: Question = { parameter: "headerRow", text: "Which line names the columns?", choices };
  const value = header.cells.find(isValue);
  if (value !== undefined) {
    const advice = `Pass --header-row ${header.line} if it is, another line's number, or 0 if the columns have no names.`;
    const fault = `this does not look like a header, as it holds ${quote(value)}. ${advice}`;
    throw unanswered(source, header.line, fault, { ...question, choices: [{ value: "0", label: "none" }, ...choices] });
  }
  if (above.length === 0) return;
  const title = quote(above[0].cells.find((cell) => cell !== ""));
  warn(
    `${source}: took line ${header.line} for the header, and left out the title above it (${title}). If that is wrong, pass --header-row.`,
    { ...question, assumed: String(header.line) },
  );
}

/** Warns when the first row has text in every column of numbers or dates: it may hold units, or a second header. */
export function checkFirstRow(
  line: number,
  profiles: readonly ColumnProfile[],
  source: string,
  { warn }: Reading,
): void {
  const measured = profiles.filter(
    (profile) => profile.count("number") + profile.count("date") > profile.count("text"),
  );
  const worded = measured.filter(
    (profile) => profile.count("text") === 1 && profile.kinds.get("text")?.first.line === line,
  );
  const hasValues = measured.some(({ kinds }) =>
    [kinds.get("number"), kinds.get("date")].some((kind) => kind?.first.line === line),
  );
  if (worded.length === 0 || hasValues) return;
  const advice = `If it holds units, remove it. If it names the columns, pass --header-row ${line}.`;
  warn(`${source}: line ${line} has words above numbers or dates, and was read as a document. ${advice}`, {
    parameter: "headerRow",
    text: `Does line ${line} name the columns?`,
    choices: [{ value: String(line) }],
  });
}

/** A title has few cells for its table, where a header has at most an empty name here and there. */
function isTitleOver(title: CsvRecord, header: CsvRecord, { isSetApart, headsValues }: HeaderSigns): boolean {
  const [filled, wanted] = [filledIn(title), filledIn(header)];
  const lacksOnlyRowLabels = title.cells[0] === "" && filled === wanted - 1;
  if (filled >= wanted || lacksOnlyRowLabels) return false;
  if (headsValues && title.cells.length < header.cells.length) return true;
  return filled * 2 <= wanted || (isSetApart && title.cells[filled - 1] !== "");
}

function fits(record: CsvRecord, within: CsvRecord): boolean {
  return filledIn(record) <= within.cells.length;
}

function filledIn({ cells }: CsvRecord): number {
  return cells.filter((cell) => cell !== "").length;
}

function readsAsHeader({ cells }: CsvRecord): boolean {
  return !cells.some(isValue);
}

/** Repeated names get a number, and empty ones their place: `name`, `name_2`, `column_3`. */
export function columnNames(header: readonly string[]): ColumnName[] {
  const columns = header.map(columnName);
  const given = new Set(columns.filter(({ unnamed }) => !unnamed).map(({ name }) => name));
  const taken = new Set<string>();
  const turns = new Map<string, number>();
  return columns.map((column) => {
    let { name } = column;
    while (taken.has(name) || ((column.unnamed || name !== column.name) && given.has(name))) {
      const turn = (turns.get(column.name) ?? 1) + 1;
      turns.set(column.name, turn);
      name = `${column.name}_${turn}`;
    }
    taken.add(name);
    return { ...column, name };
  });
}

/** Before a type, a name may be a JSON string, which can spell any key. */
export function columnName(cell: string, at: number): ColumnName {
  const text = bareText(cell.replace(/\s+/g, " ").trim(), false);
  const [, name = text, type] = TYPED_NAME.exec(text) ?? [];
  const marked = type === "string" || type === "json" ? type : undefined;
  const spelt = marked && jsonOf(cell.slice(0, cell.lastIndexOf(":")));
  if (typeof spelt === "string") return { name: spelt, marked, unnamed: false };
  return { name: name.trim() || `column_${at + 1}`, marked, unnamed: text === "" };
}
