/** `distinct` keeps the first hit in the order for each value of a field; of a list, its first item. Hits without one all stay. */
import type { OrderKey, ValueField } from "../../engine/prepared-search.ts";
import { Bitmap } from "../bitmap.ts";
import type { Matches, SegmentHit } from "../matches.ts";
import { DocValues } from "../values/doc-values.ts";
import { numbered } from "./grouping.ts";
import { comparePositions } from "./sort-keys.ts";
import { type GroupOf, type Ranked, SegmentOrder } from "./top-hits.ts";

export function groupsBy(field: ValueField): (matches: Matches) => GroupOf {
  return ({ reader }) => {
    const column = DocValues.toCount(reader, field)?.column;
    if (!column) return () => undefined;
    const { keys, starts, ordinals } = column;
    return (doc) => (starts[doc] < starts[doc + 1] ? keys[ordinals[starts[doc]]] : undefined);
  };
}

/** Counts the hits that `distinct` leaves, without finding out which they are. */
export function countGroups(segments: readonly Matches[], field: ValueField): number {
  const { size, columns } = numbered(segments, field);
  const seen = Bitmap.scratch(size);
  let ungrouped = 0;
  for (const [n, matches] of segments.entries()) {
    const groups = columns[n]?.values.firstGlobalOrdinals(columns[n].earlier);
    const lacking = groups ? markGroups(matches.docs.words, groups, seen.words) : matches.count;
    ungrouped += groups && matches.listed ? matches.listed.filter(({ doc }) => groups[doc] < 0).length : lacking;
  }
  return seen.count + ungrouped;
}

/** Sets the bit of each document's group, and returns how many have none. */
function markGroups(docs: Int32Array, groups: Int32Array, seen: Int32Array): number {
  let lacking = 0;
  for (let at = 0; at < docs.length; at++) {
    for (let bits = docs[at]; bits !== 0; bits &= bits - 1) {
      const group = groups[at * 32 + 31 - Math.clz32(bits & -bits)];
      if (group < 0) lacking++;
      else seen[group >>> 5] |= 1 << group;
    }
  }
  return lacking;
}

/** Only the hits that `distinct` leaves. This ranks every hit that has a rival, so a page alone takes `groupsBy` instead. */
export function firstOfEachGroup(
  segments: readonly Matches[],
  field: ValueField,
  order: readonly OrderKey[],
): Matches[] {
  const firsts = new Map<string, { matches: Matches; hit: SegmentHit; position?: Ranked["position"] }>();
  const orders = new Map<Matches, SegmentOrder>();
  const positionOf = (matches: Matches, hit: SegmentHit): Ranked["position"] => {
    const inSegment = orders.get(matches) ?? new SegmentOrder(matches, order);
    orders.set(matches, inSegment);
    return inSegment.ranked(hit).position;
  };
  const groups = segments.map(groupsBy(field));

  for (const [n, matches] of segments.entries()) {
    matches.each((hit) => {
      const group = groups[n](hit.doc);
      if (group === undefined) return;
      const rival = firsts.get(group);
      if (!rival) return void firsts.set(group, { matches, hit });
      rival.position ??= positionOf(rival.matches, rival.hit);
      const position = positionOf(matches, hit);
      if (comparePositions(order, position, rival.position) < 0) firsts.set(group, { matches, hit, position });
    });
  }
  return segments.map((matches, n) =>
    matches.where(({ doc, chunk }) => {
      const group = groups[n](doc);
      const first = group === undefined ? undefined : firsts.get(group);
      return !first || (first.matches === matches && first.hit.doc === doc && first.hit.chunk === chunk);
    }),
  );
}
