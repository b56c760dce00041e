import { Readable } from "node:stream";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Engine, openEngine } from "../../src/index.ts";
import { importStream } from "../../src/ingest/import-stream.ts";

let engine: Engine;
let indexes = 0;
beforeAll(async () => {
  engine = await openEngine(":memory:");
});
afterAll(() => engine.close());

async function imported(content, options) {
  const index = options?.index ?? `index${indexes++}`;
  const report = await importStream(engine, Readable.from([Buffer.from(content)]), { index, ...options });
  const find = async (request) =>
    (await engine.search({ index, ...request })).hits.map(({ document }) => document.data);
  const documents = [];
  for await (const batch of engine.exportDocuments(index)) documents.push(...batch.map(({ data }) => data));
  return { ...report, find, documents };
}

describe("rows that continue a product", () => {
  const SHOP = [
    "Handle,Title,Size,Price,Was,Image",
    "apron,Linen apron,Small,20,,a1.jpg",
    "apron,,Large,24,30,",
    "apron,,,,,a2.jpg",
    "glove,Oven glove,,9,,",
  ].join("\n");

  test("are pointed out", async () => {
    expect((await imported(SHOP)).warnings).toEqual([expect.stringContaining("--group-by Handle")]);
    expect((await imported("Shop,Title\nA,Lamp\nA,Rug\nB,Mug")).warnings).toEqual([]);
  });

  test("become its variants, under the group's id", async () => {
    const { documents, idField, warnings, find } = await imported(SHOP, { groupBy: "Handle" });
    expect(documents).toEqual([
      {
        Handle: "apron",
        Title: "Linen apron",
        variants: [
          { Size: "Small", Price: 20, Image: "a1.jpg" },
          { Size: "Large", Price: 24, Was: 30 },
          { Image: "a2.jpg" },
        ],
      },
      { Handle: "glove", Title: "Oven glove", variants: [{ Price: 9 }] },
    ]);
    expect([idField, warnings]).toEqual(["Handle", []]);
    expect(await find({ query: "apron large" })).toHaveLength(1);
  });

  test("may lie anywhere, in JSON too", async () => {
    const rows = '[{"id":1,"t":"A","c":"red"},{"id":2,"t":"B","c":"red"},{"id":1,"t":"A","c":"blue"}]';
    expect((await imported(rows, { groupBy: "id" })).documents).toEqual([
      { id: 1, t: "A", variants: [{ c: "red" }, { c: "blue" }] },
      { id: 2, t: "B", variants: [{ c: "red" }] },
    ]);
  });

  test("need the column, and a value in it", async () => {
    await expect(imported(SHOP, { groupBy: "Handel" })).rejects.toThrow(/no column "Handel".*"Handle"/);
    await expect(imported(`${SHOP}\n,Mug,,,,`, { groupBy: "Handle" })).rejects.toThrow(/line 6: .*no single value/);
  });
});

describe("comma-separated values", () => {
  const TAGS = 'Title,Tags,Lines\nBar,"vegan, nut-free,","2,4"\nBread,vegan,3\nCake,,1';

  test("are pointed out by their column's name or by recurring, and addresses are not", async () => {
    expect((await imported(TAGS)).warnings).toContainEqual(expect.stringContaining("--split Tags"));
    const diets = await imported('t,Diet type\na,"vegan, raw"\nb,raw\nc,"raw, vegan"');
    expect(diets.warnings).toEqual([expect.stringContaining('--split "Diet type"')]);
    expect((await imported('t,Town\na,"Paris, Texas"\nb,"Waco, Texas"\nc,"Paris, Ohio"')).warnings).toEqual([]);
  });

  test("become lists", async () => {
    const { documents, warnings } = await imported(TAGS, { split: ["Tags", "Lines"] });
    expect(documents).toEqual([
      { Title: "Bar", Tags: ["vegan", "nut-free"], Lines: ["2", "4"] },
      { Title: "Bread", Tags: ["vegan"], Lines: ["3"] },
      { Title: "Cake", Lines: ["1"] },
    ]);
    expect(warnings).toEqual([]);
    await expect(imported(TAGS, { split: ["Tag"] })).rejects.toThrow(/no column "Tag".*"Tags"/);
  });
});

describe("a column of HTML", () => {
  const PAGES = "Title,Body\nPlain mug,<p><strong>Dishwasher</strong> safe</p>\nStrong tea,A dark blend";

  test("is searched without its tags, and stored as it is", async () => {
    const { find } = await imported(PAGES);
    expect(await find({ query: "strong" })).toMatchObject([{ Title: "Strong tea" }]);
    expect(await find({ query: "dishwasher" })).toMatchObject([{ Body: "<p><strong>Dishwasher</strong> safe</p>" }]);
  });

  test("follows the settings where they say otherwise", async () => {
    const { find } = await imported(PAGES, { settings: { fields: [{ name: "Body", html: false }] } });
    expect(await find({ query: "strong" })).toHaveLength(2);
  });

  test("is not one that mentions a tag now and then", async () => {
    const { find } = await imported("Question\nIs <strong>x</strong> bold?\nWhat is CSS?\nWhy tables?");
    expect(await find({ query: "strong" })).toHaveLength(1);
  });
});

test("JSON with a latitude and a longitude of its own is a point, and comes back unchanged", async () => {
  const piers = [
    { id: 1, lat: 43.3, lng: 5.4 },
    { id: 2, lat: "54.1", lng: "10.2" },
    { id: 3, lat: 95, lng: 10 },
  ];
  const { find, documents } = await imported(JSON.stringify(piers));
  expect(documents).toEqual(piers);
  expect(await find({ sort: [{ distanceFrom: { lat: 54, lng: 10 } }] })).toEqual([piers[1], piers[0], piers[2]]);
});

test.each([
  ["the reader", "id,v\n1,2,3"],
  ["the engine", '{"id":1.5}\n{"id":[]}'],
  ["both", "id,v\n1,2,3\n,b"],
])("a replacement whose every row %s skips is refused, unless it may leave nothing", async (_, bad) => {
  const { indexName: index } = await imported("id\nkept");
  const options = { index, replace: true, skipBad: true, idField: "id" };
  await expect(imported(bad, options)).rejects.toThrow(/Every row was bad.*--allow-empty/);
  expect(await engine.countDocuments(index)).toBe(1);
  expect((await imported(bad, { ...options, allowEmpty: true })).documents).toEqual([]);
});
