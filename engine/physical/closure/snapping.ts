import { arcKeyOf, type LibraryCell } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { ArcWeights } from '../../optimise/sizing/arc-weights.ts';
import { Costs } from '../../optimise/sizing/costs.ts';
import { nearestCell, nsPerFfOf } from '../../optimise/sizing/ladder.ts';
import { limitsOf } from '../../optimise/sizing/limits.ts';
import { repairRules } from '../../optimise/sizing/repair-rules.ts';
import { Sizing } from '../../optimise/sizing/sizing.ts';
import { GuidedDynamicProgram } from '../../optimise/sizing/snap/dynamic-programming.ts';
import { Greedy } from '../../optimise/sizing/snap/greedy.ts';
import type { Snapping } from '../../optimise/sizing/snap/snapping.ts';
import { clamp } from '../../support/clamp.ts';
import { Random } from '../../support/random.ts';
import type { Budgets } from '../constant-delay/budgets.ts';
import type { ScaledNetlist } from '../constant-delay/scaled-netlist.ts';
import { type LayoutTask, repeats } from './task.ts';

/** A gate is offered the cells whose drive is within this factor of its present one. */
const REACH = 2.6;
const USUAL = { epochs: 3, sweepsPerEpoch: 5, greedyTrials: 300 };

/** Gives every gate the library's cell that is nearest to its continuous size. */
export function snap(netlist: ScaledNetlist): void {
  const { model } = netlist;
  for (const cell of model.cells()) {
    const gate = netlist.gateOf(cell);
    if (gate) model.rebind(cell, bound(nearestCell(gate.scaling.ladder, netlist.sizes[gate.net])));
  }
}

/** Wins back what snapping cost, by other cells and pin orders, under the wires that the model has at the time. */
export class Repair {
  private readonly model: Model;
  private readonly task: LayoutTask;
  private readonly weights: ArcWeights;
  private readonly random: Random;

  /** The prices of the continuous sizes are where those of the real cells start. */
  constructor({ netlist: { model }, timing, prices, areaPerNs }: Budgets, task: LayoutTask) {
    this.model = model;
    this.task = task;
    this.random = new Random(task.seed);
    this.weights = new ArcWeights(model);
    for (const [at, { arc, target }] of timing.steps.entries()) {
      const slot = this.weights.slotOf(target >> 1);
      if (!model.isInput(target >> 1)) this.weights.shares[slot + arcKeyOf(arc)] = prices.stepShares[at];
    }
    for (const { point, pin } of timing.ends) {
      this.weights.slotOf(point >> 1);
      this.weights.ends[point] = (areaPerNs * (pin === NONE ? prices.atOutputs[point >> 1] : prices.byPin[pin])) / 2;
    }
  }

  /** Looks at every gate again. */
  thoroughly(targetNs: number): void {
    const cells = this.model.cellCount;
    const plan = {
      epochs: repeats(this.task, cells, USUAL.epochs),
      sweepsPerEpoch: clamp(repeats(this.task, cells, USUAL.sweepsPerEpoch), 2, USUAL.sweepsPerEpoch),
      greedyTrials: USUAL.greedyTrials,
    };
    this.run(targetNs, (snapping) => new GuidedDynamicProgram(snapping, this.weights, plan).run());
  }

  /** Changes few cells, so that few move afterwards. */
  lightly(targetNs: number): void {
    this.run(targetNs, (snapping) => new Greedy(snapping).settle(USUAL.greedyTrials));
  }

  private run(maxDelayNs: number, method: (snapping: Snapping) => void): void {
    const { model, random } = this;
    const sizing = new Sizing(model, this.task.conditions, limitsOf({ goal: 'area', maxDelayNs }));
    const costs = new Costs(sizing);
    const sizesFor = (cell: number): readonly LibraryCell[] => {
      const present = model.libraryCell(cell) as LibraryCell;
      const isNear = (size: LibraryCell): boolean =>
        Math.abs(Math.log(nsPerFfOf(size) / nsPerFfOf(present))) <= Math.log(REACH);
      return [present, ...sizing.sizesOf(cell).filter((size) => size !== present && isNear(size))];
    };
    repairRules(sizing);
    sizing.keepIfBest();
    method({ sizing, costs, target: costs.target(), mayReorderPins: true, random, sizesFor });
    sizing.keepIfBest();
    sizing.restore();
    sizing.dispose();
  }
}
