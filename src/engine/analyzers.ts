import { createHash } from "node:crypto";
import { Analyzer } from "../text/analyzer.ts";
import { loadPlugins } from "../text/load-plugins.ts";
import type { TextPlugins } from "../text/plugins.ts";
import type { IndexSettings } from "./settings.ts";

export type { Analyzer };

/** Raise this whenever the same text would give other terms, stems, positions or chunks. */
export const ANALYZER_VERSION = 2;

/** The analyzers of an engine's indexes, which share its plugins. */
export class Analyzers {
  /** An index that was built under another signature must be rebuilt. */
  readonly signature: string;
  readonly #plugins: TextPlugins | undefined;
  readonly #bySettings = new WeakMap<IndexSettings, Analyzer>();

  constructor(plugins?: TextPlugins) {
    this.#plugins = plugins;
    this.signature = plugins ? `${ANALYZER_VERSION}+${digestOf(plugins)}` : String(ANALYZER_VERSION);
  }

  static async load(modulePath?: string): Promise<Analyzers> {
    return new Analyzers(modulePath === undefined ? undefined : await loadPlugins(modulePath));
  }

  of(settings: IndexSettings): Analyzer {
    let analyzer = this.#bySettings.get(settings);
    if (!analyzer) {
      analyzer = new Analyzer(settings, this.#plugins);
      this.#bySettings.set(settings, analyzer);
    }
    return analyzer;
  }
}

function digestOf({ version, tokenizer, filters = [] }: TextPlugins): string {
  const identity = version ?? [tokenizer, ...filters].join("\n");
  return createHash("sha256").update(identity).digest("hex").slice(0, 16);
}
