import { cachedByWord } from "./word-cache.ts";

export interface FoldOptions {
  foldCase: boolean;
  foldAccents: boolean;
}

export interface WordForms {
  term: string;
  spelt: string;
}

const NOT_ASCII = /[^\0-\x7f]/;
/** Soft hyphens, zero-width characters, variation selectors, skin tones, keycaps and the Arabic stretching stroke. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}|(?<=\p{Emoji}\ufe0f?)\p{Emoji_Modifier}|\u20e3|\u0640/gu;
/** Normalizing takes quadratic time in a run of marks. Unicode's stream-safe format allows 30. */
const EXCESS_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;
/** Accents, and the optional vowels of Hebrew and Arabic. The breve of Cyrillic й makes a letter of its own. */
const ACCENTS = /(?=\p{M})(?!(?<=[иИ])\u0306)(?:[\u0300-\u06ff]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u20d0-\u20ff])/gu;
const APOSTROPHES = /[’‘ʼʻ`´׳]/g;
const SIGNS_SPELT_AS_LETTERS = /[™℠]/g;
const EASTERN_DIGITS = /[٠-٩۰-۹]/g;

/** Letters that Unicode does not decompose, with what is typed for them on a keyboard that lacks them. */
const PLAIN_LETTERS = new Map(
  Object.entries({ æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ħ: "h", ı: "i", ŧ: "t", ŋ: "n", ə: "e" })
    .flatMap(([letter, plain]): [string, string][] => [
      [letter, plain],
      [letter.toUpperCase(), plain.toUpperCase()],
    ])
    .concat([
      ["ى", "ي"],
      ["ی", "ي"],
      ["ک", "ك"],
      ["ة", "ه"],
      ["ٱ", "ا"],
    ]),
);
const SPECIAL_LETTERS = new RegExp(`[${[...PLAIN_LETTERS.keys()].join("")}]`, "g");

const FOLD_ALL: FoldOptions = { foldCase: true, foldAccents: true };

/** Folds case, accents, width and normal form. Spaces and punctuation stay. */
export function foldText(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return fold(spell(text.replace(SIGNS_SPELT_AS_LETTERS, ""), FOLD_ALL), FOLD_ALL);
}

/** Returns a function that gives the two forms under which a word is known. */
export function wordFolder(options: FoldOptions): (word: string) => WordForms {
  const foldUnicode = cachedByWord((word) => {
    // A few ligatures stand for several words, and so normalize to text with spaces.
    const spelt = spell(word, options).replaceAll(" ", "");
    return { term: fold(spelt, options).replaceAll("'", ""), spelt };
  });
  return (word) => {
    if (NOT_ASCII.test(word)) return foldUnicode(word);
    const spelt = options.foldCase ? word.toLowerCase() : word;
    return { term: spelt.includes("'") ? spelt.replaceAll("'", "") : spelt, spelt };
  };
}

function spell(text: string, { foldCase }: FoldOptions): string {
  const normal = text
    .replace(INVISIBLE, "")
    .replace(APOSTROPHES, "'")
    .replace(EXCESS_MARKS, "$1")
    .normalize("NFKC")
    .replaceAll("⁄", "/");
  return foldCase ? normal.replaceAll("İ", "i").toLowerCase() : normal;
}

function fold(spelt: string, { foldCase, foldAccents }: FoldOptions): string {
  const caseless = foldCase ? spelt.replaceAll("ß", "ss").replaceAll("ς", "σ") : spelt;
  if (!foldAccents) return caseless;
  return caseless
    .normalize("NFD")
    .replace(ACCENTS, "")
    .normalize("NFC")
    .replace(SPECIAL_LETTERS, (letter) => PLAIN_LETTERS.get(letter) ?? letter)
    .replace(EASTERN_DIGITS, (digit) => String(digit.charCodeAt(0) % 16));
}

/** The same for texts that differ only in case. By way of capitals, so that `ß` meets `SS`, and `σ` meets `ς`. */
export function withoutCase(text: string): string {
  return text.toLowerCase().toUpperCase().toLowerCase();
}
