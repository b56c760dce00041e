// What InstantSearch sends and reads, in Algolia's words.

/** The outer list is AND, and an inner one OR. */
export type NestedFilters = string | readonly NestedFilters[];

/** Coordinates in a row, as numbers or joined by commas; or several such rows. */
export type Coordinates = string | readonly number[] | readonly (readonly number[])[] | null;

export interface SearchParams {
  query?: string;
  page?: number;
  hitsPerPage?: number;
  facets?: string | readonly string[];
  maxValuesPerFacet?: number;
  sortFacetValuesBy?: string;
  facetFilters?: NestedFilters;
  numericFilters?: NestedFilters;
  tagFilters?: NestedFilters;
  filters?: string;
  aroundLatLng?: string;
  aroundRadius?: number | string;
  insideBoundingBox?: Coordinates;
  insidePolygon?: Coordinates;
  highlightPreTag?: string;
  highlightPostTag?: string;
  attributesToRetrieve?: readonly string[];
  attributesToHighlight?: readonly string[];
  attributesToSnippet?: readonly string[];
  snippetEllipsisText?: string;
  restrictSearchableAttributes?: readonly string[];
  typoTolerance?: boolean | string;
  analytics?: boolean;
  /** How many hits of each group to show. True is one, and false or 0 does not group. */
  distinct?: boolean | number;
  facetingAfterDistinct?: boolean;
  enableRules?: boolean;
}

export interface SearchRequest {
  indexName: string;
  params?: SearchParams;
}

export interface FacetSearchRequest {
  indexName: string;
  params: SearchParams & { facetName: string; facetQuery?: string; maxFacetHits?: number };
}

export interface Highlight {
  value: string;
  matchLevel: "none" | "partial" | "full";
  matchedWords: string[];
}

/** Mirrors a document, with a Highlight for each plain value. */
export type HighlightTree = Highlight | HighlightTree[] | { [key: string]: HighlightTree };

export interface GeoPoint {
  lat: number;
  lng: number;
}

export type Hit<Document = Record<string, unknown>> = Document & {
  objectID: string;
  _highlightResult: Record<string, HighlightTree>;
  _snippetResult: Record<string, HighlightTree>;
  _geoloc?: GeoPoint;
  /** Its place in its group, from 0. */
  _distinctSeqID?: number;
};

export interface SearchResponse<Document = Record<string, unknown>> {
  hits: Hit<Document>[];
  nbHits: number;
  nbPages: number;
  page: number;
  hitsPerPage: number;
  processingTimeMS: number;
  query: string;
  /** The request's parameters, as a query string. */
  params: string;
  index: string;
  facets: Record<string, Record<string, number>>;
  facets_stats: Record<string, { min: number; max: number; avg: number; sum: number }>;
  exhaustiveNbHits: boolean;
  exhaustiveFacetsCount: boolean;
  /** The `data` of the rules that hold. */
  userData?: unknown[];
  renderingContent: { facetOrdering: { facets: { order: string[] } } };
}

export interface FacetSearchResponse {
  facetHits: { value: string; highlighted: string; count: number }[];
  exhaustiveFacetsCount: boolean;
  processingTimeMS: number;
}
