import type { Engine } from "../src/engine/engine.ts";
import type { Caller } from "./caller.ts";
import { Loaders } from "./loaders.ts";
import { SearchBudget } from "./search-budget.ts";
import type { Services } from "./services.ts";

/** One for each operation. A plain object, so that a server may copy it into a context of its own. */
export interface Context
  extends Pick<Services, "keys" | "followedTables" | "queryLog" | "commits" | "liveSearches" | "alerts"> {
  readonly caller: Caller;
  /** Confined to the caller's scopes. No resolver can reach a wider one. */
  readonly engine: Engine;
  readonly budget: SearchBudget;
  readonly loaders: Loaders;
  /** Who is typing, for analytics. Undefined when this operation's searches are not to be counted. */
  readonly searcher: string | undefined;
  /** Goes out as `extensions.warnings`. */
  readonly warnings: string[];
  /** Whether a whole document may go into the result as its stored text. */
  readonly verbatim: boolean;
}

export interface RequestOptions {
  /** Tells one person's keystrokes from another's. */
  client?: string;
  /** False leaves the operation's searches out of the analytics. */
  analytics?: boolean;
  verbatim?: boolean;
}

export function createContext(services: Services, caller: Caller, request: RequestOptions = {}): Context {
  const engine = caller.scopes.reduce((wider, scope) => wider.within(scope), services.engine);
  const budget = new SearchBudget(services.maxSearches, engine.limits.searchTimeoutMs);
  return {
    caller,
    engine,
    budget,
    loaders: new Loaders(engine, budget),
    keys: services.keys,
    followedTables: services.followedTables,
    queryLog: services.queryLog,
    commits: services.commits,
    liveSearches: services.liveSearches,
    alerts: services.alerts,
    searcher: request.analytics === false ? undefined : (request.client ?? ""),
    warnings: [],
    verbatim: request.verbatim ?? false,
  };
}
