import { registerName } from '../design/constraints.ts';
import type { Expression, LibraryCell, Trigger } from '../design/library-cell.ts';
import { holdsState, roleOf } from '../design/master.ts';
import { type Model, NONE } from '../design/model.ts';
import { topologicalOrder } from '../design/order.ts';
import { ABSENT, type Cover, type Gate, NEGATIVE } from '../design/primitives.ts';
import { type BooleanAlgebra, evaluate } from '../library/expression.ts';
import { InputError } from '../support/errors.ts';
import { Aig, FALSE, not, TRUE } from './aig.ts';
import type { LogicNetwork, NetworkRegister } from './network.ts';

export type CoverBuilder = (aig: Aig, cover: Cover, inputs: readonly number[]) => number;

/** The literal of a net that has no value: it is undriven, or depends on one that is. */
export const UNDRIVEN = -1;

/** The logic of a flat model. Covers are taken cube by cube unless `buildCover` knows better. */
export function networkOf(model: Model, buildCover: CoverBuilder = sumOfProducts): LogicNetwork {
  return lowerModel(model, buildCover).network;
}

/** Elsewhere a three-state output that lets go reads 0; here it reads 1. The two together tell a z from both. */
export function pulledUpNetworkOf(model: Model): LogicNetwork {
  return lowerModel(model, sumOfProducts, TRUE).network;
}

/** Also gives the literal of every net, whether or not an output depends on it. */
export function lowerModel(
  model: Model,
  buildCover: CoverBuilder = sumOfProducts,
  floating = FALSE,
): { network: LogicNetwork; literals: Int32Array } {
  const lowering = new Lowering(model, buildCover, floating);
  const { aig, literals, registers } = lowering;
  const dontCare = model.dontCare && dontCareLogic(model.dontCare, aig, buildCover);
  return { network: { entity: model.entity, aig, registers, dontCare }, literals };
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

function dontCareLogic(dontCare: Model, shape: Aig, buildCover: CoverBuilder): Aig {
  const { aig } = new Lowering(dontCare, buildCover, FALSE);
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
  readonly clock: number | undefined;
  readonly data: number;
  readonly clear: number;
  readonly preset: number;
  /** It starts at 1, and so is stored inverted. */
  readonly isInverted: boolean;
}

class Lowering {
  readonly aig: Aig;
  readonly literals: Int32Array;
  readonly registers: NetworkRegister[];
  private readonly model: Model;
  private readonly buildCover: CoverBuilder;
  private readonly algebra: BooleanAlgebra;
  private readonly floating: number;

  constructor(model: Model, buildCover: CoverBuilder, floating: number) {
    this.floating = floating;
    this.model = model;
    this.buildCover = buildCover;
    const stateCells = model.cells().filter((cell) => holdsState(model.master(cell)));
    const aig = new Aig(model.inputs.length + stateCells.length, 2 * model.cellCount);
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
    const stateOf = (k: number): number => aig.input(model.inputs.length + k);
    for (const [k, cell] of stateCells.entries()) this.lowerState(cell, stateOf(k));
    for (const cell of topologicalOrder(model)) if (!holdsState(model.master(cell))) this.lowerGate(cell);

    for (const [bit, net] of model.outputs.entries()) {
      aig.outputs.push(this.needed(net, `output ${model.entity.outputNames[bit]}`, NONE));
    }
    const lowered = stateCells.map((cell, k) => this.lowerRegister(cell, stateOf(k)));
    for (const { next } of lowered) aig.outputs.push(next);
    for (const { clock } of lowered) aig.outputs.push(clock);
    for (const { controls } of lowered) aig.outputs.push(...controls);
    this.registers = lowered.map(({ register }) => register);
  }

  private lowerState(cell: number, state: number): void {
    const master = this.model.master(cell);
    if (master.kind === 'register') this.setOutput(cell, 0, state ^ Number(master.initial === 1));
    else if (master.kind === 'library') {
      this.lowerLibraryCell(cell, master.cell, [...master.cell.inputs.map(() => FALSE), state]);
    }
  }

  private lowerGate(cell: number): void {
    const { model } = this;
    const master = model.master(cell);
    const inputs: number[] = [];
    for (let input = 0; input < model.inputCount(cell); input++)
      inputs.push(this.literalOf(model.inputNet(cell, input)));
    if (inputs.includes(UNDRIVEN)) return;
    if (master.kind === 'library') this.lowerLibraryCell(cell, master.cell, inputs);
    else if (master.kind === 'cover') this.setOutput(cell, 0, this.buildCover(this.aig, master, inputs));
    else if (master.kind === 'model' || master.kind === 'word') throw new Error('only gates have a logic network');
    else if (roleOf(master) === 'three-state')
      this.setOutput(cell, 0, this.aig.mux(inputs[1], inputs[0], this.floating));
    else this.setOutput(cell, 0, this.algebra[(master as Gate).kind](inputs) ^ Number((master as Gate).inverted));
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

  private lowerRegister(cell: number, state: number): LoweredRegister {
    const { model, aig } = this;
    const name = registerName(model, cell);
    const input = (index: number): number => this.needed(model.inputNet(cell, index), `register ${name}`, cell);
    const pins = this.registerPins(cell, input, state);
    const { trigger, clock } = pins;
    const data = pins.data ^ Number(pins.isInverted);
    const controls = [pins.clear, aig.and(pins.preset, not(pins.clear))];
    const [clear, preset] = pins.isInverted ? controls.toReversed() : controls;
    const asynchronous = clear !== FALSE || preset !== FALSE;
    return {
      register: {
        name,
        levelSensitive: trigger === 'high' || trigger === 'low',
        implicitClock: clock === undefined,
        asynchronous,
        ...(asynchronous && { location: model.locationOf(cell) }),
      },
      next: aig.and(not(clear), aig.or(preset, data)),
      clock: clock === undefined ? FALSE : clock ^ Number(trigger === 'falling' || trigger === 'low'),
      controls: asynchronous ? [data, clear, preset] : [],
    };
  }

  private registerPins(cell: number, input: (index: number) => number, state: number): RegisterPins {
    const { model } = this;
    const master = model.master(cell);
    if (master.kind === 'register') {
      const clock = model.inputNet(cell, 1) === NONE ? undefined : input(1);
      const [clear, preset] = master.asynchronous ? [input(2), input(3)] : [FALSE, FALSE];
      return { trigger: master.trigger, clock, data: input(0), clear, preset, isInverted: master.initial === 1 };
    }
    const { inputs, storage } = model.libraryCell(cell) as Required<LibraryCell>;
    const variables = [...inputs.map((_, index) => input(index)), state];
    const [data, clear, preset] = [storage.nextState, storage.clear, storage.preset].map(
      (logic: Expression | undefined) => (logic ? evaluate(logic, variables, this.algebra) : FALSE),
    );
    return { trigger: storage.trigger, clock: variables[storage.clockInput], data, clear, preset, isInverted: false };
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
