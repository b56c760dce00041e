import type { DocumentRow } from "../engine/search-result.ts";
import { Bitmap } from "./bitmap.ts";
import type { Deadline } from "./deadline.ts";
import type { IndexView } from "./index-view.ts";
import { Deletions } from "./segment/deletions.ts";
import type { KeyBlock } from "./segment/dictionary.ts";
import type { FieldTotals } from "./segment/format.ts";
import { type LiveSegment, liveCount, type Segment } from "./segment/segment.ts";

const liveSets = new WeakMap<LiveSegment, Bitmap>();
const fixedSets = new WeakMap<Segment, { all: Bitmap; none: Bitmap }>();

/** One segment as one search sees it: without its deleted documents. */
export class SegmentReader {
  readonly view: IndexView;
  /** Its index among the view's segments. */
  readonly number: number;
  readonly segment: Segment;
  readonly size: number;
  readonly live: Bitmap;
  /** Deleted documents too. */
  readonly all: Bitmap;
  readonly none: Bitmap;
  readonly deleted: Bitmap | undefined;
  readonly deadline: Deadline;

  private constructor(view: IndexView, number: number, deadline: Deadline) {
    const state = view.segments[number];
    const { segment, deleted } = state;
    this.view = view;
    this.number = number;
    this.segment = segment;
    this.size = segment.size;
    this.deleted = deleted?.count ? deleted : undefined;
    this.deadline = deadline;
    let fixed = fixedSets.get(segment);
    if (!fixed) {
      fixed = { all: Bitmap.all(segment.size).counted(segment.size), none: new Bitmap(segment.size).counted(0) };
      fixedSets.set(segment, fixed);
    }
    if (deleted && !liveSets.has(state))
      liveSets.set(state, Bitmap.all(segment.size, deleted).counted(liveCount(state)));
    this.all = fixed.all;
    this.none = fixed.none;
    this.live = liveSets.get(state) ?? fixed.all;
  }

  static allOf(view: IndexView, deadline: Deadline): SegmentReader[] {
    return view.segments.map((_, number) => new SegmentReader(view, number, deadline));
  }

  /** How many live documents have a key. */
  docFreq(block: KeyBlock, key: number): number {
    return block.docFreqs[key] - (this.#deletions()?.docFreqs[block.group.firstOrdinal + key] ?? 0);
  }

  /** Of live documents. */
  fieldTotals(name: string): FieldTotals {
    const field = this.segment.fieldNumber(name);
    if (field === undefined) return { documents: 0, tokens: 0 };
    const { documents, tokens } = this.segment.directory.fields[field];
    const gone = this.#deletions()?.fields[field];
    return { documents: documents - (gone?.documents ?? 0), tokens: tokens - (gone?.tokens ?? 0) };
  }

  read(doc: number): DocumentRow {
    return this.view.readVersion(this.segment.versions()[doc]);
  }

  #deletions(): Deletions | undefined {
    return this.deleted && Deletions.of(this.segment, this.deleted, this.deadline);
  }
}

export function fieldTotals(readers: readonly SegmentReader[], name: string): FieldTotals {
  const sum = { documents: 0, tokens: 0 };
  for (const { documents, tokens } of readers.map((reader) => reader.fieldTotals(name))) {
    sum.documents += documents;
    sum.tokens += tokens;
  }
  return sum;
}
