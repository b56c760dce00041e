import { findIndex } from "../../engine/access.ts";
import type { Change } from "../../engine/changes.ts";
import { toHits } from "../../engine/hit.ts";
import type { Hit } from "../../engine/search-result.ts";
import { Deadline } from "../../index/deadline.ts";
import { matchDocuments } from "../../index/search/reads.ts";
import type { Filter } from "../../query/filter.ts";
import type { Cluster } from "../cluster.ts";
import { writtenRows } from "./changes.ts";

/** OpenSearch may hold later versions by now, so the gateway matches those that were written, in memory. */
export async function matchChange(
  cluster: Cluster,
  change: Change,
  search: { query?: string; filter?: Filter },
): Promise<Hit[]> {
  const { scopes, limits, analyzers } = cluster;
  const index = findIndex((await cluster.catalog.snapshot()).indexes, change.indexName, scopes);
  if (index?.id !== change.indexId || change.kind !== "DOCUMENTS_UPSERTED") return [];
  const rows = await writtenRows(cluster, change);
  return toHits(
    matchDocuments(index, rows, search, { scopes, limits, analyzers, deadline: Deadline.NEVER }),
    [index],
    analyzers,
  );
}
