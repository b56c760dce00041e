import { missingWords } from "../../engine/search/plan.ts";
import type { HitData, HitsData } from "../../engine/search-result.ts";
import type { GeoPoint } from "../../query/geo/shapes.ts";
import { FieldColumn } from "./columns/field-column.ts";
import { explain } from "./rank/explain.ts";
import type { Ranked } from "./rank/ranking.ts";
import type { Selection } from "./selection.ts";

export interface HitOptions {
  /** Whether the order's first key is the score, which then need not be worked out again. */
  byScore: boolean;
  origin?: { from: GeoPoint; field: string | undefined };
  explanation?: boolean;
}

/** Reads the documents of a page, and adds what its hits show. */
export function hitsOf(page: readonly Ranked[], options: HitOptions): HitsData {
  const scores = options.byScore ? page.map(({ position }) => Number(position[0])) : scoresOf(page);
  const hits = page.map((ranked, place) => describe(ranked, scores[place], options));
  const searches = new Set(page.map(({ selection }) => selection.search));
  return { hits, patterns: new Map(Array.from(searches, (search) => [search.view.info.name, search.patterns()])) };
}

/** Scores only the page's hits, those of each shard together. */
function scoresOf(page: readonly Ranked[]): number[] {
  const scores: number[] = new Array(page.length);
  for (const selection of new Set(page.map((ranked) => ranked.selection))) {
    const places = [...page.keys()]
      .filter((place) => page[place].selection === selection)
      .sort((a, b) => page[a].hit - page[b].hit);
    const own = selection.only(places.map((place) => page[place].hit)).scores;
    for (const [n, place] of places.entries()) scores[place] = own.score(n);
  }
  return scores;
}

function describe({ selection, hit }: Ranked, score: number, options: HitOptions): HitData {
  const { search } = selection;
  const doc = selection.docs[hit];
  const chunk = selection.chunkOf(hit) < 0 ? undefined : selection.chunkOf(hit);
  return {
    indexName: search.view.info.name,
    row: selection.shard.read(doc),
    score,
    distance: options.origin && distanceOf(selection, doc, options.origin),
    chunk,
    misspelt: selection.misspeltIn(doc),
    missingWords: missingWords(search.plan, (term) => selection.has(search.leafOf(term), doc)),
    explanation: options.explanation ? explain(selection.scorerOf(hit), search.scoring, doc, chunk, score) : undefined,
  };
}

function distanceOf(
  selection: Selection,
  doc: number,
  { from, field }: NonNullable<HitOptions["origin"]>,
): number | undefined {
  const meters = FieldColumn.of(selection.shard, field ?? selection.geoField)
    ?.geo()
    .meters(from, doc);
  return Number.isFinite(meters) ? meters : undefined;
}
