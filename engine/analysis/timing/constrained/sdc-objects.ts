import {
  type ClockEvent,
  type Constraints,
  type RegisterConstraints,
  registerName,
  type SdcObjectRef,
} from '../../../design/constraints.ts';
import { clockInputsOf, isChecked, type LibraryCell } from '../../../design/library-cell.ts';
import { holdsState } from '../../../design/master.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { InputError } from '../../../support/errors.ts';
import { sinkOfOutput, sinkOfPin } from '../sinks.ts';
import type { TimingCells } from '../timing-cells.ts';

/** Where a ref lies in one model. An input port and an output pin count as their nets. */
export interface Places {
  readonly nets: readonly number[];
  readonly sinks: readonly number[];
}

const NOWHERE: Places = { nets: [], sinks: [] };

/** Finds in a model what constraints call by name. What synthesis has dissolved is nowhere. */
export class SdcObjectIndex {
  private readonly model: Model;
  private readonly cells: TimingCells;
  private readonly indexes = new Map<SdcObjectRef['kind'], Map<string, number>>();

  constructor(cells: TimingCells) {
    this.model = cells.model;
    this.cells = cells;
  }

  placesOf(ref: SdcObjectRef): Places {
    const index = this.indexOf(ref.kind).get(ref.name);
    if (index === undefined) return NOWHERE;
    if (ref.kind === 'output') return { nets: [], sinks: [sinkOfOutput(index)] };
    if (ref.kind !== 'pin' && ref.kind !== 'register') return { nets: [index], sinks: [] };
    const { model } = this;
    const master = this.cells.of(index) as LibraryCell;
    const { inputs, outputs } = master;
    const isInput = (input: number): boolean => {
      if (ref.kind === 'pin') return inputs[input].name === ref.pin;
      return ref.role === 'clock'
        ? clockInputsOf(master).includes(input)
        : ref.role === 'data' && isChecked(inputs[input]);
    };
    const isOutput = (output: number): boolean =>
      ref.kind === 'pin' ? outputs[output].name === ref.pin : ref.role === 'output';
    const nets = [...outputs.keys()].filter(isOutput).map((output) => model.outputNet(index, output));
    return {
      nets: nets.filter((net) => net !== NONE),
      sinks: [...inputs.keys()].filter(isInput).map((input) => sinkOfPin(model.inputPin(index, input))),
    };
  }

  private indexOf(kind: SdcObjectRef['kind']): Map<string, number> {
    let index = this.indexes.get(kind);
    if (!index) {
      index = new Map();
      for (const [item, name] of this.namesOf(kind).entries()) if (name !== undefined) index.set(name, item);
      this.indexes.set(kind, index);
    }
    return index;
  }

  private namesOf(kind: SdcObjectRef['kind']): readonly (string | undefined)[] {
    const { model } = this;
    if (kind === 'input') return model.entity.inputNames;
    if (kind === 'output') return model.entity.outputNames;
    if (kind === 'net') return Array.from({ length: model.netCount }, (_, net) => model.netName(net));
    return Array.from({ length: model.cellCount }, (_, cell) => {
      if (!model.hasCell(cell)) return undefined;
      if (kind === 'pin') return model.cellName(cell);
      return holdsState(model.master(cell)) ? registerName(model, cell) : undefined;
    });
  }
}

/** The clocking of each register of one model. */
export class Clocking {
  private readonly model: Model;
  private readonly constraints: Constraints;
  private readonly known = new Map<number, RegisterConstraints>();

  constructor(model: Model, constraints: Constraints) {
    this.model = model;
    this.constraints = constraints;
  }

  of(cell: number): RegisterConstraints {
    let found = this.known.get(cell);
    if (!found) {
      const { registers, file } = this.constraints;
      const name = registerName(this.model, cell);
      found = registers.get(name) ?? this.behindGate(cell);
      // Passing over it would report paths as met that were never timed.
      if (!found)
        throw new InputError(`these constraints were read for a circuit without the register ${name}`, { file });
      this.known.set(cell, found);
    }
    return found;
  }

  /** Undefined unless the pin enables a plain gate on a clock. */
  gatingCaptures(pin: number): readonly ClockEvent[] | undefined {
    const { model, constraints } = this;
    const check = constraints.gatingChecks?.get(model.cellName(model.pinCell(pin)) ?? '');
    return check?.inputs.includes(model.pinIndex(pin)) ? check.captures : undefined;
  }

  /** A clock gate that synthesis has added has the clock of the registers behind it. */
  private behindGate(gate: number): RegisterConstraints | undefined {
    const { model } = this;
    if (!model.libraryCell(gate)?.clockGate) return undefined;
    const cells = [gate];
    for (const cell of cells) {
      if (holdsState(model.master(cell))) return this.of(cell);
      const net = model.outputCount(cell) > 0 ? model.outputNet(cell) : NONE;
      if (net !== NONE) cells.push(...model.sinks(net).map((pin) => model.pinCell(pin)));
    }
    return { launches: [], captures: [], launchSlewNs: 0, captureSlewNs: 0 };
  }
}
