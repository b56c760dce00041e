import { describe, expect, test } from "vitest";
import { indexInfo, prepare, refusal } from "./indexes.ts";

const HERE = { lat: 10, lng: 20 };
const DAY = 86_400_000;
const weightsOf = (fields) => Object.fromEntries(prepare({ options: { fields } }).targets[0].fieldWeights);

test("a bare request gets the defaults, and the same field weights each time", () => {
  const search = prepare({ query: "red" });
  expect(search).toMatchObject({ match: "AUTO", limit: 20, offset: 0, order: [{ type: "score", descending: true }] });
  expect(search.targets).toMatchObject([{ weight: 1, prefix: true, filters: [], geoField: "location" }]);
  expect(prepare({}).targets[0].fieldWeights).toBe(search.targets[0].fieldWeights);
});

test.each([
  [{ index: "shpo" }, "INDEX_NOT_FOUND", 'Did you mean "shop"?'],
  [{ limit: -1 }, "BAD_USER_INPUT", "limit"],
  [{ limit: 1_001 }, "LIMIT_EXCEEDED", "limit"],
  [{ offset: 1.5 }, "BAD_USER_INPUT", "offset"],
  [{ offset: 99_990 }, "LIMIT_EXCEEDED", "after"],
  [{ sort: [{ field: "prise" }] }, "BAD_USER_INPUT", 'Did you mean "price"?'],
  [{ sort: [{}] }, "BAD_USER_INPUT", "needs a field"],
  [{ sort: [{ field: "cost" }] }, "BAD_USER_INPUT", "not returned"],
  [{ sort: [{ field: "location" }] }, "BAD_USER_INPUT", "distanceFrom"],
  [{ sort: [{ distanceFrom: { lat: 91, lng: 0 } }] }, "BAD_USER_INPUT", "latitude"],
  [{ index: "shop-b", sort: [{ distanceFrom: HERE }] }, "BAD_USER_INPUT", "geo field"],
  [{ options: { fields: [{ name: "titel" }] } }, "BAD_USER_INPUT", 'Did you mean "title"?'],
  [{ options: { fields: [{ name: "location" }] } }, "BAD_USER_INPUT", "not searchable"],
  [{ options: { fields: [{ name: "title", weight: -1 }] } }, "BAD_USER_INPUT", "weight"],
  [{ options: { distinct: "makre.name" } }, "BAD_USER_INPUT", 'Did you mean "maker.name"?'],
  [{ options: { language: "Elvish" } }, "BAD_USER_INPUT", "not a language"],
  [{ options: { typos: { penalty: 7 } } }, "BAD_USER_INPUT", "penalty"],
  [{ options: { match: "SOME" } }, "BAD_USER_INPUT", "AUTO, ALL, ANY"],
  [{ options: { boosts: [{ filter: {}, field: "year" }] } }, "BAD_USER_INPUT", "one of filter, field and near"],
  [{ options: { boosts: [{ field: "title" }] } }, "BAD_USER_INPUT", "neither numbers nor dates"],
  [{ options: { boosts: [{ field: "price", halfAt: 0 }] } }, "BAD_USER_INPUT", "halfAt"],
  [
    { options: { tree: { type: "field", fields: ["titel"], child: { type: "word", text: "x" } } } },
    "BAD_USER_INPUT",
    "title",
  ],
  [{ index: ["shop", "nowhere"] }, "INDEX_NOT_FOUND", "nowhere"],
  [{ index: ["shop-*"], filter: { field: "bedz", eq: 1 } }, "BAD_USER_INPUT", 'Did you mean "beds"?'],
  [{ index: ["shop-*"], weights: [{ name: "shop-c" }] }, "BAD_USER_INPUT", "not searched"],
])("%j is refused", (request, code, words) => {
  expect(() => prepare(request)).toThrow(refusal(code, words));
});

test("on an index with no fields yet, no name is an error", () => {
  const search = prepare({
    index: "blank",
    query: "title:x",
    filter: { field: "a", eq: 1 },
    sort: [{ field: "b" }, { distanceFrom: HERE }],
    options: { syntax: "STRICT", fields: [{ name: "c" }], distinct: "d", boosts: [{ field: "e" }, { near: HERE }] },
    aggregations: [
      { type: "facet", field: "f" },
      { type: "ranges", field: "g", ranges: [{ from: "2030-01-01" }] },
      { type: "distanceRanges", from: HERE, ranges: [] },
    ],
  });
  expect(search.aggregations.map(({ type }) => type)).toEqual(["facet", "ranges", "distanceRanges"]);
});

test.each(["explanation", "profile"])("a key with a filter may not ask for %s", (part) => {
  const scopes = [{ filter: { field: "price", gt: 1 } }];
  expect(() => prepare({ include: { [part]: true } }, { scopes })).toThrow(refusal("FORBIDDEN", part));
});

test("the scope's filter stays apart from the request's, which is split at every and", () => {
  const filter = { and: [{ field: "price", gt: 1 }, { and: [{ field: "title", eq: "x" }] }] };
  const [target] = prepare({ filter }, { scopes: [{ filter: { field: "cost", lt: 5 } }] }).targets;
  expect(target.filters.map(({ field }) => field)).toEqual(["price", "title"]);
  expect(target.enforced.field).toBe("cost");
});

test("SQL clauses add to the request's filter, and come before its sort and limit", () => {
  const search = prepare({
    query: "shoe AND price < 90 SORT -price LIMIT 3",
    filter: { field: "title", eq: "x" },
    sort: [{ field: "title" }],
    limit: 20,
    options: { syntax: "SQL" },
  });
  expect(search).toMatchObject({
    text: "shoe",
    limit: 3,
    order: [{ field: "price", descending: true }, { field: "title" }],
  });
  expect(search.targets[0].filters).toHaveLength(2);
});

