import type { ImportOptions, ImportReport } from "../ingest/options.ts";
import { counted, tell } from "./output.ts";
import type { ProgressBar } from "./progress-bar.ts";

export function importSummary({ count, indexName, idField, generatedIds, skipped, repeated }: ImportReport): string {
  const ids = generatedIds ? "generated ids, since no id field was found" : `ids from the field "${idField}"`;
  const skips = skipped.count > 0 ? ` Skipped ${counted(skipped.count, "bad row")}.` : "";
  const repeats = repeated.count > 0 ? ` ${counted(repeated.count, "id")} came more than once.` : "";
  return `Imported ${counted(count, "document")} into "${indexName}", with ${ids}.${skips}${repeats}`;
}

export function importWarnings({ warnings, repeated }: ImportReport): string[] {
  if (repeated.count === 0) return warnings;
  const ids = repeated.ids.map((id) => JSON.stringify(id)).join(", ");
  const more = repeated.count > repeated.ids.length ? " and more" : "";
  return [...warnings, `${counted(repeated.count, "repeated id")}: ${ids}${more}. The last document of each was kept.`];
}

/** An import's progress and the rows that it skips, on stderr. */
export function shownOn(bar: ProgressBar): Pick<ImportOptions, "onProgress" | "onSkip"> {
  return {
    onProgress: (progress) => bar.show(progress),
    onSkip(message) {
      bar.clear();
      tell(`skipped: ${message}`);
    },
  };
}
