import fc from "fast-check";
import { expect, test } from "vitest";
import { BoundQueue, TopHeap } from "../../src/index/heap.ts";

const rising = (a, b) => a - b;

test("the heap keeps what a full sort puts first", () => {
  const same = fc.property(fc.array(fc.nat(50), { size: "medium" }), fc.nat(12), (numbers, limit) => {
    const top = new TopHeap(limit, rising);
    for (const number of numbers) top.add(number);
    expect(top.sorted()).toEqual(numbers.toSorted(rising).slice(0, limit));
  });
  fc.assert(same);
});

test("a queue gives back what is not dropped, the greatest bound first", () => {
  const same = fc.property(fc.array(fc.nat(50), { size: "medium" }), fc.nat(50), (bounds, least) => {
    const queue = new BoundQueue();
    for (const [item, bound] of bounds.entries()) queue.push(item, bound);
    queue.dropBelow(least);
    const popped = Array.from({ length: queue.size }, () => bounds[queue.pop()]);
    expect(popped).toEqual(bounds.filter((bound) => bound >= least).sort((a, b) => b - a));
  });
  fc.assert(same);
});
