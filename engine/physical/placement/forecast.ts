import { clamp } from '../../support/clamp.ts';
import { distanceToEdge } from '../floorplan/core.ts';
import { type PlacementGraph, treeToHalfPerimeter } from './graph.ts';
import type { Regions } from './regions.ts';

const CLASS_COUNT = 32;
/** A class of few nets says little, so it is drawn towards no correction as if it had this many more. */
const PRIOR_NETS = 2;
/**
 * A net that was longer than its kind in the trial placement tends to be so again. These are the powers of that ratio
 * which count, for a whole and a cut net, and how they fade with each level. Fitted on the ISCAS-85 circuits, as is the
 * power of the weight by which a thorough placement favours expensive nets more than the trial.
 */
const RESIDUAL_POWERS = [0.6, 0.25];
const RESIDUAL_DECAY = 0.87;
const WEIGHT_POWER = -0.05;

/** The nets of one moment, with their weights by net. */
export interface Nets {
  readonly graph: PlacementGraph;
  readonly weights: Float64Array;
}

/** Sorts a net into one of CLASS_COUNT classes. */
type Classifier = (net: number, isCut: number, nets: Nets) => number;

const bySize: Classifier = (net, isCut, { graph }) =>
  isCut + 2 * Math.min(15, Math.round(1.5 * Math.log2(Math.max(1, graph.slotCount(net) - 1))));
const byPort: Classifier = (net, isCut, { graph }) => isCut + 2 * Math.min(1, graph.portCounts[net]);
const byWeight: Classifier = (net, isCut, { weights }) =>
  isCut + 2 * clamp(6 + Math.round(Math.log2(weights[net])), 0, 15);

/** Each corrects what those before it left. */
const CLASSIFIERS: readonly Classifier[] = [() => 0, byPort, bySize, byPort, byWeight];

/**
 * Predicts final lengths from the regions. How short the nets inside a region turn out depends on the circuit and on the
 * weights, by a factor of three and more, so the ratios are learnt from a trial placement of the circuit itself.
 */
export class Forecast {
  /** By depth, classifier and class: final length over predicted length. */
  private readonly ratios: Float64Array[][];
  /** By the model's net: how much longer it turned out than its kind. */
  private readonly residuals: Float64Array;

  /** From the trial placement: its estimate at each depth, and the lengths to expect in the end. */
  constructor(nets: Nets, estimates: readonly RegionLengths[], finalUm: Float64Array) {
    this.ratios = estimates.map(({ lengthsUm, isCut }) => {
      const predictedUm = lengthsUm.slice();
      return CLASSIFIERS.map((classifier) => {
        const classes = isCut.map((cut, net) => classifier(net, cut, nets));
        const ratios = ratiosOf(classes, predictedUm, finalUm);
        for (let net = 0; net < classes.length; net++) predictedUm[net] *= ratios[classes[net]];
        return ratios;
      });
    });
    this.residuals = new Float64Array(nets.graph.model.netCount).fill(1);
    for (const [net, lengthUm] of this.byClass(nets, estimates[0], 0).entries()) {
      if (lengthUm > 0) this.residuals[nets.graph.modelNets[net]] = 0.2 + (0.8 * finalUm[net]) / lengthUm;
    }
  }

  /** By net. */
  lengthsUm(nets: Nets, estimate: RegionLengths, depth: number): Float64Array {
    const byClassUm = this.byClass(nets, estimate, depth);
    const { modelNets } = nets.graph;
    const ownUm = byClassUm.map((lengthUm, net) => {
      const power = RESIDUAL_POWERS[estimate.isCut[net]] * RESIDUAL_DECAY ** depth;
      return lengthUm * (this.residuals[modelNets[net]] ?? 1) ** power * nets.weights[net] ** WEIGHT_POWER;
    });
    const ratios = ratiosOf(estimate.isCut, ownUm, byClassUm);
    return ownUm.map((lengthUm, net) => lengthUm * ratios[estimate.isCut[net]]);
  }

  private byClass(nets: Nets, { lengthsUm, isCut }: RegionLengths, depth: number): Float64Array {
    const ratios = this.ratios[Math.min(depth, this.ratios.length - 1)];
    return lengthsUm.map((lengthUm, net) =>
      CLASSIFIERS.reduce(
        (predictedUm, classifier, k) => predictedUm * ratios[k][classifier(net, isCut[net], nets)],
        lengthUm,
      ),
    );
  }
}

/** By class: what brings the sum of `fromUm` to that of `toUm`. */
function ratiosOf(classes: Uint8Array, fromUm: Float64Array, toUm: Float64Array): Float64Array {
  const [from, to, counts] = [0, 1, 2].map(() => new Float64Array(CLASS_COUNT));
  for (let net = 0; net < classes.length; net++) {
    from[classes[net]] += fromUm[net];
    to[classes[net]] += toUm[net];
    counts[classes[net]]++;
  }
  return from.map((sumUm, k) => (sumUm > 0 ? (to[k] / sumUm) ** (counts[k] / (counts[k] + PRIOR_NETS)) : 1));
}

/** A tree through n random points of a region is about this, times the half perimeter, times √n − 1. */
const RANDOM_TREE = 0.4;

/** What the regions alone say of each net. */
export interface RegionLengths {
  /** If its cells lay anywhere in their regions. */
  readonly lengthsUm: Float64Array;
  /** 1 if it has cells in several regions. */
  readonly isCut: Uint8Array;
}

export function regionLengthsOf({ graph, tree, regionOf, outline }: Regions): RegionLengths {
  const { netCount, netStarts, slotNodes, portCounts } = graph;
  const lengthsUm = new Float64Array(netCount);
  const isCut = new Uint8Array(netCount);
  const counts = new Int32Array(tree.size);
  const touched: number[] = [];
  for (let net = 0; net < netCount; net++) {
    for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
      if (counts[regionOf[slotNodes[slot]]]++ === 0) touched.push(regionOf[slotNodes[slot]]);
    }
    if (touched.length === 0) continue;
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const region of touched) {
      left = Math.min(left, tree.centreX(region));
      right = Math.max(right, tree.centreX(region));
      bottom = Math.min(bottom, tree.centreY(region));
      top = Math.max(top, tree.centreY(region));
      lengthsUm[net] += RANDOM_TREE * (tree.width(region) + tree.height(region)) * (Math.sqrt(counts[region]) - 1);
      counts[region] = 0;
    }
    lengthsUm[net] += (right - left + top - bottom) * treeToHalfPerimeter(touched.length);
    if (portCounts[net] > 0) lengthsUm[net] += distanceToEdge(outline.die, left, bottom, right, top);
    isCut[net] = Number(touched.length > 1);
    touched.length = 0;
  }
  return { lengthsUm, isCut };
}
