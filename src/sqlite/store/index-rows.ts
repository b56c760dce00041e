import { randomUUID } from "node:crypto";
import { badInput } from "../../core/errors.ts";
import { ANALYZER_VERSION } from "../../engine/analyzers.ts";
import { FieldCatalog, type StoredField } from "../../engine/fields/catalog.ts";
import { checkNewName } from "../../engine/names.ts";
import type { IndexSettings, IndexSettingsInput } from "../../engine/settings.ts";
import { applySettings } from "../../engine/settings-input.ts";
import { SEGMENT_FORMAT } from "../../index/segment/format.ts";
import { logIndexChange, logRemoval } from "./change-log.ts";
import { dropSegmentsOf } from "./segments.ts";
import { nextWrite, randomId } from "./state.ts";
import type { Store } from "./store.ts";
import type { StoredIndex } from "./stored-index.ts";

export function checkNameIsFree(store: Store, name: string): void {
  checkNewName(
    name,
    store.infos.flatMap((info) => [info.name, ...info.aliases]),
  );
}

/** The settings that `input` gives an index whose documents stay. */
export function nextSettings(index: StoredIndex, input: IndexSettingsInput): IndexSettings {
  const { name, settings: before } = index.info;
  const after = applySettings(before, input);
  if (after.idField === before.idField || index.documentCount === 0) return after;
  throw badInput(
    `The documents of index "${name}" have their ids from "${before.idField}", so its idField cannot become "${after.idField}". Clear the index, or import with --replace.`,
  );
}

/** An import that is filling an index of this name, which does not exist yet, shares its generation with it. */
export function insertIndex(store: Store, name: string, settings: IndexSettings, generation?: number): StoredIndex {
  const { db } = store;
  checkNameIsFree(store, name);
  const staged = "SELECT generation FROM stages WHERE index_name = ? AND kind = 'add' AND expires_at > 0";
  const now = Date.now();
  db.run(
    "INSERT INTO indexes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    randomUUID(),
    name,
    randomId(),
    generation ?? db.value(staged, name) ?? nextWrite(db),
    now,
    now,
    SEGMENT_FORMAT,
    ANALYZER_VERSION,
    store.analyzers.signature,
    JSON.stringify(settings),
    JSON.stringify(new FieldCatalog([], settings, store.limits).finish().fields),
  );
  store.reload();
  const index = store.require(name);
  logIndexChange(store, "INDEX_CREATED", index);
  return index;
}

/** Tells every connection to read the index again. */
export function revise({ db }: Store, { info }: StoredIndex): void {
  db.run("UPDATE indexes SET revision = ? WHERE id = ?", randomId(), info.id);
}

/** As `revise`, for a change that users can see. Returns the index as it now is. */
export function touch(store: Store, { info }: StoredIndex): StoredIndex {
  store.db.run("UPDATE indexes SET revision = ?, updated_at = ? WHERE id = ?", randomId(), Date.now(), info.id);
  store.reload();
  return store.require(info.name);
}

export function saveFields({ db }: Store, { info }: StoredIndex, fields: readonly StoredField[]): void {
  db.run("UPDATE indexes SET fields = ? WHERE id = ?", JSON.stringify(fields), info.id);
}

export function saveSettings({ db }: Store, { info }: StoredIndex, settings: IndexSettings): void {
  db.run("UPDATE indexes SET settings = ? WHERE id = ?", JSON.stringify(settings), info.id);
}

/** Drops every segment. Those that follow are this process's kind. */
export function resetSegments({ db, analyzers }: Store, { info }: StoredIndex): void {
  dropSegmentsOf(db, info.id);
  db.run(
    "UPDATE indexes SET segment_format = ?, analyzer_version = ?, analyzer_signature = ? WHERE id = ?",
    SEGMENT_FORMAT,
    ANALYZER_VERSION,
    analyzers.signature,
    info.id,
  );
}

/** Takes all its documents from an index, however many, by giving it another generation. Returns their number. */
export function retireDocuments(
  store: Store,
  index: StoredIndex,
  kind: "INDEX_CLEARED" | "INDEX_DELETED",
  nextGeneration: number,
): number {
  const { db } = store;
  index.refuseIfNewer();
  const count = index.documentCount;
  logIndexChange(store, kind, index);
  logRemoval(db, index.generation, undefined, count);
  resetSegments(store, index);
  db.run("UPDATE stages SET expires_at = 0 WHERE generation = ?", index.generation);
  db.run("UPDATE indexes SET generation = ? WHERE id = ?", nextGeneration, index.info.id);
  return count;
}
