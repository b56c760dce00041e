import { resolve } from "node:path";
import type { Limits } from "../core/limits.ts";
import { statusOf } from "../embedding/background.ts";
import { requireUnfiltered, visibleIndexes } from "../engine/access.ts";
import { analyze } from "../engine/analyze.ts";
import type { Analyzers } from "../engine/analyzers.ts";
import type { Change, ChangedVersion, ChangePage, ChangesRequest } from "../engine/changes.ts";
import type { Engine, RecordedQuery, Records } from "../engine/engine.ts";
import { toHits } from "../engine/hit.ts";
import type { Analytics, AnalyzedToken, EmbeddingStatus, IndexInfo, IndexStats, Term } from "../engine/index-info.ts";
import { reachingThrough } from "../engine/relations.ts";
import type { Scope } from "../engine/scope.ts";
import type {
  KeyTermsRequest,
  MoreLikeRequest,
  SearchRequest,
  SuggestRequest,
  TermsRequest,
} from "../engine/search-request.ts";
import type {
  AggregationResult,
  GroupsData,
  Hit,
  HitsData,
  ScoredTerm,
  SearchData,
  SearchResult,
  StoredDocument,
  Suggestion,
} from "../engine/search-result.ts";
import type { IndexSettingsInput } from "../engine/settings.ts";
import { storedDocument } from "../engine/stored-document.ts";
import type { ImportRequest, ImportResult, Write, WriteResult } from "../engine/writes.ts";
import type { EmbeddedRequest } from "../index/search/reads.ts";
import type { Filter } from "../query/filter.ts";
import type { CheckReport } from "./jobs/check.ts";
import type { Optimized } from "./jobs/optimize.ts";
import { exportDocuments } from "./read/export.ts";
import type { Runtime } from "./runtime.ts";
import { endCursor } from "./store/change-cursor.ts";
import { feedImport } from "./threads/feed-import.ts";
import { scopeGuard } from "./write/scope-guard.ts";

/** The engine on one SQLite file. It only decides where each call runs, and with which scopes. */
export class SqliteEngine implements Engine {
  readonly #runtime: Runtime;
  readonly #scopes: readonly Scope[];

  constructor(runtime: Runtime, scopes: readonly Scope[]) {
    this.#runtime = runtime;
    this.#scopes = scopes;
  }

  /** For `:memory:`, that of the temporary file. */
  get path(): string {
    return this.#runtime.store.config.path;
  }

  get limits(): Limits {
    return this.#runtime.store.limits;
  }

  get analyzers(): Analyzers {
    return this.#runtime.store.analyzers;
  }

  get records(): Records {
    return this.#runtime.records;
  }

