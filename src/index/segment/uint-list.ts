/** A growing list of unsigned 32-bit integers, outside the JavaScript heap once it is large. */
export class UintList {
  items = new Uint32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.items);
      release(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }

  view(): Uint32Array {
    return this.items.subarray(0, this.length);
  }
}

/** A smaller array is not worth the trouble. */
const RELEASED_FROM_BYTES = 1 << 20;

/**
 * Lets a large array's memory go at the next minor collection, by moving it to a new object that nothing refers to.
 * An array that has grown old would keep it until a major one. The array must not be used again.
 */
export function release({ buffer }: Uint32Array): void {
  if (buffer.byteLength >= RELEASED_FROM_BYTES) structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
}
