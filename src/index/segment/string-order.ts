import { endianness } from "node:os";

const HIGH = endianness() === "LE" ? 1 : 0;
const LOW = 1 - HIGH;
/** So few are quicker to sort by comparing them. */
const FEW = 8;

/**
 * The indexes of distinct strings in the order of their UTF-16 units. A radix sort: it packs two units and an index into a
 * 64-bit integer, lets the native sort order those, and goes on with the next two units where they tie.
 */
export function stringOrder(strings: readonly string[]): Uint32Array {
  const packed = new BigUint64Array(strings.length);
  const halves = new Uint32Array(packed.buffer);
  for (let n = 0; n < strings.length; n++) halves[n * 2 + LOW] = n;

  const pending = [0, strings.length, 0];
  while (pending.length > 0) {
    const [from, to, depth] = pending.splice(-3);
    for (let n = from; n < to; n++) {
      const text = strings[halves[n * 2 + LOW]];
      halves[n * 2 + HIGH] = unitAt(text, depth) * 0x10000 + unitAt(text, depth + 1);
    }
    packed.subarray(from, to).sort();
    for (let start = from, end = from + 1; start < to; start = end++) {
      const units = halves[start * 2 + HIGH];
      while (end < to && halves[end * 2 + HIGH] === units) end++;
      if (end - start > FEW && (units & 0xffff) !== 0) pending.push(start, end, depth + 2);
      else if (end - start > 1) compareAll(strings, halves, start, end);
    }
  }

  const order = new Uint32Array(strings.length);
  for (let n = 0; n < order.length; n++) order[n] = halves[n * 2 + LOW];
  return order;
}

function unitAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

/** Also settles a 0, which may be the end of a string or a unit of it. */
function compareAll(strings: readonly string[], halves: Uint32Array, from: number, to: number): void {
  const indexes: number[] = [];
  for (let n = from; n < to; n++) indexes.push(halves[n * 2 + LOW]);
  indexes.sort((a, b) => (strings[a] < strings[b] ? -1 : 1));
  for (let n = from; n < to; n++) halves[n * 2 + LOW] = indexes[n - from];
}
