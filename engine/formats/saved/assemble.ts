import { Entity, inputCountOf, type Master, type Model, NONE, outputCountOf } from '../../design/model.ts';
import { Placement } from '../../design/placement.ts';
import { bound, ZERO } from '../../design/primitives.ts';
import type { Wire } from '../../design/wire.ts';
import type { Source } from '../../reading/source.ts';
import type { InputError } from '../../support/errors.ts';
import type { CellRecord, MasterRecord, ModelRecord, NetRecord, Page, WireRecord } from './records.ts';

export function damaged(source: Source, how: string): InputError {
  return source.error(`this saved design is damaged: ${how}`);
}

/** A model with the indices that it was saved with. A cell that is on none of the pages counts as removed. */
export function assemble(
  record: ModelRecord,
  pages: readonly Page[],
  earlier: readonly Model[],
  source: Source,
): Model {
  const require = (isSound: boolean, what: string): void => {
    if (!isSound) throw damaged(source, `${what} of ${record.name} do not fit together`);
  };
  const { ports, netCount, cellCount, outputs, floor } = record;
  const portBits = ports.reduce((bits, { range }) => bits + 1 + (range ? Math.abs(range.left - range.right) : 0), 0);
  require(portBits <= netCount + outputs.length, 'the ports');
  source.spendItems(netCount + cellCount);
  const model = new Entity(record.name, ports).addModel('saved');
  const areNets = (nets: readonly number[]): boolean => nets.every((net) => net < netCount);
  require(model.netCount <= netCount && outputs.length === model.outputs.length && areNets(outputs), 'the ports');
  require(!floor ||
    (floor.inputs.length === model.inputs.length && floor.outputs.length === outputs.length), 'the pins');
  model.file = record.file ?? source.file;
  model.attributes = record.attributes;
  model.placement = floor && new Placement(floor);
  model.buses = pages.flatMap(({ buses = [] }) => buses);
  require(model.buses.every(({ nets }) => areNets(nets)), 'the buses');
  if (record.dontCare !== undefined) {
    const dontCare = earlier[record.dontCare];
    require(dontCare?.inputs.length === model.inputs.length &&
      dontCare.outputs.length === outputs.length, "the don't-cares");
    model.dontCare = dontCare;
  }

  const nets = pages.flatMap((page) => page.nets);
  require(areNets(nets.map(({ id }) => id)), 'the nets');
  addNets(model, netCount, nets);
  const masters = record.masters.map((master) => masterOf(master, earlier, source));
  const cells = new Map(pages.flatMap((page) => page.cells.map((cell) => [cell.id, cell] as const)));
  for (let id = 0; id < cellCount; id++) {
    const cell = cells.get(id);
    if (cell) require(areNets(cell.nets) && canAdd(model, masters[cell.master], cell), 'the cells');
    if (cell) addCell(model, masters[cell.master], cell);
    else model.removeCell(model.addCell(ZERO, []));
  }
  for (const [bit, net] of outputs.entries()) model.setOutput(bit, net);
  return model;
}

function addNets(model: Model, netCount: number, nets: readonly NetRecord[]): void {
  const names = new Map(nets.map(({ id, name }) => [id, name]));
  while (model.netCount < netCount) model.addNet(names.get(model.netCount));
  for (const { id, attributes, wire, isWidelySpaced } of nets) {
    model.netAttributes.assign(id, attributes);
    if (wire) model.setWire(id, wireOf(wire));
    if (isWidelySpaced) model.placement?.widelySpaced.add(id);
  }
}

function canAdd(model: Model, master: Master | undefined, { nets }: CellRecord): boolean {
  if (!master || nets.length !== inputCountOf(master) + outputCountOf(master)) return false;
  const driven = nets.slice(inputCountOf(master)).filter((net) => net !== NONE);
  return new Set(driven).size === driven.length && !driven.some((net) => model.isDriven(net));
}

function addCell(model: Model, master: Master, { nets, name, line, attributes, box, orientation }: CellRecord): void {
  const cell = model.addCell(master, nets, name, line);
  model.cellAttributes.assign(cell, attributes);
  if (box) model.placement?.place(cell, box, orientation);
}

function masterOf(record: MasterRecord, earlier: readonly Model[], source: Source): Master {
  if (record.kind === 'cover') return { ...record, cubes: Uint8Array.from(record.cubes, Number) };
  if (record.kind === 'model') {
    if (!earlier[record.model]) throw damaged(source, 'an instance has no model');
    return { kind: 'model', model: earlier[record.model] };
  }
  if (record.kind !== 'library') return record;
  const { library } = source.options;
  const cell = library?.cells.get(record.name);
  const advice = 'give the library that the design was saved with';
  if (!cell)
    throw source.error(
      `${record.name} is not a cell of ${library ? `the library ${library.name}` : 'any library'}; ${advice}`,
    );
  const pins = [...cell.inputs, ...cell.outputs].map((pin) => pin.name);
  if (pins.join() !== record.pins.join()) {
    throw source.error(
      `${record.name} was saved with the pins ${record.pins.join(', ')}, and now has ${pins.join(', ')}; ${advice}`,
    );
  }
  return bound(cell);
}

function wireOf({ parents, resistancesKohm, capacitancesFf, taps, pointsUm }: WireRecord): Wire {
  return {
    parents: Int32Array.from(parents),
    resistancesKohm: Float64Array.from(resistancesKohm),
    capacitancesFf: Float64Array.from(capacitancesFf),
    taps,
    ...(pointsUm && { pointsUm: Float64Array.from(pointsUm) }),
  };
}
