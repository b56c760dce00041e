import {
  findIndex,
  isFiltered,
  requireIndex,
  requireUnfiltered,
  scopeTest,
  visibleIndexes,
} from "../../engine/access.ts";
import type { Change, ChangedVersion, ChangePage, ChangesRequest } from "../../engine/changes.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import { checkCount } from "../../engine/prepare/numbers.ts";
import type { Scope } from "../../engine/scope.ts";
import type { DocumentRow } from "../../engine/search-result.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { cursorExpired, cursorOf, type Entry, type Position, positionOf, type Subject } from "./stream.ts";
import { readVersions, type Version } from "./versions.ts";

const DEFAULT_LIMIT = 100;
/** A reader who may see few of the changes gets a short page and `hasMore`, not a long wait. */
const MAX_ENTRIES_READ = 2_000;
const ENTRIES_PER_READ = 200;

export async function readChanges(cluster: Cluster, request: ChangesRequest): Promise<ChangePage> {
  const { stream, scopes } = cluster;
  const limit = checkCount(request.limit ?? DEFAULT_LIMIT, "limit", cluster.limits.maxLimit);
  const changes: Change[] = [];
  let position = request.after === undefined ? undefined : positionOf(request.after);
  for (let read = 0; ; read += ENTRIES_PER_READ) {
    const { entries, head } = await stream.read(
      position,
      read === 0 ? Math.min(limit + 1, ENTRIES_PER_READ) : ENTRIES_PER_READ,
    );
    const { indexes } = await cluster.catalog.snapshot();
    const concerns = relevance(indexes, request.index, scopes);
    position ??= { epoch: head.epoch, number: entries.length > 0 ? entries[0].number - 1 : head.number };

    for (const entry of entries) {
      const parts = concerns(entry.index) ? await changesOf(cluster, entry, head.epoch, indexes) : [];
      for (const { at, change } of parts.filter(({ at }) => !(at.half && position?.half))) {
        if (changes.length === limit) return { changes, cursor: cursorOf(position), hasMore: true };
        changes.push(change);
        position = at;
      }
      position = { epoch: head.epoch, number: entry.number };
    }
    const hasMore = position.number < head.number;
    if (!hasMore || read >= MAX_ENTRIES_READ) return { changes, cursor: cursorOf(position), hasMore };
  }
}

/** The documents of an upsert as they were written. */
export async function writtenRows(cluster: Cluster, change: Change): Promise<DocumentRow[]> {
  const { entries } = await cluster.stream.read({ ...positionOf(change.cursor), half: true }, 1);
  const [entry] = entries;
  if (entry?.index.id !== change.indexId || entry.kind !== "DOCUMENTS_UPSERTED") return [];
  const ids = new Set(change.ids);
  return (await versionsOf(cluster, entry)).flatMap(({ id, after }) => (after && ids.has(id) ? [after] : []));
}

export async function changedVersions(cluster: Cluster, change: Change): Promise<ChangedVersion[]> {
  requireUnfiltered(cluster.scopes, "changedVersions");
  const index = requireIndex((await cluster.catalog.snapshot()).indexes, change.indexName, cluster.scopes);
  const { entries } = await cluster.stream.read({ ...positionOf(change.cursor), half: true }, 1);
  if (entries[0]?.index.id !== index.id) throw cursorExpired();
  return (await versionsOf(cluster, entries[0])).flatMap(({ id, before, after }) =>
    [before, after?.body].flatMap((body) => (body === undefined ? [] : { id, body })),
  );
}

/** A name stands for the index that it leads to now, and for any that it led to when the change was made. */
function relevance(
  indexes: readonly ClusterIndex[],
  name: string | undefined,
  scopes: readonly Scope[],
): (index: Subject) => boolean {
  if (name !== undefined) {
    const id = findIndex(indexes, name, scopes)?.id;
    return (index) => index.id === id || index.name === name || index.aliases.includes(name);
  }
  const visible = new Set(visibleIndexes(indexes, scopes).map(({ id }) => id));
  return (index) => visible.has(index.id) || visibleIndexes([index], scopes).length > 0;
}

/** To a filtered reader, an upsert is a delete of the documents that left its scope and an upsert of those within. */
async function changesOf(
  cluster: Cluster,
  entry: Entry,
  epoch: string,
  indexes: readonly ClusterIndex[],
): Promise<{ at: Position; change: Change }[]> {
  const { number } = entry;
  const { id: indexId, name: indexName } = entry.index;
  const part = (kind: Change["kind"], ids: string[], half = false): { at: Position; change: Change } => {
    const at = { epoch, number, half };
    return { at, change: { cursor: cursorOf(at), kind, indexId, indexName, at: new Date(entry.at), ids } };
  };
  if (entry.ids.length === 0 || !isFiltered(cluster.scopes)) return [part(entry.kind, entry.ids)];
  const index = indexes.find(({ id }) => id === indexId);
  // With its index went the fields that the filter would be read against.
  if (!index) return [];

  const test = scopeTest(index, cluster.scopes, cluster.limits);
  const within = (body: string | undefined): boolean =>
    body !== undefined && test?.(fieldValues(JSON.parse(body), index.settings)) === true;
  const upserted: string[] = [];
  const deleted: string[] = [];
  for (const { id, before, after } of await versionsOf(cluster, entry)) {
    if (within(after?.body)) upserted.push(id);
    else if (within(before)) deleted.push(id);
  }
  const parts = [part("DOCUMENTS_DELETED", deleted, upserted.length > 0), part("DOCUMENTS_UPSERTED", upserted)];
  return parts.filter(({ change }) => change.ids.length > 0);
}

async function versionsOf(cluster: Cluster, { versions: name, ids }: Entry): Promise<Version[]> {
  const versions = name === undefined ? [] : await readVersions(cluster, name);
  if (!versions) throw cursorExpired();
  const announced = new Set(ids);
  return versions.filter(({ id }) => announced.has(id));
}
