import { Aig } from '../aig.ts';

/** `prefix` adders are shallow; `ripple` adders are small. */
export type AdderStyle = 'prefix' | 'ripple';

/** How operators are built. */
export interface Styles {
  /** Default: `prefix`. */
  readonly adders?: AdderStyle;
  /** By cell: the level by which a sum is wanted. A prefix adder then takes the smallest tree that is in time. */
  readonly deadlines?: ReadonlyMap<number, number>;
  /** Read through a decoder, whose lines seldom toggle, instead of a tree of multiplexers. */
  readonly decodesMemories?: boolean;
  /** How to read constant contents. Default: as a decision diagram. */
  readonly tables?: 'decoded' | 'small';
}

/** The graph that operators are lowered into. One line of RTL can ask for more gates than any memory holds. */
export class Gates extends Aig {
  readonly adders: AdderStyle;
  readonly styles: Styles;
  /** Of the operator in hand; see `Styles`. */
  deadline: number | undefined;
  private stepsLeft: number;
  private readonly onTooLarge: () => Error;

  constructor(inputCount: number, options: Styles & { mostGates: number; onTooLarge: () => Error }) {
    super(inputCount);
    this.adders = options.adders ?? 'prefix';
    this.styles = options;
    this.stepsLeft = options.mostGates;
    this.onTooLarge = options.onTooLarge;
  }

  /** Counts work that leaves no gate, such as arithmetic on constants. */
  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) throw this.onTooLarge();
  }

  override and(a: number, b: number): number {
    const { nodeCount } = this;
    const literal = super.and(a, b);
    this.spend(this.nodeCount > nodeCount ? 1 : 1 / 64);
    return literal;
  }

  levelOf(literal: number): number {
    return this.levels[literal >> 1];
  }
}
