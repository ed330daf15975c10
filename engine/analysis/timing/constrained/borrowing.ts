/**
 * Time borrowing. A latch takes its data until it closes, and data that comes after it has opened leaves it that much
 * later. The timer treats a latch as a flip-flop, so this moves each latch's capture to its closing edge, and delays its
 * launch by what it borrows, until nothing moves.
 */
import type { Conditions } from '../../../design/conditions.ts';
import {
  type ByEdge,
  type Constraints,
  pulseNs,
  type RegisterConstraints,
  registerName,
} from '../../../design/constraints.ts';
import { EDGES, type Edge, isLatch, type LibraryCell } from '../../../design/library-cell.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { lookUp } from '../../../library/table.ts';
import { NEVER } from '../graph.ts';
import { sinkOfPin } from '../sinks.ts';
import { Timer } from '../timer.ts';

/** No latch borrows past its closing edge, so loops of them settle; a chain takes a round for each. */
const MAX_ROUNDS = 100;
const SETTLED_NS = 1e-9;

/** A timer whose paths pass through open latches. A latch's own slack is that to its closing edge. */
export function borrowingTimer(model: Model, conditions: Conditions): Timer {
  const { constraints } = conditions;
  const latches = model.cells().filter((cell) => isLatch(model.libraryCell(cell)));
  if (constraints?.periodNs === undefined || latches.length === 0) return new Timer(model, conditions);
  let laterNs = latches.map((): ByEdge => [0, 0]);
  for (let round = 1; ; round++) {
    const registers = new Map(constraints.registers);
    for (const [k, cell] of latches.entries()) {
      const name = registerName(model, cell);
      const own = registers.get(name);
      if (own) registers.set(name, transparent(own, laterNs[k]));
    }
    const timer = new Timer(model, { ...conditions, constraints: { ...constraints, registers } });
    const next = latches.map((cell) => lateLaunchNs(timer, cell, constraints));
    const isSettled = next.every((ns, k) => EDGES.every((edge) => ns[edge] - laterNs[k][edge] < SETTLED_NS));
    if (isSettled || round === MAX_ROUNDS) return timer;
    timer.dispose();
    laterNs = next;
  }
}

function transparent(latch: RegisterConstraints, laterNs: ByEdge): RegisterConstraints {
  return {
    ...latch,
    launches: latch.launches.map((event) => ({ ...event, delaysNs: laterNs })),
    captures: latch.captures.map((event) => ({ ...event, edge: (event.edge ^ 1) as Edge })),
  };
}

/** By the output's edge: how much later than from the opening edge it may change. */
function lateLaunchNs(timer: Timer, cell: number, { clocks, periodNs = 0, registers }: Constraints): ByEdge {
  const { model } = timer;
  const { graph, paths } = timer.inspect();
  const [opening] = registers.get(registerName(model, cell))?.launches ?? [];
  if (!opening) return [0, 0];
  const openNs = pulseNs(clocks[opening.clock], opening.edge);
  const laterNs: [number, number] = [0, 0];
  for (const [output, { throughArcs = [] }] of (model.libraryCell(cell) as LibraryCell).outputs.entries()) {
    const net = model.outputNet(cell, output);
    for (const { input, inputEdge, outputEdge, delayNs } of net === NONE ? [] : throughArcs) {
      const [pin, data] = [model.inputPin(cell, input), model.inputNet(cell, input)];
      const endingNs = data === NONE ? NEVER : paths.endingAtNs(data, sinkOfPin(pin), inputEdge);
      if (endingNs === NEVER) continue;
      const borrowedNs = openNs - graph.checkNs(data, pin, inputEdge) - Math.max(0, periodNs - endingNs);
      if (borrowedNs <= 0) continue;
      const throughNs = lookUp(delayNs, timer.slewNs(data, inputEdge), timer.loadFf(net, outputEdge));
      const fromClock = timer.arcsInto(net).filter((arc) => arc.outputEdge === outputEdge);
      const openingNs = Math.max(0, ...fromClock.map((arc) => timer.arcDelayNs(net, arc)));
      laterNs[outputEdge] = Math.max(laterNs[outputEdge], borrowedNs + throughNs - openingNs);
    }
  }
  return laterNs;
}
