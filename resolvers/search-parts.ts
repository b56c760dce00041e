import type { GraphQLResolveInfo } from "graphql";
import { SiftqlError } from "../src/core/errors.ts";
import type {
  Aggregation,
  DistanceRangesRequest,
  FacetRequest,
  RangesRequest,
  StatsRequest,
} from "../src/engine/search-request.ts";
import type { AggregationResult, FieldStats, Hit, RangeCount, SearchResult } from "../src/engine/search-result.ts";
import { allows } from "./access.ts";
import type { Context } from "./context.ts";
import { type Nullable, withoutNulls } from "./nulls.ts";
import type { Part, Search } from "./search.ts";
import { selectedFields, selects } from "./selection.ts";

type Answer<Type> = Extract<AggregationResult, { type: Type }>;
type Args<Request> = Nullable<Omit<Request, "type">>;

export type Facet = Answer<"facet">;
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
  const { fragments } = info;
  const fieldNodes = info.fieldNodes.flatMap((node) => selectedFields(node.selectionSet, fragments));
  const explanation = selects({ fieldNodes, fragments }, "explanation") && allows(caller, "readWholeIndex");
  return search.ask({
    page: true,
    include: { cursors: true, ...(explanation && { explanation }) },
    read: ({ hits, pageInfo: { cursors = [] } }) => hits.map((hit, place) => ({ hit, cursor: cursors[place] })),
  });
}

export function facet(search: Search, args: FacetArgs): Promise<Facet> {
  return aggregate(search, { type: "facet", ...args }, (answer: Facet) => answer);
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
): Promise<Value> {
  return search.ask<Value>({
    aggregation: withoutNulls<Aggregation>(request),
    read: (_, answer) => (answer?.type === "error" ? SiftqlError.from(answer) : pick(answer as Result)),
  });
}
