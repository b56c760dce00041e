import type { Scale } from "../../query/condition.ts";
import { dateOf, numberOf } from "../../query/scales.ts";
import type { FieldType } from "../settings.ts";

/** What a type's values can be used for. `equality` is also what facets, groups, `distinct` and sorts need. */
type Use = "words" | "equality" | "ranges" | "substrings" | "caseless" | "distances" | "objects";

interface TypeTraits {
  /** For messages: what a field of the type holds, and how such values are written or tested. */
  holds: string;
  hint?: string;
  scale: Scale;
  uses: readonly Use[];
  /** Whether a value converts to the type with nothing lost. */
  fits(value: { kind: string; text: string }): boolean;
}

/** All that the engines and the schema ask of a field's type. */
export const FIELD_TYPES: Record<FieldType, TypeTraits> = {
  STRING: {
    holds: "text",
    scale: "text",
    uses: ["words", "equality", "ranges", "substrings", "caseless"],
    fits: ({ kind }) => kind !== "geo",
  },
  NUMBER: {
    holds: "numbers",
    scale: "number",
    uses: ["words", "equality", "ranges"],
    fits: ({ kind, text }) => kind === "number" || !Number.isNaN(numberOf(text)),
  },
  BOOLEAN: {
    holds: "true or false",
    scale: "text",
    uses: ["equality"],
    fits: ({ text }) => text === "true" || text === "false",
  },
  DATE: {
    holds: "dates",
    hint: ' such as "2024-05-31" or "2024-05-31T09:30:00+02:00"',
    scale: "date",
    uses: ["equality", "ranges", "substrings"],
    fits: ({ text }) => !Number.isNaN(dateOf(text)),
  },
  GEO: {
    holds: "places",
    hint: ', which "near", "within" and "polygon" test',
    scale: "text",
    uses: ["distances", "objects"],
    fits: ({ kind }) => kind === "geo",
  },
  JSON: {
    holds: "JSON",
    scale: "text",
    uses: ["words", "equality", "ranges", "substrings", "caseless", "objects"],
    fits: () => true,
  },
  VECTOR: {
    holds: "vectors",
    hint: ", which options.vector searches",
    scale: "text",
    uses: [],
    fits: ({ kind }) => kind === "vector",
  },
};

export function allows(type: FieldType, use: Use): boolean {
  return FIELD_TYPES[type].uses.includes(use);
}
