import { CLOSENESS_BONUS, describeBoosts } from "../../engine/ranking.ts";
import { missingWords } from "../../engine/search/plan.ts";
import type { Explanation, HitData, HitsData } from "../../engine/search-result.ts";
import type { GeoPoint } from "../../query/geo/shapes.ts";
import { lazy } from "../../text/lazy.ts";
import type { Ranked } from "../collector/top-hits.ts";
import type { Matches, SegmentHit } from "../matches.ts";
import { totalOf } from "../score/text-scorer.ts";
import { DocValues } from "../values/doc-values.ts";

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

function describe(
  { matches, hit, position, pinned }: Ranked & { pinned?: true },
  { byScore, origin, explanation }: HitOptions,
): HitData {
  const { reader, scoring } = matches;
  const { terms, target, plan } = scoring;
  const score = byScore ? Number(position[0]) : matches.scoreOf(hit);
  const found = lazy(() => matches.scorers.text.termMatches(hit.doc));
  const meters =
    origin &&
    DocValues.of(reader, origin.field ?? target.geoField)
      ?.geo()
      .meters(origin.from, hit.doc);
  const misspelt: number[] = [];
  for (let word = 0; word < terms.length; word++)
    if (terms[word].typos.length > 0 && found()[word].misspelt) misspelt.push(word);
  return {
    indexName: target.index.name,
    row: reader.read(hit.doc),
    score,
    distance: Number.isFinite(meters) ? meters : undefined,
    chunk: hit.chunk < 0 ? undefined : hit.chunk,
    misspelt,
    pinned,
    missingWords: missingWords(plan, (term) => found()[terms.indexOf(term)].present),
    explanation: explanation ? explain(matches, hit, score) : undefined,
  };
}

function explain({ scoring, reader, scorers }: Matches, { doc, chunk }: SegmentHit, score: number): Explanation {
  const { plan, terms, searcher, target } = scoring;
  const relevance = scorers.text.relevance(doc, chunk);
  const { words, closeness, opening, related } = relevance;
  const factor = scorers.boosted.factor(doc);
  const byTerm = (): Explanation["parts"] =>
    scorers.text.termMatches(doc).map(({ misspelt, impact }, n) => {
      const weight = scoring.weightOf(terms[n]);
      const detail = `${misspelt ? "With a typo; in" : "In"} ${terms[n].docFreq} documents, so ${percent(weight)} of the query; strength ${percent(impact)}`;
      return { name: `"${terms[n].text}"`, value: weight * impact, detail };
    });
  const whole = terms.length === 0 ? "match" : reader.segment.chunks().byDocument.has(doc) ? "chunk" : undefined;

  const parts: Explanation["parts"] = [
    ...plan.tiers.flatMap(({ name, detail, score: value, requirement }) =>
      searcher.match(requirement, reader).has(doc) ? { name, value, detail } : [],
    ),
    ...(whole ? [{ name: whole, value: words }] : byTerm()),
    { name: "closeness", value: words * CLOSENESS_BONUS * closeness, detail: `${percent(closeness)} of side by side` },
    { name: "opening", value: opening, detail: "A value starts with the query, or is all of it" },
    { name: "related words", value: related, detail: plan.feedback?.words.map(({ text }) => text).join(", ") },
    {
      name: "boosts",
      value: totalOf(relevance) * (factor - 1),
      detail: `Times ${factor.toFixed(2)}, by ${describeBoosts(target.boosts)}`,
    },
    { name: "callback", value: score - scorers.boosted.total(doc, totalOf(relevance)) },
  ];
  return { score, parts: parts.filter(({ value }) => Math.abs(value) > Number.EPSILON * 8) };
}

function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}
