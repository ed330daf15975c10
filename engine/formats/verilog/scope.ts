import { bitNames, type Port } from '../../design/ports.ts';
import type { Draft } from '../../reading/draft.ts';
import { LIMITS } from '../../support/limits.ts';
import type { Lexer } from './lexer.ts';

export type Direction = Port['direction'] | 'inout';

/** A declared wire, register or port. Its nets are consecutive, from the right-hand index on. */
export interface Signal {
  readonly firstNet: number;
  readonly width: number;
  readonly range: Port['range'];
  isSigned: boolean;
  direction?: Direction;
}

/** `a`, `a[3]`, `a[7:4]` or `a[4 +: 4]`, as written. */
export interface Reference {
  readonly name: string;
  /** With `+:` and `-:`, the declaration decides which end comes first. */
  readonly selection?: { readonly first: number; readonly last: number; readonly isOrdered: boolean };
}

/** The module being read: its tokens, its draft, and the names declared so far. */
export class Scope {
  readonly lexer: Lexer;
  readonly draft: Draft;
  readonly signals = new Map<string, Signal>();
  private unknownNet: number | undefined;

  constructor(lexer: Lexer, draft: Draft) {
    this.lexer = lexer;
    this.draft = draft;
  }

  /** A port may be declared again as a wire or register, and a scalar needs no declaration at all. */
  declare(name: string, range: Port['range']): Signal {
    const known = this.signals.get(name);
    if (known) {
      if (known.range?.left === range?.left && known.range?.right === range?.right) return known;
      throw this.draft.source.error(`${name} was declared or used before with another width`);
    }
    const width = range ? Math.abs(range.left - range.right) + 1 : 1;
    if (width > LIMITS.busBits) throw this.draft.source.error(`${name} is over the limit of ${LIMITS.busBits} bits`);
    // Few bytes of the file stand behind each bit of a bus, so its name is charged too.
    if (range) this.draft.source.spendItems(2 * width);
    const [firstNet] = bitNames({ name, direction: 'input', range }).map((bit) => this.draft.addNet(bit));
    const signal = { firstNet, width, range, isSigned: false };
    this.signals.set(name, signal);
    return signal;
  }

  readReference(): Reference {
    const { lexer } = this;
    const name = lexer.name();
    if (!lexer.accept('[')) return { name };
    const first = lexer.integer();
    const step = lexer.accept('+:') ? 1 : lexer.accept('-:') ? -1 : 0;
    const second = step !== 0 || lexer.accept(':') ? lexer.integer() : first;
    if (step !== 0 && second < 1) throw lexer.source.error('the width of a slice must be above 0');
    const last = step === 0 ? second : first + step * (second - 1);
    lexer.expect(']');
    return { name, selection: { first, last, isOrdered: step === 0 } };
  }

  /** Reads a reference, or a concatenation of them. */
  readReferences(): Reference[] {
    const { lexer } = this;
    const parts: Reference[] = [];
    let depth = 0;
    do {
      while (lexer.accept('{')) depth++;
      parts.push(this.readReference());
      while (depth > 0 && lexer.accept('}')) depth--;
    } while (depth > 0 && lexer.accept(','));
    if (depth > 0) throw lexer.unexpected('"}"');
    return parts;
  }

  /** Reads what an assignment may set. */
  readTarget(): number[] {
    return this.netsOfAll(this.readReferences());
  }

  /** The nets come least significant first. */
  resolve({ name, selection }: Reference): { nets: number[]; isSigned: boolean } {
    const { source } = this.draft;
    if (!selection) {
      const signal = this.signals.get(name) ?? this.declare(name, undefined);
      return { nets: this.netsOf(signal), isSigned: signal.isSigned };
    }
    const signal = this.signals.get(name);
    if (!signal?.range) throw source.error(`${name} is not declared as a bus`);
    const { left, right } = signal.range;
    const step = left >= right ? 1 : -1;
    const [first, last] = [(selection.first - right) * step, (selection.last - right) * step];
    if (selection.isOrdered && last > first) {
      throw source.error(`this slice runs against the order of ${name}[${left}:${right}]`);
    }
    const [low, high] = [Math.min(first, last), Math.max(first, last)];
    if (low < 0 || high >= signal.width) throw source.error(`this index is outside ${name}[${left}:${right}]`);
    return { nets: this.netsOf({ firstNet: signal.firstNet + low, width: high - low + 1 }), isSigned: false };
  }

  netsOfAll(parts: readonly Reference[]): number[] {
    if (parts.length === 1) return this.resolve(parts[0]).nets;
    return parts
      .map((part) => this.resolve(part).nets)
      .reverse()
      .flat();
  }

  netsOf({ firstNet, width }: Pick<Signal, 'firstNet' | 'width'>): number[] {
    if (width === 1) return [firstNet];
    this.draft.source.spendItems(width);
    return Array.from({ length: width }, (_, bit) => firstNet + bit);
  }

  /** An x or z is a net with no driver: harmless unless an output depends on it. */
  netOfDigit(digit: string): number {
    if (digit !== 'x') return this.draft.constant(digit === '1');
    this.unknownNet ??= this.draft.addNet("1'bx");
    return this.unknownNet;
  }

  /** Records the values that `nets` start at. `values` are the nets of a constant expression. */
  setInitialValues(nets: readonly number[], values: readonly number[]): void {
    const { draft } = this;
    for (const [bit, net] of nets.entries()) {
      if (values[bit] === this.unknownNet) continue;
      const value = draft.constantOn(values[bit]);
      if (value === undefined) throw draft.source.error('an initial value must be a constant');
      draft.initialValues.push({ net, value: value ? 1 : 0, line: draft.source.line });
    }
  }
}
