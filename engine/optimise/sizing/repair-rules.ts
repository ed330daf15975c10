import { fanoutOf } from '../../analysis/timing/constrained/design-rules.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { Catalog } from '../../library/catalog.ts';
import { leastBy, range } from '../../support/arrays.ts';
import { allSinks, insertBuffer, removeBuffer, type Sinks } from './buffer-edits.ts';
import { downstreamDelayFrom } from './fanout-trees.ts';
import type { Sizing } from './sizing.ts';

/** A repair can move the fault to the net before, or to a new one. */
const MAX_PASSES = 16;

/** Brings slews and loads within their limits, by sizes where that is enough and by buffers where it is not. */
export function repairRules(sizing: Sizing): void {
  const { model } = sizing;
  for (let pass = 0, isChanged = true; isChanged && pass < MAX_PASSES; pass++) {
    isChanged = false;
    for (let net = model.netCount - 1; net >= 0; net--) {
      if (sizing.netExcess(net) === 0) continue;
      for (const cell of [model.driverCell(net), ...model.sinks(net).map((pin) => model.pinCell(pin))]) {
        if (cell !== NONE && sizing.netExcess(net) > 0 && resizeForRules(sizing, cell)) isChanged = true;
      }
      if (sizing.netExcess(net) > 0 && bufferForRules(sizing, net)) isChanged = true;
    }
  }
}

/** Takes the smallest size among those that break the limits least. */
function resizeForRules(sizing: Sizing, cell: number): boolean {
  const before = sizing.excessAround(cell);
  const excessWith = (size: LibraryCell): number => {
    const undo = sizing.resize(cell, size);
    const excess = sizing.excessAround(cell);
    undo();
    return excess;
  };
  const best = leastBy(sizing.sizesOf(cell), excessWith);
  if (!best || excessWith(best) >= before) return false;
  sizing.resize(cell, best);
  return true;
}

/** As few full groups as bring the net within its fanout limit, of the sinks with the most slack. */
function splitsForFanout(sizing: Sizing, net: number): Sinks[][] {
  const { model, timer } = sizing;
  const most = Math.floor(sizing.maxFanout(net));
  const excess = fanoutOf(model, net) - most;
  if (excess <= 0 || most < 2) return [];
  const sinks = model.sinks(net).map((pin) => ({ pin, downstreamDelayNs: downstreamDelayFrom(timer, pin) }));
  const pins = sinks.sort((a, b) => a.downstreamDelayNs - b.downstreamDelayNs).map(({ pin }) => pin);
  const count = Math.min(Math.ceil(excess / (most - 1)), Math.ceil(pins.length / most));
  return [range(count).map((group) => ({ pins: pins.slice(group * most, (group + 1) * most), outputs: false }))];
}

/** Tries one buffer for all the sinks, and one for each half of them. */
function bufferForRules(sizing: Sizing, net: number): boolean {
  const { model } = sizing;
  const { buffer, inverter } = Catalog.of(sizing.conditions.library);
  const chains = buffer?.cells.map((cell) => [cell]) ?? inverter.cells.map((cell) => [inverter.cells[0], cell]);
  const all = allSinks(model, net);
  const middle = all.pins.length >> 1;
  const halves = [
    { pins: all.pins.slice(0, middle), outputs: true },
    { pins: all.pins.slice(middle), outputs: false },
  ];
  const splits = [[all], ...(middle > 0 ? [halves] : []), ...splitsForFanout(sizing, net)];
  const plans = splits.flatMap((groups) => chains.map((chain) => ({ groups, chain })));
  const carryOut = ({ groups, chain }: { groups: Sinks[]; chain: LibraryCell[] }): void => {
    for (const sinks of groups) insertBuffer(model, net, chain, sinks);
  };
  const excessWith = (plan: (typeof plans)[number]): number => {
    const firstNew = model.cellCount;
    carryOut(plan);
    let excess = sizing.netExcess(net);
    for (let cell = firstNew; cell < model.cellCount; cell++) excess += sizing.netExcess(model.outputNet(cell));
    for (let cell = model.cellCount - 1; cell >= firstNew; cell--) removeBuffer(model, cell);
    return excess;
  };
  const best = leastBy(plans, excessWith);
  if (!best || excessWith(best) >= sizing.netExcess(net)) return false;
  carryOut(best);
  return true;
}
