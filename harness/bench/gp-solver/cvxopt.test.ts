import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { solve } from '../../../engine/methods/geometric-sizing/solver/solve.ts';
import { builtIn, randomNetlist } from '../../../engine/optimise/sizing/testing/netlists.ts';
import { lacking } from '../../../engine/testing/judges.ts';
import { PYTHON, solveWithCvxopt } from './cvxopt.ts';
import { programsOf } from './netlist-programs.ts';

it.for([false, true])(
  'has the optimum that CVXOPT finds, and a bound below it (flip-flops: %s)',
  (hasRegisters, context) => {
    if (spawnSync(PYTHON, ['-c', 'import cvxopt']).status !== 0) lacking(context, "Debian's python3-cvxopt");
    for (const program of programsOf(randomNetlist(9, 20, hasRegisters), { ...builtIn, loadFf: 20 }).values()) {
      const theirs = solveWithCvxopt(program);
      const ours = solve(program);
      expect([theirs.status, ours.status]).toEqual(['optimal', 'optimal']);
      expect(ours.objective / theirs.objective).toBeCloseTo(1, 3);
      expect(ours.lowerBound).toBeLessThanOrEqual(theirs.objective * 1.0001);
    }
  },
);
