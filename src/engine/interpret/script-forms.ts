import { chineseSpellings } from "../../text/chinese.ts";
import type { Alternative } from "../clause.ts";
import type { QueryWord } from "./query-words.ts";

/**
 * A Korean noun and the particle written onto it. A noun of one syllable counts only before the particles that hardly
 * any noun ends in: `책에서` is about `책`, but `마을` is not about `마`.
 */
const WITH_PARTICLE = [
  /^([가-힣]+?)(?:(?:에서|에게|한테|으로|부터|까지|처럼)[는도의만]?|에는|를)$/,
  /^([가-힣]{2,}?)(?:보다|이나|이랑|[은는이가을의에와과로도만랑])$/,
];
/** A consonant whose syllable is still being typed. */
const OPEN_SYLLABLE = /^([가-힣]+)[\u1100-\u1112]$/;
/** `コンピューター` is also written `コンピュータ`. In a shorter word the long vowel tells words apart. */
const LONG_ENDING = /^([ァ-ー]{3,})ー$/;
const HIRAGANA = /^[ぁ-ゖ][ぁ-ゖー]*$/;
const KATAKANA = /^[ァ-ヶ][ァ-ヶー]*$/;
const KANA_DISTANCE = "ァ".charCodeAt(0) - "ぁ".charCodeAt(0);
const HAN = /^\p{sc=Han}+$/u;

/** The articles, conjunctions and prepositions that a script writes onto the next word. */
interface Proclitics {
  script: RegExp;
  article: string;
  /** Shortest first. */
  all: readonly string[];
}

/** The fewest letters that must follow a prefix, or an article, for it to be taken for one. */
const SHORTEST_WORD = 3;
const SHORTEST_NOUN = 2;

const PROCLITICS: readonly Proclitics[] = [
  {
    script: /^\p{sc=Arabic}+$/u,
    article: "ال",
    all: "و ب ل ال لل وال بال كال فال ولل وبال".split(" "),
  },
  {
    script: /^\p{sc=Hebrew}+$/u,
    article: "ה",
    all: "ה ו ב ל מ ש כ וה וב ול ומ וש וכ מה שה שב של שמ כש ומה ושה כשה".split(" "),
  },
];

/**
 * The forms of a word that depend on its script rather than on a stemmer.
 *
 * @param unfinished Whether more of it may be typed.
 */
export function scriptForms(word: QueryWord, unfinished: boolean, languages: readonly string[]): Alternative[] {
  const { terms, spelt, kind } = word;
  const rows =
    kind !== "unspaced"
      ? withOtherProclitics(terms[0]).map((form) => [form])
      : HAN.test(spelt)
        ? inOtherHan(terms, languages)
        : koreanAndKanaForms(spelt, unfinished).map((form) => [...form]);
  return rows.map((row) => ({ terms: row, kind: "STEM", prefix: false }));
}

/**
 * The word with each proclitic added, and without the one that it seems to have. One proclitic is never swapped for
 * another, or `בלון` (balloon) would find `מלון` (hotel).
 */
function withOtherProclitics(term: string): string[] {
  const proclitics = PROCLITICS.find(({ script }) => script.test(term));
  if (!proclitics || term.length < SHORTEST_NOUN) return [];
  const { article, all } = proclitics;
  const isLongEnough = (prefix: string): boolean =>
    term.length - prefix.length >= (prefix.endsWith(article) ? SHORTEST_NOUN : SHORTEST_WORD);
  const stripped = all.filter((prefix) => term.startsWith(prefix) && isLongEnough(prefix));
  const bare = stripped.map((prefix) => term.slice(prefix.length));
  // After an article there is little doubt where the word begins.
  const definite = bare.filter((_, n) => stripped[n].endsWith(article));
  const prefixed = [term, ...definite].flatMap((form) => all.map((prefix) => prefix + form));
  return [...bare, ...bare.map((form) => article + form), ...prefixed];
}

/**
 * The simplified and traditional spellings. Not for Japanese, where such pairs are different words: `机` desk, `機`
 * machine.
 */
function inOtherHan(characters: readonly string[], languages: readonly string[]): string[][] {
  return languages.length === 1 && languages[0] === "ja" ? [] : chineseSpellings(characters);
}

function koreanAndKanaForms(word: string, unfinished: boolean): string[] {
  const endings = [...WITH_PARTICLE, LONG_ENDING, ...(unfinished ? [OPEN_SYLLABLE] : [])];
  const stem = endings.map((ending) => ending.exec(word)?.[1]).find((each) => each !== undefined);
  return [stem, inOtherKana(word)].filter((form) => form !== undefined);
}

function inOtherKana(word: string): string | undefined {
  const shift = HIRAGANA.test(word) ? KANA_DISTANCE : KATAKANA.test(word) ? -KANA_DISTANCE : 0;
  return shift === 0 ? undefined : word.replace(/[^ー]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + shift));
}
