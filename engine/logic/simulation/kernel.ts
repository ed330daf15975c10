/**
 * The bit-parallel simulation kernel. A signal's values on many vectors are one row of bits, and a gate is a few
 * word operations on rows. It runs as WebAssembly SIMD (kernel.as.ts). Node reserves 10 GB of address space for each
 * WebAssembly memory, so where `ulimit -v` forbids that, the same functions run in JavaScript, with the same results.
 */
import { readFileSync } from 'node:fs';
import { lowestBit, popcount } from '../../support/bits.ts';
import { packagePath } from '../../support/package-path.ts';

/** Arguments are byte addresses. An operand is the address of a row, or `~address` for the row's complement. */
export interface Kernel {
  /** `fanins` holds two literals for each of `count` ANDs; the first AND writes row `firstAnd`. Rows are whole blocks. */
  simulate(fanins: number, count: number, rows: number, firstAnd: number, rowBytes: number): void;
  /** On whole blocks. */
  xorInto(target: number, source: number, bytes: number): void;
  /** For each of `count` pairs of row numbers, adds to its total the bits set in both rows. Rows are whole blocks. */
  countCommonBits(pairs: number, count: number, rows: number, rowBytes: number, totals: number): void;
  and(target: number, operandA: number, operandB: number, bytes: number): void;
  /** A sum of `count` cubes, as `Isop` writes them, over an array of operands; XORed with the word `flip`. */
  cover(target: number, cubes: number, count: number, operands: number, flip: number, bytes: number): void;
  /** The bits set in `a ^ (b & maskOfB)`. */
  countDifferences(a: number, b: number, maskOfB: number, bytes: number): number;
}

/** The 32-bit words of one block. */
export const BLOCK_WORDS = 16;

const PAGE_WORDS = 16384;
let compiled: WebAssembly.Module | undefined;
/** A failed reservation costs several garbage collections, so there is no second try. */
let canReserve = true;

export function wholeBlocks(words: number): number {
  return Math.ceil(words / BLOCK_WORDS) * BLOCK_WORDS;
}

/** A kernel with a memory of its own, cut into zeroed arrays of the given lengths. Their `byteOffset` is their address. */
export function createKernel(lengths: readonly number[]): { kernel: Kernel; arrays: Int32Array[] } {
  let words = 0;
  const starts = lengths.map((length) => {
    const start = words;
    words += wholeBlocks(length);
    return start;
  });
  // The last vector of a row may reach past it.
  const memory = reserveMemory(Math.ceil((words + BLOCK_WORDS) / PAGE_WORDS));
  const buffer = memory?.buffer ?? new ArrayBuffer(4 * words);
  const kernel = memory ? simdKernel(memory) : new PlainKernel(new Int32Array(buffer));
  return { kernel, arrays: lengths.map((length, k) => new Int32Array(buffer, 4 * starts[k], length)) };
}

function reserveMemory(pages: number): WebAssembly.Memory | undefined {
  try {
    return canReserve ? new WebAssembly.Memory({ initial: pages, maximum: pages }) : undefined;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    canReserve = false;
    return undefined;
  }
}

function simdKernel(memory: WebAssembly.Memory): Kernel {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath('dist/engine/logic/simulation/kernel.wasm')));
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernel;
}

export class PlainKernel implements Kernel {
  private readonly memory: Int32Array;

  constructor(memory: Int32Array) {
    this.memory = memory;
  }

  simulate(fanins: number, count: number, rows: number, firstAnd: number, rowBytes: number): void {
    for (let and = 0; and < count; and++) {
      const a = this.memory[(fanins >> 2) + 2 * and];
      const b = this.memory[(fanins >> 2) + 2 * and + 1];
      const target = rows + (firstAnd + and) * rowBytes;
      this.and(target, (rows + (a >> 1) * rowBytes) ^ -(a & 1), (rows + (b >> 1) * rowBytes) ^ -(b & 1), rowBytes);
    }
  }

  xorInto(target: number, source: number, bytes: number): void {
    for (let at = 0; at < bytes; at += 4) this.memory[(target + at) >> 2] ^= this.word(source, at);
  }

  countCommonBits(pairs: number, count: number, rows: number, rowBytes: number, totals: number): void {
    for (let pair = 0; pair < count; pair++) {
      const a = rows + this.word(pairs, 8 * pair) * rowBytes;
      const b = rows + this.word(pairs, 8 * pair + 4) * rowBytes;
      for (let at = 0; at < rowBytes; at += 4) {
        this.memory[(totals >> 2) + pair] += popcount(this.word(a, at) & this.word(b, at));
      }
    }
  }

  and(target: number, a: number, b: number, bytes: number): void {
    for (let at = 0; at < bytes; at += 4) this.memory[(target + at) >> 2] = this.word(a, at) & this.word(b, at);
  }

  cover(target: number, cubes: number, count: number, operands: number, flip: number, bytes: number): void {
    for (let at = 0; at < bytes; at += 4) {
      let sum = 0;
      for (let cube = 0; cube < count; cube++) {
        let product = -1;
        for (let literals = this.word(cubes, 4 * cube); literals !== 0; literals &= literals - 1) {
          const literal = lowestBit(literals);
          product &= this.word(this.word(operands, 4 * (literal >> 1)) ^ -(literal & 1), at);
        }
        sum |= product;
      }
      this.memory[(target + at) >> 2] = sum ^ flip;
    }
  }

  countDifferences(a: number, b: number, maskOfB: number, bytes: number): number {
    let count = 0;
    for (let at = 0; at < bytes; at += 4) count += popcount(this.word(a, at) ^ (this.word(b, at) & maskOfB));
    return count;
  }

  private word(operand: number, at: number): number {
    const flip = operand >> 31;
    return this.memory[((operand ^ flip) + at) >> 2] ^ flip;
  }
}
