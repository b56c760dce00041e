import type { Builder } from "./builder.ts";
import { Direction } from "./enums.ts";

/** What each test means, here and in the typed filters. */
export const TESTS = {
  and: "All of these hold.",
  or: "At least one of these holds. An empty list matches nothing.",
  not: "This does not hold.",
  some: "One item of the list passes all of this.",
  eq: "Is equal to this.",
  ne: "Is not equal to this. Of a list, no item is.",
  lt: "Is less than this.",
  lte: "Is at most this.",
  gt: "Is greater than this.",
  gte: "Is at least this.",
  in: "Is one of these. An empty list matches nothing.",
  notIn: "Is none of these. Of a list, no item is one of them.",
  contains: "Has this as a substring, whatever the case and accents.",
  startsWith: "Starts with this.",
  exists: "Whether there is a value. Missing, null and an empty list do not exist.",
  near: "Lies in this circle.",
  within: "Lies in this box.",
  polygon: "Lies in the polygon with these corners.",
};

export function addFilterTypes(builder: Builder): void {
  builder.inputType("Filter", {
    description:
      "Everything given in one Filter must hold. On a list, a test holds when any item passes. " +
      "A search ignores a test that is absent or null. In a delete, a key or a token, a null test or a node with " +
      "no test is an error: an unset variable must never mean everything.",
    fields: (t) => ({
      and: t.field({ type: ["Filter"], description: TESTS.and }),
      or: t.field({ type: ["Filter"], description: TESTS.or }),
      not: t.field({ type: "Filter", description: TESTS.not }),
      field: t.string({ description: "A dotted path. The geo tests default to the index's geoField." }),
      some: t.field({
        type: "Filter",
        description:
          "One item of the list in `field` passes all of this. Its paths are written in full, and a test with no " +
          "`field` is of the list's own values.",
      }),
      eq: t.field({ type: "FilterValue", description: TESTS.eq }),
      ne: t.field({ type: "FilterValue", description: TESTS.ne }),
      lt: t.field({ type: "FilterValue", description: TESTS.lt }),
      lte: t.field({ type: "FilterValue", description: TESTS.lte }),
      gt: t.field({ type: "FilterValue", description: TESTS.gt }),
      gte: t.field({ type: "FilterValue", description: TESTS.gte }),
      in: t.field({ type: ["FilterValue"], description: TESTS.in }),
      notIn: t.field({ type: ["FilterValue"], description: TESTS.notIn }),
      contains: t.string({ description: TESTS.contains }),
      startsWith: t.string({ description: TESTS.startsWith }),
      exists: t.boolean({ description: TESTS.exists }),
      near: t.field({ type: "GeoCircleInput", description: TESTS.near }),
      within: t.field({ type: "GeoBoxInput", description: TESTS.within }),
      polygon: t.field({ type: ["GeoPointInput"], description: TESTS.polygon }),
    }),
  });

  builder.inputType("Sort", {
    description: "By a field, or by distance from a point. Missing values come last.",
    fields: (t) => ({
      field: t.string({
        description: "A dotted path; or `_score`, for relevance; or `_closeness`, for how near the words stand.",
      }),
      distanceFrom: t.field({ type: "GeoPointInput", description: "Sorts by distance from this point." }),
      direction: t.field({
        type: Direction,
        description: "`_score` and `_closeness` descend unless told, the rest ascend.",
      }),
    }),
  });
}
