import { Timer } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell, TimingArc } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { Catalog } from '../../library/catalog.ts';
import { stageNs } from '../../mapping/gate-costs.ts';
import { leastBy } from '../../support/arrays.ts';
import { isFrozen } from './buffer-edits.ts';

const ROUNDS = 12;
/** A gate counts as critical within this share of the delay. */
const CRITICAL_SHARE = 0.03;
/** A size must gain this share of the local delay for each doubling of its area. */
const GAIN_PER_DOUBLING = 0.04;

/**
 * A quick sizing for delay, in place: in each round, critical gates take the size that is fastest together with
 * the gates that drive them. The fastest round is kept.
 */
export function chooseFirstSizes(netlist: Model, conditions: Conditions, targetNs = 0): void {
  const catalog = Catalog.of(conditions.library);
  const timer = new Timer(netlist, conditions);
  let bestNs = timer.delayNs();
  let sinceBest: [number, LibraryCell][] = [];
  for (let round = 0; round < ROUNDS && bestNs > targetNs; round++) {
    const changes = proposeSizes(timer, catalog);
    if (changes.length === 0) break;
    for (const [cell, size] of changes) {
      sinceBest.push([cell, netlist.libraryCell(cell) as LibraryCell]);
      netlist.rebind(cell, bound(size));
    }
    if (timer.delayNs() < bestNs) [bestNs, sinceBest] = [timer.delayNs(), []];
  }
  timer.dispose();
  for (const [cell, size] of sinceBest.reverse()) netlist.rebind(cell, bound(size));
}

function proposeSizes(timer: Timer, catalog: Catalog): [number, LibraryCell][] {
  const { model } = timer;
  const changes: [number, LibraryCell][] = [];
  // Neighbours do not change in one round, as each would act on a load that the other is about to alter.
  const disturbed = new Set<number>();
  for (const cell of model.cells().reverse()) {
    const present = model.libraryCell(cell);
    const net = present?.outputs.length === 1 ? model.outputNet(cell) : NONE;
    if (!present || net === NONE || disturbed.has(net) || timer.slackNs(net) > CRITICAL_SHARE * timer.delayNs())
      continue;
    if (isFrozen(model, cell, timer.conditions)) continue;
    const best = leastBy(
      catalog.sizesOf(present),
      (size) => localDelayNs(timer, cell, size) * size.area ** GAIN_PER_DOUBLING,
    );
    if (!best || best === present) continue;
    changes.push([cell, best]);
    for (const neighbour of model.netsOf(cell)) disturbed.add(neighbour);
  }
  return changes;
}

function localDelayNs(timer: Timer, cell: number, size: LibraryCell): number {
  const { model, boundary } = timer;
  const present = model.libraryCell(cell) as LibraryCell;
  let driversNs = 0;
  for (const [input, pin] of size.inputs.entries()) {
    const source = model.inputNet(cell, input);
    if (source === NONE || size.storage) continue;
    const arcs = model.isInput(source) ? (boundary.inputDriver(source)?.outputs[0].arcs ?? []) : timer.arcsInto(source);
    const loadFf = timer.loadFf(source);
    const changeFf = pin.capacitanceFf - present.inputs[input].capacitanceFf;
    const isCritical = timer.slackNs(source) <= CRITICAL_SHARE * timer.delayNs();
    if (isCritical)
      driversNs += (meanStageNs(arcs, loadFf + changeFf) - meanStageNs(arcs, loadFf)) / Math.sqrt(size.inputs.length);
  }
  return driversNs + meanStageNs(size.outputs[0].arcs, timer.loadFf(model.outputNet(cell)));
}

function meanStageNs(arcs: readonly TimingArc[], loadFf: number): number {
  const totalNs = arcs.reduce((total, arc) => total + stageNs(arc, 0, loadFf), 0);
  return totalNs / Math.max(1, arcs.length);
}
