import type { Range } from "../../src/engine/search-request.ts";
import type { FieldStats, RangeCount } from "../../src/engine/search-result.ts";
import type { Nullable } from "../nulls.ts";
import type { Search } from "../search.ts";
import * as parts from "../search-parts.ts";

type Overrides = Pick<parts.FacetArgs, "limit" | "order" | "multiSelect" | "countBy">;

/** The facet of a number or a date. Like a search it does no work itself: only what is selected under it is counted. */
export class NumberFacet {
  readonly #search: Search;
  readonly #args: parts.FacetArgs;

  constructor(search: Search, args: parts.FacetArgs) {
    this.#search = search;
    this.#args = args;
  }

  get field(): string {
    return this.#args.field;
  }

  facet({ limit, order, multiSelect, countBy }: Overrides): Promise<parts.Facet> {
    const args = this.#args;
    return parts.facet(this.#search, {
      ...args,
      limit: limit ?? args.limit,
      order: order ?? args.order,
      countBy: countBy ?? args.countBy,
      multiSelect: multiSelect ?? args.multiSelect,
    });
  }

  stats({ multiSelect }: Overrides): Promise<FieldStats> {
    return parts.stats(this.#search, { field: this.field, multiSelect: multiSelect ?? this.#args.multiSelect });
  }

  ranges({ ranges, multiSelect }: Overrides & Nullable<{ ranges: Range[] }>): Promise<RangeCount[]> {
    return parts.ranges(this.#search, {
      field: this.field,
      ranges,
      multiSelect: multiSelect ?? this.#args.multiSelect,
    });
  }
}
