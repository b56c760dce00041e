import { expect, test } from "vitest";
import type { IndexSettingsInput } from "../../src/engine/settings.ts";
import { engineWith } from "../support/engine.ts";

const FILMS = [
  { title: "The Godfather", plot: "An ageing godfather hands over his sofa.", note: "classic" },
  { title: "Three Godfathers", plot: "Outlaws find a baby." },
  { title: "Godfather of Soul", plot: "A singer rises." },
];

/** The details of the first film's explanation, by the names of their parts. */
async function why(query: string, settings?: IndexSettingsInput) {
  const engine = await engineWith("films", FILMS, settings);
  const { hits, total } = await engine.search({ index: "films", query, include: { explanation: true } });
  const parts = hits.find(({ document }) => document.id === "1")?.explanation?.parts ?? [];
  return { total, ...Object.fromEntries(parts.map(({ name, detail }) => [name, detail])) };
}

test("a word's part names the text and the fields that matched, and counts the documents that the word finds", async () => {
  expect(await why("godfathr")).toMatchObject({
    total: 3,
    '"godfathr"': 'Matches "Godfather" (with a typo) in title, plot. 3 documents match it.',
  });
});

test("each word says how it matched, and closeness is told in words", async () => {
  expect(await why("hand over couch", { synonyms: [{ words: ["couch", "sofa"] }] })).toMatchObject({
    '"hand"': expect.stringMatching(/^Matches "hands" \(another form\) in plot\. 1 document matches it, and it counts/),
    '"couch"': expect.stringMatching(/^Matches "sofa" \(a synonym\) in plot\./),
  });
  expect(await why("ageing godfather")).toMatchObject({
    closeness: "The words stand side by side, in the order typed.",
  });
});

test("the text of a field that is not returned stays out of an explanation", async () => {
  const fields = [{ name: "note", returned: false }];
  expect(await why("classi", { fields })).toMatchObject({ '"classi"': "1 document matches it." });
});
