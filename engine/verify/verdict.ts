/** An input port that resets the circuit while it has the value `active`. */
export interface Reset {
  readonly port: string;
  readonly active: 0 | 1;
}

/** Inputs under which a candidate differs from its reference. */
export interface Counterexample {
  /** An output of the reference, or a phrase for a pin of a macro. */
  readonly output: string;
  readonly expected: 0 | 1;
  readonly inputNames: readonly string[];
  /** One string of 0s and 1s for each step up to the wrong one; a single string without registers. */
  readonly vectors: readonly string[];
  /**
   * The input that pulses after each vector, which makes a step a clock cycle. Without it, clocks are inputs like the
   * others, and the vectors show their edges.
   */
  readonly clock?: { readonly port: string; readonly edge: 'rising' | 'falling' };
  /** Registers of the candidate that must power up at 1 for it. Any others power up at 0. */
  readonly initialOnes?: readonly string[];
}

/** What a verdict rests on. Each list is left out if it is empty. */
export interface Premises {
  /** Outputs count once these have been applied. */
  readonly resets?: readonly Reset[];
  /** Sentences, such as what was assumed of registers that nothing resets. */
  readonly assumptions?: readonly string[];
  /** Sentences about what is no mismatch, yet may be a mistake, such as a bus whose range is reversed. */
  readonly warnings?: readonly string[];
}

/** What was neither proved nor refuted. The lists hold the first few names, and the counts are of all. */
export interface Unproved {
  readonly outputs: readonly string[];
  readonly outputCount: number;
  /** Registers of the reference behind those outputs, for which no equal was proved in the candidate. */
  readonly registers: readonly string[];
  readonly registerCount: number;
}

/** `proved` holds for all inputs; `simulated` only for the vectors that were tried. */
export type Equivalence = { readonly portsMatchedBy: 'name' | 'position' } & Premises &
  (
    | { readonly status: 'proved' | 'simulated'; readonly vectors: number; readonly unproved?: Unproved }
    | { readonly status: 'mismatch'; readonly counterexample: Counterexample }
  );

/** How a netlist was found right. */
export interface Check extends Premises {
  /** `proved` by a solver or by trying every vector; else `simulated` only. */
  readonly strength: 'proved' | 'simulated';
  readonly against: 'golden' | 'source';
  readonly vectors: number;
  readonly unproved?: Unproved;
}

export interface ProofProgress {
  /** The method at work, such as `signal correspondence`. */
  readonly stage: string;
  readonly openOutputs: number;
  /** The share of the work budget that is spent, from 0 to 1. */
  readonly spent: number;
}

export interface EquivalenceOptions {
  /** Scales the work that a proof may take; 0 skips it. Default: 1. */
  readonly proofEffort?: number;
  /** Default: those that the reference's registers show. An empty list means that there is none. */
  readonly resets?: readonly Reset[];
  readonly onProgress?: (progress: ProofProgress) => void;
}
