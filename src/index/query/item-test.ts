import type { Condition, SomeItem } from "../../query/condition.ts";
import { scratch } from "../arena.ts";
import { Bitmap } from "../bitmap.ts";
import { Items } from "../segment/outline.ts";
import type { SegmentReader } from "../segment-reader.ts";
import { DocValues } from "../values/doc-values.ts";
import { ordinalTest } from "./ordinal-test.ts";

/** What a single object in the place of a list must pass. */
export function asOneItem({ present, condition }: SomeItem): Condition {
  return { type: "and", conditions: [present, condition] };
}

/** Those of the items that pass a condition, as if each were a document. */
export function passingItems(condition: Condition, items: Items, reader: SegmentReader): Bitmap {
  reader.deadline.check();
  const size = items.docs.length;
  const passing = (part: Condition): Bitmap => passingItems(part, items, reader);
  switch (condition.type) {
    case "and":
      return condition.conditions.reduce((rest, part) => rest.and(passing(part)), Bitmap.all(size).counted(size));
    case "or":
      return condition.conditions.reduce((any, part) => any.or([passing(part)]), Bitmap.scratch(size).counted(0));
    case "not":
      return Bitmap.all(size, passing(condition.condition));
    case "someItem": {
      const inner = Items.of(reader.segment, condition.field);
      const single = passing(asOneItem(condition));
      if (!inner) return single;
      const parents = items.parentsOfItems(inner);
      const listed = parentsOf(passingItems(condition.condition, inner, reader), parents, Bitmap.scratch(size));
      return listed.or([single.andNot(parentsOf(Bitmap.all(parents.length), parents, Bitmap.scratch(size)))]);
    }
    default:
      return withValue(condition, items, reader);
  }
}

/** Adds to `into` the document or the outer item that holds each of the items. */
export function parentsOf(items: Bitmap, parents: Int32Array, into: Bitmap): Bitmap {
  items.each((item) => {
    if (parents[item] >= 0) into.add(parents[item]);
  });
  return into;
}

function withValue(condition: Condition & { field: string }, items: Items, reader: SegmentReader): Bitmap {
  const found = Bitmap.scratch(items.docs.length);
  const values = DocValues.of(reader, condition.field);
  if (!values) return found;
  const { keys, ordinals } = values.column;
  const passes = ordinalTest(condition, condition.field, values);
  const verdicts = scratch(Uint8Array, keys.length);
  for (let ordinal = 0; ordinal < keys.length; ordinal++) verdicts[ordinal] = Number(passes(ordinal));
  const parents = items.parentsOfValues(condition.field, values.column);
  for (let at = 0; at < ordinals.length; at++) if (verdicts[ordinals[at]] && parents[at] >= 0) found.add(parents[at]);
  return found;
}
