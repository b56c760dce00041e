import { toHits } from "../../engine/hit.ts";
import type { SearchTarget } from "../../engine/prepared-search.ts";
import type { Answer, Inquiry, Question } from "../../engine/search/inquiry.ts";
import type { QueryNode } from "../../query/tree.ts";
import { hitsOf } from "./hits.ts";
import { IndexSearch } from "./index-search.ts";
import type { IndexView, ReadContext } from "./index-view.ts";
import { withinEdits } from "./plan/expansions.ts";
import { BY_SCORE } from "./rank/ranking.ts";
import { rankPage } from "./rank/shortlist.ts";
import { countHits, type Selection } from "./selection.ts";
import { documentCount, Shard } from "./shard.ts";
import { type Corner, commonestTerms, countTerms, documentsWith, startingWith } from "./vocabulary.ts";

const EVERYTHING: QueryNode = { type: "words", children: [] };

/** Runs an inquiry to its end on one snapshot. */
export function inquire<T>(inquiry: Inquiry<T>, view: IndexView, target: SearchTarget, context: ReadContext): T {
  let step = inquiry.next([]);
  while (!step.done) step = inquiry.next(step.value.map((question) => answer(question, view, target, context)));
  return step.value;
}

function answer(question: Question, view: IndexView, target: SearchTarget, context: ReadContext): Answer {
  context.deadline.check();
  const shards = Shard.allOf(view, context.deadline);
  const select = (tree: QueryNode, typos: boolean): Selection[] => {
    const search = new IndexSearch(view, { ...target, tree }, context);
    return search.shards.map((shard) => search.filtered(search.match(shard, { typos })));
  };
  /** Words are offered only from fields that are returned. */
  const corners = (among: QueryNode): Corner[] => {
    const fields = view.info.fields
      .filter(({ name, returned }) => returned && target.fieldWeights.has(name))
      .map(({ name }) => name);
    return select(among, false).flatMap(({ shard, docs }) => (docs.length > 0 ? { shard, docs, fields } : []));
  };

  switch (question.ask) {
    case "count":
      return countHits(select(question.tree, question.typos ?? false));
    case "hits": {
      const page = rankPage(select(question.tree, true), BY_SCORE, question.limit);
      return toHits(hitsOf(page, { byScore: true }), [view.info], context.analyzers);
    }
    case "neighbours": {
      const near = withinEdits(question.term, question.edits, shards);
      return countTerms(corners(EVERYTHING), (dictionary) => near.flatMap(({ term }) => dictionary.word(term)));
    }
    case "completions":
      return commonestTerms(corners(question.among), startingWith(question.prefix), question.limit);
    case "frequencies":
      return { documents: documentCount(view), counts: question.terms.map((term) => documentsWith(term, shards)) };
  }
}
