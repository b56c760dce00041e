import { badInput } from "../../core/errors.ts";
import { findIndex, requireIndex, requireName, requireUnfiltered } from "../../engine/access.ts";
import { checkNewName } from "../../engine/names.ts";
import { DEFAULT_SETTINGS, type IndexSettings, type IndexSettingsInput } from "../../engine/settings.ts";
import { applySettings } from "../../engine/settings-input.ts";
import type { WriteResult } from "../../engine/writes.ts";
import type { Cluster } from "../cluster.ts";
import { countDocuments } from "../documents/read.ts";
import { dropTally } from "../insight/analytics.ts";
import { announcing } from "../log/announce.ts";
import { checkTypoSettings } from "../query/supported.ts";
import { uniqueId } from "../services/names.ts";
import { evenIfDiskFull } from "../services/physical-index.ts";
import { rebuild } from "./rebuild.ts";
import { indexesDiffer, signatureOf } from "./signature.ts";
import { interrupted, retire, swapIn, sweep, withStaging } from "./staging.ts";
import { type CatalogState, type ClusterIndex, type IndexRecord, takenNames } from "./state.ts";

const MERGE_TIMEOUT_MS = 60 * 60_000;

export async function indexNamed(cluster: Cluster, name: string): Promise<ClusterIndex> {
  return requireIndex((await cluster.catalog.snapshot()).indexes, name, cluster.scopes);
}

export function settingsAfter(current: IndexSettings, input: IndexSettingsInput | undefined): IndexSettings {
  const settings = applySettings(current, input);
  checkTypoSettings(settings.typos);
  return settings;
}

/** The entry of an index that is yet to be, with no physical index. */
export function draftRecord(cluster: Cluster, name: string, settings: IndexSettings): IndexRecord {
  const now = Date.now();
  const signature = signatureOf(cluster);
  return {
    id: uniqueId(),
    name,
    aliases: [],
    createdAt: now,
    updatedAt: now,
    settings,
    fields: [],
    physical: "",
    signature,
  };
}

export function addIndex(state: CatalogState, record: IndexRecord): void {
  checkNewName(record.name, takenNames(state));
  swapIn(state, record);
}

/** The entry of an index that was read earlier, as it is now. */
export function recordOf({ indexes }: CatalogState, { id, name }: Pick<IndexRecord, "id" | "name">): IndexRecord {
  const record = indexes.find((other) => other.id === id);
  if (!record) throw interrupted(name);
  return record;
}

export async function createIndex(cluster: Cluster, name: string, input?: IndexSettingsInput): Promise<ClusterIndex> {
  requireName(name, cluster.scopes);
  requireUnfiltered(cluster.scopes, "createIndex");
  await create(cluster, name, settingsAfter(DEFAULT_SETTINGS, input));
  return indexNamed(cluster, name);
}

export async function create(cluster: Cluster, name: string, settings: IndexSettings): Promise<void> {
  checkNewName(name, takenNames(await cluster.catalog.snapshot()));
  const draft = draftRecord(cluster, name, settings);
  await withStaging(cluster, draft, (physical) =>
    announcing(cluster, draft, { kinds: ["INDEX_CREATED"], physical }, (state) =>
      addIndex(state, { ...draft, physical }),
    ),
  );
}

export async function updateIndex(cluster: Cluster, name: string, input: IndexSettingsInput): Promise<ClusterIndex> {
  const { id } = await wholeIndex(cluster, name, "updateIndex");
  await cluster.leases.inTurn(id, async () => changeSettings(cluster, await indexNamed(cluster, name), input));
  return indexNamed(cluster, name);
}

async function changeSettings(cluster: Cluster, index: ClusterIndex, input: IndexSettingsInput): Promise<void> {
  const settings = settingsAfter(index.settings, input);
  await checkIdField(cluster, index, settings);
  const updated = (record: IndexRecord): IndexSettings => {
    const latest = settingsAfter(record.settings, input);
    if (indexesDiffer(settings, latest)) throw interrupted(index.name);
    return latest;
  };
  if (indexesDiffer(index.settings, settings)) await rebuild(cluster, index, updated);
  else {
    await announcing(cluster, index, { kinds: ["INDEX_UPDATED"] }, (state) => {
      const record = recordOf(state, index);
      if (indexesDiffer(record.settings, settings)) throw interrupted(index.name);
      Object.assign(record, { settings: updated(record), updatedAt: Date.now() });
    });
  }
}

async function checkIdField(
  cluster: Cluster,
  { name, settings }: ClusterIndex,
  { idField }: IndexSettings,
): Promise<void> {
  if (idField === settings.idField || (await countDocuments(cluster, name)) === 0) return;
  throw badInput(
    `Index "${name}" has documents, so its idField cannot change. Clear the index, or import with --replace.`,
  );
}

export async function deleteIndex(cluster: Cluster, name: string): Promise<boolean> {
  const index = findIndex((await cluster.catalog.snapshot()).indexes, name, cluster.scopes);
  requireUnfiltered(cluster.scopes, "deleteIndex");
  if (!index) return false;
  const { openSearch, names } = cluster;
  await evenIfDiskFull(openSearch, names.system, () =>
    announcing(cluster, index, { kinds: ["INDEX_DELETED"] }, (state) => retire(state, index.id)),
  );
  await Promise.all([sweep(cluster), evenIfDiskFull(openSearch, names.system, () => dropTally(cluster, index.id))]);
  return true;
}

export async function clearIndex(cluster: Cluster, name: string): Promise<WriteResult> {
  const index = await wholeIndex(cluster, name, "clearIndex");
  const count = await countDocuments(cluster, index.name);
  const cursor = await withStaging(cluster, index, (physical) =>
    announcing(cluster, index, { kinds: ["INDEX_CLEARED"], physical }, (state) => {
      const record = recordOf(state, index);
      if (indexesDiffer(record.settings, index.settings)) throw interrupted(index.name);
      swapIn(state, { ...record, physical, signature: signatureOf(cluster), updatedAt: Date.now() });
    }),
  );
  return { indexName: index.name, count, ids: [], skipped: [], cursor, warnings: [] };
}

/** Also rebuilds an index that was built with another analyzer. */
export async function optimizeIndex(cluster: Cluster, name: string): Promise<ClusterIndex> {
  const index = await wholeIndex(cluster, name, "optimizeIndex");
  if (index.record.signature !== signatureOf(cluster)) await rebuild(cluster, index, (record) => record.settings);
  else {
    const call = { query: { only_expunge_deletes: true }, timeoutMs: MERGE_TIMEOUT_MS, once: true };
    await cluster.openSearch.send("POST", `/${index.physical}/_forcemerge`, call);
  }
  return indexNamed(cluster, name);
}

export async function wholeIndex(cluster: Cluster, name: string, use: string): Promise<ClusterIndex> {
  const index = await indexNamed(cluster, name);
  requireUnfiltered(cluster.scopes, use);
  return index;
}
