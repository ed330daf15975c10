import { type Attributes, BLACK_BOX, DONT_TOUCH, isSet, KEEP_HIERARCHY, SOURCE_FILE } from '../../design/attributes.ts';
import type { Master } from '../../design/model.ts';
import { bitNames, type Port } from '../../design/ports.ts';
import { DONT_CARE, type InitialValue } from '../../design/primitives.ts';
import { type Operand, type WordOperator, wordMaster } from '../../design/word.ts';
import type { Draft } from '../../reading/draft.ts';
import { range } from '../../support/arrays.ts';
import { InputError, type SourceLocation } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import { type Declaration, digitsOf, plainValue, type Signal, type Values } from './rtlil.ts';

/** Yosys's own bookkeeping, which is of no use once the design is read. */
const USED_UP =
  /^(src|init|hdlname|top|dynports|module_not_derived|cells_not_processed|single_bit_vector|nosync|reg|full_case|parallel_case)$/;
const MEANINGS = new Map([
  ['black_box', BLACK_BOX],
  ['syn_black_box', BLACK_BOX],
  ['keep', DONT_TOUCH],
  [DONT_TOUCH, DONT_TOUCH],
  [KEEP_HIERARCHY, KEEP_HIERARCHY],
]);

export function attributesOf(values: Values): Attributes {
  const entries = [...values].flatMap(([name, constant]) => {
    const meaning = MEANINGS.get(name.toLowerCase());
    const value = plainValue(constant);
    return USED_UP.test(name) || (meaning && !isSet(value)) ? [] : [[meaning ?? name, value]];
  });
  return Object.fromEntries(entries);
}

/** The name that the user gave; Yosys begins its own with `$`. */
export function givenName(name: string): string | undefined {
  return name.startsWith('\\') ? name.slice(1) : undefined;
}

export interface NetOperand {
  readonly nets: readonly number[];
  readonly signed?: boolean;
}

/** One module's data-flow graph as it grows. A net may get several drivers, which `finish` puts on a bus cell. */
export class ModuleGraph {
  readonly draft: Draft;
  /** Of what is being added. */
  location: SourceLocation;
  private readonly wires = new Map<string, number[]>();
  private readonly drivers = new Map<number, { readonly nets: number[]; readonly location: SourceLocation }>();
  private readonly initialValues = new Map<number, 0 | 1>();
  /** The select, and the nets for 0 and for 1, behind each output of a multiplexer. */
  private readonly choices = new Map<number, readonly number[]>();
  private readonly names = new Map<number, string>();
  private unknown: number | undefined;
  private floating: number | undefined;

  constructor(draft: Draft) {
    this.draft = draft;
    this.location = { file: draft.file, line: draft.line };
  }

  error(cause: string): InputError {
    return new InputError(cause, this.location);
  }

  declare(
    { name: wire, attributes, options }: Declaration,
    isVector: boolean,
  ): { nets: number[]; range: Port['range'] } {
    const { draft } = this;
    const [name, width, low] = [givenName(wire), options.get('width') ?? 1, options.get('offset') ?? 0];
    if (width > LIMITS.busBits) throw this.error(`${name ?? 'a value'} is over the limit of ${LIMITS.busBits} bits`);
    const [left, right] = options.has('upto') ? [low, low + width - 1] : [low + width - 1, low];
    const bounds = isVector || width !== 1 || low !== 0 ? { left, right } : undefined;
    const names = name === undefined ? [] : bitNames({ name, direction: 'input', range: bounds });
    const nets = range(width).map((bit) => this.namedNet(names[bit]));
    this.wires.set(wire, nets);
    if (name !== undefined) {
      draft.buses.push({ name, nets });
      const given = attributesOf(attributes);
      for (const net of nets) draft.netAttributes.assign(net, given);
    }
    for (const [bit, digit] of [...digitsOf(attributes.get('init') ?? "0'x")].entries()) {
      if (digit === '0' || digit === '1') this.initialValues.set(nets[bit], digit === '1' ? 1 : 0);
    }
    return { nets, range: bounds };
  }

