import { flatMap } from "../../core/lists.ts";
import type { WordNode } from "../../query/tree.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { endsInSign, isJoinable, isTerm } from "../../text/scan/compound.ts";
import { splitWord } from "../../text/scan/word-parts.ts";
import { isDerived } from "../../text/token.ts";
import type { Alternative, WordClause } from "../clause.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { isStopWord } from "../search/expansions.ts";
import { numeralsIn } from "./numerals.ts";
import { isUnit, quantitiesIn } from "./quantities.ts";
import { type QueryWord, queryWords } from "./query-words.ts";
import { splitsOf } from "./respellings.ts";
import { scriptForms } from "./script-forms.ts";
import { synonymTable } from "./synonyms.ts";
import { NO_TYPOS, typoAllowance } from "./typo-allowance.ts";

/** What stays the same throughout a query. */
export interface WordContext {
  target: Pick<SearchTarget, "index" | "prefix" | "typos">;
  analyzer: Analyzer;
  languages: readonly string[];
}

/** A word, its clause, and whether it may be left out beside others. */
export interface ReadWord {
  word: QueryWord;
  clause: WordClause & { alternatives: Alternative[] };
  stopWord: boolean;
}

/** Only a query of up to this many words is respaced. A longer one does not depend on any single word. */
const MAX_RESPELT_WORDS = 12;
const MAX_JOINED_WORDS = 3;
/** A last word of up to this many letters is far likelier to be just begun than to be a detached ending. */
const JUST_BEGUN = 2;
/** Punctuation after a word ends it, unless it could be the middle of one. */
const MAY_GO_ON = /[^,;:!?)\]"”]$/;
/** The full stop of `Lindenstr.`, but not an ellipsis. */
const ABBREVIATION = /\p{L}\.,?$/u;
const LENGTH_MARK = /\d(?:in|ft)$/;
/** An address that is one letter off is someone else's. */
const ADDRESS = /.@.|:\/\//;
/** Japanese and Chinese particles. */
const PARTICLE = /^[のはがをにへとでもや的了]$/;

/** Whether the last word of a node is only the start of one. */
export function isPrefix(node: WordNode, { target }: WordContext): boolean {
  return node.prefix === true || (node.unfinished === true && target.prefix && MAY_GO_ON.test(node.text));
}

/** Reads words that stand side by side, each with the other text that would satisfy it. */
export function readWords(
  nodes: readonly WordNode[],
  fields: readonly string[] | undefined,
  context: WordContext,
): ReadWord[] {
  const { analyzer, languages, target } = context;
  const hasParticles = target.index.settings.stopWords === undefined;
  const { stemming } = target.index.settings.analyzer;
  const read: ReadWord[] = [];
  let text = "";
  for (const node of nodes) {
    const words = queryWords(node.text, analyzer);
    for (const word of words) {
      word.start += text.length;
      word.end += text.length;
    }
    text += `${node.text} `;
    const forgiving = words.length === 1 || !ADDRESS.test(node.text);
    for (const [n, word] of words.entries()) {
      const { terms, spelt, kind } = word;
      const last = n === words.length - 1;
      const { edits, editsIfUnknown } =
        kind === "plain" && forgiving ? typoAllowance(terms[0], target.typos) : NO_TYPOS;
      const prefix = last && kind !== "symbol" && isPrefix(node, context);
      const common = isStopWord(spelt, context) || (hasParticles && kind === "unspaced" && PARTICLE.test(spelt));
      read.push({
        word,
        clause: {
          type: "word",
          terms,
          spelt,
          prefix,
          starred: last && node.prefix,
          optional: false,
          loose: true,
          edits,
          editsIfUnknown,
          alternatives: [],
          fields,
        },
        stopWord: common && !(last && node.prefix) && !isEdgeOfCompound(word),
      });
    }
  }
  for (const each of read) {
    for (const piece of each.word.pieces) offer([each], otherForm([piece]));
    if (!stemming || each.stopWord) continue;
    for (const form of scriptForms(each.word, each.clause.prefix, languages)) offer([each], form);
  }
  addCompounds(read);
  addNotations(read, text, analyzer);
  addQuantities(read);
  if (read.length <= MAX_RESPELT_WORDS) {
    addJoins(read, context);
    for (const each of read) if (!each.stopWord) addSplits(each, text, context);
    if (stemming) addNumerals(read, languages);
    if (target.prefix) expandAbbreviations(read, text);
  }
  addSynonyms(read, context);
  return read;
}

/** The `on` of `add-on` matters; the `of` of `state-of-the-art` does not. */
function isEdgeOfCompound(word: QueryWord): boolean {
  return word.compound !== undefined && (word.compound.words[0] === word || word.compound.words.at(-1) === word);
}

function addCompounds(read: readonly ReadWord[]): void {
  for (const [from, { word }] of read.entries()) {
    const { compound } = word;
    if (compound?.words[0] !== word) continue;
    const parts = read.slice(from, from + compound.words.length);
    // "asp.net" is "aspnet", but "c/c++" is not "cc".
    if (parts.some((part) => endsInSign(part.word.spelt))) continue;
    offer(parts, { terms: [compound.term], kind: "EXACT", prefix: parts[parts.length - 1].clause.prefix });
  }
}

