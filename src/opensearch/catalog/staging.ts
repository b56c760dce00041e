import { SiftqlError } from "../../core/errors.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import type { Cluster } from "../cluster.ts";
import { documentsIndex } from "../mapping/definition.ts";
import { allowWrites, createPhysical, deletePhysical, evenIfDiskFull } from "../services/physical-index.ts";
import type { CatalogState, IndexRecord, LooseIndex } from "./state.ts";

/**
 * Gives `fill` a new physical index, which it may `swapIn`. Whichever index is left over, the new or the one that it
 * replaced, is then deleted: by this gateway, or by another if this one dies.
 */
export async function withStaging<T>(
  cluster: Cluster,
  { name, settings, source }: { name: string; settings: IndexSettings; source?: string },
  fill: (physical: string) => Promise<T>,
): Promise<T> {
  const { catalog, openSearch, leases, names, layout } = cluster;
  const physical = names.newPhysical();
  try {
    return await leases.during(physical, async () => {
      await catalog.update(({ loose }) => {
        // Only one rebuild at a time: cleaning up after one would lift the write block that the other needs.
        if (source !== undefined && loose.some((other) => other.source === source)) throw interrupted(name);
        loose.push({ physical, staged: true, source });
      });
      const knn = settings.embedding.enabled && (await cluster.knn.isInstalled());
      await createPhysical(openSearch, physical, layout, documentsIndex(settings, knn));
      return fill(physical);
    });
  } finally {
    // What cannot be swept now is swept by the housekeeping, which also reports the failure.
    await sweep(cluster).catch(() => {});
  }
}

/** Makes `record` the catalog's entry for its id, and its staged physical index the one that serves. */
export function swapIn(state: CatalogState, record: IndexRecord): IndexRecord {
  const at = state.loose.findIndex(({ physical, staged }) => staged && physical === record.physical);
  if (at < 0) throw interrupted(record.name);
  state.loose.splice(at, 1);
  retire(state, record.id);
  // An index without embeddings is made without its vectors.
  if (!record.settings.embedding?.enabled) delete record.spaces;
  state.indexes.push(record);
  return record;
}

export function retire(state: CatalogState, indexId: string): void {
  const at = state.indexes.findIndex(({ id }) => id === indexId);
  if (at >= 0) state.loose.push({ physical: state.indexes.splice(at, 1)[0].physical, staged: false });
}

/** Deletes the loose indexes that nobody is filling. */
export async function sweep(cluster: Cluster): Promise<void> {
  const { catalog, leases, openSearch, names } = cluster;
  for (const loose of (await catalog.state()).loose) {
    const remove = (): Promise<void> => evenIfDiskFull(openSearch, names.system, () => removeLoose(cluster, loose));
    await (loose.staged ? leases.unlessHeld(loose.physical, remove) : remove());
  }
}

async function removeLoose({ catalog, openSearch }: Cluster, { physical, source }: LooseIndex): Promise<void> {
  // Once it is no longer staged it cannot be swapped in, even by a gateway that only seemed dead.
  const stillLoose = await catalog.update(({ loose }) => {
    const entry = loose.find((other) => other.physical === physical);
    if (entry) entry.staged = false;
    return entry !== undefined;
  });
  if (!stillLoose) return;
  if (source !== undefined) await evenIfDiskFull(openSearch, source, () => allowWrites(openSearch, source));
  await deletePhysical(openSearch, physical);
  await catalog.update((state) => {
    state.loose = state.loose.filter((other) => other.physical !== physical);
  });
}

export function interrupted(name: string): SiftqlError {
  const message = `Work on index "${name}" was overtaken by another change to it or by an outage, and was undone.`;
  return new SiftqlError("UNAVAILABLE", `${message} Try again.`, { index: name });
}
