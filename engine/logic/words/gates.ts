import { Aig } from '../aig.ts';

/** `prefix` adders are shallow; `ripple` adders are small. */
export type AdderStyle = 'prefix' | 'ripple';

/** The graph that operators are lowered into. One line of RTL can ask for more gates than any memory holds. */
export class Gates extends Aig {
  readonly adders: AdderStyle;
  private stepsLeft: number;
  private readonly onTooLarge: () => Error;

  constructor(inputCount: number, options: { adders: AdderStyle; mostGates: number; onTooLarge: () => Error }) {
    super(inputCount);
    this.adders = options.adders;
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
