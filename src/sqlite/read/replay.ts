import { badInput, SiftqlError } from "../../core/errors.ts";
import { allowsName, isFiltered, visibleIndexes } from "../../engine/access.ts";
import type { Change, ChangedVersion, ChangeKind, ChangePage, ChangesRequest } from "../../engine/changes.ts";
import type { DocumentRow } from "../../engine/search-result.ts";
import type { ReadContext } from "../../index/index-view.ts";
import { cursorAt, cursorExpired, type LogPosition, parseCursor } from "../store/change-cursor.ts";
import { trimmedThrough } from "../store/change-log.ts";
import { bodyRemovedBy, findAddedBy } from "../store/documents.ts";
import type { Store } from "../store/store.ts";
import { scopeGuard } from "../write/scope-guard.ts";

const DEFAULT_LIMIT = 100;

interface ChangeRow {
  number: number;
  kind: ChangeKind;
  index_id: string;
  index_name: string;
  aliases: string;
  generation: number;
  at: number;
  id_list: number | null;
}

/** A page of the change log, as the caller's scopes let it be seen. */
export function readChanges(store: Store, request: ChangesRequest, context: ReadContext): ChangePage {
  const { db, state } = store;
  const limit = checkLimit(request.limit ?? DEFAULT_LIMIT, context.limits.maxLimit);
  const concerns = relevance(store, request.index, context);
  const start = startOf(store, request.after, context);
  const changes: Change[] = [];
  let cursor = cursorAt(state, start.change, start.halfway);
  for (let number = start.halfway ? start.change : start.change + 1; number <= state.lastChange; number++) {
    context.deadline.check();
    const [row] = db.rows<ChangeRow>("SELECT * FROM changes WHERE number = ?", number);
    for (const change of concerns(row) ? changesOf(store, row, context) : []) {
      if (change.cursor === cursor) continue;
      if (changes.length === limit) return { changes, cursor, hasMore: true };
      changes.push(change);
      cursor = change.cursor;
    }
    cursor = cursorAt(state, number);
  }
  return { changes, cursor, hasMore: false };
}

/** The documents of an upsert as it wrote them. */
export function writtenBy(store: Store, change: Change): DocumentRow[] {
  const source = sourceOf(store, change);
  return change.ids.map((id) => {
    const row = source && findAddedBy(store.db, source.generation, source.write, id);
    if (!row) throw cursorExpired();
    return row;
  });
}

export function changedVersions(store: Store, change: Change, { scopes, deadline }: ReadContext): ChangedVersion[] {
  const { db, state } = store;
  const index = store.byId(change.indexId);
  const source = sourceOf(store, change);
  if (!index || !source || source.number <= state.historyFrom) throw cursorExpired();
  store.require(index.info.name, scopes);
  const { generation, write } = source;
  return change.ids.flatMap((id) => {
    deadline.check();
    const bodies = [bodyRemovedBy(db, generation, write, id), findAddedBy(db, generation, write, id)?.body];
    return bodies.flatMap((body) => (body === undefined ? [] : { id, body }));
  });
}

function sourceOf(
  { db, state }: Store,
  { cursor, indexId }: Change,
): { number: number; generation: number; write: number } | undefined {
  return db.row(
    `SELECT number, generation, write FROM changes JOIN id_lists ON id_lists.id = id_list
     WHERE number = ? AND index_id = ?`,
    parseCursor(state, cursor).change,
    indexId,
  );
}

export function checkLimit(limit: number, max: number): number {
  if (!Number.isInteger(limit) || limit < 0) throw badInput(`limit must be a whole number, 0 or more, not ${limit}.`);
  if (limit > max) throw new SiftqlError("LIMIT_EXCEEDED", `limit is ${limit}, but may be at most ${max}.`);
  return limit;
}

function startOf({ db, state }: Store, after: string | undefined, { scopes }: ReadContext): LogPosition {
  const trimmed = trimmedThrough(db);
  if (after === undefined) {
    return { change: isFiltered(scopes) ? Math.max(trimmed, state.historyFrom) : trimmed, halfway: false };
  }
  const position = parseCursor(state, after);
  if (position.change < trimmed + Number(position.halfway)) throw cursorExpired();
  return position;
}

/** A name stands for the index that it leads to now, and for any that it led to when the change was made. */
function relevance(store: Store, name: string | undefined, { scopes }: ReadContext): (row: ChangeRow) => boolean {
  const namesOf = (row: ChangeRow): string[] => [row.index_name, ...JSON.parse(row.aliases)];
  if (name !== undefined) {
    const id = store.find(name, scopes)?.info.id;
    return (row) => row.index_id === id || namesOf(row).includes(name);
  }
  const visible = new Set(visibleIndexes(store.infos, scopes).map(({ id }) => id));
  return (row) => visible.has(row.index_id) || namesOf(row).some((former) => allowsName(former, scopes));
}

function changesOf(store: Store, row: ChangeRow, { scopes, limits, deadline }: ReadContext): Change[] {
  const { db, state } = store;
  const { number, kind, generation } = row;
  const cursor = cursorAt(state, number);
  const change = { cursor, kind, indexId: row.index_id, indexName: row.index_name, at: new Date(row.at), ids: [] };
  const list = db.row<{ write: number; ids: string }>("SELECT write, ids FROM id_lists WHERE id = ?", row.id_list);
  if (!list) return [change];
  const ids: string[] = JSON.parse(list.ids);
  if (!isFiltered(scopes)) return [{ ...change, ids }];

  const index = store.byId(row.index_id);
  // With its index went the fields that the filter is read against, and INDEX_DELETED says all that matters.
  if (!index) return [];
  if (number <= state.historyFrom) throw cursorExpired();
  const guard = scopeGuard(index.info, scopes, limits);
  const inScope = (body: string | undefined): boolean => body !== undefined && guard?.allows(body) === true;
  const written: string[] = [];
  const left: string[] = [];
  for (const id of ids) {
    deadline.check();
    if (kind === "DOCUMENTS_UPSERTED" && inScope(findAddedBy(db, generation, list.write, id)?.body)) written.push(id);
    else if (inScope(bodyRemovedBy(db, generation, list.write, id))) left.push(id);
  }
  const deletion: Change = {
    ...change,
    kind: "DOCUMENTS_DELETED",
    cursor: cursorAt(state, number, written.length > 0),
    ids: left,
  };
  return [deletion, { ...change, ids: written }].filter((part) => part.ids.length > 0);
}
