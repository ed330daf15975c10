import type { LibraryCell } from '../../design/library-cell.ts';
import { EDGES } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { wireCapacitanceFf } from '../../design/wire.ts';
import { lookUp } from '../../library/table.ts';
import { insertBuffer, isBuffer, moveSinks } from '../../optimise/sizing/buffer-edits.ts';
import { SIZING_DELAY_PER_SLEW } from '../../optimise/sizing/snap/pin-table.ts';
import type { Guard } from '../../optimise/sizing/snap/priced-sweep.ts';
import type { Prices } from '../../optimise/sizing/snap/prices.ts';
import type { Snapping } from '../../optimise/sizing/snap/snapping.ts';
import { mergeSinks, NO_SINKS, type SinkGroup, type SinkLoad, sinkGroupsOf } from './sink-groups.ts';

/** By edge. */
interface Signal {
  readonly arrivalsNs: readonly number[];
  readonly slewsNs: readonly number[];
}

/** A driver with its sinks, some of them behind one buffer. */
interface Shape {
  /** Undefined for an ideal input. */
  readonly driver: LibraryCell | undefined;
  readonly buffer: LibraryCell | undefined;
  readonly direct: SinkLoad;
  readonly behind: SinkLoad;
}

interface Edit {
  readonly net: number;
  /** The buffer that is there, or NONE. */
  readonly old: number;
  readonly shape: Shape;
  readonly direct: readonly SinkGroup[];
  readonly behind: readonly SinkGroup[];
}

/** A net's sinks are split at no more places than this. */
const MAX_SPLITS = 8;
/** The estimate is rough, so an edit must gain this share of a least buffer's cost. */
const MIN_GAIN = 0.05;

/**
 * Adds and removes buffers, and moves sinks across them, by the prices of the dynamic program. Lowe and Gulak only put a
 * buffer behind a whole gate, and leave buffer trees to others; the netlists that users bring have such trees.
 */
export class Rebuffering {
  private readonly snapping: Snapping;
  private readonly buffers: readonly LibraryCell[];
  private readonly prices: Prices;
  private readonly guard: Guard;

  constructor(snapping: Snapping, buffers: readonly LibraryCell[], prices: Prices, guard: Guard) {
    this.snapping = snapping;
    this.buffers = buffers;
    this.prices = prices;
    this.guard = guard;
  }

  /** All edits are planned on the netlist as it stands, so no two may touch the same gate. */
  run(chance: number): void {
    const { sizing, random } = this.snapping;
    const { model, timer } = sizing;
    const isTouched = new Uint8Array(model.netCount);
    const edits: Edit[] = [];
    const nets = Int32Array.from({ length: model.netCount }, (_, net) => net);
    random.shuffle(nets);
    for (const net of nets) {
      if (isTouched[net] || sizing.isClock(net) || timer.arrivalNs(net) === -Infinity || random.fraction() > chance)
        continue;
      const sinkCells = model.sinks(net).map((pin) => model.pinCell(pin));
      const buffers = sinkCells.filter((cell) => isBuffer(model, cell, sizing.conditions));
      const old = buffers.length > 0 && random.fraction() > 1 / (4 * buffers.length + 1) ? random.pick(buffers) : NONE;
      const edit = old !== NONE && isTouched[model.outputNet(old)] ? undefined : this.plan(net, old);
      if (!edit) continue;
      edits.push(edit);
      const movedCells = [...edit.direct, ...edit.behind].flatMap(({ pins }) => pins.map((pin) => model.pinCell(pin)));
      for (const cell of [model.driverCell(net), old, ...movedCells]) {
        if (cell !== NONE) for (const touched of model.netsOf(cell)) isTouched[touched] = 1;
      }
    }
    for (const edit of edits) this.apply(edit);
  }

