import { isJsonObject } from "../../core/json.ts";
import { Cache } from "../../index/segment/cache.ts";
import { checksumOf, liveVersions, readVersion } from "../store/documents.ts";
import { explained } from "../store/failures.ts";
import { touch } from "../store/index-rows.ts";
import { SegmentSet } from "../store/segments.ts";
import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import { damagedVectors, dropDamagedVectors } from "../store/vectors.ts";
import { removeDocuments } from "../write/document-writes.ts";
import { rebuild } from "./rebuild.ts";

const IDS_SHOWN = 10;

export interface CheckReport {
  /** What is wrong now. */
  problems: string[];
  /** What was wrong, and what was done about it. */
  repaired: string[];
}

interface Damage {
  problems: string[];
  /** Versions whose text is not what was written. */
  altered: number[];
}

/** Verifies the file, each document's checksum, and each index against its documents. */
export async function check(store: Store, repair: boolean): Promise<CheckReport> {
  const ofFile = checkFile(store);
  // Writing to a file whose own structure is broken could only make it worse.
  if (ofFile.length > 0) return { problems: ofFile, repaired: [] };
  const report: CheckReport = { problems: [], repaired: [] };
  for (const { id, name } of store.read(() => store.infos)) {
    const { problems, altered } = checkIndex(store, id);
    if (!repair || problems.length === 0) {
      report.problems.push(...problems);
      continue;
    }
    const settled = settleDocuments(store, name, altered);
    store.write("durable", () => dropDamagedVectors(store.db, name));
    await rebuild(store, { name, force: true });
    report.repaired.push(...settled, `Rebuilt index "${name}" from its documents. ${problems.join(" ")}`);
    report.problems.push(...checkIndex(store, id).problems);
  }
  return report;
}

function checkFile({ db }: Store): string[] {
  try {
    const findings = db.values<string>("PRAGMA integrity_check").filter((finding) => finding !== "ok");
    return findings.map((finding) => `The file is damaged: ${finding}. Export what can be read, or restore a backup.`);
  } catch (error) {
    return [explained(error).message];
  }
}

function checkIndex(store: Store, id: string): Damage {
  const { db } = store;
  return store.read(() => {
    const index = store.byId(id);
    if (!index) return { problems: [], altered: [] };
    const versions = liveVersions(db, index.generation);
    const altered = versions.filter((version) => {
      store.requireOpen();
      const row = db.tuple<[string, number]>("SELECT body, checksum FROM documents WHERE version = ?", version);
      return !row || checksumOf(row[0]) !== row[1];
    });
    const problems = index.stale ? [] : checkSegments(store, index, versions);
    const damaged = damagedVectors(db, index.info.name).length;
    if (damaged > 0) problems.push(`vectors are missing or cut short (${damaged}).`);
    if (altered.length > 0) {
      const ids = altered.slice(0, IDS_SHOWN).map((version) => readVersion(db, version).id);
      problems.push(`documents differ from what was written: ${listed(ids, altered.length)}.`);
    }
    return { problems: problems.map((problem) => `Index "${index.info.name}": ${problem}`), altered };
  });
}

function checkSegments(store: Store, index: StoredIndex, versions: readonly number[]): string[] {
  const unindexed = new Set(versions);
  let stray = 0;
  try {
    // With a cache of its own, so that what is checked is the disk.
    for (const { segment, deleted } of new SegmentSet(
      store.db,
      new Cache(store.config.cacheBytes),
      index.info.id,
    ).load()) {
      store.requireOpen();
      segment.verify();
      segment.versions().forEach((version, document) => {
        if (!deleted?.has(document) && !unindexed.delete(version)) stray++;
      });
    }
  } catch (error) {
    store.requireOpen();
    return [`a segment cannot be read. ${explained(error).message}`];
  }
  const problems: string[] = [];
  if (unindexed.size > 0) {
    const ids = [...unindexed].slice(0, IDS_SHOWN).map((version) => readVersion(store.db, version).id);
    problems.push(`documents cannot be found by a search: ${listed(ids, unindexed.size)}.`);
  }
  if (stray > 0) problems.push(`it lists documents that are not there (${stray}).`);
  return problems;
}

/** Takes an altered document as it now is, or deletes it when it is no longer a JSON object. */
function settleDocuments(store: Store, name: string, altered: readonly number[]): string[] {
  const { db } = store;
  return store.write("durable", () => {
    const index = store.require(name);
    const rows = altered
      .map((version) => index.readVersion(version))
      .filter(({ id, version }) => index.readDocument(id)?.version === version);
    const unreadable = rows.filter(({ body }) => !isObjectText(body));
    for (const { version, body } of rows)
      db.run("UPDATE documents SET checksum = ? WHERE version = ?", checksumOf(body), version);
    if (unreadable.length === 0) return [];
    const ids = removeDocuments(store, index, unreadable);
    touch(store, index);
    return [`Deleted from index "${name}" what is no longer JSON. Write these again: ${listed(ids, ids.length)}.`];
  });
}

function isObjectText(text: string): boolean {
  try {
    return isJsonObject(JSON.parse(text));
  } catch {
    return false;
  }
}

function listed(ids: readonly string[], total: number): string {
  const shown = ids.map((id) => JSON.stringify(id)).join(", ");
  return total > ids.length ? `${shown} and ${total - ids.length} more` : shown;
}
