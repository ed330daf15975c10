import { boxAround, middleOf } from '../../../design/boxes.ts';
import type { Box } from '../../../design/kd-tree.ts';
import { NONE } from '../../../design/model.ts';
import type { Point } from '../../../design/placement.ts';
import { portLayer, type Technology, tracksOf } from '../../../design/technology.ts';
import { leastBy, range } from '../../../support/arrays.ts';
import { clamp } from '../../../support/clamp.ts';
import type { Outline } from '../../floorplan/core.ts';
import type { RowLayout } from './row-layout.ts';
import type { WireCost } from './wire-cost.ts';

/** Ports leave a track free between them while they then fill at most this share of the places. */
const ROOMY_SHARE = 0.5;
/** Along a net's box all places cost the same, and the middle is best for the tree inside. */
const MIDDLE_PULL = 0.05;
const EXCHANGE_REACH = 8;
const EXCHANGE_ROUNDS = 3;

/** The places for ports on one edge of the die: where the port layer's tracks cross the outermost track. */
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
    return Math.round(clamp((point[axis] - first) / (last - first || 1), 0, 1) * (points.length - 1));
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

/** Gives each port a track's end: the most expensive nets choose first, and then pairs exchange places where that pays. */
export function placePorts(layout: RowLayout, wires: WireCost): Point[] {
  const assignment = new Assignment(layout, wires);
  for (let round = 0; round < EXCHANGE_ROUNDS; round++) assignment.exchange(round % 2 === 1);
  return assignment.places.map(({ edge, index }) => edge.points[index]);
}

class Assignment {
  /** By port, as are the boxes of their nets and what 1 µm to there costs. */
  readonly places: Place[];
  private readonly boxes: Box[];
  private readonly weights: number[];
  private readonly edges: readonly Edge[];
  /** The ports that share no net with another, most expensive first. */
  private readonly movable = new Set<number>();

  constructor({ graph, costs, outline, technology }: RowLayout, wires: WireCost) {
    const { portNets } = graph;
    const netBoxes = new Map([...new Set(portNets)].map((net) => [net, net === NONE ? undefined : wires.boxOf(net)]));
    this.edges = edgesOf(outline, technology, portNets.length);
    this.places = new Array(portNets.length);
    this.boxes = new Array(portNets.length);
    const weights = Array.from(portNets, (net) => (netBoxes.get(net) ? costs[net] : 0));
    this.weights = weights;
    for (const port of range(portNets.length).sort((a, b) => weights[b] - weights[a] || portNets[b] - portNets[a])) {
      const net = portNets[port];
      this.boxes[port] = netBoxes.get(net) ?? outline.die;
      const middle = middleOf(this.boxes[port]);
      const free = this.edges.flatMap((edge) =>
        edge.freeAround(edge.placeNearest(middle)).map((index) => ({ edge, index })),
      );
      const place = leastBy(free, ({ edge, index }) => lengthTo(this.boxes[port], edge.points[index])) as Place;
      this.put(port, place);
      if (net === NONE || graph.portCounts[net] === 1) this.movable.add(port);
      // A further port of the net is best beside this one.
      else netBoxes.set(net, boxAround([place.edge.points[place.index]]));
    }
  }

  /** Tries the places near where each port would like to be; on its own edge, with `isLocal`, those near where it is. */
  exchange(isLocal: boolean): void {
    for (const port of this.movable) {
      for (const edge of this.edges) {
        const own = this.places[port];
        const middle = isLocal && edge === own.edge ? own.index : edge.placeNearest(middleOf(this.boxes[port]));
        const end = Math.min(edge.points.length, middle + EXCHANGE_REACH);
        for (let index = Math.max(0, middle - EXCHANGE_REACH); index < end; index++)
          this.tryPlace(port, { edge, index });
      }
    }
  }

  private tryPlace(port: number, there: Place): void {
    const here = this.places[port];
    const other = there.edge.ports[there.index];
    if (other !== NONE && !this.movable.has(other)) return;
    const change =
      this.costAt(port, there) + this.costAt(other, here) - this.costAt(port, here) - this.costAt(other, there);
    if (change > -1e-9) return;
    this.put(other, here);
    this.put(port, there);
  }

  private costAt(port: number, { edge, index }: Place): number {
    return port === NONE ? 0 : this.weights[port] * lengthTo(this.boxes[port], edge.points[index]);
  }

  private put(port: number, place: Place): void {
    place.edge.ports[place.index] = port;
    if (port !== NONE) this.places[port] = place;
  }
}

function edgesOf(outline: Outline, technology: Technology, portCount: number): Edge[] {
  const [xs, ys] = (['vertical', 'horizontal'] as const).map((direction) => {
    const layer = portLayer(technology, direction);
    const { firstUm, count } = tracksOf(layer, outline);
    return range(count).map((track) => firstUm + track * layer.pitchUm);
  });
  const stride = portCount <= ROOMY_SHARE * (xs.length + ys.length - 4) ? 2 : 1;
  // The outermost tracks are those that the ports of the other two edges lie on.
  const inner = (tracks: number[]): number[] => tracks.slice(1, -1).filter((_, track) => track % stride === 0);
  const across = (y: number): Point[] => inner(xs).map((x) => ({ x, y }));
  const up = (x: number): Point[] => inner(ys).map((y) => ({ x, y }));
  return [
    ...[ys[0], ys[ys.length - 1]].map((y) => new Edge(across(y), 'x')),
    ...[xs[0], xs[xs.length - 1]].map((x) => new Edge(up(x), 'y')),
  ];
}

function lengthTo({ left, bottom, right, top }: Box, { x, y }: Point): number {
  const outside = Math.max(0, left - x, x - right) + Math.max(0, bottom - y, y - top);
  return outside + MIDDLE_PULL * (Math.abs(x - (left + right) / 2) + Math.abs(y - (bottom + top) / 2));
}
