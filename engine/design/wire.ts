import { addTo } from '../support/multimap.ts';

export const NS_PER_KOHM_FF = 1e-3;

/** Where a sink meets its wire. */
export interface Tap {
  readonly node: number;
  /** NONE for an output port. */
  readonly cell: number;
  /** The cell's input, or the output bit. */
  readonly index: number;
}

/**
 * A net's wiring, as a tree of resistors and grounded capacitors. Node 0 is at the driver, and a node's parent comes
 * before it. A sink without a tap counts as being at node 0. One kΩ times one fF is a picosecond.
 */
export interface Wire {
  readonly parents: Int32Array;
  /** From each node to its parent. */
  readonly resistancesKohm: Float64Array;
  /** Of the wire alone, without the pins. */
  readonly capacitancesFf: Float64Array;
  readonly taps: readonly Tap[];
  /** x and y of each node in turn. Absent where only the parasitics are known. */
  readonly pointsUm?: Float64Array;
}

/** A wire without resistance: an estimate. */
export function lumpedWire(capacitanceFf: number): Wire {
  return {
    parents: Int32Array.of(-1),
    resistancesKohm: Float64Array.of(0),
    capacitancesFf: Float64Array.of(capacitanceFf),
    taps: [],
  };
}

export function wireCapacitanceFf(wire: Wire | undefined): number {
  return wire ? wire.capacitancesFf.reduce((total, nodeFf) => total + nodeFf, 0) : 0;
}

/** Along the axes. 0 where only the parasitics are known. */
export function wireLengthUm({ parents, pointsUm }: Wire): number {
  let lengthUm = 0;
  for (let node = 1; pointsUm && node < parents.length; node++) {
    const parent = parents[node];
    lengthUm += Math.abs(pointsUm[2 * node] - pointsUm[2 * parent]);
    lengthUm += Math.abs(pointsUm[2 * node + 1] - pointsUm[2 * parent + 1]);
  }
  return lengthUm;
}

/**
 * Finds the node of a sink, given as in a `Tap`. A pin without a tap takes that of another pin of its cell, so a wire
 * outlasts a change of pin order.
 */
export function tapNodesOf({ taps }: Wire): (cell: number, index: number) => number {
  const keyOf = (cell: number, index: number): number => (cell < 0 ? -1 - index : cell);
  const tapsByKey = new Map<number, Tap[]>();
  for (const tap of taps) addTo(tapsByKey, keyOf(tap.cell, tap.index), tap);
  return (cell, index) => {
    const own = tapsByKey.get(keyOf(cell, index));
    return (own?.find((tap) => tap.index === index) ?? own?.[0])?.node ?? 0;
  };
}

export function outputBitsByNet(outputs: Int32Array): Map<number, number[]> {
  const bitsByNet = new Map<number, number[]>();
  for (const [bit, net] of outputs.entries()) addTo(bitsByNet, net, bit);
  return bitsByNet;
}
