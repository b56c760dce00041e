import { FEEDBACK } from "../../../engine/ranking.ts";
import { relatedWords } from "../../../engine/search/feedback.ts";
import { inquire } from "../answers.ts";
import type { IndexSearch } from "../index-search.ts";
import type { ReadContext } from "../index-view.ts";
import { wordAndInflections } from "../plan/word-reader.ts";
import type { Selection } from "../selection.ts";
import { BY_SCORE } from "./ranking.ts";
import { rankPage } from "./shortlist.ts";

/** A hit further down is too far behind for related words to bring it to the first pages. */
const REORDERED = 200;

/** Gives a search the terms of relevance feedback. They reorder its best hits, and never change what matches. */
export function addFeedback(search: IndexSearch, matches: readonly Selection[], context: ReadContext): void {
  const { plan, view, target, analyzer } = search;
  if (plan.leaves.filter(({ optional }) => !optional).length < FEEDBACK.minWords) return;
  const standard = search.scoring;
  // The words alone choose the best hits, which spares reading their positions twice.
  search.rescore({ order: undefined, openings: false });
  const ranked = rankPage(
    matches.map((selection) => selection.unscored()),
    BY_SCORE,
    REORDERED,
  );
  const best = ranked.slice(0, FEEDBACK.documents).map(({ selection, hit, position }) => ({
    document: JSON.parse(selection.shard.read(selection.docs[hit]).body),
    score: Number(position[0]),
  }));
  const words = inquire(relatedWords(best, target, analyzer), view, target, context);
  const sum = words.reduce((total, { score }) => total + score, 0);
  const related = words.map(({ term, spelt, score }) => ({
    text: spelt,
    reading: wordAndInflections(term, spelt, search.words),
    weight: (FEEDBACK.weight * score) / sum,
  }));
  const favoured = search.shards.map((shard) => {
    const docs = ranked.flatMap(({ selection, hit }) => (selection.shard === shard ? selection.docs[hit] : []));
    return [shard, new Uint32Array(docs).sort()] as const;
  });
  search.rescore({ ...standard, related, favoured: new Map(favoured) });
}
