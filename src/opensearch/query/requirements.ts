import type { Expansion, Requirement } from "../../engine/search/plan.ts";
import { phraseText, VALUE_START } from "../mapping/text.ts";
import type { Dsl } from "../services/searching.ts";
import { allOf, anyOf, not, withIds } from "./dsl.ts";
import type { IndexContext } from "./index-context.ts";

/** As many as OpenSearch allows by default. */
const MAX_NEAR_EXPANSIONS = 1_024;

/**
 * The documents that meet a requirement, with no score.
 *
 * @param merged Whether the one field of all words may stand in for the searched fields.
 */
export function requirementQuery(requirement: Requirement, context: IndexContext, merged: boolean): Dsl {
  switch (requirement.type) {
    case "term": {
      const { exact, typos } = requirement.term;
      return context.matching(requirement.typos ? [...exact, ...typos] : exact, merged);
    }
    case "near":
      return nearQuery(requirement, context, merged);
    case "documents":
      return withIds(requirement.refs);
    case "not":
      return not(requirementQuery(requirement.requirement, context, merged));
    default: {
      const parts = requirement.requirements.map((child) => requirementQuery(child, context, merged));
      return requirement.type === "or" ? anyOf(parts) : allOf(parts);
    }
  }
}

function nearQuery({ terms, distance }: Requirement & { type: "near" }, context: IndexContext, merged: boolean): Dsl {
  const phrases = terms.flatMap(({ exact: [phrase] }) => (phrase.type === "phrase" ? phrase : []));
  const fields = new Map([...phrases[0].fields].filter(([name]) => phrases.every(({ fields }) => fields.has(name))));
  const filter = { not_containing: { match: { query: VALUE_START } } };
  const all_of = { intervals: phrases.map(intervalOf), max_gaps: distance, mode: "unordered_no_overlap", filter };
  return anyOf(context.tokenFields(fields, merged).map(({ name }) => ({ intervals: { [name]: { all_of } } })));
}

function intervalOf({ terms, prefix }: Expansion & { type: "phrase" }): Dsl {
  const inARow = { mode: "ordered", max_gaps: 0 };
  if (!prefix) return { match: { query: phraseText(terms), ...inARow } };
  const pattern = `${terms[terms.length - 1].replace(/[*?\\]/g, "\\$&")}*`;
  const whole = terms.slice(0, -1).map((query) => ({ match: { query } }));
  return {
    all_of: {
      intervals: [...whole, { wildcard: { pattern, analyzer: "keyword", max_expansions: MAX_NEAR_EXPANSIONS } }],
      ...inARow,
    },
  };
}
