/** Ways to pass over most hits of a large selection without scoring them. Each keeps all that can reach the page. */
import type { OrderKey } from "../../../engine/prepared-search.ts";
import { MAX_RELEVANCE } from "../../../engine/ranking.ts";
import { FieldColumn } from "../columns/field-column.ts";
import { intersect, union } from "../doc-sets.ts";
import { TopHeap } from "../heap.ts";
import { IMPACT_UNIT, OPENING_UNIT, SOLO, type WordList } from "../lists/tally.ts";
import { wordList } from "../lists/word-lists.ts";
import type { Selection } from "../selection.ts";
import { frontRunnersFirst } from "./front-runners.ts";
import { type Ranked, rank } from "./ranking.ts";

/** How many of a long word list's best documents are kept at hand. */
const CHAMPIONS = 128;
/** A histogram of scores this fine leaves few more than the champions to be compared. */
const BANDS_PER_POINT = 400;
const FIRST_RADIUS_METERS = 20_000;
const RADIUS_GROWTH = 3;
/** Past a quarter of the way round the globe, a circle rules out too little. */
const MAX_RADIUS_METERS = 10_000_000;

/** The first `count` hits. */
export function rankPage(selections: readonly Selection[], order: readonly OrderKey[], count: number): Ranked[] {
  const listed = shortlist(selections, order, count);
  const byScore = order.length === 1 && order[0].type === "score" && order[0].descending;
  return byScore ? frontRunnersFirst(listed, count) : rank(listed, order, count);
}

function shortlist(selections: readonly Selection[], order: readonly OrderKey[], count: number): readonly Selection[] {
  const [lead] = order;
  if (selections.some(({ settled }) => settled)) return selections;
  if (lead.type === "distance" && !lead.descending)
    return selections.map((selection) => nearest(selection, lead, count));
  if (lead.type !== "score" || !lead.descending) return selections;
  return order.length === 1 ? selections.map((selection) => champions(selection, count)) : selections;
}

/** With one word and no boosts, a document's rank is in its word list, so the list's best are the same for every query. */
function champions(selection: Selection, count: number): Selection {
  const { docs, shard, search } = selection;
  if (docs.length <= CHAMPIONS * 2 || count > CHAMPIONS) return selection;
  const { leaves, boosts, related, openings } = search.scoring;
  const plain = leaves.length === 1 && boosts.length === 0 && related.length === 0 && openings;
  if (!plain || leaves[0].typos.readings.length > 0 || shard.segment.chunks().size > 0) return selection;

  const [own, ...others] = leaves[0].sound.readings;
  const list = wordList(own, shard);
  const kept = shard.segment.shelf.get(`best ${own.key}`, () => bestOf(list, shard.segment.places()));
  const best = intersect(docs, kept);
  if (best.length < count) return selection;
  return selection.withDocs(union([best, ...others.map((reading) => intersect(docs, wordList(reading, shard).docs))]));
}

function bestOf({ docs, impacts, openings }: WordList, places: Float64Array): Uint32Array {
  if (docs.length <= CHAMPIONS) return docs;
  const score = (at: number): number => impacts[at] * IMPACT_UNIT + openings[at * 3 + SOLO] * OPENING_UNIT;
  const band = (at: number): number => Math.floor(score(at) * BANDS_PER_POINT);
  const counts = new Uint32Array(MAX_RELEVANCE * BANDS_PER_POINT);
  for (let at = 0; at < docs.length; at++) counts[band(at)]++;
  let lowest = counts.length;
  for (let above = 0; above < CHAMPIONS; ) above += counts[--lowest];

  const top = new TopHeap<number>(CHAMPIONS, (a, b) => score(b) - score(a) || places[docs[a]] - places[docs[b]]);
  for (let at = 0; at < docs.length; at++) if (band(at) >= lowest) top.add(at);
  return new Uint32Array(top.sorted().map((at) => docs[at])).sort();
}

/** Widens a circle until it holds a page. */
function nearest(selection: Selection, { from, field }: OrderKey & { type: "distance" }, count: number): Selection {
  if (selection.docs.length <= CHAMPIONS * 2) return selection;
  const places = FieldColumn.of(selection.shard, field ?? selection.geoField)?.geo();
  for (let meters = FIRST_RADIUS_METERS; places && meters <= MAX_RADIUS_METERS; meters *= RADIUS_GROWTH) {
    const inside = places.within({ type: "circle", center: from, meters }, selection.docs);
    if (inside.length >= count) return selection.withDocs(inside);
  }
  return selection;
}
