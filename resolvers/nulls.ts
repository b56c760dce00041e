import type { Scalar } from "../src/core/json.ts";

/** `T` as GraphQL delivers it: whatever may be left out may also be null. */
export type Nullable<T> = unknown extends T
  ? unknown
  : T extends Scalar | Date | null | undefined
    ? T
    : T extends readonly (infer Item)[]
      ? readonly Nullable<Item>[]
      : { [Key in keyof T]: Nullable<T[Key]> | (undefined extends T[Key] ? null : never) };

/** Inside these a null has a meaning of its own, which is the engine's to judge. */
const KEPT_WHOLE = new Set(["filter", "tree", "data"]);

/** A copy with the nulls left out, so that each takes its default. */
export function withoutNulls<T>(value: Nullable<NoInfer<T>>): T {
  return dropNulls(value) as T;
}

function dropNulls(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  if (Array.isArray(value)) return value.map(dropNulls);

  const given: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) {
    if (item !== null && item !== undefined) given[key] = KEPT_WHOLE.has(key) ? item : dropNulls(item);
  }
  return given;
}
