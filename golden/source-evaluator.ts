import type { Expression, LibraryCell, OutputPin, Trigger } from '../engine/design/library-cell.ts';
import { holdsState } from '../engine/design/master.ts';
import { type Model, NONE } from '../engine/design/model.ts';
import { topologicalOrder } from '../engine/design/order.ts';
import { ABSENT, type Cover, type Gate, NEGATIVE } from '../engine/design/primitives.ts';
import { InputError } from '../engine/support/errors.ts';

interface Store {
  readonly cell: number;
  readonly held: Int32Array;
  /** 1 where the clock stood at its active level in the step before. */
  readonly wasActive: Int32Array;
}

/** What triggers a cell that holds state. `net` is NONE for the implicit clock. */
export function clockOf(model: Model, cell: number): { net: number; pin: number; trigger: Trigger } {
  const master = model.master(cell);
  const { trigger, clockInput } =
    master.kind === 'register'
      ? { trigger: master.trigger, clockInput: 1 }
      : (model.libraryCell(cell) as Required<LibraryCell>).storage;
  return { net: model.inputNet(cell, clockInput), pin: model.inputPin(cell, clockInput), trigger };
}

/**
 * Evaluates a source cell by cell, as it was written. It uses neither the AIG nor the engine's simulator, on purpose:
 * a fault in those must not be able to hide itself.
 */
export class SourceEvaluator {
  /** Whether a clear or a preset has acted so far. */
  asynchronous = false;
  private readonly model: Model;
  private readonly values: Int32Array[];
  private readonly zeros: Int32Array;
  private readonly gates: number[];
  private readonly stores: Store[];

  constructor(model: Model, words: number) {
    this.model = model;
    this.zeros = new Int32Array(words);
    this.values = Array.from({ length: model.netCount }, () => new Int32Array(words));
    this.gates = Array.from(topologicalOrder(model)).filter((cell) => !holdsState(model.master(cell)));
    this.stores = model.cells().flatMap((cell) => {
      const master = model.master(cell);
      if (!holdsState(master)) return [];
      const initial = master.kind === 'register' && master.initial === 1 ? -1 : 0;
      return { cell, held: new Int32Array(words).fill(initial), wasActive: new Int32Array(words).fill(-1) };
    });
  }

  /** One step. With `watchClocks`, only the registers that their clocks trigger take their data; else all do. */
  step(inputs: readonly Int32Array[], watchClocks = false): Int32Array[] {
    const { model, values } = this;
    for (const net of model.inputs) values[net].set(inputs[net]);
    for (const { cell, held } of this.stores) this.evaluate(cell, held);
    for (const cell of this.gates) this.evaluate(cell, this.zeros);
    for (const store of this.stores) {
      const next = this.nextState(store);
      const taken = watchClocks ? this.triggered(store, inputs[model.inputs.length]) : this.zeros.map(() => -1);
      for (let k = 0; k < next.length; k++) store.held[k] = (next[k] & taken[k]) | (store.held[k] & ~taken[k]);
    }
    return Array.from(model.outputs, (net) => this.row(net).slice());
  }

  private row(net: number): Int32Array {
    return net === NONE ? this.zeros : this.values[net];
  }

  private inputRows(cell: number): Int32Array[] {
    return Array.from(this.model.netsOf(cell).subarray(0, this.model.inputCount(cell)), (net) => this.row(net));
  }

  private evaluate(cell: number, state: Int32Array): void {
    const { model } = this;
    const master = model.master(cell);
    for (let output = 0; output < model.outputCount(cell); output++) {
      const net = model.outputNet(cell, output);
      if (net === NONE) continue;
      const result = this.values[net];
      if (master.kind === 'register') result.set(state);
      else if (master.kind === 'cover') evaluateCover(master, this.inputRows(cell), result);
      else if (master.kind === 'model' || master.kind === 'word') throw new Error('only gates can be evaluated');
      else if (master.kind !== 'library') evaluateGate(master, this.inputRows(cell), result);
      else {
        const { name, threeState, logic = threeState && pulledDown(threeState) } = master.cell.outputs[output];
        if (!logic) throw new InputError(`pin ${name} of ${master.cell.name} has no two-valued function`);
        const variables = [...this.inputRows(cell), state];
        for (let k = 0; k < result.length; k++) result[k] = wordOf(logic, variables, k);
      }
    }
  }

  private nextState({ cell, held }: Store): Int32Array {
    const variables = [...this.inputRows(cell), held];
    const storage = this.model.libraryCell(cell)?.storage;
    if (!storage && this.model.inputCount(cell) === 2) return variables[0];
    return held.map((_, k) => {
      const [data, clear, preset] = storage
        ? [storage.nextState, storage.clear, storage.preset].map((logic) => (logic ? wordOf(logic, variables, k) : 0))
        : [0, 2, 3].map((pin) => variables[pin][k]);
      this.asynchronous ||= (clear | preset) !== 0;
      return (data | preset) & ~clear;
    });
  }

  private triggered({ cell, wasActive }: Store, implicitClock: Int32Array): Int32Array {
    const { net, trigger } = clockOf(this.model, cell);
    const flip = trigger === 'falling' || trigger === 'low' ? -1 : 0;
    const active = (net === NONE ? implicitClock : this.values[net]).map((word) => word ^ flip);
    if (trigger === 'high' || trigger === 'low') return active;
    const edges = active.map((word, k) => word & ~wasActive[k]);
    wasActive.set(active);
    return edges;
  }
}

/** A z reads as 0, here as in the engine. */
function pulledDown({ logic, disabled }: Required<OutputPin>['threeState']): Expression {
  return { op: 'and', operands: [logic, { op: 'not', operand: disabled }] };
}

function evaluateCover(cover: Cover, inputs: readonly Int32Array[], result: Int32Array): void {
  const { inputCount, cubeCount, cubes } = cover;
  for (let k = 0; k < result.length; k++) {
    let sum = 0;
    for (let cube = 0; cube < cubeCount; cube++) {
      let product = -1;
      for (let input = 0; input < inputCount && product !== 0; input++) {
        const entry = cubes[cube * inputCount + input];
        if (entry !== ABSENT) product &= entry === NEGATIVE ? ~inputs[input][k] : inputs[input][k];
      }
      sum |= product;
    }
    result[k] = cover.inverted ? ~sum : sum;
  }
}

function joined(operator: Gate['kind'], words: readonly number[]): number {
  if (operator === 'and') return words.reduce((all, word) => all & word, -1);
  return words.reduce((any, word) => (operator === 'or' ? any | word : any ^ word), 0);
}

function evaluateGate({ kind, inverted }: Gate, inputs: readonly Int32Array[], result: Int32Array): void {
  for (let k = 0; k < result.length; k++) {
    const words = inputs.map((row) => row[k]);
    result[k] = inverted ? ~joined(kind, words) : joined(kind, words);
  }
}

function wordOf(logic: Expression, variables: readonly Int32Array[], k: number): number {
  if (logic.op === 'constant') return logic.value ? -1 : 0;
  if (logic.op === 'variable') return variables[logic.index][k];
  if (logic.op === 'not') return ~wordOf(logic.operand, variables, k);
  const words = logic.operands.map((operand) => wordOf(operand, variables, k));
  return joined(logic.op, words);
}
