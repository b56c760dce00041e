import type { QueryTerm, Requirement } from "../../engine/search/plan.ts";
import type { Matches, SegmentHit } from "../matches.ts";
import { totalOf } from "../score/text-scorer.ts";

/** Makes a hit of each chunk that has the query's words, or is near it in meaning. If the words are spread over several chunks, the best one stands in. */
export function perChunk(matches: Matches): Matches {
  if (matches.count === 0 || matches.reader.segment.chunks().byDocument.size === 0) return matches;
  const { text, blended, boosted } = matches.scorers;
  const { terms, plan } = matches.scoring;
  const hits: SegmentHit[] = [];
  matches.each((hit) => {
    const { doc } = hit;
    const chunked = text.chunked(doc);
    if (!chunked) return void hits.push(hit);
    const { sums } = chunked;
    const isHit = (chunk: number): boolean =>
      chunked.terms.some((term) => term.isIn(chunk)) &&
      holds(plan.requirement, (term) => chunked.terms[terms.indexOf(term)].isWith(chunk));
    const hasWords = (chunk: number): boolean => !plan.meaning?.alone && (terms.length === 0 || isHit(chunk));
    const chunks = [...sums.keys()].filter((chunk) => blended?.isNear(doc, chunk) || hasWords(chunk));
    if (chunks.length === 0) chunks.push(sums.reduce((best, sum, chunk) => (sum > sums[best] ? chunk : best), 0));
    for (const chunk of chunks) {
      const words = totalOf(chunked.relevance(chunk));
      hits.push({ doc, chunk, score: boosted.total(doc, blended?.total(words, doc, chunk) ?? words) });
    }
  });
  return matches.withHits(hits);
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
