import { badInput, SiftqlError } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import { checkPoint } from "../../query/geo/region.ts";
import type { QueryNode } from "../../query/tree.ts";
import { findField, geoFieldOf, scaleOf } from "../fields/lookup.ts";
import { allows } from "../fields/types.ts";
import type { FieldInfo, IndexInfo } from "../index-info.ts";
import type { Boost } from "../prepared-search.ts";
import type { BoostInput } from "../settings.ts";
import { conditionFor, conjunctsOf } from "./filters.ts";
import { checkBoostWeight, checkCount } from "./numbers.ts";
import { requireGeoField, type Searched, typedField, unusable } from "./searched-fields.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const DEFAULT_HALF_AT_DAYS = 30;
const DEFAULT_HALF_AT_METERS = 10_000;
/** Each is worked out for every match. */
const MAX_BOOSTS = 100;

/** Enough to reorder hits whose words match about equally well, and too little to lift a poor match over a good one. */
export const POPULARITY_WEIGHT = 0.3;
/** Endings of the names of fields that measure popularity, in order of preference. */
const POPULARITY_NAMES = ["popularity", "sales", "downloads?", "votes?", "views?", "stars?"].map(
  (word) => new RegExp(`(?:^| )${word}(?: count| score)?$`),
);

const popularityFields = new WeakMap<readonly FieldInfo[], readonly string[]>();

export interface BoostContext {
  tree: QueryNode;
  searched: Searched;
  limits: Limits;
  now: number;
}

/** Recency is measured from this, so that the same search gives the same scores from one moment to the next. */
export function currentHour(): number {
  return Math.round(Date.now() / HOUR) * HOUR;
}

/** The index's boosts, then the request's. If neither has any, a small boost by popularity breaks near ties. */
export function boostsFor(index: IndexInfo, asked: readonly BoostInput[] | undefined, context: BoostContext): Boost[] {
  if (asked === undefined && index.settings.boosts.length === 0) return popularityBoost(index, context.tree);
  asked ??= [];
  checkCount(asked.length, "The number of boosts", MAX_BOOSTS);
  const own = asked.flatMap((input) => boostOf(input, index, context) ?? []);
  return [...standingBoosts(index.settings.boosts, index, context), ...own];
}

function popularityBoost({ settings, fields }: IndexInfo, tree: QueryNode): Boost[] {
  if (!settings.popularityBoost || (tree.type === "words" && tree.children.length === 0)) return [];
  const named = popularityFields.get(fields) ?? namedLikePopularity(fields);
  popularityFields.set(fields, named);
  return named.slice(0, 1).map((field) => ({ type: "number", weight: POPULARITY_WEIGHT, field, halfAt: undefined }));
}

function namedLikePopularity(fields: readonly FieldInfo[]): string[] {
  const inWords = (name: string): string => name.replace(/(?<=\p{Ll})(?=\p{Lu})|[\W_]+/gu, " ").toLowerCase();
  const numbers = fields.filter(({ type, list }) => type === "NUMBER" && !list).map(({ name }) => name);
  return POPULARITY_NAMES.flatMap((pattern) => numbers.filter((name) => pattern.test(inWords(name))));
}

/** A boost may be set before any document has its field, and must not fail searches meanwhile. */
export function standingBoosts(inputs: readonly BoostInput[], index: IndexInfo, context: BoostContext): Boost[] {
  return inputs.flatMap((input) => {
    try {
      return boostOf(input, index, { ...context, searched: index }) ?? [];
    } catch (error) {
      if (error instanceof SiftqlError) return [];
      throw error;
    }
  });
}

/** Undefined when this index lacks the field, or when an unset variable has left the boost nothing to test. */
function boostOf(input: BoostInput, index: IndexInfo, { searched, limits, now }: BoostContext): Boost | undefined {
  const { filter, field, near, halfAt } = input;
  const weight = checkBoostWeight(input.weight);
  if (halfAt !== undefined && !(halfAt > 0 && Number.isFinite(halfAt))) {
    throw badInput(`A boost's halfAt must be above 0, but it is ${halfAt}.`);
  }
  if (field === undefined && !near) {
    const condition = conditionFor(filter ?? {}, index, searched, limits);
    return conjunctsOf(condition).length > 0 ? { type: "filter", weight, condition } : undefined;
  }
  if (near && !filter) {
    checkPoint(near, "a boost's near");
    requireGeoField(searched, field, "a boost by nearness");
    const place = field ?? geoFieldOf(index);
    const own = place === undefined ? undefined : findField(index, place);
    if (!own || !allows(own.type, "distances")) return undefined;
    return { type: "nearness", weight, field: own.name, from: near, halfAt: halfAt ?? DEFAULT_HALF_AT_METERS };
  }
  if (filter || field === undefined) throw badInput("A boost takes one of filter, field and near.");
  const known = typedField(searched, field);
  if (known && !known.mixed && scaleOf(known) === "text")
    throw unusable(field, "holds neither numbers nor dates", "a boost");
  const own = findField(index, field);
  const scale = own && scaleOf(own);
  if (scale === "date") return { type: "recency", weight, field, halfAt: (halfAt ?? DEFAULT_HALF_AT_DAYS) * DAY, now };
  return scale === "number" || own?.mixed ? { type: "number", weight, field, halfAt } : undefined;
}