/** Adds the derived forms that the same text would get in a document: `30x40` for `30 x 40 cm`, `7` for `007`. */
function addNotations(read: readonly ReadWord[], text: string, analyzer: Analyzer): void {
  for (const { term, spelt, start, end } of analyzer.tokens(text)) {
    if (!isDerived(spelt)) continue;
    const covered = read.filter(({ word }) => word.start >= start && word.end <= end);
    if (covered.length === 1 && covered[0].word.end < end && LENGTH_MARK.test(term)) {
      // `55"` asks for a length, and not for any 55.
      const [{ word, clause }] = covered;
      Object.assign(word, { terms: [term], spelt: term });
      Object.assign(clause, { terms: [term], spelt, prefix: false });
    } else if (covered[0]?.word.start === start) offer(covered, otherForm([term]));
  }
}

function addQuantities(read: readonly ReadWord[]): void {
  for (const { from, to, spellings } of quantitiesIn(read.map(({ word }) => word))) {
    for (const terms of spellings) offer(read.slice(from, to), otherForm(terms));
  }
}

function addNumerals(read: readonly ReadWord[], languages: readonly string[]): void {
  const words = read.map(({ word }) => word);
  for (const language of languages) {
    for (const { from, to, terms } of numeralsIn(words, language)) offer(read.slice(from, to), otherForm(terms));
  }
}

function addSplits(read: ReadWord, text: string, context: WordContext): void {
  const { word, clause } = read;
  // As a phrase, `2.5` ends where its last digits do, and so stands next to the word after it.
  if (word.kind === "signed" && word.parts.length > 1) {
    offer([read], { terms: word.parts.with(0, word.terms[0]), kind: "EXACT", prefix: false });
  }
  for (const split of splitsOf(word, clause.prefix, (term) => isStopWord(term, context))) offer([read], split);
  const parts = word.kind === "plain" ? splitWord(text.slice(word.start, word.end)) : [];
  const terms = parts.map((part) => context.analyzer.fold(part).term);
  if (terms.length > 1 && terms.every(isTerm)) offer([read], otherForm(terms, clause.prefix));
}

/** Matches a word before a full stop as a prefix. Units such as `12 in.`, and parts of `U.S.`, stay whole words. */
function expandAbbreviations(read: readonly ReadWord[], text: string): void {
  for (const [n, { word, clause, stopWord }] of read.entries()) {
    const isAbbreviated = ABBREVIATION.test(text.slice(word.start, text.indexOf(" ", word.end)));
    const measures = isUnit(word.spelt) && /\d/.test(read[n - 1]?.word.spelt ?? "");
    if (isAbbreviated && word.kind === "plain" && !word.compound && !stopWord && !measures) clause.prefix = true;
  }
}

function addJoins(read: readonly ReadWord[], context: WordContext): void {
  for (let from = 0; from < read.length - 1; from++) {
    let joined = "";
    for (let to = from; to < Math.min(read.length, from + MAX_JOINED_WORDS); to++) {
      const { word, clause } = read[to];
      if (word.kind === "unspaced" || word.kind === "symbol") break;
      const before = joined;
      joined += word.terms[0];
      if (to === from || !isJoinable(joined)) continue;
      // Otherwise "gorilla s", on its way to "gorilla ship", would find every "gorilla".
      if (clause.prefix && word.terms[0].length <= JUST_BEGUN && shareStem(before, joined, context)) continue;
      // Otherwise "the m", on its way to "the matrix", would find "theme".
      const prefix = clause.prefix && !read[from].stopWord;
      offer(read.slice(from, to + 1), { terms: [joined], kind: "STEM", prefix });
    }
  }
}

function shareStem(a: string, b: string, { analyzer, languages }: WordContext): boolean {
  return languages.some((language) =>
    analyzer.stems(a, language).some((stem) => analyzer.stems(b, language).includes(stem)),
  );
}

function addSynonyms(read: readonly ReadWord[], { target, analyzer, languages }: WordContext): void {
  const { synonyms } = target.index.settings;
  if (synonyms.length === 0) return;
  const words = read.map(({ word }) => word);
  for (const language of languages.length > 0 ? languages : ["none"]) {
    const table = synonymTable(synonyms, analyzer, language);
    for (const { from, to, terms, halfTyped } of table.find(words, read.at(-1)?.clause.prefix)) {
      const replaced = read.slice(from, to);
      // What is being typed is found as a prefix already.
      if (halfTyped && terms.join("").startsWith(replaced.flatMap(({ word }) => word.terms).join(""))) continue;
      offer(replaced, { terms, kind: "SYNONYM", prefix: false, ...(halfTyped && { halfTyped }) });
      // Whoever gave "IT" a synonym does not mean the pronoun.
      if (replaced.length === 1 && !halfTyped) replaced[0].stopWord = false;
    }
  }
}

function otherForm(terms: readonly string[], prefix = false): Alternative {
  return { terms, kind: "STEM", prefix };
}

/** Lists an alternative on each of the words that it stands for, unless it is those very words or is listed already. */
function offer(words: readonly ReadWord[], alternative: Alternative): void {
  const isSame = (terms: readonly string[]): boolean => sameTerms(terms, alternative.terms);
  if (isSame(flatMap(words, ({ clause }) => clause.terms))) return;
  for (const { clause } of words) {
    const listed = clause.alternatives.find(({ terms }) => isSame(terms));
    if (!listed) clause.alternatives.push(alternative);
    else listed.prefix ||= alternative.prefix;
  }
}

function sameTerms(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((term, index) => term === b[index]);
}
