import { enforcedCondition, requireIndex, scopeTest } from "../../engine/access.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { DocumentRow, StoredDocument } from "../../engine/search-result.ts";
import { storedDocument } from "../../engine/stored-document.ts";
import { inBatches } from "../batches.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import type { Source } from "../mapping/encode.ts";
import { EVERYTHING } from "../query/dsl.ts";
import { candidatesQuery, exactQuery } from "../query/filters.ts";
import { Reader } from "../search/reader.ts";
import { type Failure, failureError } from "../services/failure.ts";
import { type Dsl, search, searchPages } from "../services/searching.ts";

export interface StoredRow extends Source {
  id: string;
}

export interface CurrentRow extends StoredRow {
  /** Makes a write fail if another came between. */
  condition: { if_seq_no: number; if_primary_term: number };
}

/** The order in which ids were first written. Two gateways can give out the same place. */
export const WRITTEN_ORDER = [{ place: "asc" }, { id: "asc" }];

const PAGE_SIZE = 500;

/** Sees every write that was carried out, whether or not it can be searched yet. */
export async function readDocuments(
  { openSearch }: Cluster,
  physical: string,
  ids: readonly string[],
): Promise<Map<string, CurrentRow>> {
  type Found = { _source?: Source; _seq_no: number; _primary_term: number; error?: Failure };
  const rows = new Map<string, CurrentRow>();
  if (ids.length === 0) return rows;
  const { docs } = await openSearch.send<{ docs: Found[] }>("POST", `/${physical}/_mget`, { body: { ids } });
  for (const [n, { _source, _seq_no, _primary_term, error }] of docs.entries()) {
    if (error) throw failureError(503, error);
    const condition = { if_seq_no: _seq_no, if_primary_term: _primary_term };
    if (_source) rows.set(ids[n], { ..._source, id: ids[n], condition });
  }
  return rows;
}

/** In the order first written, in batches. A document that is there throughout comes exactly once. */
export async function* scanDocuments(
  { openSearch }: Cluster,
  physical: string,
  query: Dsl = EVERYTHING,
): AsyncGenerator<StoredRow[]> {
  for await (const hits of searchPages<Source>(openSearch, physical, { query, size: PAGE_SIZE, sort: WRITTEN_ORDER })) {
    const rows = hits.map(({ _id, _source }) => ({ ..._source, id: _id }));
    yield* inBatches(rows, ({ body }) => body.length);
  }
}

export function bodiesOf(rows: ReadonlyMap<string, StoredRow>): Map<string, string | undefined> {
  return new Map(Array.from(rows, ([id, { body }]) => [id, body]));
}

export function rowOf(row: StoredRow | undefined): DocumentRow | undefined {
  return row && { id: row.id, body: row.body, updatedAt: row.updatedAt };
}

/** Those of the documents that lie within the scopes. */
export async function visibleRows(
  cluster: Cluster,
  index: ClusterIndex,
  ids: readonly string[],
): Promise<(DocumentRow | undefined)[]> {
  const rows = await readDocuments(
    cluster,
    index.physical,
    [...new Set(ids)].filter((id) => id !== ""),
  );
  const within = scopeTest(index, cluster.scopes, cluster.limits);
  return ids
    .map((id) => rowOf(rows.get(id)))
    .map((row) => (row && within?.(fieldValues(JSON.parse(row.body), index.settings)) !== false ? row : undefined));
}

export function getDocuments(
  cluster: Cluster,
  name: string,
  ids: readonly string[],
): Promise<(StoredDocument | undefined)[]> {
  return cluster.catalog.reading(async ({ indexes }) => {
    const index = requireIndex(indexes, name, cluster.scopes);
    return (await visibleRows(cluster, index, ids)).map((row) => row && storedDocument(row, index));
  });
}

export function countDocuments(cluster: Cluster, name: string): Promise<number> {
  return Reader.run(cluster, undefined, async (reader) => {
    const index = requireIndex(reader.indexes, name, cluster.scopes);
    const enforced = enforcedCondition(index, cluster.scopes, cluster.limits);
    const body = {
      query: enforced ? await exactQuery(enforced, index, reader) : EVERYTHING,
      size: 0,
      track_total_hits: true,
    };
    return (await search(cluster.openSearch, index.physical, body)).hits.total.value;
  });
}

export async function* exportDocuments(
  cluster: Cluster,
  name: string,
  whole: boolean,
): AsyncGenerator<StoredDocument[]> {
  const index = requireIndex((await cluster.catalog.snapshot()).indexes, name, cluster.scopes);
  const within = scopeTest(index, cluster.scopes, cluster.limits);
  for await (const rows of scanDocuments(cluster, index.physical, scopeQuery(cluster, index))) {
    const visible = rows.filter(({ body }) => within?.(fieldValues(JSON.parse(body), index.settings)) !== false);
    yield visible.map((row) => storedDocument(row, index, whole));
  }
}

/** Finds the documents within the scopes, and perhaps others. */
export function scopeQuery({ scopes, limits }: Cluster, index: ClusterIndex): Dsl {
  return candidatesQuery(enforcedCondition(index, scopes, limits), index);
}
