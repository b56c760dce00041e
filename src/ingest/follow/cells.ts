/** What the two databases share in making ids and values of cells. */
import { badInput } from "../../core/errors.ts";
import type { Json } from "../../core/json.ts";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import { quote } from "../../core/quote.ts";
import { rewriteBigIntegers } from "../json/big-integers.ts";
import { jsonOf } from "../json/parse.ts";

export type Cell = string | number | bigint | Buffer | null;

/** Enough for a UUID or a SHA-256, which are worth filtering by. A longer blob is not even read. */
export const MAX_BLOB_BYTES = 32;

/** A key's one value as text, or its values joined by colons. Undefined when one is NULL or missing. */
export function idOf(key: readonly (Cell | undefined)[]): string | undefined {
  if (key.some((cell) => cell === null || cell === undefined)) return undefined;
  const parts = key.map((cell) => (Buffer.isBuffer(cell) ? cell.toString("hex") : String(cell)));
  return parts.length === 1 ? parts[0] : parts.map((part) => part.replace(/[%:]/g, encodeURIComponent)).join(":");
}

/** The inverse of `idOf`, for a key of `length` columns. Undefined when the id has another number of parts. */
export function partsOf(id: string, length: number): string[] | undefined {
  const parts = length === 1 ? [id] : id.split(":").map((part) => part.replace(/%25|%3A/g, decodeURIComponent));
  return parts.length === length ? parts : undefined;
}

/** The field that holds a document's id: the key's column, or for a composite key a name that no column has. */
export function idFieldOf(key: readonly string[], columns: readonly string[]): string {
  if (key.length === 1) return key[0];
  let field = "_id";
  while (columns.some((column) => column.toLowerCase() === field)) field = `_${field}`;
  return field;
}

/** The column that identifies the rows of a view, or of a table that has no key. */
export function assumedKey(table: string, columns: readonly string[], idField: string | undefined): string {
  if (idField === undefined) return columns.find((column) => /^_?id$/i.test(column)) ?? columns[0];
  if (columns.includes(idField)) return idField;
  throw badInput(`${quote(table)} has no column ${quote(idField)}.${didYouMeanHint(idField, columns)}`);
}

/** The value of JSON text, in which an integer too large for a number becomes a string. Other text stays text. */
export function jsonIn(text: string): Json {
  const value = jsonOf(rewriteBigIntegers(text, (digits) => `"${digits}"`));
  return value === undefined ? text : value;
}
