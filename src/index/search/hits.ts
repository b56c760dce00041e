import { type Expansion, missingWords } from "../../engine/search/plan.ts";
import type { HitData, HitsData } from "../../engine/search-result.ts";
import type { GeoPoint } from "../../query/geo/shapes.ts";
import type { Ranked } from "../collector/top-hits.ts";
import { DocValues } from "../values/doc-values.ts";
import { explain } from "./explanation.ts";
import { similaritiesOf } from "./nearest.ts";

export interface HitOptions {
  /** Whether the order's first key is the score, which then need not be worked out again. */
  byScore: boolean;
  origin?: { from: GeoPoint; field: string | undefined };
  explanation?: boolean;
}

/** Reads the documents of a page, and adds what its hits show. */
export function hitsOf(page: readonly Ranked[], options: HitOptions): HitsData {
  const scorings = new Set(page.map(({ matches }) => matches.scoring));
  return {
    hits: page.map((ranked) => describe(ranked, options)),
    patterns: new Map(Array.from(scorings, (scoring) => [scoring.target.index.name, scoring.patterns()])),
  };
}

export function identify({ matches: { scoring, reader }, hit }: Ranked): { indexName: string; id: string } {
  return { indexName: scoring.target.index.name, id: reader.read(hit.doc).id };
}

function describe(
  { matches, hit, position, pinned }: Ranked & { pinned?: true },
  { byScore, origin, explanation }: HitOptions,
): HitData {
  const { reader, scoring } = matches;
  const { terms, target, plan } = scoring;
  const score = byScore ? Number(position[0]) : matches.scoreOf(hit);
  const has = (expansions: readonly Expansion[]): boolean => scoring.searcher.has(expansions, reader, hit.doc);
  const meters =
    origin &&
    DocValues.of(reader, origin.field ?? target.geoField)
      ?.geo()
      .meters(origin.from, hit.doc);
  const misspelt: number[] = [];
  for (let word = 0; word < terms.length; word++)
    if (terms[word].typos.length > 0 && !has(terms[word].exact)) misspelt.push(word);
  return {
    indexName: target.index.name,
    row: reader.read(hit.doc),
    score,
    distance: Number.isFinite(meters) ? meters : undefined,
    chunk: hit.chunk < 0 ? undefined : hit.chunk,
    misspelt,
    pinned,
    similarities: plan.meaning && similaritiesOf(reader, hit.doc, plan.meaning.vector),
    missingWords: missingWords(plan, ({ exact, typos }) => has(exact) || has(typos)),
    scoreParts: explanation ? explain(matches, hit, score) : undefined,
  };
}
