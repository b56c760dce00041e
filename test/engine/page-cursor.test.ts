import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { pageInfo } from "../../src/engine/page-cursor.ts";
import { prepare, refusal } from "./prepare/indexes.ts";

const request = { query: "shoe", filter: { field: "price", gt: 1 }, sort: [{ field: "title" }, { field: "price" }] };
const position = ["Öl \ud800🌮", null, 0.1 + 0.2];
const cursorOf = (search) => pageInfo(prepare(search), [{ position }], true).endCursor;

afterEach(() => vi.useRealTimers());

test("a cursor is URL-safe, crosses a thread, and brings back its position", () => {
  const page = structuredClone(pageInfo(prepare(request), [{ position: ["a", 1, 1] }, { position }], true));
  expect(page).toMatchObject({
    hasNextPage: true,
    hasPreviousPage: false,
    endCursor: expect.stringMatching(/^[\w-]+$/),
  });
  const next = prepare({ ...request, after: page.endCursor });
  expect(next.after).toEqual(position);
  expect(pageInfo(next, [], false)).toMatchObject({ hasPreviousPage: true, endCursor: undefined });
});

test("it still fits with another limit, or with the same filter written otherwise", () => {
  const same = { ...request, limit: 3, filter: { gt: 1, lt: null, field: "price" }, options: { match: "AUTO" } };
  expect(prepare({ ...same, after: cursorOf(request) }).after).toEqual(position);
});

test.each([
  [{ query: "boot" }, "another query"],
  [{ filter: { field: "price", gt: 2 } }, "another query"],
  [{ sort: [{ field: "title", direction: "DESC" }, { field: "price" }] }, "another query"],
  [{ offset: 1 }, "not both"],
])("with %j it is an error", (change, words) => {
  expect(() => prepare({ ...request, ...change, after: cursorOf(request) })).toThrow(refusal("BAD_USER_INPUT", words));
});

test("later pages measure recency from the time of the first", () => {
  vi.useFakeTimers({ now: new Date("2031-01-01T10:10:00Z") });
  const boosted = { ...request, options: { boosts: [{ field: "addedAt" }] } };
  const after = cursorOf(boosted);
  vi.setSystemTime(new Date("2031-02-01"));
  expect(prepare({ ...boosted, after }).targets[0].boosts[0].now).toBe(Date.parse("2031-01-01T10:00:00Z"));
});

test("a damaged or made-up cursor is bad input", () => {
  const cursor = cursorOf(request);
  const place = fc.nat(cursor.length - 2);
  const damaged = fc.oneof(
    fc.string({ unit: "binary" }),
    place.map((at) => cursor.slice(0, at)),
    place.map((at) => cursor.slice(0, at) + (cursor[at] === "A" ? "B" : "A") + cursor.slice(at + 1)),
  );
  const property = fc.property(damaged, (after) => {
    expect(() => prepare({ ...request, after })).toThrow(refusal("BAD_USER_INPUT", "not a cursor"));
  });
  fc.assert(property, { numRuns: 500 });
});
