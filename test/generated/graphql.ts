/* eslint-disable */
/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
/** How text becomes words. */
export type AnalyzerInput = {
  /** Whether `don't` is read as `do not`. */
  expandContractions?: boolean | null | undefined;
  /** Whether accents are ignored. */
  foldAccents?: boolean | null | undefined;
  /** Whether case is ignored. */
  foldCase?: boolean | null | undefined;
  /** Text that matches one of these stays one word. They run on a linear-time engine, never on RegExp. */
  keepPatterns?: Array<string> | null | undefined;
  /** Longer words are left out. */
  maxWordLength?: number | null | undefined;
  /** Shorter words are left out. */
  minWordLength?: number | null | undefined;
  /** Whether numbers are left out. */
  removeNumbers?: boolean | null | undefined;
  /** Whether a word finds its other forms. */
  stemming?: boolean | null | undefined;
};

/** Raises the score of documents that pass `filter`, have a high or recent `field`, or lie close to `near`. */
export type BoostInput = {
  /** Favours a high number, or a recent date, in this field. */
  field?: string | null | undefined;
  /** Favours documents that pass this. */
  filter?: Filter | null | undefined;
  /** The value, the age in days or the metres that earn half the boost. */
  halfAt?: number | null | undefined;
  /** Favours what is close to this. */
  near?: GeoPointInput | null | undefined;
  /** How strong the boost is. From -1 to 0 it buries. */
  weight?: number | null | undefined;
};

/** What a change did. */
export type ChangeKind =
  /** Documents were deleted, or no longer pass the filter of the caller's key. */
  | 'DOCUMENTS_DELETED'
  /** Documents were added, replaced or patched. */
  | 'DOCUMENTS_UPSERTED'
  /** All its documents were removed. */
  | 'INDEX_CLEARED'
  /** An index came to be. */
  | 'INDEX_CREATED'
  /** It is gone. */
  | 'INDEX_DELETED'
  /** Its settings or aliases changed. */
  | 'INDEX_UPDATED';

/** Splits long text at sentence ends, so that it is ranked and shown by its best part. */
export type ChunkingInput = {
  /** Whether long text is split. */
  enabled?: boolean | null | undefined;
  /** A list of chunks that the document brings itself, each with text, metadata and a weight. */
  field?: string | null | undefined;
  /** About how many of them it shares with the one before. */
  overlap?: number | null | undefined;
  /** About how many characters a chunk has. */
  size?: number | null | undefined;
};

/** A unit of distance over the Earth's surface. */
export type DistanceUnit =
  /** 0.3048 metres. */
  | 'FEET'
  /** 1,000 metres. */
  | 'KILOMETERS'
  /** The metre. */
  | 'METERS'
  /** 1,609.344 metres. */
  | 'MILES';

/** Gives documents vectors, so that they are found by their meaning too. Empty unsets a member. */
export type EmbeddingInput = {
  /** Whether they get vectors. Naming a model or fields turns it on. */
  enabled?: boolean | null | undefined;
  /** What to embed. By default the searched text, heaviest first. */
  fields?: Array<string> | null | undefined;
  /** How many of the nearest documents a search adds. At first 100. */
  maxHits?: number | null | undefined;
  /** What a document needs to be found by meaning. By default it follows from the model and the query. */
  minSimilarity?: number | null | undefined;
  /** A model of the Hugging Face hub, a local folder, or the name to send to `--embedding-url`. */
  model?: string | null | undefined;
  /** Or the field in which documents bring their own vectors. */
  vectorField?: string | null | undefined;
};

/** What is declared about a field and the paths under it. The rest follows from its name and values. */
export type FieldInput = {
  /** Values that differ only in case are one facet value, shown in its commonest spelling, and equal in filters. */
  caseless?: boolean | null | undefined;
  /** As `dropFields` leaves it. Declaring it again brings it back. */
  dropped?: boolean | null | undefined;
  /** Searches its text, and not its tags. */
  html?: boolean | null | undefined;
  /** False: stored and returned, but nothing in it is searched, filtered or typed. */
  indexed?: boolean | null | undefined;
  /** Each query word of 3 letters or more matches inside words too. */
  infix?: boolean | null | undefined;
  /** Searches the keys of an object too. */
  keys?: boolean | null | undefined;
  /** Whether this very path holds a list. One value counts as a list of one. */
  list?: boolean | null | undefined;
  /** A dotted path. */
  name: string;
  /** Words that sound alike match too. */
  phonetic?: boolean | null | undefined;
  /** False: searched and kept, and in an admin's export, but in no result, highlight or facet. */
  returned?: boolean | null | undefined;
  /** Whether a query's words are looked for in it. */
  searchable?: boolean | null | undefined;
  /** What it holds. */
  type?: FieldType | null | undefined;
  /** Whether typos are forgiven in it. */
  typos?: boolean | null | undefined;
  /** How much a match in it counts. */
  weight?: number | null | undefined;
};