  private plan(net: number, old: number): Edit | undefined {
    const { sizing, costs } = this.snapping;
    const { model } = sizing;
    const wereDirect = sinkGroupsOf(net, sizing, this.prices).filter(
      ({ pins }) => old === NONE || pins[0] !== model.inputPin(old, 0),
    );
    const wereBehind = old === NONE ? [] : sinkGroupsOf(model.outputNet(old), sizing, this.prices);
    const groups = [...wereDirect, ...wereBehind].sort(
      (a, b) => Math.max(...a.downstreamDelaysNs) - Math.max(...b.downstreamDelaysNs) || 0,
    );
    if (old === NONE && groups.length < 2 && !groups[0]?.isEnd) return undefined;
    const cell = model.driverCell(net);
    const present: Shape = {
      driver: sizing.timer.boundary.drivingCell(net),
      buffer: old === NONE ? undefined : model.libraryCell(old),
      direct: wereDirect.reduce(mergeSinks, NO_SINKS),
      behind: wereBehind.reduce(mergeSinks, NO_SINKS),
    };
    const drivers = cell !== NONE && model.outputCount(cell) === 1 ? this.snapping.sizesFor(cell) : [present.driver];
    const driverCosts = drivers.map((driver) => this.driverCost(cell, driver));
    // Resizing the driver alone is the sweep's work: an edit must beat that too.
    let least = Math.min(...drivers.map((driver, k) => driverCosts[k] + this.costOf(net, { ...present, driver })));
    least -= MIN_GAIN * costs.ofRepeater(net, this.buffers[0], 0);
    let best: Edit | undefined;
    const stride = Math.ceil(groups.length / MAX_SPLITS);
    for (let split = groups.length; split >= 0; split = split > 0 ? Math.max(0, split - stride) : -1) {
      const [behind, direct] = [groups.slice(0, split), groups.slice(split)];
      const loads = { direct: direct.reduce(mergeSinks, NO_SINKS), behind: behind.reduce(mergeSinks, NO_SINKS) };
      for (const buffer of split > 0 ? this.buffers : [undefined]) {
        for (const [k, driver] of drivers.entries()) {
          const shape = { driver, buffer, ...loads };
          const cost = driverCosts[k] + this.costOf(net, shape);
          if (cost < least) [least, best] = [cost, { net, old, shape, direct, behind }];
        }
      }
    }
    return best;
  }

  /** The part of a driver's cost that its load does not change. */
  private driverCost(cell: number, size: LibraryCell | undefined): number {
    const { sizing, costs } = this.snapping;
    const { model } = sizing;
    if (cell === NONE || !size) return 0;
    return size.inputs.reduce(
      (total, { capacitanceFf }, input) => {
        const source = model.inputNet(cell, input);
        if (source === NONE || !model.isDriven(source)) return total;
        const driver = sizing.timer.boundary.drivingCell(source);
        return total + capacitanceFf * (costs.perFf(source) + (driver ? this.prices.ofLoad(source, driver) : 0));
      },
      costs.own(cell, size),
    );
  }

  private costOf(net: number, { driver, buffer, direct, behind }: Shape): number {
    const { sizing, costs } = this.snapping;
    const { model, timer } = sizing;
    const bufferFf = buffer?.inputs[0].capacitanceFf ?? 0;
    const loadFf = direct.loadFf + bufferFf + wireCapacitanceFf(timer.boundary.wire(net));
    const maxLoadFf = model.isInput(net)
      ? sizing.maxLoadFf(net)
      : driver?.outputs[model.pinIndex(model.driverPin(net))].maxLoadFf;
    if (loadFf > (maxLoadFf ?? Infinity) || behind.loadFf > (buffer?.outputs[0].maxLoadFf ?? Infinity)) return Infinity;
    const signal = this.driven(net, driver, loadFf);
    const stages = [{ signal, sinks: direct }];
    if (buffer) stages.push({ signal: repeated(signal, buffer, behind.loadFf), sinks: behind });
    let cost = buffer ? costs.ofRepeater(net, buffer, behind.loadFf) : 0;
    let pathNs = -Infinity;
    for (const { signal, sinks } of stages) {
      for (const edge of EDGES) {
        if (signal.slewsNs[edge] > sizing.maxSlewNs(net)) return Infinity;
        const timeNs = signal.arrivalsNs[edge] + SIZING_DELAY_PER_SLEW * signal.slewsNs[edge];
        if (timeNs > -Infinity) cost += sinks.prices[edge] * timeNs;
        pathNs = Math.max(pathNs, timeNs + sinks.downstreamDelaysNs[edge]);
      }
    }
    const lateNs = pathNs - Math.max(this.guard.limitNs, -timer.slackNs(net, 0));
    return lateNs > 0 ? cost + this.guard.perSquareNs * lateNs ** 2 : cost;
  }

