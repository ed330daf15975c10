/**
 * Lowe and Gulak's model of a network (section III). A stage of size s has s times the input capacitance and power of
 * a unit stage, and the delay `intrinsicNs + nsPerFf × load / s`; their γ is `nsPerFf × inputFf`.
 */

export interface GateInput {
  /** An earlier gate of the network. */
  readonly source: number;
  readonly intrinsicNs: number;
  readonly inputFf: number;
}

/** A gate without inputs stands for a circuit's input or a register. Sizes run from 1 to `maxSize`. */
export interface StageGate {
  readonly inputs: readonly GateInput[];
  /** When a gate without inputs starts to drive. */
  readonly startNs?: number;
  /** Makes the gate the end of a path, and is added to that path. */
  readonly endNs?: number;
  readonly nsPerFf: number;
  /** Internal and static power. */
  readonly powerUw: number;
  readonly maxSize: number;
  /** The part of its load that no size changes: wires and outputs. */
  readonly fixedLoadFf: number;
  readonly togglesPerNs: number;
  readonly canBeBuffered: boolean;
}

/** The buffer of the second logic family, CMOS or BiCMOS. */
export interface BufferStage {
  readonly intrinsicNs: number;
  readonly nsPerFf: number;
  readonly inputFf: number;
  /** Of one toggle, with the charge of its own input. */
  readonly energyFj: number;
  readonly leakageUw: number;
  readonly maxSize: number;
  /** Makes a buffered gate a single stage, whose buffer is always this many times its size. */
  readonly fixedRatio?: number;
}

export interface StageNetwork {
  readonly gates: readonly StageGate[];
  readonly buffer: BufferStage;
  /** The energy of one toggle of a load. */
  readonly fjPerFf: number;
}

export function bufferPowerUw({ buffer }: StageNetwork, gate: StageGate): number {
  return buffer.leakageUw + buffer.energyFj * gate.togglesPerNs;
}

/** The buffer-to-gate size ratios between which a buffer drives better than the gate alone (26). */
export function ratioRange({ buffer }: StageNetwork, gate: StageGate): { min: number; max: number } {
  return { min: buffer.nsPerFf / gate.nsPerFf, max: buffer.fixedRatio ?? buffer.maxSize };
}
