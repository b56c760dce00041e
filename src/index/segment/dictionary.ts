/**
 * The sorted keys of a segment (term-keys.ts), in groups. A group's postings lie in the order of its keys, so those of
 * all the words with one prefix are a single read. Its counts hold, for each key that is not a pointer:
 *
 *   uint   how many documents have it
 *   uint   the bytes of its postings
 */
import { flatMap } from "../../core/lists.ts";
import type { BlockReader, Extent } from "./blocks.ts";
import { ByteReader } from "./bytes.ts";
import type { SegmentCache } from "./cache.ts";
import type { KeyGroup } from "./format.ts";
import { PostingsReader } from "./postings.ts";
import { ACCENTS, isPointer } from "./term-keys.ts";
import { ROOT, Trie } from "./trie.ts";

/** Neighbouring keys of one block. */
export interface KeyRun {
  block: KeyBlock;
  from: number;
  to: number;
}

export class Dictionary {
  readonly #groups: readonly KeyGroup[];
  readonly #stream: BlockReader;
  readonly #cache: SegmentCache;

  constructor(groups: readonly KeyGroup[], stream: BlockReader, cache: SegmentCache) {
    this.#groups = groups;
    this.#stream = stream;
    this.#cache = cache;
  }

  /** All the words, a block at a time. */
  *words(): Generator<KeyRun> {
    for (let n = 0; n < this.#groups.length && this.#holdsWords(n); n++) {
      const block = this.#block(n);
      yield { block, from: 0, to: block.size };
    }
  }

