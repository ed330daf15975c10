import type { LibraryCell } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { grown, leastBy } from '../../../support/arrays.ts';
import { lagPerFfOf, type PinOrders, PinTable, pinOrdersOf, sumOver } from './pin-table.ts';
import type { Prices } from './prices.ts';
import type { Snapping } from './snapping.ts';

/** How an option's cost goes on when the load of one of its outputs changes. */
interface Drive {
  readonly perFf: number;
  /** How much more load the slew and load limits allow. */
  readonly spareFf: number;
  readonly loadFf: number;
  /** The longest path through the net with this option, and how it grows with the load. */
  readonly pathNs: number;
  readonly lagPerFf: number;
  /** The longest path through the net as it is. */
  readonly presentPathNs: number;
}

interface Driver {
  /** The least priced cost of a gate and of what drives it, up to a constant. */
  readonly cost: number;
  /** By output. */
  readonly drives: readonly Drive[];
}

/** One size of a gate in its best pin order. */
interface Option extends Driver {
  readonly size: LibraryCell;
  /** Undefined for the present order. */
  readonly order: Uint8Array | undefined;
}

/**
 * A path with slack has almost no weight, so its gates would all shrink until it is far too slow. The guard charges
 * for lengthening a path beyond `limitNs`, by the square of the excess.
 */
export interface Guard {
  readonly limitNs: number;
  readonly perSquareNs: number;
}

const IDLE: Drive = {
  perFf: 0,
  spareFf: Infinity,
  loadFf: 1,
  pathNs: -Infinity,
  lagPerFf: 0,
  presentPathNs: -Infinity,
};
/** A change must gain this share of the gate's own cost, or equal choices would swap for ever. */
const MIN_GAIN = 1e-3;
/** Slews are judged with the inputs' slews as they are, and those may grow in the same sweep. */
const SLEW_MARGIN = 0.97;
/** A load twice its limit costs this many times the whole netlist. */
const RULE_WEIGHT = 100;

/**
 * One dynamic program over the netlist, for the cells that minimise cost plus priced delay. From the inputs on, each
 * option of a gate gets the best cost of the gates behind it under the load that it puts on them; from the outputs
 * back, each gate then takes the option that is best for the load that its sinks have chosen. On a tree this is exact
 * to first order in the loads. Where a net fans out, each sink reckons with the choices made before its own.
 */
export class PricedSweep {
  private readonly snapping: Snapping;
  private readonly prices: Prices;
  private readonly table: PinTable;
  /** By net. */
  private drivers: (readonly Driver[] | undefined)[] = [];
  private byPairing = new Float64Array(64);
  private byOrder = new Float64Array(64);
  /** By pin order: what the guard charges. It helps to choose an order, and is then left to the order's `Drive`. */
  private lateCosts = new Float64Array(64);
  private ruleCost = 0;
  private guard: Guard = { limitNs: Infinity, perSquareNs: 0 };
  // By net, from the choices of the gates after it.
  private addedFf = new Float64Array(0);
  private addedNs = new Float64Array(0);

  constructor(snapping: Snapping, prices: Prices) {
    this.snapping = snapping;
    this.prices = prices;
    this.table = new PinTable(snapping.sizing);
  }

  /** Each gate may change with the given chance: gates that all move at once overshoot together. */
  run(chance: number, guard: Guard): void {
    const { sizing, costs, random } = this.snapping;
    const { model } = sizing;
    this.guard = guard;
    this.ruleCost = RULE_WEIGHT * costs.total();
    this.drivers = new Array(model.netCount).fill(undefined);
    for (const net of model.inputs) this.drivers[net] = [this.inputDriver(net)];
    const byCell = this.prices.cells.map((cell) => {
      const options = random.fraction() < chance ? this.optionsOf(cell) : [this.presentOption(cell)];
      for (let output = 0; output < model.outputCount(cell); output++) {
        if (model.outputNet(cell, output) !== NONE) this.drivers[model.outputNet(cell, output)] = options;
      }
      return options;
    });
    this.addedFf = new Float64Array(model.netCount);
    this.addedNs = new Float64Array(model.netCount);
    const chosen = this.prices.cells
      .toReversed()
      .map((cell, k) => ({ cell, ...this.choose(cell, byCell[byCell.length - 1 - k]) }));
    for (const { cell, size, order } of chosen) {
      if (order || size !== model.libraryCell(cell)) sizing.resize(cell, size, order);
    }
  }

