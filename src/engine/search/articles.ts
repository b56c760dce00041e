const ARTICLES = new Map(
  Object.entries({
    da: "den det de en et",
    de: "der die das ein eine",
    el: "ο η το οι τα",
    en: "the a an",
    es: "el la los las un una",
    fr: "le la les l un une",
    hu: "a az egy",
    it: "il lo la i gli le l un uno una",
    nl: "de het een",
    no: "den det de en ei et",
    pt: "o a os as um uma",
    sv: "den det de en ett",
  }).map(([language, words]) => [language, words.split(" ")]),
);

/** The words that a title may start with, and that people leave out when they search for it. */
export function articlesOf(language: string): readonly string[] {
  return ARTICLES.get(language) ?? [];
}
