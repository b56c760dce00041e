import { LRUCache } from "lru-cache";
import type { DocumentWords } from "./document-words.ts";
import { EVERY_DOCUMENT, keysOfWord } from "./keys.ts";

/** Caches each word's queries, since most words recur. An entry's size is its number of queries, plus an overhead. */
const CACHE = { maxSize: 500_000, sizeCalculation: (queries: readonly unknown[]): number => queries.length + 16 };

/** An inverted index of queries: it finds those that a document may concern, without trying the others. */
export class Percolator<Query> {
  readonly #byKey = new Map<string, Query[]>();
  readonly #keysOf = new Map<Query, readonly string[]>();
  readonly #kinds = new Set<string>();
  #byWord: LRUCache<string, Query[]> | undefined;

  /** Replaces the keys that the query had. */
  add(query: Query, keys: readonly string[]): void {
    this.delete(query);
    this.#keysOf.set(query, keys);
    for (const key of keys) {
      this.#kinds.add(key[0]);
      if (!this.#byKey.get(key)?.push(query)) this.#byKey.set(key, [query]);
    }
  }

  delete(query: Query): void {
    for (const key of this.#keysOf.get(query) ?? []) {
      const queries = this.#byKey.get(key) ?? [];
      queries.splice(queries.indexOf(query), 1);
      if (queries.length === 0) this.#byKey.delete(key);
    }
    this.#keysOf.delete(query);
    this.#byWord = undefined;
  }

  /** Each query that shares a key with the document, and the words by which it does. It yields to allow a pause. */
  *candidates({ words, synonyms }: DocumentWords): Generator<void, Map<Query, string[]>> {
    const found = new Map<Query, string[]>(this.#byKey.get(EVERY_DOCUMENT)?.map((query) => [query, []]));
    for (const word of [...words, ...synonyms]) {
      for (const query of this.#queriesOf(word)) if (!found.get(query)?.push(word)) found.set(query, [word]);
      yield;
    }
    return found;
  }

  #queriesOf(word: string): Query[] {
    this.#byWord ??= new LRUCache<string, Query[]>(CACHE);
    let queries = this.#byWord.get(word);
    if (!queries) {
      const distinct = new Set<Query>();
      for (const key of keysOfWord(word, this.#kinds))
        for (const query of this.#byKey.get(key) ?? []) distinct.add(query);
      queries = [...distinct];
      this.#byWord.set(word, queries);
    }
    return queries;
  }
}
