import { Aig } from '../aig.ts';

/** `prefix` adders are shallow; `ripple` adders are small. */
export type AdderStyle = 'prefix' | 'ripple';

/** Another circuit that computes the same sums, and how it may have gone about it. */
export interface SumGuide {
  /** The values of the nets of ports and registers, on the vectors under which `has` knows the other circuit. */
  rowOf(net: number): Int32Array;
  /** Whether one of its nodes has the values at `rows[start]`, or their negation. */
  has(rows: Int32Array, start: number): boolean;
  /** Without it, the usual tree is only looked for. */
  readonly leads?: boolean;
  /** Signed operands are extended, and the last row of a product is negated: that of the first operand, or of the second. */
  readonly negatedOperand?: 0 | 1;
  /** What is added up by itself before it joins a larger sum. */
  readonly apart?: 'products' | 'all';
  /** How many adders were built, and for how many the other circuit has a node. */
  readonly tally: { built: number; found: number };
}

/** How operators are built. */
export interface Styles {
  /** Default: `prefix`. */
  readonly adders?: AdderStyle;
  /** By cell: the level by which a sum is wanted. A prefix adder then takes the smallest tree that is in time. */
  readonly deadlines?: ReadonlyMap<number, number>;
  /** By cell: when the bits of its sum arrive, as another lowering found. Sums then have the same tree in both. */
  readonly arrivals?: ReadonlyMap<number, readonly number[]>;
  /** Sums take the tree that another circuit shows. */
  readonly guide?: SumGuide;
  /** Two selects of one `case` that are 1 together give x. */
  readonly hasStrictCases?: boolean;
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
