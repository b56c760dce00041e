/**
 * Whether a document could satisfy a word or a phrase of a query. These tests may say yes wrongly, since they know
 * neither positions, nor fields, nor what else the index holds. They must cover every expansion that ../search makes.
 */
import { editDistance } from "../../core/edit-distance.ts";
import { phoneticCodes } from "../../text/phonetic.ts";
import { DEFAULT_THRESHOLDS, jaroWinkler, trigramSimilarity } from "../../text/similarity.ts";
import { isDerived } from "../../text/token.ts";
import type { Analyzer } from "../analyzers.ts";
import type { PhraseClause, WordClause } from "../clause.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { linksOf } from "../search/compounds.ts";
import { EVERY_WORD, infixKey, phoneticKeys, prefixKey, termKey, typoKeys } from "./keys.ts";

/** The words of a document, as one query's tests see them. */
export interface CandidateWords {
  /** All of its words. */
  words: ReadonlySet<string>;
  /** Those of its words and synonyms that share a key with the query. */
  found: readonly string[];
}

export type Test = (candidate: CandidateWords) => boolean;

export interface ClauseTests {
  /** Matches by the word itself, its stems, its synonyms or its other spellings. */
  exact: Test;
  /** Also matches by the expansions that only some searches use: typos, phonetic codes and prefixes. */
  loose: Test;
  /** Whether it has a part of a compound, which is enough for a search that relaxes. */
  partly?: Test;
}

/** What a query's tests are built from. Each test adds to `keys` the percolator keys that can satisfy it. */
export interface TestContext {
  target: SearchTarget;
  analyzer: Analyzer;
  languages: readonly string[];
  keys: Set<string>;
}

const MIN_INFIX_LENGTH = 3;
const MIN_PART_LENGTH = 3;
const MIN_RUN_TOGETHER_LENGTH = 6;
const MIN_FUZZY_PREFIX_LENGTH = 5;
/** A typo in a word's ending hides its stem, which is then one of its starts: `run` of `runnign`. */
const MIN_STEM_LENGTH = 3;
const MAX_ENDING_LENGTH = 6;

export const some =
  (tests: readonly Test[]): Test =>
  (candidate) =>
    tests.some((test) => test(candidate));
export const every =
  (tests: readonly Test[]): Test =>
  (candidate) =>
    tests.every((test) => test(candidate));

export function termTests(clause: WordClause | PhraseClause, context: TestContext): ClauseTests {
  if (clause.type === "phrase") {
    const exact = phraseTest(clause.terms, [], clause.prefix, context);
    return { exact, loose: exact };
  }
  const { terms, spelt, prefix, alternatives } = clause;
  const [term] = terms;
  const stems = stemsOf(spelt, context);
  const ways = [
    phraseTest(terms, stems, prefix, context),
    ...alternatives.map((other) =>
      phraseTest(other.terms, stemsOf(other.terms.at(-1) ?? "", context), other.prefix, context),
    ),
  ];
  if (terms.length > 1) return { exact: some(ways), loose: some(ways) };

  const hasCompounds = linksOf(context).length > 0;
  if (hasCompounds || context.target.index.fields.some(({ infix }) => infix)) {
    ways.push(infixTest(hasCompounds ? [term, ...stems] : [term], context));
  }
  const exact = some(ways);
  const loosely = [exact, ...looseTests(clause, stems, context)];
  if (!hasCompounds || term.length <= 2 * MIN_PART_LENGTH) return { exact, loose: some(loosely) };
  const parts = compoundTests(term, context);
  return { exact, loose: some([...loosely, every(parts)]), partly: some(parts) };
}

function infixTest(parts: readonly string[], context: TestContext): Test {
  const long = [...new Set(parts)].filter(({ length }) => length >= MIN_INFIX_LENGTH);
  return anyFound(long.map(infixKey), (word) => long.some((part) => word.includes(part)), context);
}

/** Two tests: for the first part of a compound, and for its last part, at any point where it could be split. */
function compoundTests(term: string, context: TestContext): Test[] {
  const lasts = Array.from(term, (_, cut) => term.slice(cut)).slice(MIN_PART_LENGTH, 1 - MIN_PART_LENGTH);
  const roots = lasts.flatMap((last) => [last, ...stemsOf(last, context)]);
  return [infixTest([term.slice(0, MIN_PART_LENGTH)], context), infixTest(roots, context)];
}

