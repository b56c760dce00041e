import type { IndexStats } from "../../engine/index-info.ts";
import { Deadline } from "../deadline.ts";
import type { IndexView } from "../index-view.ts";
import { OUTLINE } from "../segment/outline.ts";
import { fieldTotals, SegmentReader } from "../segment-reader.ts";
import { termCount } from "../terms/vocabulary.ts";

/** A field's bytes are those of its column, and its share, by tokens, of the postings and positions. */
export function segmentStats(view: IndexView): Omit<IndexStats, "bytes"> {
  const parts = { dictionary: 0, postings: 0, positions: 0, columns: 0, other: 0 };
  const fields = new Map<string, number>();
  const readers = SegmentReader.allOf(view, Deadline.NEVER);
  let chunks = 0;
  for (const { segment, deleted } of readers) {
    const { groups, forward, pairs, fields: entries } = segment.directory;
    const own = {
      dictionary: sum(groups, ({ keys }) => keys[1]),
      postings: sum(groups, ({ postings }) => postings[1]),
      positions: forward.tokens[1] + forward.offsets[1] + forward.common[1] + pairs[1],
      columns: sum(entries, ({ column }) => column[1]),
    };
    for (const [part, bytes] of Object.entries(own)) parts[part as keyof typeof own] += bytes;
    parts.other += segment.summary.bytes - sum(Object.values(own), (bytes) => bytes);

    const bytesPerToken = (own.postings + own.positions) / (sum(entries, ({ tokens }) => tokens) || 1);
    for (const { name, column, tokens } of entries) {
      if (name === OUTLINE) continue;
      fields.set(name, (fields.get(name) ?? 0) + column[1] + Math.round(tokens * bytesPerToken));
    }
    for (const [doc, ofDocument] of segment.chunks().byDocument) if (!deleted?.has(doc)) chunks += ofDocument.length;
  }

  const tokens = view.info.fields.map(({ name }) => [name, fieldTotals(readers, name).tokens] as const);
  return {
    terms: termCount(readers),
    tokens: sum(tokens, ([, count]) => count),
    chunks,
    storage: { parts, fields: Object.fromEntries(fields) },
    tokensByField: Object.fromEntries(tokens),
  };
}

function sum<T>(items: readonly T[], size: (item: T) => number): number {
  return items.reduce((total, item) => total + size(item), 0);
}
