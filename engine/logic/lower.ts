import { registerName } from '../design/constraints.ts';
import {
  type ClockGate,
  type Expression,
  type LibraryCell,
  RISE,
  type StoredBit,
  storedBitsOf,
  type Trigger,
} from '../design/library-cell.ts';
import { holdsState, isMacro, roleOf } from '../design/master.ts';
import { type Entity, type Model, NONE } from '../design/model.ts';
import { topologicalOrder } from '../design/order.ts';
import { ABSENT, type Cover, type Gate, NEGATIVE } from '../design/primitives.ts';
import { type BooleanAlgebra, evaluate } from '../library/expression.ts';
import { range } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';
import { Aig, FALSE, not } from './aig.ts';
import { clockRootOf, edgeOf, isLatchVisible } from './gated-clocks.ts';
import { type LogicNetwork, type NetworkMacro, type NetworkRegister, withMacroPorts } from './network.ts';

export type CoverBuilder = (aig: Aig, cover: Cover, inputs: readonly number[]) => number;

/** The literal of a net that has no value: it is undriven, or depends on one that is. */
export const UNDRIVEN = -1;

/** The logic of a flat model. Covers are taken cube by cube unless `buildCover` knows better. */
export function networkOf(model: Model, buildCover: CoverBuilder = sumOfProducts): LogicNetwork {
  return lowerModel(model, { buildCover }).network;
}

/** The same for a flow, which must keep the model's clock gates: they count as macros. */
export function networkToMap(model: Model, buildCover: CoverBuilder = sumOfProducts): LogicNetwork {
  return lowerModel(model, { buildCover, clockGates: 'macros' }).network;
}

export interface LoweringOptions {
  readonly buildCover?: CoverBuilder;
  /** What a three-state output reads when it lets go. Default: 0. */
  readonly floating?: number;
  /** What integrated clock gates become. Default: enables of the flip-flops behind them. */
  readonly clockGates?: 'enables' | 'macros';
}

export interface LoweredModel {
  readonly network: LogicNetwork;
  /** Of every net, whether or not an output depends on it. */
  readonly literals: Int32Array;
  /** By cell: the place of its first bit in `network.registers`, or NONE. */
  readonly firstRegisters: Int32Array;
}

export function lowerModel(model: Model, options: LoweringOptions = {}): LoweredModel {
  const { entity, aig, literals, registers, macros, firstRegisters } = new Lowering(model, options);
  const dontCare = model.dontCare && dontCareLogic(model.dontCare, aig, options);
  return {
    network: { entity, aig, registers, dontCare, ...(macros.length > 0 && { macros }) },
    literals,
    firstRegisters,
  };
}

const instanceName = (model: Model, cell: number): string => model.cellName(cell) ?? registerName(model, cell);

function statesOf(model: Model, gatesAreMacros: boolean): State[] {
  const stored = model.cells().flatMap((cell) => {
    const storage = model.libraryCell(cell)?.storage;
    const bitCount = storage ? storedBitsOf(storage).length : Number(model.master(cell).kind === 'register');
    return range(bitCount).map((bit) => ({ cell, bit }));
  });
  const gates = model.cells().filter((cell) => model.libraryCell(cell)?.clockGate);
  const latched = gatesAreMacros ? [] : gates.filter((cell) => isLatchVisible(model, cell));
  return [...stored, ...latched.map((cell) => ({ cell, bit: 0 }))];
}

/** A bit of a multi-bit cell is named after the first net that shows it. */
function stateName(model: Model, { cell, bit }: State): string {
  const master = model.libraryCell(cell);
  if (master?.clockGate) return instanceName(model, cell);
  if (!master?.storage?.bank) return registerName(model, cell);
  const net = master.outputs
    .map(({ logic }, output) => {
      const shown = logic?.op === 'not' ? logic.operand : logic;
      return shown?.op === 'variable' && shown.index === master.inputs.length + bit
        ? model.outputNet(cell, output)
        : NONE;
    })
    .find((driven) => driven !== NONE);
  return (net === undefined ? undefined : model.netName(net)) ?? `${instanceName(model, cell)}[${bit}]`;
}

