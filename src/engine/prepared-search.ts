import type { ErrorData } from "../core/errors.ts";
import type { Condition, Scale } from "../query/condition.ts";
import type { GeoPoint } from "../query/geo/shapes.ts";
import type { QueryNode, QuerySyntax } from "../query/tree.ts";
import type { IndexInfo } from "./index-info.ts";
import type { Match } from "./search-request.ts";
import type { AppliedRule, RangeCount } from "./search-result.ts";
import type { Pin, TypoSettings } from "./settings.ts";
import type { Vector } from "./vector.ts";

/** A request checked against the limits and the catalog, with its defaults filled in. */
export interface PreparedSearch {
  /** The query string, without the clauses of the SQL syntax. */
  text: string;
  /** The query string as it was typed; printed from the tree when the request gave one. */
  typed: string;
  syntax: QuerySyntax;
  match: Match;
  /** Undefined for a search by words alone. */
  meaning: MeaningRequest | undefined;
  warnings: readonly string[];
  targets: readonly SearchTarget[];
  /** Never empty: relevance when nothing else is asked for. It does not break ties after a user's own keys. */
  order: readonly OrderKey[];
  limit: number;
  offset: number;
  after: CursorPosition | undefined;
  /** Ties a cursor to this query, filter and order. */
  fingerprint: () => string;
  /** The time that recency is measured from. It travels in cursors, so that all pages agree. */
  now: number;
  distinct: ValueField | undefined;
  perChunk: boolean;
  minScore: number | undefined;
  /** What a hit's distance is measured from. */
  origin: GeoPoint | undefined;
  aggregations: readonly PreparedAggregation[];
  rules: readonly AppliedRule[];
  /** When a rule for this query next starts or ends. */
  expiresAt: number | undefined;
  include: { didYouMean?: boolean; explanation?: boolean; profile?: boolean; cursors?: boolean };
}

export interface MeaningRequest {
  /** From 0, words alone, to 1, meaning alone. */
  share: number;
  /** The words and phrases of the query, without its operators. */
  text: string;
  /** The request's own vector, which stands in for that of `text`. */
  given: Vector | undefined;
  /** The phrases, exclusions and other operators of the query, which a document must satisfy however near it is. */
  binding: QueryNode;
}

/** One index's part in a search. */
export interface SearchTarget {
  index: IndexInfo;
  weight: number;
  tree: QueryNode;
  /** How many words the tree may turn out to hold. */
  maxWords: number;
  /** The leaf paths searched, each with a weight above zero. */
  fieldWeights: ReadonlyMap<string, number>;
  prefix: boolean;
  typos: TypoSettings;
  /** The query's language, when the request names one. */
  language: string | undefined;
  /** The request's filter, as the parts that an `and` joins at any depth. */
  filters: readonly Condition[];
  /** The scope's filter. */
  enforced: Condition | undefined;
  boosts: readonly Boost[];
  /** From rules: the ids of documents to leave out, and those to show at a position. */
  hidden: readonly string[];
  pins: readonly Pin[];
  /** The meaning of the query, among this index's vectors. */
  vector?: Vector;
  /** The field that distances are measured to. */
  geoField: string | undefined;
}

export type OrderKey = { descending: boolean } /** `complete` is 1 for a hit that has all the words, and else 0. */ & (
  | { type: "score" | "closeness" | "complete" }
  | { type: "field"; field: string; scale: Scale; locale: string }
  | { type: "distance"; from: GeoPoint; field: string | undefined }
);

/** The last hit of a page: a value for each order key, null where it has none, and then the engine's tie-breakers. */
export type CursorPosition = readonly (string | number | null)[];

/**
 * Each boost has a strength from 0 to 1. A score is multiplied by 1 + the sum of weight × strength over the positive
 * weights, and then by 1 + weight × strength for each negative one, so that no boost can cancel a penalty.
 */
export type Boost = { weight: number } & (
  | { type: "filter"; condition: Condition }
  /** Strength is value / (value + halfAt), and 0 below zero. With no `halfAt`, the field's mean stands in. */
  | { type: "number"; field: string; halfAt: number | undefined }
  /** Strength is halfAt / (halfAt + age), in milliseconds before `now`, and 1 in the future. */
  | { type: "recency"; field: string; halfAt: number; now: number }
  /** Strength is halfAt / (halfAt + distance), in meters. */
  | { type: "nearness"; field: string; from: GeoPoint; halfAt: number }
);

export type PreparedAggregation =
  | ({ type: "error" } & ErrorData)
  | (PreparedFacet & Ignoring)
  | (PreparedGroups & Ignoring)
  | ({ type: "ranges"; field: string; scale: "number" | "date"; ranges: readonly PreparedRange[] } & Ignoring)
  | ({ type: "distanceRanges"; from: GeoPoint; ranges: readonly PreparedRange[] } & Ignoring)
  | ({ type: "stats"; field: string; scale: "number" | "date" } & Ignoring);

/** A field whose equal values are counted or gathered. */
export interface ValueField {
  field: string;
  /** Whether values that differ only in case are equal. */
  caseless: boolean;
  /** Whether a document may have several. */
  several: boolean;
}

export interface PreparedGroups extends ValueField {
  type: "groups";
  limit: number;
  offset: number;
  hitsPerGroup: number;
}

export interface PreparedFacet extends ValueField {
  type: "facet";
  countBy: ValueField | undefined;
  /** With `locale`, how values compare when they are ordered by value or their counts tie. */
  scale: Scale;
  locale: string;
  limit: number;
  order: "COUNT" | "VALUE";
  search: string | undefined;
  startsWith: string | undefined;
  include: readonly string[];
}

interface Ignoring {
  /** Those of a target's `filters` that test only these fields are left out of the count. */
  ignoring: readonly string[];
}

/** From `min`, included, to `max`, not included; infinite where open; meters for a distance. */
export interface PreparedRange {
  min: number;
  max: number;
  shown: Omit<RangeCount, "count">;
}
