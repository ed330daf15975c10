import { treeToHalfPerimeter } from './graph.ts';
import { distanceToEdge } from './outline.ts';
import type { Regions } from './regions.ts';

/** Nets are alike if they agree in whether they are cut, in whether they have a port, and in this class of size. */
const SIZE_CLASSES = 6;
const KINDS = 4 * SIZE_CLASSES;
/** A kind with few nets leans on the nets of its other sizes, which count like this many of its own. */
const PRIOR_NETS = 2;

/** What the regions alone say of each net: its length if its cells lay anywhere in them, and its kind. */
export interface Sketch {
  readonly lengthsUm: Float64Array;
  readonly kinds: Uint8Array;
}

export function sketchOf({ graph, tree, regionOf, outline }: Regions): Sketch {
  const { netCount, netStarts, slotNodes, portCounts } = graph;
  const lengthsUm = new Float64Array(netCount);
  const kinds = new Uint8Array(netCount);
  const counts = new Int32Array(tree.size);
  const touched: number[] = [];
  for (let net = 0; net < netCount; net++) {
    for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
      if (counts[regionOf[slotNodes[slot]]]++ === 0) touched.push(regionOf[slotNodes[slot]]);
    }
    let [left, bottom, right, top, insideUm] = [Infinity, Infinity, -Infinity, -Infinity, 0];
    for (const region of touched) {
      left = Math.min(left, tree.centreX(region));
      right = Math.max(right, tree.centreX(region));
      bottom = Math.min(bottom, tree.centreY(region));
      top = Math.max(top, tree.centreY(region));
      insideUm += (tree.width(region) + tree.height(region)) * (Math.sqrt(counts[region]) - 1) * 0.4;
      counts[region] = 0;
    }
    const hasPort = portCounts[net] > 0;
    if (touched.length > 0) {
      const betweenUm = (right - left + top - bottom) * treeToHalfPerimeter(touched.length);
      lengthsUm[net] = insideUm + betweenUm + (hasPort ? distanceToEdge(outline.die, left, bottom, right, top) : 0);
    }
    const sizeClass = Math.min(SIZE_CLASSES - 1, Math.round(1.5 * Math.log2(Math.max(1, graph.slotCount(net) - 1))));
    kinds[net] = (2 * Number(touched.length > 1) + Number(hasPort)) * SIZE_CLASSES + sizeClass;
    touched.length = 0;
  }
  return { lengthsUm, kinds };
}

/**
 * Predicts final lengths from a sketch. How short the nets inside a region turn out depends on the circuit, by a factor
 * of three and more, so the ratios are learnt from a quick trial placement of the circuit itself.
 */
export class Forecast {
  /** By depth and kind: final length over sketched length. */
  private readonly ratios: Float64Array[];

  /** The trial's sketch at each depth, and its final lengths. */
  constructor(sketches: readonly Sketch[], finalUm: Float64Array) {
    this.ratios = sketches.map((sketch) => ratiosOf(sketch, finalUm));
  }

  lengthsUm({ lengthsUm, kinds }: Sketch, depth: number): Float64Array {
    const ratios = this.ratios[Math.min(depth, this.ratios.length - 1)];
    return lengthsUm.map((lengthUm, net) => lengthUm * ratios[kinds[net]]);
  }
}

function ratiosOf({ lengthsUm, kinds }: Sketch, finalUm: Float64Array): Float64Array {
  const [sketched, final, counts] = [0, 1, 2].map(() => new Float64Array(KINDS + 4));
  for (const [net, kind] of kinds.entries()) {
    for (const at of [kind, KINDS + Math.floor(kind / SIZE_CLASSES)]) {
      sketched[at] += lengthsUm[net];
      final[at] += finalUm[net];
      counts[at]++;
    }
  }
  const ratioAt = (at: number, otherwise: number): number => (sketched[at] > 0 ? final[at] / sketched[at] : otherwise);
  return Float64Array.from({ length: KINDS }, (_, kind) => {
    const prior = ratioAt(KINDS + Math.floor(kind / SIZE_CLASSES), 1);
    return (counts[kind] * ratioAt(kind, prior) + PRIOR_NETS * prior) / (counts[kind] + PRIOR_NETS);
  });
}