function sumOfProducts(aig: Aig, { inputCount, cubeCount, cubes, inverted }: Cover, inputs: readonly number[]): number {
  const products: number[] = [];
  for (let cube = 0; cube < cubeCount; cube++) {
    const factors: number[] = [];
    for (let input = 0; input < inputCount; input++) {
      const entry = cubes[cube * inputCount + input];
      if (entry !== ABSENT) factors.push(entry === NEGATIVE ? not(inputs[input]) : inputs[input]);
    }
    products.push(aig.andAll(factors));
  }
  return aig.orAll(products) ^ Number(inverted);
}

function dontCareLogic(dontCare: Model, shape: Aig, options: LoweringOptions): Aig {
  const { aig } = new Lowering(dontCare, options);
  const widened = new Aig(shape.inputCount);
  const outputs = widened.append(aig);
  for (let k = 0; k < shape.outputs.length; k++) widened.outputs.push(outputs[k] ?? FALSE);
  return widened;
}

interface LoweredRegister {
  readonly register: NetworkRegister;
  readonly next: number;
  readonly clock: number;
  /** Data, clear and preset, if it is asynchronous. */
  readonly controls: readonly number[];
}

/** What a register's pins carry. The clear wins over the preset. */
interface RegisterPins {
  readonly trigger: Trigger;
  /** Undefined for an implicit clock. */
  readonly clockInput: number | undefined;
  readonly data: number;
  readonly clear: number;
  readonly preset: number;
  /** It starts at 1, and so is stored inverted. */
  readonly isInverted: boolean;
  readonly startsUnknown: boolean;
}

/** One register of the network: a bit of a storage cell, or the latch of a clock gate. */
interface State {
  readonly cell: number;
  readonly bit: number;
}

class Lowering {
  readonly entity: Entity;
  readonly macros: readonly NetworkMacro[];
  readonly firstRegisters: Int32Array;
  readonly aig: Aig;
  readonly literals: Int32Array;
  readonly registers: NetworkRegister[];
  private readonly model: Model;
  private readonly buildCover: CoverBuilder;
  private readonly algebra: BooleanAlgebra;
  private readonly floating: number;
  private readonly gatesAreMacros: boolean;

  constructor(model: Model, { buildCover = sumOfProducts, floating = FALSE, clockGates }: LoweringOptions) {
    this.gatesAreMacros = clockGates === 'macros';
    this.floating = floating;
    this.model = model;
    this.buildCover = buildCover;
    const staysWhole = (cell: number): boolean =>
      isMacro(model.master(cell)) || (this.gatesAreMacros && model.libraryCell(cell)?.clockGate !== undefined);
    const macros = model.cells().filter(staysWhole);
    this.macros = macros.map((cell) => ({
      instance: instanceName(model, cell),
      cell: model.libraryCell(cell) as LibraryCell,
    }));
    this.entity = withMacroPorts(model.entity, this.macros);
    const states = statesOf(model, this.gatesAreMacros);
    this.firstRegisters = new Int32Array(model.cellCount).fill(NONE);
    for (const [k, { cell, bit }] of states.entries()) if (bit === 0) this.firstRegisters[cell] = k;
    const aig = new Aig(this.entity.inputNames.length + states.length, 2 * model.cellCount);
    this.aig = aig;
    this.algebra = {
      zero: FALSE,
      not,
      and: (values) => aig.andAll(values),
      or: (values) => aig.orAll(values),
      xor: (values) => aig.xorAll(values),
    };
    this.literals = new Int32Array(model.netCount).fill(UNDRIVEN);
    for (const net of model.inputs) this.literals[net] = aig.input(net);
    let port = model.inputs.length;
    for (const cell of macros) {
      for (let output = 0; output < model.outputCount(cell); output++) this.setOutput(cell, output, aig.input(port++));
    }
    for (const { cell, bit } of states) if (bit === 0) this.lowerState(cell);
    for (const cell of topologicalOrder(model))
      if (!holdsState(model.master(cell)) && !staysWhole(cell)) this.lowerGate(cell);

    for (const [bit, net] of model.outputs.entries()) {
      aig.outputs.push(this.needed(net, `output ${model.entity.outputNames[bit]}`, NONE));
    }
    for (const cell of macros) {
      for (const net of model.netsOf(cell).subarray(0, model.inputCount(cell))) {
        aig.outputs.push(net === NONE ? FALSE : this.needed(net, `macro ${instanceName(model, cell)}`, cell));
      }
    }
    const lowered = states.map((state) => this.lowerRegister(state));
    for (const { next } of lowered) aig.outputs.push(next);
    for (const { clock } of lowered) aig.outputs.push(clock);
    for (const { controls } of lowered) aig.outputs.push(...controls);
    this.registers = lowered.map(({ register }) => register);
  }

