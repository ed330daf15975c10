import fc from 'fast-check';
import { expect, it } from 'vitest';
import { range } from '../../../support/arrays.ts';
import { GeometricProgram, UNIT } from './program.ts';
import { solve } from './solve.ts';

/** A chain of inverters from a unit input to a load: the least effort is stages × load^(1/stages). */
function chain(stages, load) {
  const program = new GeometricProgram();
  const sizes = [UNIT, ...range(stages - 1).map(() => program.variable(0.01, 1e4))];
  const efforts = sizes.map((size, k) => [sizes[k + 1] ? 1 : load, program.power(size, -1), sizes[k + 1]]);
  return { program, sizes, delay: program.sum(efforts) };
}

it('finds the equal efforts of an inverter chain, and a bound just below them', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 30 }), fc.integer({ min: 2, max: 5000 }), (stages, load) => {
      const { program, delay } = chain(stages, load);
      program.objective = delay;
      const { status, objective, lowerBound } = solve(program, { tolerance: 1e-8 });
      const optimum = stages * load ** (1 / stages);
      expect(status).toBe('optimal');
      expect(objective / optimum).toBeCloseTo(1, 4);
      expect(lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-12));
      expect(lowerBound).toBeGreaterThan(0.99 * optimum);
    }),
    { seed: 1, numRuns: 30 },
  );
});

it('solves a program with limits, and prices them', () => {
  // The largest box with walls of area 100 and a floor of area 10: a square floor, and volume 25 × √10.
  const program = new GeometricProgram();
  const [height, width, depth] = range(3).map(() => program.variable(0.01, 100));
  const [h, w, d] = [height, width, depth].map((side) => program.power(side, -1));
  program.objective = program.product(program.product(h, w), d);
  program.limit(
    program.sum([
      [2, height, width],
      [2, height, depth],
    ]),
    100,
  );
  program.limit(program.product(width, depth), 10);
  const { status, objective, values, multipliers } = solve(program, { tolerance: 1e-7 });
  expect(status).toBe('optimal');
  expect(1 / objective).toBeCloseTo(25 * Math.sqrt(10), 3);
  expect(values[width]).toBeCloseTo(Math.sqrt(10), 2);
  // The volume is walls × √floor / 4.
  expect([...multipliers.prices].map((price) => price.toFixed(2))).toEqual(['1.00', '0.50']);
});

it('solves a maximum at its kink, not a smoothed one', () => {
  const program = new GeometricProgram();
  const x = program.variable(0.1, 100, 50);
  program.objective = program.maximum([[[1, x]], [[8, program.power(x, -2)]], [[0.5]]]);
  expect(solve(program, { tolerance: 1e-6 }).objective).toBeCloseTo(2, 4);
});

it('tells a limit that is out of reach, and comes as near as it can', () => {
  const { program, sizes, delay } = chain(3, 64);
  program.objective = program.sum(sizes.map((size) => [1, size]));
  program.limit(delay, 11);
  const { status, values } = solve(program);
  expect(status).toBe('infeasible');
  expect(values[delay]).toBeCloseTo(12, 2);
});

it('stops at the effort that it is allowed', () => {
  const { program, delay } = chain(200, 1000);
  program.objective = delay;
  const { status, lowerBound } = solve(program, { maxEvaluations: 2, tolerance: 1e-12 });
  expect(status).toBe('unfinished');
  expect(lowerBound).toBeLessThanOrEqual(200 * 1000 ** (1 / 200));
});

it('refuses what is not a geometric program', () => {
  const program = new GeometricProgram();
  const x = program.variable(1, 2);
  expect(() => program.sum([[-1, x]])).toThrow('coefficient -1');
  expect(() => program.power(program.sum([[1, x], [1]]), -1)).toThrow('only a variable');
  expect(() => program.variable(0, 1)).toThrow('no variable');
});
