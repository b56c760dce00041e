import { placeOf } from "./doc-sets.ts";
import type { IndexSearch } from "./index-search.ts";
import { wordList } from "./lists/word-lists.ts";
import type { Leaf } from "./plan/leaf.ts";
import { Scorer } from "./rank/scorer.ts";
import type { Scores } from "./rank/scoring.ts";
import type { Shard } from "./shard.ts";

/** What is known of hits beyond their documents, once chunks or callbacks have had their say. */
export interface Settled {
  scores: Float64Array;
  /** -1 for a hit that is a whole document. */
  chunks?: Int32Array;
}

/** The hits of one shard. They are scored only if something asks. */
export class Selection {
  readonly search: IndexSearch;
  readonly shard: Shard;
  /** Rising; a document comes once for each of its chunks that is a hit. */
  readonly docs: Uint32Array;
  readonly settled: Settled | undefined;
  #scorer: Scorer | undefined;

  constructor(search: IndexSearch, shard: Shard, docs: Uint32Array, settled?: Settled) {
    this.search = search;
    this.shard = shard;
    this.docs = docs;
    this.settled = settled;
  }

  get geoField(): string | undefined {
    return this.search.target.geoField;
  }

  get scorer(): Scorer {
    this.#scorer ??= new Scorer(this.search.scoring, this.shard, this.docs);
    return this.#scorer;
  }

  get scores(): Scores {
    const bounds = this.settled?.scores;
    return bounds ? { bounds, score: (hit) => bounds[hit] } : this.scorer;
  }

  chunkOf(hit: number): number {
    return this.settled?.chunks?.[hit] ?? -1;
  }

  /** A scorer for this hit alone, in which it is hit 0. */
  scorerOf(hit: number): Scorer {
    return new Scorer(this.search.scoring, this.shard, this.docs.subarray(hit, hit + 1));
  }

  /** The words of the query, by number, that the document can have only with a typo. */
  misspeltIn(doc: number): number[] {
    const lacks = ({ sound }: Leaf): boolean =>
      sound.readings.every((reading) => placeOf(wordList(reading, this.shard).docs, doc) < 0);
    return this.search.leaves.flatMap((leaf, word) => (leaf.typos.readings.length > 0 && lacks(leaf) ? word : []));
  }

  has({ sound, typos }: Leaf, doc: number): boolean {
    return [...sound.readings, ...typos.readings].some(
      (reading) => placeOf(wordList(reading, this.shard).docs, doc) >= 0,
    );
  }

  withDocs(docs: Uint32Array, settled?: Settled): Selection {
    return docs === this.docs && !settled ? this : new Selection(this.search, this.shard, docs, settled);
  }

  /** Only these hits, whose numbers rise. */
  only(hits: readonly number[]): Selection {
    if (hits.length === this.docs.length) return this;
    const { docs, settled } = this;
    const chunks = settled?.chunks;
    return this.withDocs(
      new Uint32Array(hits.map((hit) => docs[hit])),
      settled && {
        scores: Float64Array.from(hits, (hit) => settled.scores[hit]),
        chunks: chunks && Int32Array.from(hits, (hit) => chunks[hit]),
      },
    );
  }

  where(keep: (hit: number) => boolean): Selection {
    const hits: number[] = [];
    for (let hit = 0; hit < this.docs.length; hit++) {
      if (hit % 1024 === 0) this.shard.deadline.check();
      if (keep(hit)) hits.push(hit);
    }
    return this.only(hits);
  }
}

export function countHits(selections: readonly Selection[]): number {
  return selections.reduce((sum, { docs }) => sum + docs.length, 0);
}
