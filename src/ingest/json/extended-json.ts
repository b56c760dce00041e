import { isJsonObject, type Json, type JsonObject } from "../../core/json.ts";
import type { Row } from "../reading.ts";
import { objectOf } from "./parse.ts";

/** How a wrapped value starts. Rows without one stay text, and cost no parsing here. */
const WRAPPER = /\{\s*"(?:\$[a-z]|_seconds"|_nanoseconds"|_latitude"|_longitude"|__datatype__")/;
/** A double keeps 15 digits for sure. */
const EXACT_DIGITS = 15;

/** Keyed by the wrapper's sorted keys. Each returns undefined for an object that only looks like such a wrapper. */
const UNWRAPPERS = new Map<string, (wrapper: JsonObject) => Json | undefined>([
  // MongoDB's Extended JSON: canonical, relaxed and legacy.
  ["$oid", ({ $oid }) => $oid],
  ["$uuid", ({ $uuid }) => $uuid],
  ["$symbol", ({ $symbol }) => $symbol],
  ["$code", ({ $code }) => $code],
  ["$undefined", () => null],
  ["$date", ({ $date }) => (typeof $date === "number" ? isoOf($date) : $date)],
  ["$timestamp", ({ $timestamp }) => isoOf(Number(member($timestamp, "t")) * 1000)],
  ["$numberInt", ({ $numberInt }) => finite($numberInt)],
  ["$numberDouble", ({ $numberDouble }) => finite($numberDouble)],
  ["$numberLong", ({ $numberLong }) => (Number.isSafeInteger(Number($numberLong)) ? finite($numberLong) : $numberLong)],
  ["$numberDecimal", ({ $numberDecimal }) => decimalOf($numberDecimal)],
  ["$binary", ({ $binary }) => binaryOf(member($binary, "base64"), member($binary, "subType"))],
  ["$binary $type", ({ $binary, $type }) => binaryOf($binary, $type)],
  ["$regularExpression", ({ $regularExpression }) => member($regularExpression, "pattern")],
  ["$options $regex", ({ $regex }) => $regex],
  // Firestore's values, as its Node.js client and the export tools on top of it print them.
  ["_nanoseconds _seconds", (time) => isoOf(Number(time._seconds) * 1000 + Number(time._nanoseconds) / 1e6)],
  ["_latitude _longitude", ({ _latitude, _longitude }) => ({ lat: _latitude, lng: _longitude })],
  ["__datatype__ value", ({ value }) => value],
]);

/** Makes plain values of those that a database's export wraps to tell their type, such as `{"$oid": "…"}`. */
export function withPlainValues(row: Row): Row {
  const { data } = row;
  // One character is found many times faster than a pattern.
  const mayWrap = typeof data === "string" && (data.includes("$") || data.includes("_"));
  const document = mayWrap && WRAPPER.test(data) ? objectOf(data) : undefined;
  try {
    return document ? { ...row, data: plainMembers(document) } : row;
  } catch (error) {
    // Too deep to walk: the engine refuses it by its own limit.
    if (error instanceof RangeError) return row;
    throw error;
  }
}

function plainMembers(object: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, plain(value)]));
}

function plain(value: Json): Json {
  if (Array.isArray(value)) return value.map(plain);
  if (!isJsonObject(value)) return value;
  const object = plainMembers(value);
  const unwrapped = UNWRAPPERS.get(Object.keys(object).sort().join(" "))?.(object);
  return unwrapped === undefined ? object : unwrapped;
}

function member(value: Json, key: string): Json | undefined {
  return isJsonObject(value) ? value[key] : undefined;
}

function isoOf(milliseconds: number): string | undefined {
  return new Date(milliseconds).toJSON()?.replace(".000Z", "Z");
}

/** JSON has no NaN or Infinity. */
function finite(text: Json): number | null {
  return Number.isFinite(Number(text)) ? Number(text) : null;
}

function decimalOf(text: Json): Json {
  const digits = String(text).replace(/e.*|\D/gi, "");
  return digits.replace(/^0+|0+$/g, "").length > EXACT_DIGITS ? text : finite(text);
}

function binaryOf(base64: Json | undefined, subtype: Json | undefined): Json | undefined {
  if (typeof base64 !== "string" || Number(subtype) !== 4) return base64;
  return Buffer.from(base64, "base64")
    .toString("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
