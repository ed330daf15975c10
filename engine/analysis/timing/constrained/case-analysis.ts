import type { Cases } from '../../../design/constraints.ts';
import type { LibraryCell, OutputPin, TimingArc } from '../../../design/library-cell.ts';
import { constantOf } from '../../../design/master.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { evaluate } from '../../../library/expression.ts';
import { FOLLOWS, OPPOSES } from '../../../library/unateness.ts';
import { sinkOfPin } from '../sinks.ts';
import { NO_ARCS, type TimingCells } from '../timing-cells.ts';
import { SdcObjectIndex } from './sdc-objects.ts';

/** An output pin under constants at some of its inputs. */
interface Cofactor {
  readonly value?: boolean;
  readonly arcs: readonly TimingArc[];
}

const CONSTANTS: readonly Cofactor[] = [false, true].map((value) => ({ value, arcs: NO_ARCS }));
const IDLE: Cofactor = { arcs: NO_ARCS };
/** With more inputs free, a function is not enumerated, and all its arcs stay. */
const MAX_FREE_INPUTS = 10;

/** Carries constants, tied or set by the constraints, through the logic, and drops the arcs that can no longer switch. */
export class CaseAnalysis {
  private readonly model: Model;
  private readonly cells: TimingCells;
  private readonly disabledArcs: Cases['disabledArcs'];
  private readonly netValues = new Map<number, boolean>();
  private readonly sinkValues = new Map<number, boolean>();
  /** By net. */
  private readonly states: Cofactor[];
  /** By the values of the inputs, as text. */
  private readonly cofactors = new Map<OutputPin, Map<string, Cofactor>>();

  constructor(cells: TimingCells, { constants, disabledArcs }: Cases) {
    this.model = cells.model;
    this.cells = cells;
    this.disabledArcs = disabledArcs;
    this.states = new Array(cells.model.netCount).fill(IDLE);
    const refs = new SdcObjectIndex(cells);
    for (const { ref, value } of constants) {
      const { nets, sinks } = refs.placesOf(ref);
      for (const net of nets) this.netValues.set(net, value);
      for (const sink of sinks) this.sinkValues.set(sink, value);
    }
  }

  /** Call it for a net after those that feed its driver. Tells whether its value or its arcs changed. */
  update(net: number): boolean {
    const old = this.states[net];
    this.states[net] = this.stateOf(net);
    return this.states[net] !== old;
  }

  arcsInto(net: number): readonly TimingArc[] {
    return this.states[net]?.arcs ?? NO_ARCS;
  }

  isConstant(net: number): boolean {
    return this.states[net]?.value !== undefined;
  }

  isHeld(sink: number): boolean {
    return this.sinkValues.has(sink);
  }

  private stateOf(net: number): Cofactor {
    const { model } = this;
    const cell = model.driverCell(net);
    const value = this.netValues.get(net) ?? (cell === NONE ? undefined : constantOf(model.master(cell)));
    if (value !== undefined) return CONSTANTS[Number(value)];
    const master = cell === NONE ? undefined : this.cells.of(cell);
    if (!master) return IDLE;
    const output = master.outputs[model.pinIndex(model.driverPin(net))];
    if (master.storage) return output;
    const cofactor = this.cofactorAt(cell, output);
    return this.disabledArcs.size > 0 ? this.withoutDisabled(cofactor, cell, output) : cofactor;
  }

  private cofactorAt(cell: number, output: OutputPin): Cofactor {
    const inputCount = this.model.inputCount(cell);
    let input = 0;
    while (input < inputCount && this.valueAt(cell, input) === undefined) input++;
    if (input === inputCount && inputCount > 0) return output;
    const values = Array.from({ length: inputCount }, (_, each) => this.valueAt(cell, each));
    const known = this.cofactors.get(output) ?? new Map<string, Cofactor>();
    const key = values.join();
    const cofactor = known.get(key) ?? cofactorOf(output, values);
    this.cofactors.set(output, known.set(key, cofactor));
    return cofactor;
  }

  private valueAt(cell: number, input: number): boolean | undefined {
    const pin = this.model.inputPin(cell, input);
    return this.sinkValues.get(sinkOfPin(pin)) ?? this.states[this.model.pinNet(pin)]?.value;
  }

  private withoutDisabled(cofactor: Cofactor, cell: number, output: OutputPin): Cofactor {
    const disabled = this.disabledArcs.get(this.model.cellName(cell) ?? '');
    if (!disabled) return cofactor;
    const { inputs } = this.cells.of(cell) as LibraryCell;
    const isDisabled = (input: string): boolean =>
      disabled.some(({ from = input, to = output.name }) => from === input && to === output.name);
    return { value: cofactor.value, arcs: cofactor.arcs.filter((arc) => !isDisabled(inputs[arc.input].name)) };
  }
}

function cofactorOf({ logic, arcs }: OutputPin, values: readonly (boolean | undefined)[]): Cofactor {
  const free = [...values.keys()].filter((input) => values[input] === undefined);
  if (!logic || free.length > MAX_FREE_INPUTS) return { arcs: arcs.filter((arc) => values[arc.input] === undefined) };
  const rows = Array.from({ length: 1 << free.length }, (_, row) => {
    const variables = values.map((value, input) => Number(value ?? (row >> free.indexOf(input)) & 1));
    return evaluate(logic, variables) & 1;
  });
  if (rows.every((value) => value === rows[0])) return CONSTANTS[rows[0]];
  const senses = values.map(() => 0);
  for (const [position, input] of free.entries()) {
    for (const [row, value] of rows.entries()) {
      const raised = rows[row | (1 << position)];
      if (raised !== value) senses[input] |= raised ? FOLLOWS : OPPOSES;
    }
  }
  return { arcs: arcs.filter((arc) => senses[arc.input] & (arc.inputEdge === arc.outputEdge ? FOLLOWS : OPPOSES)) };
}
