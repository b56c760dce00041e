import type { Region } from "./geo/shapes.ts";

/** A filter checked against an index's fields, with one test to a node. An empty `and` holds; an empty `or` does not. */
export type Condition =
  /** A `fixed` one is not the caller's own, so no facet leaves it out. */
  | { type: "and" | "or"; conditions: readonly Condition[]; fixed?: true }
  | { type: "not"; condition: Condition }
  | SomeItem
  | SomeValue
  | FieldCondition;

export const EVERYTHING: Condition = { type: "and", conditions: [] };
export const NOTHING: Condition = { type: "or", conditions: [] };

/** One object of a list passes `condition`. A single object in the list's place is a list of one. */
export interface SomeItem {
  type: "someItem";
  field: string;
  condition: Condition;
  /** Whether that single object exists. It is needed when `condition` also holds for a document without one. */
  present: Condition;
}

/** One value of a field passes `condition` by itself. */
export interface SomeValue {
  type: "someValue";
  field: string;
  condition: Condition;
}

/** Holds when any value of the field passes. A `caseless` one has its texts `withoutCase`, and reads values so. */
export type FieldCondition =
  | { type: "exists"; field: string }
  | { type: "oneOf"; field: string; scale: "text"; values: readonly string[]; caseless?: true }
  | { type: "oneOf"; field: string; scale: "number" | "date"; values: readonly number[] }
  | ({ type: "range"; field: string; scale: "text"; caseless?: true } & Bounds<string>)
  | ({ type: "range"; field: string; scale: "number" | "date" } & Bounds<number>)
  | { type: "contains" | "startsWith"; field: string; text: string }
  | { type: "geo"; field: string; region: Region };

/** How a value's text, `String(value)`, is read for comparing: as it is, as a number, or as milliseconds since 1970. */
export type Scale = "text" | "number" | "date";

export interface Bounds<T> {
  gt?: T;
  gte?: T;
  lt?: T;
  lte?: T;
}
