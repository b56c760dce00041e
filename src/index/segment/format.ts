/**
 * A segment's stream holds, in order:
 *
 *   key groups      for each, its postings (postings.ts) and counts (dictionary.ts)
 *   keys            each group's, side by side since a search for a typo reads them all (trie.ts, term-keys.ts)
 *   forward index   each document's tokens and the lengths of its fields (forward-index.ts)
 *   word pairs      which keys stand side by side (word-pairs.ts)
 *   columns         each field's values (column.ts)
 *   documents       the version of each, then its place in the order of insertion, as two series
 *   chunks          where the chunks of long documents lie (chunk-table.ts)
 *   directory       JSON: where all of the above lie
 *
 * Documents are numbered from 0 within a segment, fields by their index in the directory, and keys in their order.
 */
import type { Extent } from "./blocks.ts";

/** An index of an older format is rebuilt from its documents, so this may rise with any change of layout. */
export const SEGMENT_FORMAT = 4;

/** What the store keeps about a segment beside its blocks. */
export interface SegmentSummary {
  documents: number;
  bytes: number;
  blocks: number;
  firstVersion: number;
  lastVersion: number;
  directoryAt: number;
}

export interface Directory {
  groups: KeyGroup[];
  /** How many keys have postings. Pointers come after them. */
  keys: number;
  forward: ForwardIndexEntry;
  pairs: Extent;
  fields: FieldEntry[];
  versions: Extent;
  places: Extent;
  chunks: Extent;
  /** Those for which the dictionary holds stems. */
  languages: string[];
}

export interface KeyGroup {
  firstKey: string;
  firstOrdinal: number;
  postings: Extent;
  counts: Extent;
  keys: Extent;
}

export interface ForwardIndexEntry {
  tokens: Extent;
  offsets: Extent;
  common: Extent;
}

/** How many documents have words in a field, and how many words they have. */
export interface FieldTotals {
  documents: number;
  tokens: number;
}

export interface FieldEntry extends FieldTotals {
  name: string;
  column: Extent;
}
