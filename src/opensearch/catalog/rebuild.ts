import { FieldCatalog } from "../../engine/fields/catalog.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import { inBatches } from "../batches.ts";
import type { Cluster } from "../cluster.ts";
import { readDocuments, type StoredRow, scanDocuments } from "../documents/read.ts";
import { announcing } from "../log/announce.ts";
import type { Position, Subject } from "../log/stream.ts";
import { encodeDocument } from "../mapping/encode.ts";
import { type BulkAction, bulk } from "../services/bulk.ts";
import { failureError } from "../services/failure.ts";
import { blockWrites, refresh } from "../services/physical-index.ts";
import { attachVectors } from "../vectors/attach.ts";
import { indexesDiffer, signatureOf } from "./signature.ts";
import { interrupted, swapIn, sweep, withStaging } from "./staging.ts";
import { type ClusterIndex, describeIndex, type IndexRecord } from "./state.ts";

const ENTRIES_PER_READ = 100;

/**
 * Copies an index into a new physical index while it goes on serving, and then the documents written meanwhile.
 * Writers wait only for the last such round and the swap.
 */
export async function rebuild(
  cluster: Cluster,
  index: ClusterIndex,
  settingsOf: (record: IndexRecord) => IndexSettings,
): Promise<void> {
  const { openSearch, stream } = cluster;
  const settings = settingsOf(index.record);
  const signature = signatureOf(cluster);
  await sweep(cluster);
  await withStaging(cluster, { name: index.name, settings, source: index.physical }, async (physical) => {
    const copy = new Copy(cluster, index, describeIndex({ ...index.record, settings, physical, signature }));
    const start = await stream.head();
    await refresh(openSearch, index.physical);
    for await (const rows of scanDocuments(cluster, index.physical)) await copy.put(rows, []);
    const caughtUp = await copy.catchUp(start);
    await blockWrites(openSearch, index.physical);
    await copy.catchUp(caughtUp);
    await refresh(openSearch, physical);

    await announcing(cluster, index, { kinds: ["INDEX_UPDATED"], physical }, (state) => {
      const record = state.indexes.find((other) => other.physical === index.physical);
      if (!record || indexesDiffer(settings, settingsOf(record))) throw interrupted(index.name);
      const { fields } = copy.catalog.finish(record.fields);
      swapIn(state, { ...record, settings: settingsOf(record), fields, physical, signature, updatedAt: Date.now() });
    });
  });
}

class Copy {
  readonly catalog: FieldCatalog;
  readonly #cluster: Cluster;
  readonly #from: ClusterIndex;
  readonly #to: ClusterIndex;

  constructor(cluster: Cluster, from: ClusterIndex, to: ClusterIndex) {
    this.catalog = new FieldCatalog(from.record.fields, to.settings, cluster.limits);
    this.#cluster = cluster;
    this.#from = from;
    this.#to = to;
  }

  async put(rows: readonly StoredRow[], deleted: readonly string[]): Promise<void> {
    const actions = [...rows.map((row) => this.#indexing(row)), ...deleted.map((_id) => [{ delete: { _id } }])];
    await attachVectors(this.#cluster, this.#to, actions, { from: this.#from, unchanged: true });
    const outcomes = await bulk(this.#cluster.openSearch, this.#to.physical, actions, false);
    const failed = outcomes.find(({ error }) => error);
    if (failed) throw failureError(failed.status, failed.error);
  }

  /** Copies again whatever was written after a place in the log, and returns the place that this reaches. */
  async catchUp(after: Position): Promise<Position> {
    const { intents, stream } = this.#cluster;
    const ours = ({ index }: { index: Subject }): boolean => index.id === this.#from.id;
    // An intent ends as its entries are appended, so in this order no write can slip between the two readings.
    const pending = (await intents.all()).filter(ours);
    const ids = new Set(pending.flatMap((intent) => (intent.type === "documents" ? intent.ids : [])));
    const end = await stream.head();
    if (end.epoch !== after.epoch) throw interrupted(this.#from.name);
    for (let { number } = after; number < end.number; ) {
      const { entries } = await stream.read({ epoch: after.epoch, number }, ENTRIES_PER_READ).catch(() => {
        throw interrupted(this.#from.name);
      });
      for (const entry of entries.filter(ours)) for (const id of entry.ids) ids.add(id);
      number += entries.length;
    }
    for (const batch of inBatches([...ids], (id) => id.length)) {
      const found = await readDocuments(this.#cluster, this.#from.physical, batch);
      await this.put(
        [...found.values()],
        batch.filter((id) => !found.has(id)),
      );
    }
    return end;
  }

  #indexing({ id, body, updatedAt, place }: StoredRow): BulkAction {
    const { settings } = this.#to;
    const data = JSON.parse(body);
    const values = this.catalog.observe(fieldValues(data, settings), id);
    const encoded = encodeDocument(data, values, this.#to, this.#cluster.analyzers.of(settings));
    return [{ index: { _id: id } }, { id, body, updatedAt, place, ...encoded }];
  }
}
