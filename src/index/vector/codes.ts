/**
 * Vectors quantised to one bit a dimension, after Gao and Long's RaBitQ. The vectors of one model lean the same way, so
 * the part along that axis is kept as a number. The rest is rotated at random, which spreads it over all dimensions
 * whatever the data, and only its signs are kept.
 *
 *   code    the signs, 8 to a byte; the part along the axis (i16); what each sign stands for (u16)
 *   group   16 codes, for SIMD: each byte of the signs 16 times; then 16 alongs, 16 scales and 16 documents (u16)
 */
import { similarityOf, UNIT, type Vector } from "../../engine/vector.ts";

export const GROUP_ROWS = 16;
/** A short vector gets more bits than it has dimensions, since the error falls with the root of their number. */
const MIN_BITS = 256;
const NUMBER_BYTES = 4;
const SCALE_UNIT = 65_535;
const ROTATION_ROUNDS = 4;
const TABLE_STEPS = 63;
/** The standard deviation of an estimate, for a query of length 1 and a scale of 1: √(2/π × (1 − 2/π)) × √(π/2). */
const DEVIATION = 0.603;

/** A query as the kernel takes it. */
export interface QueryTables {
  tables: Uint8Array;
  step: number;
  offset: number;
  alongWeight: number;
  /** Times a code's scale, the standard deviation of its estimate. */
  deviation: number;
}

export class Quantizer {
  /** Of the signs of one code. */
  readonly signBytes: number;
  readonly groupBytes: number;
  readonly #axis: Vector;
  readonly #rest: Float64Array;

  constructor(axis: Vector) {
    this.#axis = axis;
    this.#rest = new Float64Array(Math.max(MIN_BITS, Math.ceil(axis.length / 16) * 16));
    this.signBytes = this.#rest.length / 8;
    this.groupBytes = GROUP_ROWS * (this.signBytes + NUMBER_BYTES + 2);
  }

  encode(vector: Vector): Buffer {
    const [along, rest] = [this.#split(vector), this.#rest];
    const code = Buffer.alloc(this.signBytes + NUMBER_BYTES);
    let [squares, sizes] = [0, Number.MIN_VALUE];
    for (let n = 0; n < rest.length; n++) {
      code[n >> 3] |= Number(rest[n] > 0) << (n & 7);
      squares += rest[n] * rest[n];
      sizes += Math.abs(rest[n]);
    }
    code.writeInt16LE(Math.round(along * UNIT), this.signBytes);
    code.writeUInt16LE(Math.round(Math.min(1, squares / sizes) * SCALE_UNIT), this.signBytes + 2);
    return code;
  }

  /** Copies code number `from` of `codes` to a row of `groups`. */
  place(codes: Uint8Array, from: number, groups: Uint8Array, row: number, doc: number): void {
    const { signBytes } = this;
    const [code, lane] = [from * (signBytes + NUMBER_BYTES), row % GROUP_ROWS];
    const group = ((row - lane) / GROUP_ROWS) * this.groupBytes;
    for (let n = 0; n < signBytes; n++) groups[group + n * GROUP_ROWS + lane] = codes[code + n];
    const at = this.#numbersOf(row);
    groups[at] = codes[code + signBytes];
    groups[at + 1] = codes[code + signBytes + 1];
    groups[at + 32] = codes[code + signBytes + 2];
    groups[at + 33] = codes[code + signBytes + 3];
    groups[at + 64] = doc;
    groups[at + 65] = doc >> 8;
  }

  scaleAt(groups: Uint8Array, row: number): number {
    const at = this.#numbersOf(row) + 32;
    return (groups[at] | (groups[at + 1] << 8)) / SCALE_UNIT;
  }

  docAt(groups: Uint8Array, row: number): number {
    const at = this.#numbersOf(row) + 64;
    return groups[at] | (groups[at + 1] << 8);
  }

  tablesFor(query: Vector): QueryTables {
    const [along, rest] = [this.#split(query), this.#rest];
    const spans = Array.from({ length: rest.length / 4 }, (_, table) =>
      rest.subarray(table * 4, table * 4 + 4).reduce((sum, value) => sum + Math.abs(value), 0),
    );
    const step = (2 * Math.max(...spans, Number.EPSILON)) / TABLE_STEPS;
    const tables = new Uint8Array(spans.length * 16);
    for (let entry = 0; entry < tables.length; entry++) {
      const table = entry >> 4;
      let sum = spans[table];
      for (let bit = 0; bit < 4; bit++) sum += entry & (1 << bit) ? rest[table * 4 + bit] : -rest[table * 4 + bit];
      tables[entry] = Math.round(sum / step);
    }
    return {
      tables,
      step: step / SCALE_UNIT,
      offset: -spans.reduce((a, b) => a + b, 0) / SCALE_UNIT,
      alongWeight: along / UNIT,
      deviation: DEVIATION * Math.sqrt(1 - along * along),
    };
  }

  #numbersOf(row: number): number {
    const lane = row % GROUP_ROWS;
    return ((row - lane) / GROUP_ROWS) * this.groupBytes + this.signBytes * GROUP_ROWS + lane * 2;
  }

  /** Returns the part along the axis, and leaves the rest, rotated, in `#rest`. */
  #split(vector: Vector): number {
    const [axis, rest] = [this.#axis, this.#rest];
    const along = similarityOf(vector, axis);
    rest.fill(0, vector.length);
    for (let n = 0; n < vector.length; n++) rest[n] = (vector[n] - along * axis[n]) / UNIT;
    rotate(rest);
    return along;
  }
}

/**
 * Random signs, then a Walsh–Hadamard transform, which needs a power of two and so takes the head and the tail in turn.
 * Stored codes depend on these very signs.
 */
function rotate(values: Float64Array): void {
  const size = 2 ** Math.floor(Math.log2(values.length));
  const shrink = 1 / Math.sqrt(size);
  let random = 1;
  for (let round = 0; round < ROTATION_ROUNDS; round++) {
    const from = round % 2 === 0 ? 0 : values.length - size;
    for (let n = from; n < from + size; n++) {
      random = (Math.imul(random, 1_664_525) + 1_013_904_223) | 0;
      values[n] *= ((random >> 31) | 1) * shrink;
    }
    for (let span = 1; span < size; span *= 2) {
      for (let start = from; start < from + size; start += span * 2) {
        for (let n = start; n < start + span; n++) {
          const other = values[n + span];
          values[n + span] = values[n] - other;
          values[n] += other;
        }
      }
    }
  }
}
