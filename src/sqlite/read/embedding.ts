import type { Counted } from "../../embedding/background.ts";
import { findSpace, isSettled, wantedRecipe } from "../../embedding/spaces.ts";
import { documentCount, type ReadContext } from "../../index/index-view.ts";
import { SegmentReader } from "../../index/segment-reader.ts";
import { type Gaps, gapsOf, slabCount } from "../../index/vector/slabs.ts";
import type { Store } from "../store/store.ts";
import type { StoredIndex } from "../store/stored-index.ts";
import { type StoredSpace, StoredVectors } from "../store/vectors.ts";

/** As `Backlog.pending`, with versions for documents. */
export function pendingVersions(
  store: Store,
  { indexId, limit }: { indexId: string; limit: number },
  context: ReadContext,
): number[] | undefined {
  const index = store.byId(indexId);
  if (!index?.info.settings.embedding.enabled) return undefined;
  const wanted = findSpace(index.spaces, wantedRecipe(index.info, store.config.defaultModel));
  const versions: number[] = [];
  for (const { reader, gaps } of allGaps(store, index, wanted, context)) {
    for (const doc of gaps.pending) {
      if (reader.live.has(doc) && versions.push(reader.segment.versions()[doc]) === limit) return versions;
    }
  }
  return versions.length > 0 || !isSettled(index.spaces, wanted) ? versions : undefined;
}

/** Undefined for an index without embeddings. */
export function countEmbedded(store: Store, name: string, context: ReadContext): Counted | undefined {
  const index = store.require(name, context.scopes);
  if (!index.info.settings.embedding.enabled) return undefined;
  const recipe = wantedRecipe(index.info, store.config.defaultModel);
  const wanted = findSpace(index.spaces, recipe);
  const refused: string[] = [];
  let [pending, without] = [0, 0];
  for (const { reader, gaps } of allGaps(store, index, wanted, context)) {
    const live = (docs: Int32Array): Int32Array => (reader.deleted ? docs.filter((doc) => reader.live.has(doc)) : docs);
    const [first] = live(gaps.refused);
    if (first !== undefined && refused.length === 0) refused.push(reader.read(first).id);
    pending += live(gaps.pending).length;
    without += live(gaps.bare).length + live(gaps.refused).length;
  }
  const { dimensions = null, error = null } = wanted ?? {};
  return {
    model: recipe.model,
    dimensions,
    error,
    embedded: documentCount(index) - pending - without,
    pending,
    refused,
  };
}

function* allGaps(
  { db }: Store,
  index: StoredIndex,
  space: StoredSpace | undefined,
  { deadline }: ReadContext,
): Generator<{ reader: SegmentReader; gaps: Gaps }> {
  // No space has the id 0, so that every document is pending.
  const vectors = new StoredVectors(db, space ?? { id: 0, revision: 0, axis: null });
  for (const reader of SegmentReader.allOf(index, deadline)) {
    for (let number = 0; number < slabCount(reader); number++) yield { reader, gaps: gapsOf(vectors, reader, number) };
  }
}