/** What a field holds. */
export type FieldType =
  /** True or false. */
  | 'BOOLEAN'
  /** ISO 8601 dates, with or without a time. */
  | 'DATE'
  /** Points or areas on the globe. */
  | 'GEO'
  /** Values of no one type. */
  | 'JSON'
  /** Numbers, whole or not. */
  | 'NUMBER'
  /** Text. */
  | 'STRING'
  /** Lists of numbers of one length, for `embedding.vectorField`. */
  | 'VECTOR';

/** Everything given in one Filter must hold. On a list, a test holds when any item passes. A search ignores a test that is absent or null. In a delete, a key or a token, a null test or a node with no test is an error: an unset variable must never mean everything. */
export type Filter = {
  /** All of these hold. */
  and?: Array<Filter> | null | undefined;
  /** Has this as a substring, whatever the case and accents. */
  contains?: string | null | undefined;
  /** Is equal to this. */
  eq?: string | number | boolean | null | undefined;
  /** Whether there is a value. Missing, null and an empty list do not exist. */
  exists?: boolean | null | undefined;
  /** A dotted path. The geo tests default to the index's geoField. */
  field?: string | null | undefined;
  /** Is greater than this. */
  gt?: string | number | boolean | null | undefined;
  /** Is at least this. */
  gte?: string | number | boolean | null | undefined;
  /** Is one of these. An empty list matches nothing. */
  in?: Array<string | number | boolean> | null | undefined;
  /** Is less than this. */
  lt?: string | number | boolean | null | undefined;
  /** Is at most this. */
  lte?: string | number | boolean | null | undefined;
  /** Is not equal to this. Of a list, no item is. */
  ne?: string | number | boolean | null | undefined;
  /** Lies in this circle. */
  near?: GeoCircleInput | null | undefined;
  /** This does not hold. */
  not?: Filter | null | undefined;
  /** Is none of these. Of a list, no item is one of them. */
  notIn?: Array<string | number | boolean> | null | undefined;
  /** At least one of these holds. An empty list matches nothing. */
  or?: Array<Filter> | null | undefined;
  /** Lies in the polygon with these corners. */
  polygon?: Array<GeoPointInput> | null | undefined;
  /** One item of the list in `field` passes all of this. Its paths are written in full, and a test with no `field` is of the list's own values. */
  some?: Filter | null | undefined;
  /** Starts with this. */
  startsWith?: string | null | undefined;
  /** Lies in this box. */
  within?: GeoBoxInput | null | undefined;
};

/** How the words that a typo may stand for are chosen. */
export type FuzzyAlgorithm =
  /** One edit, at any length. */
  | 'BASIC'
  /** By Jaro-Winkler similarity, which favours a common start. */
  | 'JARO_WINKLER'
  /** By edits: insert, delete, replace, or swap two neighbours. Longer words are forgiven more. */
  | 'LEVENSHTEIN'
  /** By the share of three-letter runs in common. */
  | 'TRIGRAM';

/** A box on the globe. West greater than east crosses the antimeridian. */
export type GeoBoxInput = {
  /** The longitude of the right edge. */
  east: number;
  /** The latitude of the upper edge. */
  north: number;
  /** The latitude of the lower edge. */
  south: number;
  /** The longitude of the left edge. */
  west: number;
};

/** Everything within some distance of a point. */
export type GeoCircleInput = {
  /** Latitude in degrees, from -90 to 90. */
  lat: number;
  /** Longitude in degrees, from -180 to 180. */
  lng: number;
  /** The distance, in `unit`. */
  radius: number;
  /** The unit of `radius`. */
  unit?: DistanceUnit | null | undefined;
};

/** A point on the globe. */
export type GeoPointInput = {
  /** Latitude in degrees, from -90 to 90. */
  lat: number;
  /** Longitude in degrees, from -180 to 180. */
  lng: number;
};