  namedNet(name: string | undefined): number {
    const net = this.draft.addNet(name);
    if (name !== undefined) this.names.set(net, name);
    return net;
  }

  netsOf(signal: Signal = []): number[] {
    return signal.flatMap((chunk) => {
      if (typeof chunk === 'string') return [...chunk].map((digit) => this.netOfDigit(digit));
      const nets = this.wires.get(chunk.wire) as number[];
      return chunk.high === undefined ? nets : nets.slice(chunk.low, chunk.high + 1);
    });
  }

  netOfDigit(digit: string): number {
    const { draft } = this;
    if (digit === '0' || digit === '1') return draft.constant(digit === '1');
    if (digit === 'z') this.floating ??= draft.floating();
    else this.unknown ??= draft.addGate(DONT_CARE, []);
    return (digit === 'z' ? this.floating : this.unknown) as number;
  }

  initialValueOf(net: number): InitialValue {
    return this.initialValues.get(net) ?? 3;
  }

  assign(target: number, value: number): void {
    if (this.draft.constantOn(target) !== undefined) throw this.error('a constant is connected to an output');
    const { nets = [] } = this.drivers.get(target) ?? {};
    nets.push(value);
    this.drivers.set(target, { nets, location: this.location });
  }

  /** A net for a cell's output pin, which drives `target`. */
  driverOf(target: number): number {
    const net = this.draft.addNet(this.names.get(target));
    this.assign(target, net);
    return net;
  }

  addCell(master: Master, nets: readonly number[]): void {
    const { draft, location } = this;
    if (location.file !== draft.file) draft.cellAttributes.set(draft.cellCount, SOURCE_FILE, location.file);
    draft.addCell(master, nets, undefined, location.line);
  }

  /** The result goes to the given nets, or to so many new ones. */
  addWord(operator: WordOperator, operands: readonly NetOperand[], result: readonly number[] | number): number[] {
    const outputs =
      typeof result === 'number'
        ? range(result).map(() => this.draft.addNet())
        : result.map((target) => this.driverOf(target));
    const types = operands.map(({ nets, signed = false }): Operand => ({ width: nets.length, signed }));
    this.addCell(wordMaster(operator, types, outputs.length), [...operands.flatMap(({ nets }) => nets), ...outputs]);
    if (operator === 'mux' && operands[2].nets.length === 1) {
      const [ifZero, ifOne, [select]] = operands.map(({ nets }) => nets);
      for (const [bit, net] of outputs.entries()) this.choices.set(net, [select, ifZero[bit], ifOne[bit]]);
    }
    return outputs;
  }

  /** The net that this one copies, through assignments and through multiplexers with a constant select. */
  originOf(start: number, depth = 0): number {
    let net = start;
    for (let steps = this.drivers.size + this.choices.size; steps > 0; steps--) {
      const drivers = this.drivers.get(net)?.nets;
      const choice = this.choices.get(net);
      const select = choice && depth < 2 ? this.draft.constantOn(this.originOf(choice[0], depth + 1)) : undefined;
      if (drivers?.length === 1) [net] = drivers;
      else if (choice && select !== undefined) net = choice[1 + Number(select)];
      else break;
    }
    return net;
  }

  /** Undefined unless the net carries a constant. */
  digitOn(net: number): string | undefined {
    const origin = this.originOf(net);
    const value = this.draft.constantOn(origin);
    if (value !== undefined) return String(Number(value));
    return origin === this.unknown || origin === this.floating ? 'x' : undefined;
  }

  finish(): void {
    const { draft } = this;
    // A variable that only has an initial value is a constant.
    for (const [net, value] of this.initialValues) {
      if (!this.drivers.has(net)) this.assign(net, draft.constant(value === 1));
    }
    for (const [target, { nets, location }] of this.drivers) {
      this.location = location;
      const operands = nets.map((): Operand => ({ width: 1, signed: false }));
      if (nets.length === 1) draft.join(target, nets[0], location.line);
      else this.addCell(wordMaster('bus', operands, 1), [...nets, target]);
    }
  }
}
