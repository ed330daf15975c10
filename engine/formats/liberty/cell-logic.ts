import type { ClockGate, Expression, OutputPin, Storage, StoredBit } from '../../design/library-cell.ts';
import { substituted } from '../../library/expression.ts';
import { negated } from '../../library/expression-text.ts';
import { range } from '../../support/arrays.ts';
import { LIMITS } from '../../support/limits.ts';
import { clockGateByAttributes, clockGateByFunction, gatedClockOf } from './clock-gate.ts';
import { parseExpression } from './expression.ts';
import type { Group } from './group.ts';
import type { CellPins, Pin, Place } from './pins.ts';
import { readStateTable } from './state-table.ts';

/** How far a function may lean on other outputs, as `QN = !Q` does. The limit also ends any loop. */
const MAX_REFERENCES = 16;
const STATE_GROUPS = ['ff', 'latch', 'ff_bank', 'latch_bank'];

/** Reads the functions of one cell. Whatever depends on something that the engine cannot model is undefined. */
export class CellLogic {
  readonly storage: Storage | undefined;
  readonly clockGate: ClockGate | undefined;
  /** Some output has no function that the engine can model, so none is used. */
  readonly isOpaque: boolean;
  private readonly pins: CellPins;
  /** What the name of a state stands for; in a bank, by bit. */
  private readonly states = new Map<string, Expression[]>();
  private referencesLeft = MAX_REFERENCES;

  constructor(cell: Group, pins: CellPins) {
    this.pins = pins;
    const storage = this.readStorage(cell);
    if (!storage) this.states.clear();
    const functions = pins.outputs.map((pin) => this.of(pin));
    const isKnown = pins.outputs.every((pin, output) => functions[output] || this.threeStateOf(pin));
    if (!isKnown) this.clockGate = clockGateByAttributes(cell, pins);
    else if (storage) this.clockGate = clockGateByFunction(storage, functions, pins.inputs.length);
    this.isOpaque = !isKnown && !this.clockGate;
    if (isKnown && !this.clockGate) {
      this.storage = storage;
      return;
    }
    // A clock gate's latch is taken as open.
    const open = (state: Expression): Expression => substituted(state, () => storage?.nextState);
    for (const [name, bits] of this.states) this.states.set(name, this.clockGate ? bits.map(open) : []);
  }

  of(output: Pin): Expression | undefined {
    this.referencesLeft = MAX_REFERENCES;
    return this.isOpaque ? undefined : this.functionOf(output);
  }

  /** Undefined for an output that always drives, too. */
  threeStateOf(output: Pin): OutputPin['threeState'] {
    if (!output.text('three_state') || this.isOpaque) return undefined;
    this.referencesLeft = MAX_REFERENCES;
    const [logic, disabled] = ['function', 'three_state'].map((name) => this.read(output.owner(name), name, output));
    return logic && disabled && { logic, disabled };
  }

  /** The `when` of a group. An output in it stands for its function. */
  conditionOf(group: Group, user?: Pin): Expression | undefined {
    this.referencesLeft = MAX_REFERENCES;
    return this.read(group, 'when', user);
  }

  private functionOf(pin: Pin): Expression | undefined {
    const { clockGate } = this;
    if (clockGate && pin === this.pins.outputs[clockGate.output]) return gatedClockOf(clockGate);
    if (pin.text('three_state')) return undefined;
    const attribute = ['function', 'state_function'].find((name) => pin.text(name));
    if (attribute) return this.read(pin.owner(attribute), attribute, pin);
    const node = this.states.get(pin.text('internal_node') ?? '')?.[0];
    return node && pin.text('inverted_output') === 'true' ? negated(node) : node;
  }

  /** Several groups, or a bank, make a multi-bit cell if they share one clock. */
  private readStorage(cell: Group): Storage | undefined {
    const elements = STATE_GROUPS.flatMap((kind) => cell.all(kind));
    const table = elements.length === 0 && cell.first('statetable');
    if (table) {
      const found = readStateTable(table, this.pins);
      if (found) this.nameStates(found.names, 0, 1);
      return found?.storage;
    }
    const places: { element: Group; place: Place }[] = [];
    for (const element of elements) {
      const width = element.kind.endsWith('_bank') ? Number(element.names[2]) : 1;
      if (!(Number.isInteger(width) && width > 0 && width <= LIMITS.cellPins)) {
        throw element.error(`${element.kind} takes two names and a number of bits`);
      }
      this.nameStates(element.names, places.length, width);
      places.push(...range(width).map((position) => ({ element, place: { position, width } })));
    }
    const bits = places.map(({ element, place }) => this.readBit(element, place));
    const [first] = bits;
    if (!first || bits.some((bit) => bit?.trigger !== first.trigger || bit.clockInput !== first.clockInput)) return;
    return bits.length > 1 ? { ...first, bank: bits as StoredBit[] } : first;
  }

  private nameStates([name, inverseName]: readonly string[], first: number, width: number): void {
    const bits = range(width).map(
      (bit): Expression => ({ op: 'variable', index: this.pins.inputs.length + first + bit }),
    );
    this.states.set(inverseName, bits.map(negated)).set(name, bits);
    for (const [bit, state] of width > 1 ? bits.entries() : []) {
      this.states.set(`${inverseName}[${bit}]`, [negated(state)]).set(`${name}[${bit}]`, [state]);
    }
  }

  private readBit(element: Group, place: Place): Storage | undefined {
    const isLatch = element.kind.startsWith('latch');
    if (element.has(isLatch ? 'enable_also' : 'clocked_on_also')) return undefined;
    this.referencesLeft = MAX_REFERENCES;
    const attributes = [...(isLatch ? ['enable', 'data_in'] : ['clocked_on', 'next_state']), 'clear', 'preset'];
    const [clock, nextState, clear, preset] = attributes.map((attribute) => this.read(element, attribute, place));
    const clockPin = clock?.op === 'not' ? clock.operand : clock;
    if (!nextState || clockPin?.op !== 'variable' || clockPin.index >= this.pins.inputs.length) return undefined;
    if ((element.text('clear') && !clear) || (element.text('preset') && !preset)) return undefined;
    const triggers = isLatch ? (['high', 'low'] as const) : (['rising', 'falling'] as const);
    const trigger = triggers[clock === clockPin ? 0 : 1];
    return { trigger, clockInput: clockPin.index, nextState, ...(clear && { clear }), ...(preset && { preset }) };
  }

  private read(group: Group, attribute: string, user?: Place): Expression | undefined {
    const text = group.text(attribute);
    if (!text) return undefined;
    let modelled = true;
    const expression = parseExpression(text, {
      fail: (cause) => group.error(cause, attribute),
      resolve: (name) => {
        const meaning = this.meaningOf(name, user);
        modelled &&= meaning !== undefined;
        return meaning ?? { op: 'constant', value: false };
      },
    });
    return modelled ? expression : undefined;
  }

  private meaningOf(name: string, user?: Place): Expression | undefined {
    const states = this.states.get(name);
    // A lone pin on a bank is its scan output, at the end of the chain.
    if (states) return user?.width === states.length ? states[user.position] : states.at(-1);
    const bits = this.pins.named(name, user);
    if (bits.length !== 1) return undefined;
    const index = this.pins.inputIndexOf(bits[0]);
    if (index >= 0) return { op: 'variable', index };
    return this.referencesLeft-- > 0 ? this.functionOf(bits[0]) : undefined;
  }
}
