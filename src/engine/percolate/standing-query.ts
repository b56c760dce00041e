import type { Limits } from "../../core/limits.ts";
import { testsOnly } from "../../query/condition-test.ts";
import { scopeTest } from "../access.ts";
import type { Analyzers } from "../analyzers.ts";
import type { Clause } from "../clause.ts";
import { conditionTest } from "../compile-filter.ts";
import type { FieldValue } from "../fields/values.ts";
import type { IndexInfo } from "../index-info.ts";
import { interpret } from "../interpret.ts";
import { prepareSearch } from "../prepare/search.ts";
import type { Scope } from "../scope.ts";
import { required } from "../search/match-mode.ts";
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
 * A search, compiled to test single documents against. It may overrate a document's effect, but never underrates it.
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

    // Which words are stop words depends on the languages of all the index's documents, which are not known here.
    const isMultilingual = index.settings.language === "auto" || index.settings.languageField !== undefined;
    const anyWord = testsOf(isMultilingual ? anyTerm(clause) : required(clause, "ANY"), byTerm, context);
    this.#anyWord = anyWord;
    this.#allWords = isMultilingual || match === "ANY" ? anyWord : testsOf(required(clause, "ALL"), byTerm, context);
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

/** Satisfied by any word of the query, stop words included. */
function anyTerm(clause: Clause): Clause {
  if (!("clauses" in clause)) return clause;
  const wanted = clause.type === "or" ? clause.clauses : clause.clauses.filter(({ type }) => type !== "not");
  return wanted.length > 0 ? { type: "or", clauses: wanted.map(anyTerm) } : clause;
}
