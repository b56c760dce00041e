import { FEEDBACK } from "../../engine/ranking.ts";
import { type RelatedWord, relatedWords } from "../../engine/search/feedback.ts";
import type { Source } from "../mapping/encode.ts";
import type { RawHit } from "../services/searching.ts";
import { runInquiry } from "./inquiry.ts";
import { ownReadings } from "./leaf.ts";
import type { Related } from "./relevance.ts";
import type { Terrain } from "./terrain.ts";
import { frequenciesOf } from "./vocabulary.ts";

/** The words of relevance feedback, from a question's best hits. */
export async function relatedTo(terrain: Terrain, hits: readonly RawHit<Source>[]): Promise<Related[]> {
  const { reader, target, analyzer } = terrain;
  const best = hits.map(({ _source, _score }) => ({ document: JSON.parse(_source.body), score: _score ?? 0 }));
  const words = await runInquiry(relatedWords(best, target, analyzer), (question) => {
    if (question.ask !== "frequencies") throw new Error(`Feedback cannot ask for ${question.ask}.`);
    return frequenciesOf(reader, target.index, question.terms);
  });
  return weightedWords(terrain, words, FEEDBACK.weight);
}

/** Shares `worth` among words, each with its inflections, by their scores. */
export function weightedWords(terrain: Terrain, words: readonly RelatedWord[], worth: number): Related[] {
  const sum = words.reduce((total, { score }) => total + score, 0);
  return words.map(({ term, spelt, score }) => ({
    reading: ownReadings({ terms: [term], spelt, prefix: false, loose: true }, terrain.fields(), terrain)[0],
    weight: (worth * score) / sum,
  }));
}
