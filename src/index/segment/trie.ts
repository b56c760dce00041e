/**
 * Sorted keys as a trie: a count of nodes, then for each node, level by level from the root:
 *
 *   uint   its UTF-16 unit
 *   uint   its number of children << 1 | 1 if a key ends at it
 *
 * Memory keeps that order. So there is next to nothing to decode, a node's children lie side by side, and the top
 * levels, which every search for a typo crosses, share a few lines of the processor's cache.
 */
import { ByteReader, ByteWriter } from "./bytes.ts";

export const ROOT = 0;

export class TrieWriter {
  /** For each level, the two numbers of each of its nodes. */
  readonly #levels = [[0, 0]];
  #previous = "";

  /** Keys must rise. */
  add(key: string): void {
    const levels = this.#levels;
    let depth = 0;
    while (depth < this.#previous.length && key.charCodeAt(depth) === this.#previous.charCodeAt(depth)) depth++;
    for (; depth < key.length; depth++) {
      levels[depth][levels[depth].length - 1] += 2;
      levels[depth + 1] ??= [];
      levels[depth + 1].push(key.charCodeAt(depth), 0);
    }
    levels[depth][levels[depth].length - 1] |= 1;
    this.#previous = key;
  }

  finish(): Uint8Array {
    const out = new ByteWriter();
    out.uint(this.#levels.reduce((numbers, level) => numbers + level.length, 0) / 2);
    for (const level of this.#levels) for (const number of level) out.uint(number);
    return out.take();
  }
}

export class Trie {
  readonly nodes: number;
  readonly #units: Uint16Array;
  /** For each node, and for one more that ends the last one's children: its first child << 1 | 1 if a key ends at it. */
  readonly #links: Int32Array;

  constructor(bytes: Uint8Array) {
    const reader = new ByteReader(bytes);
    const nodes = reader.uint();
    const units = new Uint16Array(nodes);
    const links = new Int32Array(nodes + 1);
    for (let node = ROOT, free = 2; node < nodes; node++) {
      units[node] = reader.uint();
      const packed = reader.uint();
      links[node] = free | (packed & 1);
      free += packed & ~1;
    }
    links[nodes] = nodes << 1;
    this.nodes = nodes;
    this.#units = units;
    this.#links = links;
  }

  get byteLength(): number {
    return this.#units.byteLength + this.#links.byteLength;
  }

  unit(node: number): number {
    return this.#units[node];
  }

  firstChild(node: number): number {
    return this.#links[node] >> 1;
  }

  afterChildren(node: number): number {
    return this.#links[node + 1] >> 1;
  }

  endsKey(node: number): boolean {
    return (this.#links[node] & 1) === 1;
  }

  /** The node at which the text ends, or -1. */
  descend(text: string): number {
    let node = ROOT;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      const end = this.afterChildren(node);
      for (node = this.firstChild(node); node < end && this.unit(node) < unit; ) node++;
      if (node === end || this.unit(node) !== unit) return -1;
    }
    return node;
  }

  /** The keys at and below `top`, which `text` leads to. */
  keys(top = ROOT, text = ""): string[] {
    const keys: string[] = [];
    this.#addKeys(top, text, keys);
    return keys;
  }

  #addKeys(node: number, text: string, keys: string[]): void {
    if (this.endsKey(node)) keys.push(text);
    for (let child = this.firstChild(node); child < this.afterChildren(node); child++)
      this.#addKeys(child, text + String.fromCharCode(this.unit(child)), keys);
  }
}
