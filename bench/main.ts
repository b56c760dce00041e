import { existsSync } from "node:fs";
import { constants } from "node:os";
import { join, resolve } from "node:path";
import { Argument, Command, InvalidArgumentError } from "commander";
import { positiveNumber } from "../src/cli/flag-values.ts";
import { killServers } from "./measure/server-process.ts";
import { resultAsMarkdown } from "./report/markdown.ts";
import { writeReport } from "./report/page.ts";
import { machine, type Outcome, saveResult } from "./report/results.ts";
import { progress, ROOT, type Run, removeScratch } from "./run.ts";
import { churn } from "./suites/churn.ts";
import { cluster } from "./suites/cluster.ts";
import { engine } from "./suites/engine.ts";
import { follow } from "./suites/follow.ts";
import { gateway } from "./suites/gateway.ts";
import { geo } from "./suites/geo.ts";
import { GROWN_DOCUMENTS, growth } from "./suites/growth.ts";
import { indexes } from "./suites/indexes.ts";
import { kills } from "./suites/kills.ts";
import { live } from "./suites/live.ts";
import { meaning } from "./suites/meaning.ts";
import { relevance } from "./suites/relevance.ts";
import { shop } from "./suites/shop.ts";
import { soak } from "./suites/soak.ts";
import { speed } from "./suites/speed.ts";
import { vectors } from "./suites/vectors.ts";

type Suite = (run: Run) => AsyncIterable<Outcome>;

const SUITES: Record<string, Suite> = {
  speed,
  engine,
  geo,
  relevance,
  meaning,
  vectors,
  shop,
  live,
  growth,
  churn,
  gateway,
  indexes,
  follow,
  soak,
  kills,
  cluster,
};

async function runSteps(steps: readonly string[], run: Run): Promise<void> {
  for (const step of steps) {
    try {
      if (step === "report") writeReport();
      else await runSuite(SUITES[step], run);
    } catch (error) {
      fail(step, error instanceof Error ? error.message : String(error));
    } finally {
      cleanUp();
    }
  }
}

async function runSuite(suite: Suite, run: Run): Promise<void> {
  if (!existsSync(join(run.build, "src/cli/main.js"))) throw new Error(`No build in ${run.build}. Run npm run build.`);
  for await (const outcome of suite(run)) {
    const result = { ...outcome, machine: machine() };
    console.log(`## ${result.name}\n\n${resultAsMarkdown(result)}\n`);
    progress(`saved ${saveResult(result, run)}`);
    if (result.failure) fail(result.name, result.failure);
  }
}

function partOf(text: string): [number, number] {
  const [part, parts] = text.split("/").map(Number);
  if (!/^[1-9]\d*\/\d+$/.test(text) || part > parts) throw new InvalidArgumentError("Give a part such as 1/2.");
  return [part, parts];
}

function fail(step: string, reason: string): void {
  console.error(`${step} failed: ${reason}`);
  process.exitCode = 1;
}

function cleanUp(): void {
  killServers();
  removeScratch();
}

process.on("exit", cleanUp);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

const steps = new Argument("[step...]", "suites to run; report writes the latest results into docs/benchmarks.md");
const absolute = (path: string): string => resolve(path);

await new Command("npm run bench --")
  .description("Measures siftql beside Meilisearch, FTS5, MiniSearch and Orama. See bench/README.md.")
  .addArgument(steps.choices([...Object.keys(SUITES), "report"]).default(["speed"]))
  .option(
    "--data <names>",
    "for speed and engine: films, dictionary or NDJSON files, with commas",
    (text) => text.split(","),
    ["films"],
  )
  .option(
    "--data-folder <path>",
    "the named data sets",
    absolute,
    resolve(process.env.SIFTQL_SHARED ?? join(ROOT, "../shared"), "data"),
  )
  .option("--build <path>", "the build of siftql", absolute, join(ROOT, "dist"))
  .option("--baseline <path>", "for gateway: another build, to measure beside it", absolute)
  .option("--meilisearch <path>", "its binary (default: from PATH, else installed from conda-forge)", absolute)
  .option("--workers <count>", "siftql's serving processes in the test of 16 connections", positiveNumber, 1)
  .option("--documents <count>", "for growth: how many", positiveNumber, GROWN_DOCUMENTS)
  .option("--alone", "for growth: leave Meilisearch out")
  .option("--part <n/of>", "for kills: one part of them, such as 1/2, to run beside the others", partOf)
  .option("--trial <documents>", "try the harness on a slice; the report ignores the results", positiveNumber)
  .action(runSteps)
  .parseAsync();
// A suite that failed may have left sockets open.
process.exit();
