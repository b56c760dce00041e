/** A query after analysis: what both engines match. `interpret` makes it from a tree and an index's settings. */
export type Clause = WordClause | PhraseClause | NearClause | NotClause | GroupClause;

export interface WordClause {
  type: "word";
  /** One folded term; or, in a script without spaces, the word's characters, which must stand in a row. */
  terms: readonly string[];
  /** Lower-case, with the accents that were typed. */
  spelt: string;
  prefix: boolean;
  /** Whether a star asked for the prefix, rather than the word being the last. */
  starred?: boolean;
  /** A stop word beside other words: it need not match, but counts for closeness. */
  optional: boolean;
  /** False in an exclusion, where only the word so spelt counts: no stems, synonyms, infixes or typos. */
  loose: boolean;
  /** How many typos are forgiven: none in numbers, exclusions and excepted words. */
  edits: number;
  /** How many are forgiven when the word matches nothing otherwise. */
  editsIfUnknown: number;
  alternatives: readonly Alternative[];
  /** The leaf paths that the query confines it to; undefined for all that are searched. */
  fields: readonly string[] | undefined;
}

/**
 * Other text that satisfies a word: a synonym, the word split in two, or joined to its neighbours.
 * One that stands for several words of the query is listed on each of them.
 */
export interface Alternative {
  /** Folded terms at consecutive positions. */
  terms: readonly string[];
  kind: "EXACT" | "STEM" | "SYNONYM";
  prefix: boolean;
  /** Whether it is the synonym of a completion of the typed word. It then scores less than that completion. */
  halfTyped?: boolean;
}

export interface PhraseClause {
  type: "phrase";
  terms: readonly string[];
  /** Whether the last term may go on. */
  prefix: boolean;
  /** Whether it must begin a value. */
  atStart: boolean;
  fields: readonly string[] | undefined;
}

/** In any order, with at most `distance` other words between the first phrase and the last. */
export interface NearClause {
  type: "near";
  phrases: readonly PhraseClause[];
  distance: number;
}

export interface NotClause {
  type: "not";
  clause: Clause;
}

/**
 * An empty `and` matches everything, and an empty `or` nothing.
 * `words` is an `and` that can relax: under ANY one of its words, or of its `or` and `words` groups, is enough, and
 * none is needed beside a phrase. Phrases, `near`, `and` and exclusions are always needed.
 */
export interface GroupClause {
  type: "words" | "and" | "or";
  clauses: readonly Clause[];
}
