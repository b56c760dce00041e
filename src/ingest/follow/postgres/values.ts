import type { Json } from "../../../core/json.ts";
import { jsonIn, MAX_BLOB_BYTES } from "../cells.ts";
import type { Column } from "./catalog.ts";
import { sqlName } from "./connection.ts";

/** From a value's text to the document's value. Undefined for a blob that is left out. */
type Read = (text: string) => Json | undefined;

/** Any decimal of this many digits comes back from a double as it was. */
const EXACT_DIGITS = 15;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:[\d.]+)(\+00)?$/;
/** Postgres's own JSON of these has more structure than their text. */
const STRUCTURED = new Set(["hstore", "geometry"]);

const READERS = new Map<string, Read>(
  Object.entries({
    bool: (text) => text.startsWith("t"),
    int2: Number,
    int4: Number,
    int8: decimal,
    numeric: decimal,
    money: decimal,
    float4: float,
    float8: float,
    json: jsonIn,
    jsonb: jsonIn,
    vector: jsonIn,
    halfvec: jsonIn,
    timestamp,
    timestamptz: timestamp,
    bpchar: (text) => text.trimEnd(),
    bytea: (text) => (text.length > 2 + 2 * MAX_BLOB_BYTES ? undefined : text.slice(2)),
  } satisfies Record<string, Read>),
);

/** A `tsvector` only repeats the words of other columns, cut to their stems. */
export function isWorthReading({ base }: Column): boolean {
  return base !== "tsvector";
}

/** The SQL that reads a column of `t`. A list comes as JSON of its items' texts, and a long blob is cut. */
export function selection(column: Column): string {
  const { name, base, isList } = column;
  const cell = `t.${sqlName(name)}${base === "money" ? `::numeric${isList ? "[]" : ""}` : ""}`;
  if (isStructured(column)) return `to_json(${cell})`;
  if (isList) return `to_json(${cell}::text[])`;
  return base === "bytea" ? `substr(${cell}, 1, ${MAX_BLOB_BYTES + 1})` : cell;
}

export function valueReader(column: Column): Read {
  if (isStructured(column)) return jsonIn;
  const read = READERS.get(column.base) ?? ((text) => text);
  const readItem = (item: Json): Json =>
    Array.isArray(item) ? item.map(readItem) : typeof item === "string" ? (read(item) ?? null) : null;
  return column.isList ? (text) => readItem(JSON.parse(text)) : read;
}

function isStructured({ base, isComposite }: Column): boolean {
  return isComposite || STRUCTURED.has(base);
}

/** What a number cannot hold keeps its digits, as a string. */
function decimal(text: string): number | string {
  const number = Number(text);
  const shortest = text.includes(".") ? text.replace(/\.?0+$/, "") : text;
  if (!shortest.includes(".")) return Number.isSafeInteger(number) ? number : text;
  const digits = shortest.replace(/^[-0.]+|\./g, "").length;
  const isExact = String(number) === shortest || (digits <= EXACT_DIGITS && number !== 0);
  return isExact ? number : text;
}

function float(text: string): number | string {
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

function timestamp(text: string): string {
  return text.replace(TIMESTAMP, (_, date, time, zone) => `${date}T${time}${zone ? "Z" : ""}`);
}
