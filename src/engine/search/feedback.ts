import type { JsonObject } from "../../core/json.ts";
import { flat } from "../../core/lists.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { isDerived, type TokenSink } from "../../text/token.ts";
import { fieldValues } from "../fields/values.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { FEEDBACK, inverseFrequency } from "../ranking.ts";
import { type QueryContext, wordExpansion } from "./expansions.ts";
import { ask, type Inquiry } from "./inquiry.ts";
import type { Feedback, Plan } from "./plan.ts";

/** Of one value. This much says what it is about. */
const MAX_CHARACTERS = 5_000;
/** Only so many of the most frequent words have their rarity looked up. */
const CANDIDATES = FEEDBACK.terms * 4;
/** A hit further down is too far behind for related words to bring it to the first pages. */
const REORDERED = 200;
const TELLING = /^\p{L}{2,}$/u;

interface BestHit {
  document: JsonObject;
  score: number;
}

interface RelatedWord {
  term: string;
  spelt: string;
  score: number;
}

/** Its score is its share of each hit's words, weighted by the trust in that hit. */
interface Candidate extends RelatedWord {
  hits: number;
  /** Of its occurrences in the hit at hand. */
  weight: number;
}

/**
 * Relevance feedback, after Lavrenko and Croft's relevance model: the rare words that a question's best hits have in
 * common are likely to mark other good answers too.
 */
export function* feedbackFor(plan: Plan, context: QueryContext): Inquiry<Feedback | undefined> {
  if (flat(plan.slots).filter(({ stopWord }) => !stopWord).length < FEEDBACK.minWords) return undefined;
  // The words alone choose the best hits, which spares reading their positions twice.
  const top = yield* ask({
    ask: "top",
    plan: { ...plan, wordOrder: false },
    limit: REORDERED,
    read: FEEDBACK.documents,
  });
  const best = top.flatMap(({ document, score }) => (document ? { document, score } : []));
  const related = yield* relatedWords(best, context);
  const sum = related.reduce((total, { score }) => total + score, 0);
  const words = related.map(({ term, spelt, score }) => ({
    text: spelt,
    expansion: wordExpansion(term, spelt, context.target.fieldWeights, context),
    weight: (FEEDBACK.weight * score) / sum,
  }));
  return words.length > 0 ? { words, among: top.map(({ ref }) => ref) } : undefined;
}

function* relatedWords(best: readonly BestHit[], { target, analyzer }: QueryContext): Inquiry<RelatedWord[]> {
  const candidates = commonWords(best, target, analyzer)
    .sort((a, b) => b.score - a.score || (a.term < b.term ? -1 : 1))
    .slice(0, CANDIDATES);
  const { documents, counts } = yield* ask({ ask: "frequencies", terms: candidates.map(({ term }) => term) });
  return candidates
    .map(({ term, spelt, score }, n) => ({ term, spelt, score: score * inverseFrequency(counts[n], documents) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, FEEDBACK.terms);
}

/** The words of at least two of the hits, by stem. */
function commonWords(best: readonly BestHit[], { index, fieldWeights }: SearchTarget, analyzer: Analyzer): Candidate[] {
  const byStem = new Map<string, Candidate>();
  /** Null for a word that tells nothing. */
  const byLanguage = new Map<string, Map<string, Candidate | null>>();
  const candidateOf = (term: string, spelt: string, language: string): Candidate | null => {
    if (isDerived(spelt) || analyzer.isStopWord(term, language) || !TELLING.test(term)) return null;
    const stem = analyzer.stems(spelt, language)[0] ?? term;
    const candidate = byStem.get(stem) ?? { term, spelt, score: 0, hits: 0, weight: 0 };
    byStem.set(stem, candidate);
    return candidate;
  };

  for (const hit of best) {
    const values = fieldValues(hit.document, index.settings);
    const language = analyzer.languageOf(hit.document, values);
    const bySpelling = byLanguage.get(language) ?? new Map<string, Candidate | null>();
    byLanguage.set(language, bySpelling);
    const seen: Candidate[] = [];
    let weight = 0;
    const count: TokenSink = (term, spelt, _position, span) => {
      if (span > 1) return;
      let candidate = bySpelling.get(spelt);
      if (candidate === undefined) {
        candidate = candidateOf(term, spelt, language);
        bySpelling.set(spelt, candidate);
      }
      if (candidate?.weight === 0) seen.push(candidate);
      if (candidate) candidate.weight += weight;
    };
    for (const { path, kind, text, node } of values) {
      weight = fieldWeights.get(path) ?? 0;
      if (weight > 0 && kind === "string") analyzer.scan(text.slice(0, MAX_CHARACTERS), count, node.rule.html);
    }
    const length = seen.reduce((sum, candidate) => sum + candidate.weight, 0);
    const trust = (hit.score / best[0].score) ** FEEDBACK.sharpness || 0;
    for (const candidate of seen) {
      candidate.score += (trust * candidate.weight) / length;
      candidate.hits++;
      candidate.weight = 0;
    }
  }
  return [...byStem.values()].filter(({ hits, score }) => hits > 1 && score > 0);
}
