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

/**
 * What one type of library cell adds to a netlist. A cell's power includes the nets that it drives, and its pins' share
 * of the input nets. The rows add up to the whole: inputs that reach no cell have a row `(ports)`.
 */
export interface CellUsage {
  readonly cell: string;
  readonly count: number;
  readonly area: number;
  readonly powerUw: number;
}

/** They add up to the whole. */
export interface PowerGroups {
  /** The clock nets' load, and the internal energy of the pins on them, a macro's aside. */
  readonly clock: number;
  readonly sequential: number;
  readonly combinational: number;
  readonly macro: number;
  /** The load of the input nets that are not clocks. */
  readonly input: number;
}

export interface Cost {
  readonly area: number;
  readonly powerUw: number;
}

/** An instance's own share, without the instances in it. The rows add up to the whole. */
export interface ModuleCost extends Cost {
  /** As `core/alu`; empty for the top module. */
  readonly path: string;
}

/** A register, memory, macro or output port, with the logic and the clock gates that feed it. The rows add up to the whole. */
export interface RegisterCost extends Cost {
  readonly name: string;
  readonly bits: number;
}

export interface LineCost extends Cost {
  /** Without its folder. */
  readonly file: string;
  readonly line: number;
}

/** What `measure` finds in a netlist. */
export interface Figures {
  readonly cells: number;
  readonly area: number;
  /** The longest path; with registers, the least clock period. */
  readonly delayNs: number;
  /** Under constraints that time some path: the worst slack. `delayNs` is then their period less this. */
  readonly slackNs?: number;
  /** Under constraints that have a hold check on some path: the worst hold slack. */
  readonly holdSlackNs?: number;
  /** The register, pin or output at which `criticalPath` ends. */
  readonly endpoint?: string;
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
  /** Every measurement has these two; figures stored by the first measurement version lack them. */
  readonly groupsUw?: PowerGroups;
  readonly modules?: readonly ModuleCost[];
  readonly registers?: readonly RegisterCost[];
  /** Of a netlist whose source is known. */
  readonly lines?: readonly LineCost[];
  readonly cellUsage: readonly CellUsage[];
  readonly criticalPath: readonly PathStep[];
}