  private choose(cell: number, options: readonly Option[]): Pick<Option, 'size' | 'order'> {
    const { model, timer } = this.snapping.sizing;
    const { addedFf, addedNs } = this;
    const master = model.libraryCell(cell) as LibraryCell;
    const costOf = (option: Option): number =>
      option.drives.reduce((total, drive, output) => {
        const net = model.outputNet(cell, output);
        return net === NONE ? total : total + this.driveCost(drive, addedFf[net], addedNs[net]);
      }, option.cost + this.interactionCost(cell, option));
    const { size, order, drives } = options.length === 1 ? options[0] : (leastBy(options, costOf) as Option);
    let [pathNs, longerNs] = [-Infinity, 0];
    for (const [output, drive] of drives.entries()) {
      const net = model.outputNet(cell, output);
      if (net === NONE || drive.presentPathNs === -Infinity || size.storage) continue;
      pathNs = Math.max(pathNs, drive.pathNs + drive.lagPerFf * addedFf[net] + addedNs[net]);
      longerNs = Math.max(longerNs, pathNs - drive.presentPathNs);
    }
    for (let pin = 0; pin < size.inputs.length; pin++) {
      const input = order?.[pin] ?? pin;
      const source = model.inputNet(cell, input);
      if (source === NONE) continue;
      addedFf[source] += size.inputs[pin].capacitanceFf - master.inputs[input].capacitanceFf;
      if (longerNs > 0)
        addedNs[source] = Math.max(addedNs[source], Math.min(longerNs, pathNs + timer.slackNs(source, 0)));
    }
    return { size, order };
  }

  /** An option was priced as if it alone changed its inputs' loads; this adds what the choices since then make of that. */
  private interactionCost(cell: number, { size, order }: Option): number {
    const { model } = this.snapping.sizing;
    const { inputs } = model.libraryCell(cell) as LibraryCell;
    let cost = 0;
    for (let pin = 0; pin < inputs.length; pin++) {
      const input = order?.[pin] ?? pin;
      const source = model.inputNet(cell, input);
      const ownFf = size.inputs[pin].capacitanceFf - inputs[input].capacitanceFf;
      const othersFf = source === NONE ? 0 : this.addedFf[source];
      if (ownFf === 0 || othersFf === 0) continue;
      cost +=
        this.costBehind(source, ownFf + othersFf) - this.costBehind(source, ownFf) - this.costBehind(source, othersFf);
    }
    return cost;
  }

  private driveCost(drive: Drive, addedFf: number, addedNs = 0): number {
    const lateNs =
      drive.pathNs + drive.lagPerFf * addedFf + addedNs - Math.max(this.guard.limitNs, drive.presentPathNs + addedNs);
    const lateCost = lateNs > 0 ? this.guard.perSquareNs * lateNs * lateNs : 0;
    const ruleCost = addedFf > drive.spareFf ? (this.ruleCost * (addedFf - drive.spareFf)) / drive.loadFf : 0;
    return drive.perFf * addedFf + lateCost + ruleCost;
  }

  /** What a change of load costs the gates behind a net, when its driver takes its best option for that load. */
  private costBehind(net: number, addedFf: number): number {
    if (addedFf === 0 || net === NONE) return 0;
    const { sizing, costs } = this.snapping;
    const { model } = sizing;
    const drivers = this.drivers[net];
    if (!drivers) return costs.perFf(net) * addedFf;
    const output = model.isInput(net) ? 0 : model.pinIndex(model.driverPin(net));
    let least = Infinity;
    let minNow = Infinity;
    for (const { cost, drives } of drivers) {
      least = Math.min(least, cost + this.driveCost(drives[output], addedFf));
      minNow = Math.min(minNow, cost + this.driveCost(drives[output], 0));
    }
    return least - minNow + costs.perFf(net) * addedFf;
  }

  private inputDriver(net: number): Driver {
    return { cost: 0, drives: [this.driveOf(net, this.snapping.sizing.timer.boundary.inputDriver(net))] };
  }

  private presentOption(cell: number): Option {
    const { model } = this.snapping.sizing;
    const size = model.libraryCell(cell) as LibraryCell;
    const drives = size.outputs.map((_, output) => this.driveOf(model.outputNet(cell, output), size));
    return { size, order: undefined, cost: 0, drives };
  }

