import type { Conditions } from '../../../design/conditions.ts';
import type { LibraryCell } from '../../../design/library-cell.ts';
import type { Model } from '../../../design/model.ts';
import { Entity } from '../../../design/model.ts';
import { scalarPorts } from '../../../design/ports.ts';
import { bound } from '../../../design/primitives.ts';
import { Catalog } from '../../../library/catalog.ts';
import { Random } from '../../../support/random.ts';

/** Each gate is `CELL output input…`. A net that no gate drives is an input; `outputs` may repeat a net to load it. */
export function netlistOf({ library }: Conditions, gates: readonly string[], outputs: readonly string[]): Model {
  const rows = gates.map((gate) => gate.split(' '));
  const driven = rows.map(([, output]) => output);
  const inputs = [...new Set(rows.flatMap((row) => row.slice(2)))].filter((net) => !driven.includes(net));
  const ports = scalarPorts(
    inputs,
    outputs.map((_, bit) => `out${bit}`),
  );
  const model = new Entity('top', ports).addModel('given');
  for (const net of driven) model.addNet(net);
  const netOf = (name: string): number => [...inputs, ...driven].indexOf(name);
  for (const [cell, output, ...sources] of rows) {
    model.addCell(bound(library.cells.get(cell) as LibraryCell), [...sources, output].map(netOf), `g_${output}`);
  }
  for (const [bit, net] of outputs.entries()) model.setOutput(bit, netOf(net));
  return model;
}

/** The netlist in the form that `netlistOf` takes. */
export function gatesOf(model: Model): string[] {
  return model.cells().map((cell) => {
    const nets = Array.from(model.netsOf(cell), (net) => model.describeNet(net));
    return [model.libraryCell(cell)?.name, nets.pop(), ...nets].join(' ');
  });
}

/** Gates of any size on recent nets. Every net without a sink is an output. */
export function randomNetlist(conditions: Conditions, seed: number, gateCount: number): Model {
  const random = new Random(seed);
  const families = Catalog.of(conditions.library).families.filter(({ inputCount }) => inputCount <= 3);
  const nets = ['a', 'b', 'c', 'd'];
  const used = new Set<string>();
  const gates = Array.from({ length: gateCount }, (_, index) => {
    const cell = random.pick(random.pick(families).cells);
    const sources = cell.inputs.map(() => random.pick(nets.slice(-6)));
    for (const source of sources) used.add(source);
    nets.push(`n${index}`);
    return [cell.name, `n${index}`, ...sources].join(' ');
  });
  return netlistOf(
    conditions,
    gates,
    nets.slice(4).filter((net) => !used.has(net)),
  );
}
