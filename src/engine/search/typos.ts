import { editDistance } from "../../core/edit-distance.ts";
import { slipCost } from "../assist/slip-cost.ts";
import type { WordClause } from "../clause.ts";
import { interpret } from "../interpret.ts";
import { KNOWN_WORD_TYPO_SHARE, QUALITY } from "../ranking.ts";
import type { Synonym } from "../settings.ts";
import {
  alternativeExpansions,
  fieldsFor,
  isStopWord,
  type QueryContext,
  stemsOf,
  wordExpansion,
} from "./expansions.ts";
import { type Answers, ask, askAll, type Inquiry } from "./inquiry.ts";
import type { Expansion, FieldWeights, QueryTerm } from "./plan.ts";

type Variant = Answers["nearTerms"][number];

/** What a word may be a misspelling of. */
export interface Corrections {
  expansions: Expansion[];
  /** That of the commonest. */
  docFreq: number;
}

export const NO_CORRECTIONS: Corrections = { expansions: [], docFreq: 0 };

/** A word in no more documents than this may be a misspelling that those documents share. */
export const RARE = 5;
/** Nearly every shorter word has common neighbours, and is spelt right all the same. */
const MIN_SUSPECT_LENGTH = 5;
/** A long word seldom lies one edit from another by chance, whatever the edit. */
const LONG_WORD = 8;
/** How many times as common a near word must be: at least, and at most when the word is long. */
const DOMINANCE = { least: 10, ofLongWord: 20 };
/** Slips are likelier in documents that nobody proofread than `slipCost` has them. */
const SLIP_COST_SHARE = 0.7;
/** Only so many of the nearest corrections bring their stems and synonyms. */
const INFLECTED_CORRECTIONS = 3;
/** With fewer letters, nearly every word has a start within one edit. */
const MIN_FUZZY_PREFIX_LENGTH = 5;
const MIN_FUZZY_STEM_LENGTH = 4;

const synonymWords = new WeakMap<readonly Synonym[], readonly string[]>();

/** For a word that no document in the scope has. */
export function* correctionsOfUnknown(
  clause: WordClause,
  searched: FieldWeights,
  context: QueryContext,
): Inquiry<Corrections> {
  const { index, typos } = context.target;
  const fields = fieldsFor("typos", searched, index);
  const edits = Math.max(clause.edits, clause.editsIfUnknown);
  if (edits === 0 || fields.size === 0) return NO_CORRECTIONS;

  const [term] = clause.terms;
  let variants = yield* variantsOf(term, edits, context);
  // `lanps` is two edits from `lamp`, but only one of them is a slip.
  const [{ stem } = { stem: term }] = stemsOf(clause.spelt, context);
  if (variants.length === 0 && stem !== term && stem.length >= Math.max(MIN_FUZZY_STEM_LENGTH, typos.oneFrom)) {
    variants = yield* variantsOf(stem, 1, context);
  }
  const expansions = [
    ...correctionExpansions(variants, fields, context),
    ...synonymsNear(term, edits, context).flatMap((word) => synonymExpansions(word, fields, context)),
  ];
  const longEnough = term.length >= Math.max(typos.oneFrom, MIN_FUZZY_PREFIX_LENGTH);
  if (clause.prefix && longEnough && typos.algorithm === "LEVENSHTEIN" && typos.minFrequency <= 1) {
    const quality = (1 - typos.penalty) * QUALITY.prefix;
    expansions.push({ type: "fuzzyPrefix", term, kind: "TYPO", quality, fields, shared: false });
  }
  return { expansions, docFreq: Math.max(0, ...variants.map(({ docFreq }) => docFreq)) };
}

/** For a word that `docFreq` documents in the scope have: the near words so much commoner that those misspell them. */
export function* correctionsOfRare(
  clause: WordClause,
  docFreq: number,
  searched: FieldWeights,
  context: QueryContext,
): Inquiry<Corrections> {
  const { index, typos, enforced } = context.target;
  const [term] = clause.terms;
  const fields = fieldsFor("typos", searched, index);
  const byEdits = typos.algorithm === "LEVENSHTEIN" || typos.algorithm === "BASIC";
  if (clause.edits === 0 || fields.size === 0 || term.length < MIN_SUSPECT_LENGTH || !byEdits) return NO_CORRECTIONS;

  const needed = (variant: Variant): number => Math.ceil(docFreq * dominanceNeeded(term, variant.term));
  let variants = (yield* variantsOf(term, 1, context)).filter(
    (variant) => variant.docFreq >= needed(variant) && !isStopWord(variant.term, context),
  );
  if (enforced && variants.length > 0) {
    const counts = yield* askAll(
      variants.map((variant) => {
        const term = plainTerm(variant.term, [anyOf([variant], 1, fields)]);
        return { ask: "matches", requirement: { type: "term", term, typos: false }, atMost: needed(variant) };
      }),
    );
    variants = variants.filter((variant, n) => counts[n] >= needed(variant));
  }
  return {
    expansions: correctionExpansions(variants, fields, context),
    docFreq: Math.max(0, ...variants.map((variant) => variant.docFreq)),
  };
}

