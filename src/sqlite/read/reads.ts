import type { Change, ChangesRequest } from "../../engine/changes.ts";
import type { Analytics, IndexStats } from "../../engine/index-info.ts";
import type { KeyTermsRequest, MoreLikeRequest, SuggestRequest, TermsRequest } from "../../engine/search-request.ts";
import type { DocumentRow, HitsData } from "../../engine/search-result.ts";
import { OutOfTime } from "../../index/deadline.ts";
import type { ReadContext } from "../../index/index-view.ts";
import {
  countDocuments,
  type EmbeddedRequest,
  keyTerms,
  matchDocuments,
  moreLike,
  search,
  segmentStats,
  suggest,
  terms,
} from "../../index/search/reads.ts";
import type { Filter } from "../../query/filter.ts";
import { endCursor } from "../store/change-cursor.ts";
import { liveBytes, liveVersions } from "../store/documents.ts";
import { readTally } from "../store/query-tally.ts";
import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import { countEmbedded, pendingVersions } from "./embedding.ts";
import { changedVersions, checkLimit, readChanges, writtenBy } from "./replay.ts";

/** About how fast SQLite visits an index's documents. It cannot be interrupted, so time is asked for beforehand. */
const SCANNED_PER_MS = 300;
const DEFAULT_ANALYTICS_LIMIT = 20;

const statsCache = new WeakMap<StoredIndex, IndexStats>();

/** Every read that may be slow. Each runs in one snapshot on either thread, so it takes and returns plain data. */
const READS = {
  search: (store: Store, request: EmbeddedRequest, context: ReadContext) => ({
    data: search(store.indexes, request, context),
    changeCursor: endCursor(store.state),
  }),
  suggest: (store: Store, request: SuggestRequest, context: ReadContext) => suggest(store.indexes, request, context),
  moreLike: (store: Store, requests: readonly MoreLikeRequest[], context: ReadContext) =>
    requests.map((request) => moreLike(store.indexes, request, context)),
  keyTerms: (store: Store, requests: readonly KeyTermsRequest[], context: ReadContext) =>
    requests.map((request) => keyTerms(store.indexes, request, context)),
  terms: (store: Store, request: TermsRequest, context: ReadContext) => terms(store.indexes, request, context),
  count: (store: Store, name: string, context: ReadContext) => countDocuments(store.indexes, name, context),
  changes: (store: Store, request: ChangesRequest, context: ReadContext) => readChanges(store, request, context),
  countEmbedded,
  pendingVersions,
  matchChange,
  changedVersions,
  stats,
  analytics,
  versions,
};

export type ReadName = keyof typeof READS;
export type ReadRequest<Name extends ReadName> = Parameters<(typeof READS)[Name]>[1];
export type ReadResult<Name extends ReadName> = ReturnType<(typeof READS)[Name]>;

export function runRead<Name extends ReadName>(
  store: Store,
  name: Name,
  request: ReadRequest<Name>,
  { scopes, deadline }: Pick<ReadContext, "scopes" | "deadline">,
): ReadResult<Name> {
  const read = READS[name] as (store: Store, request: ReadRequest<Name>, context: ReadContext) => ReadResult<Name>;
  return store.read(() => read(store, request, { scopes, deadline, limits: store.limits, analyzers: store.analyzers }));
}

function matchChange(
  store: Store,
  { change, query, filter }: { change: Change; query?: string; filter?: Filter },
  context: ReadContext,
): HitsData {
  const index = store.byId(change.indexId);
  if (!index) return { hits: [], patterns: new Map() };
  store.require(index.info.name, context.scopes);
  const rows: DocumentRow[] = change.kind === "DOCUMENTS_UPSERTED" ? writtenBy(store, change) : [];
  return matchDocuments(index.info, rows, { query, filter }, context);
}

function stats(store: Store, name: string, context: ReadContext): IndexStats {
  const index = store.require(name, context.scopes);
  const known = statsCache.get(index);
  if (known) return known;
  const { storage, ...counts } = segmentStats(index);
  const vectors = index.vectors && { vectors: index.vectors.bytes };
  const parts = { documents: liveBytes(store.db, index.generation), ...storage.parts, ...vectors };
  const bytes = Object.values(parts).reduce((sum, part) => sum + part, 0);
  const result = { ...counts, bytes, storage: { ...storage, parts } };
  statsCache.set(index, result);
  return result;
}

function analytics(
  store: Store,
  { index, since, limit = DEFAULT_ANALYTICS_LIMIT }: { index: string; since?: Date; limit?: number },
  { scopes, limits }: ReadContext,
): Analytics {
  const { id } = store.require(index, scopes).info;
  return readTally(store.db, id, since?.getTime() ?? 0, checkLimit(limit, limits.maxLimit));
}

/** The live versions, in the order of an export. */
function versions(store: Store, name: string, context: ReadContext): Float64Array {
  const index = store.require(name, context.scopes);
  requireTimeToScan(index, context);
  return Float64Array.from(liveVersions(store.db, index.generation));
}

function requireTimeToScan(index: StoredIndex, { deadline }: ReadContext): void {
  if (index.documentCount / SCANNED_PER_MS > deadline.remaining) throw new OutOfTime();
}
