import { isDeepStrictEqual } from "node:util";
import { SiftqlError } from "../../core/errors.ts";
import { findIndex, isFiltered, requireAutoCreate, requireUnfiltered } from "../../engine/access.ts";
import { checkSomeLeft } from "../../engine/documents/none-left.ts";
import { parseDocument } from "../../engine/documents/parse.ts";
import { FieldCatalog } from "../../engine/fields/catalog.ts";
import { retypes } from "../../engine/fields/drop.ts";
import { checkStrictly } from "../../engine/fields/strict.ts";
import { VectorLengths } from "../../engine/fields/vectors.ts";
import { checkNewName } from "../../engine/names.ts";
import { DEFAULT_SETTINGS } from "../../engine/settings.ts";
import type { ImportedDocument, ImportRequest, ImportResult } from "../../engine/writes.ts";
import { rebatched } from "../batches.ts";
import { addIndex, draftRecord, indexNamed, recordOf, settingsAfter, updateIndex } from "../catalog/indexes.ts";
import { signatureOf } from "../catalog/signature.ts";
import { swapIn, withStaging } from "../catalog/staging.ts";
import { type ClusterIndex, describeIndex, type IndexRecord, takenNames } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { announcing } from "../log/announce.ts";
import { cursorOf } from "../log/stream.ts";
import { bulk } from "../services/bulk.ts";
import { uniqueId } from "../services/names.ts";
import { refresh } from "../services/physical-index.ts";
import { attachVectors } from "../vectors/attach.ts";
import { applyEdits, commitFields, planSteps, requireCurrent } from "./apply.ts";
import { type Edit, Editor, textLength, upsertEdit } from "./edits.ts";
import { Progress, withProgress } from "./progress.ts";
import { bodiesOf, readDocuments } from "./read.ts";
import { withSpool } from "./spool.ts";

export interface ClusterImport extends ImportRequest {
  documents: AsyncIterable<readonly ClusterDocument[]> | Iterable<readonly ClusterDocument[]>;
  /** With `replace`, for an index that moves here from another engine: these take the place of its own. */
  moved?: Pick<IndexRecord, "settings" | "fields">;
}

export interface ClusterDocument extends ImportedDocument {
  /** Left out: now. */
  updatedAt?: number;
}

type Upsert = Edit & { type: "upsert" };

export async function importDocuments(cluster: Cluster, request: ClusterImport): Promise<ImportResult> {
  request.signal?.throwIfAborted();
  const { indexes } = await cluster.catalog.snapshot();
  const existing = findIndex(indexes, request.index, cluster.scopes);
  if (!existing) requireAutoCreate(indexes, request.index, cluster.scopes);
  else if (request.replace) requireUnfiltered(cluster.scopes, "replace");
  if (!existing) checkNewName(request.index, takenNames({ indexes }));
  const record = existing?.record ?? draftRecord(cluster, request.index, DEFAULT_SETTINGS);
  const settings = settingsAfter(request.moved?.settings ?? record.settings, request.settings);
  const updates = !isDeepStrictEqual(settings, record.settings);
  if (updates) requireUnfiltered(cluster.scopes, "settings");

  const index = describeIndex({ ...record, settings, fields: startingFields(request, record) });
  const progress = new Progress(uniqueId());
  if (existing && !request.replace) await addTo(cluster, index, request, { progress, updates });
  else await load(cluster, index, request, { progress, updates });
  const { count, repeated, warnings } = progress;
  return {
    indexName: index.name,
    count,
    repeated,
    warnings,
    cursor: progress.cursor ?? cursorOf(await cluster.stream.head()),
  };
}

function startingFields(request: ClusterImport, record: IndexRecord): IndexRecord["fields"] {
  return request.moved?.fields ?? (retypes(request) ? [] : record.fields);
}

interface Run {
  progress: Progress;
  /** Whether the settings change. */
  updates: boolean;
}

/** Fills a new physical index, which then appears all at once. */
async function load(
  cluster: Cluster,
  draft: ClusterIndex,
  request: ClusterImport,
  { progress, updates }: Run,
): Promise<void> {
  const { settings } = draft;
  const fields = new FieldCatalog(draft.record.fields, settings, cluster.limits);
  progress.cursor = await withStaging(cluster, draft, async (physical) => {
    const index = describeIndex({ ...draft.record, physical, signature: signatureOf(cluster) }, draft);
    for await (const edits of checked(cluster, index, request)) {
      request.signal?.throwIfAborted();
      progress.noteRepeatsIn(edits);
      const rows = await readDocuments(
        cluster,
        physical,
        edits.map(({ id }) => id),
      );
      const steps = planSteps(cluster, index, { edits, rows, fields, writer: progress.writer });
      const actions = steps.map(({ action }) => action);
      await attachVectors(cluster, index, actions, { from: draft });
      const outcomes = await bulk(cluster.openSearch, physical, actions, false);
      for (const [n, step] of steps.entries()) progress.note(step, outcomes[n]);
      progress.throwIfAnyFailed();
    }
    await refresh(cluster.openSearch, physical);
    request.signal?.throwIfAborted();

    const isNew = draft.physical === "";
    const replacing = [...(updates ? (["INDEX_UPDATED"] as const) : []), "INDEX_CLEARED" as const];
    return announcing(
      cluster,
      index,
      { kinds: isNew ? ["INDEX_CREATED"] : replacing, physical, loaded: true },
      (state) => {
        const current = isNew ? index.record : recordOf(state, index);
        const update = fields.finish(startingFields(request, current));
        const record = {
          ...index.record,
          aliases: current.aliases,
          spaces: current.spaces,
          fields: update.fields,
          updatedAt: Date.now(),
        };
        progress.warn(update.warnings);
        (isNew ? addIndex : swapIn)(state, record);
      },
    );
  });
}

