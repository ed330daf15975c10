import { middleOf } from '../../design/boxes.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Placement, Point } from '../../design/placement.ts';
import type { Technology } from '../../design/technology.ts';
import { range } from '../../support/arrays.ts';
import { median, sum } from '../../support/statistics.ts';
import type { Core } from '../floorplan/core.ts';
import { placementOf } from '../routing/terminals.ts';
import { PlacementGraph } from './graph.ts';
import { spreadAlongNets } from './regions.ts';
import { fillRows, fitIn, type Targets } from './rows/fill.ts';
import { placePorts } from './rows/ports.ts';
import { RowLayout, sizesOf } from './rows/row-layout.ts';
import { MAX_TRACKED_SLOTS, WireCost } from './rows/wire-cost.ts';

/** Fuller rows than this push cells far, so the core grows until they are as full as the second figure. */
const MAX_FILL = 0.96;
const FILL_AFTER_GROWTH = 0.92;
/** Up to this growth the rows only get longer, and every cell keeps its row. */
const MAX_STRETCH = 1.25;

export interface LegaliseOptions {
  /** By net. The cells on the most expensive nets move least. */
  readonly netWeights: Float64Array;
  /** Where the middles of some cells should go. By default a new cell goes among its neighbours. */
  readonly near?: ReadonlyMap<number, Point>;
  /** By cell. With them the cells have continuous widths, and not those of their macros. */
  readonly areasUm2?: Float64Array;
}

/** Makes `model.placement` legal again after cells were resized, added or removed. Wires are left as they were. */
export function relegalise(
  model: Model,
  technology: Technology,
  { netWeights, near, areasUm2 }: LegaliseOptions,
): Placement {
  const old = placementOf(model);
  const graph = new PlacementGraph(model);
  const sizes = sizesOf(graph, technology, areasUm2);
  const oldCore = { rowCount: old.floor.rowCount, widthUm: old.floor.core.right - old.floor.core.left };
  const core = coreFor(sum(sizes.widthsUm), oldCore);
  const layout = new RowLayout(graph, technology, { core, sizes, costs: graph.costsOf(graph.weightsOf(netWeights)) });
  const { xsUm, ysUm } = wantedMiddles(graph, old, near);
  const targets = layout.targetsOf(
    xsUm.map((x) => ((x - old.floor.core.left) * core.widthUm) / oldCore.widthUm),
    ysUm.map((y) => ((y - old.floor.core.bottom) * core.rowCount) / oldCore.rowCount),
  );
  for (const [node, cell] of graph.cells.entries()) {
    layout.isMirrored[node] = Number(old.isPlaced(cell) && ['FN', 'S'].includes(old.orientationOf(cell)));
  }
  if (core.rowCount === oldCore.rowCount) {
    const keptWidths = graph.cells.map((cell) =>
      old.isPlaced(cell) && !near?.has(cell) ? layout.stepsIn(old.boxOf(cell).right - old.boxOf(cell).left) : 0,
    );
    refill(layout, targets, keptWidths);
  } else fillRows(layout.rows, targets);

  const keepsFloor = core === oldCore && layout.core.widthUm < oldCore.widthUm + 1e-6;
  if (!keepsFloor) layout.ports = placePorts(layout, new WireCost(layout));
  model.placement = layout.toPlacement(keepsFloor ? old.floor : undefined);
  for (const net of old.widelySpaced) model.placement.widelySpaced.add(net);
  return model.placement;
}

function coreFor(cellsUm: number, core: Core): Core {
  const fill = cellsUm / (core.rowCount * core.widthUm);
  if (fill <= MAX_FILL) return core;
  const growth = fill / FILL_AFTER_GROWTH;
  const rowCount = growth <= MAX_STRETCH ? core.rowCount : Math.round(core.rowCount * Math.sqrt(growth));
  return { rowCount, widthUm: cellsUm / FILL_AFTER_GROWTH / rowCount };
}

/** By node. A new cell goes to the median of its placed neighbours, or else to the nearest placed cell. */
function wantedMiddles(
  graph: PlacementGraph,
  old: Placement,
  near: LegaliseOptions['near'],
): { xsUm: Float64Array; ysUm: Float64Array } {
  const { cells, nodeStarts, nodeNets, netStarts, slotNodes, portNets } = graph;
  const { core, inputs, outputs } = old.floor;
  const known = Array.from(
    cells,
    (cell) => near?.get(cell) ?? (old.isPlaced(cell) ? middleOf(old.boxOf(cell)) : undefined),
  );
  const ports = new Map([...inputs, ...outputs].map((point, port) => [portNets[port], point]));
  const medianOf = (points: readonly Point[]): Point | undefined =>
    points.length > 0 ? { x: median(points.map(({ x }) => x)), y: median(points.map(({ y }) => y)) } : undefined;
  const middleOfNet = (net: number): Point | undefined => {
    const nodes = slotNodes.subarray(netStarts[net], Math.min(netStarts[net + 1], netStarts[net] + MAX_TRACKED_SLOTS));
    return medianOf(
      [...Array.from(nodes, (node) => known[node]), ports.get(net)].filter((point) => point !== undefined),
    );
  };
  const points = known.map(
    (point, node) =>
      point ??
      medianOf(
        Array.from(nodeNets.subarray(nodeStarts[node], nodeStarts[node + 1]), middleOfNet).filter(
          (middle) => middle !== undefined,
        ),
      ),
  );
  const guides = Int32Array.from(points, (point, node) => (point ? node : NONE));
  if (guides.includes(NONE)) spreadAlongNets(graph, guides, Number.POSITIVE_INFINITY);
  return {
    xsUm: Float64Array.from(guides, (guide) => points[guide]?.x ?? (core.left + core.right) / 2),
    ysUm: Float64Array.from(guides, (guide) => points[guide]?.y ?? (core.bottom + core.top) / 2),
  };
}

/**
 * Leaves each cell where it was, in no more than its old width, and then fits in, widest first, those that grew and those
 * that have no place. `keptWidths` is by node, and 0 for the latter.
 */
function refill({ rows }: RowLayout, targets: Targets, keptWidths: Int32Array): void {
  const { xs, ys } = targets;
  const widths = rows.widths.slice(0, rows.cellCount);
  const lasts = range(rows.rowCount).map((row) => rows.head(row));
  const waiting: number[] = [];
  for (const node of range(rows.cellCount).sort((a, b) => xs[a] - xs[b])) {
    const row = Math.floor(ys[node]);
    const width = Math.min(widths[node], keptWidths[node]);
    // A continuous cell ends up to a step short of its place, which puts its middle up to half a step to the left.
    const left = Math.ceil(xs[node] - keptWidths[node] / 2 - 0.25);
    const stays = width > 0 && row in lasts && left >= rows.right(lasts[row]) && left + width <= rows.length;
    if (stays) {
      rows.widths[node] = width;
      rows.insert(node, lasts[row], left);
      lasts[row] = node;
    }
    if (!stays || width < widths[node]) waiting.push(node);
  }
  for (const node of waiting.sort((a, b) => widths[b] - widths[a])) {
    if (rows.rowOf[node] >= 0) rows.remove(node);
    rows.widths[node] = widths[node];
    fitIn(rows, node, targets);
  }
}
