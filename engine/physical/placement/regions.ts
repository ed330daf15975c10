import { NONE } from '../../design/model.ts';
import type { Technology } from '../../design/technology.ts';
import { sum } from '../../support/statistics.ts';
import { type Core, leastCore, type Outline, outlineOf } from '../floorplan/core.ts';
import { SlicingTree } from '../floorplan/slicing-tree.ts';
import type { PlacementGraph } from './graph.ts';

/** A new cell takes the region of a neighbour on as small a net as it can. */
const NEIGHBOUR_NET_SLOTS = [2, 4, 16, Number.POSITIVE_INFINITY];
/** Stands in for the size of an empty region, in rows. */
const EPSILON = 1e-4;

/** Which leaf of a slicing floorplan each cell is in. */
export class Regions {
  readonly tree = new SlicingTree();
  readonly technology: Technology;
  graph: PlacementGraph;
  /** By node. */
  regionOf: Int32Array;
  areasUm2: Float64Array = new Float64Array(0);
  core: Core = { rowCount: 0, widthUm: 0 };
  /** How many levels were split. */
  depth = 0;

  constructor(graph: PlacementGraph, technology: Technology) {
    this.graph = graph;
    this.technology = technology;
    this.regionOf = new Int32Array(graph.nodeCount);
  }

  get outline(): Outline {
    return outlineOf(this.core, this.technology, this.graph.portNets.length);
  }

  /** Optimises the floorplan for these areas, by node. `coreAreaUm2` adds the room between the cells to their sum. */
  fit(areasUm2: Float64Array, coreAreaUm2: (cellsUm2: number) => number): void {
    const { tree, regionOf } = this;
    const rowHeightUm = this.technology.site.heightUm;
    const [totals, largest] = [new Float64Array(tree.size), new Float64Array(tree.size)];
    for (let node = 0; node < regionOf.length; node++) {
      totals[regionOf[node]] += areasUm2[node];
      largest[regionOf[node]] = Math.max(largest[regionOf[node]], areasUm2[node]);
    }
    const minUm = EPSILON * rowHeightUm;
    const shapeConstraints = tree.shapeConstraints((leaf) => ({
      area: Math.max(totals[leaf], minUm ** 2),
      minWidth: Math.max(largest[leaf] / rowHeightUm, minUm),
      minHeight: totals[leaf] > 0 ? rowHeightUm : minUm,
    }));
    const minAreaUm2 = Math.max(coreAreaUm2(sum(totals)), this.technology.site.widthUm * rowHeightUm);
    this.areasUm2 = areasUm2;
    this.core = leastCore(shapeConstraints.shapes[0], { minAreaUm2, rowHeightUm, presentRowCount: this.core.rowCount });
    tree.realise(shapeConstraints, this.core.widthUm, this.core.rowCount * rowHeightUm);
  }

  /** The nodes of each region. */
  members(): number[][] {
    const members = Array.from({ length: this.tree.size }, (): number[] => []);
    for (let node = 0; node < this.regionOf.length; node++) members[this.regionOf[node]].push(node);
    return members;
  }

  /** Goes over to the model as it is after edits. A new cell takes the place of its net's old driver, or a neighbour's. */
  follow(graph: PlacementGraph): void {
    const { graph: old, regionOf: oldRegions } = this;
    const { model } = graph;
    const byCell = new Int32Array(model.cellCount).fill(NONE);
    const byNet = new Int32Array(model.netCount).fill(NONE);
    for (let node = 0; node < old.nodeCount; node++) byCell[old.cells[node]] = oldRegions[node];
    for (let net = 0; net < old.netCount; net++) {
      const modelNet = old.modelNets[net];
      if (!model.isInput(modelNet)) byNet[modelNet] = oldRegions[old.slotNodes[old.netStarts[net]]];
    }
    const regionOf = graph.cells.map((cell) =>
      byCell[cell] !== NONE || model.outputCount(cell) === 0 ? byCell[cell] : (byNet[model.outputNet(cell)] ?? NONE),
    );
    for (const maxSlots of NEIGHBOUR_NET_SLOTS) if (regionOf.includes(NONE)) spreadAlongNets(graph, regionOf, maxSlots);
    this.graph = graph;
    this.regionOf = regionOf.map((region) => (region === NONE ? (oldRegions[0] ?? this.tree.size - 1) : region));
  }
}

/** Gives each node whose label is NONE the label of the nearest node that has one, over nets of few enough slots. */
export function spreadAlongNets(graph: PlacementGraph, labels: Int32Array, maxSlots: number): void {
  const { nodeStarts, nodeNets, netStarts, slotNodes } = graph;
  const isCrossed = new Uint8Array(graph.netCount);
  const queue = [...labels.keys()].filter((node) => labels[node] !== NONE);
  for (const node of queue) {
    for (let at = nodeStarts[node]; at < nodeStarts[node + 1]; at++) {
      const net = nodeNets[at];
      if (isCrossed[net] || graph.slotCount(net) > maxSlots) continue;
      isCrossed[net] = 1;
      for (let slot = netStarts[net]; slot < netStarts[net + 1]; slot++) {
        if (labels[slotNodes[slot]] !== NONE) continue;
        labels[slotNodes[slot]] = labels[node];
        queue.push(slotNodes[slot]);
      }
    }
  }
}
