import type { Limits } from "../../core/limits.ts";
import { testsOnly } from "../../query/condition-test.ts";
import { LANGUAGES_WITH_STOP_WORDS } from "../../text/stop-words.ts";
import { scopeTest } from "../access.ts";
import type { Analyzer, Analyzers } from "../analyzers.ts";
import type { Clause } from "../clause.ts";
import { conditionTest } from "../compile-filter.ts";
import type { FieldValue } from "../fields/values.ts";
import type { IndexInfo } from "../index-info.ts";
import { interpret } from "../interpret.ts";
import { prepareSearch } from "../prepare/search.ts";
import type { Scope } from "../scope.ts";
import { isStopWord } from "../search/expansions.ts";
import { type Mode, required } from "../search/match-mode.ts";
import type { SearchRequest } from "../search-request.ts";
import type { DocumentWords } from "./document-words.ts";
import { EVERY_DOCUMENT } from "./keys.ts";
import { type ClauseTests, every, some, type Test, type TestContext, termTests } from "./word-tests.ts";

/** What a document can do to a search, from the least to the most. */
export const Effect = {
  /** The document changes only the index's statistics, and with them the scores. */
  SCORES: 0,
  /**
   * It does not match, but has a query word. That may change which words take typos, and whether the search relaxes.
   */
  PLAN: 1,
  /** It matches if a word takes its typos. */
  TYPO_MATCH: 2,
  MATCH: 3,
} as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

export interface QueryEnvironment {
  index: IndexInfo;
  analyzers: Analyzers;
  /** Those of the documents that are tested. */
  languages: readonly string[];
  limits: Limits;
}

/**
 * A search, compiled to test single documents against. It may overrate a document's effect. It underrates one only
 * where that comes through the whole index: a correction from outside the scope, or the last document in a language.
 */
export class StandingQuery {
  /** A document that shares none of these keys has no effect but on scores. */
  readonly keys: readonly string[];
  readonly #inScope: ((values: readonly FieldValue[]) => boolean) | undefined;
  readonly #passes: (values: readonly FieldValue[]) => boolean;
  readonly #allWords: ClauseTests;
  readonly #anyWord: ClauseTests;
  readonly #hasSomeWord: Test;

  /** Throws as the search itself would. */
  constructor(request: SearchRequest, scopes: readonly Scope[], environment: QueryEnvironment) {
    const { index, analyzers, limits } = environment;
    const analyzer = analyzers.of(index.settings);
    // Rules start and end with the clock. Leaving them out is safe, since without their filters more documents match.
    const withoutRules = { ...request, options: { ...request.options, rules: false } };
    const { targets, aggregations, match } = prepareSearch(withoutRules, [index], scopes, limits, analyzers);
    const [target] = targets;
    const languages = target.language === undefined ? environment.languages : [target.language];
    const clause = interpret(target, analyzer, languages);
    const context: TestContext = { target, analyzer, languages, keys: new Set() };
    const byTerm = new Map<Clause, ClauseTests>();

    const isMultilingual = index.settings.language === "auto" || index.settings.languageField !== undefined;
    const testsIn = (mode: Mode): ClauseTests =>
      testsOf(isMultilingual ? surelyRequired(clause, mode, analyzer) : required(clause, mode), byTerm, context);
    const anyWord = testsIn("ANY");
    this.#anyWord = anyWord;
    this.#allWords = match === "ANY" ? anyWord : testsIn("ALL");
    this.#hasSomeWord = some([...byTerm.values()].flatMap(({ loose, partly }) => (partly ? [loose, partly] : [loose])));
    if (anyWord.exact({ words: new Set(), found: [] })) context.keys.add(EVERY_DOCUMENT);
    this.keys = [...context.keys];

    const counted = target.filters.filter(
      (filter) => !aggregations.some((each) => each.type !== "error" && testsOnly(filter, each.ignoring)),
    );
    this.#passes = conditionTest({ type: "and", conditions: counted });
    this.#inScope = scopeTest(index, scopes, limits);
  }

  /**
   * @param found Those of the document's words and synonyms that share a key with this query.
   * @param relaxed Whether the search now takes documents that lack some of its words.
   */
  effectOf({ values, words }: DocumentWords, found: readonly string[], relaxed: boolean): Effect {
    const candidate = { words, found };
    const { exact, loose } = relaxed ? this.#anyWord : this.#allWords;
    const matches = this.#passes(values) && loose(candidate);
    if (!(matches || this.#hasSomeWord(candidate)) || this.#inScope?.(values) === false) return Effect.SCORES;
    if (!matches) return Effect.PLAN;
    return exact(candidate) ? Effect.MATCH : Effect.TYPO_MATCH;
  }
}

/** The tests of a clause. A `not` always passes: without positions and fields, it cannot safely rule out a document. */
function testsOf(clause: Clause, byTerm: Map<Clause, ClauseTests>, context: TestContext): ClauseTests {
  if (clause.type === "word" || clause.type === "phrase") {
    const tests = byTerm.get(clause) ?? termTests(clause, context);
    byTerm.set(clause, tests);
    return tests;
  }
  const children = clause.type === "not" ? [] : clause.type === "near" ? clause.phrases : clause.clauses;
  const parts = children.map((child) => testsOf(child, byTerm, context));
  const join = clause.type === "or" ? some : every;
  return { exact: join(parts.map(({ exact }) => exact)), loose: join(parts.map(({ loose }) => loose)) };
}

/**
 * No more than is `required`, whichever languages the index's documents are in. Those decide which words are stop
 * words, and only the languages of the documents that were tested are known here.
 */
function surelyRequired(clause: Clause, mode: Mode, analyzer: Analyzer): Clause {
  if (!("clauses" in clause)) return clause;
  const each = (clauses: readonly Clause[]): Clause[] => clauses.map((child) => surelyRequired(child, mode, analyzer));
  if (clause.type !== "words") return { type: clause.type, clauses: each(clause.clauses) };

  const wanted = clause.clauses.filter(({ type }) => type !== "not");
  if (wanted.length === 0) return clause;
  const needed = wanted.filter((child) => !(child.type === "word" && child.optional));
  const anyLanguage = { analyzer, languages: LANGUAGES_WITH_STOP_WORDS };
  const sure = needed.filter((child) => !(child.type === "word" && isStopWord(child.spelt, anyLanguage)));
  if (sure.length === 0) return { type: "or", clauses: each(wanted) };
  return mode === "ALL" ? { type: "and", clauses: each(sure) } : { type: "or", clauses: each(needed) };
}
