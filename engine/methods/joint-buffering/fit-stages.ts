import type { LibraryCell } from '../../design/library-cell.ts';
import { EDGES } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { lookUp } from '../../library/table.ts';
import type { Costs } from '../../optimise/sizing/costs.ts';
import { endingAt } from '../../optimise/sizing/endings.ts';
import { type Ladder, largestSize, sizeOn } from '../../optimise/sizing/ladder.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { lagPerFfOf } from '../../optimise/sizing/snap/pin-table.ts';
import { mean, sum } from '../../support/statistics.ts';
import { wholeNetlist } from '../geometric-sizing/stages.ts';
import type { BufferStage, GateInput, StageGate, StageNetwork } from './stage-network.ts';

/** A mapped netlist in Lowe and Gulak's model: one gate for each net that paths reach. */
export interface FittedNetwork extends StageNetwork {
  /** By gate. */
  readonly nets: readonly number[];
  readonly presentSizes: readonly number[];
}

/** An ideal input has no resistance, but ratios of resistances must exist. */
const IDEAL_NS_PER_FF = 1e-12;

/**
 * Section III-C, from tables rather than simulation: the smallest cell of each function is its unit stage. As in (7)
 * and (8), the delay that a gate's slew causes in the next gate counts as part of its own.
 */
export function fitStages(sizing: Sizing, costs: Costs, buffers: Ladder | undefined): FittedNetwork {
  const { model, timer } = sizing;
  const gateOfNet = new Map<number, number>();
  const gates: StageGate[] = [];
  const presentSizes: number[] = [];
  const add = (
    net: number,
    size: number,
    stage: Pick<StageGate, 'inputs' | 'startNs' | 'nsPerFf' | 'powerUw' | 'maxSize'>,
  ): void => {
    const endsNs = EDGES.flatMap((edge) => endingAt(timer, net, edge, timer.slewNs(net, edge))?.ns ?? []);
    const registerPins = model.sinks(net).filter((pin) => model.libraryCell(model.pinCell(pin))?.storage);
    const registersFf = sum(
      registerPins.map((pin) => model.libraryCell(model.pinCell(pin))?.inputs[model.pinIndex(pin)].capacitanceFf ?? 0),
    );
    gateOfNet.set(net, gates.length);
    presentSizes.push(size);
    gates.push({
      ...stage,
      endNs: endsNs.length > 0 ? Math.max(0, ...endsNs) : undefined,
      fixedLoadFf: timer.boundary.fixedFf(net) + registersFf,
      togglesPerNs: costs.perFj(net),
      canBeBuffered: buffers !== undefined && !sizing.isClock(net),
    });
  };
  for (const net of model.inputs) {
    const startNs = Math.max(0, timer.startNs(net));
    add(net, 1, {
      inputs: [],
      startNs,
      nsPerFf: lagPerFfOf(timer.boundary.inputDriver(net)) || IDEAL_NS_PER_FF,
      powerUw: 0,
      maxSize: 1,
    });
  }
  for (const cell of wholeNetlist(model).cells) {
    const master = model.libraryCell(cell) as LibraryCell;
    const driven = [...master.outputs.keys()].filter((output) => model.outputNet(cell, output) !== NONE);
    // The model has one output to a gate, so a cell with more keeps its size and shares out its load and power.
    const ladder = driven.length === 1 ? costs.ladderOf(cell) : costs.ladderOfFamily([master], master);
    const [unit] = ladder.cells;
    for (const output of driven) {
      const net = model.outputNet(cell, output);
      if (timer.arrivalNs(net) === -Infinity) continue;
      const inputs = unit.inputs.flatMap(({ capacitanceFf }, input): GateInput[] => {
        const source = unit.storage ? undefined : gateOfNet.get(model.inputNet(cell, input));
        return source === undefined
          ? []
          : [{ source, intrinsicNs: intrinsicNs(unit, output, input), inputFf: capacitanceFf / driven.length }];
      });
      add(net, Math.max(1, sizeOn(ladder, master)), {
        inputs,
        startNs: unit.storage && Math.max(0, timer.startNs(net)) + intrinsicNs(unit, output, unit.storage.clockInput),
        nsPerFf: lagPerFfOf(unit),
        powerUw: Math.max(0, costs.own(cell, unit)) / driven.length,
        maxSize: largestSize(ladder),
      });
    }
  }
  return {
    gates,
    nets: [...gateOfNet.keys()],
    presentSizes,
    fjPerFf: costs.fjPerFf,
    buffer: bufferStage(costs, buffers),
  };
}

/** The delay and power of the sizes that the netlist has. */
export function presentFigures({ gates, presentSizes, fjPerFf }: FittedNetwork): { delayNs: number; powerUw: number } {
  const loadsFf = gates.map(({ fixedLoadFf }) => fixedLoadFf);
  for (const [index, { inputs }] of gates.entries()) {
    for (const { source, inputFf } of inputs) loadsFf[source] += inputFf * presentSizes[index];
  }
  const arrivalsNs: number[] = [];
  const figures = { delayNs: 0, powerUw: 0 };
  for (const [index, gate] of gates.entries()) {
    const readyNs = Math.max(
      gate.startNs ?? 0,
      ...gate.inputs.map((input) => arrivalsNs[input.source] + input.intrinsicNs),
    );
    arrivalsNs.push(readyNs + (gate.nsPerFf * loadsFf[index]) / presentSizes[index]);
    figures.delayNs = Math.max(figures.delayNs, arrivalsNs[index] + (gate.endNs ?? -Infinity));
    figures.powerUw += gate.powerUw * presentSizes[index] + fjPerFf * gate.togglesPerNs * loadsFf[index];
  }
  return figures;
}

function intrinsicNs({ outputs }: LibraryCell, output: number, input: number): number {
  const arcs = outputs[output].arcs.filter((arc) => arc.input === input);
  return Math.max(0, mean(arcs.map(({ delayNs }) => lookUp(delayNs, delayNs.slewsNs[0], 0))) || 0);
}

/** A real buffer has two stages, and its input grows more slowly than its drive; the mean over its sizes stands in. */
function bufferStage(costs: Costs, buffers: Ladder | undefined): BufferStage {
  if (!buffers) return { intrinsicNs: 0, nsPerFf: 1, inputFf: 0, energyFj: 0, leakageUw: 0, maxSize: 1 };
  const [unit] = buffers.cells;
  const inputFf = mean(buffers.cells.map(({ inputs }, rung) => inputs[0].capacitanceFf / buffers.sizes[rung]));
  const [energyFj] = unit.outputs[0].energyFj;
  return {
    intrinsicNs: intrinsicNs(unit, 0, 0),
    nsPerFf: lagPerFfOf(unit),
    inputFf,
    energyFj: costs.fjPerFf * inputFf + Math.max(0, energyFj ? lookUp(energyFj, energyFj.slewsNs[0], 0) : 0),
    leakageUw: costs.standing(unit),
    maxSize: largestSize(buffers),
  };
}
