import type { WordForms } from "../fold.ts";
import { derived, type Token, unmarked } from "../token.ts";
import { apostrophePieces, expandContraction } from "./apostrophes.ts";
import { beginsWord, classAt, continuesWord, DIGIT, LETTER, widthAt } from "./characters.ts";
import { isInLink } from "./links.ts";
import { followsWholeNumber, notationsAt } from "./notations.ts";
import { innerSpans } from "./word-parts.ts";

export const MAX_TERM_LENGTH = 255;
/** Enough for an e-mail address or an ISBN. Nobody types a longer chain without its punctuation. */
const MAX_JOINED_PARTS = 6;
/** Bounds the memory that a text with no spaces takes. */
const MAX_PARTS = 64;
/** A phone number is typed without its hyphens; `2-5` and `20-30` are not 25 and 2030. */
const SHORT_NUMBER = /^\d{1,4}$/;
const LEADING_ZEROS = /(?<=^[a-z]*)0+(?=[1-9]\d*$)/i;
const PLAIN_LETTERS = /\p{L}[\p{Ll}\p{Lo}\p{M}'’]+/uy;
const UNIT = /^\p{L}+|\p{L}+$/gu;
const THOUSANDS = /^\D*\d{1,3}(?:,\d{2,3})*,\d{3}(?![\d,])/;

const APOSTROPHES = new Set("'’‘ʼʻ`´׳＇");
const JOINERS = new Set("-_./@&‐‑·״\u200b－＿．／＠＆");
const NUMBER_SIGNS = new Set(".,:/．");
const TRAILING_SIGN = /[+＋]{2}|(?<=(?<![\p{L}\p{N}])\p{L})(?:[#＃♯](?!\p{L})|[+＋](?![\p{L}\p{N}]))/uy;

export interface WordRules {
  fold: (word: string) => WordForms;
  foldCase: boolean;
  expandContractions: boolean;
}

/** Words that punctuation ties together. Positions count from its first word. */
export interface Compound {
  tokens: Token[];
  positions: number;
  end: number;
}

export function isTerm(term: string): boolean {
  return term !== "" && term.length <= MAX_TERM_LENGTH;
}

/** True of `c++` and `c#`. */
export function endsInSign(word: string): boolean {
  return word.endsWith("+") || word.endsWith("#");
}

/** Whether words typed apart may be meant as this one. */
export function isJoinable(joined: string): boolean {
  return isTerm(joined) && !SHORT_NUMBER.test(joined);
}

/** Reads the word that begins at `start` and those tied to it, each with its other forms. */
export function readCompound(text: string, start: number, rules: WordRules): Compound {
  const parts: Token[] = [];
  const extras: Token[] = [];
  let end = start - 1;
  do {
    const from = end + 1;
    end = wordEnd(text, from);
    addWord(text, from, end, rules, parts, extras);
  } while (parts.length < MAX_PARTS && (isNumberSign(text, end) || isJoiner(text, end)));

  if (parts.length > 1) extras.push(...joinedForms(text, parts));
  for (const word of parts) if (mayDeriveForms(text, word)) addDerivedForms(text, word, rules, extras);
  const tokens = extras.length === 0 ? parts : parts.concat(extras).sort((a, b) => a.position - b.position);
  return { tokens, positions: parts.length, end };
}

function wordEnd(text: string, start: number): number {
  let end = start;
  while (continuesWord(text, end) || (APOSTROPHES.has(text[end]) && classAt(text, end + 1) === LETTER)) {
    end += widthAt(text, end);
  }
  return end;
}

function isJoiner(text: string, offset: number): boolean {
  return JOINERS.has(text[offset]) && beginsWord(text, offset + 1);
}

function isNumberSign(text: string, offset: number): boolean {
  return NUMBER_SIGNS.has(text[offset]) && classAt(text, offset - 1) === DIGIT && classAt(text, offset + 1) === DIGIT;
}

function addWord(text: string, start: number, end: number, rules: WordRules, parts: Token[], extras: Token[]): void {
  const written = text.slice(start, end);
  const { term, spelt } = rules.fold(written.replaceAll("`", "'"));
  if (!isTerm(term)) return;
  const position = parts.length;
  const word: Token = { term, spelt, position, span: 1, start, end };
  const hasApostrophe = spelt.includes("'");
  const expansion = hasApostrophe && rules.expandContractions ? expandContraction(spelt) : undefined;
  if (expansion) {
    parts.push(...expansion.map((each, index) => ({ ...word, ...rules.fold(each), position: position + index })));
    extras.push({ ...word, span: expansion.length });
    return;
  }
  parts.push(word);
  const add = (from: number, to: number): WordForms => {
    const forms = rules.fold(text.slice(from, to).replace("♯", "#"));
    if (isTerm(forms.term))
      extras.push({ term: forms.term, spelt: forms.spelt, position, span: 1, start: from, end: to });
    return forms;
  };
  if (hasApostrophe) for (const [from, to] of apostrophePieces(written, APOSTROPHES)) add(start + from, start + to);
  if (text[start - 1] === "." && text[start - 2] !== "." && term.toLowerCase() === "net") add(start - 1, end);
  TRAILING_SIGN.lastIndex = end;
  // `c` finds `C++` as it finds `ç`: after the word that is so spelt.
  if (TRAILING_SIGN.test(text)) word.spelt = add(start, TRAILING_SIGN.lastIndex).spelt;
}

/** False of a word of several letters that has no capital but its first, as most are. */
function mayDeriveForms(text: string, { start, end }: Token): boolean {
  PLAIN_LETTERS.lastIndex = start;
  return !PLAIN_LETTERS.test(text) || PLAIN_LETTERS.lastIndex < end;
}

/** The parts of a name or a code, a number without its leading zeros, and notations. A link has none. */
function addDerivedForms(text: string, word: Token, rules: WordRules, extras: Token[]): void {
  const { position, start, end } = word;
  const inNumber = isNumberSign(text, start - 1);
  // The `5` of `2.5` is not the number five.
  if (inNumber || isNumberSign(text, end)) word.spelt = derived(word.spelt);
  const add = (written: string, from: number, to: number): void => {
    const { term, spelt } = rules.fold(written);
    const isKnown = term === word.term || extras.some((other) => other.position === position && other.term === term);
    if (isKnown || !isTerm(term) || isInLink(text, start)) return;
    extras.push({ term, spelt: derived(spelt), position, span: 1, start: from, end: to });
    if (term[0] === "0" && !inNumber) add(term.replace(LEADING_ZEROS, ""), from, to);
  };
  if (!inNumber) {
    for (const notation of notationsAt(text, start)) add(notation.term, start, notation.end);
    if (LEADING_ZEROS.test(word.term)) add(word.term.replace(LEADING_ZEROS, ""), start, end);
  }
  const written = text.slice(start, end);
  for (const [from, to] of innerSpans(written)) add(written.slice(from, to), start + from, start + to);
}

/** Each number whole, with its signs; then each chain of words without its punctuation. A slash ends a longer chain. */
function joinedForms(text: string, parts: readonly Token[]): Token[] {
  const numbers: Token[] = [];
  const units = runsOf(parts, (part) => isNumberSign(text, part.end)).map((run) => {
    if (run.length === 1) return run[0];
    const number = joinNumber(text, run);
    if (run.length <= MAX_JOINED_PARTS && isTerm(number.term)) numbers.push(number, ...withoutUnit(number));
    return number;
  });
  const wholes = runsOf(units, (unit) => text[unit.end] !== "/" || units.length === 2)
    .filter((run) => run.length > 1 && run[0].start !== run[run.length - 1].start)
    .map((run) => join(run, run.map((unit) => unit.term).join(""), run.map((unit) => unmarked(unit.spelt)).join("")))
    .filter((whole) => whole.span <= MAX_JOINED_PARTS && isJoinable(whole.term))
    // Nobody writes `charge-and-sync` as one word, as they do `Spider-Man` and `U.S.A.`
    .map((whole) =>
      whole.span > 2 && whole.term.length > 3 * whole.span ? { ...whole, spelt: derived(whole.spelt) } : whole,
    );
  return numbers.concat(wholes);
}

function joinNumber(text: string, run: readonly Token[]): Token {
  const written = run.map((part, index) => (index === 0 ? "" : text[part.start - 1]) + part.term).join("");
  const term = (THOUSANDS.test(written) ? written.replaceAll(",", "") : written).replace(/[,．]/g, ".");
  return join(run, term, followsWholeNumber(text, run[0].start) ? derived(term) : term);
}

/** `2.5` in `2.5mm` and in `v2.5`. */
function withoutUnit(number: Token): Token[] {
  const term = number.term.replace(UNIT, "");
  return term === number.term || term === "" ? [] : [{ ...number, term, spelt: derived(term) }];
}

function join(run: readonly Token[], term: string, spelt: string): Token {
  const { position, start } = run[0];
  const last = run[run.length - 1];
  return { term, spelt, position, span: last.position + last.span - position, start, end: last.end };
}

function runsOf(tokens: readonly Token[], tiedToNext: (token: Token) => boolean): Token[][] {
  const runs: Token[][] = [];
  tokens.forEach((token, index) => {
    if (index > 0 && tiedToNext(tokens[index - 1])) runs[runs.length - 1].push(token);
    else runs.push([token]);
  });
  return runs;
}
