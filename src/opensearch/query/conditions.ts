import { quote } from "../../core/quote.ts";
import type { Condition, FieldCondition, Scale } from "../../query/condition.ts";
import { foldText } from "../../text/fold.ts";
import { fieldName, ITEMS, valueFieldName } from "../mapping/fields.ts";
import { FIRST_WINDOW, inUnitOrder, isShortened, MAX_KEY_LENGTH, valueKey } from "../mapping/values.ts";
import { unsupported } from "../services/failure.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf, literal, matchingPattern, not, oneOf, startingWith, term } from "./dsl.ts";
import { regionQuery } from "./geo.ts";

/** For a condition that `bound` has made. `prefix` goes before each field's name, to test a nested document. */
export function conditionQuery(condition: Condition, prefix = ""): Dsl {
  const inner = (part: Condition): Dsl => conditionQuery(part, prefix);
  switch (condition.type) {
    case "and":
      return allOf(condition.conditions.map(inner));
    case "or":
      return anyOf(condition.conditions.map(inner));
    case "not":
      return not(inner(condition.condition));
    case "someItem": {
      const withItem = (...tests: Dsl[]): Dsl => {
        const query = allOf([term(`${ITEMS}.path`, condition.field), ...tests]);
        return { nested: { path: ITEMS, query, score_mode: "none", ignore_unmapped: true } };
      };
      const single = allOf([not(withItem()), inner(condition.present), inner(condition.condition)]);
      return anyOf([withItem(conditionQuery(condition.condition, `${ITEMS}.`)), single]);
    }
    case "someValue":
      throw new Error("OpenSearch cannot test one value of a field by itself.");
    default:
      return fieldQuery(condition, prefix);
  }
}

/** The field that holds a path's values on a scale. */
function scaleField(condition: FieldCondition & { scale: Scale }): string {
  return condition.scale === "text" ? valueFieldName(condition) : fieldName(condition.scale, condition.field);
}

function fieldQuery(condition: FieldCondition, prefix: string): Dsl {
  const { field: path } = condition;
  switch (condition.type) {
    case "exists":
      return anyOf(
        (["value", "boxes"] as const).map((role) => ({ exists: { field: prefix + fieldName(role, path) } })),
      );
    case "oneOf":
      return oneOf(
        prefix + scaleField(condition),
        condition.scale === "text" ? condition.values.map((text) => inUnitOrder(valueKey(text))) : condition.values,
      );
    case "range": {
      const { gt, gte, lt, lte } = condition;
      const key = (bound?: string | number) =>
        typeof bound === "string" ? inUnitOrder(checkShort(bound, path)) : bound;
      // OpenSearch takes one bound for each side.
      const lower = gte === undefined || (gt !== undefined && gt >= gte) ? { gt: key(gt) } : { gte: key(gte) };
      const upper = lte === undefined || (lt !== undefined && lt <= lte) ? { lt: key(lt) } : { lte: key(lte) };
      return { range: { [prefix + scaleField(condition)]: { ...lower, ...upper } } };
    }
    case "startsWith":
      return startingWith(
        prefix + fieldName("folded", path),
        FIRST_WINDOW + checkShort(foldText(condition.text), path),
      );
    case "contains":
      return matchingPattern(
        prefix + fieldName("folded", path),
        `.+${literal(checkShort(foldText(condition.text), path))}.*`,
      );
    case "geo":
      return regionQuery(path, condition.region, prefix);
  }
}

function checkShort(text: string, path: string): string {
  if (!isShortened(text)) return text;
  throw unsupported(
    `comparing field ${quote(path)} with a part or a bound of more than ${MAX_KEY_LENGTH} characters`,
    "Shorten it, or test with eq.",
  );
}
