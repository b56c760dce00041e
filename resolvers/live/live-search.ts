import { findIndex } from "../../src/engine/access.ts";
import type { SearchRequest } from "../../src/engine/search-request.ts";
import type { SearchResult } from "../../src/engine/search-result.ts";
import type { Context } from "../context.ts";
import { type Nullable, withoutNulls } from "../nulls.ts";
import { recordSearch, Search, type SearchArgs } from "../search.ts";
import { total } from "../search-parts.ts";
import { LiveSearch } from "./live-searches.ts";
import { readKey } from "./log-reader.ts";

type LiveSearchArgs = Omit<SearchArgs, "index" | "weights" | "after"> & { index: string };

/** Yields a new search whenever the result may have changed. `skipUnchanged` later drops those that show the same. */
export async function liveSearch(
  _: unknown,
  nullableArgs: Nullable<LiveSearchArgs>,
  context: Context,
): Promise<AsyncIterable<Search>> {
  const { engine, commits, liveSearches, budget, caller } = context;
  const args = withoutNulls<LiveSearchArgs>(nullableArgs);
  const live = new LiveSearch(args, caller.scopes);

  const run = async (request: SearchRequest): Promise<SearchResult> => {
    // A facet may count documents outside the filter. Facets are known only once the selection has run, so add them
    // now.
    if (request.aggregations && !live.request.aggregations) {
      live.request = { ...args, aggregations: request.aggregations };
      liveSearches.update(live);
    }
    const result = await live.during(sharedSearch(request, live, context));
    live.relaxed = result.relaxed;
    liveSearches.expire(live, result.expiresAt);
    return result;
  };
  const search = (): Search => {
    budget.renew();
    return new Search(args, context, run);
  };

  // Counting once refuses an unknown index or a bad filter before the subscription begins.
  recordSearch(args, await total(search()), context);
  const index = findIndex(await engine.listIndexes(), args.index, []);

  let watching: Promise<void> | undefined;
  const read = async () => {
    await watching;
    return { events: [search()], more: false };
  };
  return commits.follow(read, (wake) => {
    watching = liveSearches.add(live, index, wake);
    return () => liveSearches.delete(live);
  });
}

/**
 * Equal live searches share one run, but only at the same position in the change log, so that none gets a stale result.
 */
async function sharedSearch(
  request: SearchRequest,
  { expiredAt }: LiveSearch,
  context: Context,
): Promise<SearchResult> {
  const { engine, commits } = context;
  const key = readKey(context, "search", await engine.changeCursor(), { ...request, deadline: undefined, expiredAt });
  return commits.share(key, () => engine.search(request));
}
