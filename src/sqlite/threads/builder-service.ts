import { fieldValues } from "../../engine/fields/values.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import { SegmentBuilder } from "../../index/segment/builder.ts";
import type { SegmentSummary } from "../../index/segment/format.ts";
import type { Version } from "../store/documents.ts";
import type { Block } from "../store/segments.ts";
import type { Store } from "../store/store.ts";

export type BuilderService = ReturnType<typeof builderService>;

export interface BuiltSegment {
  summary: SegmentSummary;
  blocks: Block[];
}

/** Analyses some of an import's documents into segments, and hands those back for the import to save. */
export function builderService({ analyzers }: Store) {
  let start: () => SegmentBuilder;
  let settings: IndexSettings;
  let builder: SegmentBuilder | undefined;

  function finish(): BuiltSegment[] {
    const blocks: Block[] = [];
    const summary = builder?.finish((number, bytes, checksum) => blocks.push({ number, bytes, checksum }));
    builder = undefined;
    return summary ? [{ summary, blocks }] : [];
  }

  return {
    begin(given: IndexSettings, share: number): BuiltSegment[] {
      settings = given;
      start = () => new SegmentBuilder(given, analyzers.of(given), share);
      return [];
    },
    add: (bodies: readonly string[], versions: readonly Version[]): BuiltSegment[] =>
      bodies.flatMap((body, n) => {
        const data = JSON.parse(body);
        builder ??= start();
        builder.add({
          version: versions[n].version,
          place: versions[n].place,
          data,
          values: fieldValues(data, settings),
        });
        return builder.full ? finish() : [];
      }),
    finish,
  };
}