/** How an index reads its documents. Any field can be filtered, sorted and faceted undeclared. */
export type IndexSettingsInput = {
  /** Whether queries are counted. At first they are not. */
  analytics?: boolean | null | undefined;
  /** How text becomes words. */
  analyzer?: AnalyzerInput | null | undefined;
  /** What raises a score in every search, besides the words. */
  boosts?: Array<BoostInput> | null | undefined;
  /** How long text is split. */
  chunking?: ChunkingInput | null | undefined;
  /** How documents are found by their meaning. */
  embedding?: EmbeddingInput | null | undefined;
  /** The federated type, such as `Product`, that each hit's `entity` refers to by `id`. Empty unsets it. */
  entity?: string | null | undefined;
  /** Adds to the list, in every language. */
  extraStopWords?: Array<string> | null | undefined;
  /** What is declared about single fields. An update merges by name. */
  fields?: Array<FieldInput> | null | undefined;
  /** The field that geo searches use. Not needed with just one. Empty unsets it. */
  geoField?: string | null | undefined;
  /** The field that holds each document's id. */
  idField?: string | null | undefined;
  /** An ISO 639-1 code or English name, `auto` or `none`. At first `en`. */
  language?: string | null | undefined;
  /** The field that names each document's language. Empty unsets it. */
  languageField?: string | null | undefined;
  /** How many words a search needs unless it says. At first AUTO. */
  match?: Match | null | undefined;
  /** Whether, with no boosts, a number named like popularity breaks near ties. Setting `boosts: []` turns it off. */
  popularityBoost?: boolean | null | undefined;
  /** The other indexes that documents refer to. */
  relations?: Array<RelationInput> | null | undefined;
  /** What is pinned, hidden, filtered or boosted for certain queries. */
  rules?: Array<RuleInput> | null | undefined;
  /** Replaces the language's list; empty turns stop words off. */
  stopWords?: Array<string> | null | undefined;
  /** Only declared fields are indexed and typed, and a write with another, or with a value of the wrong type, is refused. */
  strict?: boolean | null | undefined;
  /** Words that find each other. */
  synonyms?: Array<SynonymInput> | null | undefined;
  /** How typos are forgiven. */
  typos?: TyposInput | null | undefined;
};

/** How many of a query's words a document needs. */
export type Match =
  /** Every word, stop words apart. */
  | 'ALL'
  /** At least one word. */
  | 'ANY'
  /** ALL; but ANY, with `relaxed` set, when ALL finds nothing that the key may see, before the filter. Phrases and exclusions never relax. */
  | 'AUTO'
  /** ALL; but when fewer than ten documents have every word, up to 100 of the best that lack some follow them, with `relaxed` set. Those are chosen before the filter, and come last under any sort. */
  | 'BEST';

/** A document and its position among the hits. */
export type PinInput = {
  /** The document's id. */
  id: string | number;
  /** Counted from 1, up to 300. */
  position?: number;
};

/** Ties documents to those of another index. Typed documents gain a field, and filters reach through it. */
export type RelationInput = {
  /** The field that holds the other document's id, or a list of ids. */
  field: string;
  /** The name or an alias of the other index. */
  index: string;
  /** The new field, and the first step of a filter's path. */
  name: string;
};

/** What a key may do. */
export type Role =
  /** Also manage indexes, aliases and keys. */
  | 'ADMIN'
  /** Read and subscribe. */
  | 'SEARCH'
  /** Also write and delete documents. */
  | 'WRITE';

/** What happens to the searches for one query. */
export type RuleInput = {
  /** Added to those of the search. */
  boosts?: Array<BoostInput> | null | undefined;
  /** Whether a longer query with these words in a row will do. */
  contains?: boolean | null | undefined;
  /** For the page: a banner, a redirect. */
  data?: unknown;
  /** What every hit must pass as well. */
  filter?: Filter | null | undefined;
  /** When the rule starts to hold. */
  from?: string | null | undefined;
  /** The ids of documents to leave out. */
  hide?: Array<string | number> | null | undefined;
  /** Unique within the index. */
  name: string;
  /** These need not match the words, but must pass the filter and the caller's scope. Ignored under a sort. */
  pin?: Array<PinInput> | null | undefined;
  /** Compared after folding and stemming. Left out: every search. */
  query?: string | null | undefined;
  /** When it stops. */
  until?: string | null | undefined;
};

/** All `words` mean the same; with `to`, they expand one way. Each may be several words. */
export type SynonymInput = {
  /** What it then also finds. */
  to?: Array<string> | null | undefined;
  /** What a query may say. */
  words: Array<string>;
};

