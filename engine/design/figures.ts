/** One net on a timing path. */
export interface PathStep {
  readonly net: string;
  /** The library cell that drives the net; absent at an input. */
  readonly cell?: string;
  readonly edge: 'rise' | 'fall';
  readonly arrivalNs: number;
  readonly slewNs: number;
  readonly loadFf: number;
}

/** What one type of library cell adds to a netlist. A cell's power includes the net that it drives. */
export interface CellUsage {
  readonly cell: string;
  readonly count: number;
  readonly area: number;
  readonly powerUw: number;
}

/** What `measure` finds in a netlist. */
export interface Figures {
  readonly cells: number;
  readonly area: number;
  /** The longest path; with registers, the least clock period. */
  readonly delayNs: number;
  /** Under constraints that time some path: the worst slack. `delayNs` is then their period less this. */
  readonly slackNs?: number;
  /** Under constraints: a sentence for each kind that is missed. */
  readonly violations?: readonly string[];
  /** Switching, internal and leakage power together. */
  readonly powerUw: number;
  readonly switchingUw: number;
  readonly internalUw: number;
  readonly leakageUw: number;
  /** What glitches would add under timed simulation. It is not a part of `powerUw`. */
  readonly glitchUw?: number;
  /** Of a placed and routed netlist. */
  readonly wireLengthUm?: number;
  readonly cellUsage: readonly CellUsage[];
  readonly criticalPath: readonly PathStep[];
}
