import { MinHeap } from '../../support/min-heap.ts';
import type { Path } from './buckets.ts';
import type { Demand } from './demand.ts';

/** A bend costs vias: as much as this share of a bucket's side. */
const BEND_COST = 0.1;
/** An estimate a little too high spares the search the many paths of equal length. */
const GREED = 1.05;

/** A* search. A state is a channel: the bucket, and the direction in which the path entered it. */
export class Maze {
  /** The states expanded so far. */
  work = 0;
  private readonly demand: Demand;
  private readonly costs: Float64Array;
  private readonly previous: Int32Array;
  /** The number of the search that reached a state, negated once the state is expanded. */
  private readonly marks: Int32Array;
  private readonly heap = new MinHeap();
  private search = 0;

  constructor(demand: Demand) {
    this.demand = demand;
    this.costs = new Float64Array(demand.buckets.channelCount);
    this.previous = new Int32Array(this.costs.length);
    this.marks = new Int32Array(this.costs.length);
  }

  /** A cheap path with the ends of `old`, at most `margin` buckets outside their box. */
  find(old: Path, tracks: number, margin: number): Path {
    const { demand, costs, previous, marks, heap } = this;
    const { columns, rows } = demand.buckets;
    const [fromColumn, fromRow] = [columns.indexAt(old[0]), rows.indexAt(old[1])];
    const [toColumn, toRow] = [columns.indexAt(old[old.length - 2]), rows.indexAt(old[old.length - 1])];
    const left = Math.max(0, Math.min(fromColumn, toColumn) - margin);
    const right = Math.min(columns.count - 1, Math.max(fromColumn, toColumn) + margin);
    const bottom = Math.max(0, Math.min(fromRow, toRow) - margin);
    const top = Math.min(rows.count - 1, Math.max(fromRow, toRow) + margin);
    const search = ++this.search;

    const reach = (column: number, row: number, direction: number, from: number): void => {
      const state = 2 * (row * columns.count + column) + direction;
      if (marks[state] === -search) return;
      const cost = from < 0 ? 0 : costs[from] + this.stepCost(from, state, tracks);
      if (marks[state] === search && cost >= costs[state]) return;
      marks[state] = search;
      costs[state] = cost;
      previous[state] = from;
      const leftNm = Math.abs(column - toColumn) * columns.sideNm + Math.abs(row - toRow) * rows.sideNm;
      heap.push(state, cost + GREED * leftNm);
    };
    heap.size = 0;
    reach(fromColumn, fromRow, 0, -1);
    reach(fromColumn, fromRow, 1, -1);
    for (;;) {
      const state = heap.pop();
      if (marks[state] === -search) continue;
      marks[state] = -search;
      this.work++;
      const column = (state >> 1) % columns.count;
      const row = ((state >> 1) - column) / columns.count;
      if (column === toColumn && row === toRow) return this.pathTo(state, old);
      if (column > left) reach(column - 1, row, 0, state);
      if (column < right) reach(column + 1, row, 0, state);
      if (row > bottom) reach(column, row - 1, 1, state);
      if (row < top) reach(column, row + 1, 1, state);
    }
  }

  /** From the middle of one bucket to the middle of the next. */
  private stepCost(from: number, to: number, tracks: number): number {
    const { demand } = this;
    const direction = to & 1;
    const { sideNm } = direction === 0 ? demand.buckets.columns : demand.buckets.rows;
    const price = (demand.price((from & ~1) | direction, tracks * sideNm) + demand.price(to, tracks * sideNm)) / 2;
    return sideNm * ((from & 1) === direction ? price : price + BEND_COST);
  }

  /** Each bend lies at the place in its bucket that is nearest to the end, so a monotone path has no detour. */
  private pathTo(last: number, old: Path): Path {
    const { columns, rows } = this.demand.buckets;
    const bends: number[] = [];
    for (let state = last; this.previous[state] >= 0; state = this.previous[state]) {
      if ((state ^ this.previous[state]) & 1) bends.push(this.previous[state]);
    }
    const [endX, endY] = old.slice(-2);
    let [x, y] = old;
    const path = [x, y];
    for (const state of bends.reverse()) {
      if (state & 1) y = rows.nearest(Math.floor((state >> 1) / columns.count), endY);
      else x = columns.nearest((state >> 1) % columns.count, endX);
      path.push(x, y);
    }
    path.push(last & 1 ? x : endX, last & 1 ? endY : y, endX, endY);
    return path;
  }
}
