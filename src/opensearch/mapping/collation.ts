import { sortingForm } from "../../query/value-order.ts";
import { foldText } from "../../text/fold.ts";
import { MAX_KEY_LENGTH } from "./values.ts";

const END_OF_LEVEL = "\u0001";
const FIRST_RANK = 0x21;
/** Above every rank. It puts a character between two of the alphabet, by its code point among the others there. */
const BETWEEN = "\u07ff";
/** ASCII, and the Latin letters that some language sorts in a place of its own. */
const CANDIDATES = Array.from({ length: 0x180 }, (_, code) => String.fromCharCode(code)).filter((character) =>
  /[\t\n -~\p{Ll}]/u.test(character),
);

const collations = new Map<string, Collation>();

/**
 * A string whose bytes compare as `text` does under `collate`. Node has collators, but no access to their keys.
 *
 * @param numeric False: digit by digit, as in an index that the first analyzer built.
 */
export function collationKey(text: string, locale: string, numeric = true): string {
  let collation = collations.get(locale);
  if (!collation) {
    collation = new Collation(locale);
    collations.set(locale, collation);
  }
  const start = text.slice(0, MAX_KEY_LENGTH);
  return collation.key(numeric ? sortingForm(start).replace(/\d+/g, withLength) : start);
}

/** Digits that compare one by one as the number does: its length comes first, after the length of that. */
function withLength(digits: string): string {
  const number = digits.replace(/^0+(?=\d)/, "");
  return `${String(number.length).length}${number.length}${number}`;
}

class Collation {
  readonly #compare: (a: string, b: string) => number;
  readonly #alphabet: string[];
  readonly #weights = new Map<string, string>();

  constructor(locale: string) {
    this.#compare = new Intl.Collator(locale, { sensitivity: "base" }).compare;
    this.#alphabet = CANDIDATES.filter((character) => this.#plainForm(character) === undefined).sort(this.#compare);
  }

  /** Letters decide first, then accents, then case. */
  key(text: string): string {
    const start = text.normalize();
    let letters = "";
    let cases = "";
    for (const character of start) {
      letters += this.#weight(character);
      cases += character === character.toLowerCase() ? "0" : "1";
    }
    const lower = start.toLowerCase();
    const accents = lower === foldText(lower) ? "" : lower.normalize("NFD");
    return [letters, accents, cases.slice(0, cases.lastIndexOf("1") + 1)].join(END_OF_LEVEL);
  }

  #weight(character: string): string {
    let weight = this.#weights.get(character);
    if (weight === undefined) {
      const plain = this.#plainForm(character);
      weight = plain === undefined ? this.#rank(character) : Array.from(plain, (part) => this.#rank(part)).join("");
      this.#weights.set(character, weight);
    }
    return weight;
  }

  #rank(character: string): string {
    const rank = this.#alphabet.findLastIndex((letter) => this.#compare(letter, character) <= 0);
    const known = rank >= 0 && this.#compare(this.#alphabet[rank], character) === 0;
    return String.fromCharCode(FIRST_RANK + rank) + (known ? "" : BETWEEN + character);
  }

  /** Other text that the language takes this character for: `e` for `É`, `ss` for `ß`, nothing for a soft hyphen. */
  #plainForm(character: string): string | undefined {
    return ["", foldText(character), character.toLowerCase()].find(
      (form) => form !== character && this.#compare(form, character) === 0,
    );
  }
}
