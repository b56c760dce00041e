import { MAX_IDS_PER_CHANGE } from "../engine/changes.ts";

/**
 * In characters of the documents. Searches wait while a batch is analyzed, and its bulk request is ten times as large.
 */
const BATCH_LENGTH = 250_000;

/** Batches of at most `maxSize`, and of few enough items for one change. An item that is larger goes alone. */
export function* inBatches<T>(
  items: readonly T[],
  sizeOf: (item: T) => number,
  maxSize = BATCH_LENGTH,
): Generator<T[]> {
  let batch: T[] = [];
  let total = 0;
  for (const item of items) {
    const size = sizeOf(item);
    if (batch.length > 0 && (total + size > maxSize || batch.length === MAX_IDS_PER_CHANGE)) {
      yield batch;
      batch = [];
      total = 0;
    }
    batch.push(item);
    total += size;
  }
  if (batch.length > 0) yield batch;
}

/** The same batches, from lists of any size. */
export async function* rebatched<T>(
  lists: AsyncIterable<readonly T[]>,
  sizeOf: (item: T) => number,
): AsyncGenerator<T[]> {
  let rest: T[] = [];
  for await (const list of lists) {
    const batches = [...inBatches([...rest, ...list], sizeOf)];
    rest = batches.pop() ?? [];
    yield* batches;
  }
  if (rest.length > 0) yield rest;
}