/** How typos are forgiven. */
export type TyposInput = {
  /** How the words that a typo may stand for are chosen. */
  algorithm?: FuzzyAlgorithm | null | undefined;
  /** Whether a word that the index holds takes typos too. At first it does not. */
  always?: boolean | null | undefined;
  /** Whether they are forgiven at all. */
  enabled?: boolean | null | undefined;
  /** Words that must be spelt right. */
  except?: Array<string> | null | undefined;
  /** How many words one typo may stand for. */
  maxVariants?: number | null | undefined;
  /** A variant must occur in this many documents. */
  minFrequency?: number | null | undefined;
  /** The word length from which one edit is forgiven. */
  oneFrom?: number | null | undefined;
  /** The share of a word's score that each edit costs. */
  penalty?: number | null | undefined;
  /** The word length from which three edits are forgiven. */
  threeFrom?: number | null | undefined;
  /** The least similarity, 0 to 1, for TRIGRAM and JARO_WINKLER. */
  threshold?: number | null | undefined;
  /** The word length from which two edits are forgiven. */
  twoFrom?: number | null | undefined;
};

/** Exactly one of upsert, patch and delete. */
export type Write = {
  /** The ids of documents to delete. */
  delete?: Array<string | number> | null | undefined;
  /** The name or an alias of an index. */
  index: string;
  /** JSON Merge Patches, each with its document's id. */
  patch?: Array<unknown> | null | undefined;
  /** Documents to add or replace. */
  upsert?: Array<unknown> | null | undefined;
};

export type KeystrokeQueryVariables = Exact<{
  query?: string | null | undefined;
  offset?: number | null | undefined;
}>;


export type KeystrokeQuery = { search: { hits: Array<{ score: number }> } };

export type ReportQueryVariables = Exact<{ [key: string]: never; }>;


export type ReportQuery = { index: { analytics: { searches: number, top: Array<{ query: string, count: number }>, withoutResults: Array<{ query: string, count: number }> } | null } | null };

export type UpsertMutationVariables = Exact<{
  index: string;
  documents: Array<unknown> | unknown;
}>;


export type UpsertMutation = { upsertDocuments: { count: number, ids: Array<string>, warnings: Array<string> } };

export type SeveralDocumentsQueryVariables = Exact<{ [key: string]: never; }>;


export type SeveralDocumentsQuery = { a: { value: unknown } | null, b: { value: unknown } | null, missing: { documentId: string } | null, elsewhere: { documentId: string } | null };

export type PathsQueryVariables = Exact<{ [key: string]: never; }>;


export type PathsQuery = { document: { data: unknown, some: unknown, names: unknown, dotted: unknown, inherited: unknown } | null };

export type InOrderMutationVariables = Exact<{ [key: string]: never; }>;


export type InOrderMutation = { first: { index: { documentCount: number, fields: Array<{ name: string }> } }, second: { index: { documentCount: number, fields: Array<{ name: string }> } }, patchDocuments: { ids: Array<string> }, deleteDocuments: { ids: Array<string>, index: { documentCount: number } }, clearIndex: { count: number, index: { documentCount: number } } };

export type TransactMutationVariables = Exact<{
  writes: Array<Write> | Write;
}>;


export type TransactMutation = { transact: Array<{ ids: Array<string>, index: { name: string } }> };

export type CreateIndexMutationVariables = Exact<{
  name: string;
  settings?: IndexSettingsInput | null | undefined;
}>;


export type CreateIndexMutation = { createIndex: { settings: { idField: string, language: string, languageField: string | null, stopWords: Array<string> | null, extraStopWords: Array<string>, geoField: string | null, analytics: boolean, fields: Array<{ name: string, type: FieldType | null, weight: number | null, searchable: boolean | null, returned: boolean | null, keys: boolean | null, html: boolean | null, infix: boolean | null, phonetic: boolean | null, typos: boolean | null }>, synonyms: Array<{ words: Array<string>, to: Array<string> | null }>, typos: { enabled: boolean, algorithm: FuzzyAlgorithm, oneFrom: number, twoFrom: number, threeFrom: number | null, threshold: number | null, penalty: number, maxVariants: number, minFrequency: number, except: Array<string> }, analyzer: { stemming: boolean, foldCase: boolean, foldAccents: boolean, expandContractions: boolean, removeNumbers: boolean, minWordLength: number, maxWordLength: number, keepPatterns: Array<string> }, chunking: { enabled: boolean, size: number, overlap: number, field: string | null }, boosts: Array<{ filter: unknown, field: string | null, halfAt: number | null, weight: number | null, near: { lat: number, lng: number } | null }> } | null } };

