import type { Limits } from "../../core/limits.ts";
import type { Condition } from "../../query/condition.ts";
import type { Filter } from "../../query/filter.ts";
import { compileFilter } from "../compile-filter.ts";
import type { IndexInfo } from "../index-info.ts";
import type { Searched } from "./searched-fields.ts";

/** The filter for one index. Among several, it must make sense for them together, but need not for each. */
export function conditionFor(filter: Filter, index: IndexInfo, searched: Searched, limits: Limits): Condition {
  const condition = compileFilter(filter, searched, limits);
  if (searched === index) return condition;
  return compileFilter(filter, index, limits, { unknownFields: "absent", unsuitedTests: "absent" });
}

/** The parts that an `and` joins, at any depth. */
export function conjunctsOf(condition: Condition): Condition[] {
  return condition.type === "and" && !condition.fixed ? condition.conditions.flatMap(conjunctsOf) : [condition];
}

export function bothFilters(a: Filter | undefined, b: Filter | undefined): Filter | undefined {
  return a && b ? { and: [a, b] } : (a ?? b);
}