  private driven(net: number, size: LibraryCell | undefined, loadFf: number): Signal {
    const { model, timer } = this.snapping.sizing;
    if (!size) return { arrivalsNs: EDGES.map((edge) => timer.arrivalNs(net, edge)), slewsNs: [0, 0] };
    const isInput = model.isInput(net);
    const signal = { arrivalsNs: [-Infinity, -Infinity], slewsNs: [0, 0] };
    for (const arc of size.outputs[isInput ? 0 : model.pinIndex(model.driverPin(net))].arcs) {
      const { outputEdge: edge } = arc;
      const source = isInput || size.storage ? NONE : model.inputNet(model.driverCell(net), arc.input);
      const slewNs = source === NONE ? 0 : timer.slewNs(source, arc.inputEdge);
      let startNs = source === NONE ? (size.storage ? timer.startNs(net) : 0) : timer.arrivalNs(source, arc.inputEdge);
      if (isInput) startNs = timer.arrivalNs(net, edge) - lookUp(arc.delayNs, 0, timer.loadFf(net, edge));
      signal.arrivalsNs[edge] = Math.max(signal.arrivalsNs[edge], startNs + lookUp(arc.delayNs, slewNs, loadFf));
      signal.slewsNs[edge] = Math.max(signal.slewsNs[edge], lookUp(arc.slewNs, slewNs, loadFf));
    }
    return signal;
  }

  private apply({ net, old, shape, direct, behind }: Edit): void {
    const { sizing } = this.snapping;
    const { model } = sizing;
    const { weights } = this.prices;
    const cell = model.driverCell(net);
    if (cell !== NONE && shape.driver && shape.driver !== model.libraryCell(cell)) sizing.resize(cell, shape.driver);
    let buffer = old;
    if (shape.buffer && old === NONE) buffer = insertBuffer(model, net, [shape.buffer], { pins: [], outputs: false });
    else if (shape.buffer) sizing.resize(old, shape.buffer);
    const moves = [
      ...direct.map((group) => ({ group, to: net })),
      ...behind.map((group) => ({ group, to: model.outputNet(buffer) })),
    ];
    for (const { group, to } of moves) {
      if (group.net === to) continue;
      moveSinks(model, group.net, to, group);
      if (!group.isEnd) continue;
      weights.slotOf(to);
      for (const edge of EDGES) weights.ends[2 * to + edge] = group.prices[edge];
    }
    if (!shape.buffer && old !== NONE) model.removeCell(old);
  }
}

function repeated({ arrivalsNs, slewsNs }: Signal, buffer: LibraryCell, loadFf: number): Signal {
  const signal = { arrivalsNs: [-Infinity, -Infinity], slewsNs: [0, 0] };
  for (const { inputEdge, outputEdge, delayNs, slewNs } of buffer.outputs[0].arcs) {
    signal.arrivalsNs[outputEdge] = arrivalsNs[inputEdge] + lookUp(delayNs, slewsNs[inputEdge], loadFf);
    signal.slewsNs[outputEdge] = lookUp(slewNs, slewsNs[inputEdge], loadFf);
  }
  return signal;
}
