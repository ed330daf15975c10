import { readFileSync } from 'node:fs';
import { packagePath } from '../../support/package-path.ts';

/** The exports of `kernel.as.ts`. */
export interface Kernel {
  simulate(fanins: number, count: number, rows: number, firstAnd: number, rowBytes: number): void;
  xorInto(target: number, source: number, bytes: number): void;
  countCommonBits(pairs: number, count: number, rows: number, rowBytes: number, totals: number): void;
}

/** The kernel works on rows of a multiple of this many 32-bit words. */
export const BLOCK_WORDS = 16;

const PAGE_WORDS = 16384;
let compiled: WebAssembly.Module | undefined;

/** A kernel with a memory of its own, cut into zeroed arrays of the given lengths. Their `byteOffset` is their address. */
export function createKernel(lengths: readonly number[]): { kernel: Kernel; arrays: Int32Array[] } {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath('dist/engine/logic/simulation/kernel.wasm')));
  let words = 0;
  const starts = lengths.map((length) => {
    const start = words;
    words += wholeBlocks(length);
    return start;
  });
  const memory = new WebAssembly.Memory({ initial: Math.ceil(words / PAGE_WORDS) + 1 });
  const kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernel;
  return { kernel, arrays: lengths.map((length, k) => new Int32Array(memory.buffer, 4 * starts[k], length)) };
}

export function wholeBlocks(words: number): number {
  return Math.ceil(words / BLOCK_WORDS) * BLOCK_WORDS;
}
