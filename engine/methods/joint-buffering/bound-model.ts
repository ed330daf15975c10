import type { GeometricProgram, Quantity, Term } from '../geometric-sizing/solver/program.ts';

/**
 * `line` is the paper's: the straight line from the unbuffered gate to the most strongly buffered one. A geometric
 * program may also hold a power of the ratio, which bends the other way and stays closer to the real buffered gates.
 * `envelope` is the larger of the line and the best such power, so its bound is never looser.
 */
export type BoundShape = 'line' | 'envelope';

/** A gate's internal delay or power: `unbuffered`, or with a buffer `unbuffered + step + perRatio × ratio`. */
export interface Figure {
  readonly unbuffered: number;
  readonly step: number;
  readonly perRatio: number;
}

/** The size of a gate's buffer over its own. */
export interface Ratio {
  readonly quantity: Quantity;
  readonly min: number;
  readonly max: number;
}

const EPSILON = 1e-12;
const SEARCH_STEPS = 40;

/** A quantity that is the unbuffered figure at the least ratio, and at most the buffered figure at every other. */
export function boundOn(program: GeometricProgram, figure: Figure, ratio: Ratio, shape: BoundShape): Quantity {
  const { quantity, min, max } = ratio;
  const { unbuffered, step, perRatio } = figure;
  if (unbuffered < EPSILON) return program.sum([[EPSILON]]);
  const exponentTo = (to: number): number => Math.log1p((step + perRatio * to) / unbuffered) / Math.log(to / min);
  const monomial = (exponent: number): Term[] => [
    [unbuffered, program.power(program.sum([[1 / min, quantity]]), exponent)],
  ];
  const slope = (step + perRatio * max) / (max - min);
  // A posynomial cannot hold a line with a negative constant. The monomial through the same two points lies below it.
  const line: Term[] =
    unbuffered >= slope * min ? [[unbuffered - slope * min], [slope, quantity]] : monomial(exponentTo(max));
  return program.maximum(shape === 'line' ? [line] : [line, monomial(minOf(exponentTo, min, max))]);
}

/** The least value of a function that first falls and then rises, by ternary search. */
function minOf(valueAt: (point: number) => number, min: number, max: number): number {
  let [low, high] = [min, max];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const third = (high - low) / 3;
    if (valueAt(low + third) < valueAt(high - third)) high -= third;
    else low += third;
  }
  return valueAt(high);
}
