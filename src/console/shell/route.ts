import { type Point, parsePoint, printPoint } from "../search/geo.ts";

export const VIEWS = ["search", "tune", "changes", "storage", "keys"] as const;
/** The sort that puts the nearest first. */
export const BY_DISTANCE = "distance";

/** Both ends are included; an empty one is open. Numbers, or days as `2024-05-17`. */
export interface Bounds {
  min: string;
  max: string;
}

/** All that the address bar holds. */
export interface Route {
  view: (typeof VIEWS)[number];
  index: string;
  query: string;
  /** A field and `:asc` or `:desc`; `distance`; or empty for relevance. */
  sort: string;
  page: number;
  ticked: ReadonlyMap<string, readonly string[]>;
  bounds: ReadonlyMap<string, Bounds>;
  near: Point | undefined;
  /** In kilometres around `near`. */
  radius: number | undefined;
  /** The field whose values group the hits; empty for none. */
  group: string;
  /** The share of meaning in the ranking, from 0 to 1, while it is being tuned. */
  semantic: number | undefined;
}

export const OPEN: Bounds = { min: "", max: "" };

export function parseRoute(search: string): Route {
  const params = new URLSearchParams(search);
  const ticked = new Map<string, string[]>();
  const bounds = new Map<string, Bounds>();
  for (const [name, value] of params) {
    const [, test, field] = /^(is|min|max)\.(.*)$/s.exec(name) ?? [];
    if (test === "is") ticked.set(field, [...new Set(params.getAll(name))]);
    else if (test && value) bounds.set(field, { ...OPEN, ...bounds.get(field), [test]: value });
  }
  const page = Number(params.get("page"));
  const near = parsePoint(params.get("near") ?? "");
  const radius = Number(params.get("radius"));
  const semantic = Number(params.get("semantic") || undefined);
  return {
    view: VIEWS.find((view) => view === params.get("view")) ?? "search",
    index: params.get("index") ?? "",
    query: params.get("q") ?? "",
    sort: params.get("sort") ?? "",
    page: Number.isInteger(page) && page > 1 ? page : 1,
    ticked,
    bounds,
    near,
    radius: near && radius > 0 && Number.isFinite(radius) ? radius : undefined,
    group: params.get("group") ?? "",
    semantic: semantic >= 0 && semantic <= 1 ? semantic : undefined,
  };
}

export function printRoute(route: Route): string {
  const { view, index, query, sort, page, ticked, bounds, near, radius, group, semantic } = route;
  const params = new URLSearchParams();
  const add = (name: string, value: string, usual = ""): void => {
    if (value !== usual) params.append(name, value);
  };
  add("index", index);
  add("view", view, "search");
  add("q", query);
  for (const [field, values] of ticked) for (const value of values) params.append(`is.${field}`, value);
  for (const [field, { min, max }] of bounds) {
    add(`min.${field}`, min);
    add(`max.${field}`, max);
  }
  add("near", near ? printPoint(near, ",") : "");
  add("radius", String(radius ?? ""));
  add("group", group);
  add("semantic", String(semantic ?? ""));
  add("sort", sort);
  add("page", String(page), "1");
  return `?${params}`;
}

/** An index with nothing searched for yet. */
export function routeTo(index: string, view: Route["view"] = "search"): Route {
  return { ...parseRoute(""), index, view };
}

export function toggleValue(route: Route, field: string, value: string): Route {
  const before = route.ticked.get(field) ?? [];
  const values = before.includes(value) ? before.filter((each) => each !== value) : [...before, value];
  const ticked = new Map(route.ticked).set(field, values);
  if (values.length === 0) ticked.delete(field);
  return { ...route, ticked, page: 1 };
}

export function setBounds(route: Route, field: string, given: Bounds): Route {
  const bounds = new Map(route.bounds).set(field, given);
  if (!given.min && !given.max) bounds.delete(field);
  return { ...route, bounds, page: 1 };
}

export function onlyValue(route: Route, field: string, value: string): Route {
  return toggleValue(withoutFilter(route, field), field, value);
}

/** Setting the first point also sorts by distance. Removing the point removes that sort. */
export function setNear(route: Route, near: Point | undefined, radius?: number): Route {
  if (near) return { ...route, near, radius, sort: route.near ? route.sort : BY_DISTANCE, page: 1 };
  return { ...route, near, radius: undefined, sort: route.sort === BY_DISTANCE ? "" : route.sort, page: 1 };
}

export function withoutFilter(route: Route, field: string): Route {
  const ticked = new Map([...route.ticked].filter(([name]) => name !== field));
  return setBounds({ ...route, ticked }, field, OPEN);
}

export function withoutFilters(route: Route): Route {
  return { ...setNear(route, undefined), ticked: new Map(), bounds: new Map() };
}
