import { CLOSENESS_BONUS, describeBoosts } from "../../../engine/ranking.ts";
import type { Explanation } from "../../../engine/search-result.ts";
import { placeOf } from "../doc-sets.ts";
import type { Scorer } from "./scorer.ts";
import type { Scoring } from "./scoring.ts";

/** Explains the score of the one document that the scorer was made for; or of one of its chunks. */
export function explain(
  scorer: Scorer,
  scoring: Scoring,
  doc: number,
  chunk: number | undefined,
  score: number,
): Explanation {
  const chunked = scorer.chunked(0);
  const relevance = chunked && chunk !== undefined ? chunked.relevance(chunk) : scorer.relevance(0);
  const { words, closeness, opening, related } = relevance;
  const standard = scorer.total(0, relevance);
  const plain = words * (1 + CLOSENESS_BONUS * closeness) + opening + related;
  const byWord = !chunked && scoring.leaves.length > 0;

  const parts: Explanation["parts"] = [
    ...scoring.tiers.flatMap(({ name, detail, score: value, docsIn }) =>
      placeOf(docsIn(scorer.shard), doc) < 0 ? [] : { name, value, detail },
    ),
    ...(byWord
      ? wordParts(scorer, scoring, doc)
      : [{ name: scoring.leaves.length > 0 ? "chunk" : "match", value: words }]),
    { name: "closeness", value: words * CLOSENESS_BONUS * closeness, detail: `${percent(closeness)} of side by side` },
    { name: "opening", value: opening, detail: "A value starts with the query, or is all of it" },
    { name: "related words", value: related, detail: scoring.related.map(({ text }) => text).join(", ") },
    {
      name: "boosts",
      value: plain * (scorer.factor(0) - 1),
      detail: `Times ${scorer.factor(0).toFixed(2)}, by ${describeBoosts(scoring.boosts)}`,
    },
    { name: "callback", value: score - standard },
  ];
  return { score, parts: parts.filter(({ value }) => Math.abs(value) > Number.EPSILON * 8) };
}

function wordParts(scorer: Scorer, { leaves }: Scoring, doc: number): Explanation["parts"] {
  return leaves.map((leaf) => {
    const sound = scorer.evidence.impact(leaf.sound.readings, doc);
    const misspelt = sound < 0;
    const impact = Math.max(0, misspelt ? scorer.evidence.impact(leaf.typos.readings, doc) : sound);
    const detail = `${misspelt ? "With a typo; in" : "In"} ${leaf.term.docFreq} documents, so ${percent(leaf.weight)} of the query; strength ${percent(impact)}`;
    return { name: `"${leaf.term.text}"`, value: leaf.weight * impact, detail };
  });
}

function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}
