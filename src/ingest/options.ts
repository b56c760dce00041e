import type { IndexSettingsInput } from "../engine/settings.ts";
import type { ImportResult } from "../engine/writes.ts";
import type { DataFormat } from "./formats.ts";

export const DECIMAL_MARKS = [".", ","] as const;
export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;

export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Each settles what a file leaves open. What is not given is worked out from the file. */
export interface ReadOptions {
  format?: DataFormat;
  /** A label of the WHATWG Encoding Standard, such as `windows-1251`. */
  encoding?: string;
  /** `tab` stands for a tab. */
  delimiter?: string;
  /** `none` for a table that quotes nothing. */
  quote?: string;
  /** The line that names the columns, from 1; 0 when none does. */
  headerRow?: number;
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** The dotted path of the documents in a JSON object; `.` when the object is itself the document. */
  list?: string;
  /** The sheet of a workbook. */
  sheet?: string;
  /** Columns whose comma-separated values become lists. */
  split?: readonly string[];
  /** Rows that share this column's value become one document. */
  groupBy?: string;
}

/** An ambiguity in a file, which an import option settles. */
export interface Question {
  /** The option that answers it. */
  parameter: keyof ReadOptions | "idField";
  text: string;
  choices: { value: string; label?: string }[];
  /** The choice that holds when none is made. */
  assumed?: string;
  /** The import fails without an answer. */
  required?: boolean;
}

export interface ImportOptions extends ReadOptions {
  index?: string;
  idField?: string;
  settings?: IndexSettingsInput;
  replace?: boolean;
  /** With `replace`: forgets the inferred fields, and takes them from this file. */
  retype?: boolean;
  /** Leaves out what cannot be read or stored, in place of failing. */
  skipBad?: boolean;
  /** Lets `replace` empty the index when every row was skipped. */
  allowEmpty?: boolean;
  /** Hears of every row that is left out; the report holds only the first. */
  onSkip?: (message: string) => void;
  onProgress?: (progress: Progress) => void;
  /** Abandons the import, unless it is already being committed. */
  signal?: AbortSignal;
}

export interface Progress {
  source: string;
  /** How much of the source is read, 0 to 1. */
  share: number;
  documents: number;
}

export interface ImportReport extends ImportResult {
  idField: string;
  generatedIds: boolean;
  skipped: { count: number; messages: string[] };
  /** Those that were settled by a guess. Each has a warning too. */
  questions: Question[];
}
