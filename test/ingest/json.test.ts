import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { documentsIn, read, readUnparsed } from "../support/reading.ts";
import { hasSharedData, readSharedText, sharedPath } from "../support/shared-data.ts";

const FILMS = [
  { id: 1, title: 'A "quoted" } title \\', cast: [{ name: "Ada" }] },
  { id: 2, title: "Amélie" },
];
const compact = FILMS.map((film) => JSON.stringify(film));
const pretty = (value) => JSON.stringify(value, undefined, 2);

describe.each([undefined, "json", "ndjson"])("with the format %s", (format) => {
  test.each([
    ["lines", `${compact.join("\n")}\n`],
    ["lines from Windows, some blank", `\ufeff${compact.join("\r\n\r\n")}`],
    ["lines from an old Mac", compact.join("\r")],
    ["lines that end in commas", `${compact.join(",\n")},\n`],
    ["objects run together", compact.join("")],
    ["pretty objects, one after another", FILMS.map(pretty).join("\n")],
    ["an array", JSON.stringify(FILMS)],
    ["a pretty array", pretty(FILMS)],
    ["an array with an item a line", `[\n${compact.join(",\n")}\n]`],
  ])("%s are read", async (_, text) => {
    expect(await documentsIn(text, { format })).toEqual(FILMS);
  });
});

test("lines go to the engine as the text that they are", async () => {
  const { documents, lines } = await readUnparsed('{"a": 1.0}\n\n{broken\n', { format: "ndjson" });
  expect(documents).toEqual(['{"a": 1.0}', "{broken"]);
  expect(lines).toEqual([1, 3]);
});

test("documents that straddle chunks are whole, and know their lines", async () => {
  const many = Array.from({ length: 3_000 }, (_, id) => ({ id, text: '"\\é😀'.repeat(100 + (id % 7)) }));
  const lines = many.map((document) => JSON.stringify(document));
  for (const text of [lines.join("\n"), `[${lines.join(",\n")}]`, `{"all": [${lines.join(",\n")}]}`]) {
    const found = await read(text);
    expect(JSON.stringify(found.documents)).toBe(JSON.stringify(many));
    expect(found.lines.at(-1)).toBe(3_000);
  }
});

describe("an object", () => {
  test.each([
    { films: FILMS },
    { total: 2, tags: ["a"], films: FILMS, next: null },
    { data: { page: { films: FILMS } } },
  ])("that wraps one list gives that list", async (wrapper) => {
    expect(await documentsIn(JSON.stringify(wrapper))).toEqual(FILMS);
    expect(await documentsIn(pretty(wrapper))).toEqual(FILMS);
  });

  test("that wraps several asks which", async () => {
    const wrapper = { films: FILMS, more: { actors: [{ name: "Ada" }] } };
    const text = JSON.stringify(wrapper);
    await expect(read(text)).rejects.toThrow(/"films", "more.actors".*--list/);
    await expect(read(text, { list: "flims" })).rejects.toThrow(/no list "flims". It has "films"/);
    expect(await documentsIn(text, { list: "more.actors" })).toEqual([{ name: "Ada" }]);
    expect(await documentsIn(text, { list: "." })).toEqual([wrapper]);
  });

  test("that wraps an empty list gives nothing", async () => {
    expect(await documentsIn('{"films": [], "total": 0}')).toEqual([]);
  });

  test.each([FILMS[0], { title: "Alien", tags: [] }])(
    "with an id, or no list of objects, is a document",
    async (one) => {
      expect(await documentsIn(pretty(one))).toEqual([one]);
    },
  );
});

test("GeoJSON features become their properties and geometry", async () => {
  const geometry = { type: "Point", coordinates: [10.7, 59.9] };
  const features = [
    { type: "Feature", id: 1, properties: { name: "Oslo", type: "city" }, geometry },
    { type: "Feature", id: 2, properties: { id: "x" }, geometry: null },
  ];
  const flat = [
    { id: 1, name: "Oslo", type: "city", geometry },
    { id: 2, properties: { id: "x" } },
  ];
  expect(await documentsIn(pretty({ id: "c", links: [{}], features, type: "FeatureCollection" }))).toEqual(flat);
  expect(await documentsIn(features.map((feature) => JSON.stringify(feature)).join("\n"))).toEqual(flat);
});

test("an integer past 2^53 keeps its digits, with a warning", async () => {
  const line =
    '{"id":9007199254740993,"safe":9007199254740991,"pi":3.14159265358979323846,"s":"\\" 12345678901234567890"}';
  for (const text of [`{"id":1}\n${line}`, `[{"id":1},\n${line}]`]) {
    const { documents, warnings } = await read(text);
    expect(documents[1]).toEqual({
      id: "9007199254740993",
      safe: 2 ** 53 - 1,
      pi: Math.PI,
      s: '" 12345678901234567890',
    });
    expect(warnings).toEqual([expect.stringContaining("line 2: 9007199254740993")]);
  }
});

