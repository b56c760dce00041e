import { type Command, CommanderError } from "commander";
import { DEFAULT_LIMITS, type Limits } from "../core/limits.ts";
import type { Engine } from "../engine/engine.ts";
import type { ClusterEngine } from "../opensearch/engine.ts";
import type { SqliteEngine } from "../sqlite/open.ts";
import { byteSize, duration, megabytes, positiveNumber, wholeNumber } from "./flag-values.ts";
import { rebuildReporter } from "./progress-bar.ts";

export interface FileOptions extends Partial<Limits> {
  db: string;
  plugins?: string;
  cacheSize?: number;
  keepChanges?: number;
  keepChangesFor?: number;
  embeddingUrl?: string;
}

export interface EngineOptions extends FileOptions {
  opensearch?: string;
  redis?: string;
  shards?: number;
  replicas?: number;
  clusterPrefix?: string;
  clusterCa?: string;
  clusterRequestSize?: number;
}

/** What the command, and not its user, decides. */
export interface EngineUse {
  /** False: a missing database file is an error. */
  create?: boolean;
  /** False: the command is short-lived, and starts no merges or embedding. */
  background?: boolean;
  onError?: (error: Error) => void;
}

const LIMIT_HELP: Record<keyof Limits, string> = {
  maxDocumentBytes: "size of a document",
  maxDocumentDepth: "nesting of a document",
  maxFields: "indexed fields of an index",
  maxQueryLength: "characters of a query",
  maxQueryWords: "words of a query",
  maxLimit: "hits of a page",
  maxWindow: "offset plus limit",
  maxFilterDepth: "nesting of a filter",
  maxFilterNodes: "tests in a filter",
  maxFilterValues: "values in a filter",
  searchTimeoutMs: "milliseconds of a search",
};
const LIMIT_NAMES = Object.keys(LIMIT_HELP) as (keyof Limits)[];

/** The flags of a command that works on a database file alone. */
export function addFileOptions(command: Command): Command {
  return command
    .optionsGroup("Database:")
    .option("--db <file>", "the database file", "siftql.db")
    .option("--plugins <module>", "a module with your own tokenizer or token filters")
    .option("--cache-size <size>", "memory for the cached index, in MB or with a unit", megabytes)
    .optionsGroup("Options:");
}

/** The flags of a command that works on either engine. */
export function addEngineOptions(command: Command): Command {
  addFileOptions(command)
    .optionsGroup("Database:")
    .option("--keep-changes <count>", "how many changes the change log keeps", positiveNumber)
    .option("--keep-changes-for <duration>", "how long it keeps them, such as 7d", duration)
    .option("--embedding-url <url>", "an OpenAI-compatible endpoint to embed with; SIFTQL_EMBEDDING_KEY is its key")
    .optionsGroup("Cluster, in place of a database file:")
    .option("--opensearch <url>", "OpenSearch, for documents and indexes")
    .option("--redis <url>", "Redis or Valkey, for the change log")
    .option("--shards <count>", "shards of a new index", positiveNumber)
    .option("--replicas <count>", "replicas of a new index", wholeNumber)
    .option("--cluster-prefix <name>", "sets this deployment's indexes and keys apart from others on the cluster")
    .option("--cluster-ca <file>", "a PEM file of the certificates to trust for both services")
    .option(
      "--cluster-request-size <size>",
      "the largest request that OpenSearch takes, in MB or with a unit (default: 10)",
      megabytes,
    )
    .optionsGroup("Limits:");
  for (const name of LIMIT_NAMES) {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const parse = name === "maxDocumentBytes" ? byteSize : positiveNumber;
    command.option(`--${flag} <n>`, `${LIMIT_HELP[name]} (default: ${DEFAULT_LIMITS[name]})`, parse);
  }
  return command.optionsGroup("Options:");
}

export function usesCluster({ opensearch, redis }: EngineOptions): boolean {
  return opensearch !== undefined || redis !== undefined;
}

export function openEngineFrom(options: EngineOptions, use: EngineUse = {}): Promise<Engine> {
  return usesCluster(options) ? openClusterFrom(options, use) : openFileFrom(options, use);
}

export async function openClusterFrom(
  options: EngineOptions,
  { onError, background }: EngineUse = {},
): Promise<ClusterEngine> {
  const {
    opensearch,
    redis,
    shards,
    replicas,
    clusterPrefix: prefix,
    clusterCa: ca,
    clusterRequestSize: maxRequestBytes,
  } = options;
  if (opensearch === undefined || redis === undefined) {
    throw wrongCall("A cluster needs both --opensearch and --redis.");
  }
  const { openCluster } = await import("../opensearch/open.ts");
  return openCluster({
    opensearch,
    redis,
    shards,
    replicas,
    prefix,
    ca,
    maxRequestBytes,
    onError,
    background,
    ...commonTo(options),
  });
}

export async function openFileFrom(options: FileOptions, use: EngineUse = {}): Promise<SqliteEngine> {
  const { openEngine } = await import("../sqlite/open.ts");
  return openEngine(options.db, {
    cacheBytes: options.cacheSize,
    onRebuild: rebuildReporter(),
    ...use,
    ...commonTo(options),
  });
}

/** Closes the engine when the work is done, or has failed. */
export async function withEngine<E extends Engine, T>(
  opening: Promise<E>,
  work: (engine: E) => Promise<T>,
): Promise<T> {
  const engine = await opening;
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

/** For a command that only works on what is there. */
export const EXISTING: EngineUse = { create: false, background: false };

/** An error that ends the command with exit code 2. */
export function wrongCall(message: string): CommanderError {
  return new CommanderError(2, "siftql.wrongCall", message);
}

interface CommonOptions {
  limits: Partial<Limits>;
  plugins: string | undefined;
  embedding: { url: string; key: string | undefined } | undefined;
  changeRetention: { changes?: number; milliseconds?: number };
}

function commonTo(options: FileOptions): CommonOptions {
  return {
    limits: given(Object.fromEntries(LIMIT_NAMES.map((name) => [name, options[name]]))),
    plugins: options.plugins,
    embedding:
      options.embeddingUrl === undefined
        ? undefined
        : { url: options.embeddingUrl, key: process.env.SIFTQL_EMBEDDING_KEY },
    changeRetention: given({ changes: options.keepChanges, milliseconds: options.keepChangesFor }),
  };
}

function given(values: Record<string, number | undefined>): Record<string, number | undefined> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}
