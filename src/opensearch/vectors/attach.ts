import { type NewVectors, wrongLength } from "../../embedding/background.ts";
import { hashOf, passagesOf } from "../../embedding/passages.ts";
import { recipeOf } from "../../embedding/spaces.ts";
import { findField } from "../../engine/fields/lookup.ts";
import type { Vector } from "../../engine/vector.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Cluster } from "../cluster.ts";
import { oneOf, withIds } from "../query/dsl.ts";
import type { BulkAction } from "../services/bulk.ts";
import { search } from "../services/searching.ts";
import {
  EMBEDDED,
  encodePassage,
  HASHES,
  knnField,
  marksOf,
  passagesIn,
  type StoredPassage,
  spaceId,
  vectorsField,
} from "./layout.ts";

/** Documents are read for their vectors so many at a time. */
const PAGE_SIZE = 200;

/** What is about to be indexed. */
type Encoded = { id: string; body: string } & Record<string, unknown>;

export interface VectorSources {
  /** The index that searches use now, in which existing vectors are looked up. */
  from: ClusterIndex;
  given?: NewVectors;
  /** Whether the documents are the same as in `from`, so that they keep the vectors that searches use now. */
  unchanged?: boolean;
}

export interface Attached {
  /** By hash, the texts that have no vector yet. */
  texts: Map<string, string>;
  /** The documents that still wait for one of those. */
  waiting: Set<string>;
  dimensions: number | undefined;
}

/** Adds to the documents of `actions` the vectors that they bring, that are given, or that the index already has. */
export async function attachVectors(
  cluster: Cluster,
  index: ClusterIndex,
  actions: readonly BulkAction[],
  { from, given = new Map(), unchanged = false }: VectorSources,
): Promise<Attached> {
  const { settings } = index;
  const attached: Attached = { texts: new Map(), waiting: new Set(), dimensions: undefined };
  if (!settings.embedding.enabled) return attached;
  const documents = actions.flatMap(([, document]) => (document as Encoded | undefined) ?? []);
  const passages = documents.map(({ body }) => passagesOf(JSON.parse(body), settings));
  const brought = passages.flat().find(({ content }) => typeof content !== "string")?.content.length;
  const declared = findField(index, settings.embedding.vectorField ?? "")?.dimensions;
  const recipe = recipeOf(settings, declared ?? brought, cluster.embedders.defaultModel);
  const wanted = spaceId(recipe);
  // During a change of model, searches still use the old space, so it is kept up to date too.
  const serving = from.record.spaces?.find(({ id }) => id !== wanted && id === from.vectors?.id);
  const spaces = [{ ...recipe, id: wanted }, ...(serving?.signature === recipe.signature ? [serving] : [])];
  const texts = passages.flat().filter(({ content }) => typeof content === "string");
  const known = await knownVectors(
    cluster,
    from,
    spaces.flatMap(({ model }) => texts.map((one) => hashOf(one, model))),
  );

  attached.dimensions = declared ?? from.record.spaces?.find(({ id }) => id === wanted)?.dimensions ?? undefined;
  for (const { id, model } of spaces) {
    const marks = marksOf(id);
    for (const [n, document] of documents.entries()) {
      const stored: StoredPassage[] = [];
      let waits = false;
      for (const passage of passages[n]) {
        const { chunk, content } = passage;
        const hash = hashOf(passage, model);
        const vector = typeof content === "string" ? (known.get(hash) ?? given.get(hash)) : content;
        if (vector) stored.push({ hash, chunk, vector });
        if (vector !== undefined) continue;
        waits = true;
        if (id === wanted) attached.texts.set(hash, content as string);
      }
      if (waits) {
        if (id === wanted) attached.waiting.add(document.id);
        continue;
      }
      const fitting = id === wanted ? ofOneLength(stored, attached, given, model) : stored;
      const mark = fitting.length > 0 ? marks.embedded : passages[n].length > 0 ? marks.refused : marks.bare;
      await addPassages(cluster, index, document, { space: id, passages: fitting, mark });
    }
  }
  if (unchanged && serving && !spaces.includes(serving)) await carryOver(cluster, from, index, serving.id, documents);
  return attached;
}

/** The first vector of a space sets its length. A model that then gives another is at fault; a document is refused. */
function ofOneLength(
  passages: readonly StoredPassage[],
  space: Pick<Attached, "dimensions">,
  given: NewVectors,
  model: string,
): StoredPassage[] {
  return passages.filter(({ hash, vector }) => {
    space.dimensions ??= vector.length;
    if (vector.length === space.dimensions) return true;
    if (given.has(hash)) throw wrongLength(model, vector.length, space.dimensions);
    return false;
  });
}

/** Copies the documents' vectors in one space from the index that holds them now. */
async function carryOver(
  cluster: Cluster,
  from: ClusterIndex,
  into: ClusterIndex,
  space: number,
  documents: readonly Encoded[],
): Promise<void> {
  const ids = documents.map(({ id }) => id);
  const kept = await passagesOfIds(cluster, from.physical, space, ids);
  for (const document of documents) {
    const passages = kept.get(document.id);
    if (passages?.length)
      await addPassages(cluster, into, document, { space, passages, mark: marksOf(space).embedded });
  }
}

async function addPassages(
  { knn }: Cluster,
  { physical }: ClusterIndex,
  document: Encoded,
  { space, passages, mark }: { space: number; passages: readonly StoredPassage[]; mark: string },
): Promise<void> {
  document[EMBEDDED] = [document[EMBEDDED] ?? [], mark].flat();
  if (passages.length === 0) return;
  document[HASHES] = [document[HASHES] ?? [], passages.map(({ hash }) => hash)].flat();
  document[vectorsField(space)] = passages.map(encodePassage);
  if (await knn.prepare(physical, space, passages[0].vector.length)) {
    document[knnField(space)] = passages.map(({ vector }) => ({ vector: Array.from(vector) }));
  }
}

export async function passagesOfIds(
  { openSearch }: Cluster,
  physical: string,
  space: number,
  ids: readonly (string | number)[],
): Promise<Map<string, StoredPassage[]>> {
  if (ids.length === 0) return new Map();
  const body = { query: withIds(ids), size: ids.length, _source: false, docvalue_fields: [vectorsField(space)] };
  const { hits } = await search(openSearch, physical, body);
  return new Map(hits.hits.map((hit) => [hit._id, passagesIn(hit, space)]));
}

/** Many documents may share a text and fill a page, so each round asks again for those that are left. */
async function knownVectors(
  { openSearch }: Cluster,
  index: ClusterIndex,
  hashes: readonly string[],
): Promise<Map<string, Vector>> {
  const known = new Map<string, Vector>();
  const left = new Set(index.physical === "" ? [] : hashes);
  while (left.size > 0) {
    const body = {
      query: oneOf(HASHES, [...left]),
      size: PAGE_SIZE,
      _source: false,
      docvalue_fields: [vectorsField("*")],
    };
    const { hits } = (await search(openSearch, index.physical, body)).hits;
    for (const { hash, vector } of hits.flatMap((hit) => passagesIn(hit, "*")))
      if (left.delete(hash)) known.set(hash, vector);
    if (hits.length < PAGE_SIZE) break;
  }
  return known;
}
