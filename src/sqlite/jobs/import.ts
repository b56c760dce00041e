import { SiftqlError } from "../../core/errors.ts";
import { requireAutoCreate, requireUnfiltered } from "../../engine/access.ts";
import { MAX_IDS_PER_CHANGE } from "../../engine/changes.ts";
import { type CheckedDocument, checkDocument } from "../../engine/documents/check.ts";
import { parseDocument } from "../../engine/documents/parse.ts";
import { checkStrictly } from "../../engine/fields/strict.ts";
import { VectorLengths } from "../../engine/fields/vectors.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import type { Scope } from "../../engine/scope.ts";
import { DEFAULT_SETTINGS, type IndexSettings, type IndexSettingsInput } from "../../engine/settings.ts";
import { applySettings } from "../../engine/settings-input.ts";
import type { ImportResult } from "../../engine/writes.ts";
import { currentCursor, logDocumentChanges, logIndexChange, saveIds } from "../store/change-log.ts";
import { addVersion, findLatest, markRemoved, type Origin, readVersion, type Version } from "../store/documents.ts";
import { checkNameIsFree, insertIndex, nextSettings, retireDocuments, touch } from "../store/index-rows.ts";
import { reserveVersions } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import { BuilderPool, type BuilderThread } from "../threads/builder-pool.ts";
import { type ScopeGuard, scopeGuard } from "../write/scope-guard.ts";
import { attachKnown } from "../write/vector-writes.ts";
import { Draft } from "./draft.ts";
import type { ImportBatch } from "./import-batch.ts";
import { Stage } from "./stage.ts";

const REPEATED_IDS_SHOWN = 10;

export interface ImportOptions {
  index: string;
  scopes: readonly Scope[];
  settings: IndexSettingsInput;
  replace: boolean;
  retype?: boolean;
  skipBad: boolean;
}

/** An import in progress: documents are staged batch by batch, and become visible in one commit. */
export class Import {
  readonly stage: Stage;
  readonly #store: Store;
  readonly #options: ImportOptions;
  readonly #draft: Draft;
  readonly #builders: BuilderPool;
  /** As it was at the start. Undefined for an index that the import creates. */
  readonly #info: IndexInfo | undefined;
  readonly #settledFields: IndexInfo["fields"];
  readonly #lengths: VectorLengths;
  readonly #guard: ScopeGuard | undefined;
  readonly #repeated = new Set<string>();
  /** Of documents staged, but not yet saved for the change log. */
  readonly #ids: string[] = [];
  #count = 0;
  #position = 0;

  static begin(store: Store, options: ImportOptions, createBuilder: () => BuilderThread): Promise<Import> {
    const kind = options.replace ? "replace" : "add";
    return Stage.take(store, options.index, kind, (stage) => new Import(store, options, stage, createBuilder));
  }

  private constructor(store: Store, options: ImportOptions, stage: Stage, createBuilder: () => BuilderThread) {
    const index = store.find(options.index, options.scopes);
    const settings =
      index && !options.replace
        ? nextSettings(index, options.settings)
        : applySettings(index?.info.settings ?? DEFAULT_SETTINGS, options.settings);
    index?.refuseIfNewer();
    if (!index) requireAutoCreate(store.infos, options.index, options.scopes);
    else if (options.replace) requireUnfiltered(options.scopes, "an import with replace");
    else if (differ(settings, index.info.settings)) requireUnfiltered(options.scopes, "an import with settings");
    if (!index) checkNameIsFree(store, options.index);
    this.stage = stage;
    this.#store = store;
    this.#options = options;
    this.#info = index?.info;
    this.#settledFields = index && !options.retype ? index.info.fields : [];
    this.#lengths = new VectorLengths(this.#settledFields);
    this.#guard = index && scopeGuard(index.info, options.scopes, store.limits);
    this.#draft = new Draft(store, stage, settings, index, options.retype);
    this.#builders = new BuilderPool(createBuilder, settings, (segment) => this.#draft.save(segment));
  }

