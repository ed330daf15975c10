import type { Derates, NetRules } from '../../design/constraints.ts';
import { quoted } from '../../reading/source.ts';
import { TclError } from '../tcl/errors.ts';
import { needTruth } from '../tcl/numbers.ts';
import type { Draft } from './draft.ts';
import { handleOf, type SdcObject } from './objects.ts';
import { Ignored, type SdcCommand, type Statement } from './statement.ts';

export const DESIGN: SdcObject = { kind: 'design', index: 0 };

const PREFIX_EXPONENTS = new Map([
  ['f', -15],
  ['p', -12],
  ['n', -9],
  ['u', -6],
  ['m', -3],
  ['', 0],
  ['k', 3],
  ['meg', 6],
]);
const QUANTITIES = [
  { option: '-time', unit: 'ns', base: 's', exponent: -9 },
  { option: '-capacitance', unit: 'ff', base: 'f', exponent: -15 },
  { option: '-resistance', unit: 'kohm', base: 'ohm', exponent: 3 },
] as const;

const setUnits: SdcCommand = {
  options: '-time= -capacitance= -resistance= -voltage= -current= -power= -distance=',
  operands: [0, 0],
  run(statement, { units }) {
    for (const { option, unit, base, exponent } of QUANTITIES.filter((quantity) => statement.has(quantity.option))) {
      const text = statement.needed(option).trim().slice(0, 40);
      // Design Compiler writes megohms as MOhm.
      const folded = text.replace(/M(?=ohm)/i, (letter) => (letter === 'M' ? 'meg' : letter)).toLowerCase();
      const [, count, prefix] = new RegExp(`^([\\d.]*)\\s*([a-z]*)${base}$`).exec(folded) ?? [];
      const size = Number(`${count || 1}e${(PREFIX_EXPONENTS.get(prefix) ?? Number.NaN) - exponent}`);
      if (!(size > 0 && size < 1e20)) throw new TclError(`${quoted(text)} is not a unit for ${option}`);
      units[unit] = size;
    }
  },
};

/** Cadence's form: an option for each unit, and a count. */
function unitCommand(unit: 'ns' | 'ff', sizes: Readonly<Record<string, number>>): SdcCommand {
  return {
    options: Object.keys(sizes).join(' '),
    operands: [0, 1],
    run(statement, { units }) {
      const [option = Object.keys(sizes)[0]] = statement.options[0] ?? [];
      units[unit] = sizes[option] * statement.number(statement.operands[0] ?? '1', 1e-9);
    },
  };
}

function rule(kind: keyof NetRules, sizeOf: (draft: Draft) => number): SdcCommand {
  return {
    options: '-clock_path -data_path !-rise !-fall',
    operands: [1, 2],
    run(statement, draft) {
      const [value, owners = handleOf(DESIGN)] = statement.operands;
      const limit = statement.number(value, 0, sizeOf(draft));
      if (limit === 0) throw new Ignored('nothing can keep a limit of 0');
      if (!statement.wants('-data_path', '-clock_path')) throw new Ignored('clocks are ideal here');
      for (const object of statement.objects(owners, ['port', 'pin', 'net', 'design', 'clock'])) {
        const isClock = object.kind === 'clock';
        if (isClock && draft.clocks.length > 1) statement.note('a limit on one clock is applied to the whole design');
        const handle = handleOf(isClock ? DESIGN : object);
        const earlier = draft.rules.get(handle);
        draft.rules.set(handle, { ...earlier, [kind]: isClock ? Math.min(limit, earlier?.[kind] ?? limit) : limit });
      }
    },
  };
}

/** With ideal clocks, only factors on data count. */
const setTimingDerate: SdcCommand = {
  options: '-early -late -min -max -cell_delay -cell_check -net_delay -data -clock !-rise !-fall',
  operands: [1, 2],
  run(statement, { derates }) {
    const [value, owners = handleOf(DESIGN)] = statement.operands;
    const factor = statement.number(value, 0);
    const found = statement.objects(owners, ['cell', 'lib_cell', 'design']);
    if (!statement.sides().includes('launch') || !statement.wants('-data', '-clock')) return;
    const isGeneral = !['-cell_delay', '-cell_check', '-net_delay'].some((option) => statement.has(option));
    const given: Derates = {
      ...((isGeneral || statement.has('-cell_delay')) && { cell: factor }),
      ...((isGeneral || statement.has('-net_delay')) && { net: factor }),
      ...(statement.has('-cell_check') && { check: factor }),
    };
    for (const handle of found.map(handleOf)) derates.set(handle, { ...derates.get(handle), ...given });
  },
};

const isSet = ({ operands }: Statement): boolean => needTruth(operands[1] ?? 'true');

const setDontTouch: SdcCommand = {
  operands: [1, 2],
  run(statement, draft) {
    const { model } = draft.objects;
    const cells = statement
      .objects(statement.operands[0], ['cell', 'lib_cell', 'design'])
      .flatMap(({ kind, index }) => {
        if (kind === 'cell') return [index];
        return draft.instancesOf(kind === 'lib_cell' ? index : undefined);
      });
    const found = cells.map((index): SdcObject => ({ kind: 'cell', index }));
    for (const { index } of statement.keep(found, (cell) => !!model.libraryCell(cell.index), 'is not mapped yet')) {
      if (isSet(statement)) draft.dontTouch.add(index);
      else draft.dontTouch.delete(index);
    }
  },
};

export const DESIGN_COMMANDS: Readonly<Record<string, SdcCommand>> = {
  set_units: setUnits,
  set_cmd_units: setUnits,
  set_time_unit: unitCommand('ns', { '-nanoseconds': 1, '-picoseconds': 1e-3 }),
  set_load_unit: unitCommand('ff', { '-picofarads': 1000, '-femtofarads': 1 }),
  set_hierarchy_separator: {
    operands: [1, 1],
    run({ operands: [separator] }, { finder }) {
      if (!/^[/@^#.|]$/.test(separator))
        throw new TclError(`${quoted(separator)} cannot separate the levels of a name`);
      finder.separator = separator;
    },
  },
  set_max_transition: rule('slewNs', ({ units }) => units.ns),
  set_max_capacitance: rule('loadFf', ({ units }) => units.ff),
  set_max_fanout: rule('fanout', () => 1),
  set_timing_derate: setTimingDerate,
  set_dont_touch: setDontTouch,
  set_dont_use: {
    operands: [1, 2],
    run(statement, { objects, dontUse }) {
      for (const cell of statement.objects(statement.operands[0], ['lib_cell'])) {
        dontUse.set(objects.nameOf(cell), isSet(statement));
      }
    },
  },
  set_wire_load_model: {
    options: '-name= -library= -min -max',
    operands: [0, 1],
    run(statement, draft) {
      const name = statement.needed('-name');
      if (statement.operands.length > 0) statement.objects(statement.operands[0], ['design']);
      const model = draft.conditions.library.header?.wireLoads.find((wireLoad) => wireLoad.name === name);
      if (!model) throw new Ignored(`the library has no wire-load model ${quoted(name)}`);
      if (statement.applies()) draft.wireLoad = model;
    },
  },
  // In a flat design with one model, all modes are the same.
  set_wire_load_mode: { operands: [1, 1], run: () => undefined },
};
