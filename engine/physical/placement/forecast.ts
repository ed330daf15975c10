import { clamp } from '../../support/clamp.ts';
import type { PlacementGraph } from './graph.ts';
import type { Sketch } from './sketch.ts';

const CLASS_COUNT = 32;
/** A class of few nets says little, so it is drawn towards no correction as if it had this many more. */
const PRIOR_NETS = 2;
/**
 * A net that was longer than its kind in the hasty placement tends to be so again. These are the powers of that ratio
 * which count, for a whole and a cut net, and how they fade with each level. Fitted on the ISCAS-85 circuits, as is the
 * power of the weight by which a thorough placement favours dear nets more than a hasty one.
 */
const SURPRISE_POWERS = [0.6, 0.25];
const SURPRISE_FADING = 0.87;
const WEIGHT_POWER = -0.05;

/** The nets of one moment, with their weights by net. */
export interface Nets {
  readonly graph: PlacementGraph;
  readonly weights: Float64Array;
}

/** Sorts a net into one of CLASS_COUNT classes. */
type Trait = (net: number, isCut: number, nets: Nets) => number;

const bySize: Trait = (net, isCut, { graph }) =>
  isCut + 2 * Math.min(15, Math.round(1.5 * Math.log2(Math.max(1, graph.slotCount(net) - 1))));
const byPort: Trait = (net, isCut, { graph }) => isCut + 2 * Math.min(1, graph.portCounts[net]);
const byWeight: Trait = (net, isCut, { weights }) => isCut + 2 * clamp(6 + Math.round(Math.log2(weights[net])), 0, 15);

/** Each corrects what those before it left. */
const TRAITS: readonly Trait[] = [() => 0, byPort, bySize, byPort, byWeight];

/**
 * Predicts final lengths from a sketch. How short the nets inside a region turn out depends on the circuit and on the
 * weights, by a factor of three and more, so the ratios are learnt from a hasty placement of the circuit itself.
 */
export class Forecast {
  /** By depth, trait and class: final length over predicted length. */
  private readonly ratios: Float64Array[][];
  /** By the model's net: how much longer it turned out than its kind. */
  private readonly surprises: Float64Array;

  /** From the hasty placement: its sketch at each depth, and the lengths to expect in the end. */
  constructor(nets: Nets, sketches: readonly Sketch[], finalUm: Float64Array) {
    this.ratios = sketches.map(({ lengthsUm, isCut }) => {
      const predictedUm = lengthsUm.slice();
      return TRAITS.map((trait) => {
        const classes = isCut.map((cut, net) => trait(net, cut, nets));
        const ratios = ratiosOf(classes, predictedUm, finalUm);
        for (let net = 0; net < classes.length; net++) predictedUm[net] *= ratios[classes[net]];
        return ratios;
      });
    });
    this.surprises = new Float64Array(nets.graph.model.netCount).fill(1);
    for (const [net, lengthUm] of this.ofKind(nets, sketches[0], 0).entries()) {
      if (lengthUm > 0) this.surprises[nets.graph.modelNets[net]] = 0.2 + (0.8 * finalUm[net]) / lengthUm;
    }
  }

  /** By net. */
  lengthsUm(nets: Nets, sketch: Sketch, depth: number): Float64Array {
    const ofKindUm = this.ofKind(nets, sketch, depth);
    const { modelNets } = nets.graph;
    const ownUm = ofKindUm.map((lengthUm, net) => {
      const power = SURPRISE_POWERS[sketch.isCut[net]] * SURPRISE_FADING ** depth;
      return lengthUm * (this.surprises[modelNets[net]] ?? 1) ** power * nets.weights[net] ** WEIGHT_POWER;
    });
    const ratios = ratiosOf(sketch.isCut, ownUm, ofKindUm);
    return ownUm.map((lengthUm, net) => lengthUm * ratios[sketch.isCut[net]]);
  }

  private ofKind(nets: Nets, { lengthsUm, isCut }: Sketch, depth: number): Float64Array {
    const ratios = this.ratios[Math.min(depth, this.ratios.length - 1)];
    return lengthsUm.map((lengthUm, net) =>
      TRAITS.reduce((predictedUm, trait, k) => predictedUm * ratios[k][trait(net, isCut[net], nets)], lengthUm),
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
