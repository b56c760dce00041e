import { isMinor } from "../fields/default-weight.ts";
import type { FieldInfo } from "../index-info.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { askAll, type Inquiry } from "../search/inquiry.ts";

/** Those of the index's words that may be shown: a word found only in fields that are not returned is a secret. */
export function onlyReturned<Word extends { text: string }>(words: Word[], target: SearchTarget): Inquiry<Word[]> {
  return foundIn(words, target, ({ returned }) => returned);
}

/** The same, without the fragments of addresses and ids, unless there is nothing else. */
export function* worthOffering<Word extends { text: string }>(words: Word[], target: SearchTarget): Inquiry<Word[]> {
  const inText = yield* foundIn(words, target, (field) => field.returned && !isMinor(field));
  return inText.length > 0 ? inText : yield* onlyReturned(words, target);
}

function* foundIn<Word extends { text: string }>(
  words: Word[],
  target: SearchTarget,
  counts: (field: FieldInfo) => boolean,
): Inquiry<Word[]> {
  const searched = target.index.fields.filter(({ name }) => target.fieldWeights.has(name));
  const fields = searched.filter(counts).map(({ name }) => name);
  if (fields.length === searched.length) return words;
  if (fields.length === 0) return [];
  const docFreqs = yield* askAll(
    words.map(({ text }) => ({ ask: "count", tree: { type: "field", fields, child: { type: "phrase", text } } })),
  );
  return words.filter((_, n) => docFreqs[n] > 0);
}
