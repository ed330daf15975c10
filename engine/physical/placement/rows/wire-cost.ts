import type { Box } from '../../../design/kd-tree.ts';
import type { LibraryCell } from '../../../design/library-cell.ts';
import type { Point } from '../../../design/placement.ts';
import { distanceToEdge } from '../../floorplan/core.ts';
import type { RowLayout } from './row-layout.ts';

/** One cell hardly moves the box of a larger net, and to measure that box at every move would cost the most. */
export const MAX_TRACKED_SLOTS = 100;

/** The weighted half perimeters of the nets, kept up to date through trial moves. */
export class WireCost {
  /** x and y of each slot. */
  readonly points: Float64Array;
  private readonly layout: RowLayout;
  private readonly die: Box;
  /** x and y of each pin of each node, from the middle of the upright cell. */
  private readonly offsets: Float64Array;
  /** By net: left, bottom, right and top of its ports, or an empty box. */
  private readonly portBoxes: Float64Array;
  private arePortsFree = true;
  private readonly lengths: Float64Array;
  /** The nets that the trial touched, their lengths in it, and by net whether it is among them. */
  private readonly touched: Int32Array;
  private readonly trialLengths: Float64Array;
  private readonly isTouched: Uint8Array;
  private touchedCount = 0;

  constructor(layout: RowLayout) {
    const { netCount, slotNodes } = layout.graph;
    this.layout = layout;
    this.die = layout.outline.die;
    this.points = new Float64Array(2 * slotNodes.length);
    this.offsets = pinOffsetsOf(layout);
    this.portBoxes = new Float64Array(4 * netCount);
    this.lengths = new Float64Array(netCount);
    this.touched = new Int32Array(netCount);
    this.trialLengths = new Float64Array(netCount);
    this.isTouched = new Uint8Array(netCount);
    this.setPorts(undefined);
  }

  /** Without ports, each is taken to be on the edge nearest to its net. */
  setPorts(ports: readonly Point[] | undefined): void {
    const { portBoxes } = this;
    for (let at = 0; at < portBoxes.length; at++)
      portBoxes[at] = at & 2 ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
    for (const [port, { x, y }] of ports?.entries() ?? []) {
      const at = 4 * this.layout.graph.portNets[port];
      if (at < 0) continue;
      portBoxes[at] = Math.min(portBoxes[at], x);
      portBoxes[at + 1] = Math.min(portBoxes[at + 1], y);
      portBoxes[at + 2] = Math.max(portBoxes[at + 2], x);
      portBoxes[at + 3] = Math.max(portBoxes[at + 3], y);
    }
    this.arePortsFree = !ports;
    this.refresh();
  }

  /** Reads every cell's place anew. */
  refresh(): void {
    const { nodeCount, netCount } = this.layout.graph;
    for (let node = 0; node < nodeCount; node++) this.restore(node);
    for (let net = 0; net < netCount; net++) this.lengths[net] = this.measure(net);
  }

  /** The box round a net's cells' pins; undefined if it has only ports. */
  boxOf(net: number): Box | undefined {
    const { netStarts } = this.layout.graph;
    if (netStarts[net] === netStarts[net + 1]) return undefined;
    const box = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
    for (let at = 2 * netStarts[net]; at < 2 * netStarts[net + 1]; at += 2) {
      box.left = Math.min(box.left, this.points[at]);
      box.right = Math.max(box.right, this.points[at]);
      box.bottom = Math.min(box.bottom, this.points[at + 1]);
      box.top = Math.max(box.top, this.points[at + 1]);
    }
    return box;
  }

  /** Adds to the trial that a node is at `left` in `row`. */
  tryAt(node: number, left: number, row: number): void {
    const { nodeStarts, nodeNets } = this.layout.graph;
    this.setPins(node, left, row);
    for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
      const net = nodeNets[at];
      if (this.isTouched[net]) continue;
      this.isTouched[net] = 1;
      this.touched[this.touchedCount++] = net;
    }
  }

  /** What the trial adds to the cost. */
  change(): number {
    const { costs, graph } = this.layout;
    let change = 0;
    for (let k = 0; k < this.touchedCount; k++) {
      const net = this.touched[k];
      const length = graph.slotCount(net) > MAX_TRACKED_SLOTS ? this.lengths[net] : this.measure(net);
      this.trialLengths[k] = length;
      change += costs[net] * (length - this.lengths[net]);
    }
    return change;
  }

  /** After `change`. A trial that is not kept needs each of its nodes restored. */
  endTrial(isKept: boolean): void {
    for (let k = 0; k < this.touchedCount; k++) {
      if (isKept) this.lengths[this.touched[k]] = this.trialLengths[k];
      this.isTouched[this.touched[k]] = 0;
    }
    this.touchedCount = 0;
  }

  /** Puts a node's pins where the rows have it. */
  restore(node: number): void {
    this.setPins(node, this.layout.rows.lefts[node], this.layout.rows.rowOf[node]);
  }

  private setPins(node: number, left: number, row: number): void {
    const { layout, points, offsets } = this;
    const { nodeStarts, nodeSlots } = layout.graph;
    const x = left * layout.stepUm + layout.widthsUm[node] / 2;
    const y = (row + 0.5) * layout.rowHeightUm;
    const signX = 1 - 2 * layout.isMirrored[node];
    const signY = 1 - 2 * (row & 1);
    for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
      points[2 * nodeSlots[at]] = x + signX * offsets[2 * at];
      points[2 * nodeSlots[at] + 1] = y + signY * offsets[2 * at + 1];
    }
  }

  private measure(net: number): number {
    const { netStarts, portCounts } = this.layout.graph;
    const { points, portBoxes } = this;
    let left = portBoxes[4 * net];
    let bottom = portBoxes[4 * net + 1];
    let right = portBoxes[4 * net + 2];
    let top = portBoxes[4 * net + 3];
    for (let at = 2 * netStarts[net], end = 2 * netStarts[net + 1]; at < end; at += 2) {
      const x = points[at];
      const y = points[at + 1];
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < bottom) bottom = y;
      if (y > top) top = y;
    }
    const toEdge = this.arePortsFree && portCounts[net] > 0 ? distanceToEdge(this.die, left, bottom, right, top) : 0;
    return right - left + top - bottom + toEdge;
  }
}

function pinOffsetsOf({ graph, technology, widthsUm }: RowLayout): Float64Array {
  const { model, nodeSlots, slotNodes, slotPins } = graph;
  const offsets = new Float64Array(2 * nodeSlots.length);
  for (let at = 0; at < nodeSlots.length; at++) {
    const pin = slotPins[nodeSlots[at]];
    const { name, inputs, outputs } = model.libraryCell(model.pinCell(pin)) as LibraryCell;
    const macro = technology.macros.get(name);
    const point = macro?.pins.get((model.isOutputPin(pin) ? outputs : inputs)[model.pinIndex(pin)].name);
    if (!macro || !point) continue;
    offsets[2 * at] = (point.x / macro.widthUm - 0.5) * widthsUm[slotNodes[nodeSlots[at]]];
    offsets[2 * at + 1] = point.y - macro.heightUm / 2;
  }
  return offsets;
}
