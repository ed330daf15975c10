/**
 * Detailed placement: swaps, moves, reorderings and mirrorings, each of which leaves the rows legal, accepted as in
 * annealing from a temperature too low to undo the upper levels of the bisection. It also places the ports.
 */
import { clamp } from '../../../support/clamp.ts';
import { addTo } from '../../../support/multimap.ts';
import type { Random } from '../../../support/random.ts';
import { sum } from '../../../support/statistics.ts';
import { placePorts } from './ports.ts';
import type { RowLayout } from './row-layout.ts';
import type { Rows } from './rows.ts';
import { MAX_TRACKED_SLOTS, WireCost } from './wire-cost.ts';

/** Of all moves: mirrorings, and swaps. The rest put a cell between two others. */
const MIRROR_SHARE = 0.08;
const SWAP_SHARE = 0.7;
/** The share of the moves that aim at a neighbour, and how far the others go, in distances between cells. */
const DIRECTED_SHARE = 0.5;
const REACH = 2;
/** In distances between cells. */
const TILE_SIDE = 14;
const MAX_PUSHED = 8;
/** With their least gaps, the cells take this share of each row. */
const PADDED_FILL = 0.9;
const MAX_STAGES = 20;
/** Until this share of the stages, ports follow their nets along the edge. The last stages leave the gaps alone. */
const FREE_PORTS_SHARE = 0.7;
const STAGES_WITHOUT_SPREADING = 3;
/** Temperatures are in a cell's mean net weight times the distance between cells. */
const LAST_TEMPERATURE = 0.08;

/** The more moves there are, the more of the bisection's work it pays to melt. Fitted on the ISCAS-85 circuits. */
function firstTemperature(movesPerCell: number): number {
  return Math.max(LAST_TEMPERATURE, (movesPerCell / 400) ** 0.65);
}

export function improve(layout: RowLayout, movesPerCell: number, random: Random): void {
  const annealer = new Annealer(layout, random);
  const stages = clamp(Math.floor(movesPerCell / 4), 2, MAX_STAGES);
  const sweeps = Math.ceil(movesPerCell / stages);
  const first = firstTemperature(movesPerCell);
  for (let stage = 0; stage < stages; stage++) {
    const progress = stage / (stages - 1);
    if (progress >= FREE_PORTS_SHARE) annealer.fixPorts();
    annealer.sweep(sweeps, progress === 1 ? 0 : first * (LAST_TEMPERATURE / first) ** progress);
    if (stage < stages - STAGES_WITHOUT_SPREADING) annealer.spreadRows();
  }
  annealer.fixPorts();
}

class Annealer {
  private readonly layout: RowLayout;
  private readonly rows: Rows;
  private readonly wires: WireCost;
  private readonly random: Random;
  /** The distance between cells, if they were square. */
  private readonly pitchUm: number;
  /** By node. Weights span orders of magnitude, and one temperature would melt some cells while others are frozen. */
  private readonly scales: Float64Array;
  /** No row takes more than this, so that cells do not crowd into the middle of the core. */
  private readonly maxUsed: number;
  private targetRow = 0;
  private targetX = 0;

  constructor(layout: RowLayout, random: Random) {
    const { rows, graph, costs } = layout;
    this.layout = layout;
    this.rows = rows;
    this.wires = new WireCost(layout);
    this.random = random;
    this.pitchUm = Math.sqrt((rows.length * layout.stepUm * rows.rowCount * layout.rowHeightUm) / graph.nodeCount);
    this.scales = Float64Array.from(graph.cells, (_, node) => {
      const nets = graph.nodeNets
        .subarray(graph.nodeStarts[node], graph.nodeStarts[node + 1])
        .filter((net) => graph.slotCount(net) <= MAX_TRACKED_SLOTS);
      return this.pitchUm * (nets.reduce((total, net) => total + costs[net], 0) / Math.max(1, nets.length));
    });
    const meanUsed = sum(rows.used) / rows.rowCount;
    this.maxUsed = Math.min(rows.length, Math.max(1.1 * meanUsed, meanUsed + (2 * sum(rows.used)) / graph.nodeCount));
  }

  fixPorts(): void {
    this.layout.ports = placePorts(this.layout, this.wires);
    this.wires.setPorts(this.layout.ports);
  }

  /** Wires draw cells together. Gaps all along the rows keep room for moves, for routing and for cells that grow. */
  spreadRows(): void {
    const { rows } = this;
    for (let row = 0; row < rows.rowCount; row++) {
      const cells = rows.cellsOf(row);
      const middles = cells.map((cell) => rows.lefts[cell] + rows.widths[cell] / 2);
      rows.arrange(row, cells, middles, PADDED_FILL);
    }
    this.wires.refresh();
  }

  /** Tries `count` moves for each cell. A tile gets all of its moves at once, while its nets are in the cache. */
  sweep(count: number, temperature: number): void {
    const { random } = this;
    for (const tile of this.tiles()) {
      for (let round = 0; round < count; round++) {
        for (let k = 0; k < tile.length; k++) {
          const node = tile[k];
          const maxIncrease = -temperature * this.scales[node] * Math.log(1 - random.fraction());
          const kind = random.fraction();
          if (kind < MIRROR_SHARE) this.tryMirror(node, maxIncrease);
          else if (this.aim(node)) this.tryTarget(node, kind < MIRROR_SHARE + SWAP_SHARE, maxIncrease);
        }
      }
    }
  }

