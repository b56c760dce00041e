import { parseQuery } from "../../query/syntax/parse.ts";
import { NO_LIMITS } from "../../query/syntax/query-size.ts";
import type { QueryNode } from "../../query/tree.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { isOrdinaryWord } from "../../text/ordinary-words.ts";
import { fieldNamesOf } from "../prepare/searched-fields.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { type Answers, ask, askAll, type Inquiry } from "../search/inquiry.ts";
import { worthOffering } from "./returned-text.ts";
import { isOnlyWords, titleFields } from "./title-completions.ts";
import { inCaseOf, isStopWordIn, typedLanguage, wordsOf } from "./typed-words.ts";

export interface SuggestContext {
  target: SearchTarget;
  analyzer: Analyzer;
}

/** The query with its last word completed, the frequent first. */
export interface WordCompletions {
  common: string[];
  rare: string[];
}

type Word = Answers["completions"][number];

/** A completion counts as rare when the most frequent one is this many times as frequent. */
const RARITY = 20;
/** A non-word such as `iph` is dropped when a longer word that starts with it is this many times as frequent. */
const FRAGMENT_RARITY = 4;
/** Words count as a phrase only when this many documents have them together. */
const MIN_PHRASE_DOCUMENTS = 2;
/** Nobody searches for `samsung's`. */
const POSSESSIVE = /'s$/;
const OPEN_COMPOUND = /(?<=[\p{L}\p{N}])-$/u;
const ONLY_A_SPACE = /^[®™]? $/;
const TIED_TO_NEXT = /^[-./]\S/;

export function treeOf(text: string, { index }: SearchTarget): QueryNode {
  return parseQuery(text, { fields: fieldNamesOf(index), limits: NO_LIMITS }).tree;
}

export function* wordCompletions(query: string, limit: number, context: SuggestContext): Inquiry<WordCompletions> {
  const typed = wordsOf(query, context.analyzer);
  const last = typed[typed.length - 1];
  const head = query.slice(0, last.start);
  const among = treeOf(`${head} `, context.target);
  const before = typed.slice(0, -1).map(({ term }) => term);

  const inPhrases =
    before.length > 0 && isOnlyWords(among) ? yield* phraseEndings(before, last.term, limit, context) : [];
  const found = inPhrases.length > 0 ? inPhrases : yield* endings(last.term, among, limit, context);
  const words = oneOfEachStem(found, last.term, context);
  // Words that merely share a document are no phrase.
  const least = before.length === 0 ? 1 : inPhrases.length > 0 ? MIN_PHRASE_DOCUMENTS : Number.POSITIVE_INFINITY;
  const isCommon = ({ term, documents }: Word): boolean =>
    documents >= Math.max(least, words[0].documents / RARITY) && (term.length > 1 || OPEN_COMPOUND.test(head));
  // `usb-c` may be meant as it stands, but what follows `usb` otherwise is a word of its own.
  const textOf = ({ term, text }: Word): string =>
    (term === last.term ? head : head.replace(OPEN_COMPOUND, " ")) + inCaseOf(query.slice(last.start), text);
  return { common: words.filter(isCommon).map(textOf), rare: words.filter((word) => !isCommon(word)).map(textOf) };
}

/**
 * Completions of `start` that follow the words `before` in some text, or share a title with them. Most frequent first.
 */
function* phraseEndings(
  before: readonly string[],
  start: string,
  limit: number,
  context: SuggestContext,
): Inquiry<Word[]> {
  const fields = titleFields(context.target);
  const phrase = (text: string, prefix = false): QueryNode => ({ type: "phrase", text, ...(prefix && { prefix }) });
  const inARow = (ending: string, prefix = false): QueryNode => phrase([...before, ending].join(" "), prefix);
  const inTitle = (ending: string, prefix = false): QueryNode => ({
    type: "field",
    fields,
    child: { type: "and", children: [...before.map((word) => phrase(word)), phrase(ending, prefix)] },
  });
  const among: QueryNode = { type: "or", children: [inARow(start, true), inTitle(start, true)] };
  const candidates = yield* endings(start, among, limit, context);
  const counts = yield* askAll(
    candidates.flatMap(({ term }) => [inARow(term), inTitle(term)].map((tree) => ({ ask: "count" as const, tree }))),
  );
  return candidates
    .map((word, n) => {
      const [rows, titles] = counts.slice(2 * n);
      // Sharing a title counts for little without the phrase: `galaxy samsung` shares many, but nobody writes it.
      return { ...word, documents: rows > 0 ? Math.max(rows, titles) : titles / RARITY };
    })
    .filter(({ documents }) => documents > 0)
    .sort((a, b) => b.documents - a.documents);
}

/** The commonest whole words with this start. */
function* endings(
  start: string,
  among: QueryNode,
  limit: number,
  { target, analyzer }: SuggestContext,
): Inquiry<Word[]> {
  const words = yield* ask({ ask: "completions", prefix: start, among, limit });
  const isFragment = ({ term, documents }: Word): boolean =>
    words.some((other) => other.term.startsWith(term) && other.documents >= documents * FRAGMENT_RARITY) &&
    /^\p{L}{2,}$/u.test(term) &&
    !isOrdinaryWord(term, typedLanguage(target));
  const useful = words.filter(
    (word) =>
      !isStopWordIn(target, word.term, analyzer) &&
      !(POSSESSIVE.test(word.text) && word.term !== start) &&
      !isFragment(word),
  );
  return yield* worthOffering(useful.length > 0 ? useful : words, target);
}

/** Keeps one form of each stem: the commonest, or else its singular or the typed word, if that is not rare. */
function oneOfEachStem(words: readonly Word[], typed: string, { target, analyzer }: SuggestContext): Word[] {
  const byStem = new Map<string, Word>();
  for (const word of words) {
    const [stem = word.term] = analyzer.stems(word.text, typedLanguage(target));
    const other = byStem.get(stem);
    const isSimpler =
      other && (other.term === `${word.term}s` || word.term === typed) && word.documents * RARITY >= other.documents;
    if (!other || isSimpler) byStem.set(stem, { ...word, documents: (other ?? word).documents });
  }
  return [...byStem.values()];
}

/** `text` followed by each word that several of the titles have after it, most frequent first: `samsung galaxy`. */
export function continuations(text: string, titles: readonly string[], { target, analyzer }: SuggestContext): string[] {
  const terms = wordsOf(text, analyzer).map(({ term }) => term);
  const counts = new Map<string, number>();
  for (const title of titles) {
    const words = wordsOf(title, analyzer);
    const following = words.filter(
      ({ term, start, end }, position) =>
        terms.every((typed, n) => words[position - terms.length + n]?.term === typed) &&
        ONLY_A_SPACE.test(title.slice(words[position - 1].end, start)) &&
        !TIED_TO_NEXT.test(title.slice(end)) &&
        !isStopWordIn(target, term, analyzer),
    );
    for (const { spelt } of following) counts.set(spelt, (counts.get(spelt) ?? 0) + 1);
  }
  return [...counts]
    .filter(([, count]) => count >= MIN_PHRASE_DOCUMENTS)
    .sort(([, a], [, b]) => b - a)
    .map(([word]) => `${text} ${word}`);
}
