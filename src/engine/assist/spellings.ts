import { editDistance } from "../../core/edit-distance.ts";
import { phoneticCodes } from "../../text/phonetic.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { type Answers, ask, askAll, type Inquiry } from "../search/inquiry.ts";
import { onlyReturned } from "./returned-text.ts";
import { slipCost } from "./slip-cost.ts";

/** What a typed word may stand for. */
export interface Spelling {
  text: string;
  /** The logarithm of how common it is, less the cost of the slip: a noisy-channel model. */
  score: number;
  asTyped?: true;
}

const KEPT_SPELLINGS = 8;
/** A word that the index does hold gives way only to one this many times as common. */
const MIN_DOMINANCE = 10;

/** People search for the commonest words less often than they write them. */
const FREQUENCY_WEIGHT = 0.7;
/** Absolute discounting: a word seen once or twice is rarer than it looks, and often a misspelling itself. */
const COUNT_DISCOUNT = 0.75;

/* On the scale of `slipCost`. */
const KEEPING_A_RARE_WORD = 1.5;
/** The cost of keeping a word that is absent but whose stem is found: above a wrong vowel, below an extra letter. */
const KEEPING_AN_INFLECTION = 5.25;
const MISSING_SPACE = 5;
/** Taken off the cost of several edits that keep the phonetic code, since the word was probably spelt by ear. */
const PHONETIC_DISCOUNT = 2;
/** Past this, several slips leave too little of the word to go by. */
const MAX_COST_PER_LETTER = 2.25;

const THREE_EDITS_FROM = 8;
const TWO_EDITS_FROM = 4;
const MAX_SPLIT_LENGTH = 40;
const TRIED_SPLITS = 2;

/** The likeliest readings of a term that `documents` documents hold, best first. */
export function* spellingsOf(term: string, documents: number, target: SearchTarget): Inquiry<Spelling[]> {
  const found = documents > 0 ? yield* commonerWords(term, documents) : yield* readingsOfAbsent(term);
  const best = found.sort((a, b) => b.score - a.score || (a.text < b.text ? -1 : 1)).slice(0, KEPT_SPELLINGS);
  const corrections = yield* onlyReturned(
    best.filter(({ asTyped }) => !asTyped),
    target,
  );
  return best.filter((spelling) => spelling.asTyped || corrections.includes(spelling));
}

function* commonerWords(term: string, documents: number): Inquiry<Spelling[]> {
  const neighbours = yield* ask({ ask: "neighbours", term, edits: 1 });
  const commoner = neighbours.filter((word) => word.documents >= documents * MIN_DOMINANCE);
  return [{ text: term, score: commonness(documents) - KEEPING_A_RARE_WORD, asTyped: true }, ...scored(term, commoner)];
}

function* readingsOfAbsent(term: string): Inquiry<Spelling[]> {
  const edits = term.length >= TWO_EDITS_FROM ? 2 : 1;
  const neighbours = yield* ask({ ask: "neighbours", term, edits });
  const spellings = [...scored(term, neighbours), ...(yield* splits(term))];
  if (spellings.length === 0 && term.length >= THREE_EDITS_FROM) {
    spellings.push(...scored(term, yield* ask({ ask: "neighbours", term, edits: 3 })));
  }
  if (spellings.length > 0 && (yield* ask({ ask: "count", tree: { type: "word", text: term } })) > 0) {
    spellings.push(asInflection(term, neighbours));
  }
  return spellings;
}

/** `kettles` is taken to be as common as `kettle`. A form that differs by more than an ending is taken to be rare. */
function asInflection(term: string, neighbours: Answers["neighbours"]): Spelling {
  const forms = neighbours.filter((word) => term.startsWith(word.term) || word.term.startsWith(term));
  const documents = Math.max(1, ...forms.map((word) => word.documents));
  return { text: term, score: commonness(documents) - KEEPING_AN_INFLECTION, asTyped: true };
}

function commonness(documents: number): number {
  return FREQUENCY_WEIGHT * Math.log(documents - COUNT_DISCOUNT);
}

function scored(term: string, neighbours: Answers["neighbours"]): Spelling[] {
  const codes = phoneticCodes(term);
  return neighbours.flatMap((word) => {
    if (word.term === term || word.documents === 0 || /\d/.test(word.term)) return [];
    let cost = slipCost(term, word.term);
    if (editDistance(term, word.term, 1) > 1) {
      if (phoneticCodes(word.term).some((code) => codes.includes(code))) cost -= PHONETIC_DISCOUNT;
      if (cost > MAX_COST_PER_LETTER * term.length) return [];
    }
    return { text: word.text, score: commonness(word.documents) - cost };
  });
}

/** The term as two words that stand side by side in some document. */
function* splits(term: string): Inquiry<Spelling[]> {
  if (term.length > MAX_SPLIT_LENGTH) return [];
  const letters = [...term];
  const pairs = letters.slice(1).map((_, cut) => [letters.slice(0, cut + 1).join(""), letters.slice(cut + 1).join("")]);
  const { counts } = yield* ask({ ask: "frequencies", terms: pairs.flat() });
  const tried = pairs
    .map((pair, place) => ({ text: pair.join(" "), rarer: Math.min(counts[2 * place], counts[2 * place + 1]) }))
    .filter(({ rarer }) => rarer > 0)
    .sort((a, b) => b.rarer - a.rarer)
    .slice(0, TRIED_SPLITS);
  const together = yield* askAll(tried.map(({ text }) => ({ ask: "count", tree: { type: "phrase", text } })));
  return tried.flatMap(({ text }, place) =>
    together[place] > 0 ? { text, score: commonness(together[place]) - MISSING_SPACE } : [],
  );
}
