import type { Engine } from "../../engine/engine.ts";
import type { Scope } from "../../engine/scope.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { SearchResult } from "../../engine/search-result.ts";
import { wrapMethods } from "./engine-proxy.ts";

/** `engine` is the one that would have been asked, already confined to `scopes`. */
export type SearchInterceptor = (
  request: SearchRequest,
  engine: Engine,
  scopes: readonly Scope[],
) => Promise<SearchResult>;

/** The same engine, and any narrower one made from it, with `intercept` in place of `search`. */
export function interceptSearches(engine: Engine, intercept: SearchInterceptor, scopes: readonly Scope[] = []): Engine {
  const replaced: Pick<Engine, "search" | "within"> = {
    search: (request) => intercept(request, engine, scopes),
    within: (scope) => interceptSearches(engine.within(scope), intercept, [...scopes, scope]),
  };
  return wrapMethods(engine, (name, method) => (name === "search" || name === "within" ? replaced[name] : method));
}
