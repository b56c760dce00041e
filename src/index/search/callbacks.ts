import { badInput } from "../../core/errors.ts";
import type { Analyzers } from "../../engine/analyzers.ts";
import { toHits } from "../../engine/hit.ts";
import type { OrderKey } from "../../engine/prepared-search.ts";
import type { Candidate, SearchCallbacks } from "../../engine/search-request.ts";
import { comparePositions } from "../collector/sort-keys.ts";
import { type Ranked, SegmentOrder } from "../collector/top-hits.ts";
import { documentCount } from "../index-view.ts";
import type { Matches, SegmentHit } from "../matches.ts";
import { hitsOf } from "./hits.ts";

/** Documents are read so many at a time, so that a broad query does not hold them all. */
const BATCH = 500;

/** Lets a library user's code drop hits and set their scores. */
export function applyCallbacks(matches: Matches, { filter, score }: SearchCallbacks, analyzers: Analyzers): Matches {
  if ((!filter && !score) || matches.count === 0) return matches;
  const all: SegmentHit[] = [];
  matches.each((hit) => all.push(hit));
  const kept: SegmentHit[] = [];
  for (let from = 0; from < all.length; from += BATCH) {
    matches.reader.deadline.check();
    const batch = all.slice(from, from + BATCH).map((hit) => ({ matches, hit, position: [] }));
    for (const [n, candidate] of candidatesOf(batch, analyzers).entries()) {
      const standard = candidate.score;
      if (filter && !filter(candidate)) continue;
      const given = score ? score(candidate) : standard;
      if (!Number.isFinite(given))
        throw badInput(`The score callback gave document "${candidate.id}" no finite number.`);
      kept.push({ ...batch[n].hit, score: given });
    }
  }
  return matches.withHits(kept);
}

/** Every hit. Those that the callback holds equal stay in `order`. */
export function sortByCallback(
  segments: readonly Matches[],
  order: readonly OrderKey[],
  sort: NonNullable<SearchCallbacks["sort"]>,
  analyzers: Analyzers,
): Ranked[] {
  const all: Ranked[] = [];
  for (const matches of segments.filter(({ count }) => count > 0)) {
    const inSegment = new SegmentOrder(matches, order);
    matches.each((hit) => all.push(inSegment.ranked(hit)));
  }
  all.sort((a, b) => comparePositions(order, a.position, b.position));
  const candidates = candidatesOf(all, analyzers);
  return [...all.keys()].sort((a, b) => sort(candidates[a], candidates[b])).map((index) => all[index]);
}

function candidatesOf(ranked: readonly Ranked[], analyzers: Analyzers): Candidate[] {
  const scorings = [...new Set(ranked.map(({ matches }) => matches.scoring))];
  const statistics = scorings.map(({ searcher, terms }) => ({
    documents: documentCount(searcher.view),
    words: terms.map(({ text, docFreq }) => ({ text, documents: docFreq })),
  }));
  const data = hitsOf(ranked, { byScore: false });
  const indexes = scorings.map(({ target }) => target.index);
  return toHits(data, indexes, analyzers).map((hit, n) => ({
    id: hit.document.id,
    document: JSON.parse(data.hits[n].row.body),
    score: hit.score,
    statistics: statistics[scorings.indexOf(ranked[n].matches.scoring)],
    get matches() {
      return hit.matches();
    },
  }));
}
