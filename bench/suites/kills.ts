import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Plugin } from "esbuild";
import { type ChainResult, runChain } from "../kills/chain.ts";
import { KINDS } from "../kills/work.ts";
import { atMost, type Outcome, type Row } from "../report/results.ts";
import { CACHE, progress, ROOT, type Run, scratchFolder } from "../run.ts";

const KILLS = 2_000;
const KILLS_PER_CHAIN = 10;

interface Saved extends ChainResult {
  /** A digest of the code that was killed. */
  build: string;
}

/** Each chain is saved as it ends, so a run goes on where others stopped, and reports them all. */
export async function* kills(run: Run): AsyncGenerator<Outcome> {
  const { trial, part: [part, parts] = [1, 1] } = run;
  const folder = trial === undefined ? join(CACHE, "kills") : scratchFolder();
  mkdirSync(folder, { recursive: true });
  const fileOf = (seed: number): string => join(folder, `${seed}.json`);
  const seeds = [...Array(Math.ceil(Math.min(trial ?? KILLS, KILLS) / KILLS_PER_CHAIN)).keys()];
  const victim = await bundleVictim(run);
  const digest = createHash("sha1").update(readFileSync(victim)).digest("hex");

  for (const seed of seeds) {
    if (seed % parts !== part - 1 || existsSync(fileOf(seed))) continue;
    const result = await runChain({ seed, kills: KILLS_PER_CHAIN, path: join(scratchFolder(), "siftql.db"), victim });
    writeFileSync(fileOf(seed), JSON.stringify({ ...result, build: digest } satisfies Saved));
    progress(`chain ${seed + 1} of ${seeds.length}, ${result.kind}: ${result.fault ?? "nothing lost"}`);
  }
  const done = seeds.map(fileOf).filter((file) => existsSync(file));
  yield outcomeOf(done.map((file) => JSON.parse(readFileSync(file, "utf8"))));
}

function outcomeOf(chains: readonly Saved[]): Outcome {
  const row = (label: string, count: (chain: Saved) => number): Row => {
    return { label, unit: "count", values: { siftql: chains.reduce((sum, chain) => sum + count(chain), 0) } };
  };
  const rows = [
    row("kills", ({ kills }) => kills),
    ...KINDS.map((kind) => row(`during ${kind}`, (chain) => (chain.kind === kind ? chain.kills : 0))),
    row("that left a job half done", ({ staged }) => staged),
    row("writes and jobs that had returned", ({ returned }) => returned),
    { ...row("kills that lost or damaged anything", ({ fault }) => (fault ? 1 : 0)), target: atMost(0, "value") },
  ];
  const builds = new Set(chains.map((chain) => chain.build)).size;
  return {
    name: "kills",
    tables: [{ title: "SIGKILL at seeded moments", columns: ["siftql"], rows }],
    notes: builds > 1 ? [`The kills were spread over ${builds} builds.`] : [],
    failure: chains.flatMap(({ fault }) => fault ?? []).join("\n") || undefined,
  };
}

/** The victim with the build's code, in one file, which starts in a fraction of the time. */
async function bundleVictim(run: Run): Promise<string> {
  const fromBuild: Plugin = {
    name: "take the product from the build",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /\/src\/.*\.ts$/ }, ({ path, resolveDir }) => ({
        path: join(run.build, relative(ROOT, resolve(resolveDir, path)).replace(/\.ts$/, ".js")),
      }));
      // Each module still finds the files that lie beside it.
      onLoad({ filter: /\.js$/ }, ({ path }) => ({
        contents: readFileSync(path, "utf8").replaceAll("import.meta.url", JSON.stringify(pathToFileURL(path))),
      }));
    },
  };
  const outfile = join(scratchFolder(), "victim.mjs");
  await build({
    entryPoints: [join(ROOT, "bench/kills/victim.ts")],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    plugins: [fromBuild],
  });
  return outfile;
}
