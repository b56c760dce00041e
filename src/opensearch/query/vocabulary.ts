import { editDistance } from "../../core/edit-distance.ts";
import type { FieldInfo, IndexInfo, Term } from "../../engine/index-info.ts";
import type { Answers } from "../../engine/search/inquiry.ts";
import { ALL_WORDS, fieldName, LEXICON, LEXICON_MARK } from "../mapping/fields.ts";
import { readVocabularyEntry } from "../mapping/text.ts";
import type { Reader } from "../search/reader.ts";
import type { Dsl } from "../services/searching.ts";
import { EVERYTHING, term } from "./dsl.ts";
import { MAX_EDITS } from "./supported.ts";

export type Word = Pick<Term, "term" | "text" | "documents">;

const MAX_NEAR_WORDS = 200;

/** The nearest first, then the most frequent. Documents that are deleted but not yet merged away still count. */
export async function nearWords(
  reader: Reader,
  index: IndexInfo,
  text: string,
  edits: number,
): Promise<{ term: string; edits: number; documents: number }[]> {
  const suggester = {
    field: LEXICON,
    analyzer: "keyword",
    max_edits: Math.min(edits, MAX_EDITS),
    size: MAX_NEAR_WORDS,
    // The defaults leave out short words and common ones.
    suggest_mode: "always",
    prefix_length: LEXICON_MARK.length,
    min_word_length: 1,
    max_term_freq: 1e9,
    accuracy: 0.01,
  };
  const { suggest } = await reader.lookUp(index, { suggest: { near: { text: LEXICON_MARK + text, term: suggester } } });
  return (suggest?.near.at(0)?.options ?? [])
    .map((option) => ({ term: option.text.slice(LEXICON_MARK.length), documents: option.freq }))
    .map((word) => ({ ...word, edits: editDistance(text, word.term) }))
    .filter((word) => word.edits <= edits)
    .sort((a, b) => a.edits - b.edits || b.documents - a.documents || (a.term < b.term ? -1 : 1));
}

/**
 * The most frequent words that fit a pattern, in the documents that match `query`, each in its usual spelling.
 * `documents` is that of the word's best field.
 */
export async function frequentWords(
  reader: Reader,
  index: IndexInfo,
  { fields, query, pattern, limit }: { fields: readonly FieldInfo[]; query: Dsl; pattern: string; limit: number },
): Promise<Word[]> {
  if (fields.length === 0 || limit === 0) return [];
  const aggs = fields.map(({ name }, n) => [
    n,
    { terms: { field: fieldName("vocabulary", name), include: `(${pattern})(\t.*)?`, size: limit * 2 } },
  ]);
  type Lists = Record<string, { buckets: { key: string; doc_count: number }[] }>;
  const { aggregations } = await reader.lookUp<Lists>(index, { query, aggs: Object.fromEntries(aggs) });
  const words = new Map<string, Word>();
  for (const { buckets } of Object.values(aggregations)) {
    const ofField = new Map<string, Word>();
    for (const { key, doc_count } of buckets) {
      const entry = readVocabularyEntry(key);
      const word = ofField.get(entry.term) ?? { ...entry, documents: 0 };
      ofField.set(entry.term, { ...word, documents: word.documents + doc_count });
    }
    for (const word of ofField.values())
      if (word.documents > (words.get(word.term)?.documents ?? 0)) words.set(word.term, word);
  }
  return [...words.values()].sort(byFrequency).slice(0, limit);
}

export async function frequenciesOf(
  reader: Reader,
  index: IndexInfo,
  terms: readonly string[],
): Promise<Answers["frequencies"]> {
  const queries = [EVERYTHING, ...terms.map((text) => term(ALL_WORDS, text))];
  const [documents, ...counts] = await Promise.all(queries.map((query) => reader.count(index, query)));
  return { documents, counts };
}

export function byFrequency(a: Word, b: Word): number {
  return b.documents - a.documents || (a.term < b.term ? -1 : 1);
}
