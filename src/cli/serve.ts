import { type Command, InvalidArgumentError, Option } from "commander";
import type { ReadOptions } from "../ingest/options.ts";
import { checkOrigin } from "../server/access/origins.ts";
import {
  DEFAULT_OPTIONS,
  DEFAULT_REQUEST_LIMITS,
  type GatewayOptions,
  MEGABYTE,
  type RequestLimits,
} from "../server/options.ts";
import { SEMANTIC_FLAG } from "./embedding.ts";
import { addEngineOptions, type EngineOptions } from "./engine-options.ts";
import { byteSize, duration, megabytes, positiveNumber, wholeNumber } from "./flag-values.ts";
import { addFollowOptions, type ServeFollowFlags } from "./follow.ts";
import { addReadOptions } from "./import.ts";
import { examples } from "./output.ts";
import { addWebhookOptions, type WebhookFlags } from "./webhooks.ts";

export interface ServeFlags
  extends EngineOptions,
    ReadOptions,
    ServeFollowFlags,
    WebhookFlags,
    Omit<GatewayOptions, "engine" | "logger" | "plugins" | "extend" | "authenticate"> {
  port: number;
  host: string;
  workers: number;
  config?: string;
  autoCreate: boolean;
  warmUp: boolean;
  extend?: string;
  logLevel: string;
  resultCacheSize?: number;
  resultCacheTtl?: number;
  skipBad?: boolean;
  semantic?: boolean;
}

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];
const HIGHEST_PORT = 65_535;

const LIMIT_HELP: Record<keyof RequestLimits, string> = {
  maxBodyBytes: "size of a GraphQL request",
  maxSearchBodyBytes: "the same, without the right to write",
  maxResponseBytes: "size of a GraphQL response",
  maxTokens: "tokens of a GraphQL document",
  maxDepth: "depth of a GraphQL operation",
  maxSelections: "fields of a GraphQL document",
  maxAliases: "aliases of a GraphQL document",
  maxSearches: "searches in one operation",
  operationTimeoutMs: "milliseconds for all of an operation's fields",
  maxConcurrent: "queries that run at once; the others wait",
  maxQueueMs: "milliseconds that a query may wait before it gets a 503",
};

export function addServe(program: Command): void {
  const command = program
    .command("serve")
    .description("serve GraphQL, the HTTP routes and the console")
    .argument("[file...]", "files or folders to import first, each into an index named after it, unless unchanged")
    .option(...SEMANTIC_FLAG)
    .option("--port <port>", "0 picks a free one", port, 4000)
    .option("--host <address>", "any but loopback needs --admin-key", "127.0.0.1")
    .option("--config <file>", "apply this file of settings and aliases first, as siftql apply does")
    .option("--no-auto-create", "refuse a write to an index that does not exist")
    .option("--no-warm-up", "do not practise searching large indexes while idle")
    .option("--workers <count>", "processes that serve requests", positiveNumber, 1)
    .option("--extend <module>", "a module whose default export holds plugins, extend or authenticate")
    .addHelpText("after", examples("siftql serve products.csv", "SIFTQL_ADMIN_KEY=$KEY siftql serve --host 0.0.0.0"))
    .action(async (files: string[], flags: ServeFlags) => {
      // graphql-js reads this as it loads, and otherwise checks every type for coming from a second copy of itself.
      process.env.NODE_ENV ??= "production";
      const { serve } = await import("./serve-run.ts");
      await serve(files, flags);
    });
  addAccessOptions(command);
  addOperationsOptions(command);
  addFollowOptions(command);
  addWebhookOptions(command);
  addEngineOptions(addReadOptions(command));
  addLimitOptions(command);
}

function addAccessOptions(command: Command): void {
  command
    .optionsGroup("Access:")
    .option("--admin-key <key>", "turns keys on; without it, the server is for development on this machine")
    .option("--public-search", "let clients without a key search")
    .option("--cors <origin>", "let this origin's pages call the server; repeatable; * for any", origins)
    .option("--trust-proxy", "take a client's address from X-Forwarded-For")
    .option("--jwks-url <url>", "the keys of an identity provider, whose tokens may then search")
    .option("--jwt-issuer <issuer>", "the iss that its tokens must have")
    .option("--jwt-audience <audience>", "the aud that its tokens must have")
    .option("--jwt-filter <json>", 'a filter for its tokens, in which "$org" is the claim org', json);
}

function addOperationsOptions(command: Command): void {
  const { resultCacheBytes, resultCacheTtlMs, slowQueryMs, drainMs } = DEFAULT_OPTIONS;
  command
    .optionsGroup("Operations:")
    .option("--result-cache-size <MB>", `0 turns it off (default: ${resultCacheBytes / MEGABYTE})`, megabytes)
    .option("--result-cache-ttl <seconds>", `how long a result is kept (default: ${resultCacheTtlMs / 1000})`, seconds)
    .addOption(new Option("--log-level <level>", "debug logs every request").choices(LOG_LEVELS).default("info"))
    .option("--slow-query-ms <n>", `log searches that take this long (default: ${slowQueryMs})`, wholeNumber)
    .option("--drain-ms <n>", `how long a shutdown waits for requests (default: ${drainMs})`, wholeNumber);
}

function addLimitOptions(command: Command): void {
  const { rateLimit, maxSubscriptions, maxSockets } = DEFAULT_OPTIONS;
  command.optionsGroup("Limits:");
  for (const name of Object.keys(LIMIT_HELP) as (keyof RequestLimits)[]) {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const help = `${LIMIT_HELP[name]} (default: ${DEFAULT_REQUEST_LIMITS[name]})`;
    command.option(`--${flag} <n>`, help, name.endsWith("Bytes") ? positiveSize : positiveNumber);
  }
  command
    .option("--rate-limit <n>", `requests a second of a client; 0 for any (default: ${rateLimit})`, wholeNumber)
    .option(
      "--max-subscriptions <n>",
      `subscriptions of a client; 0 for any (default: ${maxSubscriptions})`,
      wholeNumber,
    )
    .option("--max-sockets <n>", `WebSockets of a client; 0 for any (default: ${maxSockets})`, wholeNumber)
    .optionsGroup("Options:");
}

function port(text: string): number {
  const number = wholeNumber(text);
  if (number > HIGHEST_PORT) throw new InvalidArgumentError(`Expected 0 to ${HIGHEST_PORT}.`);
  return number;
}

/** Commas separate too, since a variable of the environment cannot be repeated. */
function origins(text: string, earlier: readonly string[] = []): string[] {
  try {
    return [...earlier, ...text.split(",").map((origin) => checkOrigin(origin.trim()))];
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('Expected JSON, like {"field":"tenant","eq":"$org"}.');
  }
}

function positiveSize(text: string): number {
  return positiveNumber(String(byteSize(text)));
}

/** In milliseconds. */
function seconds(text: string): number {
  return duration(/\d$/.test(text) ? `${text}s` : text);
}
