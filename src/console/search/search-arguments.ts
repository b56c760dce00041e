import type { Field, Index } from "../api/catalog.ts";
import { type Arguments, EnumValue } from "../api/literal.ts";
import { type Bounds, BY_DISTANCE, type Route, setNear } from "../shell/route.ts";
import { dayAfter } from "./buckets.ts";
import { isFilterable, isGroupable } from "./layout.ts";

export const PAGE_SIZE = 20;
/** A server lets an offset go as far as the 100,000th hit, unless it is told otherwise. */
export const DEEPEST_PAGE = 100_000 / PAGE_SIZE;

const SORT = /^(.*):(asc|desc)$/s;

/** The route without a sort, a grouping, a point or a page that this index cannot have, as an old link may. */
export function usableRoute(asked: Route, fields: readonly Field[]): Route {
  const route = fields.some(isPlace) ? asked : { ...setNear(asked, undefined), page: asked.page };
  const has = (name: string | undefined, suits: (field: Field) => boolean): boolean =>
    fields.some((field) => field.name === name && suits(field));
  const isSortable = route.sort === BY_DISTANCE ? route.near : has(SORT.exec(route.sort)?.[1], isFilterable);
  return {
    ...route,
    sort: isSortable ? route.sort : "",
    group: has(route.group, isGroupable) ? route.group : "",
    semantic: route.view === "tune" ? route.semantic : undefined,
    page: Math.min(route.page, DEEPEST_PAGE),
  };
}

export function isPlace({ type, returned }: Field): boolean {
  return type === "GEO" && returned;
}

/** The arguments of `search` that a route stands for. Those that have their default are undefined. */
export function searchArguments(route: Route, index: Index, geoField: string | undefined): Arguments {
  const { near, radius, semantic } = route;
  const match = index.match ? undefined : new EnumValue("BEST");
  const typeOf = (name: string): Field["type"] | undefined => index.fields.find((field) => field.name === name)?.type;
  const tests = [
    ...[...route.ticked].map(([field, values]) => ({ field, in: values })),
    ...[...route.bounds].map(([field, bounds]) => ({ field, ...boundTests(bounds, typeOf(field)) })),
    ...(near && radius ? [{ field: geoField, near: { ...near, radius, unit: new EnumValue("KILOMETERS") } }] : []),
  ];
  return {
    index: route.index,
    query: route.query || undefined,
    filter: tests.length > 1 ? { and: tests } : tests[0],
    sort: sortKeys(route, geoField),
    ...(route.group ? { limit: 0 } : pageArguments(route)),
    options: match || semantic !== undefined ? { match, semantic } : undefined,
  };
}

export function pageArguments({ page }: Route): Arguments {
  return { limit: PAGE_SIZE, offset: (page - 1) * PAGE_SIZE || undefined };
}

/** With a point, distance is at least the last key, which is what gives each hit its distance. */
function sortKeys({ sort, near }: Route, geoField: string | undefined): Arguments[] | undefined {
  const [, field, direction] = SORT.exec(sort) ?? [];
  const chosen = direction ? { field, direction: new EnumValue(direction.toUpperCase()) } : undefined;
  if (!near) return chosen && [chosen];
  const nearest = { field: geoField, distanceFrom: { ...near } };
  return sort === BY_DISTANCE ? [nearest] : [chosen ?? { field: "_score" }, nearest];
}

/** A day alone means its midnight, so the whole of the last day lies before the next one. */
function boundTests({ min, max }: Bounds, type: Field["type"] | undefined): Arguments {
  if (type === "DATE") return { gte: min || undefined, lt: max ? dayAfter(max) : undefined };
  return { gte: numberOrText(min), lte: numberOrText(max) };
}

function numberOrText(text: string): string | number | undefined {
  if (text === "") return undefined;
  return Number.isFinite(Number(text)) ? Number(text) : text;
}
