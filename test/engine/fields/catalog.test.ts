import fc from "fast-check";
import { expect, test } from "vitest";
import type { Json, JsonObject } from "../../../src/core/json.ts";
import { DEFAULT_LIMITS } from "../../../src/core/limits.ts";
import { FieldCatalog } from "../../../src/engine/fields/catalog.ts";
import { geoFieldOf, requireField } from "../../../src/engine/fields/lookup.ts";
import { fieldValues } from "../../../src/engine/fields/values.ts";
import { DEFAULT_SETTINGS } from "../../../src/engine/settings.ts";
import { describedIndex } from "../../support/described-index.ts";

const identifiers = ({ fields }: ReturnType<typeof describedIndex>) =>
  Object.fromEntries(fields.map(({ name, steps }) => [name, steps.map(({ identifier }) => identifier).join(".")]));

test.each<[Json[], string]>([
  [[1, 2.5, null], "NUMBER"],
  [[1, "2"], "STRING"],
  [["1"], "STRING"],
  [["", 1.5, " "], "NUMBER"],
  [[""], "STRING"],
  [[true, false], "BOOLEAN"],
  [[true, 1], "STRING"],
  [["2024-01-01", "2024-01-01T10:00:00+02:00"], "DATE"],
  [["2024-01-01", "soon"], "STRING"],
  [[{ lat: 1, lng: 2 }, "unknown"], "GEO"],
  [[{ a: 1 }, "text"], "JSON"],
])("a first write of %j makes a %s field", (values, type) => {
  expect(requireField(describedIndex([values.map((x) => ({ x }))]), "x").type).toBe(type);
});

test("a field is a list when any document of its first write has one, and no later write changes that", () => {
  const index = describedIndex([[{ a: "x", b: "x", c: { d: 1 } }, { a: ["x"] }], [{ b: ["x"], c: [{ e: 1 }] }]]);
  expect(index.fields.map(({ name, list }) => [name, list])).toEqual([
    ["a", true],
    ["b", false],
    ["c.d", false],
    ["c.e", false],
  ]);
  expect(index.warnings).toEqual([expect.stringMatching(/"b".*a list/), expect.stringMatching(/"c.e".*a list/)]);
});

test("a value that converts without loss gives no warning, and changes nothing", () => {
  const index = describedIndex([[{ n: 1, s: "a", b: true, l: [1] }], [{ n: "12", s: 12, b: "false", l: 2 }]]);
  expect(index).toMatchObject({ changed: false, warnings: [] });
});

test("warnings name a document and a field, and are few however many values misfit", () => {
  const wide = (value: Json) => Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`f${n}`, value]));
  const { warnings } = describedIndex([[wide(1)], [wide(2), wide("007"), wide("x")]]);
  expect(warnings).toHaveLength(11);
  expect(warnings[0]).toMatch(/"d1".*"f0" is NUMBER.*"007"/);
  expect(describedIndex([[{ a: 1 }], [{ a: { b: 1 } }]]).warnings).toEqual([expect.stringMatching(/"a".*an object/)]);
});

test("a field that is declared, or only ever null, is listed and takes its type from its first value", () => {
  const settings = {
    fields: [
      { name: "year", weight: 2 },
      { name: "cast", weight: 5 },
    ],
  };
  expect(describedIndex([[{ gone: null }]], settings).fields).toMatchObject(
    ["year", "cast", "gone"].map((name) => ({ name, untyped: true })),
  );
  expect(
    describedIndex([[{ gone: null }], [{ year: 1999, gone: [true], cast: [{ role: "x" }] }]], settings).fields,
  ).toMatchObject([
    { name: "year", type: "NUMBER", weight: 2, untyped: false },
    { name: "gone", type: "BOOLEAN", list: true },
    { name: "cast.role", weight: 5, list: true },
  ]);
});

test("a key that was null, then an object, then a number stands after the fields in the object", () => {
  const { fields } = describedIndex([[{ a: null }], [{ a: { x: 1 } }], [{ a: 5 }]]);
  expect(fields).toMatchObject([{ name: "a.x" }, { name: "a", type: "JSON" }]);
});

test("past the limit, new fields are left out of the index with a warning", () => {
  const catalog = new FieldCatalog([], DEFAULT_SETTINGS, { maxFields: 2 });
  const indexed = catalog.observe(fieldValues({ a: 1, b: 2, c: 3 }, DEFAULT_SETTINGS), "x");
  expect(indexed.map(({ path }) => path)).toEqual(["a", "b"]);
  expect(catalog.finish()).toMatchObject({
    fields: { length: 2 },
    warnings: [expect.stringMatching(/"c".*limit of 2/)],
  });
  expect(describedIndex([[{ ["k".repeat(600)]: { a: 1 } }]])).toMatchObject({ fields: [], warnings: { length: 1 } });
});

