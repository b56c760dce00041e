import type { QueryWord } from "./query-words.ts";

/** The folded number words of each language, from zero. A `-` skips "one" where it is also the article. */
const NUMBER_WORDS = new Map(
  Object.entries({
    en:
      "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen " +
      "seventeen eighteen nineteen",
    de: "null eins zwei drei vier funf sechs sieben acht neun zehn elf zwolf",
    es: "cero uno dos tres cuatro cinco seis siete ocho nueve diez once doce",
    fr: "zero - deux trois quatre cinq six sept huit neuf dix onze douze",
    it: "zero - due tre quattro cinque sei sette otto nove dieci undici dodici",
    nl: "nul - twee drie vier vijf zes zeven acht negen tien elf twaalf",
    pt: "zero - dois tres quatro cinco seis sete oito nove dez onze doze",
  }).map(([language, words]) => [language, words.split(" ")]),
);
const TENS = "- - twenty thirty forty fifty sixty seventy eighty ninety".split(" ");
const ORDINALS = (
  "- first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth " +
  "fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
).split(" ");
const ROMAN_ONES = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
const ROMAN_TENS = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"];
/**
 * Roman numerals that are more often words, names or sizes. None from 100 on is used, for the same reason: `mix`, `CD`.
 */
const NOT_ROMAN = /^(?:|i|x+|xl|xc|l.?|li[vx])$/;
/** This is also a volt and a neckline, so it is a number only where it follows the same word: `Rocky V`. */
const DOUBTFUL_ROMAN = "v";

/** The ways to write one number, each as a sequence of terms. */
type Numeral = readonly (readonly string[])[];

const tables = new Map<string, ReadonlyMap<string, Numeral>>();

export interface NumeralMatch {
  /** The query's words from `from` up to `to` may be replaced by `terms`. */
  from: number;
  to: number;
  terms: readonly string[];
}

/** The other ways to write the numbers among some words: `4`, `IV` and `four`; `13th` and `thirteenth`. */
export function numeralsIn(words: readonly QueryWord[], language: string): NumeralMatch[] {
  const table = tableOf(language);
  const matches: NumeralMatch[] = [];
  for (let from = 0, to = 1; from < words.length; from = to++) {
    const [term] = words[from].terms;
    const pair = table.get(`${term} ${words[to]?.terms[0]}`);
    if (pair) to++;
    for (const terms of pair ?? table.get(term) ?? []) {
      if (term !== DOUBTFUL_ROMAN && terms[0] !== DOUBTFUL_ROMAN) matches.push({ from, to, terms });
      else if (from > 0) matches.push({ from, to, terms: [...words[from - 1].parts, ...terms] });
    }
  }
  return matches;
}

/** `5` for `five`. */
export function digitsOf(word: string): string | undefined {
  const numeral = tableOf("en").get(word);
  return numeral?.[1]?.[0] === word && /^\d+$/.test(numeral[0][0]) ? numeral[0][0] : undefined;
}

function tableOf(language: string): ReadonlyMap<string, Numeral> {
  const known = NUMBER_WORDS.has(language) ? language : "none";
  let table = tables.get(known);
  if (!table) {
    table = new Map(numeralsOf(known).flatMap((numeral) => numeral.map((terms) => [terms.join(" "), numeral])));
    tables.set(known, table);
  }
  return table;
}

/** The numerals of a language. Each has its digits first, then its words, then its Roman form. */
function numeralsOf(language: string): Numeral[] {
  const cardinals = Array.from({ length: 100 }, (_, number) => [
    String(number),
    inWords(number, language),
    roman(number),
  ]);
  const english = [
    ["100", "hundred", "one hundred"],
    ["1000", "thousand", "one thousand"],
    ...ORDINALS.map((word, number) => [number + (["th", "st", "nd", "rd"][number] ?? "th"), word]),
  ];
  return [...cardinals, ...(language === "en" ? english : [])].map((texts) =>
    texts.flatMap((text) => (text === undefined || text === "-" ? [] : [text.split(" ")])),
  );
}

function inWords(number: number, language: string): string | undefined {
  const words = NUMBER_WORDS.get(language) ?? [];
  if (number < words.length || language !== "en") return words[number];
  const tens = TENS[Math.floor(number / 10)];
  return number % 10 === 0 ? tens : `${tens} ${words[number % 10]}`;
}

function roman(number: number): string | undefined {
  const letters = ROMAN_TENS[Math.floor(number / 10)] + ROMAN_ONES[number % 10];
  return NOT_ROMAN.test(letters) ? undefined : letters;
}
