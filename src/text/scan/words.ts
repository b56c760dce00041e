import type { TokenSink } from "../token.ts";
import { beginsWord, classAt, SYMBOL, UNSPACED, widthAt } from "./characters.ts";
import { isTerm, MAX_TERM_LENGTH, readCompound, type WordRules } from "./compound.ts";
import { withoutEscapes } from "./links.ts";
import { mayBeginNotation } from "./notations.ts";
import { innerSpans } from "./word-parts.ts";

const LOWER = 1;
const UPPER = 2;
const DIGIT = 4;
const ASCII_WORD = asciiTable((character) =>
  /[a-z]/.test(character) ? LOWER : /[A-Z]/.test(character) ? UPPER : /\d/.test(character) ? DIGIT : 0,
);

const JOINER = 1;
const SIGN = 2;
const ASCII_TIES = asciiTable((character) =>
  /[-_.,:/@&'`]/.test(character) ? JOINER : /[+#]/.test(character) ? SIGN : 0,
);

const DOT = 0x2e;
const ZERO = 0x30;

/** A character with its marks; a Hangul syllable spelt in jamo; a Thai or Lao letter with the vowel "am" in any form. */
const UNSPACED_CHARACTER = /.[\u1160-\u11ff]{0,2}(?:\u0e4d\u0e32|\u0ecd\u0eb2|\p{M}|[\u0e33\u0eb3\uff9e\uff9f]){0,8}/uy;
const EMOJI_TAIL = String.raw`(?:\p{Emoji_Modifier}|\p{Variation_Selector}|[\u{e0020}-\u{e007f}]){0,8}`;
const SYMBOL_SEQUENCE = new RegExp(
  String.raw`\p{Regional_Indicator}{2}|.${EMOJI_TAIL}(?:\u200d\p{Extended_Pictographic}${EMOJI_TAIL}){0,8}`,
  "uy",
);

/**
 * Reports the tokens of plain text, and returns how many positions they take.
 *
 * @param initials Indexed by ASCII code. Where it holds 0, words that begin so may be left unreported.
 */
export function scanWords(source: string, rules: WordRules, sink: TokenSink, initials?: Uint8Array): number {
  const text = withoutEscapes(source);
  const { length } = text;
  const lowered = rules.foldCase ? UPPER : 0;
  let position = 0;
  let at = 0;
  while (at < length) {
    const first = text.charCodeAt(at);
    if (first < 128) {
      const head = ASCII_WORD[first];
      if (head === 0) {
        at++;
        continue;
      }
      let tail = 0;
      let end = at + 1;
      for (; end < length; end++) {
        const code = text.charCodeAt(end);
        const kind = code < 128 ? ASCII_WORD[code] : 0;
        if (kind === 0) break;
        tail |= kind;
      }
      const isPlain = tail === LOWER && head !== DIGIT;
      if ((isPlain || hasOneForm(text, at, end, head, tail)) && standsAlone(text, at, end)) {
        if (initials === undefined || initials[first] !== 0) {
          const term = (head | tail) & lowered ? text.slice(at, end).toLowerCase() : text.slice(at, end);
          sink(term, term, position, 1, at, end);
        }
        position++;
        at = end + 1;
        continue;
      }
    }
    if (beginsWord(text, at)) {
      const { tokens, positions, end } = readCompound(text, at, rules);
      for (const token of tokens) {
        sink(token.term, token.spelt, position + token.position, token.span, token.start, token.end);
      }
      position += positions;
      at = end;
      continue;
    }
    const single = singleAt(text, at);
    const forms = single === undefined ? undefined : rules.fold(single);
    const end = at + (single?.length ?? widthAt(text, at));
    if (forms && isTerm(forms.term)) sink(forms.term, forms.spelt, position++, 1, at, end);
    at = end;
  }
  return position;
}

/** Whether a run of ASCII letters and digits surely has no derived form, by the kinds of its first and other characters. */
function hasOneForm(text: string, start: number, end: number, head: number, tail: number): boolean {
  if (head === DIGIT) {
    return (tail | head) === DIGIT && text.charCodeAt(start) !== ZERO && !mayBeginNotation(text, start);
  }
  if (tail === 0) return head === LOWER || !mayBeginNotation(text, start);
  return tail === head || innerSpans(text.slice(start, end)).length === 0;
}

/** Whether such a run is surely a whole word, tied to no other. Most are. */
function standsAlone(text: string, start: number, end: number): boolean {
  if (end - start > MAX_TERM_LENGTH || (start > 0 && text.charCodeAt(start - 1) === DOT)) return false;
  if (end === text.length) return true;
  const next = text.charCodeAt(end);
  if (next >= 128) return false;
  const tie = ASCII_TIES[next];
  if (tie !== JOINER) return tie === 0;
  if (end + 1 === text.length) return true;
  const after = text.charCodeAt(end + 1);
  return after < 128 && ASCII_WORD[after] === 0;
}

/** The emoji, or the character of an unspaced script, that begins here. */
function singleAt(text: string, offset: number): string | undefined {
  const kind = classAt(text, offset);
  if (kind !== UNSPACED && kind !== SYMBOL) return undefined;
  const pattern = kind === UNSPACED ? UNSPACED_CHARACTER : SYMBOL_SEQUENCE;
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

function asciiTable(valueFor: (character: string) => number): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) => valueFor(String.fromCharCode(code)));
}