  within(scope: Scope): Engine {
    return new SqliteEngine(this.#runtime, [...this.#scopes, scope]);
  }

  ping(): Promise<void> {
    return this.#runtime.ping();
  }

  close(): Promise<void> {
    return this.#runtime.close();
  }

  async listIndexes(): Promise<readonly IndexInfo[]> {
    return visibleIndexes(this.#runtime.current().infos, this.#scopes);
  }

  async createIndex(name: string, settings?: IndexSettingsInput): Promise<IndexInfo> {
    return this.#info(await this.#runtime.write("createIndex", this.#unfiltered("createIndex"), name, settings));
  }

  async updateIndex(index: string, settings: IndexSettingsInput): Promise<IndexInfo> {
    const scopes = this.#unfiltered("updateIndex");
    const { name, needsRebuild } = await this.#runtime.write("updateIndex", scopes, index, settings);
    if (needsRebuild) await this.#runtime.job((thread) => thread.call("rebuild", { name, settings }));
    return this.#info(name);
  }

  async deleteIndex(name: string): Promise<boolean> {
    return this.#runtime.write("deleteIndex", this.#unfiltered("deleteIndex"), name);
  }

  async clearIndex(name: string): Promise<WriteResult> {
    return this.#runtime.write("clearIndex", this.#unfiltered("clearIndex"), name);
  }

  async optimizeIndex(name: string): Promise<IndexInfo> {
    this.#unfiltered("optimizeIndex");
    const { id } = this.#info(name);
    await this.#runtime.job((thread) => thread.call("optimizeIndex", id));
    return this.#info(name);
  }

  async setAlias(alias: string, index: string): Promise<IndexInfo> {
    return this.#info(await this.#runtime.write("setAlias", this.#unfiltered("setAlias"), alias, index));
  }

  async deleteAlias(alias: string): Promise<boolean> {
    return this.#runtime.write("deleteAlias", this.#unfiltered("deleteAlias"), alias);
  }

  write(writes: readonly Write[]): Promise<WriteResult[]> {
    return this.#runtime.write("write", this.#scopes, writes);
  }

  async importDocuments(request: ImportRequest): Promise<ImportResult> {
    // A name outside the scopes is refused now, not after waiting for its turn.
    this.#runtime.look(() => this.#runtime.store.find(request.index, this.#scopes));
    return this.#runtime.job((thread) => feedImport(thread, this.#scopes, request));
  }

  async getDocuments(name: string, ids: readonly string[]): Promise<(StoredDocument | undefined)[]> {
    return this.#runtime.look(() => {
      const index = this.#runtime.store.require(name, this.#scopes);
      const guard = scopeGuard(index.info, this.#scopes, this.limits);
      return ids.map((id) => {
        const row = index.readDocument(id);
        return row && (!guard || guard.allows(row.body)) ? storedDocument(row, index.info) : undefined;
      });
    });
  }

  countDocuments(index: string): Promise<number> {
    return this.#runtime.read("count", index, { scopes: this.#scopes });
  }

  exportDocuments(index: string, options?: { whole?: boolean }): AsyncIterable<readonly StoredDocument[]> {
    return exportDocuments(this.#runtime, this.#scopes, index, options?.whole ?? false);
  }

  async search(request: SearchRequest): Promise<SearchResult> {
    const startedAt = performance.now();
    const { data, changeCursor } = await this.#search(await reachingThrough(this, request));
    const { patterns: _, ...result } = data;
    const aggregations = data.aggregations.map((each) => (each.type === "groups" ? this.#groups(each) : each));
    return { ...result, hits: this.#hits(data), aggregations, changeCursor, tookMs: performance.now() - startedAt };
  }

  async suggest(request: SuggestRequest): Promise<Suggestion[]> {
    const options = { scopes: this.#scopes, timed: true, deadline: request.deadline };
    return this.#runtime.read("suggest", await reachingThrough(this, request), options);
  }

  async moreLike(requests: readonly MoreLikeRequest[]): Promise<Hit[][]> {
    const deadline = Math.min(...requests.map((request) => request.deadline ?? Number.POSITIVE_INFINITY));
    const reached = await Promise.all(requests.map((request) => reachingThrough(this, request)));
    const found = await this.#runtime.read("moreLike", reached, { scopes: this.#scopes, timed: true, deadline });
    return found.map((data) => this.#hits(data));
  }

  keyTerms(requests: readonly KeyTermsRequest[]): Promise<ScoredTerm[][]> {
    return this.#runtime.read("keyTerms", requests, { scopes: this.#scopes, timed: true });
  }

  changes(request: ChangesRequest = {}): Promise<ChangePage> {
    return this.#runtime.read("changes", request, { scopes: this.#scopes });
  }

  async changeCursor(): Promise<string> {
    return endCursor(this.#runtime.current().state);
  }

  async matchChange(change: Change, { query, filter }: { query?: string; filter?: Filter }): Promise<Hit[]> {
    return this.#hits(await this.#runtime.read("matchChange", { change, query, filter }, { scopes: this.#scopes }));
  }

  async changedVersions(change: Change): Promise<ChangedVersion[]> {
    return this.#runtime.read("changedVersions", change, { scopes: this.#unfiltered("changedVersions") });
  }

  onCommit(listener: () => void): () => void {
    return this.#runtime.commits.add(listener);
  }

  async indexStats(index: string): Promise<IndexStats> {
    return this.#runtime.read("stats", index, { scopes: this.#unfiltered("stats"), away: true });
  }

  async embeddingStatus(index: string): Promise<EmbeddingStatus | undefined> {
    const counted = await this.#runtime.read("countEmbedded", index, { scopes: this.#unfiltered("embeddingStatus") });
    return counted && statusOf(this.#info(index), counted, this.#runtime.embedders);
  }

  async terms(request: TermsRequest): Promise<Term[]> {
    return this.#runtime.read("terms", request, { scopes: this.#unfiltered("terms"), timed: true });
  }

  async analyze(request: { index: string; text: string; field?: string; language?: string }): Promise<AnalyzedToken[]> {
    return analyze(this.#info(request.index), this.#runtime.store.analyzers, request);
  }

  recordQueries(index: string, queries: readonly RecordedQuery[]): Promise<void> {
    return this.#runtime.write("recordQueries", this.#scopes, index, queries);
  }

  async analytics(request: { index: string; since?: Date; limit?: number }): Promise<Analytics> {
    return this.#runtime.read("analytics", request, { scopes: this.#unfiltered("analytics") });
  }

  /** Copies the database to a new file while writes go on. */
  backup(file: string): Promise<void> {
    return this.#runtime.job((thread) => thread.call("backup", resolve(file)));
  }

  /** Verifies the file, and each index against its documents. `repair` rebuilds an index that fails. */
  check({ repair = false }: { repair?: boolean } = {}): Promise<CheckReport> {
    return this.#runtime.job((thread) => thread.call("check", repair));
  }

  /** Merges every index, drops old versions of documents, and gives free space back to the disk. */
  optimize(): Promise<Optimized> {
    return this.#runtime.job((thread) => thread.call("optimize"));
  }

  async #search(request: EmbeddedRequest): Promise<{ data: SearchData; changeCursor: string }> {
    const { deadline, callbacks } = request;
    const options = { scopes: this.#scopes, timed: true, deadline, stay: callbacks !== undefined };
    const { data, changeCursor } = await this.#runtime.read("search", request, options);
    if (!("models" in data)) return { data, changeCursor };
    return this.#search({ ...request, vectors: await this.#runtime.embedders.queries(data, deadline) });
  }

  #info(name: string): IndexInfo {
    return this.#runtime.look(() => this.#runtime.store.require(name, this.#scopes).info);
  }

  #unfiltered(call: string): readonly Scope[] {
    requireUnfiltered(this.#scopes, call);
    return this.#scopes;
  }

  #groups({ type, total, groups, patterns }: GroupsData): AggregationResult {
    const hits = this.#hits({ hits: groups.flatMap((group) => group.hits), patterns });
    return { type, total, groups: groups.map((group) => ({ ...group, hits: hits.splice(0, group.hits.length) })) };
  }

  #hits(data: HitsData): Hit[] {
    const { infos, analyzers } = this.#runtime.store;
    // An index may be deleted between a read and its answer.
    const hits = data.hits.filter(({ indexName }) => infos.some(({ name }) => name === indexName));
    return toHits({ hits, patterns: data.patterns }, infos, analyzers);
  }
}
