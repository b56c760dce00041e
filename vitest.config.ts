import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BUILT_WORKER } from "./test/support/built.ts";

export default defineConfig({
  // Without its alias graphql loads twice, as ESM and as CommonJS, and its instanceof checks mask our errors.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }, BUILT_WORKER] },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    setupFiles: ["test/support/setup.ts"],
    // One more than the cores, since tests also wait for disks, timers and browsers. No core is left for GC's helpers.
    maxWorkers: availableParallelism() + 1,
    execArgv: ["--single-threaded-gc"],
    // Loading the source anew for each file would take longer than most files' tests.
    isolate: false,
    experimental: { fsModuleCache: true, fsModuleCachePath: ".cache/vitest" },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
});