test("chosen fields expand from parents and patterns, and the narrowest name decides", () => {
  expect(weightsOf([{ name: "maker.name", weight: 3 }, { name: "maker" }])).toEqual({
    "maker.name": 3,
    "maker.town": 1,
  });
  expect(
    weightsOf([
      { name: "*.*", weight: 2 },
      { name: "maker.town", weight: 0 },
    ]),
  ).toEqual({ "maker.name": 2 });
});

test.each([
  ["de", "de"],
  ["auto", "en"],
  ["none", "en"],
])("an index in language %s sorts by the collation %s", (language, locale) => {
  const indexes = [indexInfo("shop", [{ title: "x" }], { language })];
  expect(prepare({ sort: [{ field: "title" }] }, { indexes }).order[0].locale).toBe(locale);
});

describe("several indexes", () => {
  const weighted = (request, context) =>
    prepare(request, context).targets.map(({ index, weight }) => `${index.name} ${weight}`);

  test("an index reached twice counts once, and its name outweighs a pattern", () => {
    const weights = [
      { name: "shop", weight: 3 },
      { name: "*", weight: 2 },
    ];
    expect(weighted({ index: ["shop", "shop-*", "shop-a"], weights })).toEqual(["shop-a 3", "shop-b 2"]);
  });

  test("a pattern reaches only what the key may see, which may be nothing", () => {
    expect(weighted({ index: ["*"] }, { scopes: [{ indexes: ["shop-b"] }] })).toEqual(["shop-b 1"]);
    expect(weighted({ index: ["logs-*"], sort: [{ field: "at" }] })).toEqual([]);
  });

  test("a field need only exist in one of them", () => {
    const search = prepare({ index: ["shop-*"], filter: { field: "beds", gt: 1 }, sort: [{ field: "beds" }] });
    expect(search.targets.map(({ filters }) => filters[0].type)).toEqual(["or", "range"]);
    expect(search.order[0].scale).toBe("number");
  });
});

describe("boosts", () => {
  test("halfAt is in days, meters or the field's own unit", () => {
    const boosts = [
      { field: "addedAt" },
      { field: "addedAt", halfAt: 2 },
      { near: HERE },
      { field: "price", halfAt: 5 },
    ];
    const search = prepare({ options: { boosts } });
    expect(search.targets[0].boosts.map(({ halfAt }) => halfAt)).toEqual([30 * DAY, 2 * DAY, 10_000, 5]);
    expect(search.now % 3_600_000).toBe(0);
  });

  test("the index's own apply once their field is known", () => {
    const indexes = [indexInfo("shop", [{ sales: 1 }], { boosts: [{ field: "sales" }, { field: "stars" }] })];
    expect(prepare({}, { indexes }).targets[0].boosts).toMatchObject([{ type: "number", field: "sales" }]);
  });
});

describe("distances", () => {
  const filter = { near: { lat: 5, lng: 6, radius: 1 } };

  test("are measured from the sort's point, else the filter's", () => {
    expect(prepare({ filter, sort: [{ distanceFrom: HERE }] }).origin).toEqual(HERE);
    expect(prepare({ filter }).origin).toEqual({ lat: 5, lng: 6 });
  });

  test("never give away a place that is not returned", () => {
    const indexes = [indexInfo("shop", [{ home: HERE }], { fields: [{ name: "home", returned: false }] })];
    const aggregations = [{ type: "distanceRanges", from: HERE, ranges: [] }];
    expect(prepare({ filter, aggregations }, { indexes })).toMatchObject({
      origin: undefined,
      aggregations: [{ type: "error" }],
    });
    expect(() => prepare({ sort: [{ distanceFrom: HERE }] }, { indexes })).toThrow("not returned");
  });
});

describe("aggregations", () => {
  const prepared = (aggregation) => prepare({ aggregations: [aggregation] }).aggregations[0];

  test.each([
    [{ type: "facet", field: "cost" }, "not returned"],
    [{ type: "stats", field: "cost" }, "not returned"],
    [{ type: "ranges", field: "cost", ranges: [] }, "not returned"],
    [{ type: "facet", field: "prise" }, 'Did you mean "price"?'],
    [{ type: "stats", field: "title" }, "neither numbers nor dates"],
    [{ type: "ranges", field: "price", ranges: [{ from: "cheap" }] }, "must be a number"],
    [{ type: "ranges", field: "price", ranges: [{ from: 5, to: 1 }] }, "ends before it starts"],
  ])("%j fails alone", (aggregation, words) => {
    expect(prepared(aggregation)).toEqual(refusal("BAD_USER_INPUT", words));
  });

  test("ranges get labels, and bounds on the field's scale", () => {
    const { ranges } = prepared({
      type: "ranges",
      field: "price",
      ranges: [{ to: 0 }, { from: 0, to: "9" }, { from: 9 }],
    });
    expect(ranges.map(({ min, max, shown }) => [min, max, shown.label])).toEqual([
      [-Infinity, 0, "under 0"],
      [0, 9, "0 to 9"],
      [9, Infinity, "9 and over"],
    ]);
    expect(prepared({ type: "ranges", field: "addedAt", ranges: [{ to: "1970-01-02" }] }).ranges[0].max).toBe(DAY);
    expect(
      prepared({ type: "distanceRanges", from: HERE, unit: "KILOMETERS", ranges: [{ to: 2 }] }).ranges[0].max,
    ).toBe(2_000);
  });

  test("multiSelect ignores the filters on the facet's own field", () => {
    const facet = prepared({ type: "facet", field: "title", multiSelect: true, ignoreFilters: ["price"] });
    expect(facet.ignoring).toEqual(["title", "price"]);
  });
});
