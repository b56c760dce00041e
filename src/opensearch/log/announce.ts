import { SiftqlError } from "../../core/errors.ts";
import type { CatalogState } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { readDocuments, rowOf, scanDocuments } from "../documents/read.ts";
import { uniqueId } from "../services/names.ts";
import { refresh } from "../services/physical-index.ts";
import type { Intent } from "./intents.ts";
import { type Announcement, cursorOf, type Subject, subjectOf } from "./stream.ts";
import { inVersionBatches, readVersions, saveVersions, type Version } from "./versions.ts";

type IndexIntent = Extract<Intent, { type: "index" }>;

/** Changes the catalog under an intent, announces that, and returns the cursor of the last change. */
export function announcing(
  cluster: Cluster,
  index: Subject,
  what: Pick<IndexIntent, "kinds" | "physical" | "loaded">,
  change: (state: CatalogState) => unknown,
): Promise<string> {
  const intent: IndexIntent = { type: "index", index: subjectOf(index), ...what };
  return cluster.intents.during(intent, async (id) => {
    try {
      await cluster.catalog.update(change);
    } catch (error) {
      // Any other failure leaves it open whether the catalog changed.
      if (error instanceof SiftqlError && !error.details?.service) await cluster.stream.append([], id);
      throw error;
    }
    return announceIndex(cluster, id, intent);
  });
}

/** The upserts and the deletes among `versions`, which are kept under `name`. */
export function announcementsOf(index: Subject, name: string, versions: readonly Version[]): Announcement[] {
  return (["DOCUMENTS_UPSERTED", "DOCUMENTS_DELETED"] as const).flatMap((kind) => {
    const ids = versions
      .filter(({ after }) => (after === undefined) === (kind === "DOCUMENTS_DELETED"))
      .map(({ id }) => id);
    return ids.length > 0 ? [{ kind, index, ids, versions: name }] : [];
  });
}

/** Finds out what came of a write whose gateway did not see it through, and announces that. */
export async function announceStale(cluster: Cluster, id: string, intent: Intent): Promise<void> {
  const { catalog, stream, openSearch } = cluster;
  await stream.markCatalogChanged();
  const record = (await catalog.state()).indexes.find((other) => other.id === intent.index.id);
  if (intent.type === "index") {
    const served = record !== undefined && (intent.physical ?? record.physical) === record.physical;
    const happened = intent.kinds.includes("INDEX_DELETED") ? record === undefined : served;
    await (happened ? announceIndex(cluster, id, intent) : stream.append([], id));
    return;
  }
  // Documents are sent only once their versions are saved.
  const planned = await readVersions(cluster, id);
  if (!record || !planned) {
    await stream.append([], id);
    return;
  }
  const current = await readDocuments(cluster, record.physical, intent.ids);
  await refresh(openSearch, record.physical);
  const versions = planned
    .map(({ id, before, after }) => ({ id, before, after: rowOf(current.get(id)), meant: after?.body }))
    .filter(({ before, after, meant }) => after?.body !== before || before === meant)
    .map(({ id, before, after }) => ({ id, before, after }));
  await stream.append(await withVersions(cluster, intent.index, versions), id);
}

async function announceIndex(cluster: Cluster, id: string, intent: IndexIntent): Promise<string> {
  const { index, kinds, physical, loaded } = intent;
  const announcements = kinds.map((kind) => ({ kind, index, ids: [] }));
  if (!loaded || physical === undefined) return cursorOf(await cluster.stream.append(announcements, id));
  await cluster.stream.append(announcements);
  for await (const rows of scanDocuments(cluster, physical)) {
    const versions = rows.map((row) => ({ id: row.id, after: rowOf(row) }));
    await cluster.stream.append(await withVersions(cluster, intent.index, versions));
  }
  return cursorOf(await cluster.stream.append([], id));
}

async function withVersions(cluster: Cluster, subject: Subject, versions: Version[]): Promise<Announcement[]> {
  const announcements: Announcement[] = [];
  for (const batch of inVersionBatches(cluster, versions, (version) => version)) {
    const name = uniqueId();
    await saveVersions(cluster, name, batch);
    announcements.push(...announcementsOf(subject, name, batch));
  }
  return announcements;
}
