import type { Limits } from "../../core/limits.ts";
import { finalWord } from "../../query/syntax/leaves.ts";
import { parseQuery } from "../../query/syntax/parse.ts";
import type { QueryNode } from "../../query/tree.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { checkCount } from "../prepare/numbers.ts";
import { fieldNamesOf } from "../prepare/searched-fields.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { ask, askAll, type Inquiry } from "../search/inquiry.ts";
import type { SuggestRequest } from "../search-request.ts";
import type { Suggestion } from "../search-result.ts";
import { isOnlyWords, titleCompletions } from "./title-completions.ts";
import { matchTyped, type Typing } from "./typed-match.ts";
import { wordsOf } from "./typed-words.ts";
import {
  continuations,
  type SuggestContext,
  treeOf,
  type WordCompletions,
  wordCompletions,
} from "./word-completions.ts";

const DEFAULT_LIMIT = 5;
/** Asked for beyond the limit, to make up for repeats and stop words. */
const SPARE = 8;
/** Each of these is read whole, and the best mostly agree. */
const RESPELT_HITS = 5;
/** A longer title is suggested only after the words and phrases, since nobody would type it out. */
const MAX_TYPED_TITLE = 32;

/** Completions of the last word, common phrases and whole titles. Typos are assumed only when nothing fits without them. */
export function* suggest(
  { query, limit = DEFAULT_LIMIT }: SuggestRequest,
  target: SearchTarget,
  analyzer: Analyzer,
  limits: Limits,
): Inquiry<Suggestion[]> {
  checkCount(limit, "limit", limits.maxLimit);
  const { tree } = parseQuery(query, { fields: fieldNamesOf(target.index), limits });
  const typed = wordsOf(query, analyzer);
  if (typed.length === 0 || limit === 0) return [];
  const context = { target, analyzer };
  const last = typed[typed.length - 1];
  const unfinished = finalWord(tree)?.unfinished === true && /^['’]?$/.test(query.slice(last.end));
  const typing = { terms: typed.map(({ term }) => term), unfinished, typos: target.typos };

  const wanted = limit + SPARE;
  const titles = isOnlyWords(tree) ? yield* titleCompletions(tree, typing, wanted, context) : [];
  const exactTitles = distinct(
    titles.filter(({ edits }) => edits === 0).map(({ text }) => text),
    analyzer,
  );
  const words = unfinished ? yield* wordCompletions(query, wanted, context) : undefined;
  let texts = arranged(query, words, exactTitles, context);
  if (texts.length === 0 && isOnlyWords(tree)) {
    const respelt = yield* respellings(tree, typing);
    texts = alternating(
      titles.map(({ text }) => text),
      respelt,
    );
  }
  return yield* counted(distinct(texts, analyzer).slice(0, limit), typing, context);
}

/** Common words and phrases take turns with short titles. Long titles and rare words fill what room is left. */
function arranged(
  query: string,
  words: WordCompletions | undefined,
  titles: readonly string[],
  context: SuggestContext,
): string[] {
  const { analyzer } = context;
  const { common = [], rare = [] } = words ?? {};
  // Several words that are a title come first, as the title spells them.
  const byKey = new Map(
    wordsOf(query, analyzer).length > 1 ? titles.map((title) => [keyOf(title, analyzer), title]) : [],
  );
  const named = common.flatMap((text) => byKey.get(keyOf(text, analyzer)) ?? []).slice(0, 1);
  const phrases = distinct([...named, ...common], analyzer);
  const begun = words ? phrases.slice(0, 1) : [query.trim()];
  const longer = begun.flatMap((text) => continuations(text, titles, context));
  const short = titles.filter((title) => title.length <= MAX_TYPED_TITLE && !named.includes(title));
  return [...alternating(phrases, [...longer, ...short]), ...titles, ...rare];
}

/** The typed words as the best documents spell them. */
function* respellings(tree: QueryNode, typing: Typing): Inquiry<string[]> {
  const hits = yield* ask({ ask: "hits", tree, limit: RESPELT_HITS });
  const readings = hits
    .map((hit) => matchTyped(typing, hit.matches()).words.flatMap((word) => word?.term ?? []))
    .filter((terms) => terms.length === typing.terms.length);
  const terms = [...new Set(readings.flat())];
  const words = yield* askAll(terms.map((term) => ({ ask: "neighbours", term, edits: 0 })));
  return readings.map((reading) => reading.map((term) => words[terms.indexOf(term)][0]?.text ?? term).join(" "));
}

/** Each count is the total of a search for the text. */
function* counted(
  texts: readonly string[],
  typing: Typing,
  { target, analyzer }: SuggestContext,
): Inquiry<Suggestion[]> {
  const counts = yield* askAll(texts.map((text) => ({ ask: "count", tree: treeOf(text, target), typos: true })));
  return texts.flatMap((text, place) =>
    counts[place] > 0 ? { text, count: counts[place], typed: typedStretches(text, typing, analyzer) } : [],
  );
}

function typedStretches(text: string, typing: Typing, analyzer: Analyzer): [number, number][] {
  const { words } = matchTyped(typing, analyzer.tokens(text));
  return words
    .flatMap((word, place): [number, number][] => {
      if (!word) return [];
      const untyped = place === words.length - 1 ? Math.max(0, word.term.length - typing.terms[place].length) : 0;
      return [[word.start, Math.max(word.start + 1, word.end - untyped)]];
    })
    .sort(([a], [b]) => a - b)
    .filter(([start], place, all) => place === 0 || start >= all[place - 1][1]);
}

function alternating(first: readonly string[], second: readonly string[]): string[] {
  const longest = first.length > second.length ? first : second;
  return longest.flatMap((_, place) => [...first.slice(place, place + 1), ...second.slice(place, place + 1)]);
}

/** The first of those that differ only in case, accents or punctuation. */
function distinct(texts: readonly string[], analyzer: Analyzer): string[] {
  const byTerms = new Map<string, string>();
  for (const text of texts) {
    const key = keyOf(text, analyzer);
    if (!byTerms.has(key)) byTerms.set(key, text);
  }
  return [...byTerms.values()];
}

function keyOf(text: string, analyzer: Analyzer): string {
  return wordsOf(text, analyzer)
    .map(({ term }) => term)
    .join(" ");
}
