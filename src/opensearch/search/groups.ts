import type { PreparedGroups } from "../../engine/prepared-search.ts";
import { groupsToRank, markPins, pageOfGroups } from "../../engine/search/pins.ts";
import type { Group } from "../../engine/search-result.ts";
import type { Source } from "../mapping/encode.ts";
import { valueFieldName } from "../mapping/fields.ts";
import { allOf, anyOf, not, oneOf, withIds } from "../query/dsl.ts";
import type { Dsl, RawHit, SortValue } from "../services/searching.ts";
import type { Matches } from "./matches.ts";
import { comparing, sortOf } from "./order.ts";
import type { PageHit } from "./page.ts";
import { shownValues } from "./shown-values.ts";

const WALKED_PER_REQUEST = 2_000;
const LEAST_VALUE = "doc.containsKey(params.field) && !doc[params.field].empty ? doc[params.field][0] : null";

interface Members {
  doc_count: number;
  best: { hits: { hits: RawHit<Source>[] } };
}

/** Collapsing finds each group's best hit, and an aggregation then counts and ranks the hits of those on the page. */
export async function readGroups(
  request: PreparedGroups,
  total: number,
  matches: Matches,
  filter: Dsl,
): Promise<Group<PageHit>[]> {
  const { search } = matches;
  const wanted = Math.min(total, groupsToRank(search, request));
  if (wanted === 0) return [];
  const field = valueFieldName(request);
  const find = (await collapses(request, matches)) ? collapsedLeaders : walkedLeaders;
  const leaders = await find(field, wanted, matches, filter);
  const page = pageOfGroups(search, request, leaders, (raw) => matches.identify(raw));
  if (page.length === 0) return [];

  const keys = page.flatMap((raw) => keyOf(raw, field) ?? []);
  const ungrouped = page.filter((raw) => keyOf(raw, field) === undefined);
  const [{ byKey, alone }, texts] = await Promise.all([
    readMembers(request, keys, ungrouped, matches, filter),
    shownValues(keys, request, matches),
  ]);
  // A write between the requests may have emptied a group.
  return page.flatMap((leader) => {
    const key = keyOf(leader, field);
    const members = key === undefined ? undefined : byKey.get(key);
    const found =
      members?.best.hits.hits ?? alone.filter(({ _index, _id }) => _index === leader._index && _id === leader._id);
    const hits = found
      .slice(0, request.hitsPerGroup)
      .map((raw) => ({ raw, score: raw._score ?? 0, position: raw.sort }));
    if (found.length === 0) return [];
    return {
      value: key === undefined ? undefined : texts[keys.indexOf(key)],
      count: members?.doc_count ?? 1,
      hits: [...markPins(search, hits, ({ raw }) => matches.identify(raw))],
    };
  });
}

/** OpenSearch collapses only by a field that each index has, and that no document has twice. */
async function collapses(request: PreparedGroups, { reader, indexes }: Matches): Promise<boolean> {
  const exists = { exists: { field: valueFieldName(request) } };
  return !request.several && !(await Promise.all(indexes.map((index) => reader.count(index, exists)))).includes(0);
}

/**
 * The best hit of each of the first groups. Collapsing merges all hits that have no value, though each is a group by
 * itself, so those are read separately.
 */
async function collapsedLeaders(field: string, size: number, matches: Matches, filter: Dsl): Promise<RawHit[]> {
  const collapsed = await ranked(matches, filter, { size, collapse: { field } });
  const grouped = collapsed.filter((raw) => keyOf(raw, field) !== undefined);
  if (grouped.length === collapsed.length) return grouped;
  const ungrouped = await ranked(matches, allOf([filter, not({ exists: { field } })]), { size });
  const compare = comparing(matches.search.order);
  return [...grouped, ...ungrouped].sort((a, b) => compare(a.sort, b.sort)).slice(0, size);
}

/** The same without collapsing: reads the hits in order until enough groups have appeared. */
async function walkedLeaders(field: string, size: number, matches: Matches, filter: Dsl): Promise<RawHit[]> {
  const leaders = new Map<string | RawHit, RawHit>();
  let after: SortValue[] | undefined;
  do {
    const page = { size: WALKED_PER_REQUEST, docvalue_fields: [field], search_after: after };
    const hits = await ranked(matches, filter, page);
    for (const raw of hits) {
      const group = keyOf(raw, field) ?? raw;
      if (!leaders.has(group)) leaders.set(group, raw);
    }
    after = hits.at(WALKED_PER_REQUEST - 1)?.sort;
  } while (after && leaders.size < size);
  return [...leaders.values()].slice(0, size);
}

async function ranked(matches: Matches, filter: Dsl, page: Dsl): Promise<RawHit[]> {
  const { hits } = await matches.reader.rank(matches.indexes, {
    query: matches.query,
    post_filter: filter,
    min_score: matches.search.minScore,
    sort: sortOf(matches),
    _source: false,
    track_scores: true,
    track_total_hits: false,
    ...page,
  });
  return hits.hits;
}

async function readMembers(
  request: PreparedGroups,
  keys: readonly string[],
  ungrouped: readonly RawHit[],
  matches: Matches,
  filter: Dsl,
): Promise<{ byKey: Map<string, Members>; alone: RawHit<Source>[] }> {
  type Found = { grouped?: { buckets: (Members & { key: string })[] }; alone: Members };
  const { reader, indexes, search } = matches;
  const field = valueFieldName(request);
  const best = (size: number): Dsl => ({
    best: { top_hits: { size: Math.max(1, size), sort: sortOf(matches), track_scores: true } },
  });
  const source = request.several ? { script: { source: LEAST_VALUE, params: { field } } } : { field };
  const isUngrouped = allOf([withIds(ungrouped.map(({ _id }) => _id)), not({ exists: { field } })]);
  const { aggregations } = await reader.rank<unknown, Found>(indexes, {
    query: matches.narrowedTo(allOf([filter, anyOf([oneOf(field, keys), isUngrouped])])),
    min_score: search.minScore,
    size: 0,
    track_total_hits: false,
    aggs: {
      ...(keys.length > 0 && {
        grouped: { terms: { ...source, include: keys, size: keys.length }, aggs: best(request.hitsPerGroup) },
      }),
      alone: { filter: isUngrouped, aggs: best(ungrouped.length * indexes.length) },
    },
  });
  const { grouped: { buckets = [] } = {}, alone } = aggregations;
  if (search.include.explanation)
    await addNamedScores(
      [...buckets, alone].flatMap(({ best }) => best.hits.hits),
      matches,
    );
  return { byKey: new Map(buckets.map((bucket) => [bucket.key, bucket])), alone: alone.best.hits.hits };
}

/** An aggregation's hits lack the scores of the query's named parts, which explanations are made of. */
async function addNamedScores(hits: readonly RawHit[], matches: Matches): Promise<void> {
  const page = { size: hits.length * matches.indexes.length, include_named_queries_score: true };
  const scored = await ranked(matches, withIds(hits.map(({ _id }) => _id)), page);
  const byId = new Map(scored.map((raw) => [`${raw._index}/${raw._id}`, raw.matched_queries]));
  for (const raw of hits) raw.matched_queries = byId.get(`${raw._index}/${raw._id}`);
}

function keyOf({ fields }: RawHit, field: string): string | undefined {
  return (fields?.[field]?.[0] as string | null | undefined) ?? undefined;
}
