import type { BlockWriter } from "./blocks.ts";
import { ByteWriter } from "./bytes.ts";
import type { KeyGroup } from "./format.ts";
import { PostingsWriter } from "./postings.ts";
import { isPointer } from "./term-keys.ts";
import { TrieWriter } from "./trie.ts";
import { UintList } from "./uint-list.ts";

/** Few enough that a look-up decodes little. Must stay below 2^16. */
const KEYS_PER_GROUP = 4_096;
/** Bounds what a merge holds in memory. */
const BYTES_PER_GROUP = 4 << 20;

/** Write a key's entries to `postings`, then name it with `endKey`. Keys must rise. dictionary.ts has the layout. */
export class DictionaryWriter {
  readonly postings = new PostingsWriter();
  /** By ordinal. */
  readonly docFreqs = new UintList();
  readonly #stream: BlockWriter;
  readonly #groups: (Omit<KeyGroup, "keys"> & { trie: Uint8Array })[] = [];
  readonly #counts = new ByteWriter();
  #trie = new TrieWriter();
  #firstKey = "";
  #firstOrdinal = 0;
  #size = 0;
  #postingsAt = 0;

  constructor(stream: BlockWriter) {
    this.#stream = stream;
  }

  /** Returns the key's ordinal; or -1, with the key left out, when it had no entries. */
  endKey(key: string): number {
    const docFreq = this.postings.endKey();
    if (docFreq === 0) return -1;
    const { length } = this.postings.bytes;
    this.#counts.uint(docFreq);
    this.#counts.uint(length - this.#postingsAt);
    this.#postingsAt = length;
    this.docFreqs.push(docFreq);
    this.#add(key);
    return this.docFreqs.length - 1;
  }

  addPointer(key: string): void {
    if (!isPointer(this.#firstKey)) this.#endGroup();
    this.#add(key);
  }

  finish(): KeyGroup[] {
    this.#endGroup();
    return this.#groups.map(({ trie, ...group }) => ({ ...group, keys: this.#stream.append(trie) }));
  }

  #add(key: string): void {
    if (this.#size++ === 0) this.#firstKey = key;
    this.#trie.add(key);
    if (this.#size === KEYS_PER_GROUP || this.#postingsAt > BYTES_PER_GROUP) this.#endGroup();
  }

  #endGroup(): void {
    if (this.#size === 0) return;
    this.#groups.push({
      firstKey: this.#firstKey,
      firstOrdinal: this.#firstOrdinal,
      postings: this.#stream.append(this.postings.bytes.take()),
      counts: this.#stream.append(this.#counts.take()),
      trie: this.#trie.finish(),
    });
    this.#trie = new TrieWriter();
    this.#firstOrdinal = this.docFreqs.length;
    this.#size = this.#postingsAt = 0;
  }
}
