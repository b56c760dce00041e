import fc from "fast-check";
import { expect, test } from "vitest";
import { queryStrings } from "../../query/syntax/trees.ts";
import { shelve, times } from "./shelf.ts";

async function corrected({ engine, index }, query, request = {}) {
  return (await engine.search({ index, query, include: { didYouMean: true }, ...request })).didYouMean;
}

const kitchen = await shelve([
  { title: "Jalapeño relish", brand: "Acme" },
  { title: "Copper kettle", brand: "Zenith" },
  { title: "Programming the oven", brand: "Acme" },
  { title: "Re:Zero poster", re1: "x" },
  "Walked path",
]);

test.each([
  ["jalapno", "jalapeño"],
  ["Coper KETLE", "Copper KETTLE"],
  ["titel:relish", "title:relish"],
  ['Title:"copper kettle"', 'title:"copper kettle"'],
  ["{titel brnad}:(zenth)", "{title brand}:(zenith)"],
  ['"coper kettle"  OR (relsh -ovn) ', '"copper kettle"  OR (relish -oven) '],
  ["NEAR(coper kettle, 2) ^relsh", "NEAR(copper kettle, 2) ^relish"],
  ["copperkettle", "copper kettle"],
  ["prog ramming", "programming"],
])("%j is corrected to %j", async (query, expected) => {
  expect(await corrected(kitchen, query)).toBe(expected);
});

test.each([
  "",
  "copper kettle",
  "jalapeno",
  "kettles ",
  "copper kett",
  "prog* oven",
  "then oven",
  "1987",
  "zzzzqqq",
  "re:zero",
  "chopper settle ",
])("%j is left alone", async (query) => expect(await corrected(kitchen, query)).toBeUndefined());

test("the clauses of the SQL syntax are kept", async () => {
  const options = { syntax: "SQL" };
  expect(await corrected(kitchen, "ketle AND brand != Acmee LIMIT 2", { options })).toBe(
    "kettle AND brand != Acmee LIMIT 2",
  );
});

test("the spelling that occurs with the other words beats a commoner one", async () => {
  const shelf = await shelve([...times(30, "Glass bottle"), "Naval battle"]);
  expect(await corrected(shelf, "bttle")).toBe("bottle");
  expect(await corrected(shelf, "naval bttle")).toBe("naval battle");
  expect(await corrected(shelf, "bttle navl ")).toBe("battle naval ");
});

test("standing beside the other word beats sharing a document with it", async () => {
  const apart = { title: "Harry", cast: "Peter" };
  const shelf = await shelve([...times(100, "Peter"), ...times(10, apart), ...times(2, "Harry Porter")]);
  expect(await corrected(shelf, "poter ")).toBe("peter ");
  expect(await corrected(shelf, "harry poter ")).toBe("harry porter ");
});

test("a very rare word gives way to a far commoner one, unless the other words bear it out", async () => {
  const shelf = await shelve([...times(30, "Receive mail"), "Recieve parcels"]);
  expect(await corrected(shelf, "recieve")).toBe("receive");
  expect(await corrected(shelf, "recieve parcels")).toBeUndefined();
});

test("synonyms and excepted words are not misspellings", async () => {
  const shelf = await shelve(["Pouch", "Sofa", "Nice"], {
    synonyms: [{ words: ["couch", "sofa"] }],
    typos: { except: ["Nike"] },
  });
  expect(await corrected(shelf, "couch nike ")).toBeUndefined();
});

test("a word is not misspelt because the filter leaves it out", async () => {
  const shelf = await shelve([
    { title: "Shoes", aisle: 1 },
    { title: "Shops", aisle: 2 },
  ]);
  expect(await corrected(shelf, "shoes", { filter: { field: "aisle", eq: 2 } })).toBeUndefined();
});

test("it reveals neither another tenant's words nor those of a field that is not returned", async () => {
  const { engine, index } = await shelve(
    [
      { title: "Merger plans", tenant: 1 },
      { title: "Lunch", notes: "bankrupt", tenant: 2 },
    ],
    { fields: [{ name: "notes", returned: false }] },
  );
  const tenant = { engine: engine.within({ filter: { field: "tenant", eq: 2 } }), index };
  expect(await corrected(tenant, "lnch mergr bankrpt ")).toBe("lunch mergr bankrpt ");
  expect(await corrected({ engine, index }, "mergr bankrpt ")).toBe("merger bankrpt ");
});

test("no query makes it fail, or comes back unchanged", async () => {
  const property = fc.asyncProperty(queryStrings, async (query) => {
    expect(await corrected(kitchen, `coper ${query}`)).not.toBe(`coper ${query}`);
  });
  await fc.assert(property, { numRuns: 150 });
});
