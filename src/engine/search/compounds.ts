/** Words that are made of other words, taken apart by the index's own vocabulary. */
import { flatMap } from "../../core/lists.ts";
import type { Clause, WordClause } from "../clause.ts";
import { NO_TYPOS } from "../interpret/typo-allowance.ts";
import { QUALITY } from "../ranking.ts";
import { alternativeExpansions, isStopWord, type QueryContext, stemsOf, wordExpansion } from "./expansions.ts";
import { ask, askAll, type Inquiry, together } from "./inquiry.ts";
import type { Expansion, FieldWeights } from "./plan.ts";
import { plainTerm } from "./typos.ts";

/** The languages that write a compound as one word, each with what it may put between the parts. */
const LINKS = new Map(
  Object.entries({
    de: ["s", "n", "en", "e", "er", "es"],
    nl: ["s", "en", "e", "er"],
    sv: ["s", "e", "o", "u"],
    da: ["s", "e"],
    no: ["s", "e"],
    fi: ["n"],
  }),
);

const MIN_PART = 3;
/** Before a last part, so many letters are taken for a word even if no document has it alone. */
const SURE_FIRST_PART = 4;
const MAX_WORD_LENGTH = 40;
/** Of the compounds that hold one word, the commonest. */
const MAX_COMPOUNDS = 300;
const MAX_SEGMENTATIONS = 32;
const LONGEST_SEGMENT = 14;
/** A longer query is a question, which does not hang on how one word is spaced. */
const MAX_SPLIT_WORDS = 12;
const LETTERS = /^\p{L}+$/u;
const VOWEL = /[aeiouy]/i;

/** The compounds that a word is a part of: `Winterjacke` and `Jackentasche` for `Jacke`. */
export function* compoundsWith(clause: WordClause, fields: FieldWeights, context: QueryContext): Inquiry<Expansion[]> {
  const links = linksOf(context);
  if (links.length === 0 || !isSplittable(clause, MIN_PART) || isStopWord(clause.spelt, context)) return [];
  const [term] = clause.terms;
  const stems = new Set([term, ...stemsOf(clause.spelt, context).map(({ stem }) => stem)]);
  const roots = [...stems].filter((stem) => stem.length >= MIN_PART);
  const parts = roots.filter((root) => !roots.some((other) => other !== root && root.includes(other)));
  const compounds = yield* askAll(parts.map((part) => ({ ask: "termsHolding", part, limit: MAX_COMPOUNDS })));

  const isTheWord = (text: string): boolean =>
    stems.has(text) || stemsOf(text, context).some(({ stem }) => stems.has(stem));
  const readings = parts.flatMap((part, n) =>
    compounds[n].flatMap((other) => readingsOf(other, part, links, isTheWord)),
  );
  const known = yield* knownAmong(
    readings.flatMap(({ needs, rivals }) => [...needs.flat(), ...rivals]),
    fields,
    context,
  );
  const sound = readings.filter(
    ({ needs, rivals }) =>
      needs.every((any) => any.some((word) => known.has(word))) && !rivals.some((word) => known.has(word)),
  );
  const terms = [...new Set(sound.map(({ compound }) => compound))];
  return terms.length > 0
    ? [{ type: "terms", terms, kind: "INFIX", quality: QUALITY.infix, fields, shared: true }]
    : [];
}

/** One way to take a compound apart, and what the index must bear out. */
interface Reading {
  compound: string;
  /** For each other part that is in doubt, the words that it may be. */
  needs: string[][];
  /** Slightly longer last parts. If `Preis` is a word, `Kaufpreis` is no kind of `Eis`. */
  rivals: string[];
}

function readingsOf(
  compound: string,
  part: string,
  links: readonly string[],
  isTheWord: (text: string) => boolean,
): Reading[] {
  const readings: Reading[] = [];
  for (let start = compound.indexOf(part); start >= 0; start = compound.indexOf(part, start + 1)) {
    const before = compound.slice(0, start);
    const rest = compound.slice(start);
    if (start > 0 && (start < 2 || !VOWEL.test(before))) continue;
    const first = start === 0 || start >= SURE_FIRST_PART ? [] : [unlinked(before, links)];
    if (start > 0 && isTheWord(rest)) {
      const rivals = [1, 2].filter((more) => more < start).map((more) => compound.slice(start - more));
      readings.push({ compound, needs: first, rivals });
    }
    const lasts: string[] = [];
    for (let end = part.length; end <= rest.length - MIN_PART; end++) {
      if (unlinked(rest.slice(0, end), links).some(isTheWord)) lasts.push(rest.slice(end));
    }
    if (lasts.length > 0) readings.push({ compound, needs: [...first, lasts], rivals: [] });
  }
  return readings;
}

