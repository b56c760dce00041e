import { isDeepStrictEqual } from "node:util";
import type { Limits } from "../core/limits.ts";
import type { Analyzers } from "../engine/analyzers.ts";
import { fieldValues } from "../engine/fields/values.ts";
import type { IndexInfo } from "../engine/index-info.ts";
import type { Scope } from "../engine/scope.ts";
import type { DocumentRow } from "../engine/search-result.ts";
import type { Deadline } from "./deadline.ts";
import { SegmentBuilder } from "./segment/builder.ts";
import { Cache } from "./segment/cache.ts";
import { type LiveSegment, liveCount, Segment } from "./segment/segment.ts";
import type { VectorStore } from "./vector/slabs.ts";

/** One index in one snapshot: all that a search knows of the store. The same object until the index changes. */
export interface IndexView {
  info: IndexInfo;
  segments: readonly LiveSegment[];
  /** Those that `info.vectors` describes. */
  vectors?: VectorStore;
  readVersion(version: number): DocumentRow;
  readDocument(id: string): (DocumentRow & { version: number }) | undefined;
}

export interface ReadContext {
  scopes: readonly Scope[];
  limits: Limits;
  analyzers: Analyzers;
  deadline: Deadline;
}

export function documentCount({ segments }: IndexView): number {
  return segments.reduce((sum, live) => sum + liveCount(live), 0);
}

/** Every alert that a change may match asks for a view of the same rows, one after another. */
let lastTransient: WeakRef<IndexView & { rows: readonly DocumentRow[] }> | undefined;

/** An index of just these documents, in memory. A document's version and place are its index in `rows`. */
export function transientView(info: IndexInfo, rows: readonly DocumentRow[], analyzers: Analyzers): IndexView {
  const last = lastTransient?.deref();
  if (last?.info === info && isDeepStrictEqual(last.rows, rows)) return last;

  const builder = new SegmentBuilder(info.settings, analyzers.of(info.settings));
  for (const [version, { body }] of rows.entries()) {
    const data = JSON.parse(body);
    builder.add({ version, place: version, data, values: fieldValues(data, info.settings) });
  }
  const blocks: { bytes: Uint8Array; checksum: number }[] = [];
  const summary = builder.finish((_number, bytes, checksum) => blocks.push({ bytes, checksum }));
  const segment = new Segment(0, summary, (number) => blocks[number], new Cache(Number.POSITIVE_INFINITY));
  const view = {
    info,
    rows,
    segments: [{ segment, deleted: undefined }],
    readVersion: (version: number) => rows[version],
    readDocument: () => undefined,
  };
  lastTransient = new WeakRef(view);
  return view;
}
