// vector/codes.ts gives the layout of a group of 16 quantised vectors.

/**
 * Estimates the similarity of each vector whose document is in `allowed`, and lists those that reach `least`, each as
 * its row and its estimate. `tables` has 16 bytes for every four bits of a code: what each pattern of them adds to
 * the sum, in steps of `step`. An estimate is along × `alongWeight` + scale × (sum × `step` + `offset`).
 */
export function estimateVectors(
  groups: usize,
  rows: i32,
  codeBytes: usize,
  tables: usize,
  step: f32,
  offset: f32,
  alongWeight: f32,
  allowed: usize,
  least: f32,
  found: usize,
): i32 {
  const low = i8x16.splat(15);
  let count = 0;
  for (let first = 0; first < rows; first += 16, groups += codeBytes * 16 + 96) {
    const numbers = groups + codeBytes * 16;
    if (!anyAllowed(numbers + 64, allowed)) continue;
    let sums0 = i16x8.splat(0);
    let sums1 = i16x8.splat(0);
    for (let at = groups, table = tables; at < numbers; at += 32, table += 64) {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      // An entry of a table is below 64, so that four of them add up within a byte.
      const four = i8x16.add(
        i8x16.add(
          i8x16.swizzle(v128.load(table), v128.and(a, low)),
          i8x16.swizzle(v128.load(table, 16), v128.and(i16x8.shr_u(a, 4), low)),
        ),
        i8x16.add(
          i8x16.swizzle(v128.load(table, 32), v128.and(b, low)),
          i8x16.swizzle(v128.load(table, 48), v128.and(i16x8.shr_u(b, 4), low)),
        ),
      );
      sums0 = i16x8.add(sums0, i16x8.extend_low_i8x16_u(four));
      sums1 = i16x8.add(sums1, i16x8.extend_high_i8x16_u(four));
    }
    for (let lane = 0; lane < 16; lane += 4) {
      const half = lane < 8 ? sums0 : sums1;
      const sums = lane & 4 ? i32x4.extend_high_i16x8_u(half) : i32x4.extend_low_i16x8_u(half);
      const along = f32x4.convert_i32x4_s(v128.load16x4_s(numbers + lane * 2));
      const scale = f32x4.convert_i32x4_s(v128.load16x4_u(numbers + lane * 2, 32));
      const across = f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(sums), f32x4.splat(step)), f32x4.splat(offset));
      const estimates = f32x4.add(f32x4.mul(along, f32x4.splat(alongWeight)), f32x4.mul(scale, across));
      let reaching = i32x4.bitmask(f32x4.ge(estimates, f32x4.splat(least)));
      if (reaching === 0) continue;
      // The room past the list holds the four estimates while they are sorted out.
      const spare = found + (count + 4) * 8;
      v128.store(spare, estimates);
      for (; reaching !== 0; reaching &= reaching - 1) {
        const n = ctz(reaching);
        if (first + lane + n >= rows || !isAllowed(load<u16>(numbers + (lane + n) * 2, 64), allowed)) continue;
        store<i32>(found + count * 8, first + lane + n);
        store<f32>(found + count++ * 8, load<f32>(spare + n * 4), 4);
      }
    }
  }
  return count;
}

/** The dot product of `query` with each of `count` vectors, all of 16-bit numbers. */
export function dotProducts(query: usize, vectors: usize, dimensions: usize, count: i32, products: usize): void {
  const bytes = dimensions * 2;
  for (let n = 0; n < count; n++, vectors += bytes) {
    let sums = i32x4.splat(0);
    let at: usize = 0;
    for (; at + 16 <= bytes; at += 16) {
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(query + at), v128.load(vectors + at)));
    }
    let sum = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
    sum += i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
    for (; at < bytes; at += 2) sum += i32(load<i16>(query + at)) * i32(load<i16>(vectors + at));
    store<i32>(products + n * 4, sum);
  }
}

function anyAllowed(docs: usize, allowed: usize): bool {
  for (let at: usize = 0; at < 32; at += 2) if (isAllowed(load<u16>(docs + at), allowed)) return true;
  return false;
}

function isAllowed(doc: u32, allowed: usize): bool {
  return ((u32(load<u8>(allowed + (doc >>> 3))) >>> (doc & 7)) & 1) !== 0;
}
