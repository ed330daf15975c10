import { type Model, NONE } from '../../../design/model.ts';
import { outputBitsByNet, type Wire } from '../../../design/wire.ts';
import type { Random } from '../../../support/random.ts';

/** A tree with a few nodes for each sink. Each segment has up to `kohm` and `ff`. */
export function randomWire(model: Model, net: number, random: Random, { kohm = 0.3, ff = 4 } = {}): Wire {
  const sinks = [
    ...model.sinks(net).map((pin) => ({ cell: model.pinCell(pin), index: model.pinIndex(pin) })),
    ...(outputBitsByNet(model.outputs).get(net) ?? []).map((index) => ({ cell: NONE, index })),
  ];
  const length = 2 + sinks.length + random.below(3);
  return {
    parents: Int32Array.from({ length }, (_, node) => (node === 0 ? NONE : Math.max(0, node - 1 - random.below(2)))),
    resistancesKohm: Float64Array.from({ length }, (_, node) => (node === 0 ? 0 : kohm * random.fraction())),
    capacitancesFf: Float64Array.from({ length }, () => ff * random.fraction()),
    taps: sinks.map((sink) => ({ ...sink, node: 1 + random.below(length - 1) })),
  };
}

export function withRandomWires(model: Model, random: Random, scale = {}): Model {
  for (let net = 0; net < model.netCount; net++) model.setWire(net, randomWire(model, net, random, scale));
  return model;
}
