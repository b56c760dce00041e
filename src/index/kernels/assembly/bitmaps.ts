// A bitmap's length in bytes is a multiple of 16.

export function countBits(bits: usize, bytes: usize): i32 {
  return countCommonBits(bits, bits, bytes);
}

export function countCommonBits(a: usize, b: usize, bytes: usize): i32 {
  let sums = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const counts = i8x16.popcnt(v128.and(v128.load(a + at), v128.load(b + at)));
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts)));
  }
  const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  return low + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
}

/** These three change `a`. */
export function andBits(a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(a + at, v128.and(v128.load(a + at), v128.load(b + at)));
}

export function andNotBits(a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(a + at, v128.andnot(v128.load(a + at), v128.load(b + at)));
}

export function orBits(a: usize, b: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(a + at, v128.or(v128.load(a + at), v128.load(b + at)));
}
