import { wireCapacitanceFf } from '../../design/wire.ts';
import { sum } from '../../support/statistics.ts';
import { GlobalWires } from '../constant-delay/global-wires.ts';
import type { ScaledNetlist } from '../constant-delay/scaled-netlist.ts';
import { macroOf, wireFfPerUm, wireKohmPerUm } from '../technology.ts';
import type { LayoutTask } from './task.ts';

/**
 * Before placement, a net's length in cell pitches is `factor × sinks^perSinks × cells^perCells`, and a port adds a share
 * of the core's side. The figures are a fit to this placer's results.
 */
const BY_FANOUT = { factor: 0.95, perSinks: 0.9, perCells: 0.13, portShare: 0.17, utilisation: 0.8 };
/** The area of a usual gate, in smallest inverters. */
const USUAL_GATE = 2;

/** Turns lengths into the wire loads and wire delays of a netlist on continuous sizes, and its sizes into areas. */
export class WireModel {
  readonly globalWires: GlobalWires;
  private readonly task: LayoutTask;
  private readonly factor: number;
  private readonly ffPerUm: number;

  constructor(task: LayoutTask) {
    this.task = task;
    this.factor = task.wireFactor ?? 1;
    this.ffPerUm = wireFfPerUm(task.technology);
    this.globalWires = new GlobalWires(task.scalings, {
      ffPerUm: this.ffPerUm,
      kohmPerUm: wireKohmPerUm(task.technology),
    });
  }

  /** What a mapper may expect of each sink's wire, in a circuit of so many gates. */
  perSinkFf(gates: number): number {
    const { technology, scalings } = this.task;
    const { widthUm, heightUm } = macroOf(scalings.catalog.inverter.cells[0], technology);
    return (
      this.ffPerUm *
      this.factor *
      pitchesOfOneSink(gates) *
      Math.sqrt((USUAL_GATE * widthUm * heightUm) / BY_FANOUT.utilisation)
    );
  }

  /** By net, from its fanout alone. */
  estimatedLengthsUm(netlist: ScaledNetlist): Float64Array {
    const { model } = netlist;
    const cells = Math.max(1, model.cells().length);
    const sideUm = Math.sqrt(sum(this.areasUm2(netlist)) / (this.task.utilisation ?? BY_FANOUT.utilisation));
    const oneSinkUm = (pitchesOfOneSink(cells) * sideUm) / Math.sqrt(cells);
    return new Float64Array(model.netCount).map((_, net) => {
      const ports = model.outputPortCount(net) + Number(model.isInput(net));
      return (
        this.factor * (oneSinkUm * model.sinkCount(net) ** BY_FANOUT.perSinks + ports * BY_FANOUT.portShare * sideUm)
      );
    });
  }

  /** Sets the wires' loads. */
  load(netlist: ScaledNetlist, lengthsUm: Float64Array): void {
    for (const net of netlist.order) {
      const { loadShare } = this.globalWires.budgetFor(reachOf(netlist, net, lengthsUm[net]), 0);
      netlist.wiresFf[net] = this.ffPerUm * lengthsUm[net] * loadShare;
    }
  }

  /** Sets the wires' loads, and gives the wires their share of the time. */
  loadAndTime(netlist: ScaledNetlist, lengthsUm: Float64Array): void {
    this.load(netlist, lengthsUm);
    netlist.sumLoads();
    for (const net of netlist.order) {
      const reachUm = reachOf(netlist, net, lengthsUm[net]);
      netlist.wireDelaysNs[net] = this.globalWires.budgetFor(reachUm, netlist.loadsFf[net]).delayNs;
    }
  }

  loadAsRouted(netlist: ScaledNetlist): void {
    for (const net of netlist.order) netlist.wiresFf[net] = wireCapacitanceFf(netlist.model.wire(net));
  }

  /** By cell. */
  areasUm2(netlist: ScaledNetlist): Float64Array {
    const { model } = netlist;
    return new Float64Array(model.cellCount).map((_, cell) => {
      const template = netlist.templateOf(cell);
      if (!template) return 0;
      const { widthUm, heightUm } = macroOf(template, this.task.technology);
      return widthUm * heightUm * (template.area > 0 ? netlist.cellArea(cell) / template.area : 1);
    });
  }
}

function pitchesOfOneSink(cells: number): number {
  return BY_FANOUT.factor * cells ** BY_FANOUT.perCells;
}

/** How far the furthest sink is from the driver: a tree over n sinks is about √n times as long as that. */
function reachOf(netlist: ScaledNetlist, net: number, lengthUm: number): number {
  return netlist.isClock[net] ? 0 : lengthUm / Math.sqrt(netlist.model.sinkCount(net) || 1);
}
