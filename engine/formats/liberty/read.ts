import { isDeepStrictEqual } from 'node:util';
import type {
  CellLibrary,
  ConditionalEnergy,
  InputPin,
  LibraryCell,
  Macro,
  OutputPin,
} from '../../design/library-cell.ts';
import { CellLogic } from './cell-logic.ts';
import { type Group, parseGroups } from './group.ts';
import { readHeader } from './header.ts';
import { CellPins, type Pin } from './pins.ts';
import { readConditionalEnergy, readConditionalLeakage, readEnergy, readLeakage } from './power.ts';
import { TableReader } from './tables.ts';
import { type CellContext, readArcs, readChecks, worstSetupOf } from './timing.ts';
import { readUnits, readVoltageV } from './units.ts';

const DEFAULTS = [
  'cell_leakage_power',
  'input_pin_cap',
  'max_transition',
  'max_capacitance',
  'max_fanout',
  'fanout_load',
];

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

function readCell(cell: Group, shared: Omit<CellContext, 'pins' | 'functions'>): LibraryCell {
  const { defaults, busTypes, units } = shared;
  const nested = cell.first('cell');
  if (nested) throw nested.error(`the cell ${nested.name} is inside ${cell.name}: is a } missing above it?`);
  const pins = new CellPins(cell, busTypes);
  const functions = new CellLogic(cell, pins);
  const { storage, clockGate, isOpaque } = functions;
  const context = { ...shared, pins, functions };
  const inputs = pins.inputs.map((pin) => readInput(pin, context));
  const outputs = pins.outputs.map((pin) => readOutput(pin, context));
  const isMacro = isOpaque || (outputs.length === 0 && !storage && inputs.some((pin) => pin.checks));
  const conditionalLeakage = readConditionalLeakage(cell, units.leakageUw, (group) => functions.conditionOf(group));
  return {
    name: cell.name,
    area: cell.number('area') ?? 0,
    leakageUw: (readLeakage(cell) ?? defaults.cell_leakage_power ?? 0) * units.leakageUw,
    dontUse: cell.text('dont_use')?.toLowerCase() === 'true',
    inputs,
    outputs,
    ...(storage && { storage }),
    ...(clockGate && { clockGate }),
    ...(isMacro && { macro: macroOf(pins, inputs, outputs) }),
    ...(conditionalLeakage && { conditionalLeakage }),
  };
}

function macroOf(pins: CellPins, inputs: readonly InputPin[], outputs: readonly OutputPin[]): Macro {
  const clocks = new Set(pins.inputs.flatMap((pin, input) => (pin.text('clock') === 'true' ? [input] : [])));
  for (const { arcs } of outputs) for (const { input } of arcs) clocks.add(input);
  for (const { checks = [] } of inputs) {
    for (const { kind, related } of checks) if (!kind.startsWith('non-sequential')) clocks.add(related);
  }
  return { clockInputs: [...clocks].sort((a, b) => a - b) };
}

function readInput(pin: Pin, context: CellContext): InputPin {
  const { defaults, units, tables, functions } = context;
  const [rise, fall] = [pin.number('rise_capacitance'), pin.number('fall_capacitance')];
  const ofEdges = rise !== undefined && fall !== undefined ? (rise + fall) / 2 : (rise ?? fall);
  const capacitance = pin.number('capacitance') ?? ofEdges ?? defaults.input_pin_cap ?? 0;
  const powers = context.pins.outputs.includes(pin) ? [] : pin.all('internal_power');
  const energyFj = readEnergy(powers, tables);
  const conditionalEnergy = readConditionalEnergy(powers, tables, (group) => functions.conditionOf(group, pin));
  const checks = readChecks(pin, context);
  const setupNs = worstSetupOf(checks);
  const fanoutLoad = pin.number('fanout_load') ?? defaults.fanout_load ?? 1;
  return {
    name: pin.name,
    capacitanceFf: capacitance * units.ff,
    edgeCapacitanceFf: [(rise ?? capacitance) * units.ff, (fall ?? capacitance) * units.ff],
    maxSlewNs: limitOf(pin, 'max_transition', context) * units.ns,
    ...(energyFj && { energyFj }),
    ...(setupNs && { setupNs }),
    ...(checks.length > 0 && { checks }),
    ...(conditionalEnergy && { conditionalEnergy }),
    ...(fanoutLoad !== 1 && { fanoutLoad }),
  };
}

function readOutput(pin: Pin, context: CellContext): OutputPin {
  const { units, tables, pins, functions } = context;
  const [logic, threeState] = [functions.of(pin), functions.threeStateOf(pin)];
  const causedBy = pins.inputs.map((): Group[] => []);
  const unattributed: Group[] = [];
  for (const group of pin.all('internal_power')) {
    if (!group.text('related_pin') && !group.text('related_bus_pins')) unattributed.push(group);
    for (const input of pins.relatedInputs(group, pin)) causedBy[input].push(group);
  }
  const byAnyInput = readEnergy(unattributed, tables);
  const conditional = (groups: readonly Group[]): ConditionalEnergy[] | undefined =>
    readConditionalEnergy(groups, tables, (group) => functions.conditionOf(group, pin));
  const conditionalByAnyInput = conditional(unattributed);
  const conditionalEnergy = causedBy.map((groups) => (groups.length > 0 ? conditional(groups) : conditionalByAnyInput));
  // That of an `inout` pin is counted on its input side.
  const capacitanceFf = pins.inputIndexOf(pin) < 0 ? (pin.number('capacitance') ?? 0) * units.ff : 0;
  const maxFanout = limitOf(pin, 'max_fanout', context);
  return {
    name: pin.name,
    ...(logic && { logic }),
    ...(threeState && { threeState }),
    ...readArcs(pin, logic, context),
    energyFj: causedBy.map((groups) => readEnergy(groups, tables) ?? byAnyInput),
    ...(conditionalEnergy.some(Boolean) && { conditionalEnergy }),
    ...(capacitanceFf > 0 && { capacitanceFf }),
    ...(maxFanout < Infinity && { maxFanout }),
    maxLoadFf: limitOf(pin, 'max_capacitance', context) * units.ff,
    maxSlewNs: limitOf(pin, 'max_transition', context) * units.ns,
  };
}

/** Some libraries write 0 for "no limit". */
function limitOf(pin: Pin, attribute: string, { defaults }: CellContext): number {
  return (pin.number(attribute) ?? defaults[attribute]) || Number.POSITIVE_INFINITY;
}
