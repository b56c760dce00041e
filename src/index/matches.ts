import type { Condition } from "../query/condition.ts";
import { type BatchVisitor, Bitmap } from "./bitmap.ts";
import { filterQuery } from "./query/filter-query.ts";
import type { Scorers, Scoring } from "./scoring.ts";
import type { SegmentReader } from "./segment-reader.ts";

const HITS_BETWEEN_CHECKS = 256;

/** A document, or one of its chunks. */
export interface SegmentHit {
  doc: number;
  /** -1 for a whole document. */
  chunk: number;
  /** Undefined until something has had to work it out. */
  score: number | undefined;
}

/** The hits of one segment: a set of documents, which is scored only as far as a collector asks. */
export class Matches {
  readonly scoring: Scoring;
  readonly reader: SegmentReader;
  readonly docs: Bitmap;
  /** Only where chunks or a callback make the hits more than a set. In the order of their documents. */
  readonly listed: readonly SegmentHit[] | undefined;

  constructor(scoring: Scoring, reader: SegmentReader, docs: Bitmap, listed?: readonly SegmentHit[]) {
    this.scoring = scoring;
    this.reader = reader;
    this.docs = docs;
    this.listed = listed;
  }

  /** What the plan matches in the caller's scope, before the request's filter. */
  static of(scoring: Scoring, reader: SegmentReader): Matches {
    return new Matches(scoring, reader, scoring.searcher.match(scoring.plan.requirement, reader));
  }

  /** For each segment, the hits within the scope and the filter. */
  static allOf(scoring: Scoring): Matches[] {
    return scoring.searcher.readers.map((reader) => Matches.of(scoring, reader).filtered(scoring.target.filters));
  }

  get count(): number {
    return this.listed?.length ?? this.docs.count;
  }

  get scorers(): Scorers {
    return this.scoring.scorers(this.reader);
  }

  scoreOf({ doc, score }: SegmentHit): number {
    return score ?? this.scorers.boosted.score(doc);
  }

  filtered(conditions: readonly Condition[]): Matches {
    return this.within(
      conditions.reduce((docs, condition) => filterQuery(condition).docs(this.reader, docs), this.docs),
    );
  }

  /** Only the hits of these documents, which must be among its own. */
  within(docs: Bitmap): Matches {
    if (docs === this.docs) return this;
    return new Matches(
      this.scoring,
      this.reader,
      docs,
      this.listed?.filter(({ doc }) => docs.has(doc)),
    );
  }

  withHits(listed: readonly SegmentHit[]): Matches {
    const docs = Bitmap.of(
      listed.map(({ doc }) => doc),
      this.reader.size,
    );
    return new Matches(this.scoring, this.reader, docs, listed);
  }

  where(keep: (hit: SegmentHit) => boolean): Matches {
    if (this.listed) return this.withHits(this.listed.filter(keep));
    const kept = Bitmap.scratch(this.reader.size);
    this.each((hit) => {
      if (keep(hit)) kept.add(hit.doc);
    });
    return this.within(kept);
  }

  each(visit: (hit: SegmentHit) => void): void {
    let visited = 0;
    const timed = (hit: SegmentHit): void => {
      if (++visited % HITS_BETWEEN_CHECKS === 0) this.reader.deadline.check();
      visit(hit);
    };
    if (this.listed) this.listed.forEach(timed);
    else this.docs.each((doc) => timed({ doc, chunk: -1, score: undefined }));
  }

  /** A document comes once for each of its hits. */
  eachBatch(visit: BatchVisitor): void {
    if (this.listed)
      visit(
        Int32Array.from(this.listed, ({ doc }) => doc),
        this.listed.length,
      );
    else this.docs.eachBatch(visit);
  }
}

export function countHits(matches: readonly Matches[]): number {
  return matches.reduce((sum, { count }) => sum + count, 0);
}
