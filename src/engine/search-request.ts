import type { JsonObject, Scalar } from "../core/json.ts";
import type { Filter, Sort } from "../query/filter.ts";
import type { DistanceUnit, GeoPoint } from "../query/geo/shapes.ts";
import type { QuerySyntax } from "../query/tree.ts";
import type { TextMatch } from "./search-result.ts";
import type { BoostInput, Match, TypoSettings } from "./settings.ts";

export interface SearchRequest {
  /** A name or an alias; or a list of names that may hold `*`, for one merged ranking. */
  index: string | readonly string[];
  /** Of the indexes in a merged ranking. */
  weights?: readonly Weight[];
  query?: string;
  filter?: Filter;
  sort?: readonly Sort[];
  limit?: number;
  offset?: number;
  after?: string;
  options?: SearchOptions;
  /** Answered in the same order, from the same snapshot as the hits. */
  aggregations?: readonly Aggregation[];
  /** Extra work, done only on request. */
  include?: { didYouMean?: boolean; explanation?: boolean; profile?: boolean; cursors?: boolean };
  /** The caller will not read `total`, so the engine may stop once the page is sure. */
  skipTotal?: boolean;
  /** When to give up with TIMEOUT, on the clock of `Date.now()`. Never later than the engine's own limit. */
  deadline?: number;
  callbacks?: SearchCallbacks;
}

export type { Match };

export interface Weight {
  name: string;
  weight?: number;
}

export interface SearchOptions {
  match?: Match;
  fields?: readonly Weight[];
  prefix?: boolean;
  typos?: Partial<TypoSettings>;
  syntax?: QuerySyntax;
  tree?: unknown;
  language?: string;
  minScore?: number;
  distinct?: string;
  boosts?: readonly BoostInput[];
  perChunk?: boolean;
  /** From 0, words alone, to 1, meaning alone. */
  semantic?: number;
  /** Stands for the meaning of the query. */
  vector?: readonly number[];
  /** False leaves out the rules of the index. */
  rules?: boolean;
  timeoutMs?: number;
}

export type Aggregation = FacetRequest | RangesRequest | DistanceRangesRequest | StatsRequest | GroupsRequest;

export interface FacetRequest {
  type: "facet";
  field: string;
  limit?: number;
  search?: string;
  order?: "COUNT" | "VALUE";
  startsWith?: string;
  include?: readonly string[];
  multiSelect?: boolean;
  ignoreFilters?: readonly string[];
  /** Counts the distinct values of this field in place of documents. A document with none counts as one. */
  countBy?: string;
}

/** The matches by their value of a field, in the order of each group's best hit. */
export interface GroupsRequest {
  type: "groups";
  field: string;
  limit?: number;
  offset?: number;
  hitsPerGroup?: number;
}

/** `from` is included, `to` is not. */
export interface Range {
  label?: string;
  from?: Scalar;
  to?: Scalar;
}

export interface RangesRequest {
  type: "ranges";
  field: string;
  ranges: readonly Range[];
  multiSelect?: boolean;
}

export interface DistanceRangesRequest {
  type: "distanceRanges";
  from: GeoPoint;
  ranges: readonly Range[];
  unit?: DistanceUnit;
  multiSelect?: boolean;
}

export interface StatsRequest {
  type: "stats";
  field: string;
  multiSelect?: boolean;
}

/** Code that takes part in a search. Each is called for every match, on the calling thread. */
export interface SearchCallbacks {
  filter?: (candidate: Candidate) => boolean;
  score?: (candidate: Candidate) => number;
  /** Negative when `a` comes first. Ties keep the request's order. */
  sort?: (a: Candidate, b: Candidate) => number;
}

export interface Candidate {
  id: string;
  document: JsonObject;
  /** The default score; in `sort`, what `score` made of it. */
  score: number;
  matches: readonly TextMatch[];
  /** For each word of the query, how many of the index's documents hold it. */
  statistics: { documents: number; words: readonly { text: string; documents: number }[] };
}

export interface SuggestRequest {
  index: string;
  query: string;
  filter?: Filter;
  limit?: number;
  deadline?: number;
}

/** Documents like all of `ids`, which are themselves left out. */
export interface MoreLikeRequest {
  index: string;
  ids: readonly string[];
  fields?: readonly string[];
  filter?: Filter;
  limit?: number;
  deadline?: number;
}

export interface KeyTermsRequest {
  index: string;
  id: string;
  fields?: readonly string[];
  limit?: number;
}

export interface TermsRequest {
  index: string;
  prefix?: string;
  field?: string;
  limit?: number;
}
