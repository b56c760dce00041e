import type { Json } from "../../../core/json.ts";
import { type Cell, jsonIn, MAX_BLOB_BYTES } from "../cells.ts";
import { sqlName } from "./connection.ts";
import type { Column } from "./shape.ts";

/** How many cells `possibleCells` gives. */
export const CELLS_PER_PART = 3;

const JSON_TYPE = /json/i;
const BOOLEAN_TYPE = /^bool/i;
const DATE_TYPE = /date|timestamp/i;
const OBJECT_OR_LIST = /^\s*[[{]/;
const INTEGER = /^-?\d{1,19}$/;
const HEX = /^(?:[0-9a-f]{2})*$/;

const DAY_MS = 86_400_000;
const JULIAN_DAY_OF_1970 = 2_440_587.5;
/** The sizes at which a number can only be one kind of date. A year, or 20240131, is none of them. */
const DATE_SCALES = [
  { from: 2e6, to: 3e6, milliseconds: (day: number) => (day - JULIAN_DAY_OF_1970) * DAY_MS },
  { from: 1e8, to: 1e11, milliseconds: (seconds: number) => seconds * 1_000 },
  { from: 1e11, to: 1e14, milliseconds: (milliseconds: number) => milliseconds },
];

/** The SQL that reads a column. It gives an empty blob for a long one, and text for JSONB. */
export function selection({ name, type }: Column): string {
  const cell = sqlName(name);
  const jsonb = JSON_TYPE.test(type) ? `WHEN json_valid(${cell}, 8) THEN json(${cell})` : "";
  return `CASE WHEN typeof(${cell}) != 'blob' THEN ${cell} ${jsonb}
    WHEN length(${cell}) > ${MAX_BLOB_BYTES} THEN x'' ELSE ${cell} END`;
}

/** A function from a column's cells to a document's values. Undefined for a blob that is left out. */
export function cellReader({ type }: Column): (cell: Cell) => Json | undefined {
  const isJson = JSON_TYPE.test(type);
  const isBoolean = BOOLEAN_TYPE.test(type);
  const isDate = DATE_TYPE.test(type);
  return (cell) => {
    if (typeof cell === "string") return isJson || OBJECT_OR_LIST.test(cell) ? jsonIn(cell) : cell;
    if (Buffer.isBuffer(cell)) return cell.length === 0 ? undefined : cell.toString("hex");
    if (cell === null) return null;
    if (isBoolean && (cell === 0n || cell === 1n)) return cell === 1n;
    return (isDate ? dateFrom(Number(cell)) : undefined) ?? exact(cell);
  };
}

/** The text, the number and the blob that a part of an id may stand for: any column can hold any of them. */
export function possibleCells(part: string): Cell[] {
  return [part, numberIn(part), HEX.test(part) ? Buffer.from(part, "hex") : null];
}

function numberIn(text: string): Cell {
  if (INTEGER.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text)) return BigInt(text);
  return Number.isNaN(Number(text)) ? null : Number(text);
}

/** What JSON cannot hold as a number keeps its digits, as a string. */
function exact(cell: number | bigint): number | string {
  const fits = typeof cell === "bigint" ? Number.isSafeInteger(Number(cell)) : Number.isFinite(cell);
  return fits ? Number(cell) : String(cell);
}

function dateFrom(number: number): string | undefined {
  const scale = DATE_SCALES.find(({ from, to }) => Math.abs(number) >= from && Math.abs(number) < to);
  if (!scale || (number < 0 && scale === DATE_SCALES[0])) return undefined;
  return new Date(Math.round(scale.milliseconds(number))).toISOString();
}
