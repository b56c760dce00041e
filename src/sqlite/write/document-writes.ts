import type { JsonObject } from "../../core/json.ts";
import { requireAutoCreate } from "../../engine/access.ts";
import { type CheckedDocument, checkDocument, checkJsonObject } from "../../engine/documents/check.ts";
import { requireDocumentId } from "../../engine/documents/id.ts";
import { mergePatch } from "../../engine/documents/merge-patch.ts";
import { documentError } from "../../engine/documents/place.ts";
import { FieldCatalog } from "../../engine/fields/catalog.ts";
import { checkStrictly } from "../../engine/fields/strict.ts";
import { VectorLengths } from "../../engine/fields/vectors.ts";
import type { Scope } from "../../engine/scope.ts";
import { DEFAULT_SETTINGS } from "../../engine/settings.ts";
import type { Write, WriteResult } from "../../engine/writes.ts";
import { Deadline } from "../../index/deadline.ts";
import { versionsWhere } from "../../index/search/reads.ts";
import { SegmentBuilder } from "../../index/segment/builder.ts";
import { currentCursor, logDocumentChanges, saveIds } from "../store/change-log.ts";
import { addVersion, findLatest, findLive, markRemoved, stageOf } from "../store/documents.ts";
import { insertIndex, saveFields, touch } from "../store/index-rows.ts";
import { addSegment, deleteVersions } from "../store/segments.ts";
import { nextWrite, reserveVersions } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import { scopeGuard } from "./scope-guard.ts";
import { attachKnown } from "./vector-writes.ts";

/** Applies one write inside the caller's transaction. */
export function applyWrite(store: Store, scopes: readonly Scope[], write: Write): WriteResult {
  const index = "upsert" in write ? findOrCreate(store, scopes, write.index) : store.require(write.index, scopes);
  index.requireCurrent();
  const { settings } = index.info;
  const { limits, analyzers } = store;
  if ("upsert" in write) {
    const documents = write.upsert.map((input, position) => checkDocument(input, settings, limits, { position }));
    for (const [position, document] of documents.entries()) checkStrictly(index.info, document, { position });
    return upsert(store, scopes, index, documents);
  }
  if ("patch" in write) {
    const { documents, skipped } = patched(store, scopes, index, write);
    return { ...upsert(store, scopes, index, documents), skipped };
  }
  if ("delete" in write) {
    const guard = scopeGuard(index.info, scopes, limits);
    const found = [...new Set(write.delete)].flatMap((id) => index.readDocument(id) ?? []);
    return remove(store, index, guard ? found.filter(({ body }) => guard.allows(body)) : found);
  }
  const versions = versionsWhere(index, write.deleteWhere, { scopes, limits, analyzers, deadline: Deadline.NEVER });
  const found = versions.map((version) => {
    const { id, place } = index.readVersion(version);
    return { id, version, place };
  });
  found.sort((a, b) => a.place - b.place);
  return remove(store, index, found);
}

function findOrCreate(store: Store, scopes: readonly Scope[], name: string): StoredIndex {
  const index = store.find(name, scopes);
  if (index) return index;
  requireAutoCreate(store.infos, name, scopes);
  return insertIndex(store, name, DEFAULT_SETTINGS);
}

function patched(
  store: Store,
  scopes: readonly Scope[],
  index: StoredIndex,
  { patch: patches, skipMissing }: Extract<Write, { patch: unknown }>,
): { documents: CheckedDocument[]; skipped: string[] } {
  const { name, settings } = index.info;
  const guard = scopeGuard(index.info, scopes, store.limits);
  const latest = new Map<string, JsonObject>();
  const skipped = new Set<string>();
  const documents = patches.flatMap((input, position) => {
    const patch = checkJsonObject(input, settings, store.limits, { position });
    const id = requireDocumentId(patch, settings, { position });
    const stored = index.readDocument(id);
    if (skipMissing && (!stored || guard?.allows(stored.body) === false)) {
      skipped.add(id);
      return [];
    }
    if (!stored)
      throw documentError(
        { position, id },
        `index "${name}" has no such document to patch. Upsert it first, or pass skipMissing.`,
      );
    guard?.requireStored(id, stored.body);
    const merged = mergePatch(latest.get(id) ?? JSON.parse(stored.body), patch);
    const document = checkDocument(merged, settings, store.limits, { position, id });
    checkStrictly(index.info, document, { position }, patch);
    latest.set(id, document.data);
    return document;
  });
  return { documents, skipped: [...skipped] };
}

