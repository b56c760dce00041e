import { expect, test } from "vitest";
import { engineWith, searchIds, testEngine } from "../support/engine.ts";

async function indexOf(...documents) {
  const engine = await testEngine();
  await engine.write([{ index: "films", upsert: documents.map((document, id) => ({ id, ...document })) }]);
  const search = (query, request) => engine.search({ index: "films", query, ...request });
  const titles = async (query, request) =>
    (await search(query, request)).hits.map(({ document }) => document.data.title);
  return { search, titles };
}

const titled = (...titles) => indexOf(...titles.map((title) => ({ title })));

test("a word counts as spelt, then folded, then by its stem, then as a prefix, then with a typo", async () => {
  const films = await titled("Cafy", "Cafeteria", "Cafes", "Café", "Cafe");
  expect(await films.titles("cafe", { options: { typos: { always: true } } })).toEqual([
    "Cafe",
    "Café",
    "Cafes",
    "Cafeteria",
    "Cafy",
  ]);
});

test("a title that goes on from what was typed outranks one that lacks its article", async () => {
  const films = await titled("Drift", "Adrift in the Drift", "The Drifters");
  expect(await films.titles("the drift")).toEqual(["The Drifters", "Drift", "Adrift in the Drift"]);
});

test("a whole title still leads when it has a sign for a stop word", async () => {
  const films = await titled("Stitch Meets Lilo", "Lilo & Stitch 2", "Lilo & Stitch");
  expect(await films.titles("Lilo and Stich")).toEqual(["Lilo & Stitch", "Lilo & Stitch 2", "Stitch Meets Lilo"]);
});

test("a slip in a word that is still being typed keeps its hits", async () => {
  const films = await titled("Programming Pearls", "Gardening");
  expect(await films.titles("porgramm")).toEqual(["Programming Pearls"]);
});

test("a stop word stands in for a misspelling, but not for a word that the index has", async () => {
  const films = await titled("Border Wars", "It Was Night", "Gone with the Wind");
  expect(await films.titles("wars ")).toEqual(["Border Wars"]);
  expect(await films.titles("gone wiht ", { options: { match: "ALL" } })).toEqual(["Gone with the Wind"]);
});

test("a synonym of several words is found with its last word inflected", async () => {
  const settings = { synonyms: [{ words: ["tv", "flat screen"] }] };
  const engine = await engineWith("shop", [{ title: "Flat screens" }, { title: "Screen for a flat" }], settings);
  expect(await searchIds(engine, { index: "shop", query: "tv" })).toEqual(["1"]);
});

test("no boost lifts a hit with a typo above one without", async () => {
  const films = await indexOf(
    { title: "Star Warp", votes: 1e9 },
    { title: "Wars under a far and fading star", votes: 0 },
  );
  const options = { boosts: [{ field: "votes", weight: 100 }], typos: { always: true } };
  expect(await films.titles("star wars", { options })).toEqual(["Wars under a far and fading star", "Star Warp"]);
});

test("a near miss is not marked in a hit that has the word itself", async () => {
  const films = await titled("Form from foam", "Farm");
  const { hits } = await films.search("form ", { options: { typos: { always: true } } });
  expect(hits.map((hit) => hit.highlight("title"))).toEqual(["<mark>Form</mark> from foam", "<mark>Farm</mark>"]);
});

test("of two equal partial matches, the one that is like the best hits comes first", async () => {
  const films = await indexOf(
    { title: "A", text: "glacier harbour trade" },
    { title: "B", text: "glacier moraine crevasse" },
    { title: "C", text: "glacier melt moraine crevasse" },
    { title: "D", text: "glacier retreat moraine crevasse" },
  );
  expect(await films.titles("glacier melt retreat")).toEqual(["C", "D", "B", "A"]);
});

test("quotation marks in pasted prose do not rule out every document, but in a short query they do", async () => {
  const films = await titled("Glacier survey");
  const prose = `The "ice age" survey ${"of one glacier and then another ".repeat(5)}`;
  expect(await films.titles(prose)).toEqual(["Glacier survey"]);
  expect(await films.titles('"ice age" survey')).toEqual([]);
});

test("words joined by hyphens count towards the limit on words", async () => {
  const films = await titled("Glacier survey");
  await expect(films.search("a-b-".repeat(1_000))).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});

test("a word just begun is not taken for the ending of the word before it", async () => {
  const films = await titled("The Gorilla", "Gorilla Ship", "Chickens", "Chicken Little", "Spiderman");
  expect(await films.titles("gorilla s")).toEqual(["Gorilla Ship"]);
  expect(await films.titles("chicken li")).toEqual(["Chicken Little"]);
  expect(await films.titles("spider m")).toEqual(["Spiderman"]);
});

test("a leading article costs a title next to nothing", async () => {
  const films = await titled(
    "Disco Godfather",
    "Godfather of Harlem",
    "The Godfather Part II",
    "The Godfather",
    "Godfather",
  );
  expect((await films.titles("godfather")).slice(0, 2)).toEqual(["Godfather", "The Godfather"]);
  expect((await films.titles("godfather")).at(-1)).toBe("Disco Godfather");
  expect(await films.titles("^godfather")).toEqual(["Godfather", "Godfather of Harlem"]);
});