export type FindIndexQueryVariables = Exact<{
  name: string;
}>;


export type FindIndexQuery = { index: { name: string, aliases: Array<string> } | null };

export type SetAliasMutationVariables = Exact<{ [key: string]: never; }>;


export type SetAliasMutation = { setAlias: { id: string } };

export type DeleteBothMutationVariables = Exact<{ [key: string]: never; }>;


export type DeleteBothMutation = { deleteAlias: boolean, deleteIndex: boolean, again: boolean, optimizeIndex: { documentCount: number } };

export type SizesQueryVariables = Exact<{ [key: string]: never; }>;


export type SizesQuery = { indexes: Array<{ stats: { tokens: number } | null, fields: Array<{ name: string, type: FieldType, tokens: number | null }>, analyze: Array<{ text: string, terms: Array<string> }> }> };

export type ChangePageQueryVariables = Exact<{
  after?: string | null | undefined;
}>;


export type ChangePageQuery = { changes: { changes: Array<{ kind: ChangeKind, ids: Array<string>, index: { name: string } | null, documents: Array<{ value: unknown }> }>, pageInfo: { hasNextPage: boolean, endCursor: string | null } } };

export type ChangesSubscriptionVariables = Exact<{
  index?: string | null | undefined;
  kinds?: Array<ChangeKind> | ChangeKind | null | undefined;
  after?: string | null | undefined;
}>;


export type ChangesSubscription = { indexChanged: { cursor: string, kind: ChangeKind, indexName: string, ids: Array<string> } };

export type LiveSubscriptionVariables = Exact<{
  index: string;
  filter?: Filter | null | undefined;
}>;


export type LiveSubscription = { liveSearch: { total: number, changeCursor: string, took: number, hits: Array<{ documentId: string }> } };

export type PlaceFragment = { changeCursor: string };

export type MatchesSubscriptionVariables = Exact<{
  index: string;
  filter?: Filter | null | undefined;
  after?: string | null | undefined;
}>;


export type MatchesSubscription = { documentMatched: { cursor: string, hit: { documentId: string, highlight: string | null } } };

export type FacetedPageQueryVariables = Exact<{
  limit?: number | null | undefined;
}>;


export type FacetedPageQuery = { search: { total: number, again: number, stats: { min: number | null, max: number | null } | null, hits: Array<{ highlight: string | null, document: { data: unknown, index: { name: string, documentCount: number } } }>, genres: { values: Array<{ value: string, count: number }> } | null, color: { totalValues: number } | null, studio: { totalValues: number } | null, cast: { totalValues: number } | null, year: { totalValues: number } | null } };

export type CheckboxesFragment = { genres: { values: Array<{ value: string, count: number }> } | null, color: { totalValues: number } | null, studio: { totalValues: number } | null, cast: { totalValues: number } | null, year: { totalValues: number } | null };

export type OneBadFacetQueryVariables = Exact<{ [key: string]: never; }>;


export type OneBadFacetQuery = { search: { total: number, bad: { totalValues: number } | null, good: { totalValues: number } | null } };

export type SimilarToEachQueryVariables = Exact<{ [key: string]: never; }>;


export type SimilarToEachQuery = { search: { hits: Array<{ document: { value: unknown, keyTerms: Array<{ text: string }> | null, similar: Array<{ document: { value: unknown } }> | null } }> } };

export type MergedQueryVariables = Exact<{ [key: string]: never; }>;


export type MergedQuery = { multiSearch: { hits: Array<{ indexName: string, documentId: string, document: { index: { name: string } } }> } };

export type ParseQueryVariables = Exact<{ [key: string]: never; }>;


export type ParseQuery = { parseQuery: { tree: unknown, text: string } };

export type ByTreeQueryVariables = Exact<{
  tree?: unknown;
}>;


export type ByTreeQuery = { search: { total: number } };

export type ByTextQueryVariables = Exact<{
  query?: string | null | undefined;
}>;


export type ByTextQuery = { search: { total: number } };

export type NearestQueryVariables = Exact<{ [key: string]: never; }>;


