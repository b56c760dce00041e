import { expect, test } from "vitest";
import {
  atRest,
  fewest,
  inDraft,
  MAX_SEGMENT_BYTES,
  type SegmentSize,
  tiered,
} from "../../src/sqlite/jobs/merge-policy.ts";

const MB = 1024 * 1024;
const sized = (bytes: number, live = 100): SegmentSize => ({ bytes, documents: 100, live });
const policy = tiered(MAX_SEGMENT_BYTES);

test("four segments of a size are merged, and the large one beside them is left alone", () => {
  const small = [sized(MB), sized(MB), sized(MB), sized(2 * MB)];
  expect(policy([sized(50 * MB), ...small.slice(1)])).toEqual([]);
  expect(policy([sized(50 * MB), ...small])).toEqual(small);
});

test("the large segments that an import leaves are merged without waiting for four of a size", () => {
  const imported = [sized(3 * MB), sized(25 * MB), sized(36 * MB)];
  expect(policy([sized(127 * MB), ...imported.slice(0, 1)])).toEqual([]);
  expect(policy(imported)).toEqual(imported);
});

test("at rest, small segments are merged without waiting for four of a size, but not into one that is far larger", () => {
  const small = [sized(1_000), sized(5_000), sized(40_000)];
  expect(policy([sized(MB), ...small])).toEqual([]);
  expect(atRest([sized(MB), ...small])).toEqual(small);
  expect(atRest([sized(90 * MB), sized(10 * MB)])).toEqual([]);
  expect(atRest([sized(40 * MB), sized(10 * MB)])).toHaveLength(2);
});

test("an import merges nothing until it is large, and then only what fills a whole segment", () => {
  const built = (count) => Array.from({ length: count }, () => sized(20 * MB));
  const merged = Array.from({ length: 5 }, () => sized(220 * MB));
  expect(inDraft(built(50))).toEqual([]);
  expect(inDraft(built(52))).toEqual(built(12));
  expect(inDraft([...merged, ...built(12)])).toEqual([]);
  expect(inDraft([...merged, ...built(13)])).toEqual(built(12));
});

test("a segment is rewritten once a quarter of it is deleted", () => {
  expect(policy([sized(MB, 76)])).toEqual([]);
  expect(policy([sized(MB, 75)])).toHaveLength(1);
});

test("no merge makes a segment past the largest size", () => {
  const large = Array.from({ length: 5 }, () => sized(100 * MB));
  expect(policy(large)).toHaveLength(2);
  expect(fewest(large)).toHaveLength(2);
  expect(fewest([sized(200 * MB), sized(200 * MB)])).toEqual([]);
});
