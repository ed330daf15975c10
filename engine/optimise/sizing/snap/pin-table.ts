import type { LibraryCell } from '../../../design/library-cell.ts';
import { EDGES } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { symmetriesOf } from '../../../library/catalog.ts';
import { lookUp } from '../../../library/table.ts';
import { grown } from '../../../support/arrays.ts';
import { nsPerFfOf } from '../ladder.ts';
import type { Sizing } from '../sizing.ts';

/** The delay that 1 ns more of slew typically adds to the gates that follow. It only guides, so a guess will do. */
export const SIZING_DELAY_PER_SLEW = 0.35;
/** How much faster than its delay a gate's slew typically grows with its load. */
const SLEW_PER_DELAY = 1.5;

/** How much a cell's paths lengthen for 1 fF more of load, through its delay and its slew. */
export function lagPerFfOf(size: LibraryCell | undefined): number {
  return size ? nsPerFfOf(size) * (1 + SLEW_PER_DELAY * SIZING_DELAY_PER_SLEW) : 0;
}

/** The pin orders of one size of a gate. A pairing is an input's net on some pin: `pin × inputs + input`. */
export interface PinOrders {
  /** The present order comes first. */
  readonly orders: readonly Uint8Array[];
  /** For each order, the pairing of each pin. */
  readonly pairingsOfOrder: readonly Int32Array[];
  /** Those that occur in any order. */
  readonly pairings: Int32Array;
}

const known = [new WeakMap<LibraryCell, PinOrders>(), new WeakMap<LibraryCell, PinOrders>()];

export function pinOrdersOf(size: LibraryCell, mayReorder: boolean): PinOrders {
  const cache = known[Number(mayReorder)];
  let found = cache.get(size);
  if (!found) {
    const orders = symmetriesOf(size).slice(0, mayReorder ? undefined : 1);
    const pairingsOfOrder = orders.map((order) => Int32Array.from(order, (input, pin) => pin * order.length + input));
    found = { orders, pairingsOfOrder, pairings: Int32Array.from(new Set(pairingsOfOrder.flatMap((all) => [...all]))) };
    cache.set(size, found);
  }
  return found;
}

/**
 * The delays and slews that one output of a gate would have in another size, for each input's net on each pin that it
 * may take. The orders of n inputs share n² pairings, so none of them needs a table of its own.
 */
export class PinTable {
  /** By 4 × pairing + 2 × input edge + output edge; −∞ where there is no such arc. */
  delaysNs = new Float64Array(64);
  /** By 2 × pairing + output edge. */
  private slewsNs = new Float64Array(32);
  /** By 2 × input + edge. */
  private inputSlewsNs = new Float64Array(8);
  private inputArrivalsNs = new Float64Array(8);
  /** By input. */
  private lagsPerFf = new Float64Array(4);
  /** By pairing. */
  private lagsNs = new Float64Array(16);
  // By output edge.
  private readonly loadsFf = new Float64Array(2);
  private readonly restsNs = new Float64Array(2);
  private readonly sizing: Sizing;

  constructor(sizing: Sizing) {
    this.sizing = sizing;
  }

  fill(cell: number, output: number, size: LibraryCell, { pairings }: PinOrders): void {
    this.readBoundaryConditions(cell, output, size);
    this.findLags(cell, size, pairings);
    const { delaysNs, slewsNs, inputSlewsNs, loadsFf } = this;
    const inputCount = size.inputs.length;
    for (const arc of size.outputs[output].arcs) {
      const loadFf = loadsFf[arc.outputEdge];
      for (let k = 0; k < pairings.length; k++) {
        const input = pairings[k] - arc.input * inputCount;
        if (input < 0 || input >= inputCount) continue;
        const slewNs = inputSlewsNs[2 * input + arc.inputEdge];
        const atDelay = 4 * pairings[k] + 2 * arc.inputEdge + arc.outputEdge;
        const atSlew = 2 * pairings[k] + arc.outputEdge;
        delaysNs[atDelay] = Math.max(delaysNs[atDelay], lookUp(arc.delayNs, slewNs, loadFf));
        slewsNs[atSlew] = Math.max(slewsNs[atSlew], lookUp(arc.slewNs, slewNs, loadFf));
      }
    }
  }