test("a write that commits second takes the types that the first one set", () => {
  const catalog = new FieldCatalog([], DEFAULT_SETTINGS, DEFAULT_LIMITS);
  catalog.observe(fieldValues({ n: "text", m: 1 }, DEFAULT_SETTINGS), "x");
  const { fields, warnings } = catalog.finish(describedIndex([[{ n: 1 }]]).stored);
  expect(fields).toMatchObject([{ name: "n", type: "NUMBER" }, { name: "m" }]);
  expect(warnings).toHaveLength(1);
});

test("odd keys get identifiers, and a key that needs none keeps its own", () => {
  const keys = ["Release Date", "Release_Date", "größe", "价格", "2024", "__x", "_id", "and", "", "id"];
  expect(identifiers(describedIndex([[Object.fromEntries(keys.map((key) => [key, 1]))]]))).toEqual({
    "Release Date": "Release_Date_",
    Release_Date: "Release_Date",
    größe: "grosse",
    价格: "u4ef7_u683c",
    2024: "field_2024",
    __x: "x",
    _id: "id_",
    and: "and_",
    "": "field",
    id: "id",
  });
  expect(identifiers(describedIndex([[{ id: 1, by: { id: 2 } }]], { idField: "sku" }))).toEqual({
    id: "id_",
    "by.id": "by.id",
  });
});

test("whatever is written, identifiers are valid and unique, and a field with a value never changes", () => {
  const key = fc.oneof(
    fc.constantFrom("a", "a b", "a_b", "a.b", "b", "or", "id", "_id", "", "__proto__"),
    fc.string({ unit: "grapheme", maxLength: 2 }),
  );
  const document = fc.object({
    key,
    maxDepth: 2,
    maxKeys: 4,
    values: [fc.constantFrom(1, "x", null, true)],
  }) as fc.Arbitrary<JsonObject>;
  const valued = (writes: JsonObject[][]) => describedIndex(writes).fields.filter(({ empty }) => !empty);
  const property = fc.property(fc.array(document), fc.array(document), (first, second) => {
    const later = valued([first, second]);
    for (const { name, type, steps } of valued([first]))
      expect(later.find((field) => field.name === name)).toMatchObject({ type, steps });
    const spelt = later.map(({ steps }) => steps.map(({ identifier }) => identifier));
    expect(new Set(spelt.map(String)).size).toBe(later.length);
    expect(spelt.flat().filter((name) => !/^(?!(?:and|or|not)$)[A-Za-z]\w*$/.test(name))).toEqual([]);
  });
  fc.assert(property, { numRuns: 300 });
});

test("default weights follow from a field's name and first values, beside those that are given", () => {
  const document = {
    title: "a",
    productName: "a",
    name_fr: "a",
    by: { name: "a" },
    text: "a",
    given: "a",
    year: 1,
    imageUrl: "a",
    user_id: "a",
    valid: "a",
    homepage: "https://example.com/a",
  };
  const { fields } = describedIndex([[document]], { fields: [{ name: "given", weight: 7 }] });
  expect(Object.fromEntries(fields.map(({ name, weight }) => [name, weight]))).toEqual({
    title: 3,
    productName: 3,
    name_fr: 3,
    "by.name": 2,
    text: 1,
    given: 7,
    year: 0.3,
    imageUrl: 0.1,
    user_id: 0.1,
    valid: 1,
    homepage: 0.1,
  });
});

test("bare ids, booleans, dates, places and a chunk's annotations are searched only when declared", () => {
  const document = {
    id: "a",
    n: 1,
    on: true,
    day: "2024-01-01",
    at: { lat: 1, lng: 1 },
    parts: [{ text: "a", anchor: "a", metadata: { page: "a" } }],
  };
  const searched = (settings: object) =>
    describedIndex([[document]], { chunking: { field: "parts" }, ...settings })
      .fields.filter(({ searchable }) => searchable)
      .map(({ name }) => name);
  expect(searched({})).toEqual(["n", "parts.text"]);
  expect(searched({ idField: "n" })).toEqual(["id", "n", "parts.text"]);
  const fields = [
    { name: "id", weight: 2 },
    { name: "day", searchable: true },
    { name: "parts", searchable: false },
  ];
  expect(searched({ fields })).toEqual(["id", "n", "day"]);
});

test("the geo field is found by itself only when there is one", () => {
  const at = { lat: 1, lng: 1 };
  expect([[{ a: at }], [{ a: at, b: at }]].map((write) => geoFieldOf(describedIndex([write])))).toEqual([
    "a",
    undefined,
  ]);
});
