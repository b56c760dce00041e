import type { OrderKey, PreparedGroups, PreparedSearch } from "../../engine/prepared-search.ts";
import { groupsToRank, markPins, pageOfGroups } from "../../engine/search/pins.ts";
import type { Group, GroupsData } from "../../engine/search-result.ts";
import { Bitmap } from "../bitmap.ts";
import { groupsBy } from "../collector/distinct.ts";
import type { Grouping } from "../collector/grouping.ts";
import { comparePositions } from "../collector/sort-keys.ts";
import { type Ranked, SegmentOrder, topHits } from "../collector/top-hits.ts";
import type { Matches } from "../matches.ts";
import { spellingsOf } from "../values/spellings.ts";
import { type HitOptions, hitsOf, identify } from "./hits.ts";

/** Scoring so many more hits than a group shows costs less than bounding them. */
const FEW_HITS = 24;

/** Finds each group's best hit as `distinct` does, and then ranks the hits of only the groups on the page. */
export function groupsOf(
  request: PreparedGroups,
  grouping: Grouping,
  search: PreparedSearch,
  options: HitOptions,
): GroupsData {
  const { segments, count: total } = grouping;
  const wanted = Math.min(total, groupsToRank(search, request));
  const leaders = topHits(segments, search.order, wanted, { groups: groupsBy(request) });
  const best = bestAmong(segments, search.order, request.hitsPerGroup);
  const page = pageOfGroups(search, request, leaders, identify).map((leader): Group<Ranked> => {
    leader.matches.reader.deadline.check();
    const group = grouping.groupOf(leader.matches, leader.hit.doc);
    const count = group ? group.docs.reduce((sum, docs) => sum + docs.length, 0) : 1;
    const several = group && Math.min(count, request.hitsPerGroup) > 1;
    return { value: group?.text, count, hits: several ? best(group.docs) : [leader].slice(0, request.hitsPerGroup) };
  });

  const texts = page.flatMap(({ value }) => value ?? []);
  const spellings = request.caseless ? spellingsOf(texts, request.field, segments) : texts;
  const members = page.flatMap((group) => group.hits);
  const { hits, patterns } = hitsOf(markPins(search, members, identify), options);
  const groups = page.map(({ value, count, hits: { length } }) => ({
    value: value === undefined ? value : spellings.shift(),
    count,
    hits: hits.splice(0, length),
  }));
  return { type: "groups", total, groups, patterns };
}

/** Ranks some of the hits, given as each segment's documents. */
function bestAmong(
  segments: readonly Matches[],
  order: readonly OrderKey[],
  count: number,
): (docs: readonly number[][]) => Ranked[] {
  const orders: SegmentOrder[] = [];
  const inSegment = (docs: readonly number[], n: number): Ranked[] => {
    const matches = segments[n];
    if (docs.length === 0) return [];
    if (matches.listed || docs.length > count + FEW_HITS)
      return topHits([matches.within(Bitmap.of(docs, matches.reader.size))], order, count);
    orders[n] ??= new SegmentOrder(matches, order);
    return docs.map((doc) => orders[n].ranked({ doc, chunk: -1, score: undefined }));
  };
  return (docs) =>
    docs
      .flatMap(inSegment)
      .sort((a, b) => comparePositions(order, a.position, b.position))
      .slice(0, count);
}
