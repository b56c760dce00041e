import type { Analyzer } from "../../text/analyzer.ts";
import type { Synonym } from "../settings.ts";
import { phraseTerms, type QueryWord, queryWords } from "./query-words.ts";

export interface SynonymMatch {
  /** The query's words from `from` up to `to` may be replaced by `terms`. */
  from: number;
  to: number;
  terms: readonly string[];
  /** Whether the last typed word is only a prefix of the word that has this synonym. */
  halfTyped: boolean;
}

/** Keeps stems apart from terms in one table. No term holds a space. */
const STEMMED = " ";
/** A shorter prefix would bring the synonyms of too many words. */
const MIN_HALF_TYPED = 3;
const MAX_COMPLETED_KEYS = 10;

const tables = new WeakMap<Analyzer, Map<string, SynonymTable>>();

/** An analyzer belongs to one settings object, so the table lasts until the settings change. */
export function synonymTable(synonyms: readonly Synonym[], analyzer: Analyzer, language: string): SynonymTable {
  const byLanguage = tables.get(analyzer) ?? new Map<string, SynonymTable>();
  const table = byLanguage.get(language) ?? new SynonymTable(synonyms, analyzer, language);
  tables.set(analyzer, byLanguage.set(language, table));
  return table;
}

/** Keyed by words run together, so that `wi-fi`, `wi fi` and `wifi` are one entry however the text is cut. */
class SynonymTable {
  /** For each key, the groups of phrases that it leads to. A group is shared by all its keys. */
  readonly #groups = new Map<string, string[][][]>();
  readonly #analyzer: Analyzer;
  readonly #language: string;
  #longestKey = 0;
  readonly #sortedKeys: string[];

  constructor(synonyms: readonly Synonym[], analyzer: Analyzer, language: string) {
    this.#analyzer = analyzer;
    this.#language = language;
    const read = (texts: readonly string[]): QueryWord[][] =>
      texts.map((text) => queryWords(text, analyzer)).filter((words) => words.length > 0);
    for (const { words, to } of synonyms) {
      const sources = read(words);
      const phrases = (to?.length ? read(to) : sources).flatMap(spellings);
      for (const source of sources) for (const key of this.#keys(source)) this.#add(key, phrases);
    }
    this.#sortedKeys = [...this.#groups.keys()].filter((key) => !key.startsWith(STEMMED)).sort();
  }

  /** @param unfinished Whether the last word may go on. */
  find(words: readonly QueryWord[], unfinished = false): SynonymMatch[] {
    const matches: SynonymMatch[] = [];
    for (let from = 0; from < words.length; from++) {
      for (let to = from + 1; to <= words.length; to++) {
        const keys = this.#keys(words.slice(from, to));
        if (keys.every((key) => key.length > this.#longestKey)) break;
        const whole = this.#phrases(keys);
        for (const terms of whole) matches.push({ from, to, terms, halfTyped: false });
        if (!unfinished || to < words.length || whole.length > 0) continue;
        for (const terms of this.#phrases(this.#completions(keys[0])))
          matches.push({ from, to, terms, halfTyped: true });
      }
    }
    return matches;
  }

  #phrases(keys: readonly string[]): string[][] {
    return keys.flatMap((key) => this.#groups.get(key) ?? []).flat();
  }

  #completions(start: string): string[] {
    if (start.length < MIN_HALF_TYPED) return [];
    const keys = this.#sortedKeys;
    let low = 0;
    for (let high = keys.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (keys[middle] < start) low = middle + 1;
      else high = middle;
    }
    return keys.slice(low, low + MAX_COMPLETED_KEYS).filter((key) => key.startsWith(start));
  }

  #add(key: string, phrases: string[][]): void {
    this.#groups.set(key, [...(this.#groups.get(key) ?? []), phrases]);
    this.#longestKey = Math.max(this.#longestKey, key.length);
  }

  #keys(words: readonly QueryWord[]): [folded: string, stemmed: string] {
    let folded = "";
    let stemmed = "";
    for (const { terms, spelt } of words) {
      const term = terms.join("");
      folded += term;
      stemmed += STEMMED + (this.#analyzer.stems(spelt, this.#language).at(-1) ?? term);
    }
    return [folded, stemmed];
  }
}

function spellings(words: readonly QueryWord[]): string[][] {
  const { compound } = words[0];
  return compound?.words.length === words.length ? [phraseTerms(words), [compound.term]] : [phraseTerms(words)];
}
