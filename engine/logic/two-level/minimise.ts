import type { Cover } from '../../design/primitives.ts';
import { Aig, not } from '../aig.ts';
import { Bdd, unlessOutOfWork } from '../bdd/bdd.ts';
import { buildDiagrams } from '../bdd/build.ts';
import { BddCubes } from '../bdd/cubes.ts';
import { coverOf, cubesOf } from './cube.ts';
import { factorCover } from './factor-cover.ts';
import { type Interval, improveCover } from './improve.ts';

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
