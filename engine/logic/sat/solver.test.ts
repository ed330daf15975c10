import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { truthTablesOf } from '../../testing/random-aig.ts';
import { Aig, not } from '../aig.ts';
import { evaluateOutputs } from '../testing/circuits.ts';
import { smallAigs } from '../testing/keeps-function.ts';
import { Solver } from './solver.ts';

/** Inputs that the solver calls free get `free`. */
function answerOf(solver: Solver, aig: Aig, free: number): number[] {
  return range(aig.inputCount).map((input) => [0, free, 1][solver.inputValue(input) + 1]);
}

function random3Sat(seed: number, variables: number): Aig {
  const random = new Random(seed);
  const aig = new Aig(variables);
  const clause = () => aig.orAll(range(3).map(() => aig.input(random.below(variables)) ^ random.below(2)));
  aig.outputs.push(aig.andAll(range(Math.round(4.3 * variables)).map(clause)));
  return aig;
}

function pigeonhole(holes: number): Aig {
  const aig = new Aig(holes * (holes + 1));
  const sits = range(holes + 1).map((pigeon) => range(holes).map((hole) => aig.input(pigeon * holes + hole)));
  const clashes = sits.flatMap((mine, k) => sits.slice(0, k).flatMap((its) => mine.map((x, h) => aig.and(x, its[h]))));
  aig.outputs.push(aig.andAll([...sits.map((choices) => aig.orAll(choices)), ...clashes.map(not)]));
  return aig;
}

test('one solver answers a series of questions as the truth tables do', () => {
  fc.assert(
    fc.property(smallAigs, (aig) => {
      const tables = truthTablesOf(aig);
      const solver = new Solver(aig);
      for (const [i, a] of aig.outputs.entries()) {
        for (const [j, b] of aig.outputs.entries()) {
          const answer = solver.solve(a, not(b));
          expect(answer).toBe((tables[i] & ~tables[j]) === 0n ? 'unsatisfiable' : 'satisfiable');
          for (const free of answer === 'satisfiable' ? [0, 1] : []) {
            const outputs = evaluateOutputs(aig, answerOf(solver, aig, free));
            expect([outputs[i], outputs[j]]).toEqual([1, 0]);
          }
        }
      }
    }),
    { seed: 4, numRuns: 150 },
  );
});

test('random 3-SAT at the threshold agrees with the truth table', () => {
  for (let seed = 0; seed < 60; seed++) {
    const aig = random3Sat(seed, 13);
    expect(new Solver(aig).solve(aig.outputs[0]) === 'satisfiable').toBe(truthTablesOf(aig)[0] !== 0n);
  }
});

test('answers to larger formulas, found after restarts and forgetting, satisfy them', () => {
  const satisfied = range(6).filter((seed) => {
    const aig = random3Sat(seed, 150);
    const solver = new Solver(aig);
    if (solver.solve(aig.outputs[0]) !== 'satisfiable') return false;
    expect(evaluateOutputs(aig, answerOf(solver, aig, 0))).toEqual([1]);
    return true;
  });
  expect(satisfied.length).toBeGreaterThan(0);
});

test('eight pigeons do not fit seven holes, which a small budget cannot show', () => {
  const aig = pigeonhole(7);
  const solver = new Solver(aig);
  expect(solver.solve(aig.outputs[0], undefined, 20)).toBe('undecided');
  expect(solver.solve(aig.outputs[0], undefined, 1e9, 1000)).toBe('undecided');
  expect(solver.solve(aig.outputs[0])).toBe('unsatisfiable');
});

test('required clauses bind every answer, and a core is a set of assumptions that cannot hold', () => {
  fc.assert(
    fc.property(smallAigs, fc.nat(), (aig, seed) => {
      const random = new Random(seed);
      aig.outputs.splice(0, Infinity, ...range(24).map(() => random.below(2 * aig.nodeCount)));
      const tables = truthTablesOf(aig);
      const solver = new Solver(aig);
      const some = () => range(1 + random.below(4)).map(() => random.below(24));
      const clauses = [];
      let allowed = -1n;
      for (let round = 0; round < 12; round++) {
        if (round % 2 === 0) {
          clauses.push(some());
          solver.require(clauses.at(-1).map((k) => aig.outputs[k]));
          allowed &= clauses.at(-1).reduce((any, k) => any | tables[k], 0n);
        }
        const assumed = some();
        const canHold = (ks) => ks.reduce((all, k) => all & tables[k], allowed) !== 0n;
        const answer = solver.solveAll(assumed.map((k) => aig.outputs[k]));
        expect(answer).toBe(canHold(assumed) ? 'satisfiable' : 'unsatisfiable');
        if (answer === 'unsatisfiable') {
          const core = solver.core();
          expect(canHold(assumed.filter((k) => core.includes(aig.outputs[k])))).toBe(false);
          continue;
        }
        const values = evaluateOutputs(aig, answerOf(solver, aig, round & 1));
        expect(assumed.every((k) => values[k]) && clauses.every((clause) => clause.some((k) => values[k]))).toBe(true);
      }
    }),
    { seed: 5, numRuns: 300 },
  );
});
