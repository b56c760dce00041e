import { createHash } from "node:crypto";
import { MAX_CACHED_PATHS } from "../../engine/fields/rules.ts";

/**
 * Each path of a document becomes several OpenSearch fields, each named for one of these roles and a hash of the
 * path. The role alone fixes the field's type, so no name and no mix of values can conflict with the mapping.
 */
export const ROLES = {
  /** Tokens, as `encodeText` writes them. */
  words: { type: "text", analyzer: "presplit", copy_to: "words" },
  /** The distinct words, for aggregations. */
  vocabulary: { type: "keyword", index: false },
  length: { type: "integer", index: false },
  value: { type: "keyword" },
  /** Of a caseless field: each value `withoutCase`. */
  caseless: { type: "keyword" },
  folded: { type: "keyword", doc_values: false },
  collated: { type: "keyword", index: false },
  number: { type: "double" },
  date: { type: "double" },
  latitudes: { type: "double_range", doc_values: false },
  longitudes: { type: "double_range", doc_values: false },
  /** Points and areas, as `encodeBox` writes them. */
  boxes: { type: "long", index: false },
} as const;

export type Role = keyof typeof ROLES;

/** The words of all paths together. */
export const ALL_WORDS = "words";
/** The terms that a document has with accents, and the vocabulary entries of these. */
export const ACCENTED = "accented";
/** A document's terms, each after `LEXICON_MARK`. With two edits, OpenSearch's suggester keeps the first character. */
export const LEXICON = "lexicon";
export const LEXICON_MARK = "=";
/** Each object in a list, as a nested document with its `path` and its own copy of the fields that filters test. */
export const ITEMS = "items";
export const CHUNKS = "chunks";
export const CHUNK_WORDS = "chunks.text";

const namesByPath = new Map<string, Record<Role, string>>();

export function fieldName(role: Role, path: string): string {
  let names = namesByPath.get(path);
  if (!names) {
    if (namesByPath.size >= MAX_CACHED_PATHS) namesByPath.clear();
    const hash = digest(path);
    names = Object.fromEntries(Object.keys(ROLES).map((each) => [each, `${each}_${hash}`])) as Record<Role, string>;
    namesByPath.set(path, names);
  }
  return names[role];
}

/** The field in which the values that a path holds equal are one term. */
export function valueFieldName({ field, caseless }: { field: string; caseless?: boolean }): string {
  return fieldName(caseless ? "caseless" : "value", field);
}

export function digest(text: string): string {
  return createHash("sha256").update(text, "utf16le").digest("hex").slice(0, 20);
}
