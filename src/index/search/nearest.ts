import type { Question } from "../../engine/search/inquiry.ts";
import type { DocumentRef, Neighbour } from "../../engine/search/plan.ts";
import { similarityOf, type Vector } from "../../engine/vector.ts";
import { filterQuery } from "../query/filter-query.ts";
import { referredTo } from "../query/query.ts";
import type { Searcher } from "../searcher.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { KnnQuery } from "../vector/knn-query.ts";

export function nearest(
  { vector, requirement, filters, limit }: Question & { ask: "nearest" },
  searcher: Searcher,
): Neighbour[] {
  const store = searcher.view.vectors;
  if (!store?.quantizer) return [];
  const query = new KnnQuery(store, store.quantizer, vector, limit);
  const filter = filterQuery({ type: "and", conditions: filters });
  for (const reader of searcher.readers) query.scan(reader, filter.docs(reader, searcher.match(requirement, reader)));
  return query.nearest();
}

export function vectorsOf(refs: readonly DocumentRef[], { readers }: Searcher): Vector[] {
  return readers.flatMap((reader) =>
    referredTo(refs)
      .docs(reader, reader.live)
      .toArray()
      .flatMap((doc) => passagesOf(reader, doc).map(({ vector }) => vector)),
  );
}

/** By chunk, and under -1 that of a whole document. */
export function similaritiesOf(reader: SegmentReader, doc: number, query: Vector): Map<number, number> {
  return new Map(passagesOf(reader, doc).map(({ chunk, vector }) => [chunk, similarityOf(vector, query)]));
}

function passagesOf({ view, segment }: SegmentReader, doc: number): { chunk: number; vector: Vector }[] {
  return view.vectors?.passages(segment.versions()[doc]) ?? [];
}
