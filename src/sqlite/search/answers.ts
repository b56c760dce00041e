import { toHits } from "../../engine/hit.ts";
import type { Answer, Inquiry, Question } from "../../engine/search/inquiry.ts";
import { planAllWords } from "../../engine/search/planner.ts";
import type { QueryNode } from "../../query/tree.ts";
import { hitsOf } from "./hits.ts";
import { type IndexReader, IndexSearch } from "./index-search.ts";
import type { ReadContext } from "./index-view.ts";
import { liveDocs } from "./lists/word-lists.ts";
import { misspellings, withinEdits } from "./plan/expansions.ts";
import { BY_SCORE } from "./rank/ranking.ts";
import { rankPage } from "./rank/shortlist.ts";
import { countHits, type Selection } from "./selection.ts";
import { documentCount } from "./shard.ts";
import { type Corner, commonestTerms, countTerms, documentsWith, startingWith } from "./vocabulary.ts";

const EVERYTHING: QueryNode = { type: "words", children: [] };

/** Runs an inquiry to its end on one snapshot. `hurried` says when to leave out typos and feedback. */
export function inquire<T>(
  inquiry: Inquiry<T>,
  readers: readonly IndexReader[],
  context: ReadContext,
  hurried = (): boolean => false,
): T {
  const reply = (question: Question): Answer => {
    if ((question.ask === "nearTerms" || (question.ask === "top" && question.read > 0)) && hurried()) return [];
    const reader = readers.find(({ query }) => query.target.index === question.target?.index) ?? readers[0];
    return answer(question, reader, context);
  };
  let step = inquiry.next([]);
  while (!step.done) step = inquiry.next(step.value.map(reply));
  return step.value;
}

function answer(question: Question, reader: IndexReader, context: ReadContext): Answer {
  context.deadline.check();
  const { view, shards } = reader;
  const { target } = reader.query;
  const select = (tree: QueryNode, typos: boolean): Selection[] =>
    new IndexSearch(reader, inquire(planAllWords(reader.query, tree, typos), [reader], context)).selectAll();
  /** Words are offered only from fields that are returned. */
  const corners = (among: QueryNode): Corner[] => {
    const fields = view.info.fields
      .filter(({ name, returned }) => returned && target.fieldWeights.has(name))
      .map(({ name }) => name);
    return select(among, false).flatMap(({ shard, docs }) => (docs.length > 0 ? { shard, docs, fields } : []));
  };

  switch (question.ask) {
    case "docFreqs": {
      const counts = question.expansions.map((expansion) => {
        const [reading] = reader.read(expansion).readings;
        return shards.reduce((sum, shard) => sum + liveDocs(reading, shard).length, 0);
      });
      return { documents: documentCount(view), counts };
    }
    case "nearTerms":
      return misspellings(question.term, question.edits, target.typos, shards).map((variant) => ({
        ...variant,
        docFreq: documentsWith(variant.term, shards),
      }));
    case "matches":
      return shards.reduce((sum, shard) => sum + reader.match(question.requirement, shard).length, 0);
    case "top": {
      const search = new IndexSearch(reader, question.plan, { ...target, boosts: [], filters: [], weight: 1 });
      return rankPage(search.selectAll(), BY_SCORE, question.limit).map(
        ({ selection: { shard, docs }, hit, position }, n) => ({
          ref: shard.segment.versions()[docs[hit]],
          score: Number(position[0]),
          document: n < question.read ? JSON.parse(shard.read(docs[hit]).body) : undefined,
        }),
      );
    }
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
