import type { LibraryCell, Table } from '../../design/library-cell.ts';
import type { Model } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { meanCapacitanceFf, type ScaledNetlist } from '../constant-delay/scaled-netlist.ts';
import { areaAt, pinShareAt, type Scaling } from '../constant-delay/scaling.ts';

/** A copy of the netlist, wires included, in which every gate is a cell made to its size. The shared timer can judge it. */
export function withGeneratedCells(netlist: ScaledNetlist): Model {
  const generated = netlist.model.copy('generated');
  for (const cell of generated.cells()) {
    const gate = netlist.gateOf(cell);
    if (gate) generated.rebind(cell, bound(generatedCell(gate.scaling, netlist.sizes[gate.net])));
  }
  return generated;
}

/** For timing and area only: its power is the template's. */
function generatedCell(scaling: Scaling, size: number): LibraryCell {
  const { template } = scaling;
  const scaled = (table: Table): Table => ({ ...table, loadsFf: table.loadsFf.map((loadFf) => loadFf * size) });
  return {
    ...template,
    area: areaAt(scaling, size),
    inputs: template.inputs.map((pin) => {
      const capacitanceFf = meanCapacitanceFf(pin) * pinShareAt(scaling, size);
      return { ...pin, capacitanceFf, edgeCapacitanceFf: [capacitanceFf, capacitanceFf] };
    }),
    outputs: template.outputs.map((pin) => ({
      ...pin,
      maxLoadFf: pin.maxLoadFf * size,
      arcs: pin.arcs.map((arc) => ({ ...arc, delayNs: scaled(arc.delayNs), slewNs: scaled(arc.slewNs) })),
    })),
  };
}
