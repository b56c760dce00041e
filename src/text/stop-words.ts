import { lazyPackage } from "./lazy.ts";

const LIST_NAMES = new Map(
  Object.entries({
    ar: "arabic",
    bg: "bulgarian",
    da: "danish",
    de: "german",
    el: "greek",
    en: "english",
    fi: "finnish",
    fr: "french",
    ga: "irish",
    hi: "indian",
    hu: "hungarian",
    hy: "armenian",
    id: "indonesian",
    it: "italian",
    lt: "lithuanian",
    ne: "nepali",
    nl: "dutch",
    no: "norwegian",
    pt: "portuguese",
    ro: "romanian",
    ru: "russian",
    sr: "serbian",
    sv: "swedish",
    ta: "tamil",
    tr: "turkish",
    uk: "ukrainian",
  }),
);

/** What the library's lists lack. Its Spanish one is full of nouns and verbs, and is not used at all. */
const ADDED = new Map(
  Object.entries({
    en: "a",
    es:
      "a al ante como cómo con contra cual cuál cuando cuándo de del desde donde dónde e el él ella ellas ellos en " +
      "entre era eran es esa esas ese eso esos esta está están estas este esto estos fue fueron ha han hasta hay la " +
      "las le les lo los más me mi mis muy ni no nos o para pero por porque que qué quien quién se ser si sin sobre " +
      "son su sus también te tu tú tus u un una unas uno unos y ya yo",
    fr: "comment où pourquoi quand quoi",
  }),
);

/** Words on the library's lists that people also search for: the US, Will Smith, summer. */
const REMOVED = new Map(
  Object.entries({
    en: "us may will",
    fr: "été étés",
    ru: "человек жизнь сказал сказала сказать говорил сегодня",
  }),
);

export const LANGUAGES_WITH_STOP_WORDS = [...new Set([...LIST_NAMES.keys(), ...ADDED.keys()])];

/** A language's function words, in lower case and with their accents. */
export function stopWordsOf(language: string): string[] {
  const name = LIST_NAMES.get(language);
  const listed = name ? lazyPackage<{ stopwords: string[] }>(`@orama/stopwords/${name}`)().stopwords : [];
  const removed = new Set(REMOVED.get(language)?.split(" "));
  return [...listed.filter((word) => !removed.has(word)), ...(ADDED.get(language)?.split(" ") ?? [])];
}