  /** The cells by squares of the core, whose borders lie elsewhere each time. */
  private tiles(): number[][] {
    const { rows, layout } = this;
    const sideUm = TILE_SIDE * this.pitchUm;
    const shift = this.random.fraction();
    const columns = Math.ceil((rows.length * layout.stepUm) / sideUm) + 1;
    const tiles = new Map<number, number[]>();
    for (let row = 0; row < rows.rowCount; row++) {
      const first = columns * Math.floor((row * layout.rowHeightUm) / sideUm + shift);
      for (const cell of rows.cellsOf(row))
        addTo(tiles, first + Math.floor((rows.lefts[cell] * layout.stepUm) / sideUm + shift), cell);
    }
    return [...tiles.values()];
  }

  /** Chooses a point near the node, or near one of its neighbours. False if that is off the rows. */
  private aim(node: number): boolean {
    const { rows, random, layout } = this;
    const { nodeStarts, nodeNets, netStarts } = layout.graph;
    let xUm = (rows.lefts[node] + rows.widths[node] / 2) * layout.stepUm;
    let yUm = (rows.rowOf[node] + 0.5) * layout.rowHeightUm;
    let reachUm = REACH * this.pitchUm;
    if (random.fraction() < DIRECTED_SHARE && nodeStarts[node + 1] > nodeStarts[node]) {
      const net = nodeNets[nodeStarts[node] + random.below(nodeStarts[node + 1] - nodeStarts[node])];
      const slot = netStarts[net] + random.below(netStarts[net + 1] - netStarts[net]);
      xUm = this.wires.points[2 * slot];
      yUm = this.wires.points[2 * slot + 1];
      reachUm /= 2;
    }
    this.targetX = (xUm + (2 * random.fraction() - 1) * (reachUm + layout.widthsUm[node] / 2)) / layout.stepUm;
    this.targetRow = Math.floor(
      (yUm + (2 * random.fraction() - 1) * Math.max(reachUm, layout.rowHeightUm)) / layout.rowHeightUm,
    );
    return this.targetRow >= 0 && this.targetRow < rows.rowCount && this.targetX >= 0 && this.targetX < rows.length;
  }

  private tryMirror(node: number, maxIncrease: number): void {
    const { rows, wires, layout } = this;
    layout.isMirrored[node] ^= 1;
    wires.tryAt(node, rows.lefts[node], rows.rowOf[node]);
    const isKept = wires.change() < maxIncrease;
    wires.endTrial(isKept);
    if (isKept) return;
    layout.isMirrored[node] ^= 1;
    wires.restore(node);
  }

  /** Most moves fail on the one or two cells' own nets, so the pushing of neighbours is only worked out for the rest. */
  private tryTarget(node: number, maySwap: boolean, maxIncrease: number): void {
    const { rows, wires, targetRow, targetX } = this;
    const { lefts, widths } = rows;
    const found = rows.cellAt(targetRow, targetX);
    const other = maySwap && found !== node && found < rows.cellCount && targetX < rows.right(found) ? found : -1;
    const homeRow = rows.rowOf[node];
    const growth = widths[node] - (other < 0 ? 0 : widths[other]);
    if (targetRow !== homeRow && growth !== 0) {
      if (rows.used[growth > 0 ? targetRow : homeRow] + Math.abs(growth) > this.maxUsed) return;
    }
    let left = Math.round(other < 0 ? targetX - widths[node] / 2 : lefts[other] - growth / 2);
    let otherLeft = Math.round(lefts[node] + growth / 2);
    if (other >= 0 && (other === rows.next[node] || other === rows.previous[node])) {
      left = other === rows.next[node] ? lefts[other] - growth : lefts[other];
      otherLeft = other === rows.next[node] ? lefts[node] : lefts[node] + growth;
    }
    wires.tryAt(node, left, targetRow);
    if (other >= 0) wires.tryAt(other, otherLeft, homeRow);
    if (wires.change() < maxIncrease) {
      rows.remove(node);
      if (other >= 0) rows.remove(other);
      const fits = this.insert(node, targetRow, left) && (other < 0 || this.insert(other, homeRow, otherLeft));
      if (this.conclude(fits, maxIncrease)) return;
    }
    wires.endTrial(false);
    wires.restore(node);
    if (other >= 0) wires.restore(other);
  }

  private insert(node: number, row: number, left: number): boolean {
    const { rows } = this;
    const before = rows.placeFor(row, left + rows.widths[node] / 2);
    if (rows.plan(before, rows.widths[node], left, MAX_PUSHED) === Number.POSITIVE_INFINITY) return false;
    rows.insert(node, before, rows.plannedLeft);
    return true;
  }

  /** Keeps the edits of the rows if they are cheap enough with all that they pushed, or takes them back. */
  private conclude(fits: boolean, maxIncrease: number): boolean {
    const { rows, wires } = this;
    const count = fits ? rows.editCount : 0;
    for (let edit = 0; edit < count; edit++) {
      const cell = rows.editedCell(edit);
      wires.tryAt(cell, rows.lefts[cell], rows.rowOf[cell]);
    }
    if (fits && wires.change() < maxIncrease) {
      wires.endTrial(true);
      rows.commit();
      return true;
    }
    rows.undo();
    for (let edit = 0; edit < count; edit++) wires.restore(rows.editedCell(edit));
    return false;
  }
}
