import { type ClockGate, type Edge, FALL, RISE, type Trigger } from '../design/library-cell.ts';
import { holdsState } from '../design/master.ts';
import { type Model, NONE } from '../design/model.ts';
import { ABSENT, POSITIVE } from '../design/primitives.ts';
import { evaluate } from '../library/expression.ts';

/** Where an edge of a clock comes from, and the integrated clock gates that must all be on for it to arrive. */
export interface ClockRoot {
  readonly net: number;
  readonly edge: Edge;
  readonly gates: readonly number[];
}

/** Follows an edge back through buffers, inverters, and the clock gates whose pulse it starts. */
export function clockRootOf(model: Model, clockNet: number, clockEdge: Edge): ClockRoot {
  const gates: number[] = [];
  let [net, edge] = [clockNet, clockEdge];
  while (net !== NONE && model.driverCell(net) !== NONE) {
    const cell = model.driverCell(net);
    const gate = model.libraryCell(cell)?.clockGate;
    const phase = gate ? Number(gate.inverts) : repeaterPhaseOf(model, cell);
    if (phase === undefined) break;
    if (gate && (model.outputNet(cell, gate.output) !== net || (edge ^ phase) !== gate.edge)) break;
    if (gate) gates.push(cell);
    net = model.inputNet(cell, gate?.clockInput ?? 0);
    edge = (edge ^ phase) as Edge;
  }
  return { net, edge, gates };
}

/**
 * Whether a clock gate's latch can be seen, since the gated clock goes elsewhere than to flip-flops that take the start
 * of its pulse: to a port, to logic, to a latch or a macro, or to a flip-flop on the other edge.
 */
export function isLatchVisible(model: Model, root: number): boolean {
  const rootGate = model.libraryCell(root)?.clockGate as ClockGate;
  const pending = [[model.outputNet(root, rootGate.output), rootGate.edge ^ Number(rootGate.inverts)]];
  for (const [net, edge] of pending) {
    if (net === NONE) continue;
    if (model.outputPortCount(net) > 0) return true;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const [cell, input] = [model.pinCell(pin), model.pinIndex(pin)];
      const [gate, phase] = [model.libraryCell(cell)?.clockGate, repeaterPhaseOf(model, cell)];
      // A loop is reported by whoever orders the cells.
      if (cell === root) return true;
      if (phase !== undefined) pending.push([model.outputNet(cell), edge ^ phase]);
      else if (gate?.clockInput === input && gate.edge === edge) {
        pending.push([model.outputNet(cell, gate.output), edge ^ Number(gate.inverts)]);
      } else if (model.outputCount(cell) > 0 && edgeTakenBy(model, cell, input) !== edge) return true;
      else if (model.libraryCell(cell)?.macro) return true;
    }
  }
  return false;
}

/** Undefined unless the pin is a flip-flop's clock. */
function edgeTakenBy(model: Model, cell: number, input: number): Edge | undefined {
  const master = model.master(cell);
  const storage = master.kind === 'register' ? { ...master, clockInput: 1 } : model.libraryCell(cell)?.storage;
  return storage?.clockInput === input ? edgeOf(storage.trigger) : undefined;
}

/** Undefined for a latch. */
export function edgeOf(trigger: Trigger): Edge | undefined {
  return trigger === 'rising' ? RISE : trigger === 'falling' ? FALL : undefined;
}

/** 0 for a buffer, 1 for an inverter, undefined for any other cell. */
function repeaterPhaseOf(model: Model, cell: number): number | undefined {
  const master = model.master(cell);
  if (model.inputCount(cell) !== 1 || model.outputCount(cell) !== 1 || holdsState(master)) return undefined;
  if (master.kind === 'and' || master.kind === 'or' || master.kind === 'xor') return Number(master.inverted);
  if (master.kind === 'cover' && master.cubeCount === 1 && master.cubes[0] !== ABSENT) {
    return Number((master.cubes[0] === POSITIVE) === master.inverted);
  }
  const logic = model.libraryCell(cell)?.outputs[0].logic;
  return logic && [undefined, 1, 0, undefined][evaluate(logic, [0b10]) & 0b11];
}