test.each([
  ['[{"a":1},\n{"a":2}', /line 2: .*the file ends/],
  ['[{"a":1},\n{"a":', /line 2: .*never ends/],
  ['[{"a":1}\n{"a":2}]', /line 2: .*expected "," or "]"/],
  ['[{"a":1},\n{"a":"x}\n]', /line 2: .*string is still open/],
  ['[{"a":1}]\nrest', /line 2: .*found "rest"/],
  ['{"films": [{"a":1}], "total"', /line 1: .*the file ends/],
  [" \n", /nothing in it/],
])("broken JSON is refused with its line: %j", async (text, message) => {
  await expect(read(text, { format: "json" })).rejects.toThrow(message);
});

test("a document past the size limit is refused, and a line can be skipped", async () => {
  const limits = { maxDocumentBytes: 50 };
  const large = JSON.stringify({ text: "x".repeat(60) });
  await expect(read(`[${large}]`, { limits })).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  const { documents, skipped } = await read(`{"a":1}\n${large}\n{"a":3}`, { limits, skipBad: true });
  expect(documents).toEqual([{ a: 1 }, { a: 3 }]);
  expect(skipped).toEqual([expect.stringContaining("line 2")]);
});

test.skipIf(!hasSharedData)("each text of the JSON test suite is read as a field's value", async () => {
  const names = readdirSync(sharedPath("data/json-test-suite")).filter((name) => name.endsWith(".json"));
  expect(names).toHaveLength(95);
  const texts = names.map((name) => `{"value":${readSharedText(`data/json-test-suite/${name}`)}}`);
  const expected = texts.map((text) => JSON.parse(text));
  expect(await documentsIn(`[${texts.join(",")}]`)).toEqual(expected);
  expect(await documentsIn(texts.map((text) => text.replaceAll("\n", " ")).join("\n"))).toEqual(expected);
});

test("MongoDB's and Firestore's wrapped values become plain ones", async () => {
  const pairs = [
    [{ $oid: "65a000000000000000000001" }, "65a000000000000000000001"],
    [{ $date: "2024-03-01T09:00:00Z" }, "2024-03-01T09:00:00Z"],
    [{ $date: { $numberLong: "-86400000" } }, "1969-12-31T00:00:00Z"],
    [
      [{ $numberInt: "3" }, { $numberDouble: "NaN" }, { $numberDecimal: "9.90" }],
      [3, null, 9.9],
    ],
    [{ $numberLong: "9007199254740993" }, "9007199254740993"],
    [{ $binary: { base64: "AAECAwQFBgcICQoLDA0ODw==", subType: "04" } }, "00010203-0405-0607-0809-0a0b0c0d0e0f"],
    [{ _seconds: 86_400, _nanoseconds: 5e8 }, "1970-01-02T00:00:00.500Z"],
    [
      { __datatype__: "geopoint", value: { _latitude: 1, _longitude: 2 } },
      { lat: 1, lng: 2 },
    ],
    [
      { $ref: "#/a", $oid: "x" },
      { $ref: "#/a", $oid: "x" },
    ],
  ];
  const [wrapped, plain] = [0, 1].map((side) => pairs.map((pair) => ({ value: pair[side] })));
  expect(await documentsIn(pretty(wrapped))).toEqual(plain);
  expect(await documentsIn(wrapped.map((document) => JSON.stringify(document)).join("\n"))).toEqual(plain);
});

describe("records under their ids", () => {
  const [fern, ivy] = [{ name: "Fern", care: [{ step: "Mist" }] }, { name: "Ivy" }];

  test.each([
    [{ plants: { "-Na1": fern, "-Na2": ivy } }, ["-Na1", "-Na2"]],
    [{ "-Na1": fern, gone: null, "-Na2": ivy }, ["-Na1", "-Na2"]],
    [{ version: 2, plants: { fern, ivy } }, ["fern", "ivy"]],
    [{ plants: [null, fern, null, ivy] }, ["1", "3"]],
    [{ rooms: { "-R1": { "-Na1": fern }, "-R2": { "-Na1": ivy } } }, ["-R1/-Na1", "-R2/-Na1"]],
  ])("in %j are documents", async (file, [first, second]) => {
    expect(await documentsIn(pretty(file))).toEqual([
      { id: first, ...fern },
      { id: second, ...ivy },
    ]);
  });

  test("keep an id of their own, and their key beside it", async () => {
    expect(await documentsIn('{"-a":{"id":7},"8":{"id":8}}')).toEqual([{ _key: "-a", id: 7 }, { id: 8 }]);
  });

  test("in several collections ask which", async () => {
    const text = JSON.stringify({ plants: { "-Na1": fern }, users: { ada: { age: 1 }, bo: { age: 2 } } });
    await expect(read(text)).rejects.toThrow(/"plants", "users".*--list/);
    expect(await documentsIn(text, { list: "users" })).toMatchObject([{ id: "ada" }, { id: "bo" }]);
  });

  test("are not the like members of one document, or of a wrapper", async () => {
    const film = { title: "Alien", names: { en: { text: "Alien" }, fr: { text: "Le huitième passager" } } };
    expect(await documentsIn(pretty(film))).toEqual([film]);
    expect(await documentsIn(pretty({ data: { films: FILMS, total: 2 }, meta: { total: 2 } }))).toEqual(FILMS);
  });
});
