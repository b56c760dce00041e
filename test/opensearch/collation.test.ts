import fc from "fast-check";
import { expect, test } from "vitest";
import { collationKey } from "../../src/opensearch/mapping/collation.ts";
import { sortingForm } from "../../src/query/value-order.ts";

test.each([
  ["en", "abzABZ éèÉñöß-_.,019яжαΩ"],
  ["en", "-.019a "],
  ["de", "aäoöuüzÄÖß s"],
  ["sv", "aåäöozÅÄÖ "],
  ["es", "nñoÑáa"],
  ["pl", "lłmzźżaąŁ"],
])("the keys of %s compare as its collator does", (locale, letters) => {
  const { compare } = new Intl.Collator(locale, { sensitivity: "base", numeric: true });
  const text = fc.string({ unit: fc.constantFrom(...letters), maxLength: 5 });
  const bytes = (value: string): Buffer => Buffer.from(collationKey(value, locale));
  const agrees = fc.property(text, text, (a, b) => {
    const order = compare(sortingForm(a), sortingForm(b));
    fc.pre(order !== 0);
    expect(Buffer.compare(bytes(a), bytes(b))).toBe(Math.sign(order));
  });
  fc.assert(agrees, { numRuns: 2_000 });
});

test("among equal letters, accents decide before case", () => {
  const words = ["cote", "Cote", "coté", "Coté", "côte", "cotes"];
  const keys = words.map((word) => collationKey(word, "en"));
  expect(words.toSorted(new Intl.Collator("en").compare)).toEqual(words);
  expect(keys.toSorted()).toEqual(keys);
});
