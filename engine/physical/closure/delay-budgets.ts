import type { Model } from '../../design/model.ts';
import { buildFanoutTrees } from '../../optimise/sizing/fanout-trees.ts';
import { Budgets } from '../constant-delay/budgets.ts';
import { Buffering } from '../constant-delay/buffering.ts';
import { FixedTiming } from '../constant-delay/fixed-timing.ts';
import type { Divergence } from '../constant-delay/linear-system.ts';
import { ScaledNetlist } from '../constant-delay/scaled-netlist.ts';
import { Scalings } from '../constant-delay/scaling.ts';
import { netWeightsOf, solveSizes } from '../constant-delay/size-equations.ts';
import { type StretchOptions, stretchAndCompress } from '../constant-delay/stretching.ts';
import { bindConstants } from '../placement/ties.ts';
import { type LayoutTask, repeats } from './task.ts';
import type { WireModel } from './wire-model.ts';

/** By net, for the netlist as it stands. */
type LengthSource = (netlist: ScaledNetlist) => Float64Array;

/** Wider nets get a tree of buffers at once; the prices then add to it and prune it. */
const MAX_FANOUT = 16;
const SWEEPS = { first: 30, afterEdit: 10, last: 30 };
const BUFFER_ROUNDS = 2;
/** Compressing by 1% of the delay may take this many % of a gate's gain. */
const GAIN_PER_DELAY = 6;

/** The steps that fix every gate's delay, under wires that are estimated in one way or another. */
export class DelayBudgets {
  readonly netlist: ScaledNetlist;
  readonly budgets: Budgets;
  lengthsOf: LengthSource;
  private readonly task: LayoutTask;
  private readonly wires: WireModel;

  /** The model is edited in place. */
  constructor(model: Model, task: LayoutTask, wires: WireModel) {
    bindConstants(model, task.conditions.library);
    buildFanoutTrees(model, task.conditions, MAX_FANOUT);
    this.task = task;
    this.wires = wires;
    this.lengthsOf = (netlist) => wires.estimatedLengthsUm(netlist);
    this.netlist = new ScaledNetlist(model, task.conditions, task.scalings);
    this.budgets = new Budgets(this.netlist, task.aim);
  }

  /** What the gates' delays add up to: the target, unless there is none or it is out of reach. */
  get plannedNs(): number {
    const { aim, isOutOfReach, timing } = this.budgets;
    return isOutOfReach || aim.targetNs === Infinity ? timing.delayNs : aim.targetNs;
  }

  /** A first division of the delay: good enough to compare netlists by `budgets.merit()`. */
  divideRoughly(): void {
    this.optimise(SWEEPS.first / 2);
    this.optimise(SWEEPS.first / 2);
  }

  /** Buffers, and divides the delay for the least area. It follows `divideRoughly`. */
  refine(bufferRounds: number = repeats(this.task, this.netlist.order.length, BUFFER_ROUNDS)): void {
    const { budgets } = this;
    for (let round = 0; round < bufferRounds; round++) {
      for (const edit of ['insert', 'remove'] as const) {
        const { timing, loadPrices, prices, areaPerNs } = budgets;
        const terms = {
          targetNs: Math.max(this.plannedNs, timing.delayNs),
          weights: loadPrices,
          time: { prices, areaPerNs },
        };
        budgets.attempt(() => {
          if (new Buffering(timing, terms)[edit]() === 0) return;
          budgets.restructure();
          this.optimise(SWEEPS.afterEdit);
        });
      }
    }
    this.optimise(SWEEPS.last / 2);
    this.optimise(SWEEPS.last / 2, true);
  }

  /** Keeps a new mapping if it needs less area. `remap` edits the model, and returns what undoes its own records. */
  tryMapping(remap: (wiresFf: Float64Array) => () => void): void {
    const { netlist, budgets } = this;
    let forget: (() => void) | undefined;
    this.optimise(SWEEPS.afterEdit);
    const isKept = budgets.attempt(() => {
      forget = remap(netlist.wiresFf);
      budgets.restructure();
      this.divideRoughly();
    });
    if (!isKept) forget?.();
  }

