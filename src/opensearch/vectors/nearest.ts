import type { Question } from "../../engine/search/inquiry.ts";
import type { DocumentRef, Neighbour, Plan } from "../../engine/search/plan.ts";
import { similarityOf, UNIT, type Vector } from "../../engine/vector.ts";
import { WRITTEN_ORDER } from "../documents/read.ts";
import { allOf, term } from "../query/dsl.ts";
import type { IndexContext } from "../query/index-context.ts";
import { matchingQuery, withinClauseLimit } from "../query/ranking.ts";
import type { Dsl } from "../services/searching.ts";
import { passagesOfIds } from "./attach.ts";
import { EMBEDDED, HEADER_BYTES, knnField, marksOf, passagesIn, type StoredPassage, vectorsField } from "./layout.ts";

/** One more than the cosine of the nearest passage, since a score may not be negative. */
const EXACT_SCORE = `
  List query = params.query;
  int length = query.size();
  int best = Integer.MIN_VALUE;
  for (def value : doc[params.field]) {
    byte[] bytes = value.bytes;
    int at = value.offset + ${HEADER_BYTES};
    int dot = 0;
    for (int n = 0; n < length; n++) dot += (int) query.get(n) * (bytes[at + 2 * n + 1] << 8 | bytes[at + 2 * n] & 255);
    if (dot > best) best = dot;
  }
  return Math.max(0, 1 + best / ${UNIT ** 2}.0);`;

/** OpenSearch chooses the documents, and their similarities are worked out here, as in the embedded engine. */
export async function nearest(
  { vector, requirement, filters, limit }: Question & { ask: "nearest" },
  context: IndexContext,
): Promise<Neighbour[]> {
  const { reader, target } = context;
  const space = target.index.vectors?.id;
  if (space === undefined) return [];
  const usesPlugin = await reader.cluster.knn.prepare(reader.physical(target.index), space, vector.length);
  const { hits } = await withinClauseLimit([], (detail) => {
    const filter = allOf([
      matchingQuery(requirement, context, detail),
      ...context.filters.filter(({ condition }) => filters.includes(condition)).map(({ query }) => query),
    ]);
    return reader.rank([target.index], {
      query: usesPlugin ? knnQuery(space, vector, filter, limit) : bruteForceQuery(space, vector, filter),
      size: limit,
      sort: ["_score", ...WRITTEN_ORDER],
      track_total_hits: false,
      _source: false,
      docvalue_fields: [vectorsField(space)],
    });
  });
  return hits.hits
    .map((hit): Neighbour => {
      const chunks = similaritiesTo(vector, passagesIn(hit, space));
      const similarity = [...chunks.values()].reduce((a, b) => Math.max(a, b), -1);
      chunks.delete(-1);
      return { ref: hit._id, similarity, chunks };
    })
    .sort((a, b) => b.similarity - a.similarity);
}

export async function vectorsOf(ids: readonly DocumentRef[], context: IndexContext): Promise<Vector[]> {
  return [...(await storedPassages(ids, context)).values()].flat().map(({ vector }) => vector);
}

/** By id, what `HitData.similarities` holds. Empty for a plan without meaning. */
export async function similaritiesOf(
  ids: readonly string[],
  { meaning }: Plan,
  context: IndexContext,
): Promise<Map<string, Map<number, number>>> {
  if (!meaning) return new Map();
  const found = await storedPassages(ids, context);
  return new Map(Array.from(found, ([id, passages]) => [id, similaritiesTo(meaning.vector, passages)]));
}

async function storedPassages(
  ids: readonly DocumentRef[],
  { reader, target: { index } }: IndexContext,
): Promise<Map<string, StoredPassage[]>> {
  return index.vectors ? passagesOfIds(reader.cluster, reader.physical(index), index.vectors.id, ids) : new Map();
}

function similaritiesTo(query: Vector, passages: readonly StoredPassage[]): Map<number, number> {
  return new Map(passages.map(({ chunk, vector }) => [chunk, similarityOf(query, vector)]));
}

function knnQuery(space: number, vector: Vector, filter: Dsl, k: number): Dsl {
  const path = knnField(space);
  return {
    nested: {
      path,
      score_mode: "max",
      query: { knn: { [`${path}.vector`]: { vector: Array.from(vector), k, filter } } },
    },
  };
}

function bruteForceQuery(space: number, vector: Vector, filter: Dsl): Dsl {
  const script = { source: EXACT_SCORE, params: { field: vectorsField(space), query: Array.from(vector) } };
  return { script_score: { query: allOf([filter, term(EMBEDDED, marksOf(space).embedded)]), script } };
}
