import { badInput, type SiftqlError } from "../../core/errors.ts";
import type { Scalar } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import type { Bounds, Condition } from "../../query/condition.ts";
import type { Region } from "../../query/geo/shapes.ts";
import { readScale } from "../../query/scales.ts";
import { withoutCase } from "../../text/fold.ts";
import type { FieldInfo } from "../index-info.ts";
import { scaleOf } from "./lookup.ts";
import { allows, FIELD_TYPES } from "./types.ts";

/** Each function here gives one test on one field, or the error that says why the test does not suit the field. */
export type Outcome = Condition | SiftqlError;

/** A value that does not fit the type is compared as text, where the field is known to hold such values. */
export function equalsAny(field: FieldInfo, values: readonly Scalar[]): Outcome {
  if (!allows(field.type, "equality")) return unsuited(field, "it cannot be tested for equality");
  const scale = scaleOf(field);
  const misfits = values.filter((value) => !fits(field, value));
  if (misfits.length > 0 && !field.mixed) return unsuited(field, `it cannot be compared with ${quote(misfits[0])}`);
  if (field.caseless) {
    const texts = values.map((value) => withoutCase(String(value)));
    return { type: "oneOf", field: field.name, scale: "text", values: texts, caseless: true };
  }
  if (scale === "text") return { type: "oneOf", field: field.name, scale, values: values.map(String) };
  const measures = values.map((value) => measure(value, scale)).filter((value) => !Number.isNaN(value));
  const measured: Condition = { type: "oneOf", field: field.name, scale, values: measures };
  if (misfits.length === 0) return measured;
  const spelt: Condition = { type: "oneOf", field: field.name, scale: "text", values: misfits.map(String) };
  return { type: "or", conditions: [measured, spelt] };
}

/** Text is compared by code units, but against a number it is read as a number: "9" is less than 10. */
export function inRange(field: FieldInfo, bounds: Bounds<Scalar>): Outcome {
  if (!allows(field.type, "ranges")) return unsuited(field, "it has no order to compare by");
  const entries: [string, Scalar][] = Object.entries(bounds);
  const misfit = entries.find(([, value]) => !fits(field, value));
  if (misfit) return unsuited(field, `it cannot be compared with ${quote(misfit[1])}`);
  const own = scaleOf(field);
  const scale = own === "text" && entries.every(([, value]) => typeof value === "number") ? "number" : own;
  if (field.caseless && scale === "text") {
    const texts = Object.fromEntries(entries.map(([bound, value]) => [bound, withoutCase(String(value))]));
    return { type: "range", field: field.name, scale, ...texts, caseless: true };
  }
  const read = (value: Scalar): string | number => (scale === "text" ? String(value) : measure(value, scale));
  const converted = Object.fromEntries(entries.map(([bound, value]) => [bound, read(value)]));
  return { type: "range", field: field.name, scale, ...converted };
}

export function hasText(field: FieldInfo, type: "contains" | "startsWith", text: string): Outcome {
  const holdsText = allows(field.type, "substrings") || (field.mixed && allows(field.type, "equality"));
  return holdsText ? { type, field: field.name, text } : unsuited(field, `"${type}" does not apply`);
}

export function inRegion(field: FieldInfo, region: Region): Outcome {
  if (allows(field.type, "distances") || field.untyped) return { type: "geo", field: field.name, region };
  return unsuited(field, "a geo test does not apply. If these are places, declare the field's type as GEO");
}

function fits(field: FieldInfo, value: Scalar): boolean {
  if (field.type === "BOOLEAN") return String(value) === "true" || String(value) === "false";
  const scale = scaleOf(field);
  return scale === "text" || !Number.isNaN(measure(value, scale));
}

/** For a date, a number is milliseconds since 1970, unless it has four digits: that is a year, given by mistake. */
function measure(value: Scalar, scale: "number" | "date"): number {
  if (typeof value !== "number") return readScale(scale)(String(value));
  return scale === "date" && value >= 1000 && value <= 9999 ? Number.NaN : value;
}

function unsuited({ name, type }: FieldInfo, consequence: string): SiftqlError {
  const { holds, hint = "" } = FIELD_TYPES[type];
  return badInput(`Field ${quote(name)} holds ${holds}${hint}, so ${consequence}.`, { field: name });
}
