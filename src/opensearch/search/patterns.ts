import { editDistance } from "../../core/edit-distance.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { Expansion, Plan, QueryTerm } from "../../engine/search/plan.ts";
import { phoneticCodes } from "../../text/phonetic.ts";
import type { Pattern } from "../../text/token.ts";
import { stemToken } from "../mapping/text.ts";
import { stemTokens } from "../query/expansions.ts";
import type { IndexContext } from "../query/index-context.ts";

/** However common a word is, it is no stop word to the highlighter. */
const MIN_SHOWN_WEIGHT = 0.05;

/** A document's folded terms, each with the tokens of its stems and the paths that hold it. */
export type Vocabulary = Map<string, { stems: Set<string>; paths: Set<string> }>;

type Form = Pick<Pattern, "terms" | "kind" | "extent" | "fields">;

export function vocabularyOf(body: string, context: IndexContext): Vocabulary {
  const { analyzer, target } = context;
  const document = JSON.parse(body);
  const values = fieldValues(document, target.index.settings);
  const language = analyzer.languageOf(document, values);
  const words: Vocabulary = new Map();
  for (const { path, text, node } of values.filter(({ path }) => target.fieldWeights.has(path))) {
    const note = (term: string, spelt: string): void => {
      const word = words.get(term) ?? { stems: new Set(), paths: new Set() };
      words.set(term, word);
      word.paths.add(path);
      for (const stem of analyzer.stems(spelt, language)) word.stems.add(stemToken(language, stem));
    };
    analyzer.scan(text, note, node.rule.html);
  }
  return words;
}

/** OpenSearch matches stems and sounds without saying which words had them, so those are taken from the hit itself. */
export function patternsOf({ weights }: Plan, vocabulary: Vocabulary): Pattern[] {
  return [...weights].flatMap(([{ exact, typos, stopWord }, weight], word) => {
    const patterns = (expansions: readonly Expansion[]): Pattern[] =>
      expansions.flatMap((expansion) =>
        formsOf(expansion, vocabulary).map((form) => ({
          ...form,
          word,
          atStart: expansion.type === "phrase" && expansion.atStart,
          weight: stopWord ? 0 : Math.max(weight, MIN_SHOWN_WEIGHT),
        })),
      );
    const own = patterns(exact);
    // Typos count only where the document lacks the word itself.
    return typos.length === 0 || own.some((pattern) => occurs(pattern, vocabulary))
      ? own
      : [...own, ...patterns(typos)];
  });
}

export function hasTerm({ exact, typos }: QueryTerm, vocabulary: Vocabulary): boolean {
  return [...exact, ...typos].some((expansion) =>
    formsOf(expansion, vocabulary).some((form) => occurs(form, vocabulary)),
  );
}

function formsOf(expansion: Expansion, vocabulary: Vocabulary): Form[] {
  const { kind } = expansion;
  const fields = [...expansion.fields.keys()];
  const form = (terms: readonly string[], extent: Form["extent"] = "whole", as = kind): Form => ({
    terms,
    kind: as,
    extent,
    fields,
  });
  const present = (test: (term: string) => boolean): string[] => [...vocabulary.keys()].filter(test);
  switch (expansion.type) {
    case "word":
    case "phrase": {
      const terms = expansion.type === "word" ? [expansion.term] : expansion.terms;
      const stems = stemTokens(expansion);
      const endings = present(
        (term) => term !== terms.at(-1) && stems.some((stem) => vocabulary.get(term)?.stems.has(stem)),
      );
      return [
        form(terms),
        ...endings.map((ending) => form(terms.with(-1, ending), "whole", kind === "EXACT" ? "STEM" : kind)),
        ...(expansion.type === "phrase" && expansion.prefix
          ? [form(terms, "prefix", kind === "EXACT" ? "PREFIX" : kind)]
          : []),
      ];
    }
    case "terms":
      return expansion.terms.map((term) => form([term]));
    case "phonetic": {
      const codes = phoneticCodes(expansion.term);
      return present((term) => phoneticCodes(term).some((code) => codes.includes(code))).map((term) => form([term]));
    }
    case "prefix":
    case "infix":
      return [form([expansion.term], expansion.type)];
    case "fuzzyPrefix": {
      const { length } = expansion.term;
      const starts = [...vocabulary.keys()].flatMap((term) =>
        [length - 1, length, length + 1].map((end) => term.slice(0, end)),
      );
      return [...new Set(starts)]
        .filter((start) => editDistance(start, expansion.term, 1) <= 1)
        .map((start) => form([start], "prefix"));
    }
  }
}

function occurs({ terms, extent, fields }: Form, vocabulary: Vocabulary): boolean {
  const present = [...vocabulary]
    .filter(([, { paths }]) => fields.some((path) => paths.has(path)))
    .map(([term]) => term);
  const has = (term: string, n: number): boolean =>
    extent === "whole" || n < terms.length - 1
      ? present.includes(term)
      : present.some((other) => (extent === "prefix" ? other.startsWith(term) : other.includes(term)));
  return terms.every(has);
}
