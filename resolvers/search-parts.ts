import { type GraphQLResolveInfo, valueFromASTUntyped } from "graphql";
import { SiftqlError } from "../src/core/errors.ts";
import type {
  Aggregation,
  DistanceRangesRequest,
  FacetRequest,
  GroupsRequest,
  RangesRequest,
  StatsRequest,
} from "../src/engine/search-request.ts";
import type {
  AggregationResult,
  FacetValue,
  FieldStats,
  Groups,
  Hit,
  RangeCount,
  SearchResult,
} from "../src/engine/search-result.ts";
import { allows } from "./access.ts";
import type { Context } from "./context.ts";
import { type Nullable, withoutNulls } from "./nulls.ts";
import type { Part, Search } from "./search.ts";
import { below, selects } from "./selection.ts";

type Answer<Type> = Extract<AggregationResult, { type: Type }>;
type Args<Request> = Nullable<Omit<Request, "type">>;

/** `recounted` holds the facet's values once more for each `values(countBy:)` that is selected under it. */
export type Facet = Answer<"facet"> & { recounted?: ReadonlyMap<string, FacetValue[]> };
export type FacetArgs = Args<FacetRequest>;

function property<Name extends keyof SearchResult>(
  name: Name,
  wants: Omit<Part<unknown>, "read"> = {},
): (search: Search) => Promise<SearchResult[Name]> {
  const part: Part<SearchResult[Name]> = { ...wants, read: (result) => result[name] };
  return (search) => search.ask(part);
}

export const total = property("total", { total: true });
export const relaxed = property("relaxed");
export const rules = property("rules");
export const partial = property("partial");
export const warnings = property("warnings");
export const changeCursor = property("changeCursor");
export const tookMs = property("tookMs");
export const pageInfo = property("pageInfo", { page: true });
export const didYouMean = property("didYouMean", { include: { didYouMean: true } });
export const profile = property("profile", { page: true, include: { profile: true } });

const plainHits = property("hits", { page: true });
const explainedHits = property("hits", { page: true, include: { explanation: true } });

/** A hit resolves after the search has run, too late to ask for its explanation, so this looks ahead. */
export function hits(search: Search, _: unknown, { caller }: Context, info: GraphQLResolveInfo): Promise<Hit[]> {
  return selects(info, "explanation") && allows(caller, "readWholeIndex") ? explainedHits(search) : plainHits(search);
}

export interface Edge {
  hit: Hit;
  cursor: string;
}

export function edges(search: Search, _: unknown, { caller }: Context, info: GraphQLResolveInfo): Promise<Edge[]> {
  const explanation = selects(below(info), "explanation") && allows(caller, "readWholeIndex");
  return search.ask({
    page: true,
    include: { cursors: true, ...(explanation && { explanation }) },
    read: ({ hits, pageInfo: { cursors = [] } }) => hits.map((hit, place) => ({ hit, cursor: cursors[place] })),
  });
}

export function groups(
  search: Search,
  args: Args<GroupsRequest>,
  { caller }: Context,
  info: GraphQLResolveInfo,
): Promise<Groups> {
  const explanation = selects(below(below(info)), "explanation") && allows(caller, "readWholeIndex");
  return aggregate(search, { type: "groups", ...args }, (answer: Answer<"groups">) => answer, explanation);
}

export function facet(search: Search, args: FacetArgs): Promise<Facet> {
  return aggregate(search, { type: "facet", ...args }, (answer: Facet) => answer);
}

/** `values` resolves after the search has run, too late to ask for other counts, so this looks ahead. */
export function selectedFacet(search: Search, args: FacetArgs, _: Context, info: GraphQLResolveInfo): Promise<Facet> {
  const fields = below(info)
    .fieldNodes.flatMap((node) => node.arguments ?? [])
    .filter(({ name }) => name.value === "countBy")
    .map(({ value }) => valueFromASTUntyped(value, info.variableValues))
    .filter((field) => typeof field === "string");
  if (fields.length === 0) return facet(search, args);
  const recounts = [...new Set(fields)].map(
    async (countBy) => [countBy, (await facet(search, { ...args, countBy })).values] as const,
  );
  return Promise.all([facet(search, args), ...recounts]).then(([own, ...others]) => ({
    ...own,
    recounted: new Map(others),
  }));
}

export function facetValues({ values, recounted }: Facet, { countBy }: { countBy?: string | null }): FacetValue[] {
  return (typeof countBy === "string" && recounted?.get(countBy)) || values;
}

export function ranges(search: Search, args: Args<RangesRequest>): Promise<RangeCount[]> {
  return aggregate(search, { type: "ranges", ...args }, (answer: Answer<"ranges">) => answer.ranges);
}

export function distanceRanges(search: Search, args: Args<DistanceRangesRequest>): Promise<RangeCount[]> {
  return aggregate(search, { type: "distanceRanges", ...args }, (answer: Answer<"ranges">) => answer.ranges);
}

export function stats(search: Search, args: Args<StatsRequest>): Promise<FieldStats> {
  return aggregate(search, { type: "stats", ...args }, (answer: Answer<"stats">) => answer);
}

function aggregate<Result extends AggregationResult, Value>(
  search: Search,
  request: Nullable<Aggregation>,
  pick: (answer: Result) => Value,
  explanation = false,
): Promise<Value> {
  return search.ask<Value>({
    aggregation: withoutNulls<Aggregation>(request),
    include: explanation ? { explanation } : undefined,
    read: (_, answer) => (answer?.type === "error" ? SiftqlError.from(answer) : pick(answer as Result)),
  });
}
