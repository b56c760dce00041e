/** Things that people write with all sorts of spaces and signs. Each is also indexed in one standard spelling. */

export interface Notation {
  term: string;
  /** Where it ends in the text. */
  end: number;
}

const NUMBER = String.raw`\d{1,6}(?:[.,/]\d{1,4})?`;
const INCH_MARK = `["″”]|['’]{2}`;
const FOOT_MARK = `['′’]`;
const LENGTH_UNIT = String.raw`[ -]?(?:in(?:ch|ches)?|ft|f[eo]{2}t|[mc]?m)(?![a-wyz])\.?|${INCH_MARK}|${FOOT_MARK}`;

/** One side of `36 in. W x 1-1/2 in. H`. */
const SIDE = new RegExp(
  String.raw`((?:\d{1,4}[- ](?=\d{1,2}/\d))?${NUMBER})(?!\d)(?:${LENGTH_UNIT})?(?: ?[whld]\b\.?)?`,
  "iy",
);
const BY = / ?[x×*] ?| by /iy;
const MAX_SIDES = 3;
const AFTER_WHOLE_NUMBER = /(?<=\d-)\d+\/\d/y;

const MARKED_NUMBER = new RegExp(
  String.raw`(${NUMBER})(?:(${INCH_MARK})|(°)(?!\p{L})|${FOOT_MARK}(?=x|\P{L}|$))`,
  "iuy",
);
/** Tried at a mark: whether it closes a quotation, as in `"Apollo 13"`. */
const CLOSES_DOUBLE_QUOTE = /(?<=(?:^|[\s([])["“][^\s"”][^"”\n]{0,80})/y;
const CLOSES_SINGLE_QUOTE = /(?<=(?:^|[\s([])['‘][^\s'’][^'’\n]{0,80})/y;

/** Groups with points between them must be three or more, or they are a decimal. A slash may follow an area code. */
const DIGIT_GROUPS =
  /(?:0\d{1,4} ?\/ ?(?=\d{3}))?\d{1,8}(?:(?:(?:\)[ -]?|[ -]\(?)\d{1,8}){1,6}|(?:\.\d{2,4}){2,5}|(?<=\/ ?\d{3,8}))(?![\d\p{L}]|[.,/]\d)/uy;
const PHONE_DIGITS = { min: 7, max: 15 };

const INITIALS = /\p{Lu}(?:(?:\. ?| )\p{Lu}){1,4}(?![\p{L}\p{N}\p{M}'’-])/uy;

/** A cheap test that rules out most numbers and single letters before the patterns above are tried. */
const MAY_BEGIN =
  /\d+(?:["')*]|[ .]\(?\d| ?\/| (?:[x×*whld]|by|in\w*|f\w+t|ft|[mc]?m)(?![a-wyz]))|[a-z]\.? [^ ](?![a-z])/iy;

/** False only if no notation begins with this plain ASCII word. */
export function mayBeginNotation(text: string, start: number): boolean {
  return matchAt(MAY_BEGIN, text, start) !== null;
}

/** The dimensions, numbers with a unit's sign, phone numbers and initials that begin with the word at `start`. */
export function notationsAt(text: string, start: number): Notation[] {
  if (text[start] < "0" || text[start] > "9") return initialsAt(text, start);
  return [...dimensionsAt(text, start), ...markedNumberAt(text, start), ...phoneNumberAt(text, start)];
}

/** Whether this is the `1/2` of `1-1/2`. */
export function followsWholeNumber(text: string, start: number): boolean {
  return matchAt(AFTER_WHOLE_NUMBER, text, start) !== null;
}

/** `2x4` and `2x4x8` for `2 in. x 4 in. x 8 ft.` */
function dimensionsAt(text: string, start: number): Notation[] {
  const found: Notation[] = [];
  const sides: string[] = [];
  let side = followsWholeNumber(text, start) ? null : matchAt(SIDE, text, start);
  while (side && sides.length < MAX_SIDES) {
    const end = side.index + side[0].length;
    sides.push(side[1].replace(",", ".").replace(" ", "-"));
    if (sides.length > 1) found.push({ term: sides.join("x"), end });
    const by = matchAt(BY, text, end);
    side = by && matchAt(SIDE, text, end + by[0].length);
  }
  return found;
}

/** `55in` for `55"`, `6ft` for `6'`, and `90deg` for `90°`. */
function markedNumberAt(text: string, start: number): Notation[] {
  const match = matchAt(MARKED_NUMBER, text, start);
  if (!match) return [];
  const [written, number, inches, degrees] = match;
  if (!degrees && matchAt(inches ? CLOSES_DOUBLE_QUOTE : CLOSES_SINGLE_QUOTE, text, start + number.length)) return [];
  return [{ term: number.replace(",", ".") + (inches ? "in" : degrees ? "deg" : "ft"), end: start + written.length }];
}

/** It is tried at each group, so a number is also found without its country or area code. */
function phoneNumberAt(text: string, start: number): Notation[] {
  const written = matchAt(DIGIT_GROUPS, text, start)?.[0] ?? "";
  const term = written.replace(/\D/g, "");
  return term.length >= PHONE_DIGITS.min && term.length <= PHONE_DIGITS.max
    ? [{ term, end: start + written.length }]
    : [];
}

/** `jrr` for `J. R. R.` */
function initialsAt(text: string, start: number): Notation[] {
  const written = matchAt(INITIALS, text, start)?.[0];
  return written ? [{ term: written.replace(/[. ]/g, ""), end: start + written.length }] : [];
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}
