import { TimingCells } from '../../analysis/timing/timing-cells.ts';
import type { Conditions } from '../../design/conditions.ts';
import { registerName, type SdcObjectRef } from '../../design/constraints.ts';
import { clockInputsOf, isChecked, type LibraryCell } from '../../design/library-cell.ts';
import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';

export const KINDS = ['port', 'cell', 'pin', 'net', 'clock', 'lib_cell', 'design'] as const;
export type Kind = (typeof KINDS)[number];

/** Something that a command can name. Ports count the input bits, then the output bits. */
export interface SdcObject {
  readonly kind: Kind;
  readonly index: number;
}

const HANDLE = new RegExp(`^@(${KINDS.join('|')})(\\d+)$`);
/** What libraries call the clock pin, for a register that is not mapped yet. */
const CLOCK_PIN_NAMES = ['CLK', 'CK', 'CP', 'C', 'G'];

/** A collection is a Tcl list of these. They hold no sign that Tcl or a pattern would act on. */
export const handleOf = ({ kind, index }: SdcObject): string => `@${kind}${index}`;

/** The objects of one flat model, under the names that an SDC file knows them by. */
export class Objects {
  readonly model: Model;
  readonly cells: TimingCells;
  readonly libraryCells: readonly LibraryCell[];
  /** With the clock port that synthesis adds for registers that have no clock. */
  readonly inputNames: readonly string[];
  /** That port, or NONE. */
  readonly implicitClock: number;
  readonly registers: readonly number[];
  readonly clockNames: string[] = [];

  constructor(model: Model, { library }: Conditions) {
    const { inputNames, ports } = model.entity;
    this.model = model;
    this.cells = new TimingCells(model, library);
    this.libraryCells = [...library.cells.values()];
    this.registers = model.cells().filter((cell) => holdsState(model.master(cell)));
    const needsClock = this.registers.some((cell) => !model.libraryCell(cell) && model.inputNet(cell, 1) === NONE);
    let clock = 'clk';
    while (ports.some(({ name }) => name === clock)) clock += '_';
    this.inputNames = needsClock ? [...inputNames, clock] : inputNames;
    this.implicitClock = needsClock ? inputNames.length : NONE;
  }

  count(kind: Kind): number {
    const { model } = this;
    const port = this.inputNames.length + model.outputs.length;
    const [clock, lib_cell] = [this.clockNames.length, this.libraryCells.length];
    return { port, cell: model.cellCount, pin: model.pinCount, net: model.netCount, clock, lib_cell, design: 1 }[kind];
  }

  /** Undefined for text that is no handle of anything. */
  ofHandle(text: string): SdcObject | undefined {
    const [, kind, digits] = (text[0] === '@' && HANDLE.exec(text)) || [];
    const object = { kind: kind as Kind, index: Number(digits) };
    if (!kind || object.index >= this.count(object.kind)) return undefined;
    if (kind === 'pin' && !this.pinsOf(this.model.pinCell(object.index)).includes(object.index)) return undefined;
    return kind === 'cell' && !this.model.hasCell(object.index) ? undefined : object;
  }

  /** Empty for what has no name. */
  nameOf({ kind, index }: SdcObject): string {
    const { model, inputNames } = this;
    if (kind === 'port') return inputNames[index] ?? model.entity.outputNames[index - inputNames.length];
    if (kind === 'cell') return this.cellName(index);
    if (kind === 'pin') return `${this.cellName(model.pinCell(index))}/${this.pinNames(index)[0]}`;
    if (kind === 'net') return model.netName(index) ?? '';
    if (kind === 'clock') return this.clockNames[index];
    return kind === 'lib_cell' ? this.libraryCells[index].name : model.entity.name;
  }

  isInput({ kind, index }: SdcObject): boolean {
    return kind === 'port' ? index < this.inputNames.length : kind === 'pin' && !this.model.isOutputPin(index);
  }

  isRegister(cell: number): boolean {
    return holdsState(this.model.master(cell));
  }

  masterOf(register: number): LibraryCell {
    return this.cells.of(register) as LibraryCell;
  }

  /** NONE for an open pin, for the implicit clock, and for what is on no net. */
  netOf({ kind, index }: SdcObject): number {
    const { model, inputNames } = this;
    if (kind === 'pin') return model.pinNet(index);
    if (kind !== 'port') return kind === 'net' ? index : NONE;
    return index < inputNames.length ? (model.inputs[index] ?? NONE) : model.outputs[index - inputNames.length];
  }

  pinsOf(cell: number): number[] {
    const { model } = this;
    const length = this.cells.of(cell) ? model.inputCount(cell) + model.outputCount(cell) : 0;
    return Array.from({ length }, (_, pin) => model.inputPin(cell, pin));
  }

  /** Its own comes first. */
  pinNames(pin: number): readonly string[] {
    const { model } = this;
    const cell = model.pinCell(pin);
    const { inputs, outputs } = this.cells.of(cell) as LibraryCell;
    if (!model.libraryCell(cell) && this.roleOf(pin) === 'clock') return CLOCK_PIN_NAMES;
    return [(model.isOutputPin(pin) ? outputs : inputs)[model.pinIndex(pin)].name];
  }

  /** Undefined unless it is a register's clock, output or checked input. */
  roleOf(pin: number): 'clock' | 'data' | 'output' | undefined {
    const { model } = this;
    const master = this.masterOf(model.pinCell(pin));
    if (!master.storage && !master.macro) return undefined;
    if (model.isOutputPin(pin)) return 'output';
    if (clockInputsOf(master).includes(model.pinIndex(pin))) return 'clock';
    return isChecked(master.inputs[model.pinIndex(pin)]) ? 'data' : undefined;
  }

  registerRef(cell: number, role: 'clock' | 'data' | 'output'): SdcObjectRef {
    return { kind: 'register', name: registerName(this.model, cell), role };
  }

  /** Of a port, a net or a pin. A register's pin goes by its role if no other pin in use shares that. */
  refOf(object: SdcObject): SdcObjectRef {
    const { model } = this;
    const { kind, index } = object;
    if (kind === 'net') return { kind, name: this.nameOf(object) };
    if (kind === 'port') return { kind: this.isInput(object) ? 'input' : 'output', name: this.nameOf(object) };
    const [cell, role] = [model.pinCell(index), this.roleOf(index)];
    const isRival = (pin: number): boolean => pin !== index && this.roleOf(pin) === role && model.pinNet(pin) !== NONE;
    if (role && !this.pinsOf(cell).some(isRival)) return this.registerRef(cell, role);
    return { kind: 'pin', name: this.cellName(cell), pin: this.pinNames(index)[0] };
  }

  /** A register that is not mapped yet is named as synthesis tools name it: `count[3]` is in `count_reg[3]`. */
  private cellName(cell: number): string {
    const { model } = this;
    if (!model.hasCell(cell)) return '';
    const own = model.cellName(cell);
    if (!this.isRegister(cell) || (own && model.libraryCell(cell))) return own ?? '';
    return registerName(model, cell).replace(/(\[\d+\]){0,4}$/, '_reg$&');
  }
}
