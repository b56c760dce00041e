import type { JsonObject } from "../../src/core/json.ts";

/**
 * Which documents a query of plain words finds, by the rules in docs/searching.md, for the words of `naive-shop.ts`.
 * It reads every document, and shares no code with the engines.
 */

export interface NaiveQuery {
  /** The last is still being typed. */
  words: readonly string[];
  match: "AUTO" | "ALL" | "ANY" | "BEST";
  always: boolean;
  fields: readonly string[];
}

export interface NaiveMatch {
  document: JsonObject;
  missingWords: string[];
}

/** Whether a word of a document satisfies a word of the query. */
type Test = (held: string) => boolean;

const wordsIn = (document: JsonObject, fields: readonly string[]): string[] =>
  fields.flatMap((field) => String(document[field] ?? "").split(" ")).filter(Boolean);
const stem = (word: string): string => word.replace(/s$/, "");
const undoubled = (word: string): string => word.replace(/(.)\1/, "$1");
const either =
  (...tests: Test[]): Test =>
  (held) =>
    tests.some((test) => test(held));

/** @param visible Those of `all` that are in the caller's scope. */
export function naiveMatches(
  { words, match, always, fields }: NaiveQuery,
  all: readonly JsonObject[],
  visible: readonly JsonObject[] = all,
): { matches: NaiveMatch[]; relaxed: boolean } {
  const vocabulary = [...new Set(all.flatMap((document) => wordsIn(document, ["title", "text"])))];
  const has = (document: JsonObject, test: Test): boolean => wordsIn(document, fields).some(test);
  const count = (test: Test): number => visible.filter((document) => has(document, test)).length;
  const nearTo = (word: string): string[] => vocabulary.filter((other) => isOneEdit(word, other));
  const inflected =
    (others: readonly string[]): Test =>
    (held) =>
      others.some((other) => stem(other) === stem(held));

  const readings = words.map((word, n) => {
    const last = n === words.length - 1;
    const starts: Test = (held) => held.startsWith(word);
    const exact = either(inflected([word]), (held) => last && starts(held));
    const misses: Test = (held) => word.length >= 4 && isOneEdit(word, held);
    const docFreq = count(exact);
    const needed = (): Test => {
      if (docFreq > 0 && always) return misses;
      if (docFreq > 0) {
        const meant = nearTo(word).filter((other) => undoubled(other) === word && docFreq <= 5);
        const common = (other: string): number =>
          visible === all
            ? all.filter((document) => wordsIn(document, ["title", "text"]).includes(other)).length
            : count((held) => held === other);
        return inflected(meant.filter((other) => word.length >= 5 && common(other) >= 10 * docFreq));
      }
      if (word.length < 3) return () => false;
      const corrections = nearTo(word).length > 0 || stem(word).length < 4 ? nearTo(word) : nearTo(stem(word));
      const misspeltStart: Test = (held) => [...held].some((_, end) => isOneEdit(word, held.slice(0, end + 1)));
      return either(inflected(corrections), last ? (held) => word.length >= 5 && misspeltStart(held) : starts);
    };
    const typed = either(exact, needed());
    const begun = either(typed, starts);
    return [typed, begun, count(either(exact, starts)) > 0 ? either(begun, misses) : begun];
  });

  const withAll = (step: number) => visible.filter((document) => readings.every((tests) => has(document, tests[step])));
  const step = match === "ANY" ? 0 : ([0, 1, 2].find((one) => withAll(one).length > 0) ?? 0);
  const complete = withAll(step);
  const withAny = visible.filter((document) => readings.some(([typed]) => has(document, typed)));
  const relaxes = words.length > 1 && complete.length < { ALL: 0, ANY: 0, AUTO: 1, BEST: 10 }[match];
  const found = visible.filter(
    (one) => complete.includes(one) || ((relaxes || match === "ANY") && withAny.includes(one)),
  );
  return {
    matches: found.map((document) => ({
      document,
      missingWords: [...new Set(words.filter((_, n) => !has(document, readings[n][step])))],
    })),
    relaxed: relaxes && (match === "AUTO" || found.length > complete.length),
  };
}

/** A letter added, dropped or changed, or two neighbours swapped. */
function isOneEdit(a: string, b: string): boolean {
  if (a === b) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const [x, y] = [a.slice(at), b.slice(at)];
  return x.slice(1) === y || x === y.slice(1) || x.slice(1) === y.slice(1) || x === `${y[1]}${y[0]}${y.slice(2)}`;
}
