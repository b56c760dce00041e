import { pageInfo } from "../page-cursor.ts";
import type { CursorPosition, PreparedGroups, PreparedSearch } from "../prepared-search.ts";
import type { PageInfo } from "../search-result.ts";

/*
 * An engine ranks pinned documents before all others, and they are then moved to their positions here. Past the last
 * position both orders agree, so only the first pages are rearranged. A cursor into those holds an offset.
 */

type Identify<Hit> = (hit: Hit) => { indexName: string; id: string };

/** The search to run, so that `placePins` has all the hits that it needs. */
export function makingRoomForPins(search: PreparedSearch): PreparedSearch {
  if (!rearranges(search)) return search;
  const { offset, limit } = search;
  return { ...search, offset: 0, limit: offset + limit + pinsOf(search).length };
}

/**
 * The page that was asked for.
 *
 * @param fetched The hits of the search that `makingRoomForPins` gave; `more` says whether others follow them.
 */
export function placePins<Hit extends { position: CursorPosition }>(
  search: PreparedSearch,
  fetched: readonly Hit[],
  more: boolean,
  identify: Identify<Hit>,
): { page: readonly (Hit & { pinned?: true })[]; pageInfo: PageInfo } {
  if (!rearranges(search)) return { page: fetched, pageInfo: pageInfo(search, fetched, more) };
  const arranged = movePins(search, fetched, identify);
  const { offset, limit } = search;
  const page = arranged.slice(offset, offset + limit);
  const reach = reachOf(search);
  const cursors = page.map((hit, n) => (offset + n < reach ? { position: [null, offset + n + 1] } : hit));
  return { page, pageInfo: pageInfo(search, cursors, more || arranged.length > offset + limit) };
}

/** How many groups to rank, so that `pageOfGroups` has all that it needs. */
export function groupsToRank(search: PreparedSearch, { offset, limit }: PreparedGroups): number {
  return limit === 0 ? 0 : offset + limit + pinsOf(search).length;
}

/** The best hits of the groups that were asked for. A pinned hit takes its group to its position. */
export function pageOfGroups<Hit>(
  search: PreparedSearch,
  { offset, limit }: PreparedGroups,
  leaders: readonly Hit[],
  identify: Identify<Hit>,
): Hit[] {
  const arranged = pinsOf(search).length > 0 ? movePins(search, leaders, identify) : leaders;
  return arranged.slice(offset, offset + limit);
}

/** The hits, with a mark on those that a rule pins. */
export function markPins<Hit>(search: PreparedSearch, hits: readonly Hit[], identify: Identify<Hit>): readonly Hit[] {
  const pins = new Set(pinsOf(search).map(({ indexName, id }) => `${indexName}/${id}`));
  if (pins.size === 0) return hits;
  return hits.map((hit) => {
    const { indexName, id } = identify(hit);
    return pins.has(`${indexName}/${id}`) ? { ...hit, pinned: true } : hit;
  });
}

function movePins<Hit>(search: PreparedSearch, fetched: readonly Hit[], identify: Identify<Hit>): Hit[] {
  const keys = fetched.map(identify);
  const pins = pinsOf(search).sort((a, b) => a.position - b.position);
  const isOf = (pin: (typeof pins)[number], n: number): boolean =>
    keys[n].id === pin.id && keys[n].indexName === pin.indexName;

  const arranged = fetched.filter((_, n) => !pins.some((pin) => isOf(pin, n)));
  let free = 0;
  for (const pin of pins) {
    const hits = fetched.filter((_, n) => isOf(pin, n)).map((hit) => ({ ...hit, pinned: true as const }));
    if (hits.length === 0) continue;
    free = Math.max(free, pin.position - 1);
    arranged.splice(free, 0, ...hits);
    free += hits.length;
  }
  return arranged;
}

/** How many hits precede the page after a cursor that `placePins` made; undefined for any other. */
export function offsetOf(position: CursorPosition, { order }: PreparedSearch): number | undefined {
  const [score, offset] = position;
  return order[0].type === "score" && score === null && position.length === 2 ? Number(offset) : undefined;
}

function pinsOf({ targets }: PreparedSearch): { indexName: string; id: string; position: number }[] {
  return targets.flatMap(({ index, pins }) => pins.map((pin) => ({ ...pin, indexName: index.name })));
}

/** No pinned hit lands further down than this, even when all want the same position. */
function reachOf(search: PreparedSearch): number {
  const pins = pinsOf(search);
  return Math.max(0, ...pins.map(({ position }) => position)) + pins.length;
}

function rearranges(search: PreparedSearch): boolean {
  return search.limit > 0 && search.after === undefined && search.offset < reachOf(search);
}