export type NearestQuery = { search: { hits: Array<{ documentId: string, meters: number | null, miles: number | null }> }, suggest: Array<{ highlight: string, count: number }> | null };

export type CreateKeyMutationVariables = Exact<{
  role: Role;
  indexes?: Array<string> | string | null | undefined;
  filter?: Filter | null | undefined;
  expiresAt?: string | null | undefined;
}>;


export type CreateKeyMutation = { createKey: { secret: string, key: { id: string, role: Role, indexes: Array<string> | null, filter: unknown, expiresAt: string | null } } };

export type CreateTokenMutationVariables = Exact<{
  indexes?: Array<string> | string | null | undefined;
  filter?: Filter | null | undefined;
  expiresAt: string;
}>;


export type CreateTokenMutation = { createToken: string };

export class TypedDocumentString<TResult, TVariables>
  extends String
  implements DocumentTypeDecoration<TResult, TVariables>
{
  __apiType?: NonNullable<DocumentTypeDecoration<TResult, TVariables>['__apiType']>;
  private value: string;
  public __meta__?: Record<string, any> | undefined;

  constructor(value: string, __meta__?: Record<string, any> | undefined) {
    super(value);
    this.value = value;
    this.__meta__ = __meta__;
  }

  override toString(): string & DocumentTypeDecoration<TResult, TVariables> {
    return this.value;
  }
}
export const PlaceFragmentDoc = new TypedDocumentString(`
    fragment Place on SearchResult {
  changeCursor
}
    `, {"fragmentName":"Place"}) as unknown as TypedDocumentString<PlaceFragment, unknown>;
export const CheckboxesFragmentDoc = new TypedDocumentString(`
    fragment Checkboxes on SearchResult {
  genres: facet(field: "genres") {
    values {
      value
      count
    }
  }
  color: facet(field: "color") {
    totalValues
  }
  studio: facet(field: "studio.name") {
    totalValues
  }
  cast: facet(field: "cast.name") {
    totalValues
  }
  year: facet(field: "year") {
    totalValues
  }
}
    `, {"fragmentName":"Checkboxes"}) as unknown as TypedDocumentString<CheckboxesFragment, unknown>;
export const KeystrokeDocument = new TypedDocumentString(`
    query Keystroke($query: String, $offset: Int) {
  search(index: "films", query: $query, offset: $offset) {
    hits {
      score
    }
  }
}
    `) as unknown as TypedDocumentString<KeystrokeQuery, KeystrokeQueryVariables>;
export const ReportDocument = new TypedDocumentString(`
    query Report {
  index(name: "films") {
    analytics {
      searches
      top {
        query
        count
      }
      withoutResults {
        query
        count
      }
    }
  }
}
    `) as unknown as TypedDocumentString<ReportQuery, ReportQueryVariables>;
export const UpsertDocument = new TypedDocumentString(`
    mutation Upsert($index: String!, $documents: [JSON!]!) {
  upsertDocuments(index: $index, documents: $documents) {
    count
    ids
    warnings
  }
}
    `) as unknown as TypedDocumentString<UpsertMutation, UpsertMutationVariables>;
export const SeveralDocumentsDocument = new TypedDocumentString(`
    query SeveralDocuments {
  a: document(index: "films", id: 1) {
    value(field: "title")
  }
  b: document(index: "films", id: "3") {
    value(field: "title")
  }
  missing: document(index: "films", id: "99") {
    documentId
  }
  elsewhere: document(index: "flims", id: "1") {
    documentId
  }
}
    `) as unknown as TypedDocumentString<SeveralDocumentsQuery, SeveralDocumentsQueryVariables>;
export const PathsDocument = new TypedDocumentString(`
    query Paths {
  document(index: "things", id: "1") {
    data
    some: data(fields: ["a.b", "cast.name", "tags", "nothing.here", "constructor"])
    names: value(field: "cast.name")
    dotted: value(field: "a.b")
    inherited: value(field: "constructor")
  }
}
    `) as unknown as TypedDocumentString<PathsQuery, PathsQueryVariables>;
export const InOrderDocument = new TypedDocumentString(`
    mutation InOrder {
  first: upsertDocuments(index: "notes", documents: [{id: 1, a: 1}]) {
    index {
      documentCount
      fields {
        name
      }
    }
  }
  second: upsertDocuments(index: "notes", documents: [{id: 2, b: 1}]) {
    index {
      documentCount
      fields {
        name
      }
    }
  }
  patchDocuments(index: "notes", documents: [{id: 1, a: 2}]) {
    ids
  }
  deleteDocuments(index: "notes", filter: {field: "a", eq: 2}) {
    ids
    index {
      documentCount
    }
  }
  clearIndex(name: "notes") {
    count
    index {
      documentCount
    }
  }
}
    `) as unknown as TypedDocumentString<InOrderMutation, InOrderMutationVariables>;
