import { foldText, withoutCase } from "../text/fold.ts";
import type { Bounds, Condition, FieldCondition } from "./condition.ts";
import { readScale } from "./scales.ts";

/** Whether one value of the field, given as its text, passes. */
export function valueTest(condition: Exclude<FieldCondition, { type: "geo" }>): (text: string) => boolean {
  if ("caseless" in condition && condition.caseless) {
    const passes = valueTest({ ...condition, caseless: undefined });
    return (text) => passes(withoutCase(text));
  }
  switch (condition.type) {
    case "exists":
      return () => true;
    case "oneOf": {
      const values = new Set<string | number>(condition.values);
      if (condition.scale === "text") return (text) => values.has(text);
      const read = readScale(condition.scale);
      return (text) => values.has(read(text));
    }
    case "range": {
      if (condition.scale === "text") return (text) => isBetween(text, condition);
      const read = readScale(condition.scale);
      return (text) => isBetween(read(text), condition);
    }
    case "contains":
    case "startsWith": {
      const part = foldText(condition.text);
      const method = condition.type === "contains" ? "includes" : "startsWith";
      return (text) => foldText(text)[method](part);
    }
  }
}

export function fieldsOf(condition: Condition): Set<string> {
  return new Set(testedFields(condition));
}

function testedFields(condition: Condition): string[] {
  if ("condition" in condition) return testedFields(condition.condition);
  return "field" in condition ? [condition.field] : condition.conditions.flatMap(testedFields);
}

function isBetween<T extends string | number>(value: T, { gt, gte, lt, lte }: Bounds<T>): boolean {
  return (
    (gt === undefined || value > gt) &&
    (gte === undefined || value >= gte) &&
    (lt === undefined || value < lt) &&
    (lte === undefined || value <= lte)
  );
}

/** Whether the condition tests some of these fields, and no other. */
export function testsOnly(condition: Condition, fields: readonly string[]): boolean {
  if (fields.length === 0 || "fixed" in condition) return false;
  const tested = [...fieldsOf(condition)];
  return tested.length > 0 && tested.every((field) => fields.includes(field));
}
