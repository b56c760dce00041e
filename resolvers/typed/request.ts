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

function toFilter(where: TypedInput, branch: Branch): Filter {
  const tests: Filter[] = [];
  for (const [name, value] of Object.entries(where)) {
    if (value === null || value === undefined) continue;
    const node = branch.children.get(name);
    const related = branch.related?.get(name);
    if (related) tests.push(withPaths(toFilter(value as TypedInput, related), (path) => `${name}.${path}`));
    else if (node) tests.push(isLeaf(node) ? { ...value, field: node.path } : toFilter(value as TypedInput, node));
    else if (name === "_filter") tests.push(value);
    else if (name === "not") tests.push({ not: toFilter(value as TypedInput, branch) });
    else tests.push({ [name]: (value as TypedInput[]).map((each) => toFilter(each, branch)) });
  }
  return tests.length > 1 ? { and: tests } : (tests[0] ?? {});
}

/** `@oneOf` has seen to it that each level has exactly one key. */
function toSort(key: TypedInput, branch: Branch): Sort {
  const [[name, value]] = Object.entries(key);
  if (name === "_distanceFrom") return { distanceFrom: value as GeoPoint };
  const node = branch.children.get(name);
  if (node && !isLeaf(node)) return toSort(value as TypedInput, node);
  return { field: node?.path ?? name, direction: value as Direction };
}