  /** The literals of a cell's bits. */
  private statesOf(cell: number): number[] {
    const storage = this.model.libraryCell(cell)?.storage;
    const first = this.entity.inputNames.length + this.firstRegisters[cell];
    return range(storage ? storedBitsOf(storage).length : 1).map((bit) => this.aig.input(first + bit));
  }

  private lowerState(cell: number): void {
    const master = this.model.master(cell);
    if (master.kind === 'register') this.setOutput(cell, 0, this.statesOf(cell)[0] ^ Number(master.initial === 1));
    else if (master.kind === 'library' && master.cell.storage) {
      this.lowerLibraryCell(cell, master.cell, [...master.cell.inputs.map(() => FALSE), ...this.statesOf(cell)]);
    }
  }

  private lowerGate(cell: number): void {
    const { model } = this;
    const master = model.master(cell);
    const inputs: number[] = [];
    for (let input = 0; input < model.inputCount(cell); input++)
      inputs.push(this.literalOf(model.inputNet(cell, input)));
    if (inputs.includes(UNDRIVEN)) return;
    if (master.kind === 'library') {
      this.lowerLibraryCell(cell, master.cell, inputs);
      if (master.cell.clockGate && this.firstRegisters[cell] !== NONE)
        this.gateByLatch(cell, master.cell.clockGate, inputs);
    } else if (master.kind === 'cover') this.setOutput(cell, 0, this.buildCover(this.aig, master, inputs));
    else if (master.kind === 'model' || master.kind === 'word') throw new Error('only gates have a logic network');
    else if (roleOf(master) === 'three-state')
      this.setOutput(cell, 0, this.aig.mux(inputs[1], inputs[0], this.floating));
    else this.setOutput(cell, 0, this.algebra[(master as Gate).kind](inputs) ^ Number((master as Gate).inverted));
  }

  private gateByLatch(cell: number, { clockInput, output, edge, inverts }: ClockGate, inputs: readonly number[]): void {
    const pulse = this.aig.and(inputs[clockInput] ^ edge, this.statesOf(cell)[0]);
    this.setOutput(cell, output, pulse ^ edge ^ Number(inverts));
  }

  private lowerLibraryCell(cell: number, { name, outputs }: LibraryCell, variables: readonly number[]): void {
    for (const [output, pin] of outputs.entries()) {
      if (this.model.outputNet(cell, output) === NONE) continue;
      const literalOf = (logic: Expression): number => evaluate(logic, variables, this.algebra);
      const { logic, threeState } = pin;
      if (logic) this.setOutput(cell, output, literalOf(logic));
      else if (threeState) {
        const [disabled, data] = [threeState.disabled, threeState.logic].map(literalOf);
        this.setOutput(cell, output, this.aig.mux(disabled, this.floating, data));
      } else throw this.fault(`pin ${pin.name} of ${name} has no two-valued function`, cell);
    }
  }

