import { EDGES, type Table, type TimingArc } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { lookUp } from '../../library/table.ts';
import { Tangent } from '../../optimise/sizing/tangent.ts';
import type { ScaledNetlist } from './scaled-netlist.ts';

export const NEVER = Number.NEGATIVE_INFINITY;

/** An arc as it stands in the netlist. Points are 2 × net + edge. */
export class TimedArc {
  readonly arc: TimingArc;
  /** NONE where a path starts. */
  readonly source: number;
  readonly target: number;
  /** The input pin that it leaves from, or NONE. */
  readonly pin: number;
  /** Without a source, these two are fixed. */
  startNs = NEVER;
  inputSlewNs = 0;
  delayNs = 0;
  delayPerSlew = 0;
  delayPerLoad = 0;
  slewNs = 0;
  slewPerSlew = 0;
  slewPerLoad = 0;

  constructor(arc: TimingArc, net: number, from?: { net: number; pin: number }) {
    this.arc = arc;
    this.source = from ? 2 * from.net + arc.inputEdge : NONE;
    this.target = 2 * net + arc.outputEdge;
    this.pin = from ? from.pin : NONE;
  }
}

/** One edge of an output or of a register's input. */
export interface End {
  readonly point: number;
  /** NONE for an output. */
  readonly pin: number;
  readonly offsetNs: number;
  readonly setup: { readonly table: Table; readonly clockSlewNs: number } | undefined;
  /** What it adds to the paths that end here, and how that grows with the slew. */
  downstreamDelayNs: number;
  downstreamPerSlew: number;
}

/**
 * The timing of a netlist whose gates have fixed delays. A gate of size s has its template's tables at load / s, so a
 * fixed gain fixes slews too, and nothing here depends on the wires' capacitance. It holds until the model is edited.
 */
export class FixedTiming {
  readonly netlist: ScaledNetlist;
  /** In the order of their targets' nets; those of `netlist.order[k]` begin at `firstSteps[k]`. */
  readonly steps: TimedArc[] = [];
  readonly firstSteps: Int32Array;
  readonly ends: End[] = [];
  /** By point. */
  readonly arrivalsNs: Float64Array;
  readonly slewsNs: Float64Array;
  delayNs = 0;

  constructor(netlist: ScaledNetlist) {
    const { model, order } = netlist;
    this.netlist = netlist;
    this.arrivalsNs = new Float64Array(2 * model.netCount).fill(NEVER);
    this.slewsNs = new Float64Array(2 * model.netCount);
    this.firstSteps = new Int32Array(order.length + 1);
    for (const [k, net] of order.entries()) {
      if (model.isInput(net)) this.addInputSteps(net);
      else this.addGateSteps(net);
      this.firstSteps[k + 1] = this.steps.length;
    }
    this.addEnds();
    this.update();
  }

  /** Follows the netlist's gains, and returns the longest path. */
  update(): number {
    const { netlist, steps, firstSteps, arrivalsNs, slewsNs } = this;
    const { order, model, boundary, wireDelaysNs } = netlist;
    const tangent = new Tangent();
    for (let k = 0; k < order.length; k++) {
      const net = order[k];
      const loadFf = netlist.timedLoadFf(net);
      arrivalsNs[2 * net] = arrivalsNs[2 * net + 1] = model.isInput(net) ? boundary.inputs[net].startNs : NEVER;
      slewsNs[2 * net] = slewsNs[2 * net + 1] = 0;
      for (let at = firstSteps[k]; at < firstSteps[k + 1]; at++) {
        const step = steps[at];
        const { source, target, arc } = step;
        if (source !== NONE) {
          step.startNs = arrivalsNs[source];
          step.inputSlewNs = slewsNs[source];
        }
        tangent.of(arc.delayNs, step.inputSlewNs, loadFf);
        step.delayNs = tangent.value + wireDelaysNs[net];
        step.delayPerSlew = tangent.perSlew;
        step.delayPerLoad = tangent.perLoad;
        tangent.of(arc.slewNs, step.inputSlewNs, loadFf);
        step.slewNs = tangent.value;
        step.slewPerSlew = tangent.perSlew;
        step.slewPerLoad = tangent.perLoad;
        arrivalsNs[target] = Math.max(arrivalsNs[target], step.startNs + step.delayNs);
        slewsNs[target] = Math.max(slewsNs[target], step.slewNs);
      }
    }
    this.delayNs = 0;
    for (const end of this.ends) {
      const setup = end.setup && tangent.of(end.setup.table, slewsNs[end.point], end.setup.clockSlewNs);
      end.downstreamDelayNs = end.offsetNs + (setup?.value ?? 0);
      end.downstreamPerSlew = setup?.perSlew ?? 0;
      this.delayNs = Math.max(this.delayNs, this.pathAt(end));
    }
    return this.delayNs;
  }

