import { pageInfo } from "../page-cursor.ts";
import type { CursorPosition, PreparedSearch } from "../prepared-search.ts";
import type { PageInfo } from "../search-result.ts";

/*
 * An engine ranks pinned documents before all others, and they are then moved to their positions here. Past the last
 * position both orders agree, so only the first pages are rearranged. A cursor into those holds an offset.
 */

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
  identify: (hit: Hit) => { indexName: string; id: string },
): { page: readonly (Hit & { pinned?: true })[]; pageInfo: PageInfo } {
  if (!rearranges(search)) return { page: fetched, pageInfo: pageInfo(search, fetched, more) };
  const keys = fetched.map(identify);
  const pins = pinsOf(search).sort((a, b) => a.position - b.position);
  const isOf = (pin: (typeof pins)[number], n: number): boolean =>
    keys[n].id === pin.id && keys[n].indexName === pin.indexName;

  const arranged: (Hit & { pinned?: true })[] = fetched.filter((_, n) => !pins.some((pin) => isOf(pin, n)));
  let free = 0;
  for (const pin of pins) {
    const hits = fetched.filter((_, n) => isOf(pin, n)).map((hit) => ({ ...hit, pinned: true as const }));
    if (hits.length === 0) continue;
    free = Math.max(free, pin.position - 1);
    arranged.splice(free, 0, ...hits);
    free += hits.length;
  }

  const { offset, limit } = search;
  const page = arranged.slice(offset, offset + limit);
  const reach = reachOf(search);
  const cursors = page.map((hit, n) => (offset + n < reach ? { position: [null, offset + n + 1] } : hit));
  return { page, pageInfo: pageInfo(search, cursors, more || arranged.length > offset + limit) };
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
