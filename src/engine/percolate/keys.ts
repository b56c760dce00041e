/**
 * The keys under which a query is filed, and under which a document's word looks for it. A word that can satisfy a
 * query shares a key with it; the reverse need not hold.
 */
import { phoneticCodes } from "../../text/phonetic.ts";

/** Typo keys are made from this many leading letters of a word, to keep their number small. */
const HEAD_LENGTH = { oneEdit: 5, moreEdits: 7 };
const INFIX_KEY_LENGTH = 3;

/** For a query that a document with none of its words may match, such as an empty one. */
export const EVERY_DOCUMENT = "documents";
/** For a query that must be compared with each word. */
export const EVERY_WORD = "words";

export const termKey = (term: string): string => `=${term}`;
export const prefixKey = (start: string): string => `^${start}`;
export const infixKey = (part: string): string => `*${part.slice(0, INFIX_KEY_LENGTH)}`;
export const phoneticKeys = (term: string): string[] => phoneticCodes(term).map((code) => `~${code}`);

/** Symmetric deletion: two words within `edits` of each other become equal when each loses at most that many letters. */
export function typoKeys(term: string, edits: number): string[] {
  const shortened = new Set([term.slice(0, edits === 1 ? HEAD_LENGTH.oneEdit : HEAD_LENGTH.moreEdits)]);
  for (let round = 0; round < edits; round++) {
    for (const word of [...shortened]) {
      for (let at = 0; at < word.length; at++) shortened.add(word.slice(0, at) + word.slice(at + 1));
    }
  }
  return Array.from(shortened, (word) => `${edits}${word}`);
}

/** The keys of a document's word, of the kinds that are wanted. A key's kind is its first character. */
export function keysOfWord(word: string, kinds: ReadonlySet<string>): string[] {
  const keys = [EVERY_WORD, termKey(word)];
  for (let end = 1; end <= word.length; end++) keys.push(prefixKey(word.slice(0, end)));
  for (const edits of [1, 2, 3]) if (kinds.has(String(edits))) keys.push(...typoKeys(word, edits));
  if (kinds.has("~")) keys.push(...phoneticKeys(word));
  if (kinds.has("*")) for (let at = 0; at < word.length; at++) keys.push(infixKey(word.slice(at)));
  return keys;
}
