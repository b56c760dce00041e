import fc from "fast-check";
import type { JsonObject } from "../../src/core/json.ts";
import type { IndexSettingsInput } from "../../src/engine/settings.ts";
import type { Filter } from "../../src/query/filter.ts";

/** Random documents with lists in lists, and filters with `some` on them, for `NaiveIndex`. */

const size = fc.constantFrom("S", "M", "XL");
const amount = fc.constantFrom(0, 5, 20, 25, 90);
const place = fc.constantFrom({ lat: 10, lng: 10 }, { lat: 10, lng: 11 }, { lat: 40, lng: 10 });

const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 3 });
const object = (members: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record(members, { requiredKeys: [], noNullPrototype: true });
/** Now and then a single object stands in the place of the list. One with no value would not exist. */
const objects = (item: fc.Arbitrary<object>) =>
  fc.oneof(
    { arbitrary: few(item), weight: 5 },
    item.filter((one) => "price" in one || "count" in one),
  );

const variant = object({
  size: fc.option(size),
  price: amount,
  fits: few(size),
  stock: objects(object({ count: amount, place })),
});

export const document = object({ variants: objects(variant), prices: few(amount) }) as fc.Arbitrary<JsonObject>;

const VALUES = {
  prices: amount,
  "variants.size": size,
  "variants.price": amount,
  "variants.fits": size,
  "variants.stock.count": amount,
  "variants.stock.place": place,
};
const PATHS = [...Object.keys(VALUES), "variants", "variants.stock"];

export const SETTINGS: IndexSettingsInput = {
  fields: Object.entries(VALUES).map(([name, value]) => ({
    name,
    type: value === size ? "STRING" : value === amount ? "NUMBER" : "GEO",
    ...(["prices", "variants.fits"].includes(name) && { list: true }),
  })),
};

function testsOn(field: string): fc.Arbitrary<Filter> {
  const value = VALUES[field];
  const tests =
    value === place
      ? { near: place.map((center) => ({ ...center, radius: 200_000 })) }
      : { eq: value, ne: value, in: few(value), gt: value, gte: value, lte: value };
  const text = value === size && { contains: fc.constant("l") };
  const entries = Object.entries({ ...tests, ...text, exists: fc.boolean() });
  const entry = fc.oneof(...entries.map(([name, operand]) => fc.tuple(fc.constant(name), operand)));
  return fc.array(entry, { minLength: 1, maxLength: 2 }).map((some) => ({ field, ...Object.fromEntries(some) }));
}

function someIn(list: string, depth: number): fc.Arbitrary<Filter> {
  const lists = PATHS.filter((path) => path.startsWith(list));
  return fc
    .constantFrom(...lists, ...lists.filter((path) => !(path in VALUES)).flatMap((path) => [path, path]))
    .chain((field) => filterIn(field, depth - 1).map((some) => ({ field, some })));
}

function filterIn(list: string, depth: number): fc.Arbitrary<Filter> {
  // A path to objects exists if any value under it does, which the model cannot tell.
  const plain = fc.constantFrom(...Object.keys(VALUES).filter((path) => path.startsWith(list))).chain(testsOn);
  if (depth === 0) return plain;
  const part = filterIn(list, depth - 1);
  const two = fc.tuple(part, part);
  return fc.oneof(
    plain,
    fc.record({ and: two }),
    fc.record({ or: two }),
    fc.record({ not: part }),
    someIn(list, depth),
  );
}

export const filter: fc.Arbitrary<Filter> = fc.oneof(
  { arbitrary: someIn("", 3), weight: 3 },
  fc.record({ not: someIn("", 3) }),
  filterIn("", 3),
);

/** `count` documents, numbered from 0. */
export function sample(count: number): JsonObject[] {
  return fc.sample(document, { numRuns: count, unbiased: true }).map((one, n) => ({ ...one, id: String(n) }));
}
