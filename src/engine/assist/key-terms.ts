import type { JsonObject } from "../../core/json.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { isDerived } from "../../text/token.ts";
import { fieldsUnder } from "../fields/lookup.ts";
import { fieldValues } from "../fields/values.ts";
import type { FieldInfo, IndexInfo } from "../index-info.ts";
import { requirePath } from "../prepare/searched-fields.ts";
import { inverseFrequency } from "../ranking.ts";
import { ask, type Inquiry } from "../search/inquiry.ts";
import type { ScoredTerm } from "../search-result.ts";

export interface KeyTermOptions {
  fields?: readonly string[];
  limit: number;
  /** Leaves out the terms that no other document holds, which could find nothing similar. */
  heldByOthers?: boolean;
}

export interface KeyTerm extends ScoredTerm {
  term: string;
}

interface Tally {
  term: string;
  text: string;
  language: string;
  /** Occurrences, weighted by field and damped within each document. */
  weight: number;
  documents: number;
}

/** Each costs a look-up in every segment. */
const MAX_CANDIDATES = 250;
/** How much of one document is read. This is enough to tell what it is about. */
const MAX_CHARACTERS = 200_000;
/** A letter among two characters or more, or one character that is a word by itself. */
const MEANINGFUL = /\p{L}.|.\p{L}|\p{Script=Han}|\p{Extended_Pictographic}/u;

/** The words that most set these documents apart, by tf-idf. A word counts for more the more of them hold it. */
export function* keyTerms(
  documents: readonly JsonObject[],
  index: IndexInfo,
  analyzer: Analyzer,
  { fields, limit, heldByOthers = false }: KeyTermOptions,
): Inquiry<KeyTerm[]> {
  const read = fieldsToRead(index, fields);
  const tallies = new Map<string, Tally>();
  for (const document of documents) {
    for (const tally of tallyOf(document, read, index, analyzer)) {
      const earlier = tallies.get(tally.term);
      if (!earlier) tallies.set(tally.term, tally);
      else Object.assign(earlier, { weight: earlier.weight + tally.weight, documents: earlier.documents + 1 });
    }
  }
  const prominence = (tally: Tally): number => (tally.weight * tally.documents) / documents.length ** 2;
  // Until their frequencies are known, the longer of two words is the better guess at the rarer.
  const candidates = [...tallies.values()]
    .sort((a, b) => prominence(b) - prominence(a) || b.term.length - a.term.length)
    .slice(0, Math.max(limit, MAX_CANDIDATES));
  const frequencies = yield* ask({ ask: "frequencies", terms: candidates.map(({ term }) => term) });
  const scored = candidates
    .map((tally, n) => ({ tally, docFreq: frequencies.counts[n] }))
    .filter(({ tally, docFreq }) => !heldByOthers || docFreq > tally.documents)
    .map(({ tally, docFreq }) => ({
      tally,
      score: prominence(tally) * inverseFrequency(docFreq, frequencies.documents),
    }))
    .sort((a, b) => b.score - a.score || (a.tally.term < b.tally.term ? -1 : 1));

  const byStem = new Map<string, KeyTerm>();
  for (const { tally, score } of scored) {
    if (byStem.size === limit) break;
    const [stem = tally.term] = analyzer.stems(tally.text, tally.language);
    if (!byStem.has(stem)) byStem.set(stem, { term: tally.term, text: tally.text, score });
  }
  return [...byStem.values()];
}

function fieldsToRead(index: IndexInfo, paths: readonly string[] | undefined): Map<string, FieldInfo> {
  for (const path of paths ?? []) requirePath(index, path);
  const fields = paths?.length
    ? paths.flatMap((path) => fieldsUnder(index, path))
    : index.fields.filter(({ name, type }) => name !== index.settings.idField && type !== "DATE");
  const readable = fields.filter(({ searchable, returned, weight }) => searchable && returned && weight > 0);
  return new Map(readable.map((field) => [field.name, field]));
}

function tallyOf(document: JsonObject, fields: Map<string, FieldInfo>, index: IndexInfo, analyzer: Analyzer): Tally[] {
  const values = fieldValues(document, index.settings);
  const language = analyzer.languageOf(document, values);
  const tallies = new Map<string, Tally>();
  let room = MAX_CHARACTERS;
  for (const { path, kind, text } of values) {
    const field = fields.get(path);
    if (!field || kind !== "string" || room <= 0) continue;
    const count = (term: string, spelt: string, _position: number, span: number): void => {
      const tally = tallies.get(term);
      if (tally) tally.weight += field.weight;
      else if (span === 1 && !isDerived(spelt) && MEANINGFUL.test(term) && !analyzer.isStopWord(term, language)) {
        tallies.set(term, { term, text: spelt, language, weight: field.weight, documents: 1 });
      }
    };
    analyzer.scan(text.slice(0, room), count, field.html);
    room -= text.length;
  }
  for (const tally of tallies.values()) tally.weight = Math.log2(1 + tally.weight);
  return [...tallies.values()];
}
