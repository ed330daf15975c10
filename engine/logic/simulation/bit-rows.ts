import { createKernel, type Kernel } from './kernel.ts';

const MAX_COVER_INPUTS = 16;
const MAX_CUBES = 1024;

/**
 * Rows of bits of any length, simulated one gate at a time. A row is named by its start in `data`. An operand is a
 * start, or `~start` for the complement of that row.
 */
export class BitRows {
  /** `reserve` may replace it. */
  data!: Int32Array;
  private kernel!: Kernel;
  private operands!: Int32Array;
  private cubes!: Int32Array;
  private operandsAddress = 0;
  private cubesAddress = 0;

  constructor(length: number) {
    this.allocate(length);
  }

  /** Makes `data` at least this long, and keeps what it holds. */
  reserve(length: number): void {
    const old = this.data;
    if (length <= old.length) return;
    this.allocate(Math.max(length, 2 * old.length));
    this.data.set(old);
  }

  and(target: number, operandA: number, operandB: number, words: number): void {
    this.kernel.and(4 * target, byteOperand(operandA), byteOperand(operandB), 4 * words);
  }

  /** In a matrix with rows of `words` words, sets one row to the AND of two others, which are given as literals. */
  andLiterals(row: number, a: number, b: number, words: number): void {
    const bytes = 4 * words;
    this.kernel.and(row * bytes, ((a >> 1) * bytes) ^ -(a & 1), ((b >> 1) * bytes) ^ -(b & 1), bytes);
  }

  /** Names one input of the next `cover`. */
  setInput(variable: number, operand: number): void {
    this.operands[variable] = byteOperand(operand);
  }

  /** The sum of the cubes, as `Isop` writes them, over the rows named by `setInput`; or its complement. */
  cover(target: number, cubes: Int32Array, inverts: boolean, words: number): void {
    if (cubes.length > MAX_CUBES) throw new RangeError(`a cover has ${cubes.length} cubes; the limit is ${MAX_CUBES}`);
    for (let cube = 0; cube < cubes.length; cube++) this.cubes[cube] = cubes[cube];
    this.kernel.cover(4 * target, this.cubesAddress, cubes.length, this.operandsAddress, inverts ? -1 : 0, 4 * words);
  }

  countOnes(start: number, words: number): number {
    return this.kernel.countDifferences(4 * start, 4 * start, 0, 4 * words);
  }

  /** In how many bits two rows differ. They may overlap. */
  countDifferences(startA: number, startB: number, words: number): number {
    return this.kernel.countDifferences(4 * startA, 4 * startB, -1, 4 * words);
  }

  /** `data` comes first, so that a start times four is its address. */
  private allocate(length: number): void {
    const { kernel, arrays } = createKernel([length, MAX_COVER_INPUTS, MAX_CUBES]);
    this.kernel = kernel;
    [this.data, this.operands, this.cubes] = arrays;
    this.operandsAddress = this.operands.byteOffset;
    this.cubesAddress = this.cubes.byteOffset;
  }
}

function byteOperand(operand: number): number {
  return (operand << 2) | ((operand >> 31) & 3);
}
