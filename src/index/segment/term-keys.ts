/**
 * The dictionary's keys:
 *
 *   cafe                              a word that was spelt as it folds
 *   cafe ␁ café                       a word with accents, right after its folded form
 *   ￿ en ␂ run ␂ running              a pointer from a stem to a key, with no postings
 *   ￿ ~ ␂ SM0 ␂ smyth                 the same from a sound
 *
 * So each occurrence is indexed once, and yet can be found as spelt, folded, by its stem or by its sound.
 */
export const ACCENTS = "\u0001";
const POINTER = "\uffff";
const PART = "\u0002";

/** Stands in for a language in pointers from a phonetic code. */
export const SOUND = "~";

export function wordKey(term: string, spelt: string): string {
  return spelt === term ? term : term + ACCENTS + spelt;
}

export function termOf(key: string): string {
  const at = key.indexOf(ACCENTS);
  return at < 0 ? key : key.slice(0, at);
}

export function spellingOf(key: string): string {
  return key.slice(key.indexOf(ACCENTS) + 1);
}

/** Followed by a word's key, this is a pointer to it. */
export function pointerFrom(language: string, root: string): string {
  return POINTER + language + PART + root + PART;
}

export function isPointer(key: string): boolean {
  return key.startsWith(POINTER);
}

export function targetOf(pointer: string): string {
  return pointer.slice(pointer.lastIndexOf(PART) + 1);
}
