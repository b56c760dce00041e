import { isDeepStrictEqual } from "node:util";
import { SiftqlError } from "../../core/errors.ts";
import { servingSpace } from "../../embedding/spaces.ts";
import { ANALYZER_VERSION } from "../../engine/analyzers.ts";
import { describeFields, type StoredField } from "../../engine/fields/catalog.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import { withDefaults } from "../../engine/settings.ts";
import type { IndexView } from "../../index/index-view.ts";
import type { Cache } from "../../index/segment/cache.ts";
import { SEGMENT_FORMAT } from "../../index/segment/format.ts";
import type { LiveSegment } from "../../index/segment/segment.ts";
import type { Connection } from "./connection.ts";
import { findLive, readVersion, stageOf, type VersionRow } from "./documents.ts";
import { staleIndex } from "./failures.ts";
import { SegmentSet } from "./segments.ts";
import { type StoredSpace, StoredVectors, spacesOf } from "./vectors.ts";

interface IndexRow {
  id: string;
  name: string;
  revision: number;
  generation: number;
  created_at: number;
  updated_at: number;
  segment_format: number;
  analyzer_version: number;
  analyzer_signature: string;
  settings: string;
  fields: string;
  aliases: string;
}

export interface IndexSource {
  db: Connection;
  cache: Cache;
  /** Of this process's analyzers. */
  signature: string;
}

/** An index at one revision. Use it only inside a transaction that sees that revision. */
export class StoredIndex implements IndexView {
  readonly info: IndexInfo;
  readonly storedFields: readonly StoredField[];
  readonly spaces: readonly StoredSpace[];
  readonly vectors: StoredVectors | undefined;
  readonly generation: number;
  readonly revision: number;
  /** Whether its segments were made by other code than this process runs. */
  readonly stale: boolean;
  readonly #db: Connection;
  readonly #row: IndexRow;
  readonly #segmentSet: SegmentSet;
  #segments: readonly LiveSegment[] | undefined;

  /** Whatever has not changed since `previous` keeps its identity. */
  constructor({ db, cache, signature }: IndexSource, id: string, previous: StoredIndex | undefined) {
    const [row] = db.rows<IndexRow>(
      `SELECT *, (SELECT json_group_array(name ORDER BY name) FROM aliases WHERE index_id = indexes.id) AS aliases
       FROM indexes WHERE id = ?`,
      id,
    );
    const unchanged = (...columns: (keyof IndexRow)[]): StoredIndex | undefined =>
      previous && columns.every((column) => previous.#row[column] === row[column]) ? previous : undefined;
    const settings = unchanged("settings")?.info.settings ?? withDefaults(JSON.parse(row.settings));
    this.storedFields = unchanged("fields")?.storedFields ?? JSON.parse(row.fields);
    const fields = unchanged("settings", "fields")?.info.fields ?? describeFields(this.storedFields, settings);
    this.spaces = settings.embedding.enabled ? spacesOf(db, row.name) : [];
    const vectors = servingSpace(this.spaces, { settings, fields });
    const serving = this.spaces.find((space) => space.id === vectors?.id);
    this.vectors = serving && new StoredVectors(db, serving);
    const known = unchanged("settings", "fields", "aliases", "updated_at")?.info;
    this.info =
      known && isDeepStrictEqual(known.vectors, vectors)
        ? known
        : {
            id,
            name: row.name,
            aliases: unchanged("aliases")?.info.aliases ?? JSON.parse(row.aliases),
            createdAt: new Date(row.created_at),
            updatedAt: new Date(row.updated_at),
            settings,
            fields,
            ...(vectors && { vectors }),
          };
    this.generation = row.generation;
    this.revision = row.revision;
    this.stale = row.segment_format !== SEGMENT_FORMAT || row.analyzer_signature !== signature;
    this.#db = db;
    this.#row = row;
    this.#segmentSet = previous ? previous.#segmentSet : new SegmentSet(db, cache, id);
  }

  /** Loaded on first use, so that the documents of a stale or damaged index can still be read. */
  get segments(): readonly LiveSegment[] {
    if (this.#segments) return this.#segments;
    this.requireCurrent();
    this.#segments = this.#segmentSet.load();
    return this.#segments;
  }

  get documentCount(): number {
    return this.#db.number("SELECT sum(live) FROM segments WHERE index_id = ?", this.info.id);
  }

  /** Whether a later siftql made its segments. */
  get newer(): boolean {
    return this.#row.segment_format > SEGMENT_FORMAT || this.#row.analyzer_version > ANALYZER_VERSION;
  }

  requireCurrent(): void {
    this.refuseIfNewer();
    if (this.stale) throw staleIndex(this.info.name);
  }

  refuseIfNewer(): void {
    if (!this.newer) return;
    const message = `Index "${this.info.name}" was built by a newer siftql. Upgrade siftql to search or change it.`;
    throw new SiftqlError("UNSUPPORTED", message);
  }

  readVersion(version: number): VersionRow {
    return readVersion(this.#db, version);
  }

  readDocument(id: string): VersionRow | undefined {
    return findLive(this.#db, this.generation, stageOf(this.#db, this.generation), id);
  }

  /** Frees what the cache holds of an index that is gone. */
  forget(): void {
    this.#segmentSet.forget();
  }
}