  /** Without `change`, the net's driver as it is. A slew is taken to grow as the load does, which errs on the safe side. */
  private driveOf(
    net: number,
    size: LibraryCell | undefined,
    change?: { order?: Uint8Array; slewNs: number; pathNs: number },
  ): Drive {
    if (net === NONE) return IDLE;
    const { sizing } = this.snapping;
    const { model, timer } = sizing;
    const loadFf = timer.loadFf(net) + 1e-9;
    const maxLoadFf =
      change && size ? size.outputs[model.pinIndex(model.driverPin(net))].maxLoadFf : sizing.maxLoadFf(net);
    const maxFf = Math.min(
      maxLoadFf,
      (loadFf * SLEW_MARGIN * sizing.maxSlewNs(net)) / (change?.slewNs ?? timer.slewNs(net)),
    );
    const presentPathNs = -timer.slackNs(net, 0);
    return {
      perFf: size ? this.prices.ofLoad(net, size, change?.order) : 0,
      spareFf: sizing.isClock(net) ? Infinity : maxFf - loadFf,
      loadFf,
      pathNs: change?.pathNs ?? presentPathNs,
      lagPerFf: lagPerFfOf(size),
      presentPathNs,
    };
  }

  private optionsOf(cell: number): Option[] {
    const { sizing, costs, mayReorderPins } = this.snapping;
    const { model } = sizing;
    const master = model.libraryCell(cell) as LibraryCell;
    return this.snapping.sizesFor(cell).map((size) => {
      const pinOrders = pinOrdersOf(size, mayReorderPins);
      this.priceOrders(cell, size, pinOrders);
      const { byOrder, lateCosts, table } = this;
      if (size === master) byOrder[0] -= MIN_GAIN * Math.abs(costs.own(cell, master));
      let best = 0;
      for (let k = 1; k < pinOrders.orders.length; k++)
        if (byOrder[k] + lateCosts[k] < byOrder[best] + lateCosts[best]) best = k;
      const order = best === 0 ? undefined : pinOrders.orders[best];
      const drives = size.outputs.map((_, output) => {
        const net = model.outputNet(cell, output);
        if (net === NONE) return IDLE;
        if (size.outputs.length > 1) table.fill(cell, output, size, pinOrders);
        const pairings = pinOrders.pairingsOfOrder[best];
        const slewNs = Math.max(table.slewNs(pairings, 0), table.slewNs(pairings, 1));
        return this.driveOf(net, size, { order, slewNs, pathNs: table.pathNs(pairings) });
      });
      return { size, order, cost: byOrder[best] + costs.standing(size), drives };
    });
  }

  /** Sets `byOrder` to the priced cost of each pin order of one size. */
  private priceOrders(cell: number, size: LibraryCell, pinOrders: PinOrders): void {
    const { sizing, costs } = this.snapping;
    const { model } = sizing;
    const { pairings, pairingsOfOrder } = pinOrders;
    const { inputs } = model.libraryCell(cell) as LibraryCell;
    this.byPairing = grown(this.byPairing, inputs.length * inputs.length);
    this.byOrder = grown(this.byOrder, pairingsOfOrder.length).fill(0, 0, pairingsOfOrder.length);
    this.lateCosts = grown(this.lateCosts, pairingsOfOrder.length).fill(0, 0, pairingsOfOrder.length);
    for (const pairing of pairings) {
      const input = pairing % inputs.length;
      const pin = (pairing - input) / inputs.length;
      const addedFf = size.inputs[pin].capacitanceFf - inputs[input].capacitanceFf;
      this.byPairing[pairing] =
        costs.ofPin(cell, input, size, pin) + this.costBehind(model.inputNet(cell, input), addedFf);
    }
    for (let output = 0; output < size.outputs.length; output++) {
      if (model.outputNet(cell, output) === NONE) continue;
      this.table.fill(cell, output, size, pinOrders);
      this.priceTiming(model.outputNet(cell, output), inputs.length, pinOrders);
    }
    for (let k = 0; k < pairingsOfOrder.length; k++) this.byOrder[k] += sumOver(pairingsOfOrder[k], this.byPairing);
  }

  private priceTiming(net: number, inputCount: number, { pairings, pairingsOfOrder }: PinOrders): void {
    const { prices, table, byPairing, byOrder } = this;
    const slot = prices.weights.slotOf(net);
    for (const pairing of pairings) {
      for (let edges = 0; edges < 4; edges++) {
        const delayNs = table.delaysNs[4 * pairing + edges];
        if (delayNs > -Infinity) byPairing[pairing] += delayNs * prices.arcs[slot + 4 * (pairing % inputCount) + edges];
      }
    }
    for (let k = 0; k < pairingsOfOrder.length; k++) {
      const lateNs =
        table.pathNs(pairingsOfOrder[k]) - Math.max(this.guard.limitNs, -this.snapping.sizing.timer.slackNs(net, 0));
      if (lateNs > 0) this.lateCosts[k] += this.guard.perSquareNs * lateNs * lateNs;
      byOrder[k] += prices.slews[2 * net] * table.slewNs(pairingsOfOrder[k], 0);
      byOrder[k] += prices.slews[2 * net + 1] * table.slewNs(pairingsOfOrder[k], 1);
    }
  }
}
