import { checkSomeLeft } from "../../engine/documents/none-left.ts";
import { retypes } from "../../engine/fields/drop.ts";
import type { Scope } from "../../engine/scope.ts";
import type { ImportedDocument, ImportRequest, ImportResult } from "../../engine/writes.ts";
import { importBatches } from "../jobs/import-batch.ts";
import type { JobThread } from "./job-pool.ts";

/** Enough that the thread never waits for the source; few enough that a fast source does not fill the memory. */
const BATCHES_IN_FLIGHT = 4;

/** Runs an import on `thread`, with documents that are read on the calling thread. */
export async function feedImport(
  thread: JobThread,
  scopes: readonly Scope[],
  request: ImportRequest,
): Promise<ImportResult> {
  const { index, settings = {}, replace = false, onBadDocument, signal = new AbortController().signal } = request;
  const options = { index, scopes, settings, replace, retype: retypes(request), skipBad: onBadDocument !== undefined };
  signal.throwIfAborted();
  // A busy thread reads no messages, so it is told through shared memory.
  const cancelled = new Int32Array(new SharedArrayBuffer(4));
  let cancel = (): void => {};
  const aborted = new Promise<void>((resolve) => {
    cancel = () => {
      Atomics.store(cancelled, 0, 1);
      resolve();
    };
  });
  signal.addEventListener("abort", cancel);
  try {
    await thread.call("beginImport", options, cancelled);
    // The source may be waiting for input that never comes.
    await Promise.race([sendBatches(thread, request), aborted]);
    // Only the thread knows whether an abort came too late.
    return await thread.call("finishImport");
  } catch (error) {
    await Promise.allSettled([thread.call("abandonImport")]);
    throw signal.aborted ? signal.reason : error;
  } finally {
    signal.removeEventListener("abort", cancel);
  }
}

/** Reads the documents no faster than `thread` can stage them. */
async function sendBatches(thread: JobThread, request: ImportRequest): Promise<void> {
  const { documents, onBadDocument, signal } = request;
  let [read, skipped] = [0, 0];
  async function* counted(): AsyncGenerator<readonly ImportedDocument[]> {
    for await (const batch of documents) {
      read += batch.length;
      yield batch;
    }
  }
  const inFlight: Promise<string[]>[] = [];
  const settleOldest = async (): Promise<void> => {
    const messages = (await inFlight.shift()) ?? [];
    skipped += messages.length;
    for (const message of messages) onBadDocument?.(message);
  };
  for await (const batch of importBatches(counted())) {
    // By now the thread may be running another import.
    signal?.throwIfAborted();
    const sent = thread.call("importBatch", batch);
    // It is awaited in its turn, and must not count as unhandled until then.
    sent.catch(() => {});
    if (inFlight.push(sent) >= BATCHES_IN_FLIGHT) await settleOldest();
  }
  while (inFlight.length > 0) await settleOldest();
  checkSomeLeft(request, { kept: read - skipped, skipped });
}