  /**
   * Puts the late paths on the target. With real cells, most gates cannot shrink and so have slack to spare; they are
   * stretched to take it, so that they grow only if a wire uses it all up.
   */
  close(): void {
    const { timing } = this.budgets;
    const { plannedNs } = this;
    const keptGain = Math.min(1, (plannedNs / timing.delayNs) ** GAIN_PER_DELAY);
    const mayStretch = this.task.scalings.source === 'library';
    this.stretchOrKeep(plannedNs, { keptGain, mayStretch });
  }

  /** The patent's own steps: typical delays, buffers within the slack, even shares of it. Tells whether they are feasible. */
  shareEvenly(): boolean {
    const { netlist, budgets } = this;
    this.wires.loadAndTime(netlist, this.lengthsOf(netlist));
    for (let round = 0; round < BUFFER_ROUNDS; round++) {
      const weights = this.reported(solveSizes(netlist)) ? undefined : netWeightsOf(netlist);
      if (!weights) return false;
      new Buffering(budgets.timing, { targetNs: Math.max(budgets.timing.update(), this.plannedNs), weights }).insert();
      budgets.restructure();
      this.wires.loadAndTime(netlist, this.lengthsOf(netlist));
    }
    if (this.reported(solveSizes(netlist))) return false;
    budgets.timing.update();
    return this.stretchOrKeep(this.plannedNs, { keptGain: MIN_GAIN, mayStretch: true });
  }

  /** If a loop through registers is why the target is out of reach, says so. */
  explainMiss(): void {
    if (this.budgets.isOutOfReach) this.reported(loopBehindMiss(this.netlist.model, this.task));
  }

  private optimise(usualSweeps: number, areLast = false): void {
    const { netlist, task } = this;
    this.wires.loadAndTime(netlist, this.lengthsOf(netlist));
    // Whatever the effort, with fewer than half the usual sweeps the prices do not settle.
    const sweeps = Math.max(Math.ceil(usualSweeps / 2), repeats(task, netlist.order.length, usualSweeps));
    this.budgets.optimise(sweeps, areLast);
  }

  private stretchOrKeep(targetNs: number, options: StretchOptions): boolean {
    const { netlist, budgets } = this;
    const isFeasible = !this.reported(stretchAndCompress(budgets.timing, targetNs, options));
    if (!isFeasible) netlist.fixDelays();
    return isFeasible;
  }

  /** Tells whether there was anything to report. */
  private reported(divergence: Divergence | undefined): boolean {
    if (divergence) this.task.note(describeLoop(this.netlist.model, divergence));
    return divergence !== undefined;
  }
}

/** A gate's gain requirement under even shares, as a share of its typical gain. */
const MIN_GAIN = 0.1;
const MAX_NETS_NAMED = 12;

/** The loop through registers, if any, that the target leaves with too little gain even for cells of any size. */
function loopBehindMiss(model: Model, { conditions, aim }: LayoutTask): Divergence | undefined {
  const netlist = new ScaledNetlist(model, conditions, new Scalings(conditions.library, 'generator'));
  const options = { keptGain: MIN_GAIN, mayStretch: false };
  return stretchAndCompress(new FixedTiming(netlist), aim.targetNs, options) ?? solveSizes(netlist);
}

function describeLoop(model: Model, { loop, eigenvalue }: Divergence): string {
  const names = loop
    .slice(0, MAX_NETS_NAMED)
    .map((net) => model.netName(net) ?? `(${model.libraryCell(model.driverCell(net))?.name})`);
  const path = [...names, loop.length > MAX_NETS_NAMED ? '…' : names[0]].join(' → ');
  return `the gate delays that the target asks for are infeasible: no sizes keep them around the loop ${path}, whose dominant eigenvalue is ${eigenvalue.toFixed(3)}`;
}
