import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CACHE = join(ROOT, ".cache/bench");

/** The flags of one run. */
export interface Run {
  /** For the speed and engine suites: `films`, `dictionary`, or NDJSON files. */
  data: string[];
  dataFolder: string;
  build: string;
  /** Another build, for the gateway suite. */
  baseline?: string;
  meilisearch?: string;
  workers: number;
  /** For the growth suite: its size, and whether to leave Meilisearch out. */
  documents: number;
  alone?: boolean;
  /** For the kills suite: which of how many parts. */
  part?: [number, number];
  /** Makes it a trial of the harness: at most this many documents, and a tenth of the repetitions. */
  trial?: number;
}

let scratch: string | undefined;

/** How often to repeat something that a full run does `count` times. */
export function repetitions({ trial }: Run, count: number): number {
  return trial === undefined ? count : Math.ceil(count / 10);
}

/** A new folder, removed on exit. It is not under /tmp, which may be memory, where a sync costs nothing. */
export function scratchFolder(): string {
  mkdirSync(CACHE, { recursive: true });
  scratch ??= mkdtempSync(join(CACHE, "scratch-"));
  return mkdtempSync(`${scratch}/`);
}

export function removeScratch(): void {
  if (scratch !== undefined) rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  scratch = undefined;
}

export function progress(text: string): void {
  console.error(`[${(performance.now() / 1000).toFixed(0).padStart(4)} s] ${text}`);
}
