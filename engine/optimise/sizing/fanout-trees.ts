import { Timer } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import { Catalog } from '../../library/catalog.ts';
import { lookUp } from '../../library/table.ts';
import { leastBy } from '../../support/arrays.ts';
import { insertBuffer } from './buffer-edits.ts';

const DEFAULT_MAX_FANOUT = 10;

interface Sink {
  readonly pin: number;
  readonly downstreamDelayNs: number;
}

/**
 * Gives every data net at most `maxFanout` sinks, in place. The sinks with the least path left to go are the
 * first to move behind a buffer; a library without buffers gets pairs of inverters.
 */
export function buildFanoutTrees(netlist: Model, conditions: Conditions, maxFanout: number = DEFAULT_MAX_FANOUT): void {
  const catalog = Catalog.of(conditions.library);
  const isClock = clockNetsOf(netlist);
  const timer = new Timer(netlist, conditions);
  const wideNets: [number, Sink[]][] = [];
  for (let net = 0; net < netlist.netCount; net++) {
    const pins = netlist.sinks(net);
    if (pins.length <= maxFanout || isClock[net] || isTied(netlist, net)) continue;
    wideNets.push([net, pins.map((pin) => ({ pin, downstreamDelayNs: downstreamDelayFrom(timer, pin) }))]);
  }
  timer.dispose();
  for (const [net, sinks] of wideNets) {
    let waiting = sinks;
    while (waiting.length > maxFanout) {
      waiting.sort((a, b) => b.downstreamDelayNs - a.downstreamDelayNs || a.pin - b.pin);
      const buffered: Sink[] = [];
      while (waiting.length > 1 && waiting.length + buffered.length > maxFanout) {
        buffered.push(bufferFor(netlist, catalog, net, waiting.splice(-maxFanout)));
      }
      waiting = [...waiting, ...buffered];
    }
  }
}

function isTied(netlist: Model, net: number): boolean {
  return !netlist.isInput(net) && netlist.inputCount(netlist.driverCell(net)) === 0;
}

/** The longest path on from the gate that a pin belongs to. */
export function downstreamDelayFrom(timer: Timer, pin: number): number {
  const { model } = timer;
  const cell = model.pinCell(pin);
  const net = model.outputCount(cell) > 0 ? model.outputNet(cell) : NONE;
  return net === NONE || model.libraryCell(cell)?.storage ? 0 : Math.max(0, timer.downstreamDelayNs(net));
}

function bufferFor(netlist: Model, { buffer, inverter }: Catalog, net: number, sinks: readonly Sink[]): Sink {
  const capacitanceOf = (pin: number): number =>
    netlist.libraryCell(netlist.pinCell(pin))?.inputs[netlist.pinIndex(pin)].capacitanceFf ?? 0;
  const loadFf = sinks.reduce((total, { pin }) => total + capacitanceOf(pin), 0);
  const delayNs = (cell: LibraryCell): number =>
    Math.max(...cell.outputs[0].arcs.map((arc) => lookUp(arc.delayNs, 0, loadFf)));
  const cell = leastBy((buffer ?? inverter).cells, (size) => delayNs(size) * Math.sqrt(size.area)) as LibraryCell;
  const first = netlist.cellCount;
  insertBuffer(netlist, net, buffer ? [cell] : [inverter.cells[0], cell], {
    pins: sinks.map(({ pin }) => pin),
    outputs: false,
  });
  return { pin: netlist.inputPin(first, 0), downstreamDelayNs: sinks[0].downstreamDelayNs + delayNs(cell) };
}