/** Lets each compound of a query be satisfied by its parts too: `Winterjacke` by `Jacke für den Winter`. */
export function* withCompoundsSplit(clause: Clause, context: QueryContext): Inquiry<Clause> {
  if (linksOf(context).length === 0) return clause;
  if (clause.type === "word") return yield* orItsParts(clause, context);
  if (!("clauses" in clause) || clause.clauses.length > MAX_SPLIT_WORDS) return clause;
  return { ...clause, clauses: yield* together(clause.clauses.map((child) => withCompoundsSplit(child, context))) };
}

function* orItsParts(clause: WordClause, context: QueryContext): Inquiry<Clause> {
  if (!isSplittable(clause, 2 * MIN_PART + 1)) return clause;
  const [term] = clause.terms;
  const isPart = (text: string): boolean => text.length >= MIN_PART && !isStopWord(text, context);
  const pairs = Array.from(term, (_, cut) => cut)
    .flatMap((cut) => unlinked(term.slice(0, cut), linksOf(context)).map((first) => [first, term.slice(cut)]))
    .filter((pair) => pair.every(isPart));
  const known = yield* knownAmong(pairs.flat(), context.target.fieldWeights, context);
  const [pair] = pairs
    .filter((each) => each.every((part) => known.has(part)))
    .sort((a, b) => shortest(b) - shortest(a));
  if (!pair) return clause;
  const parts = pair.map(
    (part): WordClause => ({ ...clause, ...NO_TYPOS, terms: [part], spelt: part, prefix: false, alternatives: [] }),
  );
  return { type: "or", clauses: [clause, { type: "words", clauses: parts }] };
}

/** In any language, a word as several that were typed without their spaces: `hotwaterbottle`. */
export function* wordsRunTogether(
  clause: WordClause,
  fields: FieldWeights,
  context: QueryContext,
): Inquiry<Expansion[]> {
  if (!isSplittable(clause, 2 * MIN_PART)) return [];
  const [term] = clause.terms;
  const rows: string[][] = [];
  // Breadth first, so that each place in the word is reached with the fewest words.
  const reached = new Set([0]);
  for (let open = [{ words: [] as string[], at: 0 }]; open.length > 0 && rows.length < MAX_SEGMENTATIONS; ) {
    const steps = open.flatMap(({ words, at }) =>
      Array.from({ length: Math.min(LONGEST_SEGMENT, term.length - at - 2) }, (_, n) => ({
        words: [...words, term.slice(at, at + n + 1)],
        at: at + n + 1,
      })),
    );
    const { counts } = yield* ask({ ask: "frequencies", terms: steps.map(({ words }) => words[words.length - 1]) });
    const held = steps.filter(({ words }, n) => counts[n] > 0 && isSegment(words[words.length - 1], context));
    rows.push(...held.map(({ words, at }) => [...words, term.slice(at)]));
    open = held.filter(({ at }) => !reached.has(at));
    for (const { at } of open) reached.add(at);
  }
  return rows.flatMap((terms) =>
    alternativeExpansions({ terms, kind: "STEM", prefix: clause.prefix }, fields, context),
  );
}

function isSegment(word: string, context: QueryContext): boolean {
  return word.length > 1 || isStopWord(word, context);
}

/** Those that a document in the caller's scope has, in some inflection. */
function* knownAmong(words: readonly string[], fields: FieldWeights, context: QueryContext): Inquiry<Set<string>> {
  const distinct = [...new Set(words)];
  if (distinct.length === 0) return new Set();
  const expansions = distinct.map((word) => wordExpansion(word, word, fields, context));
  const { counts } = yield* ask({ ask: "docFreqs", expansions });
  const held = distinct.flatMap((word, n) => (counts[n] > 0 ? plainTerm(word, [expansions[n]]) : []));
  const inScope = context.target.enforced
    ? yield* askAll(
        held.map((term) => ({ ask: "matches", requirement: { type: "term", term, typos: false }, atMost: 1 })),
      )
    : undefined;
  return new Set(held.filter((_, n) => inScope?.[n] !== 0).map(({ text }) => text));
}

/** None when the query is in no language of compounds, or words must match as they are spelt. */
export function linksOf({ languages, target }: QueryContext): string[] {
  return target.index.settings.analyzer.stemming ? flatMap(languages, (language) => LINKS.get(language) ?? []) : [];
}

/** A first part as it stands, and without each link that it ends in. */
function unlinked(part: string, links: readonly string[]): string[] {
  return [part, ...links.filter((link) => part.endsWith(link)).map((link) => part.slice(0, -link.length))];
}

function isSplittable({ terms, loose, optional }: WordClause, minLength: number): boolean {
  const [term] = terms;
  const fits = term.length >= minLength && term.length <= MAX_WORD_LENGTH;
  return loose && !optional && terms.length === 1 && fits && LETTERS.test(term);
}

function shortest(words: readonly string[]): number {
  return Math.min(...words.map(({ length }) => length));
}
