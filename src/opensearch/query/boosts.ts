import type { Boost } from "../../engine/prepared-search.ts";
import { fieldName } from "../mapping/fields.ts";
import type { Dsl } from "../services/searching.ts";
import { conditionQuery } from "./conditions.ts";
import { distanceScript } from "./geo.ts";
import type { IndexContext } from "./index-context.ts";

/** A mean is kept to so many digits that a small write does not change it. */
const MEAN_DIGITS = 3;

const GREATEST = `
  if (!doc.containsKey(params.field) || doc[params.field].empty) return 0;
  double value = doc[params.field][doc[params.field].size() - 1];`;

/** The query with its score multiplied by the search's boosts. */
export async function boosted(query: Dsl, context: IndexContext): Promise<Dsl> {
  const { boosts } = context.target;
  const functions = await Promise.all(
    boosts.map(async (boost) => ({ weight: boost.weight, ...(await strength(boost, context)) })),
  );
  const burials = functions.filter(({ weight }) => weight < 0).map((burial) => [burial]);
  return [functions.filter(({ weight }) => weight > 0), ...burials].reduce(timesOnePlus, query);
}

function timesOnePlus(query: Dsl, functions: readonly Dsl[]): Dsl {
  if (functions.length === 0) return query;
  return {
    function_score: { query, functions: [{ weight: 1 }, ...functions], score_mode: "sum", boost_mode: "multiply" },
  };
}

async function strength(boost: Boost, context: IndexContext): Promise<Dsl> {
  const scripted = (result: string, params: object): Dsl => ({
    script_score: { script: { source: `${GREATEST}\n  return ${result};`, params } },
  });
  switch (boost.type) {
    case "filter":
      return { filter: conditionQuery(boost.condition) };
    case "number": {
      const field = fieldName("number", boost.field);
      const halfAt = boost.halfAt ?? (await meanOf(field, context));
      return scripted("value > 0 ? value / (value + params.halfAt) : 0", { field, halfAt });
    }
    case "recency": {
      const { halfAt, now } = boost;
      return scripted("params.halfAt / (params.halfAt + Math.max(0, params.now - value))", {
        field: fieldName("date", boost.field),
        halfAt,
        now,
      });
    }
    case "nearness": {
      const result = "meters < 0 ? 0 : params.halfAt / (params.halfAt + meters)";
      return { script_score: { script: distanceScript(boost.field, boost.from, result, { halfAt: boost.halfAt }) } };
    }
  }
}

async function meanOf(field: string, { reader, target }: IndexContext): Promise<number> {
  const { aggregations } = await reader.lookUp<{ mean: { value: number | null } }>(target.index, {
    aggs: { mean: { avg: { field } } },
  });
  const mean = aggregations.mean.value ?? 0;
  return mean > 0 ? Number(mean.toPrecision(MEAN_DIGITS)) : 1;
}