export const TransactDocument = new TypedDocumentString(`
    mutation Transact($writes: [Write!]!) {
  transact(writes: $writes) {
    ids
    index {
      name
    }
  }
}
    `) as unknown as TypedDocumentString<TransactMutation, TransactMutationVariables>;
export const CreateIndexDocument = new TypedDocumentString(`
    mutation CreateIndex($name: String!, $settings: IndexSettingsInput) {
  createIndex(name: $name, settings: $settings) {
    settings {
      idField
      language
      languageField
      stopWords
      extraStopWords
      geoField
      analytics
      fields {
        name
        type
        weight
        searchable
        returned
        keys
        html
        infix
        phonetic
        typos
      }
      synonyms {
        words
        to
      }
      typos {
        enabled
        algorithm
        oneFrom
        twoFrom
        threeFrom
        threshold
        penalty
        maxVariants
        minFrequency
        except
      }
      analyzer {
        stemming
        foldCase
        foldAccents
        expandContractions
        removeNumbers
        minWordLength
        maxWordLength
        keepPatterns
      }
      chunking {
        enabled
        size
        overlap
        field
      }
      boosts {
        filter
        field
        near {
          lat
          lng
        }
        halfAt
        weight
      }
    }
  }
}
    `) as unknown as TypedDocumentString<CreateIndexMutation, CreateIndexMutationVariables>;
export const FindIndexDocument = new TypedDocumentString(`
    query FindIndex($name: String!) {
  index(name: $name) {
    name
    aliases
  }
}
    `) as unknown as TypedDocumentString<FindIndexQuery, FindIndexQueryVariables>;
export const SetAliasDocument = new TypedDocumentString(`
    mutation SetAlias {
  setAlias(alias: "movies", index: "films") {
    id
  }
}
    `) as unknown as TypedDocumentString<SetAliasMutation, SetAliasMutationVariables>;
export const DeleteBothDocument = new TypedDocumentString(`
    mutation DeleteBoth {
  optimizeIndex(name: "movies") {
    documentCount
  }
  deleteAlias(alias: "movies")
  deleteIndex(name: "films")
  again: deleteIndex(name: "films")
}
    `) as unknown as TypedDocumentString<DeleteBothMutation, DeleteBothMutationVariables>;
export const SizesDocument = new TypedDocumentString(`
    query Sizes {
  indexes {
    stats {
      tokens
    }
    fields {
      name
      type
      tokens
    }
    analyze(text: "Café") {
      text
      terms
    }
  }
}
    `) as unknown as TypedDocumentString<SizesQuery, SizesQueryVariables>;
export const ChangePageDocument = new TypedDocumentString(`
    query ChangePage($after: String) {
  changes(after: $after, limit: 2) {
    changes {
      kind
      ids
      index {
        name
      }
      documents {
        value(field: "text")
      }
    }
    pageInfo {
      hasNextPage
      endCursor
    }
  }
}
    `) as unknown as TypedDocumentString<ChangePageQuery, ChangePageQueryVariables>;
export const ChangesDocument = new TypedDocumentString(`
    subscription Changes($index: String, $kinds: [ChangeKind!], $after: String) {
  indexChanged(index: $index, kinds: $kinds, after: $after) {
    cursor
    kind
    indexName
    ids
  }
}
    `) as unknown as TypedDocumentString<ChangesSubscription, ChangesSubscriptionVariables>;
export const LiveDocument = new TypedDocumentString(`
    subscription Live($index: String!, $filter: Filter) {
  liveSearch(index: $index, query: "lamp", filter: $filter) {
    total
    took: tookMs
    ...Place
    hits {
      documentId
    }
  }
}
    fragment Place on SearchResult {
  changeCursor
}`) as unknown as TypedDocumentString<LiveSubscription, LiveSubscriptionVariables>;
export const MatchesDocument = new TypedDocumentString(`
    subscription Matches($index: String!, $filter: Filter, $after: String) {
  documentMatched(
    index: $index
    query: "red lamp"
    filter: $filter
    after: $after
  ) {
    cursor
    hit {
      documentId
      highlight(field: "name")
    }
  }
}
    `) as unknown as TypedDocumentString<MatchesSubscription, MatchesSubscriptionVariables>;
