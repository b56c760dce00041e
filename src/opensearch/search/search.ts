import type { Json } from "../../core/json.ts";
import { didYouMean } from "../../engine/assist/did-you-mean.ts";
import { pageInfo } from "../../engine/page-cursor.ts";
import { prepareSearch } from "../../engine/prepare/search.ts";
import type { PreparedSearch } from "../../engine/prepared-search.ts";
import type { Mode } from "../../engine/search/match-mode.ts";
import type { SearchRequest } from "../../engine/search-request.ts";
import type { SearchResult } from "../../engine/search-result.ts";
import type { Cluster } from "../cluster.ts";
import { Plan } from "../query/plan.ts";
import { matchingQuery, tierOf, withinClauseLimit } from "../query/ranking.ts";
import { Terrain } from "../query/terrain.ts";
import { unsupported } from "../services/failure.ts";
import { inquire } from "./answers.ts";
import { readGatheredPage } from "./gathered-page.ts";
import { hitOf, shownWords } from "./hits.ts";
import { Matches } from "./matches.ts";
import { type Page, readPage } from "./page.ts";
import { Reader } from "./reader.ts";

export async function search(cluster: Cluster, request: SearchRequest): Promise<SearchResult> {
  const started = performance.now();
  if (Object.values(request.callbacks ?? {}).some(Boolean)) {
    throw unsupported("search callbacks", "Use a filter, a sort or boosts, which OpenSearch can run.");
  }
  return Reader.run(cluster, request.deadline, async (reader) => {
    const prepared = prepareSearch(request, reader.indexes, cluster.scopes, cluster.limits);
    const plans = await Promise.all(prepared.targets.map(async (target) => Plan.of(await Terrain.of(reader, target))));
    const find = (mode: Mode): Promise<Page> =>
      withinClauseLimit(plans, async (detail) => {
        const matches = await Matches.of(reader, prepared, plans, { mode, detail });
        const gathers = prepared.distinct !== undefined || prepared.perChunk;
        return gathers ? readGatheredPage(matches) : readPage(matches, request.options?.timeoutMs);
      });

    let page = await find(prepared.match === "ANY" ? "ANY" : "ALL");
    const relaxed = prepared.match === "AUTO" && page.total === 0 && !page.partial && (await shouldRelax(plans));
    if (relaxed) page = await find("ANY");

    const tier = relaxed || prepared.match === "ANY" ? Number.POSITIVE_INFINITY : tierOf(prepared.targets);
    const hits = page.hits.map((hit) => {
      const n = prepared.targets.findIndex(({ index }) => reader.concrete(index) === hit.raw._index);
      const label = prepared.include.explanation ? `${n}/` : undefined;
      return hitOf(hit, plans[n].terrain, shownWords(plans[n], hit.score < tier), { origin: prepared.origin, label });
    });
    return {
      total: page.total,
      hits,
      pageInfo: pageInfo(prepared, page.hits, page.hasNext),
      aggregations: page.aggregations,
      didYouMean: prepared.include.didYouMean && !page.partial ? await correction(prepared, plans) : undefined,
      relaxed,
      partial: page.partial,
      changeCursor: reader.cursor,
      profile: prepared.include.profile ? ({ engine: "cluster", requests: reader.requests } as Json) : undefined,
      tookMs: performance.now() - started,
    };
  });
}

/** Whether all the words together find nothing that the caller may see, before the filter. */
async function shouldRelax(plans: readonly Plan[]): Promise<boolean> {
  if (!plans.some(({ relaxes }) => relaxes)) return false;
  const found = await withinClauseLimit(plans, (detail) =>
    Promise.all(
      plans.map((plan) =>
        plan.terrain.reader.exists(plan.terrain.target.index, matchingQuery(plan, { mode: "ALL", detail })),
      ),
    ),
  );
  return !found.includes(true);
}

/** Of several indexes, those that have the words as typed are asked, if any does. */
async function correction(prepared: PreparedSearch, plans: readonly Plan[]): Promise<string | undefined> {
  const knowing = plans.filter(({ slots }) => slots.flat().every(({ known }) => known));
  for (const { terrain } of knowing.length > 0 ? knowing : plans) {
    const corrected = await inquire(didYouMean(prepared, terrain.target, terrain.analyzer), terrain);
    if (corrected !== undefined) return corrected;
  }
  return undefined;
}
