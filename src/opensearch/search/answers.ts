import { requireIndex } from "../../engine/access.ts";
import type { Answer, Answers, Inquiry, Question } from "../../engine/search/inquiry.ts";
import type { Expansion, Plan } from "../../engine/search/plan.ts";
import { planAllWords } from "../../engine/search/planner.ts";
import type { Hit } from "../../engine/search-result.ts";
import type { QueryNode } from "../../query/tree.ts";
import { visibleRows, WRITTEN_ORDER } from "../documents/read.ts";
import type { Source } from "../mapping/encode.ts";
import { ALL_WORDS } from "../mapping/fields.ts";
import { allOf, anyOf, EVERYTHING, literal, matchingPattern, oneOf, startingWith } from "../query/dsl.ts";
import type { IndexContext } from "../query/index-context.ts";
import { matchingQuery, rankingQuery, relevanceQuery, withinClauseLimit } from "../query/ranking.ts";
import { frequenciesOf, frequentWords, nearWords } from "../query/vocabulary.ts";
import type { Dsl } from "../services/searching.ts";
import { nearest, similaritiesOf, vectorsOf } from "../vectors/nearest.ts";
import { hitOf } from "./hits.ts";

const BY_SCORE = { sort: ["_score", ...WRITTEN_ORDER], track_total_hits: false };

/** Runs an inquiry to its end. The questions of one step go out together. */
export async function inquire<T>(inquiry: Inquiry<T>, contexts: readonly IndexContext[]): Promise<T> {
  const reply = (question: Question): Promise<Answer> =>
    answer(question, contexts.find(({ target }) => target.index === question.target?.index) ?? contexts[0]);
  let step = inquiry.next([]);
  while (!step.done) step = inquiry.next(await Promise.all(step.value.map(reply)));
  return step.value;
}

/** The best hits of a plan that pass the scope and the filters. */
export function bestHits(plan: Plan, context: IndexContext, limit: number): Promise<Hit[]> {
  return withinClauseLimit([plan], async (detail) => {
    const query = { bool: { must: await rankingQuery(plan, context, { detail }), filter: context.allowed } };
    const { hits } = await context.reader.rank<Source>([context.target.index], { ...BY_SCORE, query, size: limit });
    const similarities = await similaritiesOf(
      hits.hits.map(({ _id }) => _id),
      plan,
      context,
    );
    return hits.hits.map((raw) => hitOf({ raw, score: raw._score ?? 0 }, plan, context, { similarities }));
  });
}

async function answer(question: Question, context: IndexContext): Promise<Answer> {
  const { reader, target } = context;
  const { index } = target;
  const matching = async <T>(tree: QueryNode, typos: boolean, use: (query: Dsl) => Promise<T>): Promise<T> => {
    const plan = await inquire(planAllWords(context, tree, typos), [context]);
    return withinClauseLimit([plan], (detail) =>
      use(allOf([matchingQuery(plan.requirement, context, detail), context.allowed])),
    );
  };
  // Words are offered only from fields that are returned.
  const fields = index.fields.filter(({ name, returned }) => returned && target.fieldWeights.has(name));

  switch (question.ask) {
    case "docFreqs": {
      const [documents, counts] = await Promise.all([
        reader.count(index, EVERYTHING),
        docFreqs(question.expansions, context),
      ]);
      return { documents, counts };
    }
    case "nearTerms":
      return (await nearWords(reader, index, question.term, question.edits)).map(({ documents, ...word }) => ({
        ...word,
        docFreq: documents,
      }));
    case "termsHolding": {
      const pattern = `[^\u0001-\u001f]*${literal(question.part)}[^\t]*`;
      const searched = index.fields.filter(({ name }) => target.fieldWeights.has(name));
      const query = matchingPattern(ALL_WORDS, pattern);
      const words = await frequentWords(reader, index, { fields: searched, query, pattern, limit: question.limit });
      return words.map(({ term }) => term).filter((term) => term !== question.part);
    }
    case "matches":
      return withinClauseLimit([], async (detail) => {
        const query = matchingQuery(question.requirement, context, detail);
        return (await reader.lookUp(index, { query, terminate_after: question.atMost })).hits.total.value;
      });
    case "locate":
      return [...question.ids];
    case "top":
      return top(question, context);
    case "nearest":
      return nearest(question, context);
    case "vectors":
      return vectorsOf(question.refs, context);
    case "count":
      return matching(question.tree, question.typos ?? false, (query) => reader.count(index, query));
    case "hits":
      return bestHits(await inquire(planAllWords(context, question.tree, true), [context]), context, question.limit);
    case "neighbours": {
      const near = question.edits > 0 ? await nearWords(reader, index, question.term, question.edits) : [];
      const terms = [question.term, ...near.map((word) => word.term)];
      const query = allOf([oneOf(ALL_WORDS, terms), context.allowed]);
      return frequentWords(reader, index, {
        fields,
        query,
        pattern: terms.map(literal).join("|"),
        limit: terms.length,
      });
    }
    case "completions": {
      const { prefix, among, limit } = question;
      const begun = prefix === "" ? EVERYTHING : startingWith(ALL_WORDS, prefix);
      return matching(among, false, (query) =>
        frequentWords(reader, index, {
          fields,
          query: allOf([query, begun]),
          pattern: `${literal(prefix)}[^\t]*`,
          limit,
        }),
      );
    }
    case "frequencies":
      return frequenciesOf(reader, index, question.terms);
  }
}

/** Counted in the field of all words where possible, although that also holds the words of dates and booleans. */
async function docFreqs(expansions: readonly Expansion[], context: IndexContext): Promise<number[]> {
  if (expansions.length === 0) return [];
  const filters = expansions.map((expansion) => context.matching([expansion], true));
  const body = { query: anyOf(filters), aggs: { each: { filters: { filters } } } };
  const { aggregations } = await context.reader.lookUp<{ each: { buckets: { doc_count: number }[] } }>(
    context.target.index,
    body,
  );
  return aggregations.each.buckets.map(({ doc_count }) => doc_count);
}

function top({ plan, limit, read }: Question & { ask: "top" }, context: IndexContext): Promise<Answers["top"]> {
  const { reader, target } = context;
  return withinClauseLimit([plan], async (detail) => {
    const query = relevanceQuery(plan, context, { detail });
    const { hits } = await reader.rank([target.index], { ...BY_SCORE, query, size: limit, _source: false });
    const ids = hits.hits.slice(0, read).map(({ _id }) => _id);
    const rows =
      ids.length > 0 ? await visibleRows(reader.cluster, requireIndex(reader.indexes, target.index.name, []), ids) : [];
    return hits.hits.map(({ _id, _score }, n) => ({
      ref: _id,
      score: _score ?? 0,
      document: rows[n] && JSON.parse(rows[n].body),
    }));
  });
}
