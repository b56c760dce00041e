import { SiftqlError } from "../../core/errors.ts";
import type { Plan, Requirement } from "../../engine/search/plan.ts";
import type { Dsl } from "../services/searching.ts";
import { boosted } from "./boosts.ts";
import { EVERYTHING, times, worth } from "./dsl.ts";
import type { IndexContext } from "./index-context.ts";
import { DETAILS, type Detail, relevanceParts, type Scoring } from "./relevance.ts";
import { requirementQuery } from "./requirements.ts";

/** Past this many words times fields, full detail is sure to be refused, and costly to write out. */
const MAX_DETAILED = 2_000;

/** Runs `attempt` with less and less detail, until OpenSearch takes its clauses. */
export async function withinClauseLimit<T>(
  plans: readonly Plan[],
  attempt: (detail: Detail) => Promise<T>,
): Promise<T> {
  const huge = plans.some(
    ({ slots }) => slots.flat().reduce((sum, { exact }) => sum + exact[0].fields.size, 0) > MAX_DETAILED,
  );
  for (const detail of huge ? [] : DETAILS.slice(0, -1)) {
    try {
      return await attempt(detail);
    } catch (error) {
      if (!(error instanceof SiftqlError && error.code === "LIMIT_EXCEEDED")) throw error;
    }
  }
  return attempt(DETAILS[DETAILS.length - 1]);
}

/** One index's matches within the scope, with their scores. */
export async function rankingQuery(plan: Plan, context: IndexContext, scoring: Scoring): Promise<Dsl> {
  const { detail } = scoring;
  const query = times(context.target.weight, await boosted(relevanceQuery(plan, context, scoring), context));
  if (plan.tiers.length === 0) return query;
  const tiers = plan.tiers.map(({ requirement, score }) =>
    worth(
      score,
      requirement === plan.requirement ? EVERYTHING : requirementQuery(requirement, context, detail.merged !== "none"),
    ),
  );
  return { bool: { must: query, should: tiers } };
}

/** The same without boosts and tiers. */
export function relevanceQuery(plan: Plan, context: IndexContext, scoring: Scoring): Dsl {
  const filter = matchingQuery(plan.requirement, context, scoring.detail);
  return { bool: { filter, should: relevanceParts(plan, context, scoring) } };
}

export function matchingQuery(requirement: Requirement, context: IndexContext, { merged }: Detail): Dsl {
  return { bool: { filter: [requirementQuery(requirement, context, merged !== "none"), context.scope] } };
}
