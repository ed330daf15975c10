/**
 * Fast extraction (Rajski and Vasudevamurthy, "The Testability-Preserving Concurrent Decomposition and Factorization of
 * Boolean Expressions"): the single-cube and double-cube divisors that several sums share are extracted greedily, and
 * what is left is factored.
 */
import { popcount } from '../../support/bits.ts';
import type { Aig } from '../aig.ts';
import { type Cube, coverOf } from './cube.ts';
import { complementOf, DivisorWeights, MAX_LITERAL } from './divisor-weights.ts';
import { factorCover } from './factor-cover.ts';

/** In pairs of cubes or of literals looked at. */
const DEFAULT_WORK = 30_000_000;

interface Product {
  readonly sum: Product[];
  cube: Cube;
  /** A bit for each literal, hashed. */
  signature: number;
}

/** Adds several sums of products over the same inputs to a graph, and returns their literals. */
export function buildSharedSums(
  aig: Aig,
  sums: readonly (readonly Cube[])[],
  inputs: readonly number[],
  work = DEFAULT_WORK,
): number[] {
  const extractor = new Extractor(inputs.length, sums, work);
  return buildSums(aig, extractor.run(), inputs).slice(0, sums.length);
}

/** Sum k is variable `inputs.length + k` in the others. */
function buildSums(aig: Aig, sums: readonly (readonly Cube[])[], inputs: readonly number[]): number[] {
  const literals = [...inputs, ...sums.map(() => -1)];
  const stack = sums.map((_, k) => inputs.length + k).reverse();
  while (stack.length > 0) {
    const variable = stack.pop() as number;
    if (literals[variable] >= 0) continue;
    const cubes = sums[variable - inputs.length];
    const support = [...new Set(cubes.flat().map((literal) => literal >> 1))];
    const missing = support.filter((other) => literals[other] < 0);
    if (missing.length > 0) {
      stack.push(variable, ...missing);
      continue;
    }
    const local = new Map(support.map((other, k) => [other, 2 * k]));
    const renamed = cubes.map((cube) => cube.map((literal) => (local.get(literal >> 1) as number) + (literal & 1)));
    literals[variable] = factorCover(
      aig,
      coverOf(renamed, support.length),
      support.map((other) => literals[other]),
    );
  }
  return literals.slice(inputs.length);
}

class Extractor {
  private readonly inputCount: number;
  private readonly sums: Product[][] = [];
  /** For each literal, the products that have it or once had it. */
  private readonly users: Product[][] = [];
  private readonly weights = new DivisorWeights();
  private workLeft: number;

  constructor(inputCount: number, sums: readonly (readonly Cube[])[], work: number) {
    this.inputCount = inputCount;
    this.workLeft = this.nextLiteral + 2 * sums.length < MAX_LITERAL ? work : 0;
    for (const cubes of sums) this.addSum(cubes);
  }

  run(): Cube[][] {
    while (this.workLeft > 0 && this.nextLiteral < MAX_LITERAL) {
      const divisor = this.weights.takeBest();
      if (!divisor) break;
      const complement = complementOf(divisor);
      this.substitute(divisor, this.nextLiteral);
      if (complement) this.substitute(complement, this.nextLiteral + 1);
      this.addSum(divisor);
    }
    return this.sums.map((sum) => sum.map((product) => product.cube));
  }

  private get nextLiteral(): number {
    return 2 * (this.inputCount + this.sums.length);
  }

  private addSum(cubes: readonly Cube[]): void {
    const sum: Product[] = [];
    this.sums.push(sum);
    for (const cube of cubes) {
      const product = { sum, cube, signature: 0 };
      sum.push(product);
      this.count(product, 1);
      for (const literal of cube) this.usersOf(literal).push(product);
    }
  }

  private usersOf(literal: number): Product[] {
    while (this.users.length <= literal) this.users.push([]);
    return this.users[literal];
  }

  private substitute([first, second]: readonly Cube[], literal: number): void {
    const users = this.usersOf(first[0]).filter((product) => product.cube.includes(first[0]));
    this.users[first[0]] = users;
    this.workLeft -= users.length;
    for (const product of users) {
      if (!holdsAll(product.cube, first)) continue;
      const base = product.cube.filter((other) => !first.includes(other));
      if (second && !this.removePartner(product.sum, base, second)) continue;
      this.count(product, -1);
      product.cube = [...base, literal];
      this.count(product, 1);
      this.usersOf(literal).push(product);
    }
  }

  private removePartner(sum: Product[], base: Cube, rest: Cube): boolean {
    if (rest.some((literal) => base.includes(literal))) return false;
    const size = base.length + rest.length;
    const at = sum.findIndex(({ cube }) => cube.length === size && holdsAll(cube, rest) && holdsAll(cube, base));
    this.workLeft -= sum.length;
    if (at < 0) return false;
    this.count(sum[at], -1);
    sum.splice(at, 1)[0].cube = [];
    return true;
  }

  private count(product: Product, sign: number): void {
    const { sum, cube } = product;
    this.workLeft -= sum.length + 4 * cube.length * cube.length;
    if (this.workLeft <= 0) return;
    this.weights.countCube(cube, sign);
    let signature = 0;
    for (const literal of cube) signature |= 1 << (literal % 30);
    product.signature = signature;
    for (const other of sum) {
      if (other !== product && popcount(signature ^ other.signature) <= 4)
        this.weights.countPair(cube, other.cube, sign);
    }
  }
}

function holdsAll(cube: Cube, part: Cube): boolean {
  for (const literal of part) if (!cube.includes(literal)) return false;
  return true;
}