/** For a word that was probably meant as typed, so that its near misses count for little. */
export function* nearMisses(clause: WordClause, searched: FieldWeights, context: QueryContext): Inquiry<Expansion[]> {
  const fields = fieldsFor("typos", searched, context.target.index);
  if (clause.edits === 0 || fields.size === 0) return [];
  const variants = yield* variantsOf(clause.terms[0], clause.edits, context);
  // `wiht` means `with`, but `wars` does not mean `was`.
  const telling = variants.filter(({ term }) => !isStopWord(term, context));
  return byEdits(telling).map((alike) => anyOf(alike, KNOWN_WORD_TYPO_SHARE * qualityOf(alike[0], context), fields));
}

/** A term that is only these expansions, for asking about them. */
export function plainTerm(text: string, exact: readonly Expansion[]): QueryTerm {
  return { text, stopWord: false, exact, typos: [], docFreq: 0, known: true };
}

/** The nearest first, and then the most frequent. */
function* variantsOf(term: string, edits: number, { target: { typos } }: QueryContext): Inquiry<Variant[]> {
  const near = yield* ask({ ask: "nearTerms", term, edits });
  return near
    .filter(({ docFreq }) => docFreq >= Math.max(1, typos.minFrequency))
    .sort((a, b) => a.edits - b.edits || b.docFreq - a.docFreq || (a.term < b.term ? -1 : 1))
    .slice(0, typos.maxVariants);
}

function dominanceNeeded(typed: string, meant: string): number {
  const odds = Math.max(DOMINANCE.least, Math.exp(SLIP_COST_SHARE * slipCost(typed, meant)));
  return typed.length >= LONG_WORD ? Math.min(odds, DOMINANCE.ofLongWord) : odds;
}

function correctionExpansions(variants: readonly Variant[], fields: FieldWeights, context: QueryContext): Expansion[] {
  const nearest = variants.filter(({ edits }) => edits === variants[0].edits).slice(0, INFLECTED_CORRECTIONS);
  const inflected = nearest.flatMap((variant): Expansion[] => [
    {
      ...wordExpansion(variant.term, variant.term, fields, context),
      kind: "TYPO",
      quality: qualityOf(variant, context),
    },
    ...synonymExpansions(variant, fields, context),
  ]);
  const others = byEdits(variants.slice(nearest.length));
  return [...inflected, ...others.map((alike) => anyOf(alike, qualityOf(alike[0], context), fields))];
}

/** The words that have synonyms, within `edits` of `term`. No document need hold them. */
function synonymsNear(term: string, edits: number, { target, analyzer }: QueryContext): Omit<Variant, "docFreq">[] {
  const { synonyms } = target.index.settings;
  const words =
    synonymWords.get(synonyms) ??
    [...new Set(synonyms.flatMap((synonym) => synonym.words))].map((word) => analyzer.fold(word).term);
  synonymWords.set(synonyms, words);
  return words
    .filter((word) => Math.abs(word.length - term.length) <= edits)
    .map((word) => ({ term: word, edits: editDistance(term, word, edits) }))
    .filter((word) => word.edits > 0 && word.edits <= edits);
}

function synonymExpansions(word: Omit<Variant, "docFreq">, fields: FieldWeights, context: QueryContext): Expansion[] {
  const { target, analyzer, languages } = context;
  if (target.index.settings.synonyms.length === 0) return [];
  const clause = interpret({ ...target, tree: { type: "word", text: word.term } }, analyzer, languages);
  const synonyms = clause.type === "word" ? clause.alternatives.filter(({ kind }) => kind === "SYNONYM") : [];
  return synonyms
    .flatMap((synonym) => alternativeExpansions(synonym, fields, context))
    .map((expansion) => ({ ...expansion, quality: expansion.quality * qualityOf(word, context) }));
}

function byEdits(variants: readonly Variant[]): Variant[][] {
  const distances = new Set(variants.map(({ edits }) => edits));
  return Array.from(distances, (distance) => variants.filter(({ edits }) => edits === distance));
}

function anyOf(variants: readonly Variant[], quality: number, fields: FieldWeights): Expansion {
  return { type: "terms", terms: variants.map(({ term }) => term), kind: "TYPO", quality, fields, shared: false };
}

function qualityOf({ edits }: Pick<Variant, "edits">, { target }: QueryContext): number {
  return (1 - target.typos.penalty) ** edits;
}
