/** Enough for most searches. A larger one takes the rest from the heap. */
const ARENA_BYTES = 16 * 1024 * 1024;

let space: ArrayBuffer | undefined;
let used = 0;
let depth = 0;

interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, at: number, length: number): T;
}

/** Runs a search, and takes back the scratch arrays that it asked for. A callback may start another inside it. */
export function withArena<T>(work: () => T): T {
  const before = used;
  depth++;
  try {
    return work();
  } finally {
    depth--;
    used = before;
  }
}

/**
 * Zeroes that last until the search ends, so nothing that is cached or returned may hold them. Fresh memory would cost
 * an allocation for a small array, and a page fault every 4 KB for a large one.
 */
export function scratch<T extends { fill(value: number): T }>(Type: ArrayType<T>, length: number): T {
  return take(Type, length).fill(0);
}

/** Lasts until the search ends. */
export function scratchCopy(bytes: Uint8Array): Uint8Array {
  const copy = take(Uint8Array, bytes.length);
  copy.set(bytes);
  return copy;
}

function take<T>(Type: ArrayType<T>, length: number): T {
  const bytes = Math.ceil((length * Type.BYTES_PER_ELEMENT) / 8) * 8;
  if (depth === 0 || used + bytes > ARENA_BYTES) return new Type(length);
  space ??= new ArrayBuffer(ARENA_BYTES);
  used += bytes;
  return new Type(space, used - bytes, length);
}
