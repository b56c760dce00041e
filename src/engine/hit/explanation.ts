import { quote } from "../../core/quote.ts";
import { distinctMarks } from "../../text/highlight/marks.ts";
import type { MatchKind } from "../../text/token.ts";
import type { Explanation, ScorePart } from "../search-result.ts";
import type { MarkedValue } from "./marked-value.ts";

const MOST_FORMS = 4;
const MOST_FIELDS = 4;

const KIND_NOTES: Record<MatchKind, string> = {
  EXACT: "",
  STEM: " (another form)",
  PREFIX: " (its start)",
  INFIX: " (a part of it)",
  SYNONYM: " (a synonym)",
  TYPO: " (with a typo)",
  PHONETIC: " (by its sound)",
};

/** Adds to each part of the score the text that its words matched, and the fields. Hidden fields are not named. */
export function explanationOf(score: number, parts: readonly ScorePart[], values: readonly MarkedValue[]): Explanation {
  return {
    score,
    parts: parts.map(({ words, ...part }) => {
      const matched = words && describeMatches(words, values);
      return matched ? { ...part, detail: part.detail ? `${matched} ${part.detail}` : matched } : part;
    }),
  };
}

function describeMatches(words: readonly number[], values: readonly MarkedValue[]): string | undefined {
  const forms = new Map<string, { shown: string; fields: Set<string> }>();
  for (const { value, text, marks } of values) {
    for (const { start, end, pattern } of distinctMarks(marks.filter(({ pattern }) => words.includes(pattern.word)))) {
      const shown = quote(text.slice(start, end)) + KIND_NOTES[pattern.kind];
      const form = forms.get(shown.toLowerCase()) ?? { shown, fields: new Set() };
      forms.set(shown.toLowerCase(), form);
      form.fields.add(value.path);
    }
  }
  const described = [...forms.values()]
    .slice(0, MOST_FORMS)
    .map(({ shown, fields }) => `${shown} in ${[...fields].slice(0, MOST_FIELDS).join(", ")}`);
  return described.length > 0 ? `Matches ${described.join("; ")}.` : undefined;
}
