import { SiftqlError } from "../core/errors.ts";
import type { FieldNode, GroupNode, NearNode, PhraseNode, QueryNode, WordNode } from "../query/tree.ts";
import type { Analyzer } from "../text/analyzer.ts";
import type { Clause, GroupClause, PhraseClause } from "./clause.ts";
import { fieldsUnder } from "./fields/lookup.ts";
import { phraseTerms, queryWords } from "./interpret/query-words.ts";
import { NO_TYPOS } from "./interpret/typo-allowance.ts";
import { isPrefix, type ReadWord, readWords, type WordContext } from "./interpret/word-clauses.ts";
import type { SearchTarget } from "./prepared-search.ts";

/** What a node inherits from those above it. */
interface Context extends WordContext {
  fields: readonly string[] | undefined;
  excluded: boolean;
}

const EVERYTHING: GroupClause = { type: "and", clauses: [] };
const NOTHING: GroupClause = { type: "or", clauses: [] };

/**
 * Analyzes a query for one index.
 *
 * @param languages Those that the query may be in, unless the target names one.
 */
export function interpret(
  target: Pick<SearchTarget, "index" | "tree" | "prefix" | "typos" | "language"> & { maxWords?: number },
  analyzer: Analyzer,
  languages: readonly string[],
): Clause {
  const spoken = target.language === undefined ? languages : [target.language];
  const clause =
    clauseOf(target.tree, { target, analyzer, languages: spoken, fields: undefined, excluded: false }) ?? NOTHING;
  const { maxWords = Number.POSITIVE_INFINITY } = target;
  const words = wordsIn(clause);
  if (words > maxWords)
    throw new SiftqlError("LIMIT_EXCEEDED", `The query has ${words} words, and the limit is ${maxWords}.`);
  return clause;
}

/** The parser counts only at spaces; a compound or a sentence without spaces holds more. */
function wordsIn(clause: Clause): number {
  if ("clauses" in clause) return clause.clauses.reduce((sum, child) => sum + wordsIn(child), 0);
  if (clause.type === "not") return wordsIn(clause.clause);
  if (clause.type === "near") return clause.phrases.reduce((sum, phrase) => sum + wordsIn(phrase), 0);
  return clause.type === "word" ? 1 : clause.terms.length;
}

/** Undefined for a node with no words in it, which is then as if it had not been typed. */
function clauseOf(node: QueryNode, context: Context): Clause | undefined {
  switch (node.type) {
    case "word":
      return context.excluded ? exactWord(node, context) : sideBySide([node], context);
    case "phrase":
      return phraseOf(node, context);
    case "start": {
      const phrase = phraseOf(node.child, context);
      return phrase && { ...phrase, atStart: true };
    }
    case "near":
      return nearOf(node, context);
    case "field":
      return clauseOf(node.child, { ...context, fields: leafPaths(node, context) });
    case "not": {
      const clause = clauseOf(node.child, { ...context, excluded: true });
      return clause && { type: "not", clause };
    }
    default:
      return groupOf(node, context);
  }
}

function groupOf({ type, children }: GroupNode, context: Context): Clause | undefined {
  if (children.length === 0) return EVERYTHING;
  if (type === "words" && !context.excluded) return sideBySide(children, context);
  // An exclusion does not widen when the match mode relaxes.
  return group(
    type === "words" ? "and" : type,
    children.flatMap((child) => clauseOf(child, context) ?? []),
  );
}

function sideBySide(nodes: readonly QueryNode[], context: Context): Clause | undefined {
  const clauses: Clause[] = [];
  const stopWords: ReadWord[] = [];
  let run: WordNode[] = [];
  for (const [place, node] of nodes.entries()) {
    if (node.type !== "word") {
      const clause = clauseOf(node, context);
      if (clause) clauses.push(clause);
      continue;
    }
    run.push(node);
    if (nodes[place + 1]?.type === "word") continue;
    for (const read of readWords(run, context.fields, context)) {
      clauses.push(read.clause);
      if (read.stopWord) stopWords.push(read);
    }
    run = [];
  }
  if (clauses.filter(asksForWords).length > stopWords.length) {
    for (const { clause } of stopWords) Object.assign(clause, NO_TYPOS, { optional: true });
  }
  return group("words", clauses);
}

function asksForWords(clause: Clause): boolean {
  return "clauses" in clause ? clause.clauses.some(asksForWords) : clause.type !== "not";
}

function group(type: GroupClause["type"], clauses: Clause[]): Clause | undefined {
  return clauses.length > 1 ? { type, clauses } : clauses[0];
}

function exactWord(node: WordNode, context: Context): Clause | undefined {
  const words = queryWords(node.text, context.analyzer);
  if (words.length !== 1) return phraseOf(node, context);
  const [{ terms, spelt }] = words;
  const prefix = node.prefix === true;
  return {
    type: "word",
    terms,
    spelt,
    prefix,
    optional: false,
    loose: false,
    ...NO_TYPOS,
    alternatives: [],
    fields: context.fields,
  };
}

function phraseOf(node: WordNode | PhraseNode, context: Context): PhraseClause | undefined {
  const terms = phraseTerms(queryWords(node.text, context.analyzer));
  const prefix = node.type === "word" && !context.excluded ? isPrefix(node, context) : node.prefix === true;
  return terms.length > 0 ? { type: "phrase", terms, prefix, atStart: false, fields: context.fields } : undefined;
}

function nearOf({ children, distance }: NearNode, context: Context): Clause | undefined {
  const phrases = children.flatMap((child) => phraseOf(child, context) ?? []);
  return phrases.length > 1 ? { type: "near", phrases, distance } : phrases[0];
}

function leafPaths(node: FieldNode, { target, fields: outer }: Context): string[] {
  const paths = node.fields
    .flatMap((path) => fieldsUnder(target.index, path))
    .filter(({ name, searchable }) => searchable && (outer?.includes(name) ?? true))
    .map(({ name }) => name);
  return [...new Set(paths)];
}
