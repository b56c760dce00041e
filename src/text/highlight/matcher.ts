import type { Analyzer } from "../analyzer.ts";
import type { Pattern, TokenSink } from "../token.ts";
import { isStopWord, type Mark, sortMarks, withoutLoneStopWords } from "./marks.ts";

/** The first `length` terms of a pattern, found in a row, from the last back to the first. */
interface Row {
  mark: Mark;
  length: number;
  before: Row | undefined;
}

/** Each probe scans the whole of a huge text. */
const MAX_PROBES = 4;

/** A query's patterns, arranged once for finding them in many texts. */
export class Matcher {
  readonly #analyzer: Analyzer;
  readonly #patterns: readonly Pattern[];
  readonly #byFirstTerm = new Map<string, Pattern[]>();
  /** The single-term patterns that may match only a prefix or an infix of a token. */
  readonly #partial: Pattern[] = [];
  readonly #fields: Set<string>;
  readonly #initials: Uint8Array | undefined;
  readonly #hidesStopWords: boolean;

  constructor(patterns: readonly Pattern[], analyzer: Analyzer) {
    this.#analyzer = analyzer;
    this.#patterns = patterns;
    for (const pattern of patterns) {
      const [first] = pattern.terms;
      if (pattern.terms.length === 1 && pattern.extent !== "whole") this.#partial.push(pattern);
      else if (!this.#byFirstTerm.get(first)?.push(pattern)) this.#byFirstTerm.set(first, [pattern]);
    }
    this.#fields = new Set();
    for (const fields of new Set(patterns.map((each) => each.fields)))
      for (const path of fields) this.#fields.add(path);
    this.#initials = initialsOf(patterns);
    this.#hidesStopWords = patterns.some(isStopWord) && !patterns.every(isStopWord);
  }

  searches(field: string): boolean {
    return this.#fields.has(field);
  }

  /**
   * For each of the query's weightiest words, an expression that finds where it is likely to match. That is far
   * quicker than `find`, but misses a word that is written with accents.
   */
  probes(): RegExp[] {
    const heaviestFirst = this.#patterns.filter((each) => !isStopWord(each)).sort((a, b) => b.weight - a.weight);
    return [...new Set(heaviestFirst.map(({ word }) => word))].slice(0, MAX_PROBES).map((word) => {
      const sources = heaviestFirst.filter((pattern) => pattern.word === word).map(probeSource);
      return new RegExp([...new Set(sources)].join("|"), "gi");
    });
  }

  /**
   * The matches in the plain text of a field, in order.
   *
   * @param misspelt When given, the only words of the query whose typos count.
   */
  find(text: string, field: string, misspelt?: readonly number[]): Mark[] {
    const marks: Mark[] = [];
    if (!this.searches(field)) return marks;
    let rows: Row[] = [];
    let markedUpTo: Map<Pattern, number> | undefined;
    const extend = (before: Row | undefined, mark: Mark): void => {
      const { pattern } = mark;
      const length = (before?.length ?? 0) + 1;
      if (length < pattern.terms.length) rows.push({ mark, length, before });
      else if (!repeatsItsFirstPart(mark, marks.at(-1))) marks.push(narrowed(mark));
      if (!before || length < pattern.terms.length) return;
      // A phrase that repeats a word can overlap itself, and each token is marked only once.
      markedUpTo ??= new Map();
      const marked = markedUpTo.get(pattern) ?? -1;
      for (let row: Row | undefined = before; row && row.mark.position > marked; row = row.before) marks.push(row.mark);
      markedUpTo.set(pattern, mark.position);
    };
    const applies = (pattern: Pattern, position: number): boolean =>
      (position === 0 || !pattern.atStart) &&
      (pattern.kind !== "TYPO" || (misspelt?.includes(pattern.word) ?? true)) &&
      pattern.fields.includes(field);

    const sink: TokenSink = (term, _spelt, position, span, start, end) => {
      if (rows.length > 0) {
        rows = rows.filter((row) => positionAfter(row) >= position);
        for (const row of rows.filter((each) => positionAfter(each) === position)) {
          const { pattern } = row.mark;
          if (fits(pattern, row.length, term)) extend(row, { start, end, position, span, term, pattern });
        }
      }
      const candidates = this.#byFirstTerm.get(term);
      if (candidates) {
        for (const pattern of candidates) {
          if (applies(pattern, position)) extend(undefined, { start, end, position, span, term, pattern });
        }
      }
      for (const pattern of this.#partial) {
        if (fits(pattern, 0, term) && applies(pattern, position))
          extend(undefined, { start, end, position, span, term, pattern });
      }
    };
    this.#analyzer.skim(text, sink, this.#initials);
    sortMarks(marks);
    return this.#hidesStopWords ? withoutLoneStopWords(marks) : marks;
  }
}

function probeSource({ terms, extent }: Pattern): string {
  const words = terms.map((term) => term.replace(/[^\p{L}\p{N}\P{ASCII}]/gu, "\\$&")).join("\\W{0,3}");
  const opening = extent !== "infix" && /^\w/.test(words) ? "\\b" : "";
  const closing = extent === "whole" && /\w$/.test(words) ? "\\b" : "";
  return opening + words + closing;
}

function positionAfter({ mark }: Row): number {
  return mark.position + mark.span;
}

function fits({ terms, extent }: Pattern, index: number, term: string): boolean {
  if (index < terms.length - 1 || extent === "whole") return term === terms[index];
  return extent === "prefix" ? term.startsWith(terms[index]) : term.includes(terms[index]);
}

/** `john` begins the whole of `john.smith@example.com` too, but only its first part is meant. */
function repeatsItsFirstPart(mark: Mark, previous: Mark | undefined): boolean {
  return mark.span > 1 && previous?.position === mark.position && previous.pattern.word === mark.pattern.word;
}

/** A match inside a word is marked alone, where folding has left the letters in their places. */
function narrowed(mark: Mark): Mark {
  const { pattern, term, start, end } = mark;
  if (pattern.extent !== "infix" || term.length !== end - start) return mark;
  const inner = pattern.terms[pattern.terms.length - 1];
  const from = start + term.indexOf(inner);
  return { ...mark, start: from, end: from + inner.length };
}

/** The ASCII characters with which a matching word may begin. */
function initialsOf(patterns: readonly Pattern[]): Uint8Array | undefined {
  const initials = new Uint8Array(128);
  for (const { terms, extent } of patterns) {
    if (extent === "infix") return undefined;
    for (const [initial] of terms) {
      initials[initial.charCodeAt(0)] = 1;
      initials[initial.toUpperCase().charCodeAt(0)] = 1;
    }
  }
  return initials;
}
