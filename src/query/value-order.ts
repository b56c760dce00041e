import type { Scale } from "./condition.ts";
import { readScale } from "./scales.ts";

export type Compare = (a: string, b: string) => number;

const collators = new Map<string, Compare>();

/** A whole value that is a number, perhaps a price: `-7`, `9.50`, `$1,200`. */
const AMOUNT = /^([-−+]?)(\p{Sc}?)(\d{1,20}|\d{1,3}(?:,\d{3}){1,5})(?:\.(\d{1,20}))?$/u;
const DIGITS = 20;
/** No amount begins with a letter, and most text does. */
const FIRST_LETTER = "A".charCodeAt(0);
const LAST_LETTER = "z".charCodeAt(0);

/** The order of a language, with numbers by their value: `volume 2` before `volume 10`, and `-15` before `-2`. */
export function collate(locale: string): Compare {
  let compare = collators.get(locale);
  if (!compare) {
    const collator = new Intl.Collator(locale, { numeric: true }).compare;
    compare = (a, b) => collator(sortingForm(a), sortingForm(b));
    collators.set(locale, compare);
  }
  return compare;
}

/** A collator reads only runs of digits as numbers. This rewrites an amount so that its sign and fraction count too. */
export function sortingForm(text: string): string {
  const first = text.charCodeAt(0);
  const match = first >= FIRST_LETTER && first <= LAST_LETTER ? null : AMOUNT.exec(text);
  if (!match) return text;
  const [, sign, currency, grouped, decimals = ""] = match;
  const whole = grouped.replaceAll(",", "");
  const fraction = decimals.padEnd(DIGITS, "0");
  if (sign === "" || sign === "+") return currency + (/[1-9]/.test(fraction) ? `${whole}.${fraction}` : whole);
  const complement = (whole.padStart(DIGITS, "0") + fraction).replace(/\d/g, (digit) => String(9 - Number(digit)));
  return `-${currency}${complement}`;
}

/** A total order of values. Those that the scale cannot read come last. */
export function compareOn(scale: Scale, locale: string): Compare {
  const asText: Compare = (a, b) => collate(locale)(a, b) || (a < b ? -1 : Number(a > b));
  if (scale === "text") return asText;
  const read = readScale(scale);
  return (a, b) => {
    const [x, y] = [read(a), read(b)];
    return Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || x - y || asText(a, b);
  };
}