  private lowerRegister(state: State): LoweredRegister {
    const { model, aig } = this;
    const { cell, bit } = state;
    const name = stateName(model, state);
    const input = (index: number): number => this.needed(model.inputNet(cell, index), `register ${name}`, cell);
    const pins = this.registerPins(state, input);
    const { trigger, clockInput } = pins;
    let clock =
      clockInput === undefined ? FALSE : input(clockInput) ^ Number(trigger === 'falling' || trigger === 'low');
    let data = pins.data ^ Number(pins.isInverted);
    const edge = edgeOf(trigger);
    if (clockInput !== undefined && edge !== undefined && !this.gatesAreMacros) {
      const root = clockRootOf(model, model.inputNet(cell, clockInput), edge);
      clock = this.literals[root.net] ^ root.edge;
      if (root.gates.length > 0) {
        data = aig.mux(aig.andAll(root.gates.map((gate) => this.enableOf(gate))), data, this.statesOf(cell)[bit]);
      }
    }
    const controls = [pins.clear, aig.and(pins.preset, not(pins.clear))];
    const [clear, preset] = pins.isInverted ? controls.toReversed() : controls;
    const asynchronous = clear !== FALSE || preset !== FALSE;
    return {
      register: {
        name,
        levelSensitive: trigger === 'high' || trigger === 'low',
        implicitClock: clockInput === undefined,
        asynchronous,
        ...(pins.startsUnknown && { startsUnknown: true }),
        ...(asynchronous && { location: model.locationOf(cell) }),
      },
      next: aig.and(not(clear), aig.or(preset, data)),
      clock,
      controls: asynchronous ? [data, clear, preset] : [],
    };
  }

  private enableOf(gate: number): number {
    const { model } = this;
    const inputs = range(model.inputCount(gate)).map((input) => this.literals[model.inputNet(gate, input)]);
    return evaluate((model.libraryCell(gate) as Required<LibraryCell>).clockGate.enable, inputs, this.algebra);
  }

  private registerPins({ cell, bit }: State, input: (index: number) => number): RegisterPins {
    const { model } = this;
    const master = model.master(cell);
    if (master.kind === 'register') {
      const clockInput = model.inputNet(cell, 1) === NONE ? undefined : 1;
      const [clear, preset] = master.asynchronous ? [input(2), input(3)] : [FALSE, FALSE];
      const { trigger, initial } = master;
      return {
        trigger,
        clockInput,
        data: input(0),
        clear,
        preset,
        isInverted: initial === 1,
        startsUnknown: initial > 1,
      };
    }
    const { inputs, storage, clockGate } = model.libraryCell(cell) as Required<LibraryCell>;
    const variables = [...inputs.map((_, index) => input(index)), ...this.statesOf(cell)];
    const stored: StoredBit = clockGate ? { nextState: clockGate.enable } : storedBitsOf(storage)[bit];
    const [data, clear, preset] = [stored.nextState, stored.clear, stored.preset].map((logic) =>
      logic ? evaluate(logic, variables, this.algebra) : FALSE,
    );
    const trigger = clockGate ? (clockGate.edge === RISE ? 'low' : 'high') : storage.trigger;
    return {
      trigger,
      clockInput: (clockGate ?? storage).clockInput,
      data,
      clear,
      preset,
      isInverted: false,
      startsUnknown: true,
    };
  }

  private setOutput(cell: number, output: number, literal: number): void {
    const net = this.model.outputNet(cell, output);
    if (net !== NONE) this.literals[net] = literal;
  }

  private literalOf(net: number): number {
    return net === NONE ? UNDRIVEN : this.literals[net];
  }

  /** The literal of a net that `user` depends on, or an error that names where its value is lost. */
  private needed(net: number, user: string, userCell: number): number {
    if (this.literalOf(net) !== UNDRIVEN) return this.literals[net];
    const { model } = this;
    let [lost, reader] = [net, userCell];
    while (lost !== NONE && model.isDriven(lost)) {
      reader = model.driverCell(lost);
      lost = model.netsOf(reader).find((input) => this.literalOf(input) === UNDRIVEN) ?? NONE;
    }
    const cause = lost === NONE ? 'an unconnected pin' : `the undriven net ${model.describeNet(lost)}`;
    throw this.fault(`${user} depends on ${cause}`, reader);
  }

  private fault(cause: string, cell: number): InputError {
    const { model } = this;
    return new InputError(cause, cell === NONE ? { file: model.file ?? model.entity.name } : model.locationOf(cell));
  }
}
