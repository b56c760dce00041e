import { isJsonObject, type Json, type JsonObject } from "../core/json.ts";
import { distinct, flatMap } from "../core/lists.ts";
import { type FoldOptions, type WordForms, wordFolder } from "./fold.ts";
import { HtmlText } from "./html-text.ts";
import { detectLanguage, languageCode, SAMPLE_LENGTH } from "./languages.ts";
import type { TextPlugins } from "./plugins.ts";
import { irregularSingular } from "./plurals.ts";
import { endsInSign, isTerm, type WordRules } from "./scan/compound.ts";
import { customPipeline, type PipelineOptions, positionsOf } from "./scan/pipeline.ts";
import { scanWords } from "./scan/words.ts";
import { stemmerOf } from "./stemmers.ts";
import { stopWordsOf } from "./stop-words.ts";
import { type Token, type TokenSink, unmarked } from "./token.ts";
import { cachedByWord } from "./word-cache.ts";

/** The part of an index's settings that decides what its words are. */
export interface TextSettings {
  language: string;
  languageField?: string;
  stopWords?: readonly string[];
  extraStopWords: readonly string[];
  analyzer: FoldOptions & PipelineOptions & { stemming: boolean; expandContractions: boolean };
}

/** With `auto`, the language of a document that has too little text to tell. */
const FALLBACK_LANGUAGE = "en";
/** An address, a path or a code says nothing of the language around it. */
const PROSE = /\s|[^\0-\x7f]/;
const MARKUP = /<\/?[a-z][^<>]*>/i;

/** Turns text into terms, the same way for documents, queries and highlights. */
export class Analyzer {
  /** The forms of one word, taken as it is. */
  readonly fold: (word: string) => WordForms;
  readonly #settings: TextSettings;
  readonly #rules: WordRules;
  readonly #pipeline: ((text: string) => Token[]) | undefined;
  readonly #stemmers = new Map<string, (spelt: string) => readonly string[]>();
  readonly #stopWords = new Map<string, ReadonlySet<string>>();

  constructor(settings: TextSettings, plugins: TextPlugins = {}) {
    const { foldCase, expandContractions } = settings.analyzer;
    this.fold = wordFolder(settings.analyzer);
    this.#settings = settings;
    this.#rules = { fold: this.fold, foldCase, expandContractions };
    this.#pipeline = customPipeline(settings.analyzer, this.#rules, plugins);
  }

  /** Reports every token, and returns how many positions they take. */
  scan(text: string, sink: TokenSink, html = false): number {
    if (!html) return this.skim(text, sink, undefined);
    const readable = new HtmlText(text);
    return this.scan(readable.text, (term, spelt, position, span, start, end) =>
      sink(term, spelt, position, span, readable.sourceStart(start), readable.sourceEnd(end)),
    );
  }

  /** Like `scan`, but free to pass over a word whose first character has a 0 in `initials`, a table by ASCII code. */
  skim(text: string, sink: TokenSink, initials: Uint8Array | undefined): number {
    if (!this.#pipeline) return scanWords(text, this.#rules, sink, initials);
    const tokens = this.#pipeline(text);
    for (const { term, spelt, position, span, start, end } of tokens) sink(term, spelt, position, span, start, end);
    return positionsOf(tokens);
  }

  tokens(text: string, html = false): Token[] {
    const tokens: Token[] = [];
    const collect: TokenSink = (term, spelt, position, span, start, end) => {
      tokens.push({ term, spelt, position, span, start, end });
    };
    this.scan(text, collect, html);
    return tokens;
  }

  /**
   * The folded stems of a word as spelt and as folded, which differ where a suffix has an accent.
   * An irregular plural has those of its singular too, and last.
   */
  stems(spelt: string, language: string): readonly string[] {
    let stems = this.#stemmers.get(language);
    if (!stems) {
      const stem = this.#settings.analyzer.stemming ? stemmerOf(language) : undefined;
      if (!stem) return [];
      stems = cachedByWord((word) => {
        if (endsInSign(word)) return [];
        const singular = irregularSingular(word, language);
        const forms = flatMap(singular ? [word, singular] : [word], (form) => [form, this.fold(form).term]);
        return distinct(distinct(forms).map((form) => this.fold(stem(form)).term)).filter(isTerm);
      });
      this.#stemmers.set(language, stems);
    }
    return stems(unmarked(spelt));
  }

  /** Takes the folded or the spelt form. The spelt one is more exact: Swedish `är` is a stop word and `år` is not. */
  isStopWord(term: string, language: string): boolean {
    let words = this.#stopWords.get(language);
    if (!words) {
      const { stopWords = stopWordsOf(language), extraStopWords } = this.#settings;
      words = new Set([...stopWords, ...extraStopWords].flatMap((word) => this.#stopForms(word)));
      this.#stopWords.set(language, words);
    }
    return words.has(this.#settings.analyzer.foldCase ? term : term.toLowerCase());
  }

  /** An ISO 639-1 code, or `none`. */
  languageOf(document: JsonObject, values: readonly { kind: string; text: string }[]): string {
    const { language, languageField } = this.#settings;
    const named = languageField === undefined ? undefined : valueAt(document, languageField);
    const code = typeof named === "string" ? languageCode(named) : undefined;
    if (code !== undefined || language !== "auto") return code ?? language;
    let sample = "";
    for (const { kind, text } of values) {
      if (kind === "string" && PROSE.test(text)) sample += `${MARKUP.test(text) ? new HtmlText(text).text : text} `;
      if (sample.length >= SAMPLE_LENGTH) break;
    }
    return detectLanguage(sample) ?? FALLBACK_LANGUAGE;
  }

  /** Without its apostrophe a contraction is often another word: `she'll`, `we'd`. A negation is not. */
  #stopForms(word: string): string[] {
    const { term, spelt } = this.fold(word.toLowerCase());
    return spelt.includes("'") && !spelt.endsWith("n't") ? [spelt] : [spelt, term];
  }
}

function valueAt(document: JsonObject, path: string): Json | undefined {
  if (Object.hasOwn(document, path)) return firstOf(document[path]);
  let value: Json | undefined = document;
  for (const key of path.split(".")) {
    value = isJsonObject(value) && Object.hasOwn(value, key) ? firstOf(value[key]) : undefined;
  }
  return value;
}

function firstOf(value: Json): Json | undefined {
  return Array.isArray(value) ? value[0] : value;
}
