import type { ErrorData } from "../core/errors.ts";
import type { Json, JsonObject, Scalar } from "../core/json.ts";
import type { Markup } from "../text/markup.ts";
import type { MatchKind, Pattern } from "../text/token.ts";

export interface SearchResult {
  /** Exact, unless `partial` or the request set `skipTotal`. */
  total: number;
  hits: Hit[];
  pageInfo: PageInfo;
  aggregations: AggregationResult[];
  didYouMean: string | undefined;
  relaxed: boolean;
  rules: readonly AppliedRule[];
  /** When the result may change with no write, on the clock of `Date.now()`. */
  expiresAt: number | undefined;
  partial: boolean;
  /** What the search had to go without. */
  warnings: readonly string[];
  changeCursor: string;
  tookMs: number;
  profile: Json | undefined;
}

export interface AppliedRule {
  name: string;
  data: unknown;
}

export interface PageInfo {
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  startCursor: string | undefined;
  endCursor: string | undefined;
  /** With `include.cursors`: that of each hit. */
  cursors?: string[];
}

/** An aggregation that cannot be answered fails alone. */
export type AggregationResult = Counts | ({ type: "groups" } & Groups);

/** The results that hold no hits. */
export type Counts =
  | { type: "facet"; field: string; values: FacetValue[]; totalValues: number }
  | { type: "ranges"; ranges: RangeCount[] }
  | ({ type: "stats" } & FieldStats)
  | ({ type: "error" } & ErrorData);

export interface Groups<Member = Hit> {
  /** How many groups there are, on this page or not. */
  total: number;
  groups: Group<Member>[];
}

export interface Group<Member = Hit> {
  /** Undefined for a hit that has no value, which is a group by itself. */
  value: string | undefined;
  count: number;
  hits: Member[];
}

export interface FacetValue {
  value: string;
  count: number;
}

export interface RangeCount {
  label: string;
  from?: Scalar;
  to?: Scalar;
  count: number;
}

export interface FieldStats {
  count: number;
  min?: number;
  max?: number;
  avg?: number;
  sum?: number;
}

/** A document as a reader sees it: without the fields that are not returned. */
export interface StoredDocument {
  readonly id: string;
  readonly indexName: string;
  readonly updatedAt: Date;
  /** Parsed on first use. */
  readonly data: JsonObject;
  /** The text of `data`, for those who only pass it on. */
  readonly json: string;
}

/** The methods work on text that the hit already holds: none goes back to the engine. */
export interface Hit {
  readonly document: StoredDocument;
  readonly score: number;
  /** In meters, from the point of the sort, else of the `near` filter. */
  readonly distance: number | undefined;
  readonly explanation: Explanation | undefined;
  /** The words of the query that it lacks, when the search did not need them all. */
  readonly missingWords: readonly string[];
  /** The cosine of its vector, or its nearest chunk's, with the query's. Undefined when either has none. */
  readonly similarity: number | undefined;
  /** Whether a rule put it where it is. */
  readonly pinned: boolean;
  highlight(field: string, markup?: Markup): string | undefined;
  highlightList(field: string, markup?: Markup): string[] | undefined;
  snippet(options?: SnippetOptions): string | undefined;
  /** A snippet of each item of a list. */
  snippetList(options: SnippetOptions & { field: string }): string[] | undefined;
  matches(): TextMatch[];
  passages(limit?: number): Passage[];
}

export type { Markup };

export interface SnippetOptions {
  field?: string;
  length?: number;
  markup?: Markup;
}

/** The values of `parts` add up to `score`. */
export interface Explanation {
  score: number;
  parts: { name: string; value: number; detail?: string }[];
}

export interface TextMatch {
  field: string;
  item: number | undefined;
  start: number;
  end: number;
  /** Counted in words from the start of the value. */
  position: number;
  term: string;
  kind: MatchKind;
}

export interface Passage {
  field: string;
  /** Its place among the document's chunks. */
  position: number;
  start: number | undefined;
  end: number | undefined;
  text: string;
  score: number;
  headings: string[];
  anchor: string | undefined;
  metadata: Json | undefined;
  highlight(markup?: Markup): string;
}

export interface Suggestion {
  text: string;
  count: number;
  /** The stretches of `text` that were typed, as start and end. */
  typed: [number, number][];
}

export interface ScoredTerm {
  text: string;
  score: number;
}

/** A document as an engine keeps it. */
export interface DocumentRow {
  id: string;
  body: string;
  updatedAt: number;
}

/** A hit as plain data, which can cross a thread. */
export interface HitData {
  indexName: string;
  row: DocumentRow;
  score: number;
  distance?: number;
  /** With `perChunk`, the place of the chunk that this hit is. */
  chunk?: number;
  /** The words (`Pattern.word`) that it holds only with a typo; other TYPO patterns do not count. Undefined: all do. */
  misspelt?: readonly number[];
  missingWords?: readonly string[];
  pinned?: boolean;
  /** With the query, by chunk; and under -1, that of the document as a whole. */
  similarities?: ReadonlyMap<number, number>;
  scoreParts?: readonly ScorePart[];
}

/** A part of an explanation, with the words of the query (`Pattern.word`) that earn it. */
export type ScorePart = Explanation["parts"][number] & { words?: readonly number[] };

/** Hits as plain data, with what `toHits` needs to highlight them. */
export interface HitsData {
  hits: HitData[];
  patterns: Map<string, readonly Pattern[]>;
}

export type GroupsData = { type: "groups" } & Groups<HitData> & Pick<HitsData, "patterns">;

/** What an engine finds. It adds the change cursor and the time, and turns the data into hits. */
export type SearchData = Omit<SearchResult, "hits" | "aggregations" | "changeCursor" | "tookMs"> &
  HitsData & { aggregations: (Counts | GroupsData)[] };
