import { SiftqlError } from "../../core/errors.ts";
import { requireName } from "../../engine/access.ts";
import { FieldCatalog } from "../../engine/fields/catalog.ts";
import type { Scope } from "../../engine/scope.ts";
import { DEFAULT_SETTINGS, type IndexSettingsInput } from "../../engine/settings.ts";
import { applySettings, needsRebuild } from "../../engine/settings-input.ts";
import type { WriteResult } from "../../engine/writes.ts";
import { currentCursor, logIndexChange } from "../store/change-log.ts";
import {
  checkNameIsFree,
  insertIndex,
  nextSettings,
  retireDocuments,
  saveFields,
  saveSettings,
  touch,
} from "../store/index-rows.ts";
import { nextWrite } from "../store/state.ts";
import type { Store } from "../store/store.ts";

export function createIndex(store: Store, scopes: readonly Scope[], name: string, input?: IndexSettingsInput): string {
  requireName(name, scopes);
  return insertIndex(store, name, applySettings(DEFAULT_SETTINGS, input ?? {})).info.name;
}

/** Changes nothing, and says so, when the settings take a rebuild. */
export function updateIndex(
  store: Store,
  scopes: readonly Scope[],
  name: string,
  input: IndexSettingsInput,
): { name: string; needsRebuild: boolean } {
  const index = store.require(name, scopes);
  const { info } = index;
  index.refuseIfNewer();
  const settings = nextSettings(index, input);
  const isIdle = (): boolean => !store.db.number("SELECT id FROM stages WHERE index_name = ?", info.name);
  if (needsRebuild(info.settings, settings) && !(index.documentCount === 0 && isIdle())) {
    return { name: info.name, needsRebuild: true };
  }
  saveSettings(store, index, settings);
  saveFields(store, index, new FieldCatalog(index.storedFields, settings, store.limits).finish().fields);
  logIndexChange(store, "INDEX_UPDATED", touch(store, index));
  return { name: info.name, needsRebuild: false };
}

export function clearIndex(store: Store, scopes: readonly Scope[], name: string): WriteResult {
  const index = store.require(name, scopes);
  const count = retireDocuments(store, index, "INDEX_CLEARED", nextWrite(store.db));
  return {
    indexName: touch(store, index).info.name,
    count,
    ids: [],
    skipped: [],
    cursor: currentCursor(store.db),
    warnings: [],
  };
}

export function deleteIndex(store: Store, scopes: readonly Scope[], name: string): boolean {
  const index = store.find(name, scopes);
  if (!index) return false;
  const { db } = store;
  retireDocuments(store, index, "INDEX_DELETED", 0);
  db.run("DELETE FROM indexes WHERE id = ?", index.info.id);
  db.run("DELETE FROM aliases WHERE index_id = ?", index.info.id);
  db.run("UPDATE spaces SET index_name = NULL WHERE index_name = ?", index.info.name);
  db.run("DELETE FROM queries WHERE index_id = ?", index.info.id);
  store.reload();
  return true;
}

/** Returns the name of the index. */
export function setAlias(store: Store, scopes: readonly Scope[], alias: string, name: string): string {
  requireName(alias, scopes);
  const index = store.require(name, scopes);
  const former = store.find(alias, scopes);
  if (former?.info.name === alias) {
    throw new SiftqlError("ALREADY_EXISTS", `"${alias}" is the name of an index, so it cannot be an alias.`);
  }
  if (former === index) return index.info.name;
  if (!former) checkNameIsFree(store, alias);
  store.db.run("INSERT OR REPLACE INTO aliases VALUES (?, ?)", alias, index.info.id);
  if (former) touch(store, former);
  logIndexChange(store, "INDEX_UPDATED", touch(store, index));
  return index.info.name;
}

export function deleteAlias(store: Store, scopes: readonly Scope[], alias: string): boolean {
  const index = store.find(alias, scopes);
  if (!index?.info.aliases.includes(alias)) return false;
  logIndexChange(store, "INDEX_UPDATED", index);
  store.db.run("DELETE FROM aliases WHERE name = ?", alias);
  touch(store, index);
  return true;
}
