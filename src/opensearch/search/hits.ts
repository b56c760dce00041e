import { fieldValues } from "../../engine/fields/values.ts";
import { toHits } from "../../engine/hit.ts";
import type { Boost } from "../../engine/prepared-search.ts";
import { describeBoosts, NEAR_IN_MEANING } from "../../engine/ranking.ts";
import { missingWords, type Plan } from "../../engine/search/plan.ts";
import type { Hit, ScorePart } from "../../engine/search-result.ts";
import { metersToBox } from "../../query/geo/distance.ts";
import type { GeoPoint } from "../../query/geo/shapes.ts";
import { lazy } from "../../text/lazy.ts";
import type { Pattern } from "../../text/token.ts";
import type { IndexContext } from "../query/index-context.ts";
import type { PageHit } from "./page.ts";
import { hasTerm, patternsOf, vocabularyOf } from "./patterns.ts";

/** Finds a hit's patterns only if it is highlighted. */
class LazyPatterns extends Map<string, readonly Pattern[]> {
  readonly #find: () => Pattern[];

  constructor(find: () => Pattern[]) {
    super();
    this.#find = find;
  }

  override get(): readonly Pattern[] {
    return this.#find();
  }
}

export function hitOf(
  { raw, score, chunk, pinned }: Omit<PageHit, "position"> & { pinned?: boolean },
  plan: Plan,
  context: IndexContext,
  {
    origin,
    label,
    similarities,
  }: { origin?: GeoPoint; label?: string; similarities?: ReadonlyMap<string, Map<number, number>> } = {},
): Hit {
  const { index } = context.target;
  const { body, updatedAt } = raw._source;
  const vocabulary = lazy(() => vocabularyOf(body, context));
  const data = {
    indexName: index.name,
    row: { id: raw._id, body, updatedAt },
    score,
    chunk,
    pinned,
    similarities: similarities?.get(raw._id),
    get missingWords() {
      return missingWords(plan, (term) => hasTerm(term, vocabulary()));
    },
    distance: origin && distanceOf(body, origin, context),
    scoreParts: label === undefined ? undefined : scorePartsOf(score, raw, label, plan, context.target.boosts),
  };
  const patterns = new LazyPatterns(() => (plan.slots.length > 0 ? patternsOf(plan, vocabulary()) : []));
  return toHits({ hits: [data], patterns }, [index], context.reader.cluster.analyzers)[0];
}

function distanceOf(body: string, origin: GeoPoint, { target: { index, geoField } }: IndexContext): number | undefined {
  const distances = fieldValues(JSON.parse(body), index.settings).flatMap(({ path, box }) =>
    box && path === geoField ? [metersToBox(origin, box)] : [],
  );
  return distances.length > 0 ? distances.reduce((a, b) => Math.min(a, b)) : undefined;
}

/** Queries are named `<label><number>:<word>` or `<label>:<what>`. */
function scorePartsOf(
  score: number,
  { _id, matched_queries: named = {} }: PageHit["raw"],
  label: string,
  plan: Plan,
  boosts: readonly Boost[],
): ScorePart[] {
  const terms = [...plan.weights.keys()];
  const parts = Object.entries(named)
    .filter(([name]) => name.startsWith(label))
    .map(([name, value]): ScorePart => {
      const text = name.slice(name.indexOf(":") + 1);
      if (name[label.length] === ":") return { name: text, value };
      return { name: `"${text}"`, value, words: terms.flatMap((term, word) => (term.text === text ? word : [])) };
    });
  const near = plan.meaning?.near.get(_id);
  if (near) parts.push({ name: "meaning", value: near.score, detail: NEAR_IN_MEANING });
  return [
    ...parts,
    {
      name: "no typos, boosts and index weight",
      value: parts.reduce((left, { value }) => left - value, score),
      ...(boosts.length > 0 && { detail: `Boosted by ${describeBoosts(boosts)}.` }),
    },
  ];
}