  /** Returns a message for each document that was left out. */
  add(batch: ImportBatch): string[] {
    const { db } = this.#store;
    const skipped: string[] = [];
    const documents: CheckedDocument[] = [];
    for (let i = 0; i < batch.data.length; i++) {
      try {
        documents.push(this.#check(batch, i));
      } catch (error) {
        if (!(this.#options.skipBad && error instanceof SiftqlError)) throw error;
        skipped.push(error.message);
      }
    }
    const versions = this.stage.step(() => {
      const origin = { generation: this.stage.generation, write: this.stage.id, at: Date.now() };
      const first = reserveVersions(db, documents.length);
      const name = this.#info?.name ?? this.#options.index;
      // First, so that the vectors of a version that a later row replaces go with it.
      attachKnown(this.#store, { name, settings: this.#draft.settings, lengths: this.#lengths }, documents, first);
      const staged = documents.map((document, i) => this.#insert(origin, document, first + i));
      saveIds(db, origin.write, this.#ids.splice(0, this.#ids.length - (this.#ids.length % MAX_IDS_PER_CHANGE)));
      return staged;
    });
    this.#draft.addAll(documents, versions, this.#builders);
    return skipped;
  }

  /** Saves the last segments of every thread. */
  async flush(): Promise<void> {
    await Promise.all([this.#builders.finish(), Promise.resolve().then(() => this.#draft.flush())]);
  }

  closeBuilders(): void {
    this.#builders.close();
  }

  /** After `flush`. */
  finish(): ImportResult {
    for (;;) {
      const result = this.stage.publish("durable", () => this.#publish());
      if (result) return result;
      this.#draft.reindex();
    }
  }

  #check({ data, ids, sources, lines }: ImportBatch, i: number): CheckedDocument {
    const given = data[i];
    const body = typeof given === "string" ? given : undefined;
    const place = { position: this.#position++, source: sources[i], line: lines[i], id: ids[i], body };
    const input = body === undefined ? given : parseDocument(body, place);
    const { settings } = this.#draft;
    const document = checkDocument(input, settings, this.#store.limits, place);
    checkStrictly({ settings, fields: this.#settledFields }, document, place);
    this.#lengths.check(document, place);
    return document;
  }

  #insert(origin: Origin, document: CheckedDocument, version: number): Version {
    const { db } = this.#store;
    const staged = { version, place: version };
    this.#guard?.requireWritten(document.id, document.values);
    const old = addVersion(db, origin, document, staged) ? undefined : findLatest(db, origin.generation, document.id);
    if (old?.addedBy === origin.write) {
      db.run("DELETE FROM documents WHERE version = ?", old.version);
      this.#draft.supersede(old.version);
      this.#repeated.add(document.id);
    } else {
      if (old) markRemoved(db, old.version, origin.write);
      this.#ids.push(document.id);
      this.#count++;
    }
    if (!old) return staged;
    staged.place = old.place;
    addVersion(db, origin, document, staged);
    return staged;
  }

  /** Undefined when the documents that the index already has must first be indexed again. */
  #publish(): ImportResult | undefined {
    const store = this.#store;
    const draft = this.#draft;
    const { id: write, generation } = this.stage;
    const name = this.#info?.name ?? this.#options.index;
    const found = store.indexes.find(({ info }) => info.name === name);
    found?.refuseIfNewer();
    const settings = found ? draft.settingsFor(found, this.#options.settings) : draft.settings;
    if (found && draft.needsReindex(found)) return undefined;

    if (found && this.#options.replace) retireDocuments(store, found, "INDEX_CLEARED", generation);
    const target = found ? touch(store, found) : insertIndex(store, name, settings, generation);
    const { replaced, warnings } = draft.install(target, settings);
    const index = touch(store, target);
    const guard = scopeGuard(index.info, this.#options.scopes, store.limits);
    for (const version of guard ? replaced : []) {
      const { id, body } = readVersion(store.db, version);
      guard?.requireStored(id, body);
    }
    if (found && differ(settings, found.info.settings)) logIndexChange(store, "INDEX_UPDATED", index);
    saveIds(store.db, write, this.#ids);
    logDocumentChanges(store, "DOCUMENTS_UPSERTED", index, { write, removed: replaced.length });
    const repeated = { count: this.#repeated.size, ids: [...this.#repeated].slice(0, REPEATED_IDS_SHOWN) };
    return { indexName: name, count: this.#count, repeated, cursor: currentCursor(store.db), warnings };
  }
}

function differ(a: IndexSettings, b: IndexSettings): boolean {
  return JSON.stringify(a) !== JSON.stringify(b);
}
