import type { Conditions } from '../../design/conditions.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Aig } from '../../logic/aig.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import type { Covering, Margins, Weighing } from '../../mapping/covering.ts';
import { alikeAmongTwins, DELAY_PER_SLEW, type GateCosts, gateCostsOf } from '../../mapping/gate-costs.ts';
import { type Mapped, Mapper } from '../../mapping/map.ts';
import { mean } from '../../support/statistics.ts';
import { BufferTrees } from './buffer-trees.ts';
import { FixedTiming, NEVER } from './fixed-timing.ts';
import { reduceLevels } from './level-reduction.ts';
import { meanCapacitanceFf, pinFfPerSize, ScaledNetlist } from './scaled-netlist.ts';
import type { Scalings } from './scaling.ts';

export interface MappingSetup {
  readonly conditions: Conditions;
  readonly scalings: Scalings;
  /** The wire that a net is expected to have for each of its sinks. */
  readonly wirePerSinkFf: number;
}

/** Most gates have slack, and are stretched to about this share of their greatest load. */
const USUAL_STRETCH = 0.75;
/** Behind a buffer a net weighs about this many times an inverter's own area for each fF. */
const BUFFERED_WEIGHT = 3;

/** A network mapped at the delays of the library analysis, with net weights for its measure of area. */
export class FixedDelayMapper {
  private readonly network: LogicNetwork;
  private readonly setup: MappingSetup;
  private readonly mapper: Mapper;
  private readonly margins: Margins | undefined;
  private readonly sensitivities: Omit<Weighing, 'loadsFf'>;

  /** `alternatives` are structural choices of the network's graph. */
  constructor(network: LogicNetwork, setup: MappingSetup, alternatives?: Int32Array) {
    this.network = network;
    this.setup = setup;
    this.mapper = new Mapper(network, typicalCostsOf(setup), { alternatives, delayRatio: 1.2 });
    this.sensitivities = sensitivitiesOf(setup.scalings);
    this.margins = network.registers.length > 0 || setup.conditions.constraints ? this.findMargins() : undefined;
  }

  /** `delayRatio` is the delay allowed, as a multiple of the least. */
  map(delayRatio: number): Mapping {
    const mapped = this.mapper.build(this.cover(delayRatio, this.estimatedLoadsFf()));
    const trees = new BufferTrees(mapped.netlist);
    const remap = (wiresFf: Float64Array): (() => void) => {
      const earlierNets = mapped.nets.slice();
      trees.around(wiresFf, (joinedFf) =>
        this.mapper.bind(mapped, this.cover(delayRatio, this.placedLoadsFf(mapped, joinedFf))),
      );
      return () => mapped.nets.set(earlierNets);
    };
    return { netlist: mapped.netlist, remap };
  }

  /** The graph with fewer levels on the paths that are critical in its fastest mapping. */
  withFewerLevels(): Aig {
    const { aig } = this.network;
    const { arrivals, required } = this.cover(1, this.estimatedLoadsFf());
    const levelNs = this.mapper.subject.costs.stageDelayNs;
    const arrivalsNs = new Float64Array(aig.nodeCount).map((_, node) =>
      Math.min(arrivals[2 * node], arrivals[2 * node + 1]),
    );
    const isCritical = new Uint8Array(aig.nodeCount).map((_, node) =>
      Number([2 * node, 2 * node + 1].some((literal) => required[literal] - arrivals[literal] < levelNs)),
    );
    return reduceLevels(aig, { arrivalsNs, isCritical, levelNs });
  }

  private cover(delayRatio: number, loadsFf: Float64Array): Covering {
    return this.mapper.cover({ delayRatio, margins: this.margins, weighing: { ...this.sensitivities, loadsFf } });
  }

  /** Constraints and registers are timed on a netlist, and any netlist of the network will do. */
  private findMargins(): Margins {
    const { conditions, scalings } = this.setup;
    const { freeLiterals, roots } = this.mapper.subject;
    const { netlist, nets } = this.mapper.build(this.cover(Infinity, this.estimatedLoadsFf()));
    const scaled = new ScaledNetlist(netlist, conditions, scalings);
    // What a load adds is the cover's own affair.
    scaled.loadsFf.fill(0);
    const { arrivalsNs, ends } = new FixedTiming(scaled);
    const downstreamDelaysNs = new Float64Array(netlist.netCount).fill(NEVER);
    for (const { point, downstreamDelayNs } of ends)
      downstreamDelaysNs[point >> 1] = Math.max(downstreamDelaysNs[point >> 1], downstreamDelayNs);
    return {
      startsNs: fromZero(freeLiterals.map((literal) => arrivalsNs[2 * nets[literal]])),
      downstreamDelaysNs: fromZero(roots.map((literal) => downstreamDelaysNs[nets[literal]])),
    };
  }

