import type { Conditions } from '../../design/conditions.ts';
import type { PortConstraints } from '../../design/constraints.ts';
import type { Edge, LibraryCell } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { lumpedWire, type Wire, wireCapacitanceFf } from '../../design/wire.ts';
import { estimatedWire, wireLoadLength } from './wires/wire-load.ts';

/** What the conditions hang on the nets of one model: drivers, loads and wires. It follows the model's edits. */
export class BoundaryConditions {
  private readonly model: Model;
  private readonly conditions: Conditions;
  /** By fanout, as far as asked for. */
  private readonly estimatesFf: number[] = [0];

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
    for (let bit = model.firstPort(net); bit !== NONE; bit = model.nextPort(bit))
      loadFf += this.outputLoadFf(bit, edge);
    return loadFf;
  }

  /** All of a net's load but that of the cells' pins. */
  fixedFf(net: number): number {
    return this.portsFf(net) + this.wireFf(net);
  }

  wireFf(net: number): number {
    const wire = this.givenWire(net);
    return wire ? wireCapacitanceFf(wire) : this.estimatedFf(this.model.fanout(net));
  }

  /** What the wire-load model gives a net of so many sinks; 0 without one. */
  estimatedFf(fanout: number): number {
    const { estimatesFf } = this;
    const { wireLoad } = this.conditions;
    if (!wireLoad) return 0;
    while (estimatesFf.length <= fanout)
      estimatesFf.push(wireLoadLength(wireLoad, estimatesFf.length) * wireLoad.ffPerLength);
    return estimatesFf[fanout];
  }

  /** The load that the constraints give the net, else its own wire, else that of the wire-load model. */
  wire(net: number): Wire | undefined {
    const { wireLoad } = this.conditions;
    return this.givenWire(net) ?? (wireLoad && estimatedWire(this.model, net, wireLoad));
  }

  /** The same, if it has any resistance. */
  resistiveWire(net: number): Wire | undefined {
    const wire = this.conditions.wireLoad?.kohmPerLength ? this.wire(net) : this.givenWire(net);
    return wire?.resistancesKohm.some((kohm) => kohm > 0) ? wire : undefined;
  }

  private givenWire(net: number): Wire | undefined {
    const loadsFf = this.conditions.constraints?.wireLoadsFf;
    const givenFf = loadsFf?.size ? loadsFf.get(this.model.netName(net) ?? '') : undefined;
    return givenFf === undefined ? this.model.wire(net) : lumpedWire(givenFf);
  }
}

function loadOf(port: PortConstraints | undefined, edge: Edge | undefined): number | undefined {
  const loadsFf = port?.loadsFf;
  return loadsFf && (edge === undefined ? (loadsFf[0] + loadsFf[1]) / 2 : loadsFf[edge]);
}
