import { requireIndex } from "../../engine/access.ts";
import { FieldCatalog } from "../../engine/fields/catalog.ts";
import { inBatches } from "../batches.ts";
import { recordOf } from "../catalog/indexes.ts";
import { takesWrites } from "../catalog/signature.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { announcementsOf } from "../log/announce.ts";
import { cursorOf, subjectOf } from "../log/stream.ts";
import { inVersionBatches, saveVersions, type Version } from "../log/versions.ts";
import { encodeDocument } from "../mapping/encode.ts";
import { backOff } from "../services/back-off.ts";
import { type BulkAction, type BulkOutcome, bulk } from "../services/bulk.ts";
import { isDiskBlock, unsupported } from "../services/failure.ts";
import { attachVectors } from "../vectors/attach.ts";
import { type Edit, Editor, textLength } from "./edits.ts";
import type { Progress } from "./progress.ts";
import { bodiesOf, type CurrentRow, readDocuments } from "./read.ts";

/** What is about to be sent for one document. */
export interface Step {
  version: Version;
  action: BulkAction;
  /** The import that wrote the document which this replaces. */
  earlierWriter: string | undefined;
}

/** Another write came first, or the index is being swapped for another. */
function isWorthRedoing({ status, error }: BulkOutcome): boolean {
  return /version_conflict|cluster_block|index_not_found/.test(error?.type ?? "") && !isDiskBlock(status, error);
}

/** Carries out a batch of edits, makes it searchable and announces it. What fails is noted in `progress`. */
export async function applyEdits(
  cluster: Cluster,
  name: string,
  edits: readonly Edit[],
  progress: Progress,
): Promise<void> {
  let pending = edits;
  let redo: { step: Step; outcome: BulkOutcome }[] = [];
  for await (const _ of backOff()) {
    const { index, rows } = await cluster.catalog.reading(async ({ indexes }) => {
      const index = requireIndex(indexes, name, []);
      return {
        index,
        rows: await readDocuments(
          cluster,
          index.physical,
          pending.map(({ id }) => id),
        ),
      };
    });
    requireCurrent(cluster, index);
    // The size of a patched document is known only now that it has been read, so the batch may need splitting.
    const batches = [...inBatches(pending, (edit) => textLength(edit, rows.get(edit.id)?.body))];
    if (batches.length > 1) {
      new Editor(cluster, index).run(pending, bodiesOf(rows));
      for (const batch of batches) await applyEdits(cluster, name, batch, progress);
      return;
    }
    const fields = new FieldCatalog(index.record.fields, index.settings, cluster.limits);
    const steps = planSteps(cluster, index, { edits: pending, rows, fields, writer: progress.writer });
    if (steps.length === 0) return;
    await attachVectors(
      cluster,
      index,
      steps.map(({ action }) => action),
      { from: index },
    );
    progress.warn(await commitFields(cluster, index, fields));

    redo = [];
    for (const batch of inVersionBatches(cluster, steps, ({ version }) => version)) {
      for (const [n, outcome] of (await send(cluster, index, batch, progress)).entries()) {
        if (isWorthRedoing(outcome)) redo.push({ step: batch[n], outcome });
        else progress.note(batch[n], outcome);
      }
    }
    const ids = new Set(redo.map(({ step }) => step.version.id));
    pending = pending.filter(({ id }) => ids.has(id));
    if (pending.length === 0) return;
  }
  for (const { step, outcome } of redo) progress.note(step, outcome);
}

interface Batch {
  edits: readonly Edit[];
  rows: ReadonlyMap<string, CurrentRow>;
  fields: FieldCatalog;
  writer: string | undefined;
}

/** Each action holds only if its document is still as in `rows`. */
export function planSteps(cluster: Cluster, index: ClusterIndex, { edits, rows, fields, writer }: Batch): Step[] {
  const analyzer = cluster.analyzers.of(index.settings);
  const now = Date.now();
  const times = new Map(edits.map(({ id, updatedAt }) => [id, updatedAt]));
  return Array.from(new Editor(cluster, index).run(edits, bodiesOf(rows)), ([id, outcome]): Step => {
    const row = rows.get(id);
    const target = { _id: id, ...row?.condition };
    const step = { version: { id, before: row?.body }, earlierWriter: row?.writer };
    if (outcome === "deleted") return { ...step, action: [{ delete: target }] };
    const after = { id, body: outcome.body, updatedAt: times.get(id) ?? now };
    const encoded = encodeDocument(outcome.data, fields.observe(outcome.values, id), index, analyzer);
    const document = { ...after, place: row?.place ?? nextPlace(), writer, ...encoded };
    return { ...step, version: { ...step.version, after }, action: [{ [row ? "index" : "create"]: target }, document] };
  });
}

/** Fields go into the catalog before their documents into the index, so that none is ever unknown. Returns warnings. */
export async function commitFields(cluster: Cluster, index: ClusterIndex, fields: FieldCatalog): Promise<string[]> {
  const { changed, warnings } = fields.finish();
  if (!changed) return warnings;
  return cluster.catalog.update((state) => {
    const record = recordOf(state, index);
    const update = fields.finish(record.fields);
    if (update.changed) Object.assign(record, { fields: update.fields, updatedAt: Date.now() });
    return update.warnings;
  });
}

export function requireCurrent(cluster: Cluster, { name, record }: ClusterIndex): void {
  if (takesWrites(cluster, record)) return;
  throw unsupported(
    `writing to index "${name}", which was built by another version of siftql or with other plugins`,
    "Match this gateway to the others, or rebuild the index with optimizeIndex.",
  );
}

function send(
  cluster: Cluster,
  index: ClusterIndex,
  steps: readonly Step[],
  progress: Progress,
): Promise<BulkOutcome[]> {
  const versions = steps.map(({ version }) => version);
  const subject = subjectOf(index);
  return cluster.intents.during(
    { type: "documents", index: subject, ids: versions.map(({ id }) => id) },
    async (intent) => {
      await saveVersions(cluster, intent, versions);
      progress.inDoubt = versions.map(({ id }) => id);
      const outcomes = await bulk(
        cluster.openSearch,
        index.physical,
        steps.map(({ action }) => action),
        true,
      );
      const done = versions.filter((_, n) => !outcomes[n].error);
      // After a server error, a document may or may not be written. The intent is left to go stale, for housekeeping to
      // check.
      const settled = outcomes.every(({ status }) => status < 500);
      const head = await cluster.stream.append(announcementsOf(subject, intent, done), settled ? intent : undefined);
      progress.inDoubt = [];
      progress.cursor = cursorOf(head);
      return outcomes;
    },
  );
}

let lastPlace = 0;

/** Microseconds since 1970, so that gateways agree on the order of writes as well as their clocks do. */
function nextPlace(): number {
  lastPlace = Math.max(lastPlace + 1, Date.now() * 1_000);
  return lastPlace;
}