/** Checks every document first, keeping them in a file, so that a bad one leaves the index as it was. */
async function addTo(
  cluster: Cluster,
  index: ClusterIndex,
  request: ImportRequest,
  { progress, updates }: Run,
): Promise<void> {
  requireCurrent(cluster, index);
  const fields = new FieldCatalog(index.record.fields, index.settings, cluster.limits);
  await withSpool<[id: string, body: string][]>(async (spool) => {
    for await (const edits of checked(cluster, index, request)) {
      for (const { id, document } of edits) fields.observe(document.values, id);
      await spool.add(edits.map(({ id, document }) => [id, document.body]));
    }
    // Past this point it appears batch by batch, so it is carried through.
    request.signal?.throwIfAborted();
    if (updates) await updateIndex(cluster, index.name, request.settings ?? {});
    const current = await indexNamed(cluster, index.name);
    progress.warn(await commitFields(cluster, current, fields));
    try {
      for await (const batch of spool.read()) {
        const edits = batch.map(([id, body]) =>
          upsertEdit(JSON.parse(body), current.settings, cluster.limits, { id, body }),
        );
        progress.noteRepeatsIn(edits);
        await applyEdits(cluster, index.name, edits, progress);
        progress.throwIfAnyFailed();
      }
    } catch (error) {
      throw withProgress(error, [progress]);
    }
  });
}

/** The request's documents in batches, less the bad ones if it asks for that. */
function checked(cluster: Cluster, index: ClusterIndex, request: ClusterImport): AsyncGenerator<Upsert[]> {
  const { documents, onBadDocument, signal, moved } = request;
  const editor = new Editor(cluster, index);
  const lengths = new VectorLengths(index.fields);
  const unlessBad = <T>(check: () => T): T[] => {
    try {
      return [check()];
    } catch (error) {
      if (!onBadDocument || !(error instanceof SiftqlError) || error.code === "FORBIDDEN") throw error;
      onBadDocument(error.message);
      return [];
    }
  };
  async function* edits(): AsyncGenerator<Upsert[]> {
    let [position, kept] = [0, 0];
    for await (const batch of signal ? untilAborted(documents, signal) : documents) {
      const good = batch.flatMap((document) =>
        unlessBad(() => {
          const edit = editOf(cluster, index, document, position++);
          // The documents of an index that moves here may be older than its settings.
          if (!moved) checkStrictly(index, edit.document, edit.place);
          if (!moved) lengths.check(edit.document, edit.place);
          return { ...edit, updatedAt: document.updatedAt };
        }),
      );
      if (isFiltered(cluster.scopes)) {
        const rows = await readDocuments(
          cluster,
          index.physical,
          good.map(({ id }) => id),
        );
        editor.run(good, bodiesOf(rows));
      }
      kept += good.length;
      yield good;
    }
    checkSomeLeft(request, { kept, skipped: position - kept });
  }
  return rebatched(edits(), textLength);
}

/** Throws the signal's reason as soon as it aborts, without waiting for a source that has stalled. */
async function* untilAborted<T>(source: AsyncIterable<T> | Iterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const items = (async function* () {
    yield* source;
  })();
  try {
    for (;;) {
      signal.throwIfAborted();
      const { done, value } = await new Promise<IteratorResult<T>>((resolve, reject) => {
        const abort = (): void => reject(signal.reason);
        signal.addEventListener("abort", abort);
        items
          .next()
          .then(resolve, reject)
          .finally(() => signal.removeEventListener("abort", abort));
      });
      if (done) return;
      yield value;
    }
  } finally {
    // The import has its outcome already, whatever closing the source comes to.
    items.return().catch(() => {});
  }
}

function editOf(
  { limits }: Cluster,
  { settings }: ClusterIndex,
  { data, ...from }: ImportedDocument,
  position: number,
): Upsert {
  const place = { ...from, position };
  if (typeof data !== "string") return upsertEdit(data, settings, limits, place);
  return upsertEdit(parseDocument(data, place), settings, limits, { ...place, body: data });
}
