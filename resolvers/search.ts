import DataLoader from "dataloader";
import type { Limits } from "../src/core/limits.ts";
import type { Aggregation, SearchOptions, SearchRequest } from "../src/engine/search-request.ts";
import type { AggregationResult, SearchResult } from "../src/engine/search-result.ts";
import type { Context } from "./context.ts";
import { type Nullable, withoutNulls } from "./nulls.ts";

export type SearchArgs = Omit<SearchRequest, "aggregations" | "include" | "deadline" | "callbacks"> & {
  options?: SearchOptions & { analytics?: boolean };
};

/** What one field wants of a search, and where it finds that in the result. */
export interface Part<Value> {
  /** Whether it needs the page of hits to be ranked and fetched. */
  page?: boolean;
  /** Whether it needs every match to be counted. */
  total?: boolean;
  include?: SearchRequest["include"];
  aggregation?: Aggregation;
  /** An error that is returned fails this field alone. */
  read(result: SearchResult, aggregation: AggregationResult | undefined): Value | Error;
}

export type RunSearch = (request: SearchRequest, context: Context) => Promise<SearchResult>;

/** A search that has not run yet. Its fields each ask for a part, and together they become one call to the engine. */
export class Search {
  readonly #args: SearchArgs;
  readonly #context: Context;
  readonly #run: RunSearch;
  readonly #parts = new DataLoader<Part<unknown>, unknown>((parts) => this.#load(parts), { cache: false });

  constructor(args: SearchArgs, context: Context, run: RunSearch = runAndRecord) {
    this.#args = args;
    this.#context = context;
    this.#run = run;
    context.budget.count();
  }

  ask<Value>(part: Part<Value>): Promise<Value> {
    return this.#parts.load(part) as Promise<Value>;
  }

  async #load(parts: readonly Part<unknown>[]): Promise<unknown[]> {
    const { budget, engine, warnings } = this.#context;
    const request: SearchRequest = { ...this.#args, deadline: budget.start() };
    const aggregations: Aggregation[] = [];
    for (const { aggregation, include } of parts) {
      if (aggregation) aggregations.push(aggregation);
      if (include) request.include = { ...request.include, ...include };
    }
    if (aggregations.length > 0) request.aggregations = aggregations;
    if (parts.some((part) => part.page)) request.skipTotal = !parts.some((part) => part.total);
    else if (hasValidPage(request, engine.limits)) request.limit = 0;

    const result = await this.#run(request, this.#context);
    for (const warning of result.warnings) if (!warnings.includes(warning)) warnings.push(warning);
    let answered = 0;
    return parts.map((part) => part.read(result, part.aggregation && result.aggregations[answered++]));
  }
}

export function search(_: unknown, args: Nullable<SearchArgs>, context: Context): Search {
  return new Search(withoutNulls<SearchArgs>(args), context);
}

export function multiSearch(
  _: unknown,
  { indexes, ...args }: Nullable<Omit<SearchArgs, "index"> & { indexes: readonly string[] }>,
  context: Context,
): Search {
  return search(_, { ...args, index: indexes }, context);
}

/** Counts a query for analytics, unless it is empty, only turns the page or asks not to be. */
export function recordSearch(args: SearchArgs, total: number, context: Context): void {
  const { index, query, offset, after, options } = args;
  if (context.searcher === undefined || options?.analytics === false || offset || after || !query?.trim()) return;
  context.queryLog.record(context.searcher, typeof index === "string" ? [index] : index, query, total > 0);
}

async function runAndRecord(request: SearchRequest, context: Context): Promise<SearchResult> {
  const result = await context.engine.search(request);
  recordSearch(request, result.total, context);
  return result;
}

/** A page out of bounds goes to the engine as it was given, to be refused whatever is selected. */
function hasValidPage({ limit = 0, offset = 0 }: SearchRequest, limits: Limits): boolean {
  return limit >= 0 && limit <= limits.maxLimit && offset + limit <= limits.maxWindow;
}
