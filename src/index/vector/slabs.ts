import type { Vector } from "../../engine/vector.ts";
import type { Bitmap } from "../bitmap.ts";
import type { Segment } from "../segment/segment.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { GROUP_ROWS, type Quantizer } from "./codes.ts";

/** So many consecutive documents of a segment are loaded and scanned together. Their codes fit a processor's cache. */
export const SLAB_DOCS = 4_096;
/** In place of a chunk, on the one row of a document that has no vector: nothing to embed, or a text that was refused. */
export const NOTHING_TO_EMBED = -2;
export const REFUSED = -3;
/** Versions that lie further apart are read separately, since those between them are other segments'. */
const MAX_GAP = 256;

/** The rows of some versions, in their order: one for each passage. `codes` has one for each row that has a vector. */
export interface VectorRows {
  versions: number[];
  chunks: number[];
  vectors: number[];
  codes: Uint8Array;
}

/** One space of an index in one snapshot. Vectors are kept by version, apart from the segments, since they come later. */
export interface VectorStore {
  readonly id: number;
  /** Changes when documents that had no rows get them. A document's rows never change. */
  readonly revision: number;
  /** Undefined while there is no vector. */
  readonly quantizer: Quantizer | undefined;
  rows(firstVersion: number, lastVersion: number): VectorRows;
  hasRows(firstVersion: number, lastVersion: number): boolean;
  /** These vectors, end to end. */
  vectors(ids: readonly number[]): Uint8Array;
  passages(version: number): { chunk: number; vector: Vector }[];
}

/** The codes of a slab's documents. A group names each by its offset in the slab. */
export interface Slab {
  groups: Uint8Array;
  /** These two by row. */
  vectors: Uint32Array;
  chunks: Int32Array;
  byteLength: number;
}

/** The documents of a slab that have no vector, by why. Deleted ones too. */
export interface Gaps {
  revision: number;
  /** The first and last version of a slab that has no rows at all, as most have while a large index is embedded. */
  untouched: [number, number] | undefined;
  pending: Int32Array;
  bare: Int32Array;
  refused: Int32Array;
}

/** Kept apart from the cache, so that to know what is pending takes no codes in memory. */
const knownGaps = new WeakMap<Segment, Map<string, Gaps>>();

export function slabCount({ size }: SegmentReader): number {
  return Math.ceil(size / SLAB_DOCS);
}

export function slabOf(store: VectorStore, reader: SegmentReader, number: number): Slab {
  const { key, gaps } = current(store, reader, number);
  return reader.segment.cache.get(key, () => {
    const loaded = load(store, reader, number);
    gaps.set(key, loaded.gaps);
    return loaded.slab;
  });
}

export function gapsOf(store: VectorStore, reader: SegmentReader, number: number): Gaps {
  const { key, gaps } = current(store, reader, number);
  if (!gaps.has(key)) slabOf(store, reader, number);
  return gaps.get(key) as Gaps;
}

/** Forgets a slab of which a document may have got its vectors since it was loaded. */
function current(
  store: VectorStore,
  { segment, live }: SegmentReader,
  number: number,
): { key: string; gaps: Map<string, Gaps> } {
  const key = `vectors ${store.id} ${number}`;
  const gaps = knownGaps.get(segment) ?? new Map<string, Gaps>();
  knownGaps.set(segment, gaps);
  const known = gaps.get(key);
  if (!known || mayHaveGained(known, store, live)) {
    gaps.delete(key);
    segment.cache.delete(key);
  }
  return { key, gaps };
}

function mayHaveGained({ revision, untouched, pending }: Gaps, store: VectorStore, live: Bitmap): boolean {
  if (revision === store.revision) return false;
  return untouched ? store.hasRows(...untouched) : pending.some((doc) => live.has(doc));
}

function load(store: VectorStore, { segment, deadline }: SegmentReader, number: number): { slab: Slab; gaps: Gaps } {
  deadline.check();
  const first = number * SLAB_DOCS;
  const versions = segment.versions().subarray(first, first + SLAB_DOCS);
  const order = Int32Array.from(versions.keys());
  if (versions.some((version, n) => version < versions[n - 1])) order.sort((a, b) => versions[a] - versions[b]);
  const runs: VectorRows[] = [];
  for (let from = 0, to = 1; from < order.length; from = to++) {
    while (to < order.length && versions[order[to]] - versions[order[to - 1]] <= MAX_GAP) to++;
    runs.push(store.rows(versions[order[from]], versions[order[to - 1]]));
  }

  const { quantizer } = store;
  const most = runs.reduce((sum, run) => sum + run.versions.length, 0);
  const groups = new Uint8Array(Math.ceil(most / GROUP_ROWS) * (quantizer?.groupBytes ?? 0));
  const [vectors, chunks, seen] = [new Uint32Array(most), new Int32Array(most), new Uint8Array(order.length)];
  const [bare, refused]: number[][] = [[], []];
  let [rows, at] = [0, 0];
  for (const run of runs) {
    for (let n = 0, code = -1; n < run.versions.length; n++) {
      const chunk = run.chunks[n];
      if (chunk > NOTHING_TO_EMBED) code++;
      while (versions[order[at]] < run.versions[n]) at++;
      const doc = order[at];
      if (versions[doc] !== run.versions[n]) continue;
      seen[doc] = 1;
      if (chunk <= NOTHING_TO_EMBED) {
        (chunk === REFUSED ? refused : bare).push(first + doc);
        continue;
      }
      quantizer?.place(run.codes, code, groups, rows, doc);
      vectors[rows] = run.vectors[n];
      chunks[rows++] = chunk;
    }
  }
  const pending = order.filter((doc) => seen[doc] === 0).map((doc) => first + doc);
  return {
    slab: { groups, vectors: vectors.subarray(0, rows), chunks, byteLength: groups.length + most * 8 },
    gaps: {
      revision: store.revision,
      untouched: most === 0 ? [versions[order[0]], versions[order[order.length - 1]]] : undefined,
      pending,
      bare: Int32Array.from(bare),
      refused: Int32Array.from(refused),
    },
  };
}
