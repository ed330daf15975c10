import { middleOf } from '../../../design/boxes.ts';
import { NONE } from '../../../design/model.ts';
import type { Box, Point } from '../../../design/placement.ts';
import { portLayer, type Technology, tracksOf } from '../../../design/technology.ts';
import { leastBy, range } from '../../../support/arrays.ts';
import type { Outline } from '../outline.ts';
import type { RowLayout } from './row-layout.ts';
import type { WireCost } from './wire-cost.ts';

/** Ports leave a track free between them while they then fill at most this share of the places. */
const ROOMY_SHARE = 0.5;
/** Along a net's box all places cost the same, and the middle is best for the tree inside. */
const MIDDLE_PULL = 0.05;
const EXCHANGE_REACH = 8;
const EXCHANGE_ROUNDS = 3;

/** The places for ports on one edge of the die: where the tracks of the port layer end. */
class Edge {
  readonly points: readonly Point[];
  /** By place: a port, or NONE. */
  readonly ports: Int32Array;
  private readonly axis: 'x' | 'y';
  /** Downwards and upwards, by place: a place to go on looking for a free one. */
  private readonly skips: readonly Int32Array[];

  constructor(points: readonly Point[], axis: 'x' | 'y') {
    this.points = points;
    this.axis = axis;
    this.ports = new Int32Array(points.length).fill(NONE);
    this.skips = [-1, 1].map((step) => Int32Array.from(points, (_, place) => place + step));
  }

  placeNearest(point: Point): number {
    const { points, axis } = this;
    const [first, last] = [points[0][axis], points[points.length - 1][axis]];
    return Math.round(Math.max(0, Math.min(1, (point[axis] - first) / (last - first || 1))) * (points.length - 1));
  }

  /** The first free place in each direction, as long as no port has left its place. */
  freeAround(start: number): number[] {
    const isTaken = (place: number): boolean => (this.ports[place] ?? NONE) !== NONE;
    return this.skips
      .map((skips) => {
        let place = start;
        for (; isTaken(place); place = skips[place]) if (isTaken(skips[place])) skips[place] = skips[skips[place]];
        return place;
      })
      .filter((place) => this.ports[place] === NONE);
  }
}

interface Place {
  readonly edge: Edge;
  readonly index: number;
}

/** Gives each port a track's end: the dearest nets choose first, and then pairs exchange places where that pays. */
export function placePorts({ graph, costs, outline, technology }: RowLayout, wires: WireCost): Point[] {
  const { portNets } = graph;
  const edges = edgesOf(outline, technology, portNets.length);
  const netBoxes = new Map<number, Box | undefined>();
  for (const net of portNets) if (net !== NONE && !netBoxes.has(net)) netBoxes.set(net, wires.boxOf(net));
  const boxes = Array.from(portNets, (net) => netBoxes.get(net) ?? outline.die);
  const weights = Array.from(portNets, (net) => (netBoxes.get(net) ? costs[net] : 0));
  const lengthAt = (port: number, { edge, index }: Place): number => lengthTo(boxes[port], edge.points[index]);
  const places = new Array<Place>(portNets.length);
  const put = (port: number, place: Place): void => {
    place.edge.ports[place.index] = port;
    if (port !== NONE) places[port] = place;
  };
  const order = range(portNets.length).sort((a, b) => weights[b] - weights[a] || portNets[b] - portNets[a]);
  for (const port of order) {
    const net = portNets[port];
    // A further port of a net is best beside the last.
    boxes[port] = netBoxes.get(net) ?? outline.die;
    const free = edges.flatMap((edge) =>
      edge.freeAround(edge.placeNearest(middleOf(boxes[port]))).map((index) => ({ edge, index })),
    );
    put(port, leastBy(free, (place) => lengthAt(port, place)) as Place);
    const { x, y } = places[port].edge.points[places[port].index];
    if (net !== NONE) netBoxes.set(net, { left: x, bottom: y, right: x, top: y });
  }
  const isMovable = (port: number): boolean => port === NONE || (graph.portCounts[portNets[port]] ?? 1) === 1;
  const costAt = (port: number, place: Place): number => (port === NONE ? 0 : weights[port] * lengthAt(port, place));
  for (let round = 0; round < EXCHANGE_ROUNDS; round++) {
    for (const port of order.filter(isMovable)) {
      for (const edge of edges) {
        const middle =
          edge === places[port].edge && round % 2 === 1 ? places[port].index : edge.placeNearest(middleOf(boxes[port]));
        for (
          let index = Math.max(0, middle - EXCHANGE_REACH);
          index < Math.min(edge.points.length, middle + EXCHANGE_REACH);
          index++
        ) {
          const [here, there, other] = [places[port], { edge, index }, edge.ports[index]];
          if (
            !isMovable(other) ||
            costAt(port, there) + costAt(other, here) >= costAt(port, here) + costAt(other, there) - 1e-9
          )
            continue;
          put(other, here);
          put(port, there);
        }
      }
    }
  }
  return places.map(({ edge, index }) => edge.points[index]);
}

function edgesOf(outline: Outline, technology: Technology, portCount: number): Edge[] {
  const { left, bottom, right, top } = outline.die;
  // The first and last tracks are left to the ports round the corner.
  const [xs, ys] = (['vertical', 'horizontal'] as const).map((direction) => {
    const layer = portLayer(technology, direction);
    const { firstUm, count } = tracksOf(layer, outline);
    return range(count - 2).map((track) => firstUm + (track + 1) * layer.pitchUm);
  });
  const stride = portCount <= ROOMY_SHARE * (xs.length + ys.length) ? 2 : 1;
  const [someXs, someYs] = [xs, ys].map((tracks) => tracks.filter((_, track) => track % stride === 0));
  return [
    ...[bottom, top].map(
      (y) =>
        new Edge(
          someXs.map((x) => ({ x, y })),
          'x',
        ),
    ),
    ...[left, right].map(
      (x) =>
        new Edge(
          someYs.map((y) => ({ x, y })),
          'y',
        ),
    ),
  ];
}

function lengthTo({ left, bottom, right, top }: Box, { x, y }: Point): number {
  const outside = Math.max(0, left - x, x - right) + Math.max(0, bottom - y, y - top);
  return outside + MIDDLE_PULL * (Math.abs(x - (left + right) / 2) + Math.abs(y - (bottom + top) / 2));
}
