import type { Box } from '../../design/kd-tree.ts';
import type { RoutingLayer, Technology } from '../../design/technology.ts';
import { clamp } from '../../support/clamp.ts';
import { inNm } from './terminals.ts';

/** Some 20 to 50 cells, the small end of van Ginneken's buckets. */
const ROWS_IN_BUCKET = 5;
/** On a large, sparse die the buckets grow to hold this many nets, so that the search's time follows the nets. */
const MIN_NETS_IN_BUCKET = 8;
/** The bounds on how many buckets that allows across the die. */
const MAX_ACROSS = [32, 512] as const;
/** Of the tracks that the cells leave, the share that vias and pin access do not take. */
const FREE_SHARE = 0.8;

/** The corners of a rectilinear line, in nm: x and y of each in turn. */
export type Path = readonly number[];

/** The die's division along x or along y. */
export class Axis {
  readonly count: number;
  readonly sideNm: number;
  private readonly startNm: number;

  constructor(startUm: number, endUm: number, sideUm: number, maxCount: number) {
    this.count = clamp(Math.round((inNm(endUm) - inNm(startUm)) / inNm(sideUm)), 1, maxCount);
    this.startNm = inNm(startUm);
    this.sideNm = Math.max(1, Math.ceil((inNm(endUm) - this.startNm) / this.count));
  }

  indexAt(nm: number): number {
    return clamp(Math.floor((nm - this.startNm) / this.sideNm), 0, this.count - 1);
  }

  startOf(index: number): number {
    return this.startNm + index * this.sideNm;
  }

  /** The place in that column or row which is nearest to `nm`. */
  nearest(index: number, nm: number): number {
    if (index === this.indexAt(nm)) return nm;
    return clamp(nm, this.startOf(index), this.startOf(index + 1) - 1);
  }
}

/**
 * A grid over the die. Each bucket has two channels: number 2b holds the horizontal wire in bucket b, and 2b + 1 the
 * vertical. Supply and demand are lengths, not crossings, so wires that never leave their bucket count too.
 */
export class Buckets {
  readonly columns: Axis;
  readonly rows: Axis;
  readonly channelCount: number;
  /** Where `trace` leaves the channels that it passed, and the length in each. */
  readonly traced: Int32Array;
  readonly tracedNm: Int32Array;
  /** The length of track that each layer has in one bucket. */
  readonly layerSuppliesNm: readonly number[];
  /** Of all horizontal layers, and of all vertical ones. */
  readonly suppliesNm = [0, 0];

  constructor(die: Box, { site, layers }: Technology, netCount: number) {
    const maxAcross = clamp(Math.round(Math.sqrt(netCount / MIN_NETS_IN_BUCKET)), ...MAX_ACROSS);
    this.columns = new Axis(die.left, die.right, ROWS_IN_BUCKET * site.heightUm, maxAcross);
    this.rows = new Axis(die.bottom, die.top, ROWS_IN_BUCKET * site.heightUm, maxAcross);
    this.channelCount = 2 * this.columns.count * this.rows.count;
    this.traced = new Int32Array(Math.max(this.columns.count, this.rows.count));
    this.tracedNm = new Int32Array(this.traced.length);
    const areaNm2 = this.columns.sideNm * this.rows.sideNm;
    this.layerSuppliesNm = layers.map((layer) => {
      const freeShare = FREE_SHARE * (1 - layer.blockedShare);
      return isOpen(layer, layers)
        ? Math.max(1, Math.round((freeShare * areaNm2) / Math.max(1, inNm(layer.pitchUm))))
        : 0;
    });
    for (const [index, layer] of layers.entries()) this.suppliesNm[directionOf(layer)] += this.layerSuppliesNm[index];
  }

  /** Follows the straight run that ends at `path[end]`, `path[end + 1]`, and returns how many channels it passes. */
  trace(path: Path, end: number): number {
    const direction = directionOfRun(path, end);
    const from = Math.min(path[end - 2 + direction], path[end + direction]);
    const to = Math.max(path[end - 2 + direction], path[end + direction]);
    const axis = direction === 0 ? this.columns : this.rows;
    const stride = direction === 0 ? 2 : 2 * this.columns.count;
    const origin =
      direction === 0
        ? 2 * this.columns.count * this.rows.indexAt(path[end + 1])
        : 2 * this.columns.indexAt(path[end]) + 1;
    let count = 0;
    for (let at = from, index = axis.indexAt(from); at < to; index++) {
      const next = index === axis.count - 1 ? to : Math.min(to, axis.startOf(index + 1));
      this.traced[count] = origin + index * stride;
      this.tracedNm[count++] = next - at;
      at = next;
    }
    return count;
  }
}

/** 0 for horizontal, 1 for vertical. */
export function directionOf(layer: RoutingLayer): number {
  return layer.direction === 'horizontal' ? 0 : 1;
}

export function directionOfRun(path: Path, end: number): number {
  return path[end - 1] === path[end + 1] ? 0 : 1;
}

/** What the cells leave of a layer that they nearly fill is in pieces too short to use, unless there is no other. */
function isOpen(layer: RoutingLayer, layers: readonly RoutingLayer[]): boolean {
  const isFree = ({ blockedShare }: RoutingLayer): boolean => blockedShare < 0.9;
  return isFree(layer) || !layers.some((other) => other.direction === layer.direction && isFree(other));
}
