// AssemblyScript, built to WebAssembly SIMD. `Kernel` in kernel.ts says what each function does.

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

export function countCommonBits(pairs: usize, count: usize, rows: usize, rowBytes: usize, totals: usize): void {
  for (let pair: usize = 0; pair < count; pair++) {
    const row0 = rows + load<usize>(pairs + 8 * pair) * rowBytes;
    const row1 = rows + load<usize>(pairs + 8 * pair, 4) * rowBytes;
    let sums = i32x4.splat(0);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      sums = addOnes(sums, v128.and(v128.load(row0 + at), v128.load(row1 + at)));
    }
    store<i32>(totals + 4 * pair, load<i32>(totals + 4 * pair) + sumOfLanes(sums));
  }
}

export function and(target: usize, a: i32, b: i32, bytes: i32): void {
  for (let at = 0; at < bytes; at += 16) {
    storeUpTo(target + at, v128.and(loadOperand(a, at), loadOperand(b, at)), bytes - at);
  }
}

export function cover(target: usize, cubes: usize, count: usize, operands: usize, flip: i32, bytes: i32): void {
  for (let at = 0; at < bytes; at += 16) {
    let sum = i32x4.splat(0);
    for (let cube = cubes; cube < cubes + 4 * count; cube += 4) {
      let product = i32x4.splat(-1);
      for (let literals = load<i32>(cube); literals !== 0; literals &= literals - 1) {
        const literal = ctz(literals);
        product = v128.and(product, loadOperand(load<i32>(operands + 4 * (literal >> 1)) ^ -(literal & 1), at));
      }
      sum = v128.or(sum, product);
    }
    storeUpTo(target + at, v128.xor(sum, i32x4.splat(flip)), bytes - at);
  }
}

export function countDifferences(a: usize, b: usize, maskOfB: i32, bytes: i32): i32 {
  let sums = i32x4.splat(0);
  for (let at = 0; at < bytes; at += 16) {
    const differences = v128.xor(v128.load(a + at), v128.and(v128.load(b + at), i32x4.splat(maskOfB)));
    sums = addOnes(sums, v128.and(differences, lanesWithin(bytes - at)));
  }
  return sumOfLanes(sums);
}

function loadOperand(operand: i32, at: i32): v128 {
  const flip = operand >> 31;
  return v128.xor(v128.load((operand ^ flip) + at), i32x4.splat(flip));
}

function lanesWithin(bytes: i32): v128 {
  return i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(bytes));
}

/** A row may end within a vector, and what follows it must stay. */
function storeUpTo(target: usize, value: v128, bytes: i32): void {
  v128.store(target, bytes >= 16 ? value : v128.bitselect(value, v128.load(target), lanesWithin(bytes)));
}

function addOnes(sums: v128, bits: v128): v128 {
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(i8x16.popcnt(bits))));
}

function sumOfLanes(sums: v128): i32 {
  const low = i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
  return low + i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
}
