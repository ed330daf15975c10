import type { Conditions } from '../../design/conditions.ts';
import type { PortConstraints } from '../../design/constraints.ts';
import type { Edge, LibraryCell } from '../../design/library-cell.ts';
import type { Model } from '../../design/model.ts';
import { lumpedWire, outputBitsByNet, type Wire, wireCapacitanceFf } from '../../design/wire.ts';
import { estimatedWire } from './wires/wire-load.ts';

const NO_BITS: readonly number[] = [];

/** What the conditions hang on the nets of one model: drivers, loads and wires. It follows the model's edits. */
export class BoundaryConditions {
  private readonly model: Model;
  private readonly conditions: Conditions;
  private bitsByNet: Map<number, number[]> | undefined;

  constructor(model: Model, conditions: Conditions) {
    if (conditions.unreadSdc) throw new Error('these conditions need applySdc first');
    this.model = model;
    this.conditions = conditions;
  }

  /** Undefined for an ideal input. */
  inputDriver(bit: number): LibraryCell | undefined {
    const { constraints, driver } = this.conditions;
    return constraints?.inputs.get(this.model.entity.inputNames[bit])?.driver ?? driver;
  }

  /** The library cell that drives a net, or that drives an input from outside. */
  drivingCell(net: number): LibraryCell | undefined {
    const { model } = this;
    return model.isInput(net) ? this.inputDriver(net) : model.libraryCell(model.driverCell(net));
  }

  /** Without an edge, this and the following give the mean of the two. */
  inputLoadFf(bit: number, edge?: Edge): number {
    return loadOf(this.conditions.constraints?.inputs.get(this.model.entity.inputNames[bit]), edge) ?? 0;
  }

  outputLoadFf(bit: number, edge?: Edge): number {
    const { constraints, loadFf } = this.conditions;
    return loadOf(constraints?.outputs.get(this.model.entity.outputNames[bit]), edge) ?? loadFf;
  }

  /** Of all the ports on a net. */
  portsFf(net: number, edge?: Edge): number {
    const { model, conditions } = this;
    if (!conditions.constraints) return model.outputPortCount(net) * conditions.loadFf;
    let loadFf = model.isInput(net) ? this.inputLoadFf(net, edge) : 0;
    for (const bit of this.outputBits(net)) loadFf += this.outputLoadFf(bit, edge);
    return loadFf;
  }

  /** All of a net's load but that of the cells' pins. */
  fixedFf(net: number): number {
    return this.portsFf(net) + wireCapacitanceFf(this.wire(net));
  }

  /** The load that the constraints give the net, else its own wire, else that of the wire-load model. */
  wire(net: number): Wire | undefined {
    const { model } = this;
    const { constraints, wireLoad } = this.conditions;
    const givenFf = constraints?.wireLoadsFf.get(model.netName(net) ?? '');
    if (givenFf !== undefined) return lumpedWire(givenFf);
    return model.wire(net) ?? (wireLoad && estimatedWire(model, net, this.outputBits(net), wireLoad));
  }

  outputBits(net: number): readonly number[] {
    const { outputs } = this.model;
    const count = this.model.outputPortCount(net);
    if (count === 0) return NO_BITS;
    this.bitsByNet ??= outputBitsByNet(this.model.outputs);
    let bits = this.bitsByNet.get(net);
    if (bits?.length !== count || bits.some((bit) => outputs[bit] !== net)) {
      bits = [];
      for (let bit = outputs.indexOf(net); bit >= 0; bit = outputs.indexOf(net, bit + 1)) bits.push(bit);
      this.bitsByNet.set(net, bits);
    }
    return bits;
  }
}

function loadOf(port: PortConstraints | undefined, edge: Edge | undefined): number | undefined {
  const loadsFf = port?.loadsFf;
  return loadsFf && (edge === undefined ? (loadsFf[0] + loadsFf[1]) / 2 : loadsFf[edge]);
}