function upsert(
  store: Store,
  scopes: readonly Scope[],
  index: StoredIndex,
  given: readonly CheckedDocument[],
): WriteResult {
  if (given.length === 0) return resultOf(store, index, []);
  const { db, limits } = store;
  const { generation, info } = index;
  const documents = [...new Map(given.map((document) => [document.id, document])).values()];
  const lengths = new VectorLengths(info.fields);
  for (const [position, document] of given.entries()) lengths.check(document, { position });
  const catalog = new FieldCatalog(index.storedFields, info.settings, limits);
  const indexed = documents.map(({ id, values }) => catalog.observe(values, id));
  const { fields, changed, warnings } = catalog.finish();
  const guard = scopeGuard(info, scopes, limits);

  const origin = { generation, write: nextWrite(db), at: Date.now() };
  const firstVersion = reserveVersions(db, documents.length);
  const stage = stageOf(db, generation);
  const analyzer = store.analyzers.of(info.settings);
  const replaced: number[] = [];
  const segments = index.segments;
  let builder: SegmentBuilder | undefined;
  for (const [i, document] of documents.entries()) {
    const old = findLive(db, generation, stage, document.id);
    guard?.requireWritten(document.id, document.values);
    if (old) {
      guard?.requireStored(old.id, old.body);
      markRemoved(db, old.version, origin.write);
      replaced.push(old.version);
    }
    const version = firstVersion + i;
    const place = old?.place ?? version;
    // If an import has staged the same id, it replaces this version when it is published.
    const isStaged = stage !== 0 && findLatest(db, generation, document.id) !== undefined;
    addVersion(db, origin, document, { version, place }, isStaged ? stage : 0);
    builder ??= new SegmentBuilder(info.settings, analyzer);
    builder.add({ version, place, data: document.data, values: indexed[i] });
    if (builder.full || i === documents.length - 1) {
      addSegment(db, info.id, builder);
      builder = undefined;
    }
  }
  deleteVersions(db, segments, replaced);
  attachKnown(store, { name: info.name, settings: info.settings, lengths }, documents, firstVersion);
  if (changed) saveFields(store, index, fields);
  const ids = documents.map(({ id }) => id);
  saveIds(db, origin.write, ids);
  logDocumentChanges(store, "DOCUMENTS_UPSERTED", index, { write: origin.write, removed: replaced.length });
  return resultOf(store, touch(store, index), ids, warnings);
}

function remove(store: Store, index: StoredIndex, documents: readonly { id: string; version: number }[]): WriteResult {
  if (documents.length === 0) return resultOf(store, index, []);
  deleteVersions(
    store.db,
    index.segments,
    documents.map(({ version }) => version),
  );
  const ids = removeDocuments(store, index, documents);
  return resultOf(store, touch(store, index), ids);
}

/** Marks the rows and logs the change, but leaves the segments to the caller. Returns the ids. */
export function removeDocuments(
  store: Store,
  index: StoredIndex,
  documents: readonly { id: string; version: number }[],
): string[] {
  const write = nextWrite(store.db);
  for (const { version } of documents) markRemoved(store.db, version, write);
  const ids = documents.map(({ id }) => id);
  saveIds(store.db, write, ids);
  logDocumentChanges(store, "DOCUMENTS_DELETED", index, { write, removed: ids.length });
  return ids;
}

function resultOf({ db }: Store, { info }: StoredIndex, ids: string[], warnings: string[] = []): WriteResult {
  return { indexName: info.name, count: ids.length, ids, skipped: [], cursor: currentCursor(db), warnings };
}