  /** The longest path that ends there. */
  pathAt({ point, downstreamDelayNs }: End): number {
    return this.arrivalsNs[point] + downstreamDelayNs;
  }

  /** The longest path through each input pin, and through the outputs on each net. */
  longestPathsNs(): { byPin: Float64Array; atOutputs: Float64Array } {
    const { model } = this.netlist;
    const downstreamDelaysNs = new Float64Array(this.arrivalsNs.length).fill(NEVER);
    const byPin = new Float64Array(model.pinCount).fill(NEVER);
    const atOutputs = new Float64Array(model.netCount).fill(NEVER);
    for (const end of this.ends) {
      downstreamDelaysNs[end.point] = Math.max(downstreamDelaysNs[end.point], end.downstreamDelayNs);
      if (end.pin === NONE) atOutputs[end.point >> 1] = Math.max(atOutputs[end.point >> 1], this.pathAt(end));
      else byPin[end.pin] = Math.max(byPin[end.pin], this.pathAt(end));
    }
    for (let at = this.steps.length - 1; at >= 0; at--) {
      const { source, target, pin, startNs, delayNs } = this.steps[at];
      if (source === NONE) continue;
      downstreamDelaysNs[source] = Math.max(downstreamDelaysNs[source], delayNs + downstreamDelaysNs[target]);
      byPin[pin] = Math.max(byPin[pin], startNs + delayNs + downstreamDelaysNs[target]);
    }
    return { byPin, atOutputs };
  }

  private addInputSteps(net: number): void {
    const { startNs, driver } = this.netlist.boundary.inputs[net];
    for (const arc of driver?.outputs[0].arcs ?? []) {
      const step = new TimedArc(arc, net);
      step.startNs = startNs - lookUp(arc.delayNs, 0, 0);
      this.steps.push(step);
    }
  }

  private addGateSteps(net: number): void {
    const { model, boundary } = this.netlist;
    const cell = model.driverCell(net);
    const template = this.netlist.templateOf(cell);
    for (const arc of template?.outputs[model.pinIndex(model.driverPin(net))].arcs ?? []) {
      const source = template?.storage ? NONE : model.inputNet(cell, arc.input);
      const step = new TimedArc(
        arc,
        net,
        source === NONE ? undefined : { net: source, pin: model.inputPin(cell, arc.input) },
      );
      if (template?.storage) ({ launchNs: step.startNs, clockSlewNs: step.inputSlewNs } = boundary.register(cell));
      this.steps.push(step);
    }
  }

  private addEnds(): void {
    const { model, boundary } = this.netlist;
    const add = (net: number, pin: number, offsetNs: number, setupOf?: (edge: number) => End['setup']): void => {
      if (net === NONE) return;
      for (const edge of EDGES) {
        this.ends.push({
          point: 2 * net + edge,
          pin,
          offsetNs,
          setup: setupOf?.(edge),
          downstreamDelayNs: 0,
          downstreamPerSlew: 0,
        });
      }
    };
    for (const [bit, net] of model.outputs.entries()) add(net, NONE, boundary.outputs[bit].downstreamDelayNs);
    for (const cell of model.cells()) {
      const template = this.netlist.templateOf(cell);
      if (!template?.storage) continue;
      const { captureNs, clockSlewNs } = boundary.register(cell);
      for (const [input, { setupNs }] of template.inputs.entries()) {
        if (!setupNs) continue;
        const setupOf = (edge: number): End['setup'] => ({ table: setupNs[edge], clockSlewNs });
        add(model.inputNet(cell, input), model.inputPin(cell, input), captureNs, setupOf);
      }
    }
  }
}
