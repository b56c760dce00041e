import type { Filter } from "../query/filter.ts";

/** What a caller is confined to. What is left out is not restricted. */
export interface Scope {
  /** Names of indexes or aliases, which may hold `*`. */
  indexes?: readonly string[];
  /** Holds for every document read, and for every document written, before and after. */
  filter?: Filter;
  /** False: a write or an import to an index that does not exist is an error, and creates none. */
  autoCreate?: boolean;
}
