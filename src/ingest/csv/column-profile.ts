import type { Json } from "../../core/json.ts";
import { rewriteBigIntegers } from "../json/big-integers.ts";
import { jsonOf } from "../json/parse.ts";
import { DATE_ORDERS, type DateOrder, DECIMAL_MARKS, type DecimalMark } from "../options.ts";
import { type DatesByOrder, datesByOrder } from "./dates.ts";
import { numeralOf } from "./numbers.ts";

/** How people and spreadsheets write that a number or a date is not there. */
const PLACEHOLDER =
  /^(n\/?a|nan|null|none|-+|–|—|\?|\\N|-?inf(inity)?|#(n\/a|div\/0!|value!|ref!|num!|name\?|null!))$/i;
/** Four digits before the first colon. After it, they could be a time zone. */
const FULL_YEAR = /^[^:]*\d{4}/;
const BOOLEAN = /^(true|false)$/i;
/** After so many cells of nothing but text, the column is text beyond doubt, and the rest need no look. */
const CONVINCING_TEXTS = 50;

export type CellKind = "number" | "date" | "boolean" | "list" | "placeholder" | "text";

export interface Example {
  cell: string;
  line: number;
}

/** The ways to read a column, such as its decimal marks, that all its cells so far allow. */
export class Conventions<Way extends string> {
  possible: readonly Way[];
  /** The first cell whose value differs between the first two ways. */
  doubt: Example | undefined;
  /** The cell that ruled out the last way. */
  misfit: Example | undefined;

  constructor(ways: readonly Way[]) {
    this.possible = ways;
  }

  narrow(read: (way: Way) => Json | undefined, example: Example): void {
    const values = this.possible.map(read);
    if (values.includes(undefined)) {
      this.possible = this.possible.filter((_, at) => values[at] !== undefined);
      if (this.possible.length === 0) this.misfit = example;
    }
    if (!this.doubt && values[1] !== undefined && values[0] !== values[1]) this.doubt = example;
  }
}

/** What all the values of a column have in common, in constant memory. */
export class ColumnProfile {
  readonly kinds = new Map<CellKind, { count: number; first: Example }>();
  readonly marks = new Conventions<DecimalMark>(DECIMAL_MARKS);
  readonly orders = new Conventions<DateOrder>(DATE_ORDERS);
  readonly currencies = new Set<string>();
  /** Every number is written as `(12)` or `12-`, which then are no negative amounts. */
  onlyAccounting = true;
  onlyWhole = true;
  /** Every number is whole, or could be a list of two such as `2,4`. */
  onlyWholeOrPairs = true;
  pairs: { count: number; first: Example } | undefined;
  /** The first date whose year has two digits, and the orders in which some such year lies in the last century. */
  shortYear: Example | undefined;
  readonly lastCentury = new Set<DateOrder>();
  /** Every date is already written as it would be stored. */
  onlyIso = true;
  /** Over the numbers, with the likelier mark. */
  least = Number.POSITIVE_INFINITY;
  most = Number.NEGATIVE_INFINITY;

  count(kind: CellKind): number {
    return this.kinds.get(kind)?.count ?? 0;
  }

  add(cell: string, line: number): void {
    if (cell === "" || (this.kinds.size === 1 && this.count("text") >= CONVINCING_TEXTS)) return;
    const example = { cell: cell.trim(), line };
    this.onlyIso &&= example.cell === cell;
    const kind = this.#observe(example);
    const seen = this.kinds.get(kind);
    if (seen) seen.count++;
    else this.kinds.set(kind, { count: 1, first: example });
  }

  #observe(example: Example): CellKind {
    const { cell } = example;
    const numeral = numeralOf(cell);
    if (numeral) {
      this.marks.narrow((mark) => (Number.isNaN(numeral[mark]) ? undefined : numeral[mark]), example);
      if (numeral.currency) this.currencies.add(numeral.currency);
      this.onlyAccounting &&= numeral.accounting === true;
      this.onlyWhole &&= /^-?\d+(\.0)?$/.test(cell);
      if (this.onlyWholeOrPairs && !this.onlyWhole) this.#notePair(example);
      const number = Number.isNaN(numeral["."]) ? numeral[","] : numeral["."];
      this.least = Math.min(this.least, number);
      this.most = Math.max(this.most, number);
      return "number";
    }
    const dates = datesByOrder(cell);
    if (dates) {
      this.orders.narrow((order) => dates[order], example);
      this.onlyIso &&= dates.ymd === cell;
      if (!FULL_YEAR.test(cell)) this.#noteShortYear(dates, example);
      return "date";
    }
    if (BOOLEAN.test(cell)) return "boolean";
    if (isPlaceholder(cell)) return "placeholder";
    return cell[0] === "[" && jsonIn(cell) !== undefined ? "list" : "text";
  }

  #notePair(example: Example): void {
    if (/^[1-9]\d*,[1-9]\d*$/.test(example.cell)) {
      this.pairs ??= { count: 0, first: example };
      this.pairs.count++;
    } else this.onlyWholeOrPairs = /^\d+$/.test(example.cell);
  }

  #noteShortYear(dates: DatesByOrder, example: Example): void {
    this.shortYear ??= example;
    for (const order of DATE_ORDERS) if (dates[order]?.startsWith("19")) this.lastCentury.add(order);
  }
}

export function isPlaceholder(cell: string): boolean {
  return PLACEHOLDER.test(cell);
}

export function jsonIn(cell: string): Json | undefined {
  return jsonOf(rewriteBigIntegers(cell, (digits) => `"${digits}"`));
}
