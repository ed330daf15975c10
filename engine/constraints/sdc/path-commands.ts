import {
  BOTH_EDGES,
  type Exception,
  type PathRule,
  type SdcObjectRef,
  type Selection,
} from '../../design/constraints.ts';
import { FALL, RISE } from '../../design/library-cell.ts';
import { quoted } from '../../reading/source.ts';
import { addTo } from '../../support/multimap.ts';
import { TclError } from '../tcl/errors.ts';
import type { Draft } from './draft.ts';
import type { SdcObject } from './objects.ts';
import { Ignored, type SdcCommand, type Statement } from './statement.ts';

const PATH_OPTIONS = `-rise -fall -comment= !-reset_path ${['from', 'through', 'to']
  .flatMap((end) => [`-${end}=`, `-rise_${end}=`, `-fall_${end}=`])
  .join(' ')}`;

const edgesOf = (option: string): number =>
  option.startsWith('-rise') ? 1 << RISE : option.startsWith('-fall') ? 1 << FALL : BOTH_EDGES;

/** Paths start at inputs and clock pins, and end at outputs and data pins. A register stands for either. */
function endSelection(statement: Statement, draft: Draft, end: 'from' | 'to'): Selection | undefined {
  const { objects } = draft;
  const given = statement.options.filter(([option]) => option.endsWith(end));
  if (given.length === 0) return undefined;
  if (given.some(([option]) => option !== given[0][0]))
    throw new TclError(`${statement.name} takes one kind of -${end}`);
  const role = end === 'from' ? 'clock' : 'data';
  const isEnd = (object: SdcObject): boolean => {
    const { kind, index } = object;
    if (kind === 'port') return objects.isInput(object) === (end === 'from');
    return kind === 'clock' || (kind === 'cell' ? objects.isRegister(index) : objects.roleOf(index) === role);
  };
  const named = statement.objects(given.map(([, text]) => text).join(' '), ['clock', 'port', 'cell', 'pin']);
  const found = statement.keep(named, isEnd, `${end === 'from' ? 'starts' : 'ends'} no path`);
  const refOf = (object: SdcObject): SdcObjectRef =>
    object.kind === 'cell' ? objects.registerRef(object.index, role) : objects.refOf(object);
  return {
    refs: found.filter(({ kind }) => kind !== 'clock').map(refOf),
    clocks: found.filter(({ kind }) => kind === 'clock').map(({ index }) => index),
    edges: edgesOf(given[0][0]),
  };
}

/** A cell stands for its outputs. */
function throughSelection(statement: Statement, draft: Draft, [option, text]: readonly string[]): Selection {
  const { objects } = draft;
  const points = statement.objects(text, ['port', 'pin', 'cell', 'net']).flatMap((object): SdcObject[] => {
    if (object.kind !== 'cell') return [object];
    return objects
      .pinsOf(object.index)
      .flatMap((index) => (objects.model.isOutputPin(index) ? [{ kind: 'pin', index }] : []));
  });
  // A path leaves a register by its output, and is not seen at the clock pin.
  const isPassed = ({ kind, index }: SdcObject): boolean => kind !== 'pin' || objects.roleOf(index) !== 'clock';
  const refs = statement.keep(points, isPassed, 'is a clock pin').map((point) => draft.anchoredRef(point));
  return { refs, clocks: [], edges: edgesOf(option) };
}

function addException(draft: Draft, exception: Exception): void {
  const key = JSON.stringify({ ...exception, rule: [exception.rule.kind, 'isHold' in exception.rule] });
  draft.tcl.spend(8 + key.length / 16);
  draft.exceptions.set(key, exception);
}

function except(statement: Statement, draft: Draft, rule: PathRule): void {
  const from = endSelection(statement, draft, 'from');
  const throughs = statement.options
    .filter(([option]) => option.endsWith('through'))
    .map((given) => throughSelection(statement, draft, given));
  let to = endSelection(statement, draft, 'to');
  const edges = statement.edges().reduce((mask: number, edge) => mask | (1 << edge), 0);
  if (!from && !to && throughs.length === 0 && rule.kind === 'false')
    throw new Ignored('it has no -from, -through or -to');
  if (edges !== BOTH_EDGES) {
    if (!to || to.clocks.length > 0)
      throw new Ignored('-rise and -fall are supported only with -to ports, pins or cells');
    to = { ...to, edges: to.edges & edges };
  }
  // A setup multicycle moves the hold check too.
  if (statement.applies() || (draft.isHold && rule.kind === 'multicycle'))
    addException(draft, { rule, from, throughs, to });
}

/** No path passes a port or a register's pin that is disabled. */
function cutAt(draft: Draft, ref: SdcObjectRef): void {
  const passed = ref.kind === 'register' && ref.role === 'clock' ? ({ ...ref, role: 'output' } as const) : ref;
  addException(draft, { rule: { kind: 'false' }, throughs: [{ refs: [passed], clocks: [], edges: BOTH_EDGES }] });
}

