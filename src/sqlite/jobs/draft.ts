import { SiftqlError } from "../../core/errors.ts";
import type { JsonObject } from "../../core/json.ts";
import type { CheckedDocument } from "../../engine/documents/check.ts";
import { FieldCatalog } from "../../engine/fields/catalog.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { IndexSettings, IndexSettingsInput } from "../../engine/settings.ts";
import { applySettings, needsRebuild } from "../../engine/settings-input.ts";
import type { BlockSink } from "../../index/segment/blocks.ts";
import { type IndexedDocument, SegmentBuilder } from "../../index/segment/builder.ts";
import type { SegmentSummary } from "../../index/segment/format.ts";
import { mergeSegments } from "../../index/segment/merge.ts";
import type { LiveSegment } from "../../index/segment/segment.ts";
import { findVersion, type Version } from "../store/documents.ts";
import { resetSegments, saveFields, saveSettings } from "../store/index-rows.ts";
import { deleteVersions, openSegment, publishSegment } from "../store/segments.ts";
import { readState } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import { type BuilderPool, SEGMENT_SHARE } from "../threads/builder-pool.ts";
import type { BuiltSegment } from "../threads/builder-service.ts";
import { chosenBy } from "./merge.ts";
import { inDraft, type MergePolicy } from "./merge-policy.ts";
import type { Stage } from "./stage.ts";
import { sweepSegment } from "./sweep.ts";

/** A rebuild catches up outside the write lock until a round finds no more documents than this... */
const FEW_ENOUGH = 200;
/** ...or, under writes that it cannot outrun, for this many rounds. */
const MAX_ROUNDS = 10;

/** The index that an import or a rebuild is making: its settings, its fields and its unpublished segments. */
export class Draft {
  readonly stage: Stage;
  readonly settings: IndexSettings;
  readonly catalog: FieldCatalog;
  readonly #store: Store;
  /** Whether the fields that the index has are forgotten. */
  readonly #retype: boolean;
  #segments: LiveSegment[] = [];
  /** Versions that were added to the segments, and then replaced within the same stage. */
  readonly #superseded: number[] = [];
  #builder: SegmentBuilder | undefined;
  /** The last version looked at, once the documents that the index already has are being indexed again. */
  #reindexedThrough: number | undefined;

  constructor(store: Store, stage: Stage, settings: IndexSettings, index: StoredIndex | undefined, retype = false) {
    this.#store = store;
    this.stage = stage;
    this.settings = settings;
    this.#retype = retype;
    this.catalog = new FieldCatalog(index && !retype ? index.storedFields : [], settings, store.limits);
  }

  /** Leaves the analysis to one of `builders` if it can. */
  addAll(documents: readonly CheckedDocument[], versions: readonly Version[], builders: BuilderPool): void {
    const admitted = documents.map(({ values, id }) => this.catalog.observe(values, id));
    // Only this thread knows which fields are past the limit on their number.
    const whole = documents.every(({ values }, n) => values === admitted[n]);
    const bodies = documents.map(({ body }) => body);
    if (whole && builders.offer(bodies, versions)) return;
    for (const [n, { data }] of documents.entries()) {
      const { version, place } = versions[n];
      this.#add({ version, place, data, values: admitted[n] }, SEGMENT_SHARE);
    }
  }

