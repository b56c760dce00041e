import type { DocumentRow } from "../../engine/search-result.ts";
import type { Bitmap } from "../segment/bitmap.ts";
import { type LiveSegment, liveCount, type Segment } from "../segment/segment.ts";
import type { Deadline } from "./deadline.ts";
import { without } from "./doc-sets.ts";
import type { IndexView } from "./index-view.ts";

const WORTH_CACHING = 256;

/** One segment's part in one search. */
export class Shard {
  readonly view: IndexView;
  readonly segment: Segment;
  readonly deleted: Bitmap | undefined;
  readonly deadline: Deadline;

  constructor(view: IndexView, { segment, deleted }: LiveSegment, deadline: Deadline) {
    this.view = view;
    this.segment = segment;
    this.deleted = deleted?.count ? deleted : undefined;
    this.deadline = deadline;
  }

  static allOf(view: IndexView, deadline: Deadline): Shard[] {
    return view.segments.map((live) => new Shard(view, live, deadline));
  }

  /** Every live document. */
  get docs(): Uint32Array {
    const { shelf, size } = this.segment;
    return this.live(
      "all",
      shelf.get("all", () => new Uint32Array(size).map((_, doc) => doc)),
    );
  }

  /** Those of a cached set that are live. They are cached too, and worked out again after a delete. */
  live(key: string, docs: Uint32Array): Uint32Array {
    const { deleted } = this;
    if (!deleted) return docs;
    if (docs.length < WORTH_CACHING) return without(docs, deleted);
    const kept = this.segment.shelf.get(`live ${key}`, () => ({ deletes: 0, docs, byteLength: docs.byteLength }));
    if (kept.deletes !== deleted.count) Object.assign(kept, { deletes: deleted.count, docs: without(docs, deleted) });
    return kept.docs;
  }

  read(doc: number): DocumentRow {
    return this.view.readVersion(this.segment.versions()[doc]);
  }
}

export function documentCount({ segments }: IndexView): number {
  return segments.reduce((sum, live) => sum + liveCount(live), 0);
}
