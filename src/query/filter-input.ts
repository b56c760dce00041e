import { badInput, SiftqlError } from "../core/errors.ts";
import { listOf, mustBe, objectOf, type Reader, readFlag, readText } from "../core/input.ts";
import type { Scalar } from "../core/json.ts";
import type { Limits } from "../core/limits.ts";
import { quote } from "../core/quote.ts";
import type { Filter } from "./filter.ts";
import { readBox, readCircle, readPolygon } from "./geo/input.ts";

/** A filter that is well formed, within the limits, and has neither a null nor a node with nothing to test. */
export type CleanFilter = { [Test in Exclude<keyof Filter, Nesting>]?: NonNullable<Filter[Test]> } & {
  and?: CleanFilter[];
  or?: CleanFilter[];
  not?: CleanFilter;
  some?: CleanFilter;
};

type Nesting = "and" | "or" | "not" | "some";
type FilterNode = Omit<CleanFilter, Nesting> & { and?: unknown[]; or?: unknown[]; not?: unknown; some?: unknown };

/** Each `some` in another doubles the work on what is inside it. */
const MAX_NESTED_LISTS = 4;

const VALUE_TESTS = ["eq", "ne", "lt", "lte", "gt", "gte", "in", "notIn", "contains", "startsWith", "exists"] as const;
const GEO_TESTS = ["near", "within", "polygon"] as const;
const NEVER_EVERYTHING = "In a delete, a key or a token, an unset variable must never mean everything.";

const readScalar: Reader<Scalar> = (value, where) => {
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw mustBe(where, "a string, a number or a boolean", value);
};

const readParts: Reader<unknown[]> = (value, where) => {
  if (!Array.isArray(value)) throw mustBe(where, "a list of filters", value);
  return value;
};

const readNode = objectOf<FilterNode>({
  and: readParts,
  or: readParts,
  not: (value) => value as object,
  some: (value) => value as object,
  field: readText,
  eq: readScalar,
  ne: readScalar,
  lt: readScalar,
  lte: readScalar,
  gt: readScalar,
  gte: readScalar,
  in: listOf(readScalar),
  notIn: listOf(readScalar),
  contains: readText,
  startsWith: readText,
  exists: readFlag,
  near: readCircle,
  within: readBox,
  polygon: readPolygon,
  via: readText,
});

/** Drops the tests that are null, and the nodes that this leaves empty. When `strict`, either is an error. */
export function cleanFilter(
  input: unknown,
  limits: Limits,
  strict: boolean,
  where = "filter",
): CleanFilter | undefined {
  return new FilterReader(limits, strict).read(input, where, 1, []);
}

class FilterReader {
  readonly #limits: Limits;
  readonly #strict: boolean;
  #nodes = 0;
  #values = 0;

  constructor(limits: Limits, strict: boolean) {
    this.#limits = limits;
    this.#strict = strict;
  }

  /** `lists`: the fields of the `some` tests around this node, outermost first. */
  read(input: unknown, where: string, depth: number, lists: readonly string[]): CleanFilter | undefined {
    this.#count(input, depth);
    const { and, or, not, some, ...node } = readNode(input, where);
    const tests: CleanFilter = node;
    const valueTest = VALUE_TESTS.find((test) => test in tests);
    const field = testedField(tests.field, valueTest ?? (some === undefined ? some : "some"), lists.at(-1), where);
    if (field !== undefined) tests.field = field;
    if (some !== undefined && field !== undefined) {
      if (lists.length === MAX_NESTED_LISTS) throw overLimit(`nests "some" more than ${MAX_NESTED_LISTS} deep.`);
      const inner = this.read(some, `${where}.some`, depth + 1, [...lists, field]);
      if (inner) tests.some = inner;
    }
    const hasTest = valueTest !== undefined || "some" in tests || GEO_TESTS.some((test) => test in tests);
    const filter: CleanFilter = hasTest ? tests : {};
    const all = this.#readAll(and, `${where}.and`, depth, lists);
    if (all.length > 0) filter.and = all;
    const any = this.#readAll(or, `${where}.or`, depth, lists);
    if (any.length > 0 || or?.length === 0) filter.or = any;
    const negated = not === undefined ? undefined : this.read(not, `${where}.not`, depth + 1, lists);
    if (negated) filter.not = negated;
    const isEmpty = Object.keys(filter).length === 0;
    if (this.#strict) refuseUnset(input as Filter, where, isEmpty || (!hasTest && tests.field !== undefined));
    return isEmpty ? undefined : filter;
  }

  #readAll(
    parts: readonly unknown[] | undefined,
    where: string,
    depth: number,
    lists: readonly string[],
  ): CleanFilter[] {
    return (parts ?? []).flatMap((part, n) => this.read(part, `${where}[${n}]`, depth + 1, lists) ?? []);
  }

  /** Runs before a node's lists are read, so that an oversized one costs nothing. */
  #count(input: unknown, depth: number): void {
    const { maxFilterDepth, maxFilterNodes, maxFilterValues } = this.#limits;
    const node = input as Filter | null | undefined;
    for (const list of [node?.in, node?.notIn, node?.polygon]) if (Array.isArray(list)) this.#values += list.length;
    this.#nodes += 1;
    if (depth > maxFilterDepth) throw overLimit(`is nested more than ${maxFilterDepth} levels deep.`);
    if (this.#nodes > maxFilterNodes) throw overLimit(`has more than ${maxFilterNodes} nodes. "in" takes many values.`);
    if (this.#values > maxFilterValues) throw overLimit(`lists more than ${maxFilterValues} values.`);
  }
}

/** In `some`, a field must lie in the list, and a test that names none is of the list's own values. */
function testedField(
  named: string | undefined,
  test: string | undefined,
  list: string | undefined,
  where: string,
): string | undefined {
  if (named === undefined) {
    if (test && list === undefined) throw badInput(`${where} has "${test}", but no "field" to test.`, { path: where });
    return test && list;
  }
  if (list === undefined || named === list || named.startsWith(`${list}.`)) return named;
  throw badInput(
    `${where} tests ${quote(named)}, which is not in the list ${quote(list)}. Write its path in full, as ${quote(`${list}.${named}`)}, or move the test out of "some".`,
    { path: where },
  );
}

function refuseUnset(input: Filter, where: string, lacksTest: boolean): void {
  const unset = Object.entries(input).find(([, value]) => value === null || value === undefined);
  if (unset) throw badInput(`${where}.${unset[0]} is ${unset[1]}. ${NEVER_EVERYTHING}`, { path: where });
  if (lacksTest || input.and?.length === 0)
    throw badInput(`${where} has no test. ${NEVER_EVERYTHING}`, { path: where });
}

function overLimit(fault: string): SiftqlError {
  return new SiftqlError("LIMIT_EXCEEDED", `The filter ${fault}`);
}
