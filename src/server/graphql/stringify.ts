import type { ExecutionResult } from "graphql";
import { RawJson } from "../../../resolvers/raw-json.ts";

/** As JSON.stringify, except that a stored document is copied as it is, and never parsed. */
export function stringify({ errors, data, extensions }: ExecutionResult): string {
  if (!data) return JSON.stringify({ errors, data, extensions });
  const before = errors ? `"errors":${JSON.stringify(errors)},` : "";
  const after = extensions ? `,"extensions":${JSON.stringify(extensions)}` : "";
  return `{${before}"data":${textOf(data)}${after}}`;
}

function textOf(value: unknown): string {
  if (value instanceof RawJson) return value.text;
  let text = "";
  if (Array.isArray(value)) {
    for (const item of value) text += text ? `,${textOf(item)}` : textOf(item);
    return `[${text}]`;
  }
  // Only the objects that graphql-js makes have no prototype. Any other is a scalar's value.
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value))
    return JSON.stringify(value) ?? "null";
  for (const key in value) text += `${text && ","}${JSON.stringify(key)}:${textOf(value[key as keyof object])}`;
  return `{${text}}`;
}
