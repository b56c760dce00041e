import type { Condition, FieldCondition, SomeItem, SomeValue } from "../../query/condition.ts";
import { scratch } from "../arena.ts";
import { Bitmap } from "../bitmap.ts";
import type { Column } from "../segment/column.ts";
import { Items } from "../segment/outline.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { DocValues } from "../values/doc-values.ts";
import { asOneItem, parentsOf, passingItems } from "./item-test.ts";
import { ordinalTest } from "./ordinal-test.ts";
import { allOf, anyOf, not, type Query } from "./query.ts";

/** From this share of a segment's documents, all of them are tested, so that the answer can be kept. */
const CACHED_FROM_SHARE = 1 / 16;
const CACHED_FROM_DOCS = 256;

const UNTESTED = 0;
const PASSES = 1;
const FAILS = 2;

export function filterQuery(condition: Condition): Query {
  switch (condition.type) {
    case "and":
      return allOf(condition.conditions.map(filterQuery));
    case "or":
      return anyOf(condition.conditions.map(filterQuery));
    case "not":
      return not(filterQuery(condition.condition));
    case "someItem":
      return { costly: true, docs: (reader, among) => withItem(condition, reader, among) };
    default:
      return { costly: true, docs: (reader, among) => passing(condition, reader, among) };
  }
}

function passing(condition: FieldCondition | SomeValue, reader: SegmentReader, among: Bitmap): Bitmap {
  const values = among.count > 0 && DocValues.of(reader, condition.field);
  if (!values) return reader.none;
  reader.deadline.check();
  if (condition.type === "geo") return values.geo().within(condition.region, among);

  const { cache } = reader.segment;
  const test = (docs: Bitmap, into: Bitmap): Bitmap =>
    withValue(values.column, ordinalTest(condition, condition.field, values), docs, into);
  const key = cacheKey(condition);
  if (among.count < Math.max(CACHED_FROM_DOCS, reader.size * CACHED_FROM_SHARE) && !cache.has(key))
    return test(among, Bitmap.scratch(reader.size));
  const { docs } = cache.get(key, () => {
    const docs = test(Bitmap.all(reader.size), new Bitmap(reader.size));
    return { docs, byteLength: docs.byteLength + key.length };
  });
  return docs.and(among);
}

/** All of a segment's items are tested, and the answer is kept. */
function withItem(condition: SomeItem, reader: SegmentReader, among: Bitmap): Bitmap {
  const { segment, size } = reader;
  const single = filterQuery(asOneItem(condition));
  const items = among.count > 0 && Items.of(segment, condition.field);
  if (!items) return single.docs(reader, among);
  const key = cacheKey(condition);
  const { passing, listing } = segment.cache.get(key, () => {
    const passing = parentsOf(passingItems(condition.condition, items, reader), items.docs, new Bitmap(size));
    const listing = parentsOf(Bitmap.all(items.docs.length), items.docs, new Bitmap(size));
    return { passing, listing, byteLength: 2 * passing.byteLength + key.length };
  });
  return passing.and(among).or([single.docs(reader, among.andNot(listing))]);
}

/** JSON would write either infinity as null. */
function cacheKey(condition: Condition): string {
  return `filter ${JSON.stringify(condition, (_, value) => (typeof value === "number" ? String(value) : value))}`;
}

/** Tests each distinct value at most once. */
function withValue(
  { keys, starts, ordinals }: Column,
  test: (ordinal: number) => boolean,
  among: Bitmap,
  into: Bitmap,
): Bitmap {
  const verdicts = scratch(Uint8Array, keys.length);
  const { words } = into;
  among.eachBatch((docs, count) => {
    for (let n = 0; n < count; n++) {
      const doc = docs[n];
      for (let at = starts[doc], end = starts[doc + 1]; at < end; at++) {
        const ordinal = ordinals[at];
        if (verdicts[ordinal] === UNTESTED) verdicts[ordinal] = test(ordinal) ? PASSES : FAILS;
        words[doc >>> 5] |= (verdicts[ordinal] & PASSES) << doc;
      }
    }
  });
  return into;
}
