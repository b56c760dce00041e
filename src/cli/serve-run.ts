import cluster from "node:cluster";
import { isIPv6 } from "node:net";
import type { Engine } from "../engine/engine.ts";
import { isLoopback } from "../server/access/loopback.ts";
import { checkOptions } from "../server/check-options.ts";
import { claimablePort, listen, type Serving } from "../server/listen.ts";
import { createLogger } from "../server/operations/logger.ts";
import { assignment } from "../server/workers/messages.ts";
import { supervise } from "../server/workers/supervisor.ts";
import { work } from "../server/workers/worker.ts";
import { loadModels, turnOnEmbeddings, watchEmbedding } from "./embedding.ts";
import { openEngineFrom, withEngine, wrongCall } from "./engine-options.ts";
import { loadExtension } from "./extend.ts";
import { importSummary, importWarnings, shownOn } from "./import-summary.ts";
import { interruptibly } from "./interrupt.ts";
import { Jobs } from "./jobs.ts";
import { print, tell } from "./output.ts";
import { ProgressBar } from "./progress-bar.ts";
import type { ServeFlags } from "./serve.ts";
import { checkWebhookFlags, startWebhooks } from "./webhooks.ts";

const SIGNALS = ["SIGTERM", "SIGINT"] as const;
/** Under npm or npx, one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 1_000;

/** Resolves when the server has been told to stop, and has. */
export async function serve(files: readonly string[], flags: ServeFlags): Promise<void> {
  if (!flags.adminKey && !isLoopback(flags.host)) {
    throw wrongCall(`--host ${flags.host} lets other machines in, so it needs --admin-key, or SIFTQL_ADMIN_KEY.`);
  }
  const logger = createLogger(flags.logLevel);
  const open = (db: string): Promise<Engine> =>
    openEngineFrom({ ...flags, db }, { onError: (err) => logger.error({ err }, "background error") });
  // A cluster has no caches in this process to fill.
  const warmUp = flags.warmUp && !flags.opensearch;
  const { plugins, extend, authenticate } = await loadExtension(flags.extend);
  const options = {
    ...flags,
    plugins,
    extend,
    authenticate,
    warmUp,
    resultCacheBytes: flags.resultCacheSize,
    resultCacheTtlMs: flags.resultCacheTtl,
    logger,
  };

  checkOptions(options);

  const served = (engine: Engine): Engine => (flags.autoCreate ? engine : engine.within({ autoCreate: false }));
  const assigned = assignment();
  if (assigned) {
    const working = withEngine(open(assigned.db), async (engine) => {
      if (!flags.embeddingUrl) await loadModels(engine);
      return work({ ...options, engine: served(engine), port: assigned.port });
    });
    return working.finally(() => cluster.worker?.disconnect());
  }

  // Before a long import, and before a database file is made.
  await claimablePort(flags.host, flags.port);
  await checkWebhookFlags(flags);
  const configure = flags.config === undefined ? undefined : await configuring(flags.config);
  await withEngine(open(flags.db), async (engine) => {
    const jobs = new Jobs();
    try {
      await startWebhooks(engine, flags, jobs, logger);
      await configure?.(engine);
      await importFiles(engine, files, flags);
      if (flags.follow) await (await import("./follow-run.ts")).followTables(engine, flags, jobs, logger);
      if (!flags.embeddingUrl && flags.workers === 1) await loadModels(engine);
      const stopRequested = nextSignal();
      const db = "path" in engine ? String(engine.path) : flags.db;
      const serving =
        flags.workers > 1 ? await supervise({ ...options, db }) : await listen({ ...options, engine: served(engine) });
      announce(serving, flags);
      await jobs.start(async (signal) => ({ ended: showEmbedding(engine, signal) }));
      logger.info({ signal: await stopRequested }, "draining");
      await serving.close();
    } finally {
      await jobs.stop();
    }
  });
}

/** Reads the file at once, and applies it when there is an engine. */
async function configuring(path: string): Promise<(engine: Engine) => Promise<void>> {
  const { applyConfig, readConfigFile } = await import("./config-apply.ts");
  const config = await readConfigFile(path);
  return (engine) => applyConfig(engine, config, (line) => tell(`${path}: ${line}`));
}

async function importFiles(engine: Engine, files: readonly string[], flags: ServeFlags): Promise<void> {
  if (files.length === 0 && flags.semantic)
    tell("warning: --semantic is for the files given here. For another index, set embedding in its settings.");
  if (files.length === 0) return;
  const { importUnlessUnchanged, indexNameOf } = await import("../ingest/import-files.ts");
  const names = files.map(indexNameOf);
  const twice = names.find((name, n) => names.indexOf(name) < n);
  if (twice) throw wrongCall(`Two files would both be the index "${twice}". Rename one, or use siftql import.`);

  const bar = new ProgressBar();
  await interruptibly("Interrupted. The import in progress changed nothing.", async (signal) => {
    for (const file of files) {
      const options = { ...flags, signal, ...shownOn(bar) };
      const report = await importUnlessUnchanged(engine, file, options).finally(() => bar.clear());
      tell(report ? importSummary(report) : `${file} is unchanged since it was imported.`);
      for (const warning of report ? importWarnings(report) : []) tell(`warning: ${warning}`);
    }
  });
  if (flags.semantic) await turnOnEmbeddings(engine, names);
}

/** Shows the progress of embedding. Failures are ignored here, since the engine logs them. */
async function showEmbedding(engine: Engine, signal: AbortSignal): Promise<void> {
  for (const { name, settings } of await engine.listIndexes().catch(() => [])) {
    if (!settings.embedding.enabled) continue;
    const error = await watchEmbedding(engine, name, signal).catch(() => undefined);
    if (error) tell(`warning: "${name}" is searched by words until it has its vectors. ${error}`);
  }
}

function announce({ port }: Serving, { host, adminKey }: ServeFlags): void {
  const origin = `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  print(`siftql is ready at ${origin}/graphql`);
  tell(`Open ${origin}/ to search in the console, or ${origin}/graphql to write queries in GraphiQL.`);
  if (!adminKey) tell("No admin key is set, so only this machine can connect. Set --admin-key to deploy.");
}

/** A later signal finds no listener, and ends the process at once. */
function nextSignal(): Promise<string> {
  return new Promise((resolve) => {
    const onSignal = (signal: string): void => {
      setTimeout(() => {
        for (const name of SIGNALS) process.off(name, onSignal);
      }, ECHO_MS).unref();
      resolve(signal);
    };
    for (const name of SIGNALS) process.on(name, onSignal);
  });
}
