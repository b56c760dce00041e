import type { CursorPosition, OrderKey } from "../../engine/prepared-search.ts";
import { collate } from "../../query/value-order.ts";
import type { Matches, SegmentHit } from "../matches.ts";
import { plainScorer, type Scorer } from "../score/scorer.ts";
import type { Collation } from "../values/collation.ts";
import { DocValues } from "../values/doc-values.ts";

export type SortValue = CursorPosition[number];

const MISSING = Number.NEGATIVE_INFINITY;

/** One key of an order, within one segment, as a score: the higher, the earlier. A missing value comes last either way. */
export class SortKey {
  readonly scorer: Scorer;
  readonly #key: OrderKey;
  readonly #matches: Matches;
  readonly #sign: 1 | -1;
  #collation: Collation | undefined;

  constructor(key: OrderKey, matches: Matches) {
    this.#key = key;
    this.#matches = matches;
    this.#sign = key.descending ? 1 : -1;
    this.scorer = this.#makeScorer(key);
  }

  of(hit: SegmentHit): number {
    const { type } = this.#key;
    if (type === "score" && hit.score !== undefined) return this.#sign * hit.score;
    if (type !== "closeness") return this.scorer.score(hit.doc);
    return this.#sign * this.#matches.scorers.text.relevance(hit.doc, hit.chunk).closeness;
  }

  /** To the value that compares across segments, and goes into cursors. */
  toValue(score: number): SortValue {
    if (score === MISSING) return null;
    return this.#collation ? this.#collation.textAt(Math.abs(score)) : this.#sign * score;
  }

  /** In a segment that lacks the field, any text is as good as another: it precedes all the segment's hits. */
  fromValue(value: SortValue): number {
    if (value === null) return MISSING;
    return this.#sign * (this.#collation?.rankOf(String(value)) ?? (typeof value === "number" ? value : 0));
  }

  #makeScorer(key: OrderKey): Scorer {
    const [matches, sign] = [this.#matches, this.#sign];
    const { reader, scoring } = matches;
    switch (key.type) {
      case "score":
        return key.descending ? matches.scorers.boosted : plainScorer((doc) => -matches.scorers.boosted.score(doc));
      case "closeness":
        return plainScorer((doc) => this.of({ doc, chunk: -1, score: undefined }));
      case "complete": {
        const { complete } = scoring.plan;
        const docs = complete ? scoring.searcher.match(complete, reader) : matches.docs;
        return plainScorer((doc) => (docs.has(doc) ? sign : 0));
      }
      case "distance": {
        const places = DocValues.of(reader, key.field ?? scoring.target.geoField)?.geo();
        return plainScorer((doc) => {
          const meters = places?.meters(key.from, doc) ?? Number.POSITIVE_INFINITY;
          return Number.isFinite(meters) ? sign * meters : MISSING;
        });
      }
      case "field": {
        const values = DocValues.of(reader, key.field);
        if (!values) return plainScorer(() => MISSING, MISSING);
        if (key.scale === "text") this.#collation = values.collation(key.locale);
        // A list sorts by its least item when rising, and by its greatest when falling.
        const { byDocument, byBlock } = values.maxima(key, sign);
        return plainScorer((doc) => byDocument[doc], byBlock);
      }
    }
  }
}

/** Compares hits of any segments by their positions: a value for each key, and then the numbers that break ties. */
export function comparePositions(order: readonly OrderKey[], a: CursorPosition, b: CursorPosition): number {
  for (let n = 0; n < a.length; n++) {
    const [x, y] = [a[n], b[n]];
    if (x === y) continue;
    if (x === null || y === null) return x === null ? 1 : -1;
    const key: OrderKey | undefined = order[n];
    const rising =
      key?.type === "field" && key.scale === "text" ? collate(key.locale)(String(x), String(y)) : Number(x) - Number(y);
    if (rising !== 0) return key?.descending ? -rising : rising;
  }
  return 0;
}
