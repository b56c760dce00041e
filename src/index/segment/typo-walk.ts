import { ACCENTS } from "./term-keys.ts";
import { ROOT, type Trie } from "./trie.ts";

/** The automaton keeps a bit for each letter, and one for the start, in a 31-bit integer. */
const MAX_TYPO_WORD_LENGTH = 30;
const MAX_EDITS = 3;
const ROW = MAX_EDITS + 1;
const MAX_DEPTH = MAX_TYPO_WORD_LENGTH + MAX_EDITS + 2;
const ANY_UNIT = 1;

/** For each UTF-16 unit, bit j + 1 is set where it is the word's letter j. The mark before a spelling matches nothing. */
const masks = new Int32Array(0x10000).fill(ANY_UNIT);
masks[ACCENTS.charCodeAt(0)] = 0;

/** For each depth and number of edits, bit j is set when the path so far is that near to the word's first j letters. */
const states = new Int32Array(MAX_DEPTH * ROW);
/** For each depth, the bits of which a unit's mask needs one to keep the automaton alive. */
const wanted = new Int32Array(MAX_DEPTH);
const path = new Uint16Array(MAX_DEPTH);

/**
 * The folded terms within `maxEdits` insertions, deletions, replacements and swaps of `word`, each with its distance.
 * With `prefixes`, the starts of terms that are. Walks each trie with a bit-parallel Levenshtein automaton.
 */
export function termsNear(
  tries: Iterable<Trie>,
  word: string,
  maxEdits: number,
  prefixes = false,
): Map<string, number> {
  const found = new Map<string, number>();
  if (word.length > MAX_TYPO_WORD_LENGTH) return found;
  const edits = Math.min(maxEdits, MAX_EDITS);
  for (let at = 0; at < word.length; at++) masks[word.charCodeAt(at)] |= 2 << at;
  for (let spent = 0; spent <= edits; spent++) states[spent] = (2 << Math.min(spent, word.length)) - 1;
  wanted[0] = edits > 0 ? ANY_UNIT : 2;
  const search = { done: 1 << word.length, edits, prefixes, found };
  try {
    for (const trie of tries) walk(trie, ROOT, 0, search);
  } finally {
    for (let at = 0; at < word.length; at++) masks[word.charCodeAt(at)] = ANY_UNIT;
  }
  return found;
}

interface Walk {
  /** The bit of a state that has read the whole word. */
  done: number;
  edits: number;
  prefixes: boolean;
  found: Map<string, number>;
}

function walk(trie: Trie, parent: number, depth: number, search: Walk): void {
  const { done, edits } = search;
  const wantedBits = wanted[depth];
  for (let node = trie.firstChild(parent), end = trie.afterChildren(parent); node < end; node++) {
    const unit = trie.unit(node);
    if ((masks[unit] & wantedBits) === 0) continue;
    path[depth] = unit;
    if (step(depth, edits, done | (done - 1)) & done && (search.prefixes || endsTerm(trie, node)))
      record(depth + 1, search);
    walk(trie, node, depth + 1, search);
  }
}

function record(length: number, { done, found }: Walk): void {
  let spent = 0;
  while ((states[length * ROW + spent] & done) === 0) spent++;
  let term = "";
  for (let at = 0; at < length; at++) term += String.fromCharCode(path[at]);
  found.set(term, spent);
}

/** Feeds the automaton `path[depth]`, and returns its state with every edit spent. */
function step(depth: number, edits: number, all: number): number {
  const before = depth * ROW;
  const mask = masks[path[depth]] & ~ANY_UNIT;
  const swapped = depth > 0 ? (mask << 1) & masks[path[depth - 1]] : 0;
  let fewer = 0;
  let state = (states[before] << 1) & mask;
  states[before + ROW] = state;
  for (let spent = 1; spent <= edits; spent++) {
    const cheaper = states[before + spent - 1];
    fewer = state;
    state = (((states[before + spent] << 1) & mask) | cheaper | (cheaper << 1) | (fewer << 1)) & all;
    if (swapped !== 0) state |= (states[before - ROW + spent - 1] << 2) & swapped;
    states[before + ROW + spent] = state;
  }
  const halfSwapped = edits > 0 ? ((states[before + edits - 1] << 2) & mask) >>> 1 : 0;
  wanted[depth + 1] = fewer !== 0 ? ANY_UNIT : (state << 1) | halfSwapped;
  return state;
}

function endsTerm(trie: Trie, node: number): boolean {
  return trie.endsKey(node) || trie.unit(trie.firstChild(node)) === ACCENTS.charCodeAt(0);
}
