import { SiftqlError } from "../../core/errors.ts";
import { findIndex, requireAutoCreate, requireIndex } from "../../engine/access.ts";
import { compileFilter } from "../../engine/compile-filter.ts";
import { checkStrictly } from "../../engine/fields/strict.ts";
import { checkNewName } from "../../engine/names.ts";
import { DEFAULT_SETTINGS } from "../../engine/settings.ts";
import type { Write, WriteResult } from "../../engine/writes.ts";
import type { Condition } from "../../query/condition.ts";
import { inBatches } from "../batches.ts";
import { create, draftRecord } from "../catalog/indexes.ts";
import { type ClusterIndex, describeIndex, takenNames } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { cursorOf } from "../log/stream.ts";
import { allOf } from "../query/dsl.ts";
import { candidatesQuery } from "../query/filters.ts";
import { applyEdits } from "./apply.ts";
import { deleteEdits, type Edit, Editor, patchEdit, textLength, upsertEdit } from "./edits.ts";
import { Progress, withProgress } from "./progress.ts";
import { readDocuments, scanDocuments, scopeQuery } from "./read.ts";

interface Planned {
  /** With no physical index, if this write is to create it. */
  index: ClusterIndex;
  batches: Edit[][];
  /** Of a delete by filter, whose documents are looked for when its turn comes. */
  condition?: Condition;
}

/** Whatever can be known to fail is refused before anything is written. */
export async function write(cluster: Cluster, writes: readonly Write[]): Promise<WriteResult[]> {
  const planned = await cluster.catalog.reading(async ({ indexes }) => {
    const known = [...indexes];
    const planned = writes.map((one) => plan(cluster, one, known));
    // A lone batch is checked as a whole when it is applied.
    if (planned.length > 1 || planned.some(({ index, batches }) => batches.length > 1 || index.physical === "")) {
      await rehearse(cluster, planned);
    }
    return planned;
  });
  const done: Progress[] = [];
  const results: WriteResult[] = [];
  try {
    for (const one of planned) {
      const progress = new Progress();
      done.push(progress);
      results.push(await carryOut(cluster, one, progress));
    }
    return results;
  } catch (error) {
    throw withProgress(error, done);
  }
}

/** @param indexes Gains the index that the write would create. */
function plan(cluster: Cluster, write: Write, indexes: ClusterIndex[]): Planned {
  const { scopes, limits } = cluster;
  if ("upsert" in write && !findIndex(indexes, write.index, scopes)) {
    requireAutoCreate(indexes, write.index, scopes);
    checkNewName(write.index, takenNames({ indexes }));
    indexes.push(describeIndex(draftRecord(cluster, write.index, DEFAULT_SETTINGS)));
  }
  const index = requireIndex(indexes, write.index, scopes);
  if ("deleteWhere" in write) {
    return { index, batches: [], condition: compileFilter(write.deleteWhere, index, limits, { strict: true }) };
  }
  const edits =
    "upsert" in write
      ? write.upsert.map((input, position) => upsertEdit(input, index.settings, limits, { position }))
      : "patch" in write
        ? write.patch.map((input, position) => ({
            ...patchEdit(input, index.settings, limits, { position }),
            skipMissing: write.skipMissing,
          }))
        : deleteEdits(write.delete);
  for (const edit of edits) if (edit.type === "upsert") checkStrictly(index, edit.document, edit.place);
  return { index, batches: [...inBatches(edits, textLength)] };
}

/** Runs the edits on copies of their documents. */
async function rehearse(cluster: Cluster, planned: readonly Planned[]): Promise<void> {
  const copies = new Map<ClusterIndex, Map<string, string | undefined>>();
  for (const { index, batches, condition } of planned) {
    const bodies = copies.get(index) ?? new Map<string, string | undefined>();
    copies.set(index, bodies);
    const editor = new Editor(cluster, index);
    candidatesQuery(condition, index);
    for (const edits of batches) {
      const unread = index.physical === "" ? [] : edits.map(({ id }) => id).filter((id) => !bodies.has(id));
      for (const [id, { body }] of await readDocuments(cluster, index.physical, unread)) bodies.set(id, body);
      editor.run(edits, bodies);
    }
  }
}

async function carryOut(
  cluster: Cluster,
  { index, batches, condition }: Planned,
  progress: Progress,
): Promise<WriteResult> {
  const { name } = index;
  if (index.physical === "") await createIfMissing(cluster, name);
  for (const edits of batches) await applyEdits(cluster, name, edits, progress);
  if (condition) await deleteWhere(cluster, name, condition, progress);
  progress.throwIfAnyFailed();
  const written = new Set(progress.ids);
  const ids = condition
    ? progress.ids
    : [...new Set(batches.flat().map(({ id }) => id))].filter((id) => written.has(id));
  const skipped = new Set(batches.flat().flatMap(({ type, id }) => (type === "patch" && !written.has(id) ? id : [])));
  const cursor = progress.cursor ?? cursorOf(await cluster.stream.head());
  return { indexName: name, count: ids.length, ids, skipped: [...skipped], cursor, warnings: progress.warnings };
}

async function createIfMissing(cluster: Cluster, name: string): Promise<void> {
  await cluster.leases.inTurn(`create:${name}`, () =>
    create(cluster, name, DEFAULT_SETTINGS).catch((error) => {
      if (!(error instanceof SiftqlError && error.code === "ALREADY_EXISTS")) throw error;
    }),
  );
}

function deleteWhere(cluster: Cluster, name: string, condition: Condition, progress: Progress): Promise<void> {
  return cluster.catalog.reading(async ({ indexes }) => {
    const index = requireIndex(indexes, name, []);
    const query = allOf([candidatesQuery(condition, index), scopeQuery(cluster, index)]);
    for await (const rows of scanDocuments(cluster, index.physical, query)) {
      await applyEdits(
        cluster,
        name,
        deleteEdits(
          rows.map(({ id }) => id),
          condition,
        ),
        progress,
      );
    }
  });
}
