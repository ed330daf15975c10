import { leastBy } from '../support/arrays.ts';
import { boxAround, cornersOf } from './boxes.ts';
import type { Box } from './kd-tree.ts';
import { Entity, type Model, NONE } from './model.ts';
import { type Floor, Placement, type Point } from './placement.ts';
import { scalarPorts } from './ports.ts';
import type { Tap, Wire } from './wire.ts';

/** Some cells of a model, as a model of their own. */
export interface Region {
  readonly model: Model;
  /** The whole model's net for each input bit and each output bit. */
  readonly inputNets: readonly number[];
  readonly outputNets: readonly number[];
}

/** How many pins and ports a net has, its driver's among them. */
export function pinCountOf(model: Model, net: number): number {
  let count = Number(model.isDriven(net)) + model.outputPortCount(net);
  for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) count++;
  return count;
}

/**
 * The patent's area query: the cells that reach into `box`, with their places. A port is the stub pin of each net that
 * leaves them, so no pass can change such a net. A net's wire goes with its driver. `pinCounts` tells of the whole
 * design where `whole` holds only a part of it.
 */
export function regionOf(whole: Model, box: Box, pinCounts = (net: number): number => pinCountOf(whole, net)): Region {
  const cells = whole.placement?.cellsIn(box) ?? [];
  const pinsInside = new Map<number, number>();
  const cellImages = new Map(cells.map((cell, image) => [cell, image]));
  const anchors = new Map<number, number>();
  for (const cell of cells) {
    for (const net of whole.netsOf(cell)) {
      if (net === NONE) continue;
      pinsInside.set(net, (pinsInside.get(net) ?? 0) + 1);
      anchors.set(net, cell);
    }
  }
  const nets = [...pinsInside.keys()].sort((a, b) => a - b);
  const isDrivenInside = (net: number): boolean => cellImages.has(whole.driverCell(net));
  const inputNets = nets.filter((net) => !isDrivenInside(net));
  const outputNets = nets.filter((net) => isDrivenInside(net) && pinCounts(net) !== pinsInside.get(net));

  const portNames = new Map(
    Array.from(whole.outputs, (net, bit) => [net, whole.entity.outputNames[bit]] as const).reverse(),
  );
  const nameOf = (net: number): string =>
    (whole.isInput(net) ? undefined : portNames.get(net)) ?? whole.netName(net) ?? `n${net}`;
  const ports = scalarPorts(inputNets.map(nameOf), outputNets.map(nameOf));
  const model = new Entity(`${whole.entity.name}_region`, ports).addModel('region');
  model.file = whole.file;
  const images = new Map(inputNets.map((net, bit) => [net, bit]));
  for (const net of nets.filter(isDrivenInside)) images.set(net, model.addNet(nameOf(net)));
  for (const cell of cells) {
    const pins = whole.netsOf(cell).map((net) => images.get(net) ?? NONE);
    const image = model.addCell(whole.master(cell), pins, whole.cellName(cell) ?? `g${cell}`, whole.cellLine(cell));
    model.cellAttributes.assign(image, whole.cellAttributes.of(cell));
  }
  const stubs = new Map(outputNets.map((net, bit) => [net, bit]));
  for (const [net, image] of images) {
    const [wire, stub] = [isDrivenInside(net) ? whole.wire(net) : undefined, stubs.get(net)];
    if (stub !== undefined) model.setOutput(stub, image);
    if (wire) model.setWire(image, retapped(wire, cellImages, stub));
    model.netAttributes.assign(image, whole.netAttributes.of(net));
  }
  const { placement } = whole;
  if (placement && cells.length > 0) {
    const [inputs, outputs] = [inputNets, outputNets].map((list) => list.map((net) => anchors.get(net) as number));
    model.placement = new Placement(floorAround(placement, cells, { inputs, outputs }));
    for (const [cell, image] of cellImages)
      model.placement.place(image, placement.boxOf(cell), placement.orientationOf(cell));
  }
  return { model, inputNets, outputNets };
}

/** The stub stands where the first sink outside did. */
function retapped(wire: Wire, cellImages: ReadonlyMap<number, number>, stub: number | undefined): Wire {
  const inside = wire.taps.flatMap((tap): Tap[] =>
    cellImages.has(tap.cell) ? [{ ...tap, cell: cellImages.get(tap.cell) as number }] : [],
  );
  const outside = wire.taps.find((tap) => !cellImages.has(tap.cell));
  return {
    ...wire,
    taps: outside && stub !== undefined ? [...inside, { node: outside.node, cell: NONE, index: stub }] : inside,
  };
}

/** Each stub lies on the edge that is nearest to a cell of its net. */
function floorAround(
  placement: Placement,
  cells: readonly number[],
  anchors: Record<'inputs' | 'outputs', readonly number[]>,
): Floor {
  const core = boxAround(cells.flatMap((cell) => cornersOf(placement.boxOf(cell))));
  const stubOf = (cell: number): Point => {
    const { left, bottom, right, top } = placement.boxOf(cell);
    const [x, y] = [(left + right) / 2, (bottom + top) / 2];
    const edges = [
      { x: core.left, y },
      { x: core.right, y },
      { x, y: core.bottom },
      { x, y: core.top },
    ];
    return leastBy(edges, (point) => Math.hypot(point.x - x, point.y - y)) as Point;
  };
  const { floor } = placement;
  const rowCount = Math.round((floor.rowCount * (core.top - core.bottom)) / (floor.core.top - floor.core.bottom)) || 1;
  return { die: core, core, rowCount, inputs: anchors.inputs.map(stubOf), outputs: anchors.outputs.map(stubOf) };
}
