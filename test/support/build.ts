/**
 * Vitest's global set-up. It bundles what tests run in other processes and threads, where a TypeScript loader would
 * cost seconds at each start.
 */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import type { TestProject } from "vitest/node";
import { buildKernels } from "../../scripts/build-kernels.ts";
import { BUILD_FOLDER, BUILT_WORKER, PROGRAMS, ROOT } from "./built.ts";

const STAMP = join(BUILD_FOLDER, "stamp.json");

const inCheckout: Plugin = {
  name: "run in the checkout",
  setup({ onLoad, onResolve }) {
    onResolve({ filter: BUILT_WORKER.find }, () => ({ path: BUILT_WORKER.replacement }));
    // Each module still finds the files beside its source.
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: "ts",
      contents: readFileSync(path, "utf8").replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path))),
    }));
  },
};

function digestOf(inputs: readonly string[]): string {
  const hash = createHash("sha1").update(ROOT);
  for (const path of inputs.map((input) => join(ROOT, input))) hash.update(existsSync(path) ? readFileSync(path) : "-");
  return hash.digest("hex");
}

async function buildIfChanged(): Promise<void> {
  await buildKernels();
  if (existsSync(STAMP)) {
    const { inputs, digest } = JSON.parse(readFileSync(STAMP, "utf8"));
    if (digestOf(inputs) === digest) return;
    rmSync(STAMP);
  }
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: PROGRAMS,
    outbase: ROOT,
    outdir: BUILD_FOLDER,
    bundle: true,
    splitting: true,
    packages: "external",
    platform: "node",
    format: "esm",
    metafile: true,
    plugins: [inCheckout],
  });
  const inputs = [...Object.keys(metafile.inputs), "test/support/build.ts", "tsconfig.json", "package-lock.json"];
  writeFileSync(STAMP, JSON.stringify({ inputs, digest: digestOf(inputs) }));
}

export default function setup(project: TestProject): Promise<void> {
  project.onTestsRerun(buildIfChanged);
  return buildIfChanged();
}
