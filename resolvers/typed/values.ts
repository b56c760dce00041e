import { isJsonObject, type Json, type JsonObject } from "../../src/core/json.ts";
import { geoValueOf } from "../../src/engine/fields/geo-value.ts";
import { ownPoint } from "../../src/engine/fields/own-point.ts";
import type { FieldType } from "../../src/engine/settings.ts";
import { dateOf, numberOf } from "../../src/query/scales.ts";
import { type FieldNode, isLeaf } from "./field-tree.ts";

/** Gives a value as its field's type, or undefined when something would be lost. */
type Convert = (value: Json) => unknown;

const CONVERSIONS: Record<Exclude<FieldType, "GEO">, Convert> = {
  STRING: (value) => (typeof value === "object" ? undefined : String(value)),
  NUMBER(value) {
    if (typeof value === "number") return value;
    const number = typeof value === "string" ? numberOf(value) : Number.NaN;
    return Number.isNaN(number) ? undefined : number;
  },
  BOOLEAN(value) {
    if (value === "true" || value === "false") return value === "true";
    return typeof value === "boolean" ? value : undefined;
  },
  DATE: (value) => (typeof value === "string" && !Number.isNaN(dateOf(value)) ? value : undefined),
  JSON: (value) => value,
  VECTOR: (value) => (typeof value === "number" ? value : undefined),
};

/** A JSON field gives whatever was written, so its type is never a list. */
export function isTypedList(node: FieldNode): boolean {
  return node.list && !(isLeaf(node) && node.field.type === "JSON");
}

/** Reads a typed field from the object that holds it. */
export function valueReader(node: FieldNode): (object: JsonObject) => unknown {
  const { key } = node;
  const convert = isTypedList(node) ? listOf(conversionFor(node)) : conversionFor(node);
  const standIn = isLeaf(node) && node.takesOwnPoint ? ownPoint : undefined;
  return (object) => {
    const value = Object.hasOwn(object, key) ? object[key] : standIn?.(object);
    return value === undefined || value === null ? undefined : convert(value);
  };
}

function conversionFor(node: FieldNode): Convert {
  if (!isLeaf(node)) return (value) => (isJsonObject(value) ? value : undefined);
  const { type } = node.field;
  return type === "GEO" ? (value) => geoValueOf(value, node.declaredGeo)?.box : CONVERSIONS[type];
}

/** One value makes a list of one. A null in a list is no value, here as in a filter. */
function listOf(convert: Convert): Convert {
  return (value) => {
    const single = convert(value);
    if (single !== undefined) return [single];
    if (!Array.isArray(value)) return undefined;
    const items = value.filter((item) => item !== null).map(convert);
    return items.includes(undefined) ? undefined : items;
  };
}
