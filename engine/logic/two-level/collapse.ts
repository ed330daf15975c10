import type { Cover } from '../../design/primitives.ts';
import { Aig, joined, not } from '../aig.ts';
import { unlessOutOfWork } from '../bdd/bdd.ts';
import { BddCubes } from '../bdd/cubes.ts';
import { ConeCutter } from '../edit/cone-cutter.ts';
import { type Cube, coverOf, cubesOf, literalCountOf } from './cube.ts';
import { buildSharedSums } from './extract.ts';
import { type Interval, improveCover, intervalOf } from './minimise.ts';

const DEFAULT_WORK = 20_000_000;

export interface CollapseOptions {
  /** With the graph's inputs and outputs: 1 where that output may be anything. */
  readonly dontCare?: Aig;
  readonly maxCubes?: number;
  /** Give an inverted cover where that has fewer literals. */
  readonly eitherPolarity?: boolean;
  /** For all outputs together, in steps of the decision diagram. */
  readonly work?: number;
}

export interface CollapsedOutput {
  readonly cover: Cover;
  /** For each input of the cover, its index among the graph's inputs. */
  readonly inputs: readonly number[];
}

/** Each output as a minimised cover of the inputs; undefined where that takes too many cubes or too much work. */
export function collapseOutputs(aig: Aig, options: CollapseOptions = {}): (CollapsedOutput | undefined)[] {
  const { dontCare, work = DEFAULT_WORK } = options;
  const outputCount = aig.outputs.length;
  const whole = dontCare ? joined([aig, dontCare]) : aig;
  const cutter = new ConeCutter(whole);
  let workLeft = work;
  return aig.outputs.map((_, output) => {
    if (workLeft <= 0) return undefined;
    const cone = cutter.cut([whole.outputs[output], whole.outputs[outputCount + output] ?? 0]);
    // One hard output may take several shares of the work, but not all of it.
    const share = workLeft / Math.max(1, (outputCount - output) / 4);
    workLeft -= share + cone.aig.nodeCount;
    return unlessOutOfWork(() => {
      const interval = intervalOf(cone.aig, share);
      const cover = coverWithin(interval, options);
      workLeft += Math.max(0, interval.bdd.workLeft);
      return cover && { cover, inputs: cone.inputs };
    });
  });
}

/**
 * Forgets the graph's structure: each output is collapsed to a minimised cover, and the covers are factored together.
 * Outputs that do not collapse keep their logic. Undefined if no output with logic collapses.
 */
export function collapseAndFactor(aig: Aig, options: CollapseOptions = {}): Aig | undefined {
  const collapsed = collapseOutputs(aig, options);
  if (collapsed.every((output, k) => !output || !aig.isAnd(aig.outputs[k] >> 1))) return undefined;
  const sums = collapsed.map((output) =>
    (output ? cubesOf(output.cover) : []).map((cube) =>
      cube.map((literal) => 2 * (output?.inputs[literal >> 1] ?? 0) + (literal & 1)).sort((a, b) => a - b),
    ),
  );
  const result = new Aig(aig.inputCount, aig.andCount);
  const factored = buildSharedSums(result, sums, result.inputLiterals(), options.work && 4 * options.work);
  const kept = result.append(aig);
  for (const [k, output] of collapsed.entries()) {
    result.outputs.push(output ? factored[k] ^ Number(output.cover.inverted) : kept[k]);
  }
  return result.compacted();
}

function coverWithin(interval: Interval, { maxCubes = 1000, eitherPolarity }: CollapseOptions): Cover | undefined {
  const { bdd, lower, upper } = interval;
  const cubes = new BddCubes(bdd);
  const plain = cubes.irredundantCover(lower, upper, maxCubes);
  const inverse = eitherPolarity
    ? cubes.irredundantCover(not(upper), not(lower), plain ? 2 * plain.length : maxCubes)
    : undefined;
  const costOf = (cover: Cube[] | undefined) => (cover ? literalCountOf(cover) : Number.POSITIVE_INFINITY);
  if (inverse && costOf(inverse) < costOf(plain)) {
    return coverOf(improveCover(inverse, { bdd, lower: not(upper), upper: not(lower) }), bdd.variableCount, true);
  }
  return plain && coverOf(improveCover(plain, interval), bdd.variableCount);
}
