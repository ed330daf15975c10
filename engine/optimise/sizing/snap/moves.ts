import type { LibraryCell } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { PinTable, pinOrdersOf, sumOver } from './pin-table.ts';
import type { Snapping } from './snapping.ts';

/** Another size or pin order for one gate, with an estimate of what it does. */
export interface Move {
  readonly cell: number;
  readonly size: LibraryCell;
  readonly order: Uint8Array;
  readonly addedCost: number;
  /** The longest path through the gate afterwards. */
  pathNs: number;
  /** By input, as they are now: how much later the input's net will switch. */
  readonly lagsNs: number[];
}

export class MoveFinder {
  private readonly snapping: Snapping;
  private readonly table: PinTable;
  private readonly pairingCosts: number[] = [];

  constructor(snapping: Snapping) {
    this.snapping = snapping;
    this.table = new PinTable(snapping.sizing);
  }

  /** The moves of a gate that add less than `costLimit`. */
  movesOf(cell: number, costLimit: number): Move[] {
    const { sizing, costs } = this.snapping;
    const ownCost = costs.own(cell, sizing.model.libraryCell(cell) as LibraryCell);
    return this.snapping.sizesFor(cell).flatMap((size) => this.movesTo(cell, size, ownCost, costLimit));
  }

  private movesTo(cell: number, size: LibraryCell, ownCost: number, costLimit: number): Move[] {
    const { sizing, costs, mayReorderPins } = this.snapping;
    const { model } = sizing;
    const { pairingCosts, table } = this;
    const master = model.libraryCell(cell) as LibraryCell;
    const inputCount = master.inputs.length;
    const pinOrders = pinOrdersOf(size, mayReorderPins);
    for (const pairing of pinOrders.pairings) {
      const input = pairing % inputCount;
      const pin = (pairing - input) / inputCount;
      const addedFf = size.inputs[pin].capacitanceFf - master.inputs[input].capacitanceFf;
      pairingCosts[pairing] = costs.ofPin(cell, input, size, pin) + costs.perFf(model.inputNet(cell, input)) * addedFf;
    }
    const moves = new Map<Move, Int32Array>();
    for (let k = size === master ? 1 : 0; k < pinOrders.orders.length; k++) {
      const addedCost = costs.standing(size) + sumOver(pinOrders.pairingsOfOrder[k], pairingCosts) - ownCost;
      if (addedCost >= costLimit) continue;
      const lagsNs = new Array(inputCount).fill(0);
      moves.set(
        { cell, size, order: pinOrders.orders[k], addedCost, pathNs: -Infinity, lagsNs },
        pinOrders.pairingsOfOrder[k],
      );
    }
    for (let output = 0; moves.size > 0 && output < size.outputs.length; output++) {
      if (model.outputNet(cell, output) === NONE) continue;
      table.fill(cell, output, size, pinOrders);
      for (const [move, pairings] of moves) {
        move.pathNs = Math.max(move.pathNs, table.pathNs(pairings));
        for (const pairing of pairings) move.lagsNs[pairing % inputCount] = table.lagNs(pairing);
      }
    }
    return [...moves.keys()];
  }
}
