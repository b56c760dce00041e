import { badInput } from "../../core/errors.ts";
import type { CursorPosition, OrderKey } from "../../engine/prepared-search.ts";
import { BLOCK_SIZE, blockCount } from "../bitmap.ts";
import { BoundQueue } from "../heap.ts";
import { Matches, type SegmentHit } from "../matches.ts";
import { Candidates } from "../score/scorer.ts";
import type { Segment } from "../segment/segment.ts";
import { DocValues } from "../values/doc-values.ts";
import { type Collector, collect } from "./collector.ts";
import { comparePositions, SortKey, type SortValue } from "./sort-keys.ts";

export const BY_SCORE: readonly OrderKey[] = [{ type: "score", descending: true }];

/** Scoring so many more hits than the page holds costs less than bounding them. More in a large segment, where bounds cost more. */
const FEW_HITS = { least: 24, share: 1 / 8_192 };
/** Once so many pages of candidates wait, the best are scored, so that the bar rises before more are let in. */
const WAITING_PAGES = 4;
const WORK_BETWEEN_CHECKS = 64;
/** Of the best documents for one word: the longest page that is kept, how many more to allow for deletes, and their size. */
const MAX_KEPT_HITS = 128;
const SPARE_HITS = 4;
const HIT_BYTES = 64;
const FIRST_RADIUS_METERS = 20_000;
const RADIUS_GROWTH = 3;
/** Past a quarter of the way round the globe, a circle rules out too little. */
const MAX_RADIUS_METERS = 10_000_000;

export interface Ranked {
  matches: Matches;
  hit: SegmentHit;
  /** Its value for each key of the order, then its document's place and its chunk, which break ties. */
  position: CursorPosition;
}

export interface TopHitsOptions {
  /** Only hits after this cursor. */
  after?: CursorPosition;
  /** Gives a segment's documents their groups, of each of which only the first hit is wanted. Not with `after`. */
  groups?: (matches: Matches) => GroupOf;
}

/** Undefined for a document that is in no group. */
export type GroupOf = (doc: number) => string | undefined;

export function topHits(
  segments: readonly Matches[],
  order: readonly OrderKey[],
  count: number,
  options?: TopHitsOptions,
): Ranked[] {
  return collect(new TopHits(order, count, options), segments);
}

/** The first `count` hits in an order. */
class TopHits implements Collector<Ranked[]> {
  readonly #order: readonly OrderKey[];
  readonly #count: number;
  readonly #options: TopHitsOptions;
  #best: (Ranked & { group: string | undefined })[] = [];

  constructor(order: readonly OrderKey[], count: number, options: TopHitsOptions = {}) {
    this.#order = order;
    this.#count = count;
    this.#options = options;
  }

  collect(all: Matches): void {
    const [order, count, { after, groups }] = [this.#order, this.#count, this.#options];
    if (count === 0) return;
    const matches =
      after || groups
        ? all
        : order[0].type === "score"
          ? bestOfWord(all, order, count)
          : nearEnough(all, order[0], count);
    const ranking = new SegmentOrder(matches, order);
    const bar = this.#best[count - 1]?.position[0];
    const rows = new SegmentTop(ranking, count, bar, after && ranking.rowAt(after), groups?.(matches)).find();
    const own = rows.map((row) => ({ matches, hit: row.hit, position: ranking.positionOf(row), group: row.group }));
    if (this.#best.length === 0) {
      this.#best = own;
      return;
    }
    const seen = new Set<string>();
    this.#best = [...this.#best, ...own]
      .sort((a, b) => comparePositions(order, a.position, b.position))
      .filter(({ group }) => group === undefined || (!seen.has(group) && seen.add(group)))
      .slice(0, count);
  }

  result(): Ranked[] {
    return this.#best;
  }
}

/** A hit with its scores for the keys of the order. */
interface Row {
  hit: SegmentHit;
  scores: number[];
  place: number;
  group: string | undefined;
}

function compareRows(a: Row, b: Row): number {
  for (let n = 0; n < a.scores.length; n++) if (a.scores[n] !== b.scores[n]) return a.scores[n] > b.scores[n] ? -1 : 1;
  return a.place - b.place || a.hit.chunk - b.hit.chunk;
}

/** An order as it applies to one segment's hits. */
export class SegmentOrder {
  readonly matches: Matches;
  readonly keys: readonly SortKey[];
  readonly places: Float64Array;