function disableArcs(statement: Statement, draft: Draft, cell: number, arcs: { from?: string; to?: string }): void {
  const { objects, disabledArcs } = draft;
  const pins = objects.pinsOf(cell);
  const pinNamed = (name: string | undefined): number | undefined =>
    pins.find((pin) => objects.pinNames(pin).includes(name ?? ''));
  const unknown = [arcs.from, arcs.to].find((name) => name !== undefined && pinNamed(name) === undefined);
  const name = objects.nameOf({ kind: 'cell', index: cell });
  draft.tcl.spend(pins.length);
  if (unknown !== undefined) statement.note(`a cell has no pin ${quoted(unknown)}`);
  else if (!objects.isRegister(cell)) {
    addTo(disabledArcs, name, arcs);
    draft.anchoredCells.add(name);
  } else if (arcs.from === undefined || objects.roleOf(pinNamed(arcs.from) as number) === 'clock') {
    // A register's arcs run from its clock to its outputs, and to the inputs that it checks.
    const isEnd = (pin: number): boolean =>
      arcs.to === undefined ? objects.roleOf(pin) === 'output' : pin === pinNamed(arcs.to);
    for (const index of pins.filter(isEnd)) cutAt(draft, objects.refOf({ kind: 'pin', index }));
  }
}

const setDisableTiming: SdcCommand = {
  options: '-from= -to=',
  operands: [1, 1],
  run(statement, draft) {
    const { objects } = draft;
    const { model } = objects;
    const arcs = { from: statement.value('-from'), to: statement.value('-to') };
    for (const object of statement.objects(statement.operands[0], ['cell', 'pin', 'port', 'lib_cell'])) {
      const { kind, index } = object;
      if (kind === 'cell') disableArcs(statement, draft, index, arcs);
      else if (kind === 'lib_cell') {
        // Synthesis must not gain time by choosing a cell whose arcs are not timed.
        draft.dontUse.set(objects.nameOf(object), true);
        for (const cell of draft.instancesOf(index)) disableArcs(statement, draft, cell, arcs);
      } else if (kind === 'port' || objects.isRegister(model.pinCell(index))) cutAt(draft, objects.refOf(object));
      else
        disableArcs(statement, draft, model.pinCell(index), {
          [objects.isInput(object) ? 'from' : 'to']: objects.pinNames(index)[0],
        });
    }
  },
};

function hold(statement: Statement, draft: Draft, owners: string, value: boolean): void {
  for (const object of statement.objects(owners, ['port', 'pin', 'net'])) {
    draft.constants.push({ ref: draft.anchoredRef(object), value });
  }
}

function pathDelay(isHold: boolean): SdcCommand {
  return {
    options: `-ignore_clock_latency -datapath_only ${PATH_OPTIONS}`,
    operands: [1, 1],
    run(statement, draft) {
      const ignoresLatency = statement.has('-ignore_clock_latency') || statement.has('-datapath_only');
      const delayNs = statement.ns(statement.operands[0]);
      if (isHold === draft.isHold) except(statement, draft, { kind: 'max-delay', delayNs, ignoresLatency });
    },
  };
}

export const PATH_COMMANDS: Readonly<Record<string, SdcCommand>> = {
  set_false_path: {
    options: `-setup -hold ${PATH_OPTIONS}`,
    operands: [0, 0],
    run: (statement, draft) => except(statement, draft, { kind: 'false' }),
  },
  set_multicycle_path: {
    options: `-setup -hold -start -end ${PATH_OPTIONS}`,
    operands: [1, 1],
    run(statement, draft) {
      const cycles = statement.number(statement.operands[0]);
      if (statement.wants('-setup', '-hold')) {
        except(statement, draft, { kind: 'multicycle', cycles, of: statement.has('-start') ? 'launch' : 'capture' });
      }
      if (statement.has('-hold') && draft.isHold) {
        except(statement, draft, {
          kind: 'multicycle',
          cycles,
          of: statement.has('-end') ? 'capture' : 'launch',
          isHold: true,
        });
      }
    },
  },
  set_max_delay: pathDelay(false),
  set_min_delay: pathDelay(true),
  set_disable_timing: setDisableTiming,
  set_case_analysis: {
    operands: [2, 2],
    run(statement, draft) {
      const [value, owners] = statement.operands;
      if (/^(ris|fall)/.test(value)) throw new Ignored('only the values 0 and 1 are supported');
      if (!['0', '1', 'zero', 'one'].includes(value))
        throw new TclError(`${quoted(value)} is not a value for case analysis`);
      hold(statement, draft, owners, value === '1' || value === 'one');
    },
  },
  set_logic_zero: { operands: [1, 1], run: (statement, draft) => hold(statement, draft, statement.operands[0], false) },
  set_logic_one: { operands: [1, 1], run: (statement, draft) => hold(statement, draft, statement.operands[0], true) },
};