  slewNs(pairingsOfOrder: Int32Array, edge: number): number {
    let worst = 0;
    for (let pin = 0; pin < pairingsOfOrder.length; pin++)
      worst = Math.max(worst, this.slewsNs[2 * pairingsOfOrder[pin] + edge]);
    return worst;
  }

  /** How much later an input's net would switch, under the load of its new pin. */
  lagNs(pairing: number): number {
    return this.lagsNs[pairing];
  }

  /** The longest path through the output, from the gate and its drivers alone, as in Toh's figure 4-2. */
  pathNs(pairingsOfOrder: Int32Array): number {
    const { delaysNs, inputArrivalsNs } = this;
    const inputCount = pairingsOfOrder.length;
    let longestNs = -Infinity;
    for (let edge = 0; edge < 2; edge++) {
      const afterNs = this.restsNs[edge] + SIZING_DELAY_PER_SLEW * this.slewNs(pairingsOfOrder, edge);
      for (let pin = 0; pin < inputCount; pin++) {
        const pairing = pairingsOfOrder[pin];
        const input = pairing - pin * inputCount;
        const fromRiseNs = inputArrivalsNs[2 * input] + delaysNs[4 * pairing + edge];
        const fromFallNs = inputArrivalsNs[2 * input + 1] + delaysNs[4 * pairing + 2 + edge];
        longestNs = Math.max(longestNs, Math.max(fromRiseNs, fromFallNs) + this.lagsNs[pairing] + afterNs);
      }
    }
    return longestNs;
  }

  private findLags(cell: number, { inputs }: LibraryCell, pairings: Int32Array): void {
    const present = (this.sizing.model.libraryCell(cell) as LibraryCell).inputs;
    for (const pairing of pairings) {
      const input = pairing % inputs.length;
      const addedFf = inputs[(pairing - input) / inputs.length].capacitanceFf - present[input].capacitanceFf;
      this.lagsNs[pairing] = this.lagsPerFf[input] * addedFf;
    }
  }

  private readBoundaryConditions(cell: number, output: number, { inputs, storage }: LibraryCell): void {
    const { model, timer } = this.sizing;
    const pairingCount = inputs.length * inputs.length;
    const net = model.outputNet(cell, output);
    this.delaysNs = grown(this.delaysNs, 4 * pairingCount).fill(-Infinity, 0, 4 * pairingCount);
    this.slewsNs = grown(this.slewsNs, 2 * pairingCount).fill(0, 0, 2 * pairingCount);
    this.lagsNs = grown(this.lagsNs, pairingCount);
    this.inputSlewsNs = grown(this.inputSlewsNs, 2 * inputs.length);
    this.inputArrivalsNs = grown(this.inputArrivalsNs, 2 * inputs.length);
    this.lagsPerFf = grown(this.lagsPerFf, inputs.length);
    for (let input = 0; input < inputs.length; input++) {
      const source = storage ? NONE : model.inputNet(cell, input);
      for (const edge of EDGES) {
        this.inputSlewsNs[2 * input + edge] = source === NONE ? 0 : timer.slewNs(source, edge);
        this.inputArrivalsNs[2 * input + edge] =
          source !== NONE ? timer.arrivalNs(source, edge) : storage ? timer.startNs(net) : -Infinity;
      }
      const isDriven = source !== NONE && model.isDriven(source);
      this.lagsPerFf[input] = isDriven ? lagPerFfOf(timer.boundary.drivingCell(source)) : 0;
    }
    for (const edge of EDGES) {
      this.loadsFf[edge] = timer.loadFf(net, edge);
      this.restsNs[edge] = timer.downstreamDelayNs(net, edge) - SIZING_DELAY_PER_SLEW * timer.slewNs(net, edge);
    }
  }
}

export function sumOver(pairingsOfOrder: Int32Array, byPairing: ArrayLike<number>): number {
  let total = 0;
  for (let pin = 0; pin < pairingsOfOrder.length; pin++) total += byPairing[pairingsOfOrder[pin]];
  return total;
}
