/**
 * OpenSearch cannot run every `some`: none nested in another, few on a list of plain values, and none in an index
 * without nested items. Such a condition is bracketed by two that it can run, one looser and one stricter, and the
 * gateway tests the documents that pass only the looser.
 */
import { type Condition, EVERYTHING, NOTHING, type SomeValue } from "../../query/condition.ts";

/**
 * A condition that OpenSearch can answer. The `upper` one passes at least the same documents, and the lower one at most.
 * @param nested Whether items can be tested as nested documents.
 */
export function bound(condition: Condition, upper: boolean, nested: boolean): Condition {
  switch (condition.type) {
    case "and":
    case "or":
      return { ...condition, conditions: condition.conditions.map((part) => bound(part, upper, nested)) };
    case "not":
      return { type: "not", condition: bound(condition.condition, !upper, nested) };
    case "someItem":
      if (nested) return { ...condition, condition: bound(condition.condition, upper, false) };
      return upper ? loosened(condition) : NOTHING;
    case "someValue":
      return asPlainTest(condition) ?? (upper ? loosened(condition) : NOTHING);
    default:
      return condition;
  }
}

/** Whether both bounds are the condition itself. */
export function isExact(condition: Condition, nested: boolean): boolean {
  if ("conditions" in condition) return condition.conditions.every((part) => isExact(part, nested));
  if (condition.type === "not") return isExact(condition.condition, nested);
  if (condition.type === "someItem") return nested && isExact(condition.condition, false);
  return condition.type !== "someValue" || asPlainTest(condition) !== undefined;
}

/** What a document must pass if one of its items passes the condition. */
function loosened(condition: Condition): Condition {
  if ("conditions" in condition) return { ...condition, conditions: condition.conditions.map(loosened) };
  if (condition.type === "not") return EVERYTHING;
  return "condition" in condition ? loosened(condition.condition) : condition;
}

/**
 * The same condition without `some`, if there is one: a single test, or a range, already holds for one value at a time.
 */
function asPlainTest(some: SomeValue): Condition | undefined {
  const { condition } = some;
  if ("condition" in condition) return undefined;
  if (!("conditions" in condition)) return condition.field === some.field ? condition : NOTHING;
  const parts = condition.conditions.map((part) => asPlainTest({ ...some, condition: part }));
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (condition.type === "or") return { type: "or", conditions: parts };
  return parts.reduce<Condition | undefined>(bothRanges, { type: "exists", field: some.field });
}

function bothRanges(a: Condition | undefined, b: Condition): Condition | undefined {
  if (a?.type === "exists") return b;
  if (a?.type !== "range" || b.type !== "range" || a.scale !== b.scale) return undefined;
  return ["gt", "gte", "lt", "lte"].some((side) => side in a && side in b) ? undefined : Object.assign({}, a, b);
}
