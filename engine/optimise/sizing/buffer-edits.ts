import { DONT_TOUCH, isSet } from '../../design/attributes.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { Catalog } from '../../library/catalog.ts';

/** Some of what a net drives. */
export interface Sinks {
  readonly pins: readonly number[];
  /** Whether the circuit's outputs on the net are among them. */
  readonly outputs: boolean;
}

export function allSinks(model: Model, net: number): Sinks {
  return { pins: model.sinks(net), outputs: true };
}

/** Whether a cell must keep its size, its pin order and its place. */
export function isFrozen(model: Model, cell: number, { constraints }: Conditions): boolean {
  return model.isDontTouch(cell) || (constraints?.anchoredCells.has(model.cellName(cell) ?? '') ?? false);
}

/** Whether a cell is a buffer that may be removed. */
export function isBuffer(model: Model, cell: number, conditions: Conditions): boolean {
  const catalog = Catalog.of(conditions.library);
  const master = model.libraryCell(cell);
  if (!master || catalog.sizesOf(master) !== catalog.buffer?.cells) return false;
  if (isFrozen(model, cell, conditions)) return false;
  if (model.inputNet(cell, 0) === NONE || model.outputNet(cell) === NONE) return false;
  return !isSet(model.netAttributes.get(model.outputNet(cell), DONT_TOUCH));
}

export function moveSinks(model: Model, from: number, to: number, sinks: Sinks): void {
  for (const pin of sinks.pins) model.connect(pin, to);
  if (!sinks.outputs || model.outputPortCount(from) === 0) return;
  for (const [bit, net] of model.outputs.entries()) if (net === from) model.setOutput(bit, to);
}

/** Puts a buffer, or a chain of inverters, between a net and some of its sinks. Returns the last new cell. */
export function insertBuffer(model: Model, net: number, chain: readonly LibraryCell[], sinks: Sinks): number {
  const buffered = chain.reduce((source, cell) => model.addGate(bound(cell), [source]), net);
  moveSinks(model, net, buffered, sinks);
  return model.driverCell(buffered);
}

/** Returns the function that puts the buffer back. */
export function removeBuffer(model: Model, cell: number): () => void {
  const master = model.master(cell);
  const [source, buffered] = model.netsOf(cell);
  const pins = model.sinks(buffered);
  const bits =
    model.outputPortCount(buffered) > 0
      ? [...model.outputs.keys()].filter((bit) => model.outputs[bit] === buffered)
      : [];
  model.removeCell(cell);
  moveSinks(model, buffered, source, { pins, outputs: true });
  return () => {
    model.rebind(cell, master, [source, buffered]);
    for (const pin of pins) model.connect(pin, buffered);
    for (const bit of bits) model.setOutput(bit, buffered);
  };
}
