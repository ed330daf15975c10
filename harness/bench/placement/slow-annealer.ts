import type { Point } from '../../../engine/design/placement.ts';
import { range } from '../../../engine/support/arrays.ts';
import { Random } from '../../../engine/support/random.ts';
import { costOfNet, type Squares } from './squares.ts';

const STAGES = 100;
/** Lam's rule: the reach of a move is set so that this share is accepted. */
const WANTED_ACCEPTANCE = 0.3;

/** Plain simulated annealing from a random start, on a grid of slots. It shares no search code with the placer. */
export function anneal(squares: Squares, columns: number, rows: number, movesPerCell: number): Point[] {
  const { cellCount, nets, weights } = squares;
  const random = new Random(1);
  // Numbers from `cellCount` up are holes.
  const occupants = range(columns * rows);
  random.shuffle(occupants);
  const [xs, ys] = [0, 1].map(() => new Int32Array(occupants.length));
  const put = (cell: number, slot: number): void => {
    occupants[slot] = cell;
    xs[cell] = slot % columns;
    ys[cell] = Math.floor(slot / columns);
  };
  for (const [slot, cell] of occupants.entries()) put(cell, slot);
  const netsOf = occupants.map((): number[] => []);
  for (const [net, cells] of nets.entries()) for (const cell of cells) netsOf[cell].push(net);
  const costs = nets.map((_, net) => costOfNet(squares, net));
  // A net on both cells of a swap counts twice, but the swap does not change it.
  const costAround = (cell: number): number => {
    let cost = 0;
    for (const net of netsOf[cell]) cost += costs[net] * (span(nets[net], xs) + span(nets[net], ys));
    return cost;
  };
  const [hottest, coldest] = [10 * Math.max(...weights), 0.1 * Math.min(...weights)];
  let reach = Math.max(columns, rows);
  for (let stage = 0; stage <= STAGES; stage++) {
    const temperature = stage === STAGES ? 0 : hottest * (coldest / hottest) ** (stage / STAGES);
    const moves = (movesPerCell * cellCount) / STAGES;
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      const cell = random.below(cellCount);
      const x = xs[cell] + Math.round((2 * random.fraction() - 1) * reach);
      const y = ys[cell] + Math.round((2 * random.fraction() - 1) * reach);
      const [from, to] = [ys[cell] * columns + xs[cell], y * columns + x];
      if (x < 0 || x >= columns || y < 0 || y >= rows || from === to) continue;
      const other = occupants[to];
      const before = costAround(cell) + costAround(other);
      put(cell, to);
      put(other, from);
      if (costAround(cell) + costAround(other) - before <= -temperature * Math.log(1 - random.fraction())) accepted++;
      else {
        put(cell, from);
        put(other, to);
      }
    }
    reach = Math.max(2, Math.min(Math.max(columns, rows), reach * (1 - WANTED_ACCEPTANCE + accepted / moves)));
  }
  return range(cellCount).map((cell) => ({ x: xs[cell], y: ys[cell] }));
}

function span(cells: readonly number[], coordinates: Int32Array): number {
  let least = coordinates[cells[0]];
  let most = least;
  for (let k = 1; k < cells.length; k++) {
    least = Math.min(least, coordinates[cells[k]]);
    most = Math.max(most, coordinates[cells[k]]);
  }
  return most - least;
}
