import type { Aig } from '../aig.ts';
import { BLOCK_WORDS, createKernel, type Kernel, wholeBlocks } from './kernel.ts';

/** Simulates an AIG on `32 * words` vectors at once. Each node has one row of bits, and each vector one lane. */
export class AigSimulator {
  readonly aig: Aig;
  /** The requested width, rounded up to whole blocks. */
  readonly words: number;
  /** Node n's row starts at `n * words`. */
  readonly rows: Int32Array;
  readonly kernel: Kernel;
  /** Arrays in the kernel's memory, for callers that go on to count bits. */
  readonly spare: readonly Int32Array[];
  private readonly fanins: Int32Array;

  constructor(aig: Aig, words = BLOCK_WORDS, spareLengths: readonly number[] = []) {
    this.aig = aig;
    this.words = wholeBlocks(words);
    const { kernel, arrays } = createKernel([2 * aig.andCount, aig.nodeCount * this.words, ...spareLengths]);
    this.kernel = kernel;
    [this.fanins, this.rows, ...this.spare] = arrays;
    for (let and = 0; and < aig.andCount; and++) {
      this.fanins[2 * and] = aig.fanin0[aig.firstAnd + and];
      this.fanins[2 * and + 1] = aig.fanin1[aig.firstAnd + and];
    }
  }

  /** A view to fill before `run`. */
  inputRow(input: number): Int32Array {
    return this.rows.subarray((input + 1) * this.words, (input + 2) * this.words);
  }

  run(): void {
    const { fanins, rows } = this;
    this.kernel.simulate(fanins.byteOffset, fanins.length / 2, rows.byteOffset, this.aig.firstAnd, 4 * this.words);
  }

  word(literal: number, index: number): number {
    return this.rows[(literal >> 1) * this.words + index] ^ -(literal & 1);
  }

  /** Copies the first `target.length` words of a literal's row. */
  read(literal: number, target: Int32Array = new Int32Array(this.words)): Int32Array {
    for (let index = 0; index < target.length; index++) target[index] = this.word(literal, index);
    return target;
  }
}
