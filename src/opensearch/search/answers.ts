import type { Answer, Inquiry, Question } from "../../engine/search/inquiry.ts";
import type { Hit } from "../../engine/search-result.ts";
import type { QueryNode } from "../../query/tree.ts";
import { WRITTEN_ORDER } from "../documents/read.ts";
import type { Source } from "../mapping/encode.ts";
import { ALL_WORDS } from "../mapping/fields.ts";
import { allOf, EVERYTHING, literal, oneOf, startingWith } from "../query/dsl.ts";
import { runInquiry } from "../query/inquiry.ts";
import { Plan } from "../query/plan.ts";
import { matchingQuery, rankingQuery, tierOf, withinClauseLimit } from "../query/ranking.ts";
import type { Terrain } from "../query/terrain.ts";
import { frequenciesOf, frequentWords, nearWords } from "../query/vocabulary.ts";
import type { Dsl } from "../services/searching.ts";
import { hitOf, shownWords } from "./hits.ts";
import type { ShownWord } from "./patterns.ts";

export function inquire<T>(inquiry: Inquiry<T>, terrain: Terrain): Promise<T> {
  return runInquiry(inquiry, (question) => answer(question, terrain));
}

/** The best hits of a query that pass the scope and the filters. */
export async function bestHits(
  terrain: Terrain,
  query: Dsl,
  limit: number,
  words: readonly ShownWord[],
): Promise<Hit[]> {
  const body = {
    query: { bool: { must: query, filter: terrain.allowed } },
    size: limit,
    sort: ["_score", ...WRITTEN_ORDER],
    track_total_hits: false,
  };
  const { hits } = await terrain.reader.rank<Source>([terrain.target.index], body);
  return hits.hits.map((raw) => hitOf({ raw, score: raw._score ?? 0 }, terrain, words));
}

async function answer(question: Question, terrain: Terrain): Promise<Answer> {
  const { reader, target } = terrain;
  const { index } = target;
  const matching = async <T>(tree: QueryNode, typos: boolean, use: (query: Dsl) => Promise<T>): Promise<T> => {
    const plan = await Plan.of(terrain, tree, typos);
    return withinClauseLimit([plan], (detail) =>
      use(allOf([matchingQuery(plan, { mode: "ALL", detail }, typos), terrain.allowed])),
    );
  };
  // Words are offered only from fields that are returned.
  const fields = terrain.fields().filter(({ returned }) => returned);

  switch (question.ask) {
    case "count":
      return matching(question.tree, question.typos ?? false, (query) => reader.count(index, query));
    case "hits": {
      const plan = await Plan.of(terrain, question.tree);
      return withinClauseLimit([plan], async (detail) => {
        const query = await rankingQuery(plan, { mode: "ALL", detail }, tierOf([target]));
        return bestHits(terrain, query, question.limit, shownWords(plan));
      });
    }
    case "neighbours": {
      const near = question.edits > 0 ? await nearWords(reader, index, question.term, question.edits) : [];
      const terms = [question.term, ...near.map((word) => word.term)];
      const query = allOf([oneOf(ALL_WORDS, terms), terrain.allowed]);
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
