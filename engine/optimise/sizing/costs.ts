import { UW_PER_FJ_MHZ } from '../../analysis/power/power.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { areaOf } from '../../design/mapped.ts';
import { NONE } from '../../design/model.ts';
import { inputCapacitanceFf } from '../../library/catalog.ts';
import { lookUp } from '../../library/table.ts';
import { grown } from '../../support/arrays.ts';
import { mean } from '../../support/statistics.ts';
import { type Ladder, ladderOf } from './ladder.ts';
import type { Sizing } from './sizing.ts';

/** Toggles in a cycle of a gate that stands for all, when the cells of a function are ranked. */
const TYPICAL_TOGGLE_RATE = 0.3;
const TYPICAL_FANOUT = 3;

/** What a sizer spends to gain speed, split over cells and nets: the shared model's power, or area. */
export class Costs {
  readonly isArea: boolean;
  /** The energy of one toggle of a load. */
  readonly fjPerFf: number;
  private readonly sizing: Sizing;
  private readonly ladders = new Map<unknown, Ladder>();
  /** By net: the sum of its joint toggle rates with its driver's inputs, which no pin order changes. */
  private jointTotals = new Float64Array(0);

  constructor(sizing: Sizing, isArea: boolean = sizing.limits.goal === 'area') {
    this.sizing = sizing;
    this.isArea = isArea;
    this.fjPerFf = sizing.conditions.library.voltageV ** 2 / 2;
  }

  total(): number {
    return this.isArea ? areaOf(this.sizing.model) : this.sizing.power.powerUw();
  }

  /** The sizing's limits, as a program takes them. */
  target(): Required<Target> {
    const { goal, maxDelayNs, maxPowerUw } = this.sizing.limits;
    const minimise = goal === 'delay' ? 'delay' : goal === 'balanced' ? 'product' : 'cost';
    return { minimise, maxDelayNs, maxCost: minimise === 'cost' ? Infinity : maxPowerUw };
  }

  /** The cost of 1 fJ for each toggle of a net. */
  perFj(net: number): number {
    if (this.isArea || net === NONE) return 0;
    return this.sizing.power.toggleRate(net) * this.sizing.conditions.clockMhz * UW_PER_FJ_MHZ;
  }

  perFf(net: number): number {
    return this.perFj(net) * this.fjPerFf;
  }

  /** What a size costs whatever its nets do. */
  standing(size: LibraryCell): number {
    return this.isArea ? size.area : size.leakageUw;
  }

  /** The internal power of `size` in the place of `cell`, with its present pin order, and its standing cost. */
  own(cell: number, size: LibraryCell): number {
    let cost = this.standing(size);
    for (let input = 0; input < size.inputs.length; input++) cost += this.ofPin(cell, input, size, input);
    return cost;
  }

  /** The internal power that the net on `input` of `cell` would cause on `pin` of `size`. */
  ofPin(cell: number, input: number, size: LibraryCell, pin: number): number {
    const { model, power, timer } = this.sizing;
    const source = model.inputNet(cell, input);
    if (this.isArea || source === NONE) return 0;
    const slewNs = power.slewNs(source);
    const { energyFj } = size.inputs[pin];
    let cost = energyFj ? this.perFj(source) * lookUp(energyFj, slewNs, 0) : 0;
    for (let output = 0; output < size.outputs.length; output++) {
      const net = model.outputNet(cell, output);
      const table = size.outputs[output].energyFj[pin];
      if (net === NONE || !table) continue;
      cost += this.perFj(net) * this.shareOf(cell, input, net) * lookUp(table, slewNs, timer.loadFf(net));
    }
    return cost;
  }

  /** All that a buffer on a net would cost. */
  ofRepeater(net: number, buffer: LibraryCell, loadFf: number): number {
    const [energyFj] = buffer.outputs[0].energyFj;
    const internalFj = energyFj ? lookUp(energyFj, this.sizing.power.slewNs(net), loadFf) : 0;
    return this.standing(buffer) + this.perFj(net) * (internalFj + this.fjPerFf * buffer.inputs[0].capacitanceFf);
  }

  ladderOf(cell: number): Ladder {
    const master = this.sizing.model.libraryCell(cell) as LibraryCell;
    const family = this.sizing.sizesOf(cell);
    return family.length > 0 ? this.ladderOfFamily(family) : this.ladderOfFamily([master], master);
  }

  ladderOfFamily(family: readonly LibraryCell[], key: unknown = family): Ladder {
    const ladder = this.ladders.get(key) ?? ladderOf(family, (size) => this.typical(size, family[0]));
    this.ladders.set(key, ladder);
    return ladder;
  }

  private shareOf(cell: number, input: number, net: number): number {
    const { model, power } = this.sizing;
    const master = model.libraryCell(cell) as LibraryCell;
    this.jointTotals = grown(this.jointTotals, model.netCount);
    if (this.jointTotals[net] === 0) {
      for (const other of master.inputs.keys()) this.jointTotals[net] += power.jointRate(cell, master, other, net);
    }
    return this.jointTotals[net] > 0 ? power.jointRate(cell, master, input, net) / this.jointTotals[net] : 0;
  }

  private typical(size: LibraryCell, smallest: LibraryCell): number {
    if (this.isArea) return size.area;
    const loadFf = (TYPICAL_FANOUT * inputCapacitanceFf(smallest)) / smallest.inputs.length;
    const slewTable = smallest.outputs[0]?.arcs[0]?.slewNs;
    const slewNs = slewTable ? lookUp(slewTable, 0, loadFf) : 0;
    const energiesFj = size.outputs.flatMap(({ energyFj }) =>
      energyFj.map((table) => (table ? lookUp(table, slewNs, loadFf) : 0)),
    );
    const toggleFj = (mean(energiesFj) || 0) + this.fjPerFf * inputCapacitanceFf(size);
    return size.leakageUw + toggleFj * TYPICAL_TOGGLE_RATE * this.sizing.conditions.clockMhz * UW_PER_FJ_MHZ;
  }
}

/** What a program minimises, and within which limits. The cost is power, or area where that is the goal. */
export interface Target {
  readonly minimise: 'cost' | 'delay' | 'product';
  readonly maxDelayNs?: number;
  readonly maxCost?: number;
}
