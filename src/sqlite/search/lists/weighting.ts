import { hash } from "node:crypto";
import type { FieldInfo } from "../../../engine/index-info.ts";
import { B } from "../../../engine/ranking.ts";
import { ROUGH_LENGTHS } from "../../segment/lengths.ts";
import type { Segment } from "../../segment/segment.ts";
import type { IndexView } from "../index-view.ts";
import { fieldTotal } from "./field-totals.ts";

/** Average lengths move in steps of about 9%, so that a write seldom changes a score or empties the cache. */
const STEPS_PER_DOUBLING = 8;

interface WeightedField {
  info: FieldInfo;
  weight: number;
  /** Its weight over the heaviest field's. */
  share: number;
  averageLength: number;
}

const known = new WeakMap<IndexView, WeakMap<ReadonlyMap<string, number>, Weighting>>();

/** The fields that a word is looked for in, with all that BM25F needs to know of them. */
export class Weighting {
  readonly fields: readonly WeightedField[];
  readonly names: readonly string[];
  /** Equal for weightings that give equal scores. */
  readonly signature: string;

  private constructor(fields: readonly WeightedField[]) {
    this.fields = fields;
    this.names = fields.map(({ info }) => info.name);
    const facts = fields.map(({ info, weight, share, averageLength }) => [info.name, weight, share, averageLength]);
    this.signature = hash("sha256", JSON.stringify(facts), "base64").slice(0, 12);
  }

  /** @param heaviest The greatest weight in the search, of which each field has a share. */
  static of(view: IndexView, weights: ReadonlyMap<string, number>, heaviest: number): Weighting {
    const ofView = known.get(view) ?? new WeakMap();
    const weighting = ofView.get(weights) ?? new Weighting(weigh(view, weights, heaviest));
    known.set(view, ofView.set(weights, weighting));
    return weighting;
  }
}

function weigh(view: IndexView, weights: ReadonlyMap<string, number>, heaviest: number): WeightedField[] {
  return view.info.fields.flatMap((info) => {
    const weight = weights.get(info.name);
    if (weight === undefined) return [];
    const { documents, tokens } = fieldTotal(view, info.name);
    const steps = documents === 0 ? 0 : Math.round(Math.log2(tokens / documents) * STEPS_PER_DOUBLING);
    return { info, weight, share: Math.min(1, weight / heaviest), averageLength: 2 ** (steps / STEPS_PER_DOUBLING) };
  });
}

/** A weighting by one segment's field numbers. A field that is not searched has weight 0. */
export class FieldTable {
  readonly weights: Float64Array;
  readonly shares: Float64Array;
  /** Whether every field that has words is searched. */
  readonly whole: boolean;
  readonly byteLength: number;
  readonly #slopes: Float64Array;
  readonly #lengths: Uint8Array[];

  private constructor(weighting: Weighting, segment: Segment) {
    const { fields } = segment.directory;
    this.weights = new Float64Array(fields.length);
    this.shares = new Float64Array(fields.length);
    this.#slopes = new Float64Array(fields.length);
    this.#lengths = fields.map(() => NO_LENGTHS);
    for (const { info, weight, share, averageLength } of weighting.fields) {
      const field = segment.fieldNumber(info.name);
      if (field === undefined || fields[field].tokens === 0) continue;
      this.weights[field] = weight;
      this.shares[field] = share;
      this.#slopes[field] = B / averageLength;
      this.#lengths[field] = segment.roughLengths(field);
    }
    this.whole = fields.every(({ tokens }, field) => tokens === 0 || this.weights[field] > 0);
    this.byteLength = this.#lengths.reduce((sum, lengths) => sum + lengths.byteLength, fields.length * 32);
  }

  static of(weighting: Weighting, segment: Segment): FieldTable {
    return segment.shelf.get(weighting.signature, () => new FieldTable(weighting, segment));
  }

  length(field: number, doc: number): number {
    return ROUGH_LENGTHS[this.#lengths[field][doc]];
  }

  /** What one occurrence adds to a document's frequency: more in a heavy field, less in a long one. */
  worth(field: number, length: number): number {
    return this.weights[field] / (1 - B + this.#slopes[field] * length);
  }
}

const NO_LENGTHS = new Uint8Array(0);
