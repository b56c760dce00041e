import type { Condition, FieldCondition } from "../../query/condition.ts";
import { valueTest } from "../../query/condition-test.ts";
import { scratch } from "../arena.ts";
import { Bitmap } from "../bitmap.ts";
import type { Column } from "../segment/column.ts";
import { textKey } from "../segment/column-keys.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { DocValues } from "../values/doc-values.ts";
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
    default:
      return { costly: true, docs: (reader, among) => passing(condition, reader, among) };
  }
}

function passing(condition: FieldCondition, reader: SegmentReader, among: Bitmap): Bitmap {
  const values = among.count > 0 && DocValues.of(reader, condition.field);
  if (!values) return reader.none;
  reader.deadline.check();
  if (condition.type === "geo") return values.geo().within(condition.region, among);

  const { cache } = reader.segment;
  const test = (docs: Bitmap, into: Bitmap): Bitmap =>
    withValue(values.column, ordinalTest(condition, values), docs, into);
  // JSON would write either infinity as null.
  const key = `filter ${JSON.stringify(condition, (_, value) => (typeof value === "number" ? String(value) : value))}`;
  if (among.count < Math.max(CACHED_FROM_DOCS, reader.size * CACHED_FROM_SHARE) && !cache.has(key))
    return test(among, Bitmap.scratch(reader.size));
  const { docs } = cache.get(key, () => {
    const docs = test(Bitmap.all(reader.size), new Bitmap(reader.size));
    return { docs, byteLength: docs.byteLength + key.length };
  });
  return docs.and(among);
}

function ordinalTest(
  condition: Exclude<FieldCondition, { type: "geo" }>,
  values: DocValues,
): (ordinal: number) => boolean {
  if (condition.type === "exists") return () => true;
  if (condition.type === "oneOf") {
    if (condition.scale === "text" && condition.caseless) {
      const [{ column }, folded] = [values.caseless(), values.caselessOrdinals()];
      const ordinals = new Set(condition.values.map((value) => column.ordinalOf(textKey(value))));
      return (ordinal) => ordinals.has(folded[ordinal]);
    }
    if (condition.scale === "text") {
      const ordinals = new Set(condition.values.map((value) => values.column.ordinalOf(textKey(value))));
      return (ordinal) => ordinals.has(ordinal);
    }
    const [wanted, numbers] = [new Set(condition.values), values.numbers(condition.scale)];
    return (ordinal) => wanted.has(numbers[ordinal]);
  }
  if (condition.type === "range" && condition.scale !== "text") {
    const { gt = -Infinity, gte = -Infinity, lt = Infinity, lte = Infinity } = condition;
    const numbers = values.numbers(condition.scale);
    return (ordinal) =>
      numbers[ordinal] > gt && numbers[ordinal] >= gte && numbers[ordinal] < lt && numbers[ordinal] <= lte;
  }
  const test = valueTest(condition);
  return (ordinal) => {
    const text = values.text(ordinal);
    return text !== undefined && test(text);
  };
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
