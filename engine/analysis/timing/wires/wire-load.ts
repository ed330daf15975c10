import type { WireLoad } from '../../../design/library-cell.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { lumpedWire, type Tap, type Wire } from '../../../design/wire.ts';

export function wireLoadLength({ lengths, slope }: WireLoad, fanout: number): number {
  const above = lengths.findIndex(([listed]) => listed >= fanout);
  const [nearFanout, nearLength] = lengths.at(above) ?? [0, 0];
  if (above <= 0) return Math.max(0, nearLength + slope * (fanout - nearFanout));
  const [lowFanout, lowLength] = lengths[above - 1];
  return lowLength + ((nearLength - lowLength) * (fanout - lowFanout)) / (nearFanout - lowFanout);
}

/** The wire that a wire-load model gives a net. */
export function estimatedWire(model: Model, net: number, wireLoad: WireLoad): Wire | undefined {
  const sinks = [
    ...model.sinks(net).map((pin) => ({ cell: model.pinCell(pin), index: model.pinIndex(pin) })),
    ...model.outputBits(net).map((index) => ({ cell: NONE, index })),
  ];
  if (sinks.length === 0) return undefined;
  const length = wireLoadLength(wireLoad, sinks.length);
  if (wireLoad.tree === 'best') return lumpedWire(length * wireLoad.ffPerLength);
  const branches = wireLoad.tree === 'balanced' ? sinks.length : 1;
  const nodes = (total: number): Float64Array => new Float64Array(branches + 1).fill(total / branches, 1);
  return {
    parents: new Int32Array(branches + 1).fill(NONE, 0, 1),
    resistancesKohm: nodes(length * wireLoad.kohmPerLength),
    capacitancesFf: nodes(length * wireLoad.ffPerLength),
    taps: sinks.map((sink, k): Tap => ({ ...sink, node: 1 + (k % branches) })),
  };
}
