import { type Backlog, statusOf } from "../../embedding/background.ts";
import { findSpace, isSettled, type Recipe, type Space, wantedRecipe } from "../../embedding/spaces.ts";
import type { Records } from "../../engine/engine.ts";
import { FieldCatalog } from "../../engine/fields/catalog.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { EmbeddingStatus, IndexInfo } from "../../engine/index-info.ts";
import { wholeIndex } from "../catalog/indexes.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { requireCurrent } from "../documents/apply.ts";
import { readDocuments } from "../documents/read.ts";
import { encodeDocument } from "../mapping/encode.ts";
import { not, oneOf, term } from "../query/dsl.ts";
import { bulk } from "../services/bulk.ts";
import { failureError } from "../services/failure.ts";
import { type Dsl, search } from "../services/searching.ts";
import { attachVectors } from "./attach.ts";
import { EMBEDDED, marksOf, passagesIn, spaceId, vectorsField } from "./layout.ts";

/** The documents that lack vectors, by id. Each is indexed again with its vectors, unless it was written meanwhile. */
export function backlogOf(cluster: Cluster, records: Records): Backlog<string> {
  const { openSearch, catalog, embedders } = cluster;
  const recipeFor = (index: IndexInfo): Recipe => wantedRecipe(index, embedders.defaultModel);

  /** Updates the index's spaces in the catalog, unless its settings have changed. `edit` returns the spaces to keep. */
  async function record(index: IndexInfo, edit: (wanted: Space, all: Space[]) => Space[]): Promise<void> {
    const recipe = recipeFor(index);
    await catalog.update(({ indexes }) => {
      const found = indexes.find(({ id }) => id === index.id);
      if (!found || JSON.stringify(found.settings) !== JSON.stringify((index as ClusterIndex).record.settings)) return;
      const all = found.spaces ?? [];
      const fresh = { ...recipe, id: spaceId(recipe), dimensions: null, revision: 0, error: null };
      const wanted = findSpace(all, recipe) ?? fresh;
      found.spaces = edit(wanted, all.includes(wanted) ? all : [...all, wanted]);
    });
    await cluster.stream.append([]);
  }

  return {
    records,
    // A write does not change an index's description, so the head of the change log shows whether anything is new.
    stamp: async () => JSON.stringify(await cluster.stream.head()),
    listIndexes: () => catalog.indexesOnTrust(),

    async pending(info, size) {
      const { physical, record } = info as ClusterIndex;
      const recipe = recipeFor(info);
      const body = { query: pendingIn(spaceId(recipe)), size, _source: false, sort: [{ place: "asc" }] };
      const ids = (await search(openSearch, physical, body)).hits.hits.map(({ _id }) => _id);
      const spaces = record.spaces ?? [];
      return ids.length > 0 || spaces.length === 0 || !isSettled(spaces, findSpace(spaces, recipe)) ? ids : undefined;
    },

    async attach(info, ids, given, last) {
      const index = info as ClusterIndex;
      const { settings, physical } = index;
      requireCurrent(cluster, index);
      const fields = new FieldCatalog(index.record.fields, settings, cluster.limits);
      const actions = Array.from((await readDocuments(cluster, physical, ids)).values(), ({ condition, ...row }) => {
        const data = JSON.parse(row.body);
        const values = fields.observe(fieldValues(data, settings), row.id);
        const encoded = encodeDocument(data, values, index, cluster.analyzers.of(settings));
        return [{ index: { _id: row.id, ...condition } }, { ...row, ...encoded }] as const;
      });
      const { texts, waiting, dimensions } = await attachVectors(cluster, index, actions, {
        from: index,
        given,
        unchanged: true,
      });
      const ready = actions.filter(([, { id }]) => !waiting.has(id));
      if (ready.length === 0 && texts.size > 0) return { model: recipeFor(index).model, texts };

      const errors = (await bulk(openSearch, physical, ready, true)).filter(({ error }) => error);
      const failed = errors.find(({ error }) => !/version_conflict|index_not_found/.test(error?.type ?? ""));
      if (failed) throw failureError(failed.status, failed.error);
      const known = dimensions ?? (await dimensionsIn(cluster, index, spaceId(recipeFor(index))));
      await record(index, (wanted, all) => {
        wanted.dimensions ??= known ?? null;
        wanted.revision++;
        if (texts.size === 0) wanted.error = null;
        return texts.size === 0 && errors.length === 0 && last ? [wanted] : all;
      });
      return { model: recipeFor(index).model, texts };
    },

    recordError: (index, error) =>
      record(index, (wanted, all) => {
        wanted.error = error;
        return all;
      }),
  };
}

export async function embeddingStatus(cluster: Cluster, name: string): Promise<EmbeddingStatus | undefined> {
  const index = await wholeIndex(cluster, name, "embeddingStatus");
  if (!index.settings.embedding.enabled) return undefined;
  const recipe = wantedRecipe(index, cluster.embedders.defaultModel);
  const id = spaceId(recipe);
  // One search, so that both counts are of the same moment.
  const { hits, aggregations } = await search<unknown, Record<string, { doc_count: number }>>(
    cluster.openSearch,
    index.physical,
    {
      aggs: { embedded: { filter: term(EMBEDDED, marksOf(id).embedded) }, pending: { filter: pendingIn(id) } },
      post_filter: term(EMBEDDED, marksOf(id).refused),
      size: 1,
      _source: false,
    },
  );
  const [embedded, pending] = [aggregations.embedded.doc_count, aggregations.pending.doc_count];
  const { dimensions = null, error = null } = findSpace(index.record.spaces ?? [], recipe) ?? {};
  const serves = index.vectors?.id === id && index.vectors.dimensions !== undefined;
  // The catalog hears of vectors a moment after the documents have them, and until then the last one counts as pending.
  const unannounced = !serves && pending === 0 && embedded > 0 ? 1 : 0;
  const counted = {
    model: recipe.model,
    dimensions: serves ? (index.vectors?.dimensions ?? null) : dimensions,
    error,
    embedded: embedded - unannounced,
    pending: pending + unannounced,
    refused: hits.hits.map(({ _id }) => _id),
  };
  return statusOf(index, counted, cluster.embedders);
}

function pendingIn(space: number): Dsl {
  return not(oneOf(EMBEDDED, Object.values(marksOf(space))));
}

/**
 * Reads the vectors' length from a document, for a space that writes filled with vectors that the index already had.
 */
async function dimensionsIn(
  { openSearch }: Cluster,
  { physical }: ClusterIndex,
  space: number,
): Promise<number | undefined> {
  const body = {
    query: term(EMBEDDED, marksOf(space).embedded),
    size: 1,
    _source: false,
    docvalue_fields: [vectorsField(space)],
  };
  const { hits } = (await search(openSearch, physical, body)).hits;
  return hits.flatMap((hit) => passagesIn(hit, space)).at(0)?.vector.length;
}
