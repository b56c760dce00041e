import type { Condition } from "../../query/condition.ts";
import { valueTest } from "../../query/condition-test.ts";
import { regionTest } from "../../query/geo/region.ts";
import { boxOf, isPlace, textKey } from "../segment/column-keys.ts";
import type { DocValues } from "../values/doc-values.ts";

/** Whether a document would pass the condition if it had just this one value of `field`, and no other. */
export function ordinalTest(condition: Condition, field: string, values: DocValues): (ordinal: number) => boolean {
  if ("conditions" in condition) {
    const tests = condition.conditions.map((part) => ordinalTest(part, field, values));
    const quantifier = condition.type === "and" ? "every" : "some";
    return (ordinal) => tests[quantifier]((passes) => passes(ordinal));
  }
  if (condition.type === "not") {
    const passes = ordinalTest(condition.condition, field, values);
    return (ordinal) => !passes(ordinal);
  }
  if (condition.field !== field) return () => false;
  if ("condition" in condition) return ordinalTest(condition.condition, field, values);
  if (condition.type === "geo") {
    const [{ keys }, meets] = [values.column, regionTest(condition.region)];
    return (ordinal) => isPlace(keys[ordinal]) && meets(boxOf(keys[ordinal]));
  }
  if (condition.type === "exists") return () => true;
  if (condition.type === "oneOf") {
    if (condition.scale === "text" && condition.caseless) {
      const [{ column }, folded] = [values.caseless(), values.caselessOrdinals()];
      const ordinals = new Set(condition.values.map((value) => column.ordinalOf(textKey(value))));
      return (ordinal) => ordinals.has(folded[ordinal]);
    }
    if (condition.scale === "text") {
      const ordinals = new Set(condition.values.map((value) => values.column.ordinalOf(textKey(value))));
      return (ordinal) => ordinals.has(ordinal);
    }
    const [wanted, numbers] = [new Set(condition.values), values.numbers(condition.scale)];
    return (ordinal) => wanted.has(numbers[ordinal]);
  }
  if (condition.type === "range" && condition.scale !== "text") {
    const { gt = -Infinity, gte = -Infinity, lt = Infinity, lte = Infinity } = condition;
    const numbers = values.numbers(condition.scale);
    return (ordinal) =>
      numbers[ordinal] > gt && numbers[ordinal] >= gte && numbers[ordinal] < lt && numbers[ordinal] <= lte;
  }
  const test = valueTest(condition);
  return (ordinal) => {
    const text = values.text(ordinal);
    return text !== undefined && test(text);
  };
}
