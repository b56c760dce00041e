/** Appends to a growing buffer. Integers are varints: seven bits a byte, lowest first, the top bit set on all but the last. */
export class ByteWriter {
  #buffer = new Uint8Array(256);
  length = 0;

  byte(value: number): void {
    if (this.length === this.#buffer.length) this.#grow(1);
    this.#buffer[this.length++] = value;
  }

  /** Below 2^32. */
  uint(value: number): void {
    if (this.length + 5 > this.#buffer.length) this.#grow(5);
    const buffer = this.#buffer;
    let at = this.length;
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) buffer[at++] = rest | 0x80;
    buffer[at++] = rest;
    this.length = at;
  }

  fixed(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.byte(value >>> shift);
  }

  bytes(bytes: Uint8Array, from = 0, to = bytes.length): void {
    if (this.length + to - from > this.#buffer.length) this.#grow(to - from);
    if (to - from > 32) {
      this.#buffer.set(bytes.subarray(from, to), this.length);
      this.length += to - from;
    } else {
      for (let at = from; at < to; at++) this.#buffer[this.length++] = bytes[at];
    }
  }

  /** A count, then each integer (of up to 52 bits) as its distance from the one before, doubled, and odd if downward. */
  series(values: ArrayLike<number>): void {
    this.uint(values.length);
    for (let n = 0, previous = 0; n < values.length; previous = values[n++]) {
      const step = values[n] - previous;
      let rest = step < 0 ? -2 * step - 1 : 2 * step;
      if (this.length + 8 > this.#buffer.length) this.#grow(8);
      for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.#buffer[this.length++] = (rest % 0x80) | 0x80;
      this.#buffer[this.length++] = rest;
    }
  }

  /** A length, then UTF-8 JSON, which unlike bare UTF-8 keeps lone surrogates. */
  json(value: unknown): void {
    const text = Buffer.from(JSON.stringify(value));
    this.uint(text.length);
    this.bytes(text);
  }

  /** What was written, valid until the next write. The writer starts again. */
  take(): Uint8Array {
    const written = this.#buffer.subarray(0, this.length);
    this.length = 0;
    return written;
  }

  #grow(extra: number): void {
    const larger = new Uint8Array(Math.max(this.#buffer.length * 2, this.length + extra));
    larger.set(this.#buffer);
    this.#buffer = larger;
  }
}

export class ByteReader {
  bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array = new Uint8Array(0)) {
    this.bytes = bytes;
  }

  uint(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = bytes[this.at++];
      value |= (byte & 0x7f) << shift;
    }
    return value >>> 0;
  }

  /** Four bytes, lowest first. */
  fixed(): number {
    const { bytes, at } = this;
    this.at += 4;
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
  }

  series<T extends Uint32Array | Float64Array>(Series: new (length: number) => T): T {
    const values = new Series(this.uint());
    for (let n = 0, value = 0; n < values.length; n++) {
      let byte = this.bytes[this.at++];
      const downward = byte & 1;
      let step = (byte & 0x7f) >> 1;
      for (let scale = 0x40; byte >= 0x80; scale *= 0x80) {
        byte = this.bytes[this.at++];
        step += (byte & 0x7f) * scale;
      }
      value += downward ? -step - 1 : step;
      values[n] = value;
    }
    return values;
  }

  json<T>(): T {
    const length = this.uint();
    const text = Buffer.from(this.bytes.buffer, this.bytes.byteOffset + this.at, length).toString();
    this.at += length;
    return JSON.parse(text);
  }
}
