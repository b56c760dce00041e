import { badInput, type SiftqlError } from "../core/errors.ts";
import type { JsonObject } from "../core/json.ts";
import type { Limits } from "../core/limits.ts";
import { documentError } from "../engine/documents/place.ts";
import type { FieldSettings } from "../engine/settings.ts";
import type { Question, ReadOptions } from "./options.ts";

/** A document as it was found: an object, or JSON text that nobody has parsed yet. */
export interface Row {
  data: JsonObject | string;
  source: string;
  line?: number;
}

export type Rows = AsyncIterable<Row[]>;

/** What a reader is given, and where it reports. */
export interface Reading extends ReadOptions {
  limits: Limits;
  idField?: string;
  /** A declared type wins over the one that a column's values suggest. */
  fields: readonly FieldSettings[];
  /** `question` is what the message asks the user to settle. */
  warn(message: string, question?: Question): void;
  /** Hears the names of a table's columns, before its rows. */
  onColumns?(names: readonly string[]): void;
  /** Throws, unless bad rows are to be skipped. */
  reject(error: SiftqlError): void;
  /** Called as a source is read, with the share of it that is done. Throws once the import is abandoned. */
  advance(source: string, share: number): void;
}

export function faultAt(source: string, line: number | undefined, fault: string): SiftqlError {
  return documentError({ source, line }, fault);
}

/** A fault that the user can settle by answering `question`. */
export function unanswered(source: string, line: number | undefined, fault: string, question: Question): SiftqlError {
  const { message, details } = faultAt(source, line, fault);
  return badInput(message, { ...details, question: { ...question, required: true } });
}

export function tooLargeAt(source: string, line: number | undefined, { maxDocumentBytes }: Limits): SiftqlError {
  const fault = `the document is larger than the limit of ${maxDocumentBytes} bytes.`;
  return documentError({ source, line }, fault, { code: "LIMIT_EXCEEDED" });
}
