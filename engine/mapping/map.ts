import { simulatePairRates } from '../analysis/simulation/toggle-counts.ts';
import type { Conditions } from '../design/conditions.ts';
import { type Model, NONE } from '../design/model.ts';
import { bound } from '../design/primitives.ts';
import type { Aig } from '../logic/aig.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { SampledAig } from '../logic/simulation/sampled-aig.ts';
import { Covering, type CoverOptions, INVERTER, type Subject } from './covering.ts';
import { enumerateCuts } from './cuts.ts';
import { type GateCosts, gateCostsOf } from './gate-costs.ts';
import { NetlistFrame } from './netlist-frame.ts';

/** A cell covers more than one level of the AIG. */
const STAGES_PER_LEVEL = 0.7;

/** Logic that a workload leaves idle still has to be small, and may toggle under another. */
const IDLE_RATE = 0.01;

export interface MapOptions {
  /** What to save within the delay allowed. Default: area. */
  readonly saving?: 'area' | 'power';
  /** The delay allowed, as a multiple of the least; Infinity for no limit. Default: 1. */
  readonly delayRatio?: number;
  /** It may always take this long. */
  readonly allowedNs?: number;
  /** The time that paths spend outside the logic: by input, and by output of the AIG. */
  readonly startsNs?: readonly number[];
  readonly downstreamDelaysNs?: readonly number[];
  /** Structural choices of the network's AIG: see `ChoiceAig`. */
  readonly alternatives?: Int32Array;
  readonly cutsPerNode?: number;
  /** For each input of the AIG: typical values, and then those of the next cycle. Default: random ones. */
  readonly waves?: readonly Int32Array[];
}

/** Maps a network to the smallest cell of each family. Buffering and sizing come later. */
export function mapNetwork(network: LogicNetwork, conditions: Conditions, options: MapOptions = {}): Model {
  const { saving = 'area', delayRatio = 1, allowedNs, startsNs = [], downstreamDelaysNs = [] } = options;
  const mapper = new Mapper(network, gateCostsOf(conditions), options);
  const toggleRates = saving === 'power' ? toggleRatesOf(network, options.waves) : undefined;
  const margins = {
    startsNs,
    downstreamDelaysNs: mapper.frame.rootOutputs.map((output) => downstreamDelaysNs[output] ?? 0),
  };
  return mapper.build(mapper.cover({ delayRatio, allowedNs, toggleRates, margins })).netlist;
}

/** A netlist, and the net of each literal of the graph: NONE for those that it never had. */
export interface Mapped {
  readonly netlist: Model;
  readonly nets: Int32Array;
}

/** The cuts of one network, from which any number of covers can be made. */
export class Mapper {
  readonly subject: Subject;
  readonly frame: NetlistFrame;

  constructor(network: LogicNetwork, costs: GateCosts, options: Omit<MapOptions, 'saving'>) {
    const { delayRatio = 1, allowedNs = 0, alternatives, cutsPerNode = 16 } = options;
    const { aig } = network;
    const fanouts = fanoutsOf(aig, alternatives);
    this.frame = new NetlistFrame(network, costs.catalog);
    const ratio = Math.max(delayRatio, allowedNs / (STAGES_PER_LEVEL * costs.stageDelayNs * aig.depth) || 0);
    const cuts = enumerateCuts(aig, costs, fanouts, { cutsPerNode, alternatives, delayWeight: 1 / ratio ** 2 });
    this.subject = { aig, cuts, costs, fanouts, freeLiterals: this.frame.freeLiterals, roots: this.frame.roots };
  }

  cover(options: CoverOptions): Covering {
    return new Covering(this.subject, options);
  }

  build(covering: Covering): Mapped {
    let nets: Int32Array = new Int32Array(0);
    const netlist = this.frame.build((model, literalNets) => {
      nets = literalNets;
      this.bind({ netlist: model, nets }, covering);
    });
    return { netlist, nets };
  }

  /** Gives a netlist of this network the gates of a cover, in place. A literal that stays keeps its net and its cell. */
  bind({ netlist, nets }: Mapped, covering: Covering): void {
    const { aig, costs } = this.subject;
    const masters = costs.catalog.families.map(({ cells }) => bound(cells[0]));
    const { cutOf, matchOf, references } = covering;
    for (let node = 1; node < aig.nodeCount; node++) {
      const first = cutOf[2 * node] === INVERTER ? 2 * node + 1 : 2 * node;
      for (const literal of [first, first ^ 1]) {
        const match = matchOf[literal];
        if (!match && cutOf[literal] !== INVERTER) continue;
        const cell = nets[literal] === NONE ? NONE : netlist.driverCell(nets[literal]);
        if (references[literal] === 0) {
          if (cell !== NONE) netlist.removeCell(cell);
          continue;
        }
        const master = masters[(match?.family ?? costs.catalog.inverter).index];
        const inputs = match
          ? Array.from(match.variables, (_, pin) => nets[covering.leafLiteral(cutOf[literal], match, pin)])
          : [nets[literal ^ 1]];
        if (cell === NONE) nets[literal] = netlist.addGate(master, inputs);
        else netlist.rebind(cell, master, [...inputs, nets[literal]]);
      }
    }
  }
}

/** Nodes that only an alternative uses count as used once. */
function fanoutsOf(aig: Aig, alternatives: Int32Array | undefined): Int32Array {
  const fanouts = aig.referenceCounts();
  return alternatives ? fanouts.map((fanout) => Math.max(1, fanout)) : fanouts;
}

function toggleRatesOf(network: LogicNetwork, waves: readonly Int32Array[] | undefined): Float64Array {
  const sampled = waves && new SampledAig(network.aig, waves);
  if (sampled)
    return new Float64Array(network.aig.nodeCount).map((_, node) => IDLE_RATE + sampled.toggleRateOf(2 * node));
  return simulatePairRates(
    network,
    new Int32Array(2 * network.aig.nodeCount).map((_, at) => at >> 1),
  ).toggles;
}
