import fc from "fast-check";
import { afterAll, vi } from "vitest";
import { closeFileResources } from "./per-file.ts";

// The same cases on every run, unless SIFTQL_TEST_SEED asks for others.
fc.configureGlobal({ seed: Number(process.env.SIFTQL_TEST_SEED ?? 1) });

// Test files share a process and its modules, so each leaves them as it found them.
afterAll(async () => {
  vi.useRealTimers().restoreAllMocks().unstubAllGlobals().unstubAllEnvs();
  await closeFileResources();
});
