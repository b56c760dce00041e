import { CLOSENESS_BONUS, describeBoosts, NEAR_IN_MEANING } from "../../engine/ranking.ts";
import type { QueryTerm } from "../../engine/search/plan.ts";
import type { ScorePart } from "../../engine/search-result.ts";
import type { Matches, SegmentHit } from "../matches.ts";
import { totalOf } from "../score/text-scorer.ts";
import type { Scoring } from "../scoring.ts";

/** From this closeness on, at most one word stands between two of the query's, on average. */
const CLOSE = 0.5;
/** What rounding leaves of a part that is nothing. */
const DUST = Number.EPSILON * 8;
const NO_WORDS = { words: 0, closeness: 0, opening: 0, related: 0 };

/** The parts of a hit's score. `toHits` adds which text matched each word, and in which field. */
export function explain({ scoring, reader, scorers }: Matches, { doc, chunk }: SegmentHit, score: number): ScorePart[] {
  const { plan, terms, searcher, target } = scoring;
  const relevance = plan.meaning?.alone ? NO_WORDS : scorers.text.relevance(doc, chunk);
  const { words, closeness, opening, related } = relevance;
  const meaning = scorers.blended?.earned(doc, chunk) ?? 0;
  const unboosted = totalOf(relevance) + meaning;
  const factor = scorers.boosted.factor(doc);

  function wordParts(): ScorePart[] {
    if (relevance === NO_WORDS) return [];
    if (terms.length === 0)
      return [{ name: "match", value: words, detail: "With no words, every document starts at 1." }];
    if (reader.segment.chunks().byDocument.has(doc)) return [{ name: "chunk", value: words, words: [...terms.keys()] }];
    return scorers.text.termImpacts(doc).map((impact, n) => ({
      name: `"${terms[n].text}"`,
      value: scoring.weightOf(terms[n]) * impact,
      detail: describeRarity(terms[n], scoring),
      words: [n],
    }));
  }

  const parts: ScorePart[] = [
    ...plan.tiers.flatMap(({ name, detail, score: value, requirement }) =>
      searcher.match(requirement, reader).has(doc) ? { name, value, detail: `${detail}.` } : [],
    ),
    ...wordParts(),
    { name: "closeness", value: words * CLOSENESS_BONUS * closeness, detail: describeCloseness(closeness) },
    { name: "opening", value: opening, detail: "A field starts with the query, or holds nothing else." },
    {
      name: "related words",
      value: related,
      detail: `Has some of the words that the best hits share: ${plan.feedback?.words.map(({ text }) => text).join(", ")}.`,
    },
    { name: "meaning", value: meaning, detail: NEAR_IN_MEANING },
    {
      name: "boosts",
      value: unboosted * (factor - 1),
      detail: `Multiplied by ${factor.toFixed(2)} for ${describeBoosts(target.boosts)}.`,
    },
    { name: "callback", value: score - scorers.boosted.total(doc, unboosted) },
  ];
  return parts.filter(({ value }) => Math.abs(value) > DUST);
}

/** Counts every way to match the term. Its `docFreq` is only that of the commonest. */
function describeRarity(term: QueryTerm, scoring: Scoring): string {
  const count = scoring.countMatches(term);
  const matching = count === 1 ? "1 document matches" : `${count.toLocaleString("en")} documents match`;
  if (scoring.terms.length === 1) return `${matching} it.`;
  const percent = Math.round(scoring.weightOf(term) * 100);
  return `${matching} it, and it counts for ${percent || "less than 1"}% of the query.`;
}

function describeCloseness(closeness: number): string {
  if (closeness > 1 - DUST) return "The words stand side by side, in the order typed.";
  return closeness >= CLOSE ? "The words stand close together." : "Some of the words stand near each other.";
}