  *pointers(): Generator<string> {
    for (let n = 0; n < this.#groups.length; n++) if (!this.#holdsWords(n)) yield* this.#trie(n).keys();
  }

  /** The words alone, which are much cheaper to load than their blocks. */
  tries(): readonly Trie[] {
    return this.#cache.get("tries", () => {
      const tries = this.#groups.flatMap((_, n) => (this.#holdsWords(n) ? this.#trie(n) : []));
      return { tries, byteLength: tries.reduce((sum, trie) => sum + trie.byteLength, 0) };
    }).tries;
  }

  has(key: string): boolean {
    if (this.#groups.length === 0) return false;
    const trie = this.#trie(this.#groupOf(key));
    const node = trie.descend(key);
    return node >= 0 && trie.endsKey(node);
  }

  /** The keys of a folded term. Nearly always it is its own only key, or has none. */
  spellings(term: string): string[] {
    const runs = this.word(term);
    return runs.length === 1 && runs[0].to - runs[0].from === 1 && this.has(term) ? [term] : flatMap(runs, keysOf);
  }

  /** Exactly this key: one run or none. */
  key(key: string): KeyRun[] {
    if (this.#groups.length === 0) return [];
    const group = this.#groupOf(key);
    const trie = this.#trie(group);
    const node = trie.descend(key);
    if (node < 0 || !trie.endsKey(node)) return [];
    const block = this.#block(group);
    return [{ block, from: block.firstKey(node), to: block.firstKey(node) + 1 }];
  }

  /** A folded term in all its spellings. */
  word(term: string): KeyRun[] {
    if (this.#groups.length === 0) return [];
    const group = this.#groupOf(term);
    if (this.#groups[group + 1]?.firstKey.startsWith(term))
      return this.key(term).concat(this.startingWith(term + ACCENTS));
    const trie = this.#trie(group);
    const node = trie.descend(term);
    if (node < 0) return [];
    const child = trie.firstChild(node);
    const accented = child < trie.afterChildren(node) && trie.unit(child) === ACCENTS.charCodeAt(0);
    if (!accented && !trie.endsKey(node)) return [];
    const block = this.#block(group);
    const from = block.firstKey(node);
    return [{ block, from, to: accented ? block.afterKeys(child) : from + 1 }];
  }

  /** The terms that start with this one, without itself. Its own spellings sort first among them. */
  longerThan(term: string): KeyRun[] {
    const runs = this.startingWith(term);
    const own = runs.length > 0 ? this.word(term) : [];
    for (const run of runs) run.from = own.findLast(({ block }) => block.group === run.block.group)?.to ?? run.from;
    return runs.filter(({ from, to }) => from < to);
  }

  startingWith(prefix: string): KeyRun[] {
    return this.#nodesOf(prefix).map(({ group, node }) => {
      const block = this.#block(group);
      return { block, from: block.firstKey(node), to: block.afterKeys(node) };
    });
  }

  /** What follows the prefix in each key that starts with it. */
  endingsOf(prefix: string): string[] {
    return flatMap(this.#nodesOf(prefix), ({ group, node }) => this.#trie(group).keys(node));
  }

  postings(run: KeyRun): PostingsReader {
    return new PostingsReader(this.#stream.read(postingsOf(run)));
  }

  #nodesOf(prefix: string): { group: number; node: number }[] {
    const found = [];
    const first = this.#groupOf(prefix);
    for (let n = first; n < this.#groups.length && (n === first || this.#groups[n].firstKey.startsWith(prefix)); n++) {
      const node = this.#trie(n).descend(prefix);
      if (node >= 0) found.push({ group: n, node });
    }
    return found;
  }

  #groupOf(key: string): number {
    let low = 0;
    for (let high = this.#groups.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.#groups[middle].firstKey <= key) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #holdsWords(n: number): boolean {
    return !isPointer(this.#groups[n].firstKey);
  }

  /** Stored blocks take the cache's numbers from 0 up, so tries and blocks of keys share those below. */
  #trie(n: number): Trie {
    return this.#cache.get(~(2 * n), this.#readTrie);
  }

  #block(n: number): KeyBlock {
    return this.#cache.get(~(2 * n + 1), this.#readBlock);
  }

  readonly #readTrie = (key: number): Trie => new Trie(this.#stream.read(this.#groups[~key >> 1].keys));

  readonly #readBlock = (key: number): KeyBlock => {
    const group = this.#groups[~key >> 1];
    return new KeyBlock(group, this.#trie(~key >> 1), this.#stream.read(group.counts));
  };
}

/** Where the run's postings lie in the segment's stream. */
export function postingsOf({ block: { group, postingsAt }, from, to }: KeyRun): Extent {
  return [group.postings[0] + postingsAt[from], postingsAt[to] - postingsAt[from]];
}

export function keysOf({ block, from, to }: KeyRun): string[] {
  if (to - from > block.size / 16) return block.trie.keys().slice(from, to);
  const keys: string[] = [];
  for (let key = from; key < to; key++) keys.push(block.key(key));
  return keys;
}

/** A group of words as it is held in memory. Its keys are numbered from 0. */
export class KeyBlock {
  readonly group: KeyGroup;
  readonly trie: Trie;
  readonly size: number;
  /** Deleted documents count. */
  readonly docFreqs: Uint32Array;
  /** Where each key's postings start in the group's, and at the end where the last one's stop. */
  readonly postingsAt: Uint32Array;
  /** For each node of the trie: the first key at or below it, and how many there are. */
  readonly #spans: Uint16Array;

  constructor(group: KeyGroup, trie: Trie, counts: Uint8Array) {
    const reader = new ByteReader(counts);
    this.group = group;
    this.trie = trie;
    this.#spans = spansOf(trie);
    this.size = this.afterKeys(ROOT);
    this.docFreqs = new Uint32Array(this.size);
    this.postingsAt = new Uint32Array(this.size + 1);
    for (let key = 0; key < this.size; key++) {
      this.docFreqs[key] = reader.uint();
      this.postingsAt[key + 1] = this.postingsAt[key] + reader.uint();
    }
  }

  get byteLength(): number {
    return this.trie.byteLength + this.#spans.byteLength + this.size * 8;
  }

  firstKey(node: number): number {
    return this.#spans[node * 2];
  }

  afterKeys(node: number): number {
    return this.#spans[node * 2] + this.#spans[node * 2 + 1];
  }

  key(number: number): string {
    const { trie } = this;
    const units: number[] = [];
    for (let node = ROOT; this.firstKey(node) !== number || !trie.endsKey(node); units.push(trie.unit(node))) {
      for (node = trie.firstChild(node); this.afterKeys(node) <= number; ) node++;
    }
    return String.fromCharCode(...units);
  }
}

/** Counts the keys from the leaves up, and then numbers them from the root down. */
function spansOf(trie: Trie): Uint16Array {
  const spans = new Uint16Array(trie.nodes * 2);
  for (let node = trie.nodes - 1; node >= ROOT; node--) {
    let keys = trie.endsKey(node) ? 1 : 0;
    for (let child = trie.firstChild(node); child < trie.afterChildren(node); child++) {
      spans[child * 2] = keys;
      keys += spans[child * 2 + 1];
    }
    spans[node * 2 + 1] = keys;
  }
  for (let node = ROOT; node < trie.nodes; node++) {
    for (let child = trie.firstChild(node); child < trie.afterChildren(node); child++)
      spans[child * 2] += spans[node * 2];
  }
  return spans;
}
