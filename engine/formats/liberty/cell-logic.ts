import type { Expression, OutputPin, Storage } from '../../design/library-cell.ts';
import { negated } from '../../library/expression-text.ts';
import { parseExpression } from './expression.ts';
import type { Group } from './group.ts';
import type { CellPins, Pin } from './pins.ts';

/** How far a function may lean on other outputs, as `QN = !Q` does. The limit also ends any loop. */
const MAX_REFERENCES = 16;

/** Reads the functions of one cell. Whatever depends on something that the engine cannot model is undefined. */
export class CellLogic {
  readonly storage: Storage | undefined;
  private readonly pins: CellPins;
  private readonly states = new Map<string, Expression>();
  private referencesLeft = MAX_REFERENCES;

  constructor(cell: Group, pins: CellPins) {
    this.pins = pins;
    const elements = [...cell.all('ff'), ...cell.all('latch')];
    if (elements.length === 1) {
      const state: Expression = { op: 'variable', index: pins.inputs.length };
      const [name, inverseName] = elements[0].names;
      this.states.set(inverseName, negated(state)).set(name, state);
      this.storage = this.readStorage(elements[0]);
      if (!this.storage) this.states.clear();
    }
  }

  of(output: Pin): Expression | undefined {
    this.referencesLeft = MAX_REFERENCES;
    return this.functionOf(output);
  }

  /** Undefined for an output that always drives, too. */
  threeStateOf(output: Pin): OutputPin['threeState'] {
    if (!output.text('three_state')) return undefined;
    this.referencesLeft = MAX_REFERENCES;
    const [logic, disabled] = ['function', 'three_state'].map((name) => this.read(output.owner(name), name, output));
    return logic && disabled && { logic, disabled };
  }

  private functionOf(pin: Pin): Expression | undefined {
    return pin.text('three_state') ? undefined : this.read(pin.owner('function'), 'function', pin);
  }

  private readStorage(element: Group): Storage | undefined {
    const isLatch = element.kind === 'latch';
    if (element.has(isLatch ? 'enable_also' : 'clocked_on_also')) return undefined;
    const clock = this.read(element, isLatch ? 'enable' : 'clocked_on');
    const clockPin = clock?.op === 'not' ? clock.operand : clock;
    const nextState = this.read(element, isLatch ? 'data_in' : 'next_state');
    if (!nextState || clockPin?.op !== 'variable' || clockPin.index === this.pins.inputs.length) return undefined;
    const [clear, preset] = [this.read(element, 'clear'), this.read(element, 'preset')];
    if ((element.text('clear') && !clear) || (element.text('preset') && !preset)) return undefined;
    const triggers = isLatch ? (['high', 'low'] as const) : (['rising', 'falling'] as const);
    const trigger = triggers[clock === clockPin ? 0 : 1];
    return { trigger, clockInput: clockPin.index, nextState, ...(clear && { clear }), ...(preset && { preset }) };
  }

  private read(group: Group, attribute: string, user?: Pin): Expression | undefined {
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

  private meaningOf(name: string, user?: Pin): Expression | undefined {
    if (this.states.has(name)) return this.states.get(name);
    const bits = this.pins.named(name, user);
    if (bits.length !== 1) return undefined;
    const index = this.pins.inputIndexOf(bits[0]);
    if (index >= 0) return { op: 'variable', index };
    return this.referencesLeft-- > 0 ? this.functionOf(bits[0]) : undefined;
  }
}
