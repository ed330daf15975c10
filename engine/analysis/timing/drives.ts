import type { Edge, LibraryCell, Table, TimingArc } from '../../design/library-cell.ts';
import { lookUp } from '../../library/table.ts';
import { FLAT_AXIS, linearTable, tabulate } from '../../library/table-algebra.ts';

/** One way in which the driver makes one edge. */
export type DriveArc = Pick<TimingArc, 'outputEdge' | 'delayNs' | 'slewNs'>;

/** The table at one input slew, whatever slew it is asked for. */
function atSlew(table: Table, slewNs: number): Table {
  return slewNs === 0 ? table : tabulate(FLAT_AXIS, table.loadsFf, (_, loadFf) => lookUp(table, slewNs, loadFf));
}

/** The table with so much more on its second axis than it is asked for. */
export function preloaded(table: Table, added: number): Table {
  return added === 0 ? table : { ...table, loadsFf: table.loadsFf.map((load) => load - added) };
}

export function arcAtSlew({ outputEdge, delayNs, slewNs }: DriveArc, inputSlewNs: number): DriveArc {
  return { outputEdge, delayNs: atSlew(delayNs, inputSlewNs), slewNs: atSlew(slewNs, inputSlewNs) };
}

/** A source with a slew of its own, behind a resistance. Both the delay and the slew grow by RC, as in OpenSTA. */
export function resistiveArc(outputEdge: Edge, slewNs: number, nsPerFf = 0): DriveArc {
  return { outputEdge, delayNs: linearTable(0, nsPerFf), slewNs: linearTable(slewNs, nsPerFf) };
}

export function driverCell(name: string, arcs: readonly DriveArc[], maxLoadFf = Infinity): LibraryCell {
  return {
    name,
    area: 0,
    leakageUw: 0,
    dontUse: true,
    inputs: [{ name: 'A', capacitanceFf: 1, edgeCapacitanceFf: [1, 1], maxSlewNs: Infinity }],
    outputs: [
      {
        name: 'Y',
        arcs: arcs.map((arc) => ({ ...arc, input: 0, inputEdge: arc.outputEdge })),
        energyFj: [undefined],
        maxLoadFf,
        maxSlewNs: Infinity,
      },
    ],
  };
}
