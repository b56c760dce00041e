import { flatMap } from "../../core/lists.ts";
import { digitsOf } from "./numerals.ts";
import type { QueryWord } from "./query-words.ts";

/** The spellings of each unit. Plurals that stemming covers are left out. */
const UNITS = [
  "in|inch|zoll|pouce|pulgada|pollici",
  "ft|foot|feet",
  "yd|yard",
  "mi|mile",
  "mm|millimeter|millimetre",
  "cm|centimeter|centimetre",
  "m|meter|metre|metro",
  "km|kilometer|kilometre",
  "sq ft|sqft|square foot|square feet",
  "cu ft|cuft|cubic foot|cubic feet",
  "mg|milligram",
  "g|gr|gram|gramm",
  "kg|kilo|kilogram|kilogramm",
  "oz|ounce|fl oz",
  "lb|lbs|pound",
  "ml|milliliter|millilitre",
  "l|ltr|liter|litre|litro",
  "qt|quart",
  "gal|gallon",
  "v|volt",
  "a|amp|ampere",
  "w|watt",
  "kw|kilowatt",
  "ah|amp hour",
  "mah|milliamp hour",
  "hp|horsepower",
  "lm|lumen",
  "k|kelvin",
  "db|decibel",
  "hz|hertz",
  "mhz|megahertz",
  "ghz|gigahertz",
  "kb|kilobyte",
  "mb|megabyte",
  "gb|gig|gigabyte",
  "tb|terabyte",
  "mp|megapixel",
  "ga|gauge|awg",
  "deg|degree",
  "sec|second",
  "min|minute",
  "h|hr|hour",
  "yr|year",
  "pk|pack",
  "pc|pcs|piece",
  "ct|count",
].map((unit) => unit.split("|").map((name) => name.split(" ")));

const UNITS_BY_NAME = new Map(UNITS.flatMap((names) => names.map((name) => [name.join(""), names])));
const FRACTIONS = new Map(Object.entries({ half: "1/2", quarter: "1/4" }));
const MAX_UNIT_WORDS = 2;
const NUMBER_AND_LETTERS = /^(\d+(?:[./]\d+)?)(\p{L}*)$/u;
/** Units that are also common words. After a spelt-out number they are not taken for units: `one in a million`. */
const AMBIGUOUS_UNITS = new Set(["in", "a"]);

export interface Quantity {
  /** It takes up the query's words from `from` up to `to`. */
  from: number;
  to: number;
  /** The ways in which a document may have written it, each as a sequence of terms. */
  spellings: string[][];
}

/** The numbers with a unit among some words, whether joined to it or not. */
export function quantitiesIn(words: readonly QueryWord[]): Quantity[] {
  return flatMap([...words.entries()], ([from, word]): Quantity[] => {
    const spelt = FRACTIONS.get(word.terms[0]) ?? digitsOf(word.terms[0]);
    const [, number, letters] = NUMBER_AND_LETTERS.exec(spelt ?? word.terms[0]) ?? [];
    if (number === undefined) return [];
    for (let count = MAX_UNIT_WORDS; count >= 0; count--) {
      const following = words.slice(from + 1, from + 1 + count);
      const name = (letters + following.map(({ terms }) => terms[0]).join("")).toLowerCase();
      const unit = spelt && AMBIGUOUS_UNITS.has(name) ? undefined : unitNamed(name);
      if (unit) return [{ from, to: from + 1 + following.length, spellings: spellingsOf(number, unit) }];
    }
    // Any letters may be a unit, and the number may have been written in groups: `12,000 BTU`.
    return [{ from, to: from + 1, spellings: spelt ? [] : spellingsOf(number, [letters ? [letters] : []]) }];
  });
}

export function isUnit(word: string): boolean {
  return unitNamed(word) !== undefined;
}

function unitNamed(name: string): string[][] | undefined {
  const singulars = name.length > 2 ? [name.replace(/s$/, ""), name.replace(/(?<=ch)es$/, "")] : [];
  return [name, ...singulars].map((each) => UNITS_BY_NAME.get(each)).find((unit) => unit !== undefined);
}

function spellingsOf(number: string, unit: readonly string[][]): string[][] {
  const isWhole = /^\d+$/.test(number);
  // A number with signs takes up a position for each run of digits, but `½` only one.
  const rows = isWhole ? [[number], number.split(/(?=(?:\d{3})+$)/)] : [number.split(/[./]/), [number]];
  return unit.flatMap((name) =>
    name.length === 0
      ? rows.filter((row) => isWhole && row.length > 1)
      : [[number + name.join("")], ...rows.map((row) => [...row, ...name])],
  );
}