  private estimatedLoadsFf(): Float64Array {
    const { wirePerSinkFf, conditions } = this.setup;
    const { fanouts, roots } = this.mapper.subject;
    const loadsFf = Float64Array.from(fanouts, (fanout) => wirePerSinkFf * fanout);
    for (const root of roots) loadsFf[root >> 1] += conditions.loadFf;
    return loadsFf;
  }

  /** A node that has no net yet keeps its estimate. */
  private placedLoadsFf({ netlist, nets }: Mapped, wiresFf: Float64Array): Float64Array {
    return this.estimatedLoadsFf().map((estimateFf, node) => {
      const placed = [nets[2 * node], nets[2 * node + 1]].filter((net) => net !== NONE && netlist.isDriven(net));
      const loadOf = (net: number): number =>
        wiresFf[net] + netlist.outputPortCount(net) * this.setup.conditions.loadFf;
      return placed.length > 0 ? mean(placed.map(loadOf)) : estimateFf;
    });
  }
}

/** The earliest time becomes 0, and so does that of whatever is not timed. */
function fromZero(timesNs: readonly number[]): number[] {
  const minNs = timesNs.reduce((least, timeNs) => (timeNs > NEVER ? Math.min(least, timeNs) : least), Infinity);
  return timesNs.map((timeNs) => (timeNs > NEVER ? timeNs - minNs : 0));
}

export interface Mapping {
  readonly netlist: Model;
  /** Maps again in place, for the wires of a placement. Whoever rolls the netlist back calls what it returns. */
  readonly remap?: (wiresFf: Float64Array) => () => void;
}

/**
 * A gate with little gain must be paid for by gain elsewhere on the path, which under continuous buffering costs
 * τ times its logarithm; that is added to the gate's typical delay.
 */
function typicalCostsOf({ conditions, scalings }: MappingSetup): GateCosts {
  const costs = gateCostsOf(conditions);
  const { catalog, efforts } = scalings;
  const inverter = scalings.of(catalog.inverter.cells[0]);
  if (!inverter) return costs;
  const inverterGain = inverter.effort.loadFf / meanCapacitanceFf(inverter.template.inputs[0]);
  const gates = catalog.families.map(({ cells: [cell], twins }, family) => {
    const scaling = scalings.of(cell);
    if (!scaling) return costs.gates[family];
    const { effort, template } = scaling;
    const own = template.inputs.map((pin, input) => {
      const gain = effort.loadFf / meanCapacitanceFf(pin);
      const lostNs = (1 + DELAY_PER_SLEW) * efforts.effortDelayNs * Math.log(inverterGain / gain);
      return effort.delaysNs[input] + Math.max(-efforts.effortDelayNs, lostNs);
    });
    return { ...costs.gates[family], delaysNs: alikeAmongTwins(own, twins) };
  });
  return { catalog, gates, stageDelayNs: gates[catalog.inverter.index].delaysNs[0] };
}

function sensitivitiesOf(scalings: Scalings): Omit<Weighing, 'loadsFf'> {
  const { families, inverter } = scalings.catalog;
  const scalingsByFamily = families.map(({ cells }) => scalings.of(cells[0]));
  const areasPerFf = scalingsByFamily.map((scaling) =>
    scaling ? scaling.areaPerSize / (USUAL_STRETCH * scaling.maxUnitLoadFf) : 0,
  );
  const inverseGains = scalingsByFamily.map(
    (scaling) =>
      scaling?.template.inputs.map(
        (_, input) => pinFfPerSize(scaling, input) / (USUAL_STRETCH * scaling.maxUnitLoadFf),
      ) ?? [],
  );
  return { areasPerFf, inverseGains, mostWeight: BUFFERED_WEIGHT * areasPerFf[inverter.index] };
}
