import type { Leaf } from "../../query/syntax/leaves.ts";
import type { QueryNode } from "../../query/tree.ts";
import { askAll, type Inquiry } from "../search/inquiry.ts";
import { inFieldsOf, type QueryWord } from "./query-words.ts";
import type { Spelling } from "./spellings.ts";

export interface Doubt {
  word: QueryWord;
  /** Best first, and never empty. */
  spellings: readonly Spelling[];
}

interface Hypothesis {
  chosen: Spelling[];
  score: number;
  /** The words chosen so far, as long as some document has all of them. */
  found: readonly QueryNode[];
}

const BEAM_WIDTH = 3;
/** How many of the sure words a candidate must occur with. More would seldom all be in one document. */
const CONTEXT_WORDS = 3;
/** On the scale of `slipCost`, more than any one slip: words that find something beat closer words that do not. */
const OCCURRING_TOGETHER = 9;
/** Standing side by side says far more than sharing a document, which any common word does. */
const STANDING_ADJACENT = 4;
/** The weights of the logarithms of the two document counts. */
const SHARED_WEIGHT = 0.25;
const ADJACENT_WEIGHT = 1.5;
/** Room for a stop word or two, as in `lord of the rings`. */
const ADJACENT_DISTANCE = 2;

/**
 * A spelling for each doubt, by a beam search for those that occur with each other and with the `sure` words.
 *
 * @param sure The required words that are not in doubt, rarest first.
 */
export function* chooseTogether(doubts: readonly Doubt[], sure: readonly QueryWord[]): Inquiry<Spelling[]> {
  if (doubts.length === 1 && sure.length === 0 && !doubts[0].word.fields) return [doubts[0].spellings[0]];
  const context = sure.slice(0, CONTEXT_WORDS).map((word) => inFieldsOf(word, { type: "word", text: word.term }));
  let beam: Hypothesis[] = [{ chosen: [], score: 0, found: context }];
  for (const { word, spellings } of doubts) {
    const longer = beam.flatMap(({ chosen, score, found }) => {
      const settled = [
        ...sure.map((other) => ({ word: other, text: other.term })),
        ...chosen.map(({ text }, n) => ({ word: doubts[n].word, text })),
      ];
      const [beside] = settled.sort((a, b) => gapBetween(a.word, word) - gapBetween(b.word, word));
      return spellings.map((spelling) => ({
        hypothesis: { chosen: [...chosen, spelling], score: score + spelling.score, found },
        all: [...found, inFieldsOf(word, leafOf(spelling))],
        pair: beside ? [leafOf(spelling), leafOf(beside)] : [],
      }));
    });
    if (word.required) yield* rescore(longer);
    beam = longer
      .map(({ hypothesis }) => hypothesis)
      .sort((a, b) => b.score - a.score)
      .slice(0, BEAM_WIDTH);
  }
  return beam[0].chosen;
}

/**
 * Raises each hypothesis's score by the documents that have `all` its words, and those with its `pair` side by side.
 */
function* rescore(trials: readonly { hypothesis: Hypothesis; all: QueryNode[]; pair: Leaf[] }[]): Inquiry<void> {
  const shared = yield* askAll(trials.map(({ all }) => ({ ask: "count", tree: { type: "and", children: all } })));
  trials.forEach(({ hypothesis, all }, n) => {
    if (shared[n] === 0) return;
    hypothesis.score += OCCURRING_TOGETHER + SHARED_WEIGHT * Math.log(shared[n]);
    hypothesis.found = all;
  });
  const paired = trials.filter(({ pair }, n) => pair.length > 0 && shared[n] > 0);
  const adjacent = yield* askAll(
    paired.map(({ pair }) => ({ ask: "count", tree: { type: "near", children: pair, distance: ADJACENT_DISTANCE } })),
  );
  paired.forEach(({ hypothesis }, n) => {
    if (adjacent[n] > 0) hypothesis.score += STANDING_ADJACENT + ADJACENT_WEIGHT * Math.log(adjacent[n]);
  });
}

/** A correction must occur as spelt. A word that is kept may find its stem. */
function leafOf({ text, asTyped }: Pick<Spelling, "text" | "asTyped">): Leaf {
  return { type: asTyped ? "word" : "phrase", text };
}

function gapBetween(a: QueryWord, b: QueryWord): number {
  return Math.max(a.start - b.end, b.start - a.end);
}
