import fc from "fast-check";
import { expect, test } from "vitest";
import { editDistance } from "../../src/core/edit-distance.ts";
import { typoKeys } from "../../src/engine/percolate/keys.ts";

test("two words share a typo key whenever they are within its edits", () => {
  const letter = fc.constantFrom(..."abcdef");
  const slip = fc.tuple(fc.nat(11), fc.constantFrom("add", "drop", "replace", "swap"), letter);
  const word = fc.string({ unit: letter, minLength: 2, maxLength: 12 });
  const property = fc.property(word, fc.array(slip, { minLength: 1, maxLength: 3 }), (typed, slips) => {
    const letters = [...typed];
    for (const [at, kind, other] of slips) {
      if (kind === "swap") letters.splice(at, 0, ...letters.splice(at, 2).reverse());
      else letters.splice(at, kind === "add" ? 0 : 1, ...(kind === "drop" ? [] : [other]));
    }
    const edits = editDistance(typed, letters.join(""));
    fc.pre(edits >= 1 && edits <= 3);
    const keys = typoKeys(typed, edits);
    expect(typoKeys(letters.join(""), edits).some((key) => keys.includes(key))).toBe(true);
  });
  fc.assert(property, { numRuns: 2_000 });
});
