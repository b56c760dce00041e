import type { Boost } from "../../engine/prepared-search.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import { fieldName } from "../mapping/fields.ts";
import type { Dsl } from "../services/searching.ts";
import { exactQuery } from "./filters.ts";
import { distanceScript } from "./geo.ts";
import type { IndexContext } from "./index-context.ts";

/** A mean is kept to so many digits that a small write does not change it. */
const MEAN_DIGITS = 3;

/** A script that sets `has` to whether the field has a value, and `value` to its greatest, or 0. */
const GREATEST = `
  boolean has = doc.containsKey(params.field) && !doc[params.field].empty;
  double value = has ? doc[params.field][doc[params.field].size() - 1] : 0;`;

/** The query with its score multiplied by the search's boosts. */
export async function boosted(query: Dsl, context: IndexContext): Promise<Dsl> {
  const { boosts } = context.target;
  const functionsOf = (some: readonly Boost[]): Promise<Dsl[]> =>
    Promise.all(some.map((boost) => functionOf(boost, context)));
  const lifts = await functionsOf(boosts.filter(({ weight }) => weight > 0));
  const burials = await functionsOf(boosts.filter(({ weight }) => weight < 0));
  const lifted = lifts.length > 0 ? times(query, [{ weight: 1 }, ...lifts], "sum") : query;
  return burials.length > 0 ? times(lifted, burials, "multiply") : lifted;
}

function times(query: Dsl, functions: readonly Dsl[], score_mode: "sum" | "multiply"): Dsl {
  return { function_score: { query, functions, score_mode, boost_mode: "multiply" } };
}

/** The boost's weight times its strength. OpenSearch allows no negative score, so a negative weight gives 1 + that. */
async function functionOf(boost: Boost, context: IndexContext): Promise<Dsl> {
  const { weight } = boost;
  const base = weight < 0 ? 1 : 0;
  const scaled = (strength: string): string => `params.base + params.weight * (${strength})`;
  const scripted = (strength: string, params: object): Dsl => ({
    script_score: {
      script: { source: `${GREATEST}\n  return ${scaled(strength)};`, params: { ...params, base, weight } },
    },
  });
  switch (boost.type) {
    case "filter": {
      const { reader, target, scope } = context;
      const filter = await exactQuery(boost.condition, target.index as ClusterIndex, reader, scope);
      return { filter, weight: base + weight };
    }
    case "number": {
      const field = fieldName("number", boost.field);
      const halfAt = boost.halfAt ?? (await meanOf(field, context));
      return scripted("value > 0 ? value / (value + params.halfAt) : 0", { field, halfAt });
    }
    case "recency": {
      const { halfAt, now } = boost;
      return scripted("has ? params.halfAt / (params.halfAt + Math.max(0, params.now - value)) : 0", {
        field: fieldName("date", boost.field),
        halfAt,
        now,
      });
    }
    case "nearness": {
      const result = scaled("meters < 0 ? 0 : params.halfAt / (params.halfAt + meters)");
      const params = { halfAt: boost.halfAt, base, weight };
      return { script_score: { script: distanceScript(boost.field, boost.from, result, params) } };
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
