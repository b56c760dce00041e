import { QUOTES, withoutKeywords } from "../../query/syntax/characters.ts";
import { parseQuery } from "../../query/syntax/parse.ts";
import { NO_LIMITS } from "../../query/syntax/query-size.ts";
import type { QueryNode } from "../../query/tree.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { fieldValues } from "../fields/values.ts";
import { fieldNamesOf } from "../prepare/searched-fields.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { ask, type Inquiry } from "../search/inquiry.ts";
import { matchTyped, type Typing } from "./typed-match.ts";
import { isStopWordIn } from "./typed-words.ts";

export interface TitleCompletion {
  text: string;
  /** How many typos it takes to read the typed words as this title's. */
  edits: number;
  startsAsTyped: boolean;
}

/** A longer value is prose, and would not fit a search box. */
const MAX_TITLE_LENGTH = 120;
const OPERATORS = new RegExp(`[${QUOTES}()|^{}:\\\\]|(?<![\\p{L}\\p{N}])-`, "gu");

/** Whether it asks for words and phrases, and nothing more. */
export function isOnlyWords(node: QueryNode): boolean {
  return node.type === "words" ? node.children.every(isOnlyWords) : node.type === "word" || node.type === "phrase";
}

/** The whole titles that hold the typed words, stop words apart, from the best `limit` documents. Those that start so come first. */
export function* titleCompletions(
  tree: QueryNode,
  typing: Typing,
  limit: number,
  { target, analyzer }: { target: SearchTarget; analyzer: Analyzer },
): Inquiry<TitleCompletion[]> {
  const fields = titleFields(target);
  if (fields.length === 0) return [];
  const hits = yield* ask({ ask: "hits", tree: { type: "field", fields, child: tree }, limit });
  const isOptional = (term: string, place: number): boolean =>
    place < typing.terms.length - 1 && isStopWordIn(target, term, analyzer);
  return hits
    .flatMap(({ document }) => fieldValues(document.data, target.index.settings))
    .filter(({ path, kind, text }) => kind === "string" && text.length <= MAX_TITLE_LENGTH && fields.includes(path))
    .flatMap(({ text }) => {
      const tokens = analyzer.tokens(text);
      const { words, edits } = matchTyped(typing, tokens);
      if (typing.terms.some((term, place) => !words[place] && !isOptional(term, place))) return [];
      return { text: asQuery(text, fieldNamesOf(target.index)), edits, startsAsTyped: words[0]?.position === 0 };
    })
    .sort((a, b) => Number(b.startsAsTyped) - Number(a.startsAsTyped));
}

/** The heaviest of the plain text fields that are searched and returned. */
export function titleFields({ index, fieldWeights }: SearchTarget): string[] {
  const fields = index.fields.filter(
    ({ name, type, returned, html }) =>
      type === "STRING" && returned && !html && name !== index.settings.idField && fieldWeights.has(name),
  );
  const heaviest = Math.max(...fields.map(({ weight }) => weight));
  return fields.filter(({ weight }) => weight === heaviest).map(({ name }) => name);
}

/** The title as it is, unless a search would read operators in it. */
function asQuery(title: string, fields: readonly string[]): string {
  const isHarmless = isOnlyWords(parseQuery(title, { fields, limits: NO_LIMITS }).tree);
  const text = isHarmless ? title : withoutKeywords(title.replace(OPERATORS, " "));
  return text.trim().replace(/\s+/g, " ");
}