  constructor(matches: Matches, order: readonly OrderKey[]) {
    this.matches = matches;
    this.keys = order.map((key) => new SortKey(key, matches));
    this.places = matches.reader.segment.places();
  }

  ranked(hit: SegmentHit): Ranked {
    return { matches: this.matches, hit, position: this.positionOf(this.rowOf(hit)) };
  }

  rowOf(hit: SegmentHit, first = this.keys[0].of(hit)): Row {
    const scores = [first];
    for (let n = 1; n < this.keys.length; n++) scores.push(this.keys[n].of(hit));
    return { hit, scores, place: this.places[hit.doc], group: undefined };
  }

  positionOf({ scores, place, hit }: Row): CursorPosition {
    return [...this.keys.map((key, n) => key.toValue(scores[n])), place, hit.chunk];
  }

  rowAt(position: CursorPosition): Row {
    const [place, chunk] = position.slice(this.keys.length);
    if (typeof place !== "number" || typeof chunk !== "number")
      throw badInput("The cursor in after was made by another engine.");
    const scores = this.keys.map((key, n) => key.fromValue(position[n]));
    return { hit: { doc: -1, chunk, score: undefined }, scores, place, group: undefined };
  }
}

/**
 * Finds one segment's first hits, best first: it opens the block with the highest bound, and scores the document with
 * the highest bound, until no bound that is left reaches the page.
 */
class SegmentTop {
  readonly #order: SegmentOrder;
  readonly #count: number;
  readonly #start: Row | undefined;
  readonly #groupOf: GroupOf | undefined;
  /** In order. */
  readonly #rows: Row[] = [];
  readonly #byGroup = new Map<string, Row>();
  /** A hit needs at least this for the first key; and if it has just this, a place before that. */
  #least: number;
  #lastPlace = Number.POSITIVE_INFINITY;
  #work = 0;

  /** `bar`: a value of the first key past which no hit is wanted, since other segments have enough before it. */
  constructor(order: SegmentOrder, count: number, bar?: SortValue, start?: Row, groupOf?: GroupOf) {
    this.#order = order;
    this.#count = count;
    this.#start = start;
    this.#groupOf = groupOf;
    this.#least = bar === undefined ? Number.NEGATIVE_INFINITY : order.keys[0].fromValue(bar);
  }

