import { isDeepStrictEqual } from 'node:util';
import type { CellLibrary, InputPin, LibraryCell, OutputPin } from '../../design/library-cell.ts';
import { CellLogic } from './cell-logic.ts';
import { type Group, parseGroups } from './group.ts';
import { readHeader } from './header.ts';
import { CellPins, type Pin } from './pins.ts';
import { readEnergy, readLeakage } from './power.ts';
import { TableReader } from './tables.ts';
import { type CellContext, readArcs, readSetup } from './timing.ts';
import { readUnits, readVoltageV } from './units.ts';

const DEFAULTS = ['cell_leakage_power', 'input_pin_cap', 'max_transition', 'max_capacitance'];

/** The libraries of one Liberty file: mostly one, more where files were concatenated. */
export function parseLiberty(text: string, file: string): CellLibrary[] {
  const root = parseGroups({ text, file });
  const stray = root.first('cell');
  if (stray) throw stray.error(`the cell ${stray.name} is outside any library: is there a } too many above it?`);
  const libraries = root.all('library');
  if (libraries.length === 0) throw root.error('this is neither Liberty nor genlib: it has no library group, no GATE');
  return libraries.map(readOneLibrary);
}

function readOneLibrary(library: Group): CellLibrary {
  const units = readUnits(library);
  const shared = {
    units,
    tables: new TableReader(library, units),
    defaults: Object.fromEntries(DEFAULTS.map((name) => [name, library.number(`default_${name}`)])),
    busTypes: library.all('type'),
  };
  const cells = new Map<string, LibraryCell>();
  for (const group of library.all('cell')) {
    if (group.name === '') throw group.error('this cell has no name');
    const [earlier, cell] = [cells.get(group.name), readCell(group, shared)];
    // Scripts that merge libraries repeat the cells that their inputs share.
    if (earlier && !isDeepStrictEqual(earlier, cell)) throw group.error(`the cell ${cell.name} is defined twice`);
    cells.set(cell.name, cell);
  }
  return { name: library.name, voltageV: readVoltageV(library, units), header: readHeader(library, units), cells };
}

function readCell(cell: Group, shared: Omit<CellContext, 'pins' | 'storage'>): LibraryCell {
  const { defaults, busTypes, units } = shared;
  const nested = cell.first('cell');
  if (nested) throw nested.error(`the cell ${nested.name} is inside ${cell.name}: is a } missing above it?`);
  const pins = new CellPins(cell, busTypes);
  const logic = new CellLogic(cell, pins);
  const { storage } = logic;
  const context = { ...shared, pins, storage };
  return {
    name: cell.name,
    area: cell.number('area') ?? 0,
    leakageUw: (readLeakage(cell) ?? defaults.cell_leakage_power ?? 0) * units.leakageUw,
    dontUse: cell.text('dont_use')?.toLowerCase() === 'true',
    inputs: pins.inputs.map((pin) => readInput(pin, context)),
    outputs: pins.outputs.map((pin) => readOutput(pin, logic, context)),
    ...(storage && { storage }),
  };
}

function readInput(pin: Pin, context: CellContext): InputPin {
  const { defaults, units, tables } = context;
  const [rise, fall] = [pin.number('rise_capacitance'), pin.number('fall_capacitance')];
  const ofEdges = rise !== undefined && fall !== undefined ? (rise + fall) / 2 : (rise ?? fall);
  const capacitance = pin.number('capacitance') ?? ofEdges ?? defaults.input_pin_cap ?? 0;
  const energyFj = readEnergy(pin.all('internal_power'), tables);
  const setupNs = readSetup(pin, context);
  return {
    name: pin.name,
    capacitanceFf: capacitance * units.ff,
    edgeCapacitanceFf: [(rise ?? capacitance) * units.ff, (fall ?? capacitance) * units.ff],
    maxSlewNs: limitOf(pin, 'max_transition', context) * units.ns,
    ...(energyFj && { energyFj }),
    ...(setupNs && { setupNs }),
  };
}

function readOutput(pin: Pin, functions: CellLogic, context: CellContext): OutputPin {
  const [logic, threeState] = [functions.of(pin), functions.threeStateOf(pin)];
  const { units, tables, pins } = context;
  const causedBy = pins.inputs.map((): Group[] => []);
  const unattributed: Group[] = [];
  for (const group of pin.all('internal_power')) {
    if (!group.text('related_pin') && !group.text('related_bus_pins')) unattributed.push(group);
    for (const input of pins.relatedInputs(group, pin)) causedBy[input].push(group);
  }
  const byAnyInput = readEnergy(unattributed, tables);
  return {
    name: pin.name,
    ...(logic && { logic }),
    ...(threeState && { threeState }),
    arcs: readArcs(pin, logic, context),
    energyFj: causedBy.map((groups) => readEnergy(groups, tables) ?? byAnyInput),
    maxLoadFf: limitOf(pin, 'max_capacitance', context) * units.ff,
    maxSlewNs: limitOf(pin, 'max_transition', context) * units.ns,
  };
}

/** Some libraries write 0 for "no limit". */
function limitOf(pin: Pin, attribute: string, { defaults }: CellContext): number {
  return (pin.number(attribute) ?? defaults[attribute]) || Number.POSITIVE_INFINITY;
}
