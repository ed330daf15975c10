import { type Conditions, MHZ_NS } from '../../design/conditions.ts';
import { type Constraints, NO_CLOCK } from '../../design/constraints.ts';
import type { CellLibrary } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { quoted, type ReadOptions, Source } from '../../reading/source.ts';
import { readText } from '../../reading/text.ts';
import { TclError } from '../tcl/errors.ts';
import type { Command } from '../tcl/interpreter.ts';
import { createInterpreter, type Environment } from '../tcl/tcl.ts';
import { CLOCK_COMMANDS } from './clock-commands.ts';
import { DESIGN_COMMANDS } from './design-commands.ts';
import { Draft } from './draft.ts';
import { constraintsOf, leastOf } from './finish.ts';
import { PATH_COMMANDS } from './path-commands.ts';
import { PORT_COMMANDS } from './port-commands.ts';
import { QUERIES } from './queries.ts';
import { addSourceCommands } from './sourced-files.ts';
import { tclCommandOf } from './statement.ts';

const COMMANDS = { ...QUERIES, ...CLOCK_COMMANDS, ...PORT_COMMANDS, ...PATH_COMMANDS, ...DESIGN_COMMANDS };

export interface SdcOptions extends Pick<ReadOptions, 'onNote'> {
  /** What the script sees as `env`. Default: this process's environment. */
  readonly environment?: Environment;
}

/**
 * Reads the conditions' SDC file, if they have one, against a flat model. The result holds for that model and for every
 * netlist that a flow makes of it. Cells under `set_dont_touch` are marked in the model.
 */
export function applySdc(conditions: Conditions, model: Model, options: SdcOptions = {}): Conditions {
  const { unreadSdc } = conditions;
  return unreadSdc ? parseSdc(readText(unreadSdc.file), unreadSdc.file, { conditions, model, ...options }) : conditions;
}

export function parseSdc(
  text: string,
  file: string,
  { conditions, model, onNote, environment = process.env }: SdcOptions & { conditions: Conditions; model: Model },
): Conditions {
  const notes = new Set<string>();
  const noteOnce = (note: string): void => {
    if (!notes.has(note)) onNote?.(note);
    notes.add(note);
  };
  const read = (isHold: boolean): Draft => {
    const tcl = createInterpreter(new Source(file, { onNote: noteOnce }), environment);
    const draft = new Draft(model, conditions, tcl, isHold);
    for (const [name, command] of Object.entries(COMMANDS)) tcl.commands.set(name, tclCommandOf(command, draft));
    tcl.commands.set('foreach_in_collection', tcl.commands.get('foreach') as Command);
    addSourceCommands(tcl);
    tcl.runFile(text);
    return draft;
  };
  const draft = read(false);
  const { source } = draft.tcl;
  const constraints = { ...finished(draft), hold: finished(read(true)) };
  const { unitsFrom } = conditions.library.header ?? {};
  if (unitsFrom && !/\bset_units\b/.test(text)) {
    const { ns, ff } = draft.units;
    source.note(
      `the libraries' units differ; values are taken in those of ${unitsFrom}, ${ns} ns and ${ff} fF, unless set_units says otherwise`,
      0,
    );
  }
  for (const gap of gapsIn(constraints, model)) source.note(gap, 0);
  for (const cell of draft.dontTouch) model.setDontTouch(cell);
  const { unreadSdc, ...others } = conditions;
  const periodNs = unreadSdc?.keepsClock ? undefined : powerPeriodNs(constraints);
  return {
    ...others,
    library: withBarred(conditions.library, draft.dontUse),
    wireLoad: conditions.wireLoad ?? draft.wireLoad,
    clockMhz: periodNs ? MHZ_NS / periodNs : conditions.clockMhz,
    constraints,
  };
}

function finished(draft: Draft): Constraints {
  try {
    return constraintsOf(draft);
  } catch (thrown) {
    throw thrown instanceof TclError ? draft.tcl.source.error(thrown.message) : thrown;
  }
}

/** The fastest clock of any register; without registers, the fastest of all. */
function powerPeriodNs({ registers, clocks }: Constraints): number | undefined {
  const clocked = [...registers.values()].flatMap(({ launches }) => launches.map(({ clock }) => clocks[clock]));
  return leastOf((clocked.length > 0 ? clocked : clocks).map(({ periodNs }) => periodNs));
}

/** The file may bar more cells, but lifts no bar of the library's or the user's. */
function withBarred(library: CellLibrary, barred: ReadonlyMap<string, boolean>): CellLibrary {
  if (barred.size === 0) return library;
  const cells = Array.from(library.cells.values(), (cell) =>
    barred.get(cell.name) ? { ...cell, dontUse: true } : cell,
  );
  return { ...library, cells: new Map(cells.map((cell) => [cell.name, cell])) };
}

/** What the file leaves untimed without saying so. */
function gapsIn({ periodNs, inputs, outputs, registers, exceptions }: Constraints, model: Model): string[] {
  if (periodNs === undefined) return ['there is no clock and no maximum delay, so no slack is reported'];
  const selections = exceptions.flatMap(({ from, throughs, to }) => [from, ...throughs, to]);
  const named = new Set(selections.flatMap((selection) => selection?.refs.map(({ name }) => name) ?? []));
  const isOpen = (name: string, events: readonly { clock: number }[]): boolean =>
    !named.has(name) && events.every(({ clock }) => clock === NO_CLOCK);
  const isRead = (net: number): boolean => model.firstSink(net) !== NONE || model.outputPortCount(net) > 0;
  const gaps: [string[], string][] = [
    [
      model.entity.inputNames.filter((name, net) => isRead(net) && isOpen(name, inputs.get(name)?.events ?? [])),
      'inputs without a clocked input delay',
    ],
    [
      model.entity.outputNames.filter((name) => isOpen(name, outputs.get(name)?.events ?? [])),
      'outputs without a clocked output delay',
    ],
    [
      [...registers].filter(([name, { launches }]) => isOpen(name, launches)).map(([name]) => name),
      'registers without a clock',
    ],
  ];
  return gaps
    .filter(([names]) => names.length > 0)
    .map(
      ([[first, ...others], what]) =>
        `no clock times the paths of ${what}: ${quoted(first)}${others.length > 0 ? ` and ${others.length} more` : ''}`,
    );
}