  find(): readonly Row[] {
    const { matches } = this.#order;
    const few = this.#count + FEW_HITS.least + matches.reader.size * FEW_HITS.share;
    if (matches.listed || matches.count <= few) matches.each((hit) => this.#offer(hit));
    else this.#findByBounds();
    return this.#rows;
  }

  #findByBounds(): void {
    const { matches, keys, places } = this.#order;
    const limits = keys[0].scorer.bounds(matches.docs);
    const firstPlaces = firstPlacesOf(matches.reader.segment);
    const [blocks, waiting] = [new BoundQueue(), new BoundQueue()];
    const found = new Candidates();
    const { docs, bounds } = found;
    const maxScores = limits.maxScores();
    for (let block = 0; block < maxScores.length; block++)
      if (maxScores[block] >= this.#least && matches.docs.hasAnyIn(block)) blocks.push(block, maxScores[block]);

    let crowd = this.#count * WAITING_PAGES;
    while (blocks.size > 0 && blocks.max >= this.#least) {
      const block = blocks.pop();
      if (!this.#mayEnter(maxScores[block], firstPlaces[block])) continue;
      this.#checkTime();
      const least = this.#least;
      limits.bound(block, least, found);
      for (let n = 0; n < found.count; n++)
        if (bounds[n] >= least && this.#mayEnter(bounds[n], places[docs[n]])) waiting.push(docs[n], bounds[n]);

      this.#score(waiting, blocks.max, Number.POSITIVE_INFINITY);
      if (waiting.size < crowd) continue;
      this.#score(waiting, Number.NEGATIVE_INFINITY, this.#count);
      waiting.dropBelow(this.#least);
      crowd = Math.max(crowd, waiting.size * 2);
    }
    this.#score(waiting, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
  }

  /** Scores up to `most` of the waiting documents whose bounds are at least `from`. */
  #score(waiting: BoundQueue, from: number, most: number): void {
    for (let n = 0; n < most && waiting.size > 0 && waiting.max >= Math.max(from, this.#least); n++) {
      const bound = waiting.max;
      const doc = waiting.pop();
      this.#checkTime();
      if (this.#mayEnter(bound, this.#order.places[doc])) this.#offer({ doc, chunk: -1, score: undefined });
    }
  }

  #mayEnter(bound: number, place: number): boolean {
    return bound > this.#least || (bound === this.#least && place <= this.#lastPlace);
  }

  #offer(hit: SegmentHit): void {
    const [order, rows] = [this.#order, this.#rows];
    const first = order.keys[0].of(hit);
    if (!this.#mayEnter(first, order.places[hit.doc])) return;
    const row = order.rowOf(hit, first);
    if (this.#start && compareRows(row, this.#start) <= 0) return;
    if (rows.length === this.#count && compareRows(row, rows[rows.length - 1]) >= 0) return;
    row.group = this.#groupOf?.(hit.doc);
    if (row.group !== undefined && !this.#takesOverGroup(row, row.group)) return;

    let low = 0;
    for (let high = rows.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (compareRows(rows[middle], row) < 0) low = middle + 1;
      else high = middle;
    }
    if (low === rows.length) rows.push(row);
    else rows.splice(low, 0, row);
    const dropped = rows.length > this.#count ? rows.pop()?.group : undefined;
    if (dropped !== undefined) this.#byGroup.delete(dropped);
    if (rows.length < this.#count) return;
    const last = rows[rows.length - 1];
    this.#least = last.scores[0];
    if (order.keys.length === 1) this.#lastPlace = last.place;
  }

  #takesOverGroup(row: Row, group: string): boolean {
    const rival = this.#byGroup.get(group);
    if (rival && compareRows(rival, row) < 0) return false;
    if (rival) this.#rows.splice(this.#rows.indexOf(rival), 1);
    this.#byGroup.set(group, row);
    return true;
  }

  #checkTime(): void {
    if (++this.#work % WORK_BETWEEN_CHECKS === 0) this.#order.matches.reader.deadline.check();
  }
}

/** By block, the earliest place of its documents, so that a block of nothing but later ties can be skipped. */
function firstPlacesOf(segment: Segment): Float64Array {
  return segment.cache.get("first places", () => {
    const places = segment.places();
    const firsts = new Float64Array(blockCount(segment.size)).fill(Number.POSITIVE_INFINITY);
    for (let doc = 0; doc < places.length; doc++) {
      const block = Math.floor(doc / BLOCK_SIZE);
      firsts[block] = Math.min(firsts[block], places[doc]);
    }
    return firsts;
  });
}

/**
 * The best documents for one word are kept with the segment. Every search box begins with a short prefix, whose
 * documents are the most and the most alike. Those of them that are still live come before all others.
 */
function bestOfWord(matches: Matches, order: readonly OrderKey[], count: number): Matches {
  const { scoring, reader, docs } = matches;
  const isUsual = order.length === 1 && order[0].descending && count <= MAX_KEPT_HITS && !matches.listed;
  const key = isUsual && matches.count > count + FEW_HITS.least ? scoring.cacheKey(reader) : undefined;
  if (key === undefined || docs !== Matches.of(scoring, reader).docs) return matches;
  const { hits } = reader.segment.cache.get(`best ${count} ${key}`, () => {
    const rows = new SegmentTop(new SegmentOrder(matches, order), count + SPARE_HITS).find();
    const hits = rows.map(({ hit: { doc }, scores }) => ({ doc, chunk: -1, score: scores[0] }));
    return { hits: hits.sort((a, b) => a.doc - b.doc), byteLength: key.length + hits.length * HIT_BYTES };
  });
  const live = hits.filter(({ doc }) => docs.has(doc));
  return live.length >= count ? matches.withHits(live) : matches;
}

/** For a sort by nearness, widens a circle until it holds a page. */
function nearEnough(matches: Matches, key: OrderKey, count: number): Matches {
  if (key.type !== "distance" || key.descending || matches.count <= BLOCK_SIZE) return matches;
  const places = DocValues.of(matches.reader, key.field ?? matches.scoring.target.geoField)?.geo();
  for (let meters = FIRST_RADIUS_METERS; places && meters <= MAX_RADIUS_METERS; meters *= RADIUS_GROWTH) {
    const inside = places.within({ type: "circle", center: key.from, meters }, matches.docs);
    if (inside.count >= count) return matches.within(inside);
  }
  return matches;
}
