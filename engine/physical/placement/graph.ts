import { isDeepStrictEqual } from 'node:util';
import { requireMapped } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { reversed } from '../../support/digraph.ts';
import { median } from '../../support/statistics.ts';

/** Even a net that costs nothing needs tracks, so each gets this share of the median weight on top of its own. */
const MIN_WEIGHT_SHARE = 0.03;
/** A larger net spans the core wherever its cells go, and to follow it would cost the square of its size. */
export const MAX_FOLLOWED_SLOTS = 500;

/**
 * A model as the placer sees it, at one moment. Its nodes are the library cells. Its nets are those that need a wire,
 * which a constant that no cell drives does not. Both are numbered densely; `cells` and `modelNets` lead back.
 */
export class PlacementGraph {
  readonly model: Model;
  readonly cells: Int32Array;
  readonly modelNets: Int32Array;
  /** A net's slots, the driver's first, are `netStarts[net]` up to `netStarts[net + 1]`. */
  readonly netStarts: Int32Array;
  readonly slotNodes: Int32Array;
  readonly slotPins: Int32Array;
  /** A node's pins are `nodeStarts[node]` up to `nodeStarts[node + 1]`. */
  readonly nodeStarts: Int32Array;
  readonly nodeNets: Int32Array;
  readonly nodeSlots: Int32Array;
  /** By net. */
  readonly portCounts: Int32Array;
  /** For each input bit and then each output bit; NONE for one without a wire. */
  readonly portNets: Int32Array;
  private readonly wiring: Int32Array;

  constructor(model: Model) {
    requireMapped(model);
    this.model = model;
    this.wiring = wiringOf(model);
    this.cells = Int32Array.from(model.cells().filter((cell) => model.libraryCell(cell)));
    const nodeOfCell = new Int32Array(model.cellCount);
    for (let node = 0; node < this.cells.length; node++) nodeOfCell[this.cells[node]] = node;
    const netOfModelNet = new Int32Array(model.netCount).fill(NONE);
    const [modelNets, starts, pins]: number[][] = [[], [0], []];
    for (let net = 0; net < model.netCount; net++) {
      if (!needsWire(model, net)) continue;
      if (!model.isInput(net)) pins.push(model.driverPin(net));
      for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) pins.push(pin);
      netOfModelNet[net] = modelNets.push(net) - 1;
      starts.push(pins.length);
    }
    this.modelNets = Int32Array.from(modelNets);
    this.netStarts = Int32Array.from(starts);
    this.slotPins = Int32Array.from(pins);
    this.slotNodes = this.slotPins.map((pin) => nodeOfCell[model.pinCell(pin)]);
    const byNode = reversed({ starts: this.netStarts, others: this.slotNodes }, this.cells.length);
    this.nodeStarts = byNode.starts;
    this.nodeNets = byNode.others;
    this.nodeSlots = byNode.origins;
    this.portCounts = this.modelNets.map((net) => Number(model.isInput(net)) + model.outputPortCount(net));
    this.portNets = Int32Array.from([...model.inputs, ...model.outputs], (net) => netOfModelNet[net] ?? NONE);
  }

  get nodeCount(): number {
    return this.cells.length;
  }

  get netCount(): number {
    return this.modelNets.length;
  }

  /** Whether the model still has just these cells and connections. To ask is much cheaper than to build the graph anew. */
  isCurrent(): boolean {
    return isDeepStrictEqual(this.wiring, wiringOf(this.model));
  }

  slotCount(net: number): number {
    return this.netStarts[net + 1] - this.netStarts[net];
  }

  /** From areas by cell to areas by node. */
  areasOf(areasUm2: Float64Array): Float64Array {
    return Float64Array.from(this.cells, (cell) => checked(areasUm2[cell], 'the area of cell', cell));
  }

  /** From weights by the model's net to weights by net, scaled to a median of about 1. Without any, all are equal. */
  weightsOf(netWeights?: Float64Array): Float64Array {
    const weights = Float64Array.from(this.modelNets, (net) =>
      checked(netWeights?.[net] ?? 0, 'the weight of net', net),
    );
    const typical = median(weights.filter((weight) => weight > 0));
    return weights.map((weight) => (typical > 0 ? weight / typical + MIN_WEIGHT_SHARE : 1));
  }

  /** By net: what 1 µm of the half perimeter of its box costs. */
  costsOf(weights: Float64Array): Float64Array {
    return weights.map((weight, net) => weight * treeToHalfPerimeter(this.slotCount(net) + this.portCounts[net]));
  }

  /** By node: about what it costs to move it 1 µm. Only two cells of a net bound it on an axis. Never 0. */
  massesOf(costs: Float64Array): Float64Array {
    const masses = new Float64Array(this.nodeCount).fill(1e-9);
    for (let net = 0; net < this.netCount; net++) {
      const share = costs[net] / Math.max(1, this.slotCount(net) / 2);
      for (let slot = this.netStarts[net]; slot < this.netStarts[net + 1]; slot++)
        masses[this.slotNodes[slot]] += share;
    }
    return masses;
  }
}

/** For random points; a fit to table 1 of Cheng, "RISA: accurate and efficient placement routability modeling". */
export function treeToHalfPerimeter(pinCount: number): number {
  return pinCount <= 3 ? 1 : Math.cbrt(pinCount / 3);
}

function wiringOf(model: Model): Int32Array {
  const { pinCount, cellCount, outputs } = model;
  const wiring = new Int32Array(pinCount + cellCount + outputs.length);
  for (let pin = 0; pin < pinCount; pin++) wiring[pin] = model.pinNet(pin);
  for (let cell = 0; cell < cellCount; cell++)
    wiring[pinCount + cell] = model.libraryCell(cell) ? model.outputPin(cell) : NONE;
  wiring.set(outputs, pinCount + cellCount);
  return wiring;
}

function needsWire(model: Model, net: number): boolean {
  if (model.firstSink(net) === NONE && model.outputPortCount(net) === 0) return false;
  return model.isInput(net) || model.libraryCell(model.driverCell(net)) !== undefined;
}

function checked(value: number, what: string, index: number): number {
  if (!(value >= 0 && value < Number.POSITIVE_INFINITY)) throw new Error(`${what} ${index} is ${value}`);
  return value;
}
