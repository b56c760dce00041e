import { resolve } from "node:path";
import { badInput } from "../core/errors.ts";
import { DEFAULT_LIMITS } from "../core/limits.ts";
import { defaultModelOf } from "../embedding/embedders.ts";
import type { EngineOptions } from "./options.ts";
import { Runtime } from "./runtime.ts";
import { SqliteEngine } from "./sqlite-engine.ts";
import { explained } from "./store/failures.ts";
import { prepareFile } from "./store/file.ts";
import { temporaryFile } from "./store/temporary-file.ts";

export type { EngineOptions, SqliteEngine };

export const DEFAULT_CACHE_BYTES = 512 * 1024 * 1024;

/** Opens the database at `path`, and creates it if there is none. `:memory:` is a private temporary file. */
export async function openEngine(path: string, options: EngineOptions = {}): Promise<SqliteEngine> {
  const { cacheBytes = DEFAULT_CACHE_BYTES, limits = {}, changeRetention = {}, plugins } = options;
  if (!path) throw badInput('Give the path of a database file, or ":memory:".');
  const given = Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined));
  for (const [name, value] of Object.entries({ cacheBytes, ...given, ...changeRetention })) {
    if (value !== undefined && !(value >= 0)) throw badInput(`${name} must be a number, 0 or more, not ${value}.`);
  }
  const defaultModel = defaultModelOf(options.embedding);
  const temporary = path === ":memory:" ? temporaryFile() : undefined;
  const config = {
    path: temporary?.path ?? resolve(path),
    durable: !temporary,
    cacheBytes,
    limits: { ...DEFAULT_LIMITS, ...given },
    plugins: plugins && !plugins.startsWith("file:") ? resolve(plugins) : plugins,
    changeRetention,
    defaultModel,
    closing: new Int32Array(new SharedArrayBuffer(4)),
  };
  try {
    prepareFile(config.path, { create: temporary !== undefined || options.create !== false, durable: config.durable });
    return new SqliteEngine(await Runtime.start(config, options, () => temporary?.remove()), []);
  } catch (error) {
    temporary?.remove();
    throw explained(error);
  }
}
