import { isDerived, unmarked } from "../../text/token.ts";
import type { PhraseClause, WordClause } from "../clause.ts";
import { KNOWN_WORD_TYPO_SHARE, QUALITY } from "../ranking.ts";
import { compoundsWith, wordsRunTogether } from "./compounds.ts";
import {
  exactExpansions,
  fieldsFor,
  fieldsOf,
  isNumber,
  phraseExpansion,
  prefixExpansion,
  type QueryContext,
  wordExpansion,
} from "./expansions.ts";
import { ask, type Inquiry } from "./inquiry.ts";
import type { Expansion, FieldWeights, QueryTerm, Stem } from "./plan.ts";
import { correctionsOfRare, correctionsOfUnknown, NO_CORRECTIONS, nearMisses, plainTerm, RARE } from "./typos.ts";

export type TermClause = WordClause | PhraseClause;

/** Fewer letters are as likely a word of their own: `vitamin c`. */
const MIN_SHORTENED_LENGTH = 2;
const MIN_UNKNOWN_SHORTENED_LENGTH = 3;
/** Just below a typo, since a word that is cut short is the rarer slip. */
const UNKNOWN_SHORTENED_QUALITY = 0.65;
const LETTERS = /^[\p{L}\p{M}]+$/u;

/**
 * Ties a word or a phrase to the index's vocabulary. Only a word that needs them gets typos.
 *
 * @param earlier Whether another word follows it in the query.
 */
export function* readTerm(clause: TermClause, earlier: boolean, context: QueryContext): Inquiry<QueryTerm> {
  const fields = fieldsOf(clause.fields, context.target);
  if (clause.type === "phrase")
    return yield* present(clause.terms.join(" "), [phraseExpansion(clause, fields)], context);

  const own = exactExpansions(isUnfinishedNumber(clause) ? asWhole(clause) : clause, fields, context);
  const compounds = yield* compoundsWith(clause, fields, context);
  let term = yield* present(unmarked(clause.spelt), own.concat(compounds), context);
  term.exact = withoutFalseStems(term.exact);
  if (!term.known && !context.alone && isUnfinishedNumber(clause))
    term = yield* withStart(term, clause, earlier, context);
  term.stopWord = clause.optional;
  return clause.loose && clause.terms.length === 1 ? yield* withTypos(term, clause, earlier, fields, context) : term;
}

/** For a query that finds nothing: an unknown word may be several run together, and `55"` may stand as a bare `55`. */
export function* withRespacing(term: QueryTerm, clause: TermClause, context: QueryContext): Inquiry<QueryTerm> {
  if (clause.type !== "word" || term.known) return term;
  const fields = fieldsOf(clause.fields, context.target);
  const bare = clause.terms[0].replace(/\p{L}+$/u, "");
  const readings = isDerived(clause.spelt)
    ? [wordExpansion(bare, bare, fields, context)]
    : yield* wordsRunTogether(clause, fields, context);
  if (readings.length === 0) return term;
  const { exact, docFreq, known } = yield* present(term.text, readings, context);
  return known ? { ...term, exact: [...term.exact, ...exact], docFreq, known } : term;
}

/** For a query that finds nothing: an earlier word may be cut short, and a last number may go on. */
export function* withStart(
  term: QueryTerm,
  clause: TermClause,
  earlier: boolean,
  context: QueryContext,
): Inquiry<QueryTerm> {
  if (clause.type !== "word" || term.exact.some(({ type, shared }) => type === "prefix" && !shared)) return term;
  const { target } = context;
  const fields = fieldsOf(clause.fields, target);
  const starts = isUnfinishedNumber(clause)
    ? exactExpansions(clause, fieldsFor("numberPrefix", fields, target.index), context).filter(goesOn)
    : shortened(clause, earlier, MIN_SHORTENED_LENGTH, fields, context);
  if (starts.length === 0) return term;
  const begun = yield* present(term.text, starts, context);
  if (begun.docFreq === 0) return term;
  const docFreq = term.known ? term.docFreq : begun.docFreq;
  return { ...term, exact: [...term.exact, ...begun.exact], docFreq, known: term.known || begun.known };
}

