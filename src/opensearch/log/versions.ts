import type { DocumentRow } from "../../engine/search-result.ts";
import { inBatches } from "../batches.ts";
import type { Cluster } from "../cluster.ts";
import type { IndexDefinition } from "../services/physical-index.ts";

/** One document on both sides of a change, kept as long as the log so that a filter can be tested on replay. */
export interface Version {
  id: string;
  before?: string;
  after?: DocumentRow;
}

export const VERSIONS_INDEX: IndexDefinition = {
  settings: { refresh_interval: "30s" },
  mappings: { dynamic: false, properties: { at: { type: "long" } } },
};

/** What a request to save versions holds besides them, rounded up. */
const ENVELOPE_BYTES = 100;

/** Batches whose versions can be saved in one request. */
export function inVersionBatches<T>(
  { openSearch }: Cluster,
  items: readonly T[],
  versionOf: (item: T) => Version,
): Iterable<T[]> {
  const bytesOf = (item: T): number => Buffer.byteLength(JSON.stringify(JSON.stringify(versionOf(item))));
  return inBatches(items, bytesOf, openSearch.maxRequestBytes - ENVELOPE_BYTES);
}

export async function saveVersions({ openSearch, names }: Cluster, name: string, versions: Version[]): Promise<void> {
  const body = { at: Date.now(), json: JSON.stringify(versions) };
  await openSearch.send("PUT", `/${names.versions}/_doc/${name}`, { body, query: { require_alias: true } });
}

export async function readVersions({ openSearch, names }: Cluster, name: string): Promise<Version[] | undefined> {
  const path = `/${names.versions}/_doc/${name}`;
  const { _source } = await openSearch.send<{ _source?: { json: string } }>("GET", path, { accept: [404] });
  return _source && JSON.parse(_source.json);
}

export async function dropVersions({ openSearch, names }: Cluster, before: number): Promise<void> {
  await openSearch.send("POST", `/${names.versions}/_delete_by_query`, {
    query: { conflicts: "proceed", max_docs: 50_000 },
    body: { query: { range: { at: { lt: before } } } },
  });
}
