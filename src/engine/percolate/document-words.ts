import type { JsonObject } from "../../core/json.ts";
import type { Analyzer } from "../analyzers.ts";
import { type FieldValue, fieldValues, hasWords } from "../fields/values.ts";
import type { IndexSettings } from "../settings.ts";

/** One version of a document, as far as a standing query cares. */
export interface DocumentWords {
  values: readonly FieldValue[];
  language: string;
  /** Its terms and their stems. */
  words: ReadonlySet<string>;
  /** Words that have one of `words` as a synonym. A query may match through them, even with a typo. */
  synonyms: ReadonlySet<string>;
}

const synonymSources = new WeakMap<Analyzer, Map<string, Map<string, string[][]>>>();

export function documentWords(body: string, settings: IndexSettings, analyzer: Analyzer): DocumentWords {
  const data: JsonObject = JSON.parse(body);
  const values = fieldValues(data, settings);
  const language = analyzer.languageOf(data, values);
  const words = new Set<string>();
  for (const { text, node } of values.filter(hasWords)) {
    if (node.rule.text) addWords(words, text, node.rule.html, analyzer, language);
  }
  const sources = sourcesOfSynonyms(settings, analyzer, language);
  const synonyms = new Set([...words].flatMap((word) => sources.get(word)?.flat() ?? []));
  for (const word of words) synonyms.delete(word);
  return { values, language, words, synonyms };
}

function addWords(words: Set<string>, text: string, html: boolean, analyzer: Analyzer, language: string): void {
  analyzer.scan(
    text,
    (term, spelt) => {
      words.add(term);
      for (const stem of analyzer.stems(spelt, language)) words.add(stem);
    },
    html,
  );
}

/** The synonyms, inverted: for each word, the words of every entry that expands to it. */
function sourcesOfSynonyms({ synonyms }: IndexSettings, analyzer: Analyzer, language: string): Map<string, string[][]> {
  const byLanguage = synonymSources.get(analyzer) ?? new Map<string, Map<string, string[][]>>();
  const known = byLanguage.get(language);
  if (known) return known;
  const wordsOf = (texts: readonly string[]): string[] => {
    const words = new Set<string>();
    for (const text of texts) addWords(words, text, false, analyzer, language);
    return [...words];
  };
  const sources = new Map<string, string[][]>();
  for (const { words, to } of synonyms) {
    // A query may run the words of an entry together.
    const from = wordsOf([...words, ...words.map((text) => text.replace(/\s+/g, ""))]);
    for (const word of to?.length ? wordsOf(to) : from) if (!sources.get(word)?.push(from)) sources.set(word, [from]);
  }
  synonymSources.set(analyzer, byLanguage.set(language, sources));
  return sources;
}