export const FacetedPageDocument = new TypedDocumentString(`
    query FacetedPage($limit: Int) {
  search(index: "films", limit: $limit) {
    total
    hits {
      highlight(field: "title")
      document {
        data
        index {
          name
          documentCount
        }
      }
    }
    ...Checkboxes
    ... on SearchResult {
      stats(field: "year") {
        min
        max
      }
    }
    again: total
  }
}
    fragment Checkboxes on SearchResult {
  genres: facet(field: "genres") {
    values {
      value
      count
    }
  }
  color: facet(field: "color") {
    totalValues
  }
  studio: facet(field: "studio.name") {
    totalValues
  }
  cast: facet(field: "cast.name") {
    totalValues
  }
  year: facet(field: "year") {
    totalValues
  }
}`) as unknown as TypedDocumentString<FacetedPageQuery, FacetedPageQueryVariables>;
export const OneBadFacetDocument = new TypedDocumentString(`
    query OneBadFacet {
  search(index: "films") {
    total
    bad: facet(field: "yaer") {
      totalValues
    }
    good: facet(field: "year") {
      totalValues
    }
  }
}
    `) as unknown as TypedDocumentString<OneBadFacetQuery, OneBadFacetQueryVariables>;
export const SimilarToEachDocument = new TypedDocumentString(`
    query SimilarToEach {
  search(index: "notes") {
    hits {
      document {
        value(field: "text")
        keyTerms {
          text
        }
        similar(limit: 1) {
          document {
            value(field: "text")
          }
        }
      }
    }
  }
}
    `) as unknown as TypedDocumentString<SimilarToEachQuery, SimilarToEachQueryVariables>;
export const MergedDocument = new TypedDocumentString(`
    query Merged {
  multiSearch(
    indexes: ["film*"]
    weights: [{name: "film-books", weight: 10}]
    query: "alien"
    limit: 2
  ) {
    hits {
      indexName
      documentId
      document {
        index {
          name
        }
      }
    }
  }
}
    `) as unknown as TypedDocumentString<MergedQuery, MergedQueryVariables>;
export const ParseDocument = new TypedDocumentString(`
    query Parse {
  parseQuery(index: "films", query: "plot:creature   -title:aliens") {
    tree
    text
  }
}
    `) as unknown as TypedDocumentString<ParseQuery, ParseQueryVariables>;
export const ByTreeDocument = new TypedDocumentString(`
    query ByTree($tree: JSON) {
  search(index: "films", options: {tree: $tree}) {
    total
  }
}
    `) as unknown as TypedDocumentString<ByTreeQuery, ByTreeQueryVariables>;
export const ByTextDocument = new TypedDocumentString(`
    query ByText($query: String) {
  search(index: "films", query: $query) {
    total
  }
}
    `) as unknown as TypedDocumentString<ByTextQuery, ByTextQueryVariables>;
export const NearestDocument = new TypedDocumentString(`
    query Nearest {
  search(
    index: "films"
    sort: [{distanceFrom: {lat: 53.52, lng: 13.4}}]
    limit: 1
  ) {
    hits {
      documentId
      meters: distance
      miles: distance(unit: MILES)
    }
  }
  suggest(index: "films", query: "metro", limit: 1) {
    highlight(markup: {pre: "[", post: "]"})
    count
  }
}
    `) as unknown as TypedDocumentString<NearestQuery, NearestQueryVariables>;
export const CreateKeyDocument = new TypedDocumentString(`
    mutation CreateKey($role: Role!, $indexes: [String!], $filter: Filter, $expiresAt: DateTime) {
  createKey(
    name: "test"
    role: $role
    indexes: $indexes
    filter: $filter
    expiresAt: $expiresAt
  ) {
    secret
    key {
      id
      role
      indexes
      filter
      expiresAt
    }
  }
}
    `) as unknown as TypedDocumentString<CreateKeyMutation, CreateKeyMutationVariables>;
export const CreateTokenDocument = new TypedDocumentString(`
    mutation CreateToken($indexes: [String!], $filter: Filter, $expiresAt: DateTime!) {
  createToken(indexes: $indexes, filter: $filter, expiresAt: $expiresAt)
}
    `) as unknown as TypedDocumentString<CreateTokenMutation, CreateTokenMutationVariables>;