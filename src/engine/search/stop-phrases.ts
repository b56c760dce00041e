import type { WordClause } from "../clause.ts";
import { fieldsOf, phraseExpansion, type QueryContext, stemsOf } from "./expansions.ts";
import { ask, type Inquiry } from "./inquiry.ts";
import type { QueryTerm } from "./plan.ts";
import type { TermClause } from "./terms.ts";

/** In a sentence, a stop word stands beside its neighbour by grammar alone. */
const MAX_WORDS = 5;
/** Apart from the phrase, the word says as little as ever. */
const LONE_QUALITY = 0.1;
/** English stop words that only join or point. The others double as names of things: `down`, `can`, `off`, `over`. */
const GRAMMAR = new Set(
  `a an the this that these those my your his her its our their i you he she it we they me him them
  and or but nor if as than so of for with to in on at by from into about
  am is are was were be been has have had do does did what which who whom when where why how`.split(/\s+/),
);

/**
 * Makes a stop word count where documents have it in a phrase with its neighbour: `down jacket`, `can opener`. It is
 * still not required. Returns the terms that change.
 */
export function* stopPhrases(
  clauses: readonly TermClause[],
  terms: ReadonlyMap<TermClause, QueryTerm>,
  context: QueryContext,
): Inquiry<Map<TermClause, QueryTerm>> {
  const changed = new Map<TermClause, QueryTerm>();
  if (clauses.length > MAX_WORDS || !clauses.some((one) => one.type === "word" && one.optional)) return changed;
  const pairs = clauses.slice(1).flatMap((second, n) => {
    const first = clauses[n];
    if (first.type !== "word" || second.type !== "word" || first.optional === second.optional) return [];
    return mayName(first.optional ? first : second, context) ? { first, second } : [];
  });
  if (pairs.length === 0) return changed;

  const expansions = pairs.map(({ first, second }) => ({
    ...phraseExpansion(
      { terms: [...first.terms, ...second.terms], prefix: second.prefix && !second.optional },
      fieldsOf(first.fields, context.target),
    ),
    stems: stemsOf(second.spelt, context),
    shared: true,
  }));
  const { counts } = yield* ask({ ask: "docFreqs", expansions });
  for (const [n, { first, second }] of pairs.entries()) {
    for (const clause of counts[n] > 0 ? [first, second] : []) {
      const term = changed.get(clause) ?? (terms.get(clause) as QueryTerm);
      const own = term.stopWord
        ? term.exact.map((one) => ({ ...one, quality: one.quality * LONE_QUALITY }))
        : term.exact;
      const docFreq = term.stopWord ? counts[n] : term.docFreq;
      changed.set(clause, { ...term, stopWord: false, exact: [...own, expansions[n]], docFreq });
    }
  }
  return changed;
}

function mayName({ terms: [term], spelt }: WordClause, { analyzer, languages }: QueryContext): boolean {
  return languages.includes("en") && analyzer.isStopWord(spelt, "en") && !GRAMMAR.has(term.toLowerCase());
}
