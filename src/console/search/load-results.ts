import type { Field } from "../api/catalog.ts";
import type { Client } from "../api/client.ts";
import { Failure } from "../api/failure.ts";
import { type Arguments, call } from "../api/literal.ts";
import type { Route } from "../shell/route.ts";
import { centreOf, type Point } from "./geo.ts";
import { type Card, type Control, DETAIL_LENGTH, isRanged } from "./layout.ts";
import type { Layout } from "./load-layout.ts";
import { pageArguments } from "./search-arguments.ts";

/** A control, with what the person has done to its list. */
export interface ControlState extends Control {
  ticked: readonly string[];
  limit: number;
  search: string;
  /** Whether the user or a link added this control, and not the automatic layout. */
  isAdded?: boolean;
}

export interface SearchPlan extends Omit<Layout, "controls"> {
  route: Route;
  args: Arguments;
  controls: readonly ControlState[];
}

export interface Explanation {
  parts: { name: string; value: number; detail?: string }[];
}

/** Every text here is a highlight, as `Marked` takes it. */
export interface Hit {
  documentId: string;
  /** Counted from 1, over all pages. In groups, over this page. */
  rank: number;
  score: number;
  pinned: boolean;
  missingWords: string[];
  /** In meters. */
  distance: number | null;
  places: Point[];
  similarity: number | null;
  title?: string | null;
  text?: string | null;
  /** From the field that matches best, which the card may not show. */
  snippet: string | null;
  explanation?: Explanation | null;
  details: { field: Field; items: string[] }[];
}

export interface Grouping<Member = Hit> {
  total: number;
  groups: { value: string | null; count: number; hits: Member[] }[];
}

export interface Facet {
  totalValues: number;
  values: { value: string; count: number }[];
}

export type Histogram = readonly { count: number }[];

export interface Results {
  plan: SearchPlan;
  total: number;
  tookMs: number;
  didYouMean: string | null;
  warnings: string[];
  /** The names of those that hold for the query. */
  rules: { name: string }[];
  /** With a grouping, those of all its groups. */
  hits: Hit[];
  grouping: Grouping | undefined;
  facets: Map<string, Facet | null>;
  histograms: Map<string, Histogram | null>;
  /** Of a part that failed alone. */
  failure: Failure | undefined;
}

type Aliased<Prefix extends string, Value> = Record<`${Prefix}${number}`, Value | null>;
type HitData = Omit<Hit, "rank" | "places" | "details"> & { places?: string[] | null } & Aliased<
    "detail",
    string | string[]
  >;
type Summary = Pick<Results, "total" | "tookMs" | "didYouMean" | "warnings" | "rules">;
type SearchData = Summary & { hits: HitData[]; groups?: Grouping<HitData> | null } & Aliased<"facet", Facet> &
  Aliased<"histogram", Histogram>;

const TEXT_LENGTH = 240;

export async function loadResults(plan: SearchPlan, client: Client, signal: AbortSignal): Promise<Results> {
  const { data, errors } = await client.query<{ search: SearchData }>(resultsQuery(plan), plan.args, signal);
  const { search } = data;
  const { card, controls } = plan;
  let rank = Number(plan.args.offset ?? 0);
  const hitOf = (hit: HitData): Hit => ({
    ...hit,
    rank: ++rank,
    places: (hit.places ?? []).map(centreOf),
    details: card.details.map((field, at) => ({ field, items: [hit[`detail${at}`] ?? []].flat().filter(Boolean) })),
  });
  const groups = search.groups?.groups.map((group) => ({ ...group, hits: group.hits.map(hitOf) }));
  return {
    ...search,
    plan,
    hits: groups?.flatMap(({ hits }) => hits) ?? search.hits.map(hitOf),
    grouping: groups && { total: search.groups?.total ?? 0, groups },
    facets: new Map(controls.map(({ field }, at) => [field.name, search[`facet${at}`]])),
    histograms: new Map(controls.map(({ field }, at) => [field.name, search[`histogram${at}`]])),
    failure: errors.length > 0 ? new Failure(errors) : undefined,
  };
}

/** The highlights of a hit's title and text. */
export function headlineSelections({ title, text }: Card): string[] {
  return [
    ...(title ? [`title: ${call("snippet", { field: title.name })}`] : []),
    ...(text ? [`text: ${call("snippet", { field: text.name, length: TEXT_LENGTH })}`] : []),
  ];
}

export function facetCall({ field, ticked, limit, search }: ControlState): string {
  const include = ticked.length > 0 ? ticked : undefined;
  return call("facet", { field: field.name, limit, search: search || undefined, include, multiSelect: true });
}

export function groupsCall(route: Route): string {
  return call("groups", { field: route.group, ...pageArguments(route) });
}

function resultsQuery({ route, card, controls, geoField, explains }: SearchPlan): string {
  const hit = [
    ...headlineSelections(card),
    ...card.details.map(detailSelection),
    geoField === undefined ? "" : `places: ${call("highlightList", { field: geoField })}`,
    explains ? "explanation" : "",
  ];
  return `query (
    $index: String!, $query: String, $filter: Filter, $sort: [Sort!], $limit: Int, $offset: Int, $options: SearchOptions
  ) {
    search(index: $index, query: $query, filter: $filter, sort: $sort, limit: $limit, offset: $offset, options: $options) {
      total tookMs didYouMean warnings rules { name }
      hits { ...Shown }
      ${route.group && `${groupsCall(route)} { total groups { value count hits { ...Shown } } }`}
      ${controls.map(controlSelection).join(" ")}
    }
  }
  fragment Shown on Hit { documentId score snippet pinned missingWords distance similarity ${hit.join(" ")} }`;
}

function detailSelection({ name: field, list }: Field, at: number): string {
  return `detail${at}: ${list ? call("highlightList", { field }) : call("snippet", { field, length: DETAIL_LENGTH })}`;
}

function controlSelection(control: ControlState, at: number): string {
  const { field, edges } = control;
  if (!isRanged(field)) return `facet${at}: ${facetCall(control)} { totalValues values { value count } }`;
  if (!edges) return "";
  // The outer bars are open-ended, so that they also hold what was written since the edges were chosen.
  const cuts = [undefined, ...edges.slice(1, -1), undefined];
  const ranges = cuts.slice(1).map((to, bar) => ({ from: cuts[bar], to }));
  return `histogram${at}: ${call("ranges", { field: field.name, ranges, multiSelect: true })} { count }`;
}
