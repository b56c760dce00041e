import { badInput } from "./operation.ts";
import type { IndexOptions } from "./options.ts";
import type { SearchParams } from "./protocol.ts";

/** What Algolia's `distinct` asks of a search. */
export interface Distinct {
  field: string;
  hitsPerGroup: number;
  /** The same field when facets count groups, and undefined when they count documents. */
  countBy: string | undefined;
}

/** Whether Algolia's parameters decide on grouping. If so, `options.distinct` only names the field. */
export function decidesDistinct({ distinct, facetingAfterDistinct }: SearchParams, options: IndexOptions): boolean {
  return (distinct ?? facetingAfterDistinct ?? options.attributeForDistinct) !== undefined;
}

export function distinctOf(params: SearchParams, options: IndexOptions): Distinct | undefined {
  const field = options.attributeForDistinct ?? options.options?.distinct;
  const hitsPerGroup = Number(params.distinct ?? 1);
  if (typeof field !== "string" || !decidesDistinct(params, options) || hitsPerGroup === 0) return undefined;
  if (!Number.isInteger(hitsPerGroup) || hitsPerGroup < 0) {
    throw badInput(`distinct must be true, false or a number of hits, not "${params.distinct}".`);
  }
  return { field, hitsPerGroup, countBy: params.facetingAfterDistinct ? field : undefined };
}
