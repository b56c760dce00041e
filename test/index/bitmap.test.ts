import fc from "fast-check";
import { expect, test } from "vitest";
import { Bitmap } from "../../src/index/bitmap.ts";

const sets = fc.integer({ min: 1, max: 5_000 }).chain((size) => {
  const docs = fc.oneof(
    fc.uniqueArray(fc.nat(size - 1), { size: "medium" }).map((some) => some.sort((a, b) => a - b)),
    fc.constant(Array.from({ length: size }, (_, doc) => doc)),
  );
  return fc.tuple(fc.constant(size), docs, docs, fc.boolean());
});

test("set operations and their counts equal their definitions", () => {
  const same = fc.property(sets, ([size, a, b, counted]) => {
    const [x, y] = [Bitmap.of(a, size), Bitmap.of(b, size)];
    // A known count lets an operation take shortcuts.
    if (counted) expect([x.count, y.count]).toEqual([a.length, b.length]);
    const inB = new Set(b);
    const both = a.filter((doc) => inB.has(doc));
    expect(x.and(y).toArray()).toEqual(both);
    expect(x.andNot(y).toArray()).toEqual(a.filter((doc) => !inB.has(doc)));
    expect(x.or([y]).toArray()).toEqual([...new Set([...a, ...b])].sort((p, q) => p - q));
    expect(x.countsIn([y, x])).toEqual([both.length, a.length]);
    expect(Bitmap.all(size, x).count).toBe(size - a.length);
  });
  fc.assert(same);
});

test("a bitmap holds the same documents after it is stored, and in batches", () => {
  const same = fc.property(sets, ([size, docs]) => {
    const visited = [];
    Bitmap.fromBytes(Bitmap.of(docs, size).toBytes(), size).eachBatch((batch, count) =>
      visited.push(...batch.subarray(0, count)),
    );
    expect(visited).toEqual(docs);
  });
  fc.assert(same);
});