  save({ summary, blocks }: BuiltSegment): void {
    this.#write((sink) => {
      for (const { number, bytes, checksum } of blocks) sink(number, bytes, checksum);
      return summary;
    });
    this.merge(inDraft);
  }

  supersede(version: number): void {
    this.#superseded.push(version);
  }

  flush(): void {
    const builder = this.#builder;
    if (!builder) return;
    this.#builder = undefined;
    this.#write((sink) => builder.finish(sink));
  }

  /** Does at most one merge, so that an upload never stands still for long. */
  merge(policy: MergePolicy): void {
    const sources = chosenBy(policy, this.#segments);
    if (sources.length === 0) return;
    this.#write((sink) => mergeSegments(sources, sink).summary);
    this.#segments = this.#segments.filter((state) => !sources.includes(state));
    for (const { segment } of sources) {
      this.#store.cache.forget(segment.id);
      sweepSegment(this.#store, segment.id);
    }
  }

  /** Whether the segments that `index` has cannot stay beside this draft's. */
  needsReindex(index: StoredIndex): boolean {
    if (this.#reindexedThrough !== undefined || index.generation !== this.stage.generation) return false;
    return index.stale || needsRebuild(index.info.settings, this.settings);
  }

  /** Indexes the documents that the index already has, while writes to it go on. `progress` is a RebuildRequest's. */
  reindex(progress?: Int32Array): void {
    // Segments are quickest to search by version when their versions ascend.
    this.flush();
    for (let round = 0; round < MAX_ROUNDS; round++) if (this.#catchUp(progress) <= FEW_ENOUGH) break;
    this.flush();
  }

  /** The settings to publish: `input` over whatever others changed meanwhile. */
  settingsFor(index: StoredIndex, input: IndexSettingsInput): IndexSettings {
    const settings = applySettings(index.info.settings, input);
    if (settings.idField === this.settings.idField && !needsRebuild(this.settings, settings)) return settings;
    const message = `Index "${index.info.name}" was given other settings meanwhile, so nothing was written. Try again.`;
    throw new SiftqlError("UNAVAILABLE", message);
  }

  /** Inside the publishing transaction. Returns the versions that the stage replaces, and the catalog's warnings. */
  install(index: StoredIndex, settings: IndexSettings): { replaced: number[]; warnings: string[] } {
    const store = this.#store;
    const { db } = store;
    const { id, generation } = this.stage;
    const replaced = db.values<number>("SELECT version FROM documents WHERE removed_by = ? AND removed_by > 0", id);
    let gone = this.#superseded;
    if (this.#reindexedThrough === undefined) {
      if (replaced.length > 0) deleteVersions(db, index.segments, replaced);
    } else {
      this.#catchUp();
      this.flush();
      resetSegments(store, index);
      const sql = "SELECT version FROM documents WHERE removed_by >= ? AND removed_by > 0 AND +generation = ?";
      gone = gone.concat(db.values<number>(sql, id, generation));
    }
    for (const { segment } of this.#segments) publishSegment(db, index.info.id, segment.id, segment.summary);
    deleteVersions(db, this.#segments, gone);
    const { fields, warnings } = this.catalog.finish(this.#retype ? [] : index.storedFields);
    saveFields(store, index, new FieldCatalog(fields, settings, store.limits).finish().fields);
    saveSettings(store, index, settings);
    return { replaced, warnings };
  }

  #add(document: IndexedDocument, share?: number): void {
    this.#builder ??= new SegmentBuilder(this.settings, this.#store.analyzers.of(this.settings), share);
    this.#builder.add(document);
    if (!this.#builder.full) return;
    this.flush();
    if (!this.#store.db.inTransaction) this.merge(inDraft);
  }

  #write(produce: (sink: BlockSink) => SegmentSummary): void {
    const { id, made } = this.stage.writeSegment(produce);
    this.#segments.push({ segment: openSegment(this.#store.db, this.#store.cache, id, made), deleted: undefined });
  }

  /** Indexes the documents written since the last call. Returns how many there were. */
  #catchUp(progress?: Int32Array): number {
    const { db } = this.#store;
    const { id, generation } = this.stage;
    const after = this.#reindexedThrough;
    const versions = db.read(() => {
      this.#reindexedThrough = readState(db).lastVersion;
      const current = "removed_by = 0 AND added_by != ? ORDER BY version";
      return after === undefined
        ? db.values<number>(`SELECT version FROM documents WHERE generation = ? AND ${current}`, generation, id)
        : db.values<number>(
            `SELECT version FROM documents WHERE version > ? AND +generation = ? AND ${current}`,
            after,
            generation,
            id,
          );
    });
    if (progress) progress[1] += versions.length;
    for (const version of versions) {
      if (progress) progress[0]++;
      this.stage.keepAlive();
      const row = findVersion(db, version);
      if (!row) continue;
      const data: JsonObject = JSON.parse(row.body);
      const values = this.catalog.observe(fieldValues(data, this.settings), row.id);
      this.#add({ version, place: row.place, data, values });
    }
    return versions.length;
  }
}
