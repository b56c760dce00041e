import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../bench/data/random.ts";
import { bytesOf, similarityOf, toVector } from "../../src/engine/vector.ts";
import { workspace } from "../../src/index/kernels/kernels.ts";
import { Quantizer } from "../../src/index/vector/codes.ts";
import { searchIds, testEngine } from "../support/engine.ts";

const random = new Random(1);
const noise = (length, mean = 0) => Array.from({ length }, () => mean + random.fraction() + random.fraction() - 1);
const dot = (a, b) => a.reduce((sum, x, n) => sum + x * b[n], 0);
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

test("a vector keeps its direction, however large or small its numbers", () => {
  for (const scale of [1e-300, 1, 1e300]) {
    expect(similarityOf(toVector([3 * scale, 4 * scale]), toVector([1, 0]))).toBeCloseTo(0.6, 4);
  }
  expect(toVector([0, 0])).toBeUndefined();
});

test("the kernel's dot products are those of a plain loop, at any length", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 70 }), (length) => {
      const [query, ...vectors] = [0, 1, 2].map(() => toVector(noise(length)));
      const space = workspace().begin();
      const at = [space.put(bytesOf(query)), space.put(Buffer.concat(vectors.map(bytesOf))), space.reserve(8)];
      space.kernels.dotProducts(at[0], at[1], length, 2, at[2]);
      expect([...space.integers.subarray(at[2] / 4, at[2] / 4 + 2)]).toEqual(
        vectors.map((one) => dot([...query], one)),
      );
    }),
  );
});

test.each([
  ["3 numbers", 3, 0],
  ["384 numbers", 384, 0],
  ["100 numbers that all lean one way", 100, 1],
  ["4,096 numbers", 4_096, 0],
])("estimates of vectors of %s err as much as they are said to, and list only allowed documents", (_, length, mean) => {
  const vectors = Array.from({ length: 201 }, () => toVector(noise(length, mean)));
  const [axis, query] = [toVector(noise(length, mean)), toVector(noise(length, mean))];
  const quantizer = new Quantizer(axis);
  const groups = new Uint8Array(Math.ceil(vectors.length / 16) * quantizer.groupBytes);
  for (const [row, vector] of vectors.entries()) quantizer.place(quantizer.encode(vector), 0, groups, row, row);

  const { tables, step, offset, alongWeight, deviation } = quantizer.tablesFor(query);
  const space = workspace().begin();
  const [at, tablesAt, even, found] = [
    space.put(groups),
    space.put(tables),
    space.put(new Uint8Array(32).fill(0x55)),
    space.reserve(2_000),
  ];
  const count = space.kernels.estimateVectors(
    at,
    vectors.length,
    quantizer.signBytes,
    tablesAt,
    step,
    offset,
    alongWeight,
    even,
    -2,
    found,
  );
  const rows = Array.from({ length: count }, (_, n) => space.integers[found / 4 + 2 * n]);
  expect(rows).toEqual([...vectors.keys()].filter((row) => row % 2 === 0));
  const errors = rows.map((row, n) => {
    const error = space.floats[found / 4 + 2 * n + 1] - similarityOf(query, vectors[row]);
    return error / (deviation * quantizer.scaleAt(groups, row));
  });
  expect(Math.sqrt(dot(errors, errors) / count)).toBeLessThan(1.3);
});

test("the nearest are those of brute force, under filters, over segments, after deletions and after a merge", async () => {
  const engine = await testEngine(":memory:", { limits: { searchTimeoutMs: 60_000 } });
  await engine.createIndex("points", { embedding: { vectorField: "vector" } });
  const centres = Array.from({ length: 40 }, () => noise(48));
  const near = (centre) => noise(48).map((x, n) => Math.round(100 * (x + centre[n])));
  const all = Array.from({ length: 6_000 }, (_, id) => ({ id, bucket: id % 500, vector: near(centres[id % 40]) }));
  await engine.importDocuments({ index: "points", documents: [all.slice(0, 5_000).map((data) => ({ data }))] });
  await engine.write([{ index: "points", upsert: all.slice(4_500) }]);
  await engine.write([{ index: "points", delete: all.filter(({ id }) => id % 7 === 0).map(({ id }) => `${id}`) }]);

  async function recall(buckets) {
    let found = 0;
    for (const vector of centres.slice(0, 10).map(near)) {
      const passing = all.filter(({ id, bucket }) => id % 7 !== 0 && bucket < buckets);
      const scored = passing.map((one) => ({ id: `${one.id}`, score: cosine(vector, one.vector) }));
      const truth = scored.sort((a, b) => b.score - a.score).slice(0, 10);
      const ids = await searchIds(engine, {
        index: "points",
        limit: 10,
        filter: { field: "bucket", lt: buckets },
        options: { vector },
      });
      found += truth.filter(({ id }) => ids.includes(id)).length;
    }
    return found / 100;
  }
  for (const buckets of [500, 50, 1]) expect(await recall(buckets)).toBeGreaterThanOrEqual(0.98);
  await engine.optimizeIndex("points");
  expect(await recall(500)).toBeGreaterThanOrEqual(0.98);
});
