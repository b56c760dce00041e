import { hash } from "node:crypto";
import { B } from "../../engine/ranking.ts";
import type { FieldWeights } from "../../engine/search/plan.ts";
import type { IndexView } from "../index-view.ts";
import { ROUGH_LENGTHS } from "../segment/postings.ts";
import type { Segment } from "../segment/segment.ts";
import { fieldTotals, type SegmentReader } from "../segment-reader.ts";

/** Average lengths move in steps of about 9%, so that a write seldom changes a score or empties the cache. */
const STEPS_PER_DOUBLING = 8;

/** Impacts tell fields apart by these levels, from the heaviest down. Their bits make the greater of two an OR. */
export const LEVELS = [0b111, 0b011, 0b001];

export interface WeightedField {
  name: string;
  weight: number;
  /** Its weight over that of the search's heaviest field. */
  share: number;
  level: number;
  /** BM25's b over the field's average length. */
  slope: number;
}

/** A weighting by one segment's field numbers. */
export interface FieldTable {
  /** Undefined for a field that is not searched. */
  fields: readonly (WeightedField | undefined)[];
  /** The same as the kernels take it. */
  rows: Uint8Array;
}

/** What one occurrence adds to a document's frequency: more in a heavy field, less in a long one. */
export function worthOf({ weight, slope }: WeightedField, length: number): number {
  return weight / (1 - B + slope * length);
}

/** For each of LEVELS, the greatest share that a field of that level has. */
export function levelShares(searched: FieldWeights): number[] {
  const weights = [...new Set(searched.values())].sort((a, b) => b - a);
  return LEVELS.map((_, n) => (n === 0 ? 1 : (weights[n] ?? 0) / (weights[0] ?? 1)));
}

const known = new WeakMap<IndexView, WeakMap<FieldWeights, Weighting>>();

/** The fields that a word is looked for in, with all that BM25F needs to know of them. */
export class Weighting {
  readonly names: readonly string[];
  /** Equal for weightings that give equal scores. */
  readonly signature: string;
  readonly #searched: FieldWeights;
  readonly #fields: readonly WeightedField[];
  readonly #tables = new Map<Segment, FieldTable>();

  private constructor(readers: readonly SegmentReader[], weights: FieldWeights, searched: FieldWeights) {
    const heaviest = Math.max(0, ...searched.values());
    const shares = levelShares(searched);
    this.#fields = Array.from(weights, ([name, weight]) => {
      const { documents, tokens } = fieldTotals(readers, name);
      const steps = documents === 0 ? 0 : Math.round(Math.log2(tokens / documents) * STEPS_PER_DOUBLING);
      const share = Math.min(1, weight / heaviest);
      const level = LEVELS[shares.findLastIndex((most) => share <= most)];
      return { name, weight, share, level, slope: B / 2 ** (steps / STEPS_PER_DOUBLING) };
    });
    this.#searched = searched;
    this.names = [...weights.keys()];
    this.signature = hash("sha256", JSON.stringify(this.#fields), "base64").slice(0, 12);
  }

  /** `searched`: the weights of the whole search, of which `weights` may be only some. */
  static of(
    view: IndexView,
    readers: readonly SegmentReader[],
    weights: FieldWeights,
    searched: FieldWeights,
  ): Weighting {
    const found = known.get(view)?.get(weights);
    if (found && found.#searched === searched) return found;
    const weighting = new Weighting(readers, weights, searched);
    known.set(view, (known.get(view) ?? new WeakMap()).set(weights, weighting));
    return weighting;
  }

  tableFor(segment: Segment): FieldTable {
    const table = this.#tables.get(segment) ?? this.#layOut(segment);
    this.#tables.set(segment, table);
    return table;
  }

  #layOut(segment: Segment): FieldTable {
    const fields: (WeightedField | undefined)[] = segment.directory.fields.map(() => undefined);
    const floats = new Float32Array(ROUGH_LENGTHS.length + fields.length * 4);
    const integers = new Int32Array(floats.buffer);
    floats.set(ROUGH_LENGTHS);
    for (const field of this.#fields) {
      const number = segment.fieldNumber(field.name);
      if (number === undefined) continue;
      const row = ROUGH_LENGTHS.length + number * 4;
      fields[number] = field;
      floats.set([field.weight, 1 - B, field.slope], row);
      integers[row + 3] = field.level;
    }
    return { fields, rows: new Uint8Array(floats.buffer) };
  }
}
