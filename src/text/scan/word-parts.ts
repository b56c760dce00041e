import type { Span } from "../markup.ts";
import { cachedByWord } from "../word-cache.ts";

/** Where letters meet digits, and where a capital begins a word. `iPhone`, `mAh` and `McCoy` are one word each. */
const BOUNDARY = new RegExp(
  [
    String.raw`(?<=[\p{L}\p{M}])(?=\p{Nd})`,
    String.raw`(?<=\p{Nd})(?=\p{L})`,
    String.raw`(?<=\p{Ll}\p{M}?)(?<!(?:^|\p{Nd})(?:\p{Ll}|Ma?c))(?=\p{Lu})`,
    String.raw`(?<=\p{Lu}{2})(?=\p{Lu}\p{Ll}{2})`,
  ].join("|"),
  "u",
);
/** Much quicker than `BOUNDARY`, and false of most words. */
const MAY_HAVE_PARTS = /\p{Nd}|.\p{Lu}/u;
const DIGIT = /\p{Nd}/u;
const DIMENSIONS = /^\d+(?:[a-z]*x\d+)+[a-z]*$/i;
/** `4K` is not a kind of 4, nor `21st` a street. */
const INDIVISIBLE = /^(?:..|\d+(?:st|nd|rd|th)|\d+0['’]?s)$/i;
/** In capitals, a short one is as likely a model number: `DCD771C2`. */
const HEXADECIMAL = /^(?:[\da-f]{8,}|[\dA-F]{12,})$/;

/** A word with more is a key or a hash, whose pieces nobody types. */
const MAX_PARTS = 8;
/** Neighbouring parts are also indexed together, up to this many. */
const MAX_RUN = 3;
const MAX_CODE_PARTS_WITH_RUNS = 4;
/** The shortest part of a code that is indexed by itself. The `8` of `MN8X2` means nothing. */
const TELLING_LENGTH = 3;

/** A word cut at its changes of case, and between its letters and digits. */
export function splitWord(written: string): string[] {
  return MAY_HAVE_PARTS.test(written) ? written.split(BOUNDARY) : [written];
}

/** The stretches of a word by which it can be found: `invoice` and `invoiceTotals` in `fetchInvoiceTotals`. */
export const innerSpans = cachedByWord((written): readonly Span[] => {
  const parts = splitWord(written);
  if (parts.length === 1 || parts.length > MAX_PARTS || INDIVISIBLE.test(written)) return [];
  const isCode = parts.length > 2 && DIGIT.test(written) && !DIMENSIONS.test(written);
  if (isCode && HEXADECIMAL.test(written.normalize("NFKC"))) return [];
  const longestRun = Math.min(parts.length - 1, isCode && parts.length > MAX_CODE_PARTS_WITH_RUNS ? 1 : MAX_RUN);

  const spans: Span[] = [];
  for (let first = 0, start = 0; first < parts.length; start += parts[first++].length) {
    let end = start;
    for (const part of parts.slice(first, first + longestRun)) {
      end += part.length;
      const shortest = isCode ? TELLING_LENGTH : DIGIT.test(part) ? 1 : 2;
      if (end - start >= shortest) spans.push([start, end]);
    }
  }
  return spans;
});
