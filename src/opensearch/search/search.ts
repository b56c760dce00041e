import type { Json } from "../../core/json.ts";
import { type QueryVectors, type Unembedded, unembedded, withVectors } from "../../engine/prepare/meaning.ts";
import { prepareSearch } from "../../engine/prepare/search.ts";
import { placePins } from "../../engine/search/pins.ts";
import { correctQuery, planSearch } from "../../engine/search/planner.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { Hit, SearchResult } from "../../engine/search-result.ts";
import type { Cluster } from "../cluster.ts";
import { IndexContext } from "../query/index-context.ts";
import { withinClauseLimit } from "../query/ranking.ts";
import { unsupported } from "../services/failure.ts";
import { similaritiesOf } from "../vectors/nearest.ts";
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
  // The time that a model takes is not the search's own, so the search starts again once it has its vectors.
  for (let vectors: QueryVectors | undefined; ; ) {
    const result = await searchWith(cluster, request, vectors);
    if (!("models" in result)) return { ...result, tookMs: performance.now() - started };
    vectors = await cluster.embedders.queries(result, request.deadline);
  }
}

function searchWith(
  cluster: Cluster,
  request: SearchRequest,
  vectors: QueryVectors | undefined,
): Promise<Omit<SearchResult, "tookMs"> | Unembedded> {
  return Reader.run(cluster, request.deadline, async (reader) => {
    const checked = prepareSearch(request, reader.indexes, cluster.scopes, cluster.limits, cluster.analyzers);
    const lacking = unembedded(checked, vectors);
    if (lacking) return lacking;
    const asked = withVectors(checked, vectors);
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
    const grouped = page.aggregations.flatMap((each) => (each.type === "groups" ? each.groups : []));
    const shown = [...placed.page, ...grouped.flatMap(({ hits }) => hits)];
    const similarities = await Promise.all(
      plans.map((plan, n) =>
        similaritiesOf(
          shown.flatMap(({ raw }) => (matches.targetOf(raw) === n ? raw._id : [])),
          plan,
          contexts[n],
        ),
      ),
    );
    const toHit = (hit: PageHit): Hit => {
      const n = matches.targetOf(hit.raw);
      const label = prepared.include.explanation ? `${n}/` : undefined;
      return hitOf(hit, plans[n], contexts[n], { origin: prepared.origin, label, similarities: similarities[n] });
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
      warnings: prepared.warnings,
      changeCursor: reader.cursor,
      profile: prepared.include.profile ? ({ engine: "cluster", requests: reader.requests } as Json) : undefined,
    };
  });
}