/** For a query that still finds nothing: even a word that the index holds may be a slip. */
export function* withNearMisses(term: QueryTerm, clause: TermClause, context: QueryContext): Inquiry<QueryTerm> {
  const { target } = context;
  if (clause.type !== "word" || clause.terms.length > 1 || !term.known || target.typos.always) return term;
  const misses = yield* nearMisses(clause, fieldsOf(clause.fields, target), context);
  return misses.length > 0 ? { ...term, typos: [...term.typos, ...misses] } : term;
}

/** A term of the first expansion, and of those others that some document has. */
function* present(text: string, expansions: readonly Expansion[], context: QueryContext): Inquiry<QueryTerm> {
  const { counts } = yield* ask({ ask: "docFreqs", expansions });
  const exact = expansions.filter((_, n) => n === 0 || counts[n] > 0);
  const term = plainTerm(text, exact);
  term.docFreq = Math.max(...counts);
  term.known = (yield* docFreqInScope(term, context)) > 0;
  return term;
}

/** A stemmer cuts `silverrings` down to `silver`. Where documents have `silver ring`, what it cut off is a word. */
function withoutFalseStems(expansions: readonly Expansion[]): readonly Expansion[] {
  const own = expansions[0];
  if (own.type !== "word") return expansions;
  const isCutOff = ({ stem }: Stem): boolean =>
    expansions.some((other) => other.type === "phrase" && other.terms[0] === stem && other.terms.join("") === own.term);
  return own.stems.some(isCutOff)
    ? expansions.with(0, { ...own, stems: own.stems.filter((stem) => !isCutOff(stem)) })
    : expansions;
}

/** Exact up to RARE. Another tenant's words must not change what this one finds. */
function* docFreqInScope(term: QueryTerm, { target }: QueryContext): Inquiry<number> {
  if (!target.enforced || term.docFreq === 0) return term.docFreq;
  return yield* ask({ ask: "matches", requirement: { type: "term", term, typos: false }, atMost: RARE + 1 });
}

function* withTypos(
  term: QueryTerm,
  clause: WordClause,
  earlier: boolean,
  fields: FieldWeights,
  context: QueryContext,
): Inquiry<QueryTerm> {
  const { index, typos } = context.target;
  const spoken = fieldsFor("phonetic", fields, index);
  const quality = QUALITY.phonetic * (term.known ? KNOWN_WORD_TYPO_SHARE : 1);
  const sounds: Expansion[] =
    spoken.size > 0
      ? [{ type: "phonetic", term: clause.terms[0], kind: "PHONETIC", quality, fields: spoken, shared: false }]
      : [];

  if (!term.known && !context.alone) {
    const { expansions, docFreq } = yield* correctionsOfUnknown(clause, fields, context);
    const starts = shortened(clause, earlier, MIN_UNKNOWN_SHORTENED_LENGTH, fields, context).map((start) => ({
      ...start,
      quality: UNKNOWN_SHORTENED_QUALITY,
    }));
    return { ...term, typos: [...expansions, ...starts, ...sounds], docFreq: docFreq || term.docFreq };
  }
  if (typos.always || context.alone)
    return { ...term, typos: [...(yield* nearMisses(clause, fields, context)), ...sounds] };
  const inScope = clause.edits > 0 ? yield* docFreqInScope(term, context) : Number.POSITIVE_INFINITY;
  const { expansions, docFreq } =
    inScope <= RARE ? yield* correctionsOfRare(clause, inScope, fields, context) : NO_CORRECTIONS;
  return { ...term, typos: [...expansions, ...sounds], docFreq: Math.max(term.docFreq, docFreq) };
}

function shortened(
  { terms, loose, optional, prefix }: WordClause,
  earlier: boolean,
  minLength: number,
  fields: FieldWeights,
  { target }: QueryContext,
): Expansion[] {
  const [term] = terms;
  const mayBe = earlier && target.prefix && loose && !optional && !prefix && terms.length === 1;
  return mayBe && term.length >= minLength && LETTERS.test(term) ? [prefixExpansion(term, fields)] : [];
}

/** A last number is taken as it stands before it is taken for the start of another, unless a star says so. */
function isUnfinishedNumber(clause: WordClause): boolean {
  return clause.prefix && clause.loose && !clause.starred && isNumber(clause);
}

function asWhole(clause: WordClause): WordClause {
  return { ...clause, prefix: false, alternatives: clause.alternatives.map((other) => ({ ...other, prefix: false })) };
}

function goesOn(expansion: Expansion): boolean {
  return expansion.type === "prefix" || (expansion.type === "phrase" && expansion.prefix);
}
