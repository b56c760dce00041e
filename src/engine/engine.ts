import type { Json, JsonObject } from "../core/json.ts";
import type { Limits } from "../core/limits.ts";
import type { Filter } from "../query/filter.ts";
import type { Analyzers } from "./analyzers.ts";
import type { Change, ChangedVersion, ChangePage, ChangesRequest } from "./changes.ts";
import type { Analytics, AnalyzedToken, EmbeddingStatus, IndexInfo, IndexStats, Term } from "./index-info.ts";
import type { Scope } from "./scope.ts";
import type {
  KeyTermsRequest,
  MoreLikeRequest,
  SearchRequest,
  SuggestRequest,
  TermsRequest,
} from "./search-request.ts";
import type { Hit, ScoredTerm, SearchResult, StoredDocument, Suggestion } from "./search-result.ts";
import type { IndexSettingsInput } from "./settings.ts";
import type { ImportRequest, ImportResult, Write, WriteResult } from "./writes.ts";

/**
 * The one seam between the gateway and storage. Wherever an index is named, an alias will do.
 * Whatever is the caller's to mend is thrown as a `SiftqlError`.
 */
export interface Engine extends Catalog, Documents, Searches, ChangeLog, Insight {
  readonly limits: Limits;
  readonly analyzers: Analyzers;
  readonly records: Records;
  /**
   * The same engine, confined to `scope` as well as to any scope that this one has. An index outside it is not
   * listed, and naming one is FORBIDDEN whether or not it exists.
   */
  within(scope: Scope): Engine;
  /** Resolves when the engine can serve, and else throws UNAVAILABLE with the reason. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export interface Catalog {
  /** By name. Cheap enough to ask on every request: an index that has not changed is the same object. */
  listIndexes(): Promise<readonly IndexInfo[]>;
  createIndex(name: string, settings?: IndexSettingsInput): Promise<IndexInfo>;
  /** Resolves once any rebuild is done. Searches and writes go on meanwhile. */
  updateIndex(name: string, settings: IndexSettingsInput): Promise<IndexInfo>;
  deleteIndex(name: string): Promise<boolean>;
  clearIndex(name: string): Promise<WriteResult>;
  optimizeIndex(name: string): Promise<IndexInfo>;
  setAlias(alias: string, index: string): Promise<IndexInfo>;
  deleteAlias(alias: string): Promise<boolean>;
}

export interface Documents {
  /** All or none. Once it resolves, the writes are on disk and the next search sees them. */
  write(writes: readonly Write[]): Promise<WriteResult[]>;
  /** A write of any size, which becomes visible at once when it is complete. */
  importDocuments(request: ImportRequest): Promise<ImportResult>;
  getDocuments(index: string, ids: readonly string[]): Promise<(StoredDocument | undefined)[]>;
  countDocuments(index: string): Promise<number>;
  /** Every document, in batches. `whole` keeps the fields that are not returned. */
  exportDocuments(index: string, options?: { whole?: boolean }): AsyncIterable<readonly StoredDocument[]>;
}

export interface Searches {
  search(request: SearchRequest): Promise<SearchResult>;
  suggest(request: SuggestRequest): Promise<Suggestion[]>;
  moreLike(requests: readonly MoreLikeRequest[]): Promise<Hit[][]>;
  keyTerms(requests: readonly KeyTermsRequest[]): Promise<ScoredTerm[][]>;
}

export interface ChangeLog {
  /** Oldest first. To a scope with a filter, a document that leaves it is announced as deleted. */
  changes(request?: ChangesRequest): Promise<ChangePage>;
  changeCursor(): Promise<string>;
  /** The documents of an upsert, as they were written and in its order, that match all the words and the filter. */
  matchChange(change: Change, search: { query?: string; filter?: Filter }): Promise<Hit[]>;
  /** The versions that a change wrote, and those that it replaced or deleted. Not for a scope with a filter. */
  changedVersions(change: Change): Promise<ChangedVersion[]>;
  /** Calls `listener` soon after any process commits a change or a record, until the returned function is called. */
  onCommit(listener: () => void): () => void;
}

export interface Insight {
  indexStats(index: string): Promise<IndexStats>;
  /** Undefined for an index without embeddings. */
  embeddingStatus(index: string): Promise<EmbeddingStatus | undefined>;
  terms(request: TermsRequest): Promise<Term[]>;
  analyze(request: { index: string; text: string; field?: string; language?: string }): Promise<AnalyzedToken[]>;
  /** Adds to an index's bounded tally of queries. */
  recordQueries(index: string, queries: readonly RecordedQuery[]): Promise<void>;
  analytics(request: { index: string; since?: Date; limit?: number }): Promise<Analytics>;
}

export interface RecordedQuery {
  query: string;
  at: Date;
  found: boolean;
}

/** Small values that the gateway keeps beside the indexes, and shares between processes: keys, positions, leases. */
export interface Records {
  get(kind: string, name: string): Promise<Json | undefined>;
  list(kind: string): Promise<{ name: string; value: Json }[]>;
  put(kind: string, name: string, value: JsonObject): Promise<void>;
  delete(kind: string, name: string): Promise<boolean>;
  /** Takes or renews a lease for this engine. False while another holds it. */
  lease(name: string, milliseconds: number): Promise<boolean>;
  release(name: string): Promise<void>;
}
