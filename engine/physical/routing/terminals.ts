import { type Model, NONE } from '../../design/model.ts';
import type { Placement, Point } from '../../design/placement.ts';
import type { Technology } from '../../design/technology.ts';
import type { Tap } from '../../design/wire.ts';
import type { Points } from './spanning-tree.ts';
import { lengthOfTree, steinerTree } from './steiner.ts';

/** Routing is in whole nanometres, so that sums are exact and a layout read back from DEF routes alike. */
export const NM_PER_UM = 1000;

/** The distinct places that a net must reach, in nm: the driver's, and then the others from left to right. */
export interface Terminals extends Points {
  /** A tap's node is the number of its place. */
  readonly taps: Tap[];
}

export function inNm(lengthUm: number): number {
  return Math.round(lengthUm * NM_PER_UM) | 0;
}

export function placementOf(model: Model): Placement {
  if (!model.placement) throw new Error(`${model.entity.name} is not placed`);
  return model.placement;
}

/** Where a pin of a placed cell is. Its offset stretches with the cell's box, whose width may be continuous. */
export function pinPoint(model: Model, technology: Technology, pin: number): Point {
  const placement = placementOf(model);
  const cell = model.pinCell(pin);
  const { left, bottom, right, top } = placement.boxOf(cell);
  const master = model.libraryCell(cell);
  const macro = master && technology.macros.get(master.name);
  const offset = macro?.pins.get(
    (model.isOutputPin(pin) ? master?.outputs : master?.inputs)?.[model.pinIndex(pin)].name ?? '',
  );
  if (!macro || !offset) return { x: (left + right) / 2, y: (bottom + top) / 2 };
  const orientation = placement.orientationOf(cell);
  const along = (start: number, end: number, share: number, isMirrored: boolean): number => {
    const offsetNm = Math.round((inNm(end) - inNm(start)) * share);
    return (isMirrored ? inNm(end) - offsetNm : inNm(start) + offsetNm) / NM_PER_UM;
  };
  return {
    x: along(left, right, offset.x / macro.widthUm, orientation === 'S' || orientation === 'FN'),
    y: along(bottom, top, offset.y / macro.heightUm, orientation === 'S' || orientation === 'FS'),
  };
}

function outputBitsOf(model: Model, net: number): number[] {
  const bits: number[] = [];
  while (bits.length < model.outputPortCount(net)) bits.push(model.outputs.indexOf(net, (bits.at(-1) ?? -1) + 1));
  return bits;
}

/** Undefined for a net without a wire: one with no sink, or a constant that no cell drives. */
export function terminalsOf(
  model: Model,
  technology: Technology,
  net: number,
  outputBits: readonly number[] = outputBitsOf(model, net),
): Terminals | undefined {
  const placement = placementOf(model);
  const driver = model.driverCell(net);
  if (!model.isInput(net) && (driver === NONE || !model.libraryCell(driver) || !placement.isPlaced(driver))) {
    return undefined;
  }
  const sinks: { x: number; y: number; cell: number; index: number }[] = [];
  const addSink = ({ x, y }: Point, cell: number, index: number): void => {
    sinks.push({ x: inNm(x), y: inNm(y), cell, index });
  };
  for (const bit of outputBits) addSink(placement.floor.outputs[bit], NONE, bit);
  for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
    const cell = model.pinCell(pin);
    if (placement.isPlaced(cell)) addSink(pinPoint(model, technology, pin), cell, model.pinIndex(pin));
  }
  if (sinks.length === 0) return undefined;
  sinks.sort((a, b) => a.x - b.x || a.y - b.y || a.index - b.index);

  const source = driver === NONE ? placement.floor.inputs[net] : pinPoint(model, technology, model.driverPin(net));
  const xs = [inNm(source.x)];
  const ys = [inNm(source.y)];
  const taps = sinks.map(({ x, y, cell, index }): Tap => {
    if (x === xs[0] && y === ys[0]) return { node: 0, cell, index };
    if (x !== xs.at(-1) || y !== ys.at(-1)) {
      xs.push(x);
      ys.push(y);
    }
    return { node: xs.length - 1, cell, index };
  });
  return { xs, ys, taps };
}

/** The length that the router gives a net where nothing is in its way. */
export function treeLengthUm(model: Model, technology: Technology, net: number): number {
  const terminals = terminalsOf(model, technology, net);
  return terminals ? lengthOfTree(steinerTree(terminals)) / NM_PER_UM : 0;
}
