/**
 * A direction: a vector of length 1, with each number scaled to 16 bits. That is half the size of single precision,
 * and moves a cosine by about 0.00002.
 */
export type Vector = Int16Array;

/** What the number 1 is scaled to. */
export const UNIT = 32_767;
/** The kernel that scans quantised vectors sums in 16 bits, which hold no more. */
export const MAX_DIMENSIONS = 4_096;

/** Undefined when all the numbers are zero, which is no direction. */
export function toVector(numbers: ArrayLike<number>): Vector | undefined {
  let [greatest, squares] = [0, 0];
  for (let n = 0; n < numbers.length; n++) greatest = Math.max(greatest, Math.abs(numbers[n]));
  if (!(greatest > 0 && Number.isFinite(greatest))) return undefined;
  // Dividing first keeps the squares of very large and very small numbers in range.
  for (let n = 0; n < numbers.length; n++) squares += (numbers[n] / greatest) ** 2;
  const scale = UNIT / Math.sqrt(squares);
  const vector = new Int16Array(numbers.length);
  for (let n = 0; n < numbers.length; n++) vector[n] = Math.round((numbers[n] / greatest) * scale);
  return vector;
}

export function meanOf(vectors: readonly Vector[]): Vector | undefined {
  const sum = new Float64Array(vectors.at(0)?.length ?? 0);
  for (const vector of vectors) for (let n = 0; n < sum.length; n++) sum[n] += vector[n];
  return toVector(sum);
}

/** The cosine, from the dot product of two vectors. */
export function cosineOf(dot: number): number {
  return Math.max(-1, Math.min(1, dot / UNIT ** 2));
}

export function similarityOf(a: Vector, b: Vector): number {
  let dot = 0;
  for (let n = 0; n < a.length; n++) dot += a[n] * b[n];
  return cosineOf(dot);
}

export function bytesOf(vector: Vector): Buffer {
  return Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength);
}

export function vectorFrom(bytes: Uint8Array): Vector {
  return new Int16Array(Uint8Array.from(bytes).buffer);
}
