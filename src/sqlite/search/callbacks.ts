import { badInput } from "../../core/errors.ts";
import type { Analyzers } from "../../engine/analyzers.ts";
import { toHits } from "../../engine/hit.ts";
import type { Candidate, SearchCallbacks } from "../../engine/search-request.ts";
import { hitsOf } from "./hits.ts";
import type { Ranked } from "./rank/ranking.ts";
import type { Selection } from "./selection.ts";
import { documentCount } from "./shard.ts";

/** Documents are read so many at a time, so that a broad query does not hold them all. */
const BATCH = 500;

/** Lets a library user's code drop hits and set their scores. */
export function applyCallbacks(
  selection: Selection,
  { filter, score }: SearchCallbacks,
  analyzers: Analyzers,
): Selection {
  if ((!filter && !score) || selection.docs.length === 0) return selection;
  const standard = selection.scores;
  const scores = Float64Array.from(selection.docs, (_, hit) => standard.score(hit));
  const kept: number[] = [];
  for (let from = 0; from < scores.length; from += BATCH) {
    selection.shard.deadline.check();
    const batch = Array.from(scores.subarray(from, from + BATCH), (value, n) => ({
      selection,
      hit: from + n,
      position: [value],
    }));
    for (const [n, candidate] of candidatesOf(batch, true, analyzers).entries()) {
      if (filter && !filter(candidate)) continue;
      kept.push(from + n);
      if (score) scores[from + n] = score(candidate);
      if (!Number.isFinite(scores[from + n]))
        throw badInput(`The score callback gave document "${candidate.id}" no finite number.`);
    }
  }
  return selection.withDocs(selection.docs, { scores, chunks: selection.settled?.chunks }).only(kept);
}

export function sortByCallback(
  all: readonly Ranked[],
  sort: NonNullable<SearchCallbacks["sort"]>,
  analyzers: Analyzers,
): Ranked[] {
  const candidates = candidatesOf(all, false, analyzers);
  return [...all.keys()].sort((a, b) => sort(candidates[a], candidates[b])).map((place) => all[place]);
}

function candidatesOf(ranked: readonly Ranked[], byScore: boolean, analyzers: Analyzers): Candidate[] {
  const searches = [...new Set(ranked.map(({ selection }) => selection.search))];
  const statistics = searches.map(({ view, leaves }) => ({
    documents: documentCount(view),
    words: leaves.map(({ term }) => ({ text: term.text, documents: term.docFreq })),
  }));
  const data = hitsOf(ranked, { byScore });
  const indexes = searches.map(({ view }) => view.info);
  return toHits(data, indexes, analyzers).map((hit, n) => ({
    id: hit.document.id,
    document: JSON.parse(data.hits[n].row.body),
    score: hit.score,
    statistics: statistics[searches.indexOf(ranked[n].selection.search)],
    get matches() {
      return hit.matches();
    },
  }));
}
