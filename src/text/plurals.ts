/** An ending, and what the singular has in its place. The first that fits decides. */
type Rule = readonly [plural: RegExp, singular: string];

/** The plurals that Snowball does not give the stem of their singular. Most rules also fit a compound's last part. */
const RULES = new Map<string, readonly Rule[]>(
  Object.entries({
    en: [
      [/(kni|wi|^li)ves$/, "$1fe"],
      [/(cal|hal|el|wol|scar|dwar|whar|hoo|loa|lea|shea|thie)ves$/, "$1f"],
      [/(^m|^l|dorm|woodl|headl)ice$/, "$1ouse"],
      [/^(|wo)mens$/, "$1man"],
      [/(^|^wo|...)men$/, "$1man"],
      [/children$/, "child"],
      [/people$/, "person"],
      [/feet$/, "foot"],
      [/teeth$/, "tooth"],
      [/geese$/, "goose"],
      [/^oxen$/, "ox"],
      [/quizzes$/, "quiz"],
      [/(^bus|[io]bus|^gas|lens|canvas|atlas|alias|^bias|^iris|trellis|thermos|^plus)s?es$/, "$1"],
      [/(cact|fung|radi|nucle|stimul|alumn|octop|syllab|styl)i$/, "$1us"],
      [/(ind|vert|vort)ices$/, "$1ex"],
      [/(matr|append|hel)ices$/, "$1ix"],
      [/(analy|^cri|the|diagno|^oa)ses$/, "$1sis"],
      [/(criteri|phenomen)a$/, "$1on"],
      [/(bacteri|curricul|spectr|millenni|aquari)a$/, "$1um"],
      [/(larv|antenn|formul|vertebr|nebul)ae$/, "$1a"],
    ],
    es: [
      [/(..[aeiou]|[^aeiou][aeiou])ces$/, "$1z"],
      [/(..)ones$/, "$1ón"],
    ],
    fr: [
      [/^yeux$/, "oeil"],
      [/(trav|vitr|cor|[ée]m|^b)aux$/, "$1ail"],
      [/(ou|eu)x$/, "$1"],
    ],
    it: [
      [/uomini$/, "uomo"],
      [/^uova$/, "uovo"],
    ],
    nl: [
      [/(kind|ei|lied|blad|kalv|volk|rund)eren$/, "$1"],
      [/(.[aeiou]{2}|.ij)zen$/, "$1s"],
      [/(.[aeiou]{2}|.ij)ven$/, "$1f"],
      [/steden$/, "stad"],
      [/schepen$/, "schip"],
    ],
    pt: [
      [/[õã]es$|ãos$/, "ão"],
      [/(..)oes$/, "$1ao"],
      [/(..)ais$/, "$1al"],
      [/(..)[ée]is$/, "$1el"],
      [/(..)[óo]is$/, "$1ol"],
      [/(..)uis$/, "$1ul"],
      [/(..)ns$/, "$1m"],
    ],
  }),
);

/** Undefined unless the word looks like such a plural. It takes lower-case words with their accents. */
export function irregularSingular(word: string, language: string): string | undefined {
  const rule = RULES.get(language)?.find(([plural]) => plural.test(word));
  return rule && word.replace(...rule);
}
