import type { Neighbour } from "../../engine/search/plan.ts";
import { bytesOf, cosineOf, type Vector } from "../../engine/vector.ts";
import type { Bitmap } from "../bitmap.ts";
import { workspace } from "../kernels/kernels.ts";
import { refOf } from "../query/query.ts";
import type { SegmentReader } from "../segment-reader.ts";
import type { Quantizer, QueryTables } from "./codes.ts";
import { SLAB_DOCS, type Slab, slabCount, slabOf, type VectorStore } from "./slabs.ts";

/** About this many candidates are kept for each document wanted, and never fewer than `least`. */
const CANDIDATES = { each: 15, least: 1_500 };
const RESCORED_AT_ONCE = 128;
/** So many of the nearest must be right: whatever lies within `DEVIATIONS` of the last of them is rescored. */
const SURE = 10;
const DEVIATIONS = 2;

/** Estimates from -1 to 1 are told apart in so many steps. */
const STEPS = 2_048;

interface Scanned {
  reader: SegmentReader;
  firstDoc: number;
  /** The number of its first row among all that were scanned. */
  firstRow: number;
  slab: Slab;
}

/**
 * Finds the documents nearest to a vector. It estimates the similarity of every allowed one from its code, and then
 * works out that of the best from their stored vectors. With no graph to walk, a filter costs no recall.
 */
export class KnnQuery {
  readonly #store: VectorStore;
  readonly #quantizer: Quantizer;
  readonly #vector: Vector;
  readonly #query: QueryTables;
  readonly #limit: number;
  readonly #scanned: Scanned[] = [];
  readonly #candidates: Shortlist;
  #rows = 0;

  constructor(store: VectorStore, quantizer: Quantizer, vector: Vector, limit: number) {
    this.#store = store;
    this.#quantizer = quantizer;
    this.#vector = vector;
    this.#query = quantizer.tablesFor(vector);
    this.#limit = limit;
    this.#candidates = new Shortlist(Math.max(CANDIDATES.least, limit * CANDIDATES.each));
  }

  scan(reader: SegmentReader, among: Bitmap): void {
    const { tables, step, offset, alongWeight } = this.#query;
    for (let number = 0; number < slabCount(reader); number++) {
      const firstDoc = number * SLAB_DOCS;
      if (!among.words.subarray(firstDoc / 32, (firstDoc + SLAB_DOCS) / 32).some(Boolean)) continue;
      reader.deadline.check();
      const slab = slabOf(this.#store, reader, number);
      const rows = slab.vectors.length;
      if (rows === 0) continue;
      const space = workspace().begin();
      const allowed = space.put(among.bytes.subarray(firstDoc / 8, (firstDoc + SLAB_DOCS) / 8));
      const [groups, tablesAt, found] = [space.put(slab.groups), space.put(tables), space.reserve((rows + 8) * 8)];
      const { signBytes } = this.#quantizer;
      const count = space.kernels.estimateVectors(
        groups,
        rows,
        signBytes,
        tablesAt,
        step,
        offset,
        alongWeight,
        allowed,
        this.#candidates.least,
        found,
      );
      for (let at = found / 4; at < found / 4 + count * 2; at += 2) {
        this.#candidates.add(space.floats[at + 1], this.#rows + space.integers[at]);
      }
      this.#scanned.push({ reader, firstDoc, firstRow: this.#rows, slab });
      this.#rows += rows;
    }
  }

  /** Best first. */
  nearest(): Neighbour[] {
    const candidates = this.#candidates.best();
    const quantizer = this.#quantizer;
    const found = new Map<number, Neighbour & { place: number }>();
    const ranked = () => [...found.values()].sort((a, b) => b.similarity - a.similarity || a.place - b.place);
    let [sure, last] = [Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let from = 0; from < candidates.length; from += RESCORED_AT_ONCE) {
      const batch: { scanned: Scanned; row: number }[] = [];
      for (const { estimate, item } of candidates.slice(from, from + RESCORED_AT_ONCE)) {
        const scanned = this.#holderOf(item);
        const row = item - scanned.firstRow;
        const doubt = DEVIATIONS * this.#query.deviation * quantizer.scaleAt(scanned.slab.groups, row);
        if (estimate >= Math.min(last, sure - doubt)) batch.push({ scanned, row });
      }
      if (batch.length === 0) break;
      batch[0].scanned.reader.deadline.check();
      const products = this.#dotProducts(batch.map(({ scanned, row }) => scanned.slab.vectors[row]));
      for (const [n, { scanned, row }] of batch.entries()) {
        const similarity = cosineOf(products[n]);
        if (similarity < last) continue;
        const { reader, firstDoc, slab } = scanned;
        const doc = firstDoc + quantizer.docAt(slab.groups, row);
        const ref = Number(refOf(reader, doc));
        const neighbour = found.get(ref) ?? { ref, similarity, chunks: new Map(), place: reader.segment.places()[doc] };
        neighbour.similarity = Math.max(neighbour.similarity, similarity);
        if (slab.chunks[row] >= 0) neighbour.chunks.set(slab.chunks[row], similarity);
        found.set(ref, neighbour);
      }
      const best = ranked();
      [sure, last] = [best[SURE - 1]?.similarity ?? sure, best[this.#limit - 1]?.similarity ?? last];
    }
    return ranked().slice(0, this.#limit);
  }

  #holderOf(row: number): Scanned {
    let low = 0;
    for (let high = this.#scanned.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.#scanned[middle].firstRow <= row) low = middle;
      else high = middle - 1;
    }
    return this.#scanned[low];
  }

  #dotProducts(ids: readonly number[]): Int32Array {
    const vectors = this.#store.vectors(ids);
    const space = workspace().begin();
    const [query, at, products] = [space.put(bytesOf(this.#vector)), space.put(vectors), space.reserve(ids.length * 4)];
    space.kernels.dotProducts(query, at, this.#vector.length, ids.length, products);
    return space.integers.slice(products / 4, products / 4 + ids.length);
  }
}

/** The items with the best estimates, sorted by counting: a heap would cost more than the scan that feeds it. */
class Shortlist {
  readonly #size: number;
  readonly #bySteps: (number[] | undefined)[] = new Array(STEPS);
  #lowest = 0;
  #count = 0;

  constructor(size: number) {
    this.#size = size;
  }

  /** What an estimate needs to be kept. */
  get least(): number {
    return this.#lowest === 0 ? Number.NEGATIVE_INFINITY : estimateAt(this.#lowest);
  }

  add(estimate: number, item: number): void {
    const step = Math.max(0, Math.min(STEPS - 1, Math.floor(((estimate + 1) * STEPS) / 2)));
    if (step < this.#lowest) return;
    const items = this.#bySteps[step] ?? [];
    // Copies of one vector fill a single step, and the first of them will do.
    if (items.length === this.#size) return;
    items.push(item);
    this.#bySteps[step] = items;
    this.#count++;
    while (this.#count - (this.#bySteps[this.#lowest]?.length ?? 0) >= this.#size) {
      this.#count -= this.#bySteps[this.#lowest++]?.length ?? 0;
    }
  }

  /** Best first. */
  best(): { estimate: number; item: number }[] {
    const best: { estimate: number; item: number }[] = [];
    for (let step = STEPS - 1; step >= this.#lowest; step--) {
      for (const item of this.#bySteps[step] ?? []) best.push({ estimate: estimateAt(step + 1), item });
    }
    return best;
  }
}

function estimateAt(step: number): number {
  return (2 * step) / STEPS - 1;
}
