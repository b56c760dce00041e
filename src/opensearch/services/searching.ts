import { SiftqlError } from "../../core/errors.ts";
import { backOff } from "./back-off.ts";
import { type Failure, failureError, unavailable } from "./failure.ts";
import type { OpenSearch } from "./opensearch.ts";

/** A piece of OpenSearch's query language. */
export type Dsl = Record<string, unknown>;

export type SortValue = string | number | null;

export interface RawHit<Source = unknown> {
  _index: string;
  _id: string;
  _score: number | null;
  _source: Source;
  sort: SortValue[];
  fields?: Record<string, unknown[]>;
  /** The scores of the named parts of the query. */
  matched_queries?: Record<string, number>;
  inner_hits?: Record<
    string,
    { hits: { hits: { _score: number; fields: Record<string, number[]>; matched_queries?: unknown }[] } }
  >;
}

export interface RawResult<Source = unknown, Aggregations = unknown> {
  took: number;
  timed_out: boolean;
  _shards: { total: number; successful: number; failures?: { reason: Failure }[] };
  hits: { total: { value: number }; hits: RawHit<Source>[] };
  aggregations: Aggregations;
  suggest?: Record<string, { options: { text: string; freq: number }[] }[]>;
}

export interface SearchCall {
  /** On the clock of `Date.now()`. */
  deadline?: number;
  /** Whether what was found by the deadline will do. */
  partial?: boolean;
  query?: Record<string, string>;
}

/** OpenSearch's own timeout covers only the matching, so the answer gets this much longer to arrive. */
const GRACE_MS = 10_000;

export async function search<Source = unknown, Aggregations = unknown>(
  openSearch: OpenSearch,
  index: string,
  body: Dsl,
  call: SearchCall = {},
): Promise<RawResult<Source, Aggregations>> {
  const [result] = await searchAll<Source, Aggregations>(openSearch, index, [body], call);
  return result;
}

/** OpenSearch answers 200 with whatever shards it could reach. Such a result is never passed off as whole. */
export async function searchAll<Source = unknown, Aggregations = unknown>(
  openSearch: OpenSearch,
  index: string,
  bodies: readonly Dsl[],
  { deadline, partial, query }: SearchCall = {},
): Promise<RawResult<Source, Aggregations>[]> {
  type Answer = RawResult<Source, Aggregations> & { status?: number; error?: Failure };
  if (bodies.length === 0) return [];
  const left = deadline === undefined ? undefined : Math.max(1, Math.ceil(deadline - Date.now()));
  const timeout = left === undefined ? undefined : `${left}ms`;
  const lines = bodies.flatMap((body) => [
    { index, ...query },
    { ...body, timeout },
  ]);
  const timeoutMs = left === undefined ? undefined : left + GRACE_MS;
  const together = async (): Promise<Answer[]> =>
    (await openSearch.send<{ responses: Answer[] }>("POST", "/_msearch", { lines, timeoutMs })).responses;
  // OpenSearch prints the scores of named queries only for a parameter of the URL, which a multi-search refuses.
  const withNamedScores = (body: Dsl): Promise<Answer> =>
    openSearch.send("POST", `/${encodeURIComponent(index)}/_search`, {
      query: { ...query, include_named_queries_score: true },
      body: { ...body, timeout },
      timeoutMs,
    });
  const explains = bodies.some((body) => body.include_named_queries_score);
  for await (const _ of backOff(left)) {
    const responses = await (explains ? Promise.all(bodies.map(withNamedScores)) : together());
    if (responses.some((answer) => answer.status === 429 || isRejected(answer))) continue;
    for (const { error, status, _shards, timed_out } of responses) {
      if (error) throw failureError(status ?? 500, error);
      if (_shards.failures?.length) throw failureError(500, _shards.failures[0].reason);
      if (_shards.successful < _shards.total) throw unavailable("OpenSearch", "a shard has no copy in service");
      if (timed_out && !partial) throw outOfTime();
    }
    return responses;
  }
  throw failureError(429, undefined);
}

function isRejected({ _shards }: Partial<RawResult>): boolean {
  return _shards?.failures?.some(({ reason }) => reason.type.includes("rejected_execution")) ?? false;
}

export function outOfTime(): SiftqlError {
  return new SiftqlError("TIMEOUT", "The search took too long. Narrow it, or raise the limit on search time.");
}

/** Every hit of a search, a page at a time. Its `sort` must leave no ties. */
export async function* searchPages<Source>(
  openSearch: OpenSearch,
  index: string,
  body: Dsl & { size: number; sort: readonly unknown[] },
): AsyncGenerator<RawHit<Source>[]> {
  let after: SortValue[] | undefined;
  do {
    const page = { ...body, track_total_hits: false, search_after: after };
    const { hits } = (await search<Source>(openSearch, index, page)).hits;
    if (hits.length > 0) yield hits;
    after = hits.at(body.size - 1)?.sort;
  } while (after);
}
