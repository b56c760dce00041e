import type { Json } from "../../core/json.ts";
import { prepareSearch } from "../../engine/prepare/search.ts";
import { placePins } from "../../engine/search/pins.ts";
import { correctQuery, planSearch } from "../../engine/search/planner.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { Hit, SearchResult } from "../../engine/search-result.ts";
import type { Cluster } from "../cluster.ts";
import { IndexContext } from "../query/index-context.ts";
import { withinClauseLimit } from "../query/ranking.ts";
import { unsupported } from "../services/failure.ts";
import { inquire } from "./answers.ts";
import { readGatheredPage } from "./gathered-page.ts";
import { hitOf } from "./hits.ts";
import { Matches } from "./matches.ts";
import type { PageHit } from "./page.ts";
import { readPage } from "./page.ts";
import { Reader } from "./reader.ts";

export async function search(cluster: Cluster, request: SearchRequest): Promise<SearchResult> {
  const started = performance.now();
  if (Object.values(request.callbacks ?? {}).some(Boolean)) {
    throw unsupported("search callbacks", "Use a filter, a sort or boosts, which OpenSearch can run.");
  }
  return Reader.run(cluster, request.deadline, async (reader) => {
    const asked = prepareSearch(request, reader.indexes, cluster.scopes, cluster.limits, cluster.analyzers);
    const contexts = await Promise.all(asked.targets.map((target) => IndexContext.of(reader, target)));
    const planned = await inquire(planSearch(asked, contexts), contexts);
    const { search: prepared, plans, relaxed } = planned;
    const { matches, page } = await withinClauseLimit(plans, async (detail) => {
      const matches = await Matches.of(reader, planned, contexts, detail);
      const gathers = prepared.distinct !== undefined || prepared.perChunk;
      const reading = gathers ? readGatheredPage(matches) : readPage(matches, request.options?.timeoutMs);
      return { matches, page: await reading };
    });

    const placed = placePins(planned.asked, page.hits, page.hasNext, ({ raw }) => matches.identify(raw));
    const toHit = (hit: PageHit): Hit => {
      const n = matches.targetOf(hit.raw);
      const label = prepared.include.explanation ? `${n}/` : undefined;
      return hitOf(hit, plans[n], contexts[n], { origin: prepared.origin, label });
    };
    const aggregations = page.aggregations.map((each) =>
      each.type === "groups"
        ? { ...each, groups: each.groups.map((group) => ({ ...group, hits: group.hits.map(toHit) })) }
        : each,
    );
    return {
      total: page.total,
      hits: placed.page.map(toHit),
      pageInfo: placed.pageInfo,
      aggregations,
      didYouMean:
        prepared.include.didYouMean && !page.partial
          ? await inquire(correctQuery(planned, contexts), contexts)
          : undefined,
      relaxed,
      rules: prepared.rules,
      expiresAt: prepared.expiresAt,
      partial: page.partial,
      changeCursor: reader.cursor,
      profile: prepared.include.profile ? ({ engine: "cluster", requests: reader.requests } as Json) : undefined,
      tookMs: performance.now() - started,
    };
  });
}
