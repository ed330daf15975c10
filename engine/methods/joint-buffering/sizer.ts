/**
 * Joint sizing and buffer insertion (Lowe and Gulak, "A Joint Gate Sizing and Buffer Insertion Method for Optimizing
 * Delay and Power in CMOS and BiCMOS Combinational Logic"). Our lower bound is tighter than theirs; `gpSizer` then
 * chooses real cells, and may reshape buffer trees.
 */
import { NONE } from '../../design/model.ts';
import { Catalog } from '../../library/catalog.ts';
import { allSinks, insertBuffer, isBuffer, removeBuffer } from '../../optimise/sizing/buffer-edits.ts';
import { Costs } from '../../optimise/sizing/costs.ts';
import { type Ladder, nearestCell } from '../../optimise/sizing/ladder.ts';
import { repairRules } from '../../optimise/sizing/repair-rules.ts';
import type { Sizer } from '../../optimise/sizing/sizer.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { type GpOptions, gpSizer } from '../geometric-sizing/sizer.ts';
import { fitStages, presentFigures } from './fit-stages.ts';
import { Rebuffering } from './rebuffer.ts';
import { objectiveOf, selectBuffers } from './select-buffers.ts';

export interface JointOptions extends Pick<GpOptions, 'effort' | 'seed'> {
  /** Selects buffers as if a buffered gate were one stage, whose buffer has this many times its size. */
  readonly fixedRatio?: number;
  /** Whether buffer trees may change too, which goes beyond the paper. Default: true. */
  readonly reshapeTrees?: boolean;
}

/** In the stage model, scaled so that it agrees with the shared analyses on the netlist that was given. */
export interface JointReport {
  /** On the goal: no choice of buffered gates and continuous sizes does better. */
  readonly bound: number;
  /** What the selection reached. */
  readonly reached: number;
  /** If not, the bound says nothing. */
  readonly meetsLimits: boolean;
  readonly bufferedGates: number;
}

const SOLVER = { tolerance: 1e-3, maxEvaluations: 400, highestPrice: 30 };

export function jointSizer(options: JointOptions = {}): Sizer<JointReport> {
  return (sizing) => {
    const { effort, seed, reshapeTrees = true } = options;
    const costs = new Costs(sizing);
    const family = Catalog.of(sizing.conditions.library).buffer?.cells;
    const buffers = family && costs.ladderOfFamily(family);
    const chooseCells = gpSizer({
      effort,
      seed,
      bufferEditor:
        buffers && reshapeTrees
          ? (snapping) => (prices, chance, guard) => new Rebuffering(snapping, buffers.cells, prices, guard).run(chance)
          : undefined,
    });
    const given = sizing.snapshot();
    // The stage model is coarse, so the buffers that were given get their chance too: as they are, and reshaped.
    gpSizer({ effort, seed })(sizing);
    if (buffers && reshapeTrees) chooseCells(sizing);
    sizing.restore(given);
    const report = placeBuffers(sizing, costs, buffers, options.fixedRatio);
    repairRules(sizing);
    chooseCells(sizing);
    return report;
  };
}

function placeBuffers(sizing: Sizing, costs: Costs, buffers: Ladder | undefined, fixedRatio?: number): JointReport {
  const { model, timer } = sizing;
  const modelled = presentFigures(fitStages(sizing, costs, buffers));
  const delayScale = timer.delayNs() / modelled.delayNs || 1;
  const costScale = costs.total() / modelled.powerUw || 1;
  const { minimise, maxDelayNs, maxCost } = costs.target();
  const target = { minimise, maxDelayNs: maxDelayNs / delayScale, maxCost: maxCost / costScale };
  removeGateBuffers(sizing);
  const network = fitStages(sizing, costs, buffers);
  const { bound, result } = selectBuffers(
    { ...network, buffer: { ...network.buffer, fixedRatio } },
    { ...SOLVER, target },
  );
  for (const [index, { size, bufferSize }] of result.gates.entries()) {
    const net = network.nets[index];
    const cell = model.driverCell(net);
    if (network.gates[index].maxSize > 1) sizing.resize(cell, nearestCell(costs.ladderOf(cell), size));
    if (buffers && bufferSize > 0) insertBuffer(model, net, [nearestCell(buffers, bufferSize)], allSinks(model, net));
  }
  const scale = { cost: costScale, delay: delayScale, product: costScale * delayScale }[minimise];
  return {
    bound: scale * bound.lowerBound,
    reached: scale * objectiveOf(result, target),
    meetsLimits: result.meetsLimits,
    bufferedGates: result.gates.filter(({ bufferSize }) => bufferSize > 0).length,
  };
}

/** A buffer that is its driver's only load makes a buffered gate, and that choice is made anew. */
function removeGateBuffers(sizing: Sizing): void {
  const { model } = sizing;
  for (const cell of model.cells()) {
    if (!isBuffer(model, cell, sizing.conditions)) continue;
    const net = model.inputNet(cell, 0);
    const isOnlyLoad = model.outputPortCount(net) === 0 && model.nextSink(model.firstSink(net)) === NONE;
    if (isOnlyLoad && !sizing.isClock(net)) removeBuffer(model, cell);
  }
}
