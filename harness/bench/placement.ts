import { synthesize } from '../../engine/flows/synthesize.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { formatTable } from '../system/terminal/table.ts';
import { circuitNamed } from './common/circuits.ts';
import { withCpuSeconds } from './common/cpu-time.ts';
import { anneal } from './placement/slow-annealer.ts';
import { costOf, grid, placeSquares, squaresOf } from './placement/squares.ts';

const GRID_SIDES = [10, 32, 100];
const CIRCUITS = ['C880', 'C3540', 'C7552'];
/** Equal weights, and weights from 1 to 100. */
const DECADES = [0, 2];
const SLOW_MOVES_PER_CELL = 20_000;

/** `placement [CIRCUIT…]`: our weighted wire length against a known optimum, and against a slow annealer. */
export async function run(args: string[]): Promise<void> {
  const grids = GRID_SIDES.map((side) => {
    const squares = grid(side);
    const [{ points }, seconds] = withCpuSeconds(() => placeSquares(squares));
    return [`${side} × ${side}`, (costOf(squares, points) / squares.nets.length).toFixed(3), seconds.toFixed(1)];
  });
  console.log(formatTable(['grid', 'length / optimum', 'CPU s'], grids));

  const rows: (string | number)[][] = [];
  for (const name of args.length > 0 ? args : CIRCUITS) {
    const { netlist } = await synthesize(await circuitNamed(name), loadConditions(), { flow: 'baseline' });
    for (const decades of DECADES) {
      const squares = squaresOf(netlist, decades);
      const [ours, seconds] = withCpuSeconds(() => placeSquares(squares));
      const [slow, slowSeconds] = withCpuSeconds(() => anneal(squares, ours.columns, ours.rows, SLOW_MOVES_PER_CELL));
      const ratio = costOf(squares, ours.points) / costOf(squares, slow);
      rows.push([
        name,
        squares.cellCount,
        `1 to ${10 ** decades}`,
        ratio.toFixed(3),
        seconds.toFixed(1),
        slowSeconds.toFixed(1),
      ]);
    }
  }
  console.log(
    `\n${formatTable(['circuit', 'cells', 'weights', 'ours / annealer', 'our CPU s', "annealer's CPU s"], rows)}`,
  );
}
