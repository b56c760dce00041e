import type { QueryTerm, Requirement } from "../../../engine/search/plan.ts";
import type { Selection } from "../selection.ts";

/** Makes a hit of each chunk that has the query's words. If they are spread over several chunks, the best one stands in. */
export function perChunk(selection: Selection): Selection {
  if (selection.docs.length === 0) return selection;
  const { scorer, search } = selection;
  const { leaves, plan } = search;
  const hits = Array.from(selection.docs).flatMap((doc, hit) => {
    const chunked = scorer.chunked(hit);
    if (!chunked) return { doc, chunk: -1, score: scorer.score(hit) };
    const { words, sums } = chunked;
    const matches = (chunk: number): boolean =>
      words.some((word) => word.isIn(chunk)) &&
      holds(plan.requirement, (term) => words[leaves.indexOf(search.leafOf(term))].isWith(chunk));
    const chunks = [...sums.keys()].filter((chunk) => leaves.length === 0 || matches(chunk));
    if (chunks.length === 0) chunks.push(sums.reduce((best, sum, chunk) => (sum > sums[best] ? chunk : best), 0));
    return chunks.map((chunk) => ({ doc, chunk, score: scorer.total(hit, chunked.relevance(chunk)) }));
  });
  return selection.withDocs(
    Uint32Array.from(hits, ({ doc }) => doc),
    { scores: Float64Array.from(hits, ({ score }) => score), chunks: Int32Array.from(hits, ({ chunk }) => chunk) },
  );
}

/** Exclusions were settled for the whole document. */
function holds(requirement: Requirement, has: (term: QueryTerm) => boolean): boolean {
  switch (requirement.type) {
    case "term":
      return has(requirement.term);
    case "near":
      return requirement.terms.every(has);
    case "documents":
      return false;
    case "not":
      return true;
    case "and":
      return requirement.requirements.every((child) => holds(child, has));
    case "or":
      return requirement.requirements.some((child) => holds(child, has));
  }
}
