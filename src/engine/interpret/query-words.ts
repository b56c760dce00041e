import type { Analyzer } from "../../text/analyzer.ts";
import { lazy } from "../../text/lazy.ts";
import { classAt, SYMBOL, UNSPACED } from "../../text/scan/characters.ts";
import { endsInSign } from "../../text/scan/compound.ts";
import { isDerived, type Token, unmarked } from "../../text/token.ts";

/** A word of the query, before it is known how it may match. */
export interface QueryWord {
  /** One term, or the characters of a word in an unspaced script. */
  terms: string[];
  spelt: string;
  /** `signed` is a word like `c++` or `2.5`. */
  kind: "plain" | "signed" | "unspaced" | "symbol";
  /** The terms that it takes up in a phrase: `2` and `5` for `2.5`. */
  parts: string[];
  /** Its other terms: `jo` for `Jo's`. */
  pieces: string[];
  /** The compound that it is a part of. */
  compound: Compound | undefined;
  /** Where it stands in the text that it was read from. */
  start: number;
  end: number;
}

export interface Compound {
  term: string;
  words: QueryWord[];
}

const HANGUL = /^\p{sc=Hangul}/u;
const NUMBER_SIGN = /\p{N}[.,:/．]\p{N}/u;
const OTHER_PUNCTUATION = /[^\p{L}\p{N}.,:/．]|\P{N}[.,:/．]|[.,:/．]\P{N}/u;
/** `Intl.Segmenter` takes quadratic time, so it is given this many characters at most. */
const MAX_RUN = 64;

const segmenter = lazy(() => new Intl.Segmenter("und", { granularity: "word" }));

/** The words of some text of a query, in order. */
export function queryWords(text: string, analyzer: Analyzer): QueryWord[] {
  const places = byPosition(analyzer.tokens(text));
  const words: QueryWord[] = [];
  let open: { compound: Compound; until: number } | undefined;
  for (let position = 0; position < places.length; ) {
    const [token, ...extras] = places[position];
    if (classAt(token.term, 0) === UNSPACED) {
      const run = unspacedRun(places, position);
      words.push(...segment(run));
      position += run.length;
      continue;
    }
    const signed = extras.find((extra) => keepsSigns(extra, token, text));
    const whole = extras.find((extra) => extra.span > 1 && !keepsSigns(extra, token, text));
    if (whole) open = { compound: { term: whole.term, words: [] }, until: position + whole.span };
    const compound = open && position < open.until ? open.compound : undefined;
    const { term, spelt, span, start, end } = signed ?? token;
    const word: QueryWord = {
      terms: [term],
      spelt: unmarked(spelt),
      kind: signed ? "signed" : classAt(term, 0) === SYMBOL ? "symbol" : "plain",
      parts: span === 1 ? [term] : places.slice(position, position + span).map(([part]) => part.term),
      pieces: signed
        ? []
        : extras.filter((extra) => extra.span === 1 && !isDerived(extra.spelt)).map((extra) => extra.term),
      compound,
      start,
      end,
    };
    compound?.words.push(word);
    words.push(word);
    position += span;
  }
  return words;
}

/** The terms that stand in a row where these words do. A lone number keeps its point. */
export function phraseTerms(words: readonly QueryWord[]): string[] {
  return words.length === 1 ? words[0].terms : words.flatMap((word) => word.parts);
}

function byPosition(tokens: readonly Token[]): Token[][] {
  const places: Token[][] = [];
  for (const token of tokens) {
    if (token.position < places.length) places[token.position].push(token);
    else places.push([token]);
  }
  return places;
}

function keepsSigns(extra: Token, word: Token, text: string): boolean {
  if (extra.span === 1) return extra.term !== word.term && (extra.term.startsWith(".") || endsInSign(extra.term));
  const written = text.slice(extra.start, extra.end);
  return NUMBER_SIGN.test(written) && !OTHER_PUNCTUATION.test(written);
}

function unspacedRun(places: readonly Token[][], from: number): Token[] {
  const run = [places[from][0]];
  for (let position = from + 1; position < places.length && run.length < MAX_RUN; position++) {
    const [token] = places[position];
    if (token.start !== run[run.length - 1].end || classAt(token.term, 0) !== UNSPACED) break;
    run.push(token);
  }
  return run;
}

/** Korean is written with spaces, and a plugin's tokenizer has already found the words. Other runs need a dictionary. */
function segment(run: readonly Token[]): QueryWord[] {
  const text = run.map((token) => token.term).join("");
  const cuts =
    run.length === 1 || HANGUL.test(text) ? [0] : Array.from(segmenter().segment(text), (each) => each.index);
  const groups: Token[][] = [];
  let offset = 0;
  for (const token of run) {
    if (cuts.includes(offset)) groups.push([]);
    groups[groups.length - 1].push(token);
    offset += token.term.length;
  }
  return groups.map((group) => {
    const terms = group.map(({ term }) => term);
    const [{ start }, { end }] = [group[0], group[group.length - 1]];
    return {
      terms,
      spelt: terms.join(""),
      kind: "unspaced",
      parts: terms,
      pieces: [],
      compound: undefined,
      start,
      end,
    };
  });
}
