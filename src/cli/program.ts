import { createRequire } from "node:module";
import type { Command } from "commander";
import { addBackup } from "./backup.ts";
import { addCheck } from "./check.ts";
import { addApply, addConfig } from "./config.ts";
import { CommandWithEnvironment } from "./environment.ts";
import { addEval } from "./eval.ts";
import { addExport } from "./export.ts";
import { addFollow, addUnfollow } from "./follow.ts";
import { addImport } from "./import.ts";
import { addMigrate } from "./migrate.ts";
import { addOptimize } from "./optimize.ts";
import { addSchema } from "./schema.ts";
import { addSearch } from "./search.ts";
import { addServe } from "./serve.ts";
import { addStats } from "./stats.ts";
import { addSuggest } from "./suggest.ts";
import { addWebhookSecret } from "./webhooks.ts";

const COMMANDS = [
  addServe,
  addImport,
  addExport,
  addFollow,
  addUnfollow,
  addSearch,
  addSuggest,
  addEval,
  addSchema,
  addConfig,
  addApply,
  addStats,
  addCheck,
  addOptimize,
  addBackup,
  addMigrate,
  addWebhookSecret,
];

/** Each command loads what it needs when it runs, so that building the program costs next to nothing. */
export function createProgram(): Command {
  const { version, description } = createRequire(import.meta.url)("siftql/package.json");
  const program = new CommandWithEnvironment("siftql")
    .description(description)
    .version(version)
    .exitOverride()
    .addHelpText("after", "\nExample:\n  siftql serve products.json")
    .addHelpText("afterAll", "\nEvery flag is also read from the environment: --cache-size from SIFTQL_CACHE_SIZE.");
  for (const add of COMMANDS) add(program);
  return program;
}
