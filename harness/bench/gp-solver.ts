import { synthesize } from '../../engine/flows/synthesize.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { SIZING_SOLVER } from '../../engine/methods/geometric-sizing/continuous-sizing.ts';
import { solve } from '../../engine/methods/geometric-sizing/solver/solve.ts';
import { formatFigure, formatTable } from '../system/terminal/table.ts';
import { headlineCases } from './common/headline.ts';
import { solveWithCvxopt } from './gp-solver/cvxopt.ts';
import { programsOf } from './gp-solver/netlist-programs.ts';

const CIRCUITS = ['sct', 'mux', 'frg1', 'count', 'term1', 'i2', 'x4', 'C432'];

/** `gp-solver [CIRCUIT…]`: our solver against CVXOPT, at its own accuracy and at the coarser one that `gp-sizing` asks for. */
export async function run(args: string[]): Promise<void> {
  const rows: (string | number)[][] = [];
  const worst = [0, 0];
  for (const prepared of await headlineCases(args.length > 0 ? args : CIRCUITS)) {
    const conditions = loadConditions(prepared.conditions);
    const { netlist } = await synthesize(readCircuit(prepared.circuitFile), conditions, { flow: 'baseline' });
    for (const [name, program] of programsOf(netlist, conditions)) {
      const theirs = solveWithCvxopt(program);
      const ours = [solve(program), solve(program, SIZING_SOLVER)];
      const errors = ours.map(({ objective }) => 100 * (objective / theirs.objective - 1));
      for (const [k, error] of errors.entries()) worst[k] = Math.max(worst[k], Math.abs(error));
      rows.push([
        ...[
          `${prepared.name}: ${name}`,
          netlist.cells().length,
          theirs.variables,
          theirs.status,
          formatFigure(theirs.objective),
        ],
        ...[ours[0].status, ours[0].evaluations, errors[0].toFixed(3), ours[1].evaluations, errors[1].toFixed(3)],
      ]);
    }
  }
  console.log(
    formatTable(
      ['program', 'gates', 'variables', 'CVXOPT', 'optimum', 'ours', 'passes', 'error %', 'coarse: passes', 'error %'],
      rows,
    ),
  );
  console.log(
    `${rows.length} programs; the worst error is ${worst[0].toFixed(3)}%, and ${worst[1].toFixed(3)}% at the coarse accuracy`,
  );
}
