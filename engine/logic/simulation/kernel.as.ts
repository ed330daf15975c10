// AssemblyScript, built to WebAssembly SIMD. Arguments are byte addresses; a row is a multiple of 64 bytes.

/** `fanins` holds two literals for each of `count` ANDs; the first of them writes row `firstAnd`. */
export function simulate(fanins: usize, count: usize, rows: usize, firstAnd: usize, rowBytes: usize): void {
  let target = rows + firstAnd * rowBytes;
  for (let entry = fanins; entry < fanins + 8 * count; entry += 8) {
    const literal0 = load<usize>(entry);
    const literal1 = load<usize>(entry, 4);
    const flip0 = i32x4.splat(-i32(literal0 & 1));
    const flip1 = i32x4.splat(-i32(literal1 & 1));
    let row0 = rows + (literal0 >> 1) * rowBytes;
    let row1 = rows + (literal1 >> 1) * rowBytes;
    const end = target + rowBytes;
    do {
      v128.store(target, v128.and(v128.xor(v128.load(row0), flip0), v128.xor(v128.load(row1), flip1)));
      v128.store(target, v128.and(v128.xor(v128.load(row0, 16), flip0), v128.xor(v128.load(row1, 16), flip1)), 16);
      v128.store(target, v128.and(v128.xor(v128.load(row0, 32), flip0), v128.xor(v128.load(row1, 32), flip1)), 32);
      v128.store(target, v128.and(v128.xor(v128.load(row0, 48), flip0), v128.xor(v128.load(row1, 48), flip1)), 48);
      row0 += 64;
      row1 += 64;
      target += 64;
    } while (target < end);
  }
}

export function xorInto(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(target + at, v128.xor(v128.load(target + at), v128.load(source + at)));
  }
}

/** For each of `count` pairs of row numbers, adds to its total the number of bits that are set in both rows. */
export function countCommonBits(pairs: usize, count: usize, rows: usize, rowBytes: usize, totals: usize): void {
  for (let pair: usize = 0; pair < count; pair++) {
    const row0 = rows + load<usize>(pairs + 8 * pair) * rowBytes;
    const row1 = rows + load<usize>(pairs + 8 * pair, 4) * rowBytes;
    let sums = i32x4.splat(0);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const bytes = i8x16.popcnt(v128.and(v128.load(row0 + at), v128.load(row1 + at)));
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
    }
    const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
    const high = i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
    store<i32>(totals + 4 * pair, load<i32>(totals + 4 * pair) + low + high);
  }
}
