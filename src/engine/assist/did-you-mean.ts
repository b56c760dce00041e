import { everything } from "../../query/syntax/group.ts";
import type { Spans } from "../../query/syntax/lexer.ts";
import { parseQuery } from "../../query/syntax/parse.ts";
import { NO_LIMITS } from "../../query/syntax/query-size.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { foldText } from "../../text/fold.ts";
import { isOrdinaryWord } from "../../text/ordinary-words.ts";
import { awaitsFields } from "../fields/lookup.ts";
import { combined, fieldNamesOf } from "../prepare/searched-fields.ts";
import type { PreparedSearch, SearchTarget } from "../prepared-search.ts";
import { ask, askAll, type Inquiry } from "../search/inquiry.ts";
import { fieldCorrections } from "./field-corrections.ts";
import { type QueryWord, queryWords } from "./query-words.ts";
import { type Replacement, replaced } from "./replacements.ts";
import { onlyReturned } from "./returned-text.ts";
import { spellingsOf } from "./spellings.ts";
import { chooseTogether, type Doubt } from "./together.ts";
import { inCaseOf, isStopWordIn, typedLanguage } from "./typed-words.ts";

/** A word in no more documents than this may be a misspelling that the documents share. */
const VERY_RARE = 2;
const CORRECTABLE = /^[\p{L}\p{M}]{3,}$/u;
/** The most words of a query that are corrected, since each costs a walk of the vocabulary. */
const MAX_DOUBTS = 8;

interface CountedWord extends QueryWord {
  documents: number;
}

/** The query string with its misspelt words and field names corrected, and all else as typed. */
export function* didYouMean(
  search: PreparedSearch,
  target: SearchTarget,
  analyzer: Analyzer,
): Inquiry<string | undefined> {
  const searched = combined(search.targets.map(({ index }) => index));
  if (awaitsFields(searched)) return undefined;
  const fields = fieldNamesOf(searched);
  const parse = (text: string, spans: Spans = new Map()) => ({
    tree: parseQuery(text, { syntax: search.syntax, fields, limits: NO_LIMITS, spans }).tree,
    spans,
  });
  let text = search.typed;
  if (search.syntax === "SEARCH_BOX") text = replaced(text, yield* fieldCorrections(text, parse(text).spans, fields));
  const { tree, spans } = parse(text);
  const words = yield* counted(queryWords(text, tree, spans, analyzer), target);

  const joins = yield* joinCorrections(text, words, target);
  const loose = words.filter(
    ({ start, term }) =>
      !joins.some((join) => join.start <= start && start < join.end) && !isStopWordIn(target, term, analyzer),
  );
  const corrections = [...joins, ...(yield* wordCorrections(loose, target))].map(({ start, end, text: word }) => ({
    start,
    end,
    text: inCaseOf(text.slice(start, end), word),
  }));
  const corrected = replaced(text, corrections);
  return corrected === search.typed ? undefined : corrected;
}

/**
 * Counts each word's documents within the scope, so that a tenant learns nothing of others' words. The request's filter
 * is ignored: a word is not misspelt just because the filter excludes its documents.
 */
function* counted(words: readonly QueryWord[], { enforced }: SearchTarget): Inquiry<CountedWord[]> {
  const terms = words.map(({ term }) => term);
  const counts = enforced
    ? (yield* askAll(terms.map((term) => ({ ask: "neighbours", term, edits: 0 })))).map(
        ([word]) => word?.documents ?? 0,
      )
    : (yield* ask({ ask: "frequencies", terms })).counts;
  return words.map((word, place) => ({ ...word, documents: counts[place] }));
}

/** Mends a stray space, as in `prog ramming`, where one of the halves is no word. */
function* joinCorrections(text: string, words: readonly CountedWord[], target: SearchTarget): Inquiry<Replacement[]> {
  const isNoWord = ({ term, documents }: CountedWord): boolean =>
    documents === 0 && !isOrdinaryWord(term, typedLanguage(target));
  const pairs = words
    .slice(1)
    .map((second, place) => [words[place], second])
    .filter(([a, b]) => text.slice(a.end, b.start) === " " && [a, b].some(isNoWord))
    .slice(0, MAX_DOUBTS);
  const found = yield* askAll(pairs.map(([a, b]) => ({ ask: "neighbours", term: a.term + b.term, edits: 0 })));
  const joins = pairs.flatMap(([a, b], place) =>
    found[place].map(({ text }) => ({ start: a.start, end: b.end, text })),
  );
  return yield* onlyReturned(
    joins.filter(({ start }, place) => place === 0 || start >= joins[place - 1].end),
    target,
  );
}

function* wordCorrections(words: readonly CountedWord[], target: SearchTarget): Inquiry<Replacement[]> {
  const rarestFirst = words.toSorted((a, b) => a.documents - b.documents);
  const doubts: Doubt[] = [];
  for (const word of rarestFirst.filter((word) => isDoubtful(word, target)).slice(0, MAX_DOUBTS)) {
    const documents = Math.max(word.documents, yield* documentsOnceComplete(word, target));
    if (documents > (word.open === "starred" ? 0 : VERY_RARE)) continue;
    const spellings = yield* spellingsOf(word.term, documents, target);
    if (spellings.some(({ asTyped }) => !asTyped)) doubts.push({ word, spellings });
  }
  const sure = rarestFirst.filter(
    (word) => word.required && word.documents > 0 && !doubts.some((doubt) => doubt.word === word),
  );
  const chosen = yield* chooseTogether(doubts, sure);
  return doubts.flatMap(({ word: { start, end } }, place) =>
    chosen[place].asTyped ? [] : { start, end, text: chosen[place].text },
  );
}

function isDoubtful({ term, documents }: CountedWord, target: SearchTarget): boolean {
  if (documents > VERY_RARE || !CORRECTABLE.test(term) || isOrdinaryWord(term, typedLanguage(target))) return false;
  const { index, typos } = target;
  const declared = [...typos.except, ...index.settings.synonyms.flatMap(({ words }) => words)];
  return !declared.some((word) => foldText(word) === term);
}

/** The document count of an unfinished word: that of its commonest completion. */
function* documentsOnceComplete({ term, open }: QueryWord, target: SearchTarget): Inquiry<number> {
  if (open !== "starred" && !(open === "unfinished" && target.prefix)) return 0;
  const [word] = yield* ask({ ask: "completions", prefix: term, among: everything(), limit: 1 });
  return word?.documents ?? 0;
}
