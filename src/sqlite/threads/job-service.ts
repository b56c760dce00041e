import type { ImportResult } from "../../engine/writes.ts";
import { backUp } from "../jobs/backup.ts";
import { check } from "../jobs/check.ts";
import { Import, type ImportOptions } from "../jobs/import.ts";
import type { ImportBatch } from "../jobs/import-batch.ts";
import { optimizeFile, optimizeIndex } from "../jobs/optimize.ts";
import { type RebuildRequest, rebuild } from "../jobs/rebuild.ts";
import { sweep } from "../jobs/sweep.ts";
import { mergeSmallSegments, upkeep } from "../jobs/upkeep.ts";
import { engineClosed } from "../store/failures.ts";
import type { Store } from "../store/store.ts";
import { Thread } from "./thread.ts";

/** An import's source may go quiet for longer than its lease. */
const HEARTBEAT_MS = 1_000;

export type JobService = ReturnType<typeof jobService>;

/** Long work, one job at a time. `workerFile` is what an import starts its own threads from. */
export function jobService(store: Store, workerFile: URL) {
  let current: Import | undefined;
  let failure: unknown = engineClosed();
  let heartbeat: NodeJS.Timeout | undefined;

  function endImport(): Import | undefined {
    const ended = current;
    clearInterval(heartbeat);
    current?.closeBuilders();
    current = undefined;
    store.cancelled = undefined;
    return ended;
  }

  /** After one step fails, those already on their way fail alike: an import never goes on with a hole in it. */
  function step<T>(work: (running: Import) => T): T {
    if (!current) throw failure;
    try {
      return work(current);
    } catch (error) {
      failure = error;
      endImport()?.stage.abandon();
      throw error;
    }
  }

  function abandonImport(): void {
    endImport()?.stage.abandon();
  }

  /** The job itself is done, and must not be reported as failed. What is left over is background work. */
  function tidy(name: string): void {
    attempt(() => {
      mergeSmallSegments(store, name);
      sweep(store);
    });
    store.db.truncateLog();
  }

  return {
    async beginImport(options: ImportOptions, cancelled: Int32Array): Promise<void> {
      store.cancelled = cancelled;
      current = await Import.begin(
        store,
        options,
        () => new Thread(workerFile, { role: "builder", config: store.config }),
      );
      heartbeat = setInterval(() => attempt(() => current?.stage.keepAlive()), HEARTBEAT_MS);
    },
    importBatch: (batch: ImportBatch): string[] => step((running) => running.add(batch)),
    async finishImport(): Promise<ImportResult> {
      await step((running) => running.flush()).catch((error) =>
        step(() => {
          throw error;
        }),
      );
      const result = step((running) => running.finish());
      endImport();
      tidy(result.indexName);
      return result;
    },
    abandonImport,
    async rebuild(request: RebuildRequest): Promise<void> {
      await rebuild(store, request);
      tidy(request.name);
    },
    upkeep: () => upkeep(store),
    optimizeIndex: (id: string) => optimizeIndex(store, id),
    optimize: () => optimizeFile(store),
    backup: (file: string) => backUp(store, file),
    check: (repair: boolean) => check(store, repair),
    stop: abandonImport,
  };
}

/** For work whose failure shows again later, where someone can be told. */
function attempt(work: () => void): void {
  try {
    work();
  } catch {}
}
