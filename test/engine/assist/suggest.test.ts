import fc from "fast-check";
import { expect, test } from "vitest";
import { queryStrings } from "../../query/syntax/trees.ts";
import { shelve, times } from "./shelf.ts";

const suggested = ({ engine, index }, query, request = {}) => engine.suggest({ index, query, ...request });
const texts = async (...request) => (await suggested(...request)).map(({ text }) => text);

const films = await shelve(
  [
    { title: "Star Wars", plot: "A farm boy and a starship", year: 1977 },
    { title: "Star Wars", plot: "The starship again", year: 1997 },
    { title: "Lone Star", plot: "A sheriff", year: 1996, notes: "stalled" },
    { title: "Amélie", plot: "A waitress in a café", year: 2001 },
    { title: "Live OR Die -Reloaded", plot: "Programming", year: 2001 },
    { title: "(500) Days of Summer", year: 2009 },
  ],
  { fields: [{ name: "notes", returned: false }] },
);

test("it completes words and whole titles, each once", async () => {
  expect(await texts(films, "sta")).toEqual(["star", "Star Wars", "starship", "Lone Star"]);
  expect(await texts(films, "sta", { limit: 1 })).toEqual(["star"]);
  expect(await texts(films, "star w")).toEqual(["Star Wars"]);
  expect(await texts(films, "the lone st")).toContain("Lone Star");
  expect(await texts(films, "star-")).not.toContain("starship");
  expect(await texts(films, "lone ")).toEqual(["Lone Star"]);
});

test("it offers whole words and common phrases, the frequent first", async () => {
  const shop = await shelve([
    ...times(8, {
      title: "Rugged leather case for the Nokla Lumen 7, in black",
      text: "Nokla's best. A Lumen 7 case.",
    }),
    ...times(3, { title: "Braided charging cable for the Nokla Lumen 7, in white", text: "Cables for all" }),
    { title: "Spare tray for every model of phone, part LUM-22", text: "A leave-and-lock tray" },
  ]);
  expect(await texts(shop, "nok", { limit: 2 })).toEqual(["nokla", "nokla lumen"]);
  expect(await texts(shop, "nok")).not.toContain("nokla's");
  expect(await texts(shop, "lu")).not.toContain("lum");
  expect(await texts(shop, "lea")).not.toContain("leaveandlock");
  expect((await texts(shop, "lumen 7 c"))[0]).toBe("lumen 7 case");
});

test("words from an address are offered only when there are no others", async () => {
  const pages = await shelve([{ title: "Running", url: "https://a.example/running_fast.html" }]);
  expect(await texts(pages, "run")).toEqual(["running"]);
  expect(await texts(pages, "fas")).toEqual(["fast"]);
});

test("accents come back, and what was typed is marked", async () => {
  expect(await suggested(films, "waitress caf")).toEqual([
    {
      text: "waitress café",
      count: 1,
      typed: [
        [0, 8],
        [9, 12],
      ],
    },
  ]);
});

test.each([
  ["satr wa", "Star Wars"],
  ["sherif ", "sheriff"],
  ["porgramming", "programming"],
  ["porgram", "programming"],
  ["waitrss cafe", "waitress café"],
])("the typo in %j is forgiven", async (query, text) => {
  expect(await texts(films, query)).toContain(text);
});

test("it obeys the filter", async () => {
  const filter = { field: "year", eq: 1996 };
  expect(await suggested(films, "sta", { filter })).toMatchObject([
    { text: "star", count: 1 },
    { text: "Lone Star", count: 1 },
  ]);
});

test("operators that were typed stay, and those in a title go", async () => {
  expect(await texts(films, "-sheriff plot:stars")).toEqual(["-sheriff plot:starship"]);
  expect(await texts(films, "live d")).toEqual(["Live or Die Reloaded", "live die"]);
  expect(await texts(films, "500 days o")).toContain("(500) Days of Summer");
});

test("nothing comes from a field that is not returned, or from no words", async () => {
  for (const query of ["stall", "stalked", "", " ?"]) expect(await texts(films, query)).toEqual([]);
});

test("whatever is typed, each count is the total of a search for the suggestion", async () => {
  const starts = fc.constantFrom("s", "sta", "star w", "a", "liv", "day", "ame", "satr");
  const queries = fc.oneof(
    starts,
    fc.tuple(queryStrings, starts).map((parts) => parts.join("")),
  );
  const property = fc.asyncProperty(queries, async (query) => {
    for (const { text, count } of await suggested(films, query)) {
      const { total, relaxed } = await films.engine.search({ index: films.index, query: text });
      expect({ total, relaxed }).toEqual({ total: count, relaxed: false });
    }
  });
  await fc.assert(property, { numRuns: 100 });
});
