import { quote } from "../../core/quote.ts";
import { type DateOrder, DECIMAL_MARKS, type DecimalMark, type Question } from "../options.ts";
import { type Reading, unanswered } from "../reading.ts";
import { shellWord } from "../shape/split.ts";
import { wordsOf } from "./column-kind.ts";
import type { ColumnProfile, Conventions } from "./column-profile.ts";
import { datesByOrder, YEARS_AHEAD } from "./dates.ts";
import { numeralOf } from "./numbers.ts";

const AMOUNT_NAME = /price|cost|amount|total|weight|rating|preis|prix|precio|pre[cçz]+o|prijs|betrag|gewicht/;
const PAST_NAME = /birth|(^| )(dob|born|died|death|founded|established)( |$)/;
/** When a greater share of a column's numbers has a comma, it is a decimal mark and not a list's separator. */
const MAX_LIST_SHARE = 0.75;

/** What the rest of the table can tell about a column whose numbers or dates are ambiguous. */
export interface TableContext {
  source: string;
  delimiter: string;
  /** Of the table's columns that hold numbers or dates. */
  profiles: readonly ColumnProfile[];
  reading: Reading;
}

/** `1.234` is a little over one, or over a thousand. The flag decides, else the column, else the others. */
export function decimalMarkOf(name: string, { marks }: ColumnProfile, table: TableContext): DecimalMark {
  if (table.reading.decimal) return table.reading.decimal;
  const { doubt, possible } = marks;
  if (!doubt || possible.length < 2) return possible[0] ?? ".";
  const hasPoint = doubt.cell.includes(".");
  // Where the decimal mark is a comma, spreadsheets do not separate cells with one.
  if (table.delimiter === "," && hasPoint) return ".";
  const agreed = agreedBy(table.profiles.map((profile) => profile.marks));
  if (agreed) return agreed;
  if (table.delimiter === "," || (table.delimiter !== ";" && hasPoint)) return ".";
  const numeral = numeralOf(doubt.cell);
  const fault = `${quote(doubt.cell)} in column ${quote(name)} could be ${numeral?.["."]} or ${numeral?.[","]}.`;
  const advice = 'Pass "--decimal ." for the first or "--decimal ," for the second.';
  throw unanswered(table.source, doubt.line, `${fault} ${advice}`, {
    parameter: "decimal",
    text: `Which number is ${quote(doubt.cell)} in column ${quote(name)}?`,
    choices: DECIMAL_MARKS.map((value) => ({ value, label: String(numeral?.[value]) })),
  });
}

/** Whether `2,4` is a list: in a comma-separated file, among whole numbers, it is seldom a fraction. Warns if so. */
export function holdsLists(name: string, profile: ColumnProfile, table: TableContext): boolean {
  const { source, delimiter, profiles, reading } = table;
  const { pairs } = profile;
  if (!pairs || delimiter !== "," || reading.decimal || AMOUNT_NAME.test(wordsOf(name))) return false;
  const showsFractions = (other: ColumnProfile): boolean =>
    other.marks.possible.join() === "," &&
    (!other.onlyWholeOrPairs || (other.pairs?.count ?? 0) > other.count("number") * MAX_LIST_SHARE);
  if (!profile.onlyWholeOrPairs || profile.marks.possible.join() !== "," || profiles.some(showsFractions)) return false;
  const { cell, line } = pairs.first;
  const advice = `For lists, pass --split ${shellWord(name)}; for fractions, "--decimal ,".`;
  const question: Question = {
    parameter: "decimal",
    text: `Is ${quote(cell)} in column ${quote(name)} a number?`,
    choices: [{ value: ",", label: String(numeralOf(cell)?.[","]) }],
  };
  reading.warn(
    `${source}: column ${quote(name)} was read as text, since ${quote(cell)} on line ${line} may be a list. ${advice}`,
    question,
  );
  return true;
}

/** How far in the future a two-digit year may lie. Warns that the century is a guess. */
export function yearsAheadOf(name: string, profile: ColumnProfile, order: DateOrder, table: TableContext): number {
  const { shortYear, lastCentury } = profile;
  if (!shortYear) return YEARS_AHEAD;
  // A column that reaches back into the last century is about the past.
  const ahead = lastCentury.has(order) || PAST_NAME.test(wordsOf(name)) ? 0 : YEARS_AHEAD;
  const last = new Date().getFullYear() + ahead;
  const example = `${quote(shortYear.cell)} on line ${shortYear.line}`;
  table.reading.warn(
    `${table.source}: column ${quote(name)} has years of two digits, such as ${example}. Their century was guessed: they were read as ${last - 99} to ${last}.`,
  );
  return ahead;
}

/** `01/02/2024` is in January or in February. The flag decides, else the column, else the others. */
export function dateOrderOf(name: string, { orders }: ColumnProfile, table: TableContext): DateOrder {
  if (table.reading.dateOrder) return table.reading.dateOrder;
  const { doubt } = orders;
  // A year of two digits comes first only when it can come nowhere else.
  const possible = orders.possible.filter((order) => order !== "ymd");
  if (!doubt || possible.length < 2) return possible[0] ?? "ymd";
  const agreed = agreedBy(table.profiles.map((profile) => profile.orders));
  if (agreed && orders.possible.includes(agreed)) return agreed;
  const dates = datesByOrder(doubt.cell);
  const fault = `${quote(doubt.cell)} in column ${quote(name)} could be ${dates?.dmy} or ${dates?.mdy}.`;
  throw unanswered(table.source, doubt.line, `${fault} Pass --date-order dmy for the first or mdy for the second.`, {
    parameter: "dateOrder",
    text: `Which date is ${quote(doubt.cell)} in column ${quote(name)}?`,
    choices: orders.possible.map((value) => ({ value, label: dates?.[value] })),
  });
}

/** The convention of the columns that allow only one, if they all have the same. */
function agreedBy<Way extends string>(columns: readonly Conventions<Way>[]): Way | undefined {
  const [way, other] = new Set(columns.flatMap(({ possible }) => (possible.length === 1 ? possible : [])));
  return other === undefined ? way : undefined;
}
