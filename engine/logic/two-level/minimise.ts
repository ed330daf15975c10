/**
 * Two-level minimisation by Espresso's loop of reduce, expand and irredundant (Brayton, Hachtel, McMullen and
 * Sangiovanni-Vincentelli, "Logic Minimization Algorithms for VLSI Synthesis"). A BDD takes the place of its tautology
 * checks, and outputs are minimised one at a time.
 */
import type { Cover } from '../../design/primitives.ts';
import { Random } from '../../support/random.ts';
import { Aig, FALSE, not } from '../aig.ts';
import { Bdd, unlessOutOfWork } from '../bdd/bdd.ts';
import { buildDiagrams } from '../bdd/build.ts';
import { BddCubes } from '../bdd/cubes.ts';
import { type Cube, coverOf, cubesOf, literalCountOf } from './cube.ts';
import { factorCover } from './factor-cover.ts';

const DEFAULT_WORK = 5_000_000;
const MAX_DIAGRAM_NODES = 100_000;

export interface MinimiseOptions {
  /** Over the same inputs: 1 where the value does not matter. */
  readonly dontCare?: Cover;
  /** In steps of the decision diagram. */
  readonly work?: number;
}

/** A cover of the same polarity with no more cubes; prime and irredundant unless the work runs out first. */
export function minimise(cover: Cover, { dontCare, work = DEFAULT_WORK }: MinimiseOptions = {}): Cover {
  const aig = new Aig(cover.inputCount);
  aig.outputs.push(factorCover(aig, { ...cover, inverted: false }, aig.inputLiterals()));
  aig.outputs.push(dontCare ? factorCover(aig, dontCare, aig.inputLiterals()) : 0);
  const cubes = unlessOutOfWork(() => {
    const interval = intervalOf(aig, work);
    const { bdd, lower, upper } = interval;
    const start = new BddCubes(bdd).irredundantCover(lower, upper, cover.cubeCount - 1);
    return improveCover(start ?? cubesOf(cover), interval);
  });
  return cubes ? coverOf(cubes, cover.inputCount, cover.inverted) : cover;
}

/** The graph's two outputs are a function and its don't-cares. */
export function intervalOf(aig: Aig, work: number): Interval {
  const bdd = new Bdd(aig.inputCount, work);
  const [value, free] = buildDiagrams(bdd, aig, MAX_DIAGRAM_NODES);
  return { bdd, lower: bdd.and(value, not(free)), upper: bdd.or(value, free) };
}

/** A function with don't-cares: it must be 1 on `lower`, and may be 1 on `upper`. */
export interface Interval {
  readonly bdd: Bdd;
  readonly lower: number;
  readonly upper: number;
}

/** Testing a literal costs an eighth of a diagram operation. */
const SCAN_SHIFT = 3;

/** When the diagram's work runs out, it returns the best cover so far. */
export function improveCover(start: readonly Cube[], interval: Interval): readonly Cube[] {
  const espresso = new Espresso(interval);
  const patience = start.length <= 16 ? 10 : 3;
  let best = start;
  unlessOutOfWork(() => {
    let cubes = start;
    for (let failures = 0, round = 0; failures < patience; round++) {
      cubes = espresso.trim(espresso.expand(cubes), false, 0);
      const change = cubes.length - best.length || literalCountOf(cubes) - literalCountOf(best);
      if (change <= 0) best = cubes;
      if (cubes.length <= 2) return;
      failures = change < 0 || round === 0 ? 0 : failures + 1;
      cubes = espresso.trim(cubes, true, round);
    }
  });
  return best;
}

class Espresso {
  private readonly interval: Interval;
  private readonly cubes: BddCubes;
  private readonly random = new Random(1);

  constructor(interval: Interval) {
    this.interval = interval;
    this.cubes = new BddCubes(interval.bdd);
  }

  /** Makes every cube prime, growing it towards the cubes that it can swallow. */
  expand(cover: readonly Cube[]): Cube[] {
    const { cubes } = this;
    const popularity = new Int32Array(cubes.held.length);
    for (const cube of cover) for (const literal of cube) popularity[literal]++;
    let pending = [...cover].sort((a, b) => b.length - a.length);
    const primes: Cube[] = [];
    while (pending.length > 0) {
      const prime = this.primeAround(pending.pop() as Cube, pending, popularity);
      this.interval.bdd.spend((pending.length * prime.length) >> SCAN_SHIFT);
      cubes.hold(prime, 1);
      pending = pending.filter((other) => this.sharedLiterals(other) < prime.length);
      cubes.hold(prime, 0);
      primes.push(prime);
    }
    return primes;
  }

  /** Drops the cubes that others cover. With `shrink`, the rest shrink to what only they cover. */
  trim(cover: readonly Cube[], shrink: boolean, round: number): Cube[] {
    const sign = shrink && round % 2 === 0 ? 1 : -1;
    const shuffled = [...cover];
    this.random.shuffle(shuffled);
    const kept: (Cube | undefined)[] = shuffled.sort((a, b) => sign * (a.length - b.length));
    for (const [index, cube] of kept.entries()) {
      kept[index] = undefined;
      const own = this.uncoveredPart(cube as Cube, kept);
      if (own !== FALSE) kept[index] = shrink ? this.cubes.cubeAround(own) : cube;
    }
    return kept.filter((cube) => cube !== undefined);
  }

  private primeAround(start: Cube, others: readonly Cube[], popularity: Int32Array): Cube {
    const { cubes } = this;
    const { held } = cubes;
    cubes.hold(start, 1);
    const essential = start.filter((literal) => !this.canDrop([literal], false));
    if (essential.length < start.length) {
      const reachable = others.filter((other) => essential.every((literal) => other.includes(literal)));
      reachable.sort((a, b) => this.sharedLiterals(b) - this.sharedLiterals(a));
      for (const other of reachable) {
        const lacking = start.filter((literal) => held[literal] === 1 && !other.includes(literal));
        if (lacking.length > 0) this.canDrop(lacking, true);
      }
      const optional = start.filter((literal) => held[literal] === 1 && !essential.includes(literal));
      for (const literal of optional.sort((a, b) => popularity[a] - popularity[b])) this.canDrop([literal], true);
    }
    const prime = start.filter((literal) => held[literal] === 1);
    cubes.hold(prime, 0);
    return prime;
  }

  /** Whether the held cube stays inside the upper bound without these literals. With `drop`, they then go. */
  private canDrop(literals: Cube, drop: boolean): boolean {
    const { cubes } = this;
    cubes.hold(literals, 0);
    const isInside = cubes.liesInside(this.interval.upper);
    if (!(isInside && drop)) cubes.hold(literals, 1);
    return isInside;
  }

  private sharedLiterals(cube: Cube): number {
    const { held } = this.cubes;
    let count = 0;
    for (let k = 0; k < cube.length; k++) count += held[cube[k]];
    return count;
  }

  private uncoveredPart(cube: Cube, others: readonly (Cube | undefined)[]): number {
    const { cubes } = this;
    const { held } = cubes;
    const { bdd, lower, upper } = this.interval;
    if (bdd.liveCount > 500_000) bdd.collect([lower, upper]);
    bdd.spend(others.length >> 1);
    let rest = bdd.and(cubes.functionOf(cube), lower);
    cubes.hold(cube, 1);
    const isOpposed = (literal: number) => held[not(literal)] === 1;
    for (const other of others) {
      if (rest === FALSE) break;
      if (other && !other.some(isOpposed)) rest = bdd.and(rest, not(cubes.functionOf(other)));
    }
    cubes.hold(cube, 0);
    return rest;
  }
}
