import type { Model } from '../../../design/model.ts';
import { Entity } from '../../../design/model.ts';
import { Placement } from '../../../design/placement.ts';
import { scalarPorts } from '../../../design/ports.ts';
import { bound } from '../../../design/primitives.ts';
import type { Technology } from '../../../design/technology.ts';
import { Catalog } from '../../../library/catalog.ts';
import { range } from '../../../support/arrays.ts';
import { builtIn } from '../../../testing/netlists.ts';

const inverter = Catalog.of(builtIn.library).inverter.cells[0];

/** Rows of 2 µm, so buckets of 10 µm. Each layer has 1 Ω and 0.1 fF a µm, and each via 5 Ω. */
export function toyTechnology(pitchUm = 0.4, layerCount = 4): Technology {
  const pins = new Map([
    [inverter.inputs[0].name, { x: 0.25, y: 0.5 }],
    [inverter.outputs[0].name, { x: 0.75, y: 0.5 }],
  ]);
  return {
    site: { name: 'site', widthUm: 1, heightUm: 2 },
    layers: range(layerCount).map((layer) => ({
      name: `m${layer}`,
      direction: layer % 2 === 0 ? 'horizontal' : 'vertical',
      pitchUm,
      widthUm: pitchUm / 2,
      kohmPerUm: 0.001,
      viaKohm: 0.005,
      blockedShare: layer === 0 ? 0.5 : 0,
      ffPerUm: 0.1,
    })),
    macros: new Map([[inverter.name, { widthUm: 1, heightUm: 2, pins }]]),
  };
}

export function addInverter(model: Model, input: number, [left, bottom], orientation = 'N'): number {
  const net = model.addGate(bound(inverter), [input]);
  model.placement.place(model.driverCell(net), { left, bottom, right: left + 1, top: bottom + 2 }, orientation);
  return net;
}

/** A square die without cells, on which input k is wired to output k. */
export function feedThroughs(sideUm: number, ends: [number, number, number, number][]): Model {
  const names = (prefix) => ends.map((_, k) => `${prefix}${k}`);
  const model = new Entity('top', scalarPorts(names('a'), names('y'))).addModel('netlist');
  const die = { left: 0, bottom: 0, right: sideUm, top: sideUm };
  const inputs = ends.map(([x, y]) => ({ x, y }));
  const outputs = ends.map(([, , x, y]) => ({ x, y }));
  model.placement = new Placement({ die, core: die, rowCount: sideUm / 2, inputs, outputs });
  for (const bit of ends.keys()) model.setOutput(bit, bit);
  return model;
}
