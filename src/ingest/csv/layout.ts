import { badInput } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import type { Text } from "../bytes/text.ts";
import { faultAt, type Reading, unanswered } from "../reading.ts";
import { checkHeader, findHeader } from "./header.ts";
import { type CsvRecord, type Dialect, LINE_END, sampleRecords } from "./records.ts";

const DELIMITERS = [",", "\t", ";", "|"];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?:\r|\n|$)/i;

/** How a table is laid out in its text. */
export interface Layout extends Dialect {
  /** The header's cells; all empty when there is no header. */
  header: string[];
  /**
   * How many cells most rows have. It exceeds the header's when the rows end in a delimiter and the header does not.
   */
  usualWidth: number;
  /** Where the rows start. */
  firstLine: number;
  firstByte: number;
}

interface Trial extends Dialect {
  header: CsvRecord;
  above: CsvRecord[];
  rows: CsvRecord[];
  /** The evidence for this delimiter, strongest first. */
  merits: number[];
}

export function layoutOf(text: Text, reading: Reading): Layout {
  const declared = SEPARATOR_LINE.exec(text.head)?.[1];
  const given = /^(tab|\\t)$/i.test(reading.delimiter ?? "") ? "\t" : (reading.delimiter ?? declared);
  const mark = reading.quote === "none" ? undefined : (reading.quote ?? '"');
  if (given === "" || /[\r\n]/.test(given ?? "") || (mark !== undefined && (mark.length !== 1 || mark === given))) {
    throw badInput("--delimiter takes text without a line break, and --quote another single character, or none.");
  }
  const delimiters = given === undefined ? DELIMITERS.filter((one) => isCandidate(one, text, reading)) : [given];
  const trials = delimiters.flatMap((delimiter) => trial(text, { delimiter, quote: mark }, declared, reading) ?? []);
  const { header, above, rows, delimiter } = best(trials, text, reading);

  if (reading.headerRow === undefined) checkHeader(header, above, text.name, reading);
  const isHeaderless = reading.headerRow === 0;
  const firstLine = isHeaderless ? header.line : header.lastLine + 1;
  const lineEnd = [...text.head.matchAll(LINE_END)][firstLine - 2];
  if (!lineEnd && !isHeaderless && !text.isShort) throw faultAt(text.name, header.line, "the header is too long.");
  const skipped = firstLine === 1 ? "" : text.head.slice(0, lineEnd && lineEnd.index + lineEnd[0].length);
  return {
    delimiter,
    quote: mark,
    header: isHeaderless ? header.cells.map(() => "") : header.cells,
    usualWidth: usualWidth(rows) ?? header.cells.length,
    firstLine,
    firstByte: Buffer.byteLength(skipped),
  };
}

function isCandidate(delimiter: string, { head }: Text, { format }: Reading): boolean {
  if (format !== "tsv") return delimiter === "," || head.includes(delimiter);
  // A TSV does not quote its commas, so another separator counts only in the first line of a file with no tabs.
  return delimiter === "\t" || (!head.includes("\t") && head.split("\n", 1)[0].includes(delimiter));
}

function trial(text: Text, dialect: Dialect, declared: string | undefined, { headerRow }: Reading): Trial | undefined {
  const records = sampleRecords(text.head, dialect)
    .slice(declared === undefined ? 0 : 1)
    .filter(({ cells }) => cells.some((cell) => cell !== ""));
  if (records.length === 0) return undefined;
  const at = headerRow === undefined ? findHeader(records) : records.findIndex(({ line }) => line >= headerRow);
  if (at < 0) return undefined;
  const header = records[at];
  const table = records.slice(at);
  const width = header.cells.length;
  const fitting = table.filter(({ cells }) => cells.length >= width && cells.slice(width).join("") === "");
  const strayQuotes = table.filter(({ hasStrayQuote }) => hasStrayQuote);
  // Under a header of one cell, a separator in the rows is no evidence; under a title, it is less than a header's.
  const evidence = width === 1 ? 0 : fitting.length - (at > 0 && fitting.length < table.length ? table.length / 2 : 0);
  return {
    ...dialect,
    header,
    above: records.slice(0, at),
    rows: table.slice(1),
    merits: [evidence, -strayQuotes.length, width],
  };
}

function best(trials: Trial[], { name }: Text, { headerRow }: Reading): Trial {
  const compare = (a: Trial, b: Trial): number => b.merits.map((merit, at) => merit - a.merits[at]).find(Boolean) ?? 0;
  const [first, second] = trials.sort(compare);
  if (!first) {
    const fault = headerRow ? `found no header from line ${headerRow} on.` : "found no header. Is a quote left open?";
    throw faultAt(name, undefined, fault);
  }
  if (second && first.header.cells.length > 1 && compare(first, second) === 0) {
    const both = `${quote(first.delimiter)} or by ${quote(second.delimiter)}`;
    throw unanswered(name, first.header.line, `the cells could be separated by ${both}. Say which with --delimiter.`, {
      parameter: "delimiter",
      text: "What separates the cells?",
      choices: [first, second].map(({ delimiter }) => ({ value: delimiter === "\t" ? "tab" : delimiter })),
    });
  }
  return first;
}

function usualWidth(rows: readonly CsvRecord[]): number | undefined {
  const widths = rows.map(({ cells }) => cells.length).sort((a, b) => a - b);
  return widths[(widths.length - 1) >> 1];
}
