import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { badInput } from "../core/errors.ts";
import { didYouMeanHint } from "../core/nearest-name.ts";
import type { GatewayOptions } from "../server/options.ts";
import { tell } from "./output.ts";

const NAMES = ["plugins", "extend", "authenticate"] as const;

/** The options that the module of `serve --extend` exports. */
export async function loadExtension(file: string | undefined): Promise<Pick<GatewayOptions, (typeof NAMES)[number]>> {
  const { default: options } = file === undefined ? { default: {} } : await load(file);
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw badInput(`${file} must have a default export such as { ${NAMES.join(", ")} }.`);
  }
  for (const name of Object.keys(options).filter((name) => !NAMES.some((known) => known === name))) {
    tell(`warning: ${file} exports the unknown option "${name}", which is ignored.${didYouMeanHint(name, NAMES)}`);
  }
  return options;
}

async function load(file: string): Promise<{ default?: unknown }> {
  try {
    return await import(pathToFileURL(resolve(file)).href);
  } catch (error) {
    throw badInput(`--extend could not load ${file}: ${error instanceof Error ? error.message : error}`);
  }
}
