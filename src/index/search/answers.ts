import { toHits } from "../../engine/hit.ts";
import type { Answer, Inquiry, Question } from "../../engine/search/inquiry.ts";
import { planAllWords } from "../../engine/search/planner.ts";
import type { QueryNode } from "../../query/tree.ts";
import { BY_SCORE, topHits } from "../collector/top-hits.ts";
import { documentCount, type ReadContext } from "../index-view.ts";
import { countHits, Matches } from "../matches.ts";
import { refOf } from "../query/query.ts";
import { Scoring } from "../scoring.ts";
import type { Searcher } from "../searcher.ts";
import { containing, misspellings, withinEdits } from "../terms/related-keys.ts";
import { commonestTerms, countTerms, docFreqOf, startingWith, type TermScope } from "../terms/vocabulary.ts";
import { hitsOf } from "./hits.ts";
import { nearest, vectorsOf } from "./nearest.ts";

const EVERYTHING: QueryNode = { type: "words", children: [] };

/** Runs an inquiry to its end on one snapshot. `hurried` says when to leave out typos and feedback. */
export function inquire<T>(
  inquiry: Inquiry<T>,
  searchers: readonly Searcher[],
  context: ReadContext,
  hurried = (): boolean => false,
): T {
  const reply = (question: Question): Answer => {
    if ((question.ask === "nearTerms" || (question.ask === "top" && question.read > 0)) && hurried()) return [];
    const searcher = searchers.find((each) => each.context.target.index === question.target?.index) ?? searchers[0];
    return answer(question, searcher, context);
  };
  let step = inquiry.next([]);
  while (!step.done) step = inquiry.next(step.value.map(reply));
  return step.value;
}

function answer(question: Question, searcher: Searcher, context: ReadContext): Answer {
  context.deadline.check();
  const { view, readers } = searcher;
  const { target } = searcher.context;
  const match = (tree: QueryNode, typos: boolean): Matches[] =>
    Matches.allOf(new Scoring(searcher, inquire(planAllWords(searcher.context, tree, typos), [searcher], context)));
  /** Words are offered only from fields that are returned. */
  const scopes = (among: QueryNode): TermScope[] => {
    const fields = view.info.fields
      .filter(({ name, returned }) => returned && target.fieldWeights.has(name))
      .map(({ name }) => name);
    return match(among, false).flatMap(({ reader, docs }) => (docs.count > 0 ? { reader, docs, fields } : []));
  };

  switch (question.ask) {
    case "docFreqs": {
      const queries = searcher.queries(question.expansions);
      const counts = queries.map((query) => readers.reduce((sum, reader) => sum + query.docFreq(reader), 0));
      return { documents: documentCount(view), counts };
    }
    case "nearTerms":
      return misspellings(question.term, question.edits, target.typos, readers).map(({ term, edits }) => ({
        term,
        edits,
        docFreq: docFreqOf(term, readers),
      }));
    case "termsHolding":
      return containing(question.part, readers)
        .map((term) => ({ term, docFreq: docFreqOf(term, readers) }))
        .sort((a, b) => b.docFreq - a.docFreq)
        .slice(0, question.limit)
        .map(({ term }) => term);
    case "matches":
      return readers.reduce((sum, reader) => sum + searcher.match(question.requirement, reader).count, 0);
    case "locate":
      return searcher.locate(question.ids);
    case "top": {
      const scoring = new Scoring(searcher, question.plan, { ...target, boosts: [], filters: [], weight: 1 });
      return topHits(Matches.allOf(scoring), BY_SCORE, question.limit).map(
        ({ matches: { reader }, hit, position }, n) => ({
          ref: refOf(reader, hit.doc),
          score: Number(position[0]),
          document: n < question.read ? JSON.parse(reader.read(hit.doc).body) : undefined,
        }),
      );
    }
    case "nearest":
      return nearest(question, searcher);
    case "vectors":
      return vectorsOf(question.refs, searcher);
    case "count":
      return countHits(match(question.tree, question.typos ?? false));
    case "hits": {
      const page = topHits(match(question.tree, true), BY_SCORE, question.limit);
      return toHits(hitsOf(page, { byScore: true }), [view.info], context.analyzers);
    }
    case "neighbours": {
      const near = withinEdits(question.term, question.edits, readers);
      return countTerms(scopes(EVERYTHING), (dictionary) => near.flatMap(({ term }) => dictionary.word(term)));
    }
    case "completions":
      return commonestTerms(scopes(question.among), startingWith(question.prefix), question.limit);
    case "frequencies":
      return { documents: documentCount(view), counts: question.terms.map((term) => docFreqOf(term, readers)) };
  }
}
