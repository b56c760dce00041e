import { existsSync } from "node:fs";
import type { Command } from "commander";
import {
  addEngineOptions,
  type EngineOptions,
  EXISTING,
  openEngineFrom,
  usesCluster,
  withEngine,
} from "./engine-options.ts";
import { examples, JSON_FLAG, type JsonFlag, print, printJson } from "./output.ts";

export function addConfig(program: Command): void {
  const command = program
    .command("config")
    .description("print every index's settings, and the aliases, as YAML")
    .option(...JSON_FLAG)
    .addHelpText("after", examples("siftql config > siftql.yaml"))
    .action(runConfig);
  addEngineOptions(command);
}

export function addApply(program: Command): void {
  const command = program
    .command("apply")
    .description("give indexes the settings and aliases of a file such as config prints")
    .argument("<file>", "YAML or JSON")
    .option("--dry-run", "show what would change, and change nothing")
    .addHelpText("after", examples("siftql apply siftql.yaml --dry-run"))
    .action(runApply);
  addEngineOptions(command);
}

async function runConfig(flags: EngineOptions & JsonFlag): Promise<void> {
  const { configOf, printConfig } = await import("../engine/config.ts");
  const config = configOf(await withEngine(openEngineFrom(flags, EXISTING), (engine) => engine.listIndexes()));
  if (flags.json) printJson(config);
  else print(printConfig(config).trimEnd());
}

async function runApply(path: string, flags: EngineOptions & { dryRun?: boolean }): Promise<void> {
  const { applyConfig, readConfigFile } = await import("./config-apply.ts");
  const config = await readConfigFile(path);
  // A dry run leaves no database file behind.
  const db = flags.dryRun && !usesCluster(flags) && !existsSync(flags.db) ? ":memory:" : flags.db;
  await withEngine(openEngineFrom({ ...flags, db }, { background: false }), (engine) =>
    applyConfig(engine, config, print, flags.dryRun),
  );
}
