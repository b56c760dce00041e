import type { SearchOptions } from "../../src/engine/search-request.ts";
import type { Direction, Filter, Sort } from "../../src/query/filter.ts";
import { withPaths } from "../../src/query/filter.ts";
import type { GeoPoint } from "../../src/query/geo/shapes.ts";
import type { Nullable } from "../nulls.ts";
import type { SearchArgs } from "../search.ts";
import { type Branch, isLeaf } from "./field-tree.ts";

/** An input whose fields are the index's own, so that only the schema knows its shape. */
export type TypedInput = Readonly<Record<string, unknown>>;

export interface TypedSearchArgs {
  query?: string | null;
  where?: TypedInput | null;
  orderBy?: readonly TypedInput[] | null;
  limit?: number | null;
  offset?: number | null;
  after?: string | null;
  options?: Nullable<SearchOptions> | null;
}

/** The arguments of the generic search that means the same. */
export function genericArgs(
  index: string,
  root: Branch,
  { where, orderBy, ...args }: TypedSearchArgs,
): Nullable<SearchArgs> & { index: string } {
  return { ...args, index, filter: where && toFilter(where, root), sort: orderBy?.map((key) => toSort(key, root)) };
}

/** `through`: the names of the relations that lead to the branch's index. */
function toFilter(where: TypedInput, branch: Branch, through: readonly string[] = []): Filter {
  const inFull = (path: string): string => [...through, path].join(".");
  const inner = (value: unknown): Filter => toFilter(value as TypedInput, branch, through);
  const tests: Filter[] = [];
  for (const [name, value] of Object.entries(where)) {
    if (value === null || value === undefined) continue;
    const node = branch.children.get(name);
    const related = branch.related?.get(name);
    if (related) tests.push(toFilter(value as TypedInput, related, [...through, name]));
    else if (node && isLeaf(node)) tests.push(toTests(value as TypedInput, inFull(node.path)));
    else if (node) tests.push(toFilter(value as TypedInput, node, through));
    else if (name === "_filter") tests.push(through.length > 0 ? withPaths(value, inFull) : value);
    else if (name === "not") tests.push({ not: inner(value) });
    else if (name !== "_some") tests.push({ [name]: (value as TypedInput[]).map(inner) });
    else if (branch.typeInfix !== "") tests.push({ field: inFull(branch.path), some: inner(value) });
    else tests.push(through.length > 0 ? { field: through.join("."), some: inner(value) } : inner(value));
  }
  return tests.length > 1 ? { and: tests } : (tests[0] ?? {});
}

function toTests({ _some, ...tests }: TypedInput, field: string): Filter {
  return _some ? { ...tests, field, some: toTests(_some as TypedInput, field) } : { ...tests, field };
}

/** `@oneOf` has seen to it that each level has exactly one key. */
function toSort(key: TypedInput, branch: Branch): Sort {
  const [[name, value]] = Object.entries(key);
  if (name === "_distanceFrom") return { distanceFrom: value as GeoPoint };
  const node = branch.children.get(name);
  if (node && !isLeaf(node)) return toSort(value as TypedInput, node);
  return { field: node?.path ?? name, direction: value as Direction };
}
