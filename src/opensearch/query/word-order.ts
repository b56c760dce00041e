import {
  AFTER_ARTICLE_SHARE,
  MISSING_STOP_WORD_SHARE,
  QUALITY,
  START_BONUS,
  STOP_WORD_PAIR_SHARE,
  WHOLE_BONUS,
} from "../../engine/ranking.ts";
import { articlesOf } from "../../engine/search/articles.ts";
import type { Expansion, Plan, QueryTerm } from "../../engine/search/plan.ts";
import { headToken, phraseText } from "../mapping/text.ts";
import type { Dsl } from "../services/searching.ts";
import { anyOf, bestOf, startingWith, term, times, worth } from "./dsl.ts";
import { singleTokens } from "./expansions.ts";
import type { IndexContext } from "./index-context.ts";

/** Words further apart than this are not close at all. */
const MAX_GAP = 16;
/** A query of up to this many words may be a name or a title, so its stop words and either word order count. */
const SHORT_QUERY = 8;
const MAX_PAIRS = 40;
const MAX_FORMS = 6;
const MAX_OPENING_WORDS = 16;
const MAX_OPENING_FIELDS = 8;
const MAX_SPELLINGS = 6;
/** A prefix query is costly, so an unlikely spelling or a light field earns a bonus only for a whole value. */
const MIN_START_SHARE = 0.15;
/** Only so many of the likeliest spellings are tried after an article, and only in the heaviest field. */
const SPELLINGS_AFTER_ARTICLE = 2;

/** From 0 to 1. Each pair of neighbouring words gives half its share when it stands side by side once. */
export function closenessQuery({ slots }: Plan, field: string): Dsl | undefined {
  const short = slots.length <= SHORT_QUERY;
  const places = slots.map((slot, at) => ({
    at,
    forms: formsOf(slot),
    optional: slot.every(({ stopWord }) => stopWord),
  }));
  const neighbours = (list: typeof places) => list.slice(1).map((second, n) => ({ first: list[n], second }));
  const withStopWords = short
    ? neighbours(places).filter(({ first, second }) => first.optional || second.optional)
    : [];
  const pairs = [
    ...neighbours(places.filter(({ optional }) => !optional)).map((pair) => ({ ...pair, weight: 1 })),
    ...withStopWords.map((pair) => ({ ...pair, weight: STOP_WORD_PAIR_SHARE })),
  ].slice(0, MAX_PAIRS);
  const sum = pairs.reduce((total, { weight }) => total + weight, 0);
  const queries = pairs.map(({ first, second, weight }) => {
    const within = (mode: string, boost: number): Dsl => ({
      intervals: { [field]: { all_of: { intervals: [first.forms, second.forms], max_gaps: MAX_GAP, mode }, boost } },
    });
    const inOrder = within("ordered", weight / sum);
    return short ? bestOf([inOrder, within("unordered_no_overlap", weight / sum / 2)]) : inOrder;
  });
  return queries.length > 0 ? anyOf(queries) : undefined;
}

function formsOf(slot: readonly QueryTerm[]): Dsl {
  const texts = slot.flatMap(({ exact: [typed], typos, known }) => [
    ...(typed.type === "phrase" ? [phraseText(typed.terms)] : (singleTokens(typed) ?? [])),
    ...(known ? [] : typos.flatMap((expansion) => singleTokens(expansion) ?? [])),
  ]);
  const intervals = texts.slice(0, MAX_FORMS).map((query) => ({ match: { query, mode: "ordered", max_gaps: 0 } }));
  return intervals.length > 1 ? { any_of: { intervals } } : intervals[0];
}

interface Spelling {
  terms: readonly string[];
  quality: number;
  /** The words that the last term was read as, if they may stand for the next term too. */
  shared?: string;
}

/** The bonus for a value that starts with the whole query, and on top for one that ends with it too. */
export function openingQuery({ slots }: Plan, context: IndexContext): Dsl | undefined {
  const last = slots.at(-1)?.at(0)?.exact;
  if (!last || slots.length > MAX_OPENING_WORDS) return undefined;
  const goesOn = last.some(
    (expansion) => expansion.type === "prefix" || (expansion.type === "phrase" && expansion.prefix),
  );
  const fields = context.tokenFields(last[0].fields, false).sort((a, b) => b.weight - a.weight);
  const heaviest = Math.max(...context.target.fieldWeights.values());
  const spellings = slots
    .reduce<Spelling[]>(extended, [{ terms: [], quality: 1 }])
    .filter(({ terms }) => terms.length > 0);
  const articles = [...new Set(context.languages.flatMap(articlesOf))];
  const afterArticles = spellings
    .filter(({ terms }) => !articles.includes(terms[0]))
    .slice(0, SPELLINGS_AFTER_ARTICLE)
    .flatMap(({ terms, quality }) =>
      articles.map((article) => ({ terms: [article, ...terms], quality: quality * AFTER_ARTICLE_SHARE })),
    );
  const bonuses = fields.slice(0, MAX_OPENING_FIELDS).flatMap(({ name, weight }, n) =>
    (n === 0 ? [...spellings, ...afterArticles] : spellings).map(({ terms, quality }) => {
      const share = (quality * weight) / heaviest;
      const whole = term(name, headToken(terms, "whole"));
      if (share < MIN_START_SHARE) return worth(share * (START_BONUS + WHOLE_BONUS), whole);
      const ended = anyOf([
        worth(START_BONUS, startingWith(name, headToken(terms, "ended"))),
        worth(WHOLE_BONUS, whole),
      ]);
      const begun = worth(QUALITY.prefix * START_BONUS, startingWith(name, headToken(terms, "open")));
      return times(share, goesOn ? bestOf([ended, begun]) : ended);
    }),
  );
  return bestOf(bonuses);
}

/** The likeliest ways in which a value may spell the query so far. */
function extended(spellings: readonly Spelling[], slot: readonly QueryTerm[]): Spelling[] {
  const options = slot.flatMap(({ exact, typos, stopWord, known }): Spelling[] => [
    ...[...exact, ...typos].flatMap((expansion) =>
      rowsOf(expansion).map((terms) => ({
        terms,
        quality: expansion === exact[0] && !known ? QUALITY.prefix : expansion.quality,
        shared: expansion.shared ? terms.join(" ") : undefined,
      })),
    ),
    ...(stopWord ? [{ terms: [], quality: MISSING_STOP_WORD_SHARE }] : []),
  ]);
  return spellings
    .flatMap((before) =>
      options.map(({ terms, quality, shared }) =>
        shared !== undefined && shared === before.shared
          ? before
          : { terms: [...before.terms, ...terms], quality: before.quality * quality, shared },
      ),
    )
    .sort((a, b) => b.quality - a.quality)
    .slice(0, MAX_SPELLINGS);
}

/** The rows of words that an expansion spells out. */
function rowsOf(expansion: Expansion): (readonly string[])[] {
  if (expansion.type === "word") return [[expansion.term]];
  if (expansion.type === "terms") return expansion.terms.map((word) => [word]);
  return expansion.type === "phrase" ? [expansion.terms] : [];
}
