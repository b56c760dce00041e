import { statfsSync, statSync } from "node:fs";

/** What this process may still write beside `path`. Infinite where the file system does not say. */
export function freeBytes(path: string): number {
  try {
    const { blocks, bavail, bsize } = statfsSync(path);
    return blocks > 0 ? bavail * bsize : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

export function sizeOf(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

/** Of a database, with its write-ahead log. */
export function fileBytes(path: string): number {
  return sizeOf(path) + sizeOf(`${path}-wal`);
}