/** Matches when the query's word is several of the document's words, typed without spaces. */
function concatenationTest({ terms: [term], prefix }: WordClause, context: TestContext): Test {
  for (let end = 1; end < term.length; end++) context.keys.add(termKey(term.slice(0, end)));
  return ({ words }) => {
    const reached = new Set([0]);
    for (const at of reached) {
      for (let end = at + 1; end < term.length - 1; end++) if (words.has(term.slice(at, end))) reached.add(end);
    }
    return Array.from(reached, (at) => term.slice(at))
      .slice(1)
      .some((last) => hasEnding(words, last, stemsOf(last, context), prefix));
  };
}

function hasEnding(words: ReadonlySet<string>, last: string, stems: readonly string[], prefix: boolean): boolean {
  if (words.has(last) || stems.some((stem) => words.has(stem))) return true;
  if (prefix) for (const word of words) if (word.startsWith(last)) return true;
  return false;
}

/** Matches when the document has all the terms. The last may match by one of `stems`, or as a prefix. */
function phraseTest(terms: readonly string[], stems: readonly string[], prefix: boolean, context: TestContext): Test {
  const last = terms[terms.length - 1];
  const ends = (word: string): boolean => word === last || stems.includes(word) || (prefix && word.startsWith(last));
  if (terms.length === 1)
    return anyFound([prefix ? prefixKey(last) : termKey(last), ...stems.map(termKey)], ends, context);
  const before = terms.slice(0, -1);
  context.keys.add(termKey(before.reduce((a, b) => (b.length > a.length ? b : a))));
  return ({ words }) => before.every((term) => words.has(term)) && hasEnding(words, last, stems, prefix);
}

function looseTests(clause: WordClause, stems: readonly string[], context: TestContext): Test[] {
  const { index, prefix } = context.target;
  const [term] = clause.terms;
  const edits = Math.max(clause.edits, clause.editsIfUnknown);
  const tests = edits > 0 ? typoTests(term, edits, stems, context) : [];
  if (term.length >= MIN_RUN_TOGETHER_LENGTH) tests.push(concatenationTest(clause, context));
  // `55"` may stand as a bare `55`.
  const bare = term.replace(/\p{L}+$/u, "");
  if (isDerived(clause.spelt)) tests.push(phraseTest([bare], [], false, context));
  if (prefix) tests.push(phraseTest([term], [], true, context));
  if (edits > 0 && clause.prefix && term.length >= MIN_FUZZY_PREFIX_LENGTH) {
    const startsNear = (word: string): boolean =>
      [-1, 0, 1].some((more) => editDistance(term, word.slice(0, term.length + more), 1) <= 1);
    tests.push(anyFound(typoKeys(term, 1), startsNear, context));
  }
  if (index.fields.some(({ phonetic }) => phonetic)) {
    const codes = phoneticCodes(term);
    tests.push(
      anyFound(phoneticKeys(term), (word) => phoneticCodes(word).some((code) => codes.includes(code)), context),
    );
  }
  return tests;
}

/** A correction brings its own inflections, so stems are compared too. */
function typoTests(term: string, edits: number, stems: readonly string[], context: TestContext): Test[] {
  const { algorithm, threshold } = context.target.typos;
  const near = (form: string, most: number): Test =>
    anyFound(typoKeys(form, most), (word) => editDistance(form, word, most) <= most, context);
  const starts: string[] = [];
  for (let end = Math.max(MIN_STEM_LENGTH, term.length - MAX_ENDING_LENGTH); end < term.length; end++) {
    starts.push(term.slice(0, end));
  }
  const tests = [
    near(term, edits),
    ...stems.filter((stem) => stem !== term).map((stem) => near(stem, edits)),
    anyFound(starts.map(termKey), (word) => starts.includes(word), context),
  ];
  if (algorithm === "TRIGRAM" || algorithm === "JARO_WINKLER") {
    const similarity = algorithm === "TRIGRAM" ? trigramSimilarity : jaroWinkler;
    const least = threshold ?? DEFAULT_THRESHOLDS[algorithm];
    tests.push(anyFound([EVERY_WORD], (word) => similarity(term, word) >= least, context));
  }
  return tests;
}

function anyFound(keys: readonly string[], fits: (word: string) => boolean, context: TestContext): Test {
  for (const key of keys) context.keys.add(key);
  return ({ found }) => found.some(fits);
}

function stemsOf(spelt: string, { analyzer, languages }: TestContext): string[] {
  return [...new Set(languages.flatMap((language) => analyzer.stems(spelt, language)))];
}
