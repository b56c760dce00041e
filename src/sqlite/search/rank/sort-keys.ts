import type { OrderKey } from "../../../engine/prepared-search.ts";
import { scratch } from "../arena.ts";
import type { Collation } from "../columns/collation.ts";
import { FieldColumn } from "../columns/field-column.ts";
import { placeOf } from "../doc-sets.ts";
import type { Selection } from "../selection.ts";
import type { Scores } from "./scoring.ts";

export type SortValue = string | number | null;

const MISSING = Number.POSITIVE_INFINITY;

/** One key of an order as numbers that rise, within one shard. A missing value is infinite, whatever the direction. */
export class SortKey {
  readonly of: (hit: number) => number;
  readonly #sign: number;
  readonly #size: number;
  /** Only for a falling score. */
  #scores: Scores | undefined;
  #collation: Collation | undefined;

  constructor(order: OrderKey, selection: Selection) {
    this.#sign = order.descending ? -1 : 1;
    this.#size = selection.docs.length;
    this.of = this.#reader(order, selection);
  }

  /** For every hit a number no greater than `of`, and cheaper. */
  floors(): Float64Array {
    const floors = scratch(Float64Array, this.#size);
    const bounds = this.#scores?.bounds;
    if (bounds) for (let hit = 0; hit < floors.length; hit++) floors[hit] = -bounds[hit];
    else for (let hit = 0; hit < floors.length; hit++) floors[hit] = this.of(hit);
    return floors;
  }

  /** Promises that, until the next call, `of` is asked only about hits whose floors are at most this. */
  focus(floor: number): void {
    this.#scores?.focus?.(-floor);
  }

  /** To the value that compares across shards, and goes into cursors. */
  toValue(key: number): SortValue {
    if (key === MISSING) return null;
    return this.#collation ? this.#collation.textAt(Math.abs(key)) : this.#sign * key;
  }

  /** In a shard that lacks the field, any text is as good as another: it precedes all the shard's hits. */
  fromValue(value: SortValue): number {
    if (value === null) return MISSING;
    return this.#sign * (this.#collation?.rankOf(String(value)) ?? (typeof value === "number" ? value : 0));
  }

  #reader(order: OrderKey, selection: Selection): (hit: number) => number {
    const sign = this.#sign;
    const { shard, docs } = selection;
    switch (order.type) {
      case "score": {
        const { scores } = selection;
        if (order.descending) this.#scores = scores;
        return (hit) => sign * scores.score(hit);
      }
      case "closeness":
        return (hit) => sign * closenessOf(selection, hit);
      case "complete": {
        const { reader, plan } = selection.search;
        const complete = plan.complete ? reader.match(plan.complete, shard) : docs;
        return (hit) => (placeOf(complete, docs[hit]) < 0 ? 0 : sign);
      }
      case "distance": {
        const places = FieldColumn.of(shard, order.field ?? selection.geoField)?.geo();
        return (hit) => {
          const meters = places?.meters(order.from, docs[hit]) ?? MISSING;
          return meters === MISSING ? MISSING : sign * meters;
        };
      }
      case "field": {
        const field = FieldColumn.of(shard, order.field);
        if (!field) return () => MISSING;
        if (order.scale !== "text") return leastOf(field, field.numbers(order.scale), sign, docs);
        this.#collation = field.collation(order.locale);
        return leastOf(field, this.#collation.ranks, sign, docs);
      }
    }
  }
}

/** A list sorts by its least item when rising, and by its greatest when falling. */
function leastOf(
  { column }: FieldColumn,
  values: Float64Array,
  sign: number,
  docs: Uint32Array,
): (hit: number) => number {
  const { starts, ordinals } = column;
  return (hit) => {
    let least = MISSING;
    for (let at = starts[docs[hit]], end = starts[docs[hit] + 1]; at < end; at++) {
      if (sign * values[ordinals[at]] < least) least = sign * values[ordinals[at]];
    }
    return least;
  };
}

function closenessOf(selection: Selection, hit: number): number {
  const chunk = selection.chunkOf(hit);
  const { scorer } = selection;
  const chunked = chunk < 0 ? undefined : scorer.chunked(hit);
  return (chunked ? chunked.relevance(chunk) : scorer.relevance(hit)).closeness;
}
