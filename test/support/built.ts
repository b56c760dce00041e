import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const BUILD_FOLDER = join(ROOT, ".cache/test-build");

/** What build.ts bundles before any test runs. */
export const PROGRAMS = [
  "bench/kills/victim.ts",
  "src/cli/main.ts",
  "src/index.ts",
  "src/instantsearch/index.ts",
  "src/sqlite/threads/worker.ts",
  "test/sqlite/support/scenarios.ts",
];

/** The path of one of `PROGRAMS` as JavaScript, for plain `node`. */
export function built(source: string): string {
  if (!PROGRAMS.includes(source)) throw new Error(`Add ${source} to PROGRAMS in test/support/built.ts.`);
  return join(BUILD_FOLDER, source.replace(/\.ts$/, ".js"));
}

/** An alias that puts this module in the place of the one with which a checkout bundles its worker in each process. */
export const BUILT_WORKER = { find: /^.*\/worker-file\.ts$/, replacement: join(ROOT, "test/support/built.ts") };

export async function workerFile(): Promise<URL> {
  return pathToFileURL(built("src/sqlite/threads/worker.ts"));
}
