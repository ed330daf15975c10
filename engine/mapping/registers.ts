import type { Expression, LibraryCell, Storage } from '../design/library-cell.ts';
import type { Catalog } from '../library/catalog.ts';
import { evaluate } from '../library/expression.ts';
import type { NetworkRegister } from '../logic/network.ts';
import { leastBy, range } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';

/** The pin that serves as the clear (control 0) or the preset (control 1). */
interface ControlPin {
  readonly control: number;
  readonly input: number;
  readonly phase: number;
}

/** How a storage cell serves as a register. A phase of 1 means that the pin carries the negation. */
export interface RegisterBinding {
  readonly cell: LibraryCell;
  readonly dataInput: number;
  readonly dataPhase: number;
  readonly clockInput: number;
  readonly clockPhase: number;
  readonly controls: readonly ControlPin[];
  /** The value of each other input, one bit for each: scan and an idle clear off, enable on. */
  readonly ties: number;
  readonly output: number;
  readonly outputPhase: number;
}

export interface RegisterNeed {
  readonly register: NetworkRegister;
  /** 1 if the clock is cheaper inverted. */
  readonly clockPhase: number;
  /** Whether it has a clear, and whether a preset. */
  readonly controls: readonly boolean[];
}

/** Truth tables over data, state, clear and preset. */
const DATA = 0xaaaa;
const STATE = 0xcccc;
const CONTROLS = [0xf0f0, 0xff00];
const ROWS = 0xffff;
const NEVER_BOTH = ROWS ^ (CONTROLS[0] & CONTROLS[1]);
const CONTROL_NAMES = ['clear', 'preset'];

/** Finds the smallest cell for each register. */
export function bindRegisters(catalog: Catalog, needs: readonly RegisterNeed[]): RegisterBinding[] {
  const inverterArea = catalog.inverter.cells[0].area;
  const chosen = new Map<string, RegisterBinding | undefined>();
  return needs.map((need) => {
    const { register, clockPhase, controls } = need;
    const key = `${register.levelSensitive} ${clockPhase} ${controls}`;
    if (!chosen.has(key)) {
      const cells = catalog.storageCells().filter((cell) => isLevelSensitive(cell) === register.levelSensitive);
      const bindings = cells.flatMap((cell) => controlPinsOf(cell, controls).flatMap((pins) => bindingsOf(cell, pins)));
      chosen.set(
        key,
        leastBy(bindings, (binding) => binding.cell.area + (binding.clockPhase === clockPhase ? 0 : inverterArea)),
      );
    }
    return chosen.get(key) ?? refuse(catalog, need);
  });
}

function refuse(catalog: Catalog, { register: { name, levelSensitive, location }, controls }: RegisterNeed): never {
  const kind = levelSensitive ? 'latch' : 'flip-flop';
  if (!controls.includes(true)) return catalog.refuse(kind);
  const wanted = CONTROL_NAMES.filter((_, control) => controls[control]).join(' and ');
  const cause = `register ${name} needs a ${kind} with an asynchronous ${wanted}, and the library has none that may be used`;
  throw new InputError(cause, location);
}

/** Every way to give each wanted control a pin and a phase. */
function controlPinsOf({ inputs, storage }: LibraryCell, wanted: readonly boolean[]): ControlPin[][] {
  let ways: ControlPin[][] = [[]];
  for (const [control, logic] of [storage?.clear, storage?.preset].entries()) {
    if (!wanted[control]) continue;
    const pins = logic ? inputs.flatMap((_, input) => [0, 1].map((phase) => ({ control, input, phase }))) : [];
    ways = ways.flatMap((way) => pins.map((pin) => [...way, pin]));
  }
  return ways;
}

function isLevelSensitive({ storage }: LibraryCell): boolean {
  return storage?.trigger === 'high' || storage?.trigger === 'low';
}

function bindingsOf(cell: LibraryCell, controls: readonly ControlPin[]): RegisterBinding[] {
  const { trigger, clockInput, nextState, clear, preset } = cell.storage as Storage;
  const clockPhase = Number(trigger === 'falling' || trigger === 'low');
  const found: RegisterBinding[] = [];
  for (const dataInput of range(cell.inputs.length).filter((input) => input !== clockInput)) {
    for (let ties = 0; ties < 2 ** cell.inputs.length; ties++) {
      const variables = [
        ...cell.inputs.map((_, input) => (input === dataInput ? DATA : -((ties >> input) & 1))),
        STATE,
      ];
      for (const { control, input, phase } of controls) variables[input] = CONTROLS[control] ^ -phase;
      const rowsOf = (logic: Expression | undefined): number => (logic ? evaluate(logic, variables) & ROWS : 0);
      const dataPhase = [DATA, DATA ^ ROWS].indexOf(rowsOf(nextState));
      const outputPhases = cell.outputs.map((pin) => [STATE, STATE ^ ROWS].indexOf(rowsOf(pin.logic)));
      const output = outputPhases.includes(0) ? outputPhases.indexOf(0) : outputPhases.indexOf(1);
      const obeys = [clear, preset].every((logic, control) => {
        const wanted = controls.some((pin) => pin.control === control) ? CONTROLS[control] : 0;
        return ((rowsOf(logic) ^ wanted) & NEVER_BOTH) === 0;
      });
      if (dataPhase < 0 || output < 0 || !obeys) continue;
      found.push({
        cell,
        dataInput,
        dataPhase,
        clockInput,
        clockPhase,
        controls,
        ties,
        output,
        outputPhase: outputPhases[output],
      });
      break;
    }
  }
  return found;
}
