import { arcAtSlew, type DriveArc, resistiveArc } from '../../analysis/timing/drives.ts';
import { NO_CLOCK } from '../../design/constraints.ts';
import { type Edge, FALL, RISE } from '../../design/library-cell.ts';
import { NS_PER_KOHM_FF } from '../../design/wire.ts';
import { quoted } from '../../reading/source.ts';
import type { Draft, PortDraft } from './draft.ts';
import { Ignored, type SdcCommand, type Statement } from './statement.ts';

/** The ports that the last argument names. */
function portsOf(statement: Statement, draft: Draft, direction: 'input' | 'output'): PortDraft[] {
  const found = statement.objects(statement.operands[statement.operands.length - 1], ['port']);
  return statement
    .keep(found, (port) => draft.objects.isInput(port) === (direction === 'input'), `is no ${direction}`)
    .map(({ index }) => draft.port(index));
}

function portDelay(direction: 'input' | 'output'): SdcCommand {
  return {
    options:
      '-clock= -clock_fall -rise -fall -min -max -add_delay -network_latency_included -source_latency_included !-level_sensitive !-reference_pin=',
    operands: [2, 2],
    run(statement, draft) {
      const delayNs = statement.ns(statement.operands[0]);
      const clock = statement.has('-clock')
        ? statement.objects(statement.needed('-clock'), ['clock'])[0].index
        : NO_CLOCK;
      const edge = statement.has('-clock_fall') ? FALL : RISE;
      const [adds, edges] = [statement.has('-add_delay'), statement.edges()];
      const includesSource = statement.has('-source_latency_included');
      const includesNetwork = statement.has('-network_latency_included');
      const ports = portsOf(statement, draft, direction);
      if (!statement.applies()) return;
      for (const port of ports) {
        draft.tcl.spend(port.delays.length / 8);
        const known = port.delays.find((delay) => delay.clock === clock && delay.edge === edge);
        const delaysNs = known?.delaysNs ?? [-Infinity, -Infinity];
        const stricter = draft.isHold ? Math.min : Math.max;
        for (const own of edges)
          delaysNs[own] = adds && delaysNs[own] > -Infinity ? stricter(delaysNs[own], delayNs) : delayNs;
        const others = adds ? port.delays.filter((delay) => delay !== known) : [];
        port.delays = [...others, { clock, edge, delaysNs, includesSource, includesNetwork }];
      }
    },
  };
}

/** The last of these commands on an edge of an input is the one that counts. */
function drive(statement: Statement, draft: Draft, arcsOf: (edge: Edge) => readonly DriveArc[]): void {
  const ports = portsOf(statement, draft, 'input');
  if (!statement.applies()) return;
  for (const edge of statement.edges()) {
    const arcs = arcsOf(edge);
    for (const port of ports) port.drives[edge] = arcs;
  }
}

const setDrivingCell: SdcCommand = {
  options:
    '-lib_cell= -cell= -library= -pin= -from_pin= -input_transition_rise= -input_transition_fall= -rise -fall -min -max -dont_scale -no_design_rule !-multiply_by= !-clock= !-clock_fall',
  operands: [1, 1],
  run(statement, draft) {
    const [{ index }] = statement.objects(statement.value('-cell') ?? statement.needed('-lib_cell'), ['lib_cell']);
    const { name, inputs, outputs } = draft.objects.libraryCells[index];
    const [to, from] = [statement.value('-pin'), statement.value('-from_pin')];
    const output = to === undefined ? outputs[0] : outputs.find((pin) => pin.name === to);
    const arcs = output?.arcs.filter(({ input }) => from === undefined || inputs[input].name === from) ?? [];
    if (arcs.length === 0) throw new Ignored(`${quoted(name)} has no such timing arc`);
    const slewsNs = ['rise', 'fall'].map((edge) =>
      statement.ns(statement.value(`-input_transition_${edge}`) ?? '0', 0),
    );
    draft.tcl.spend(8 * arcs.length);
    drive(statement, draft, (edge) =>
      arcs.filter(({ outputEdge }) => outputEdge === edge).map((arc) => arcAtSlew(arc, slewsNs[arc.inputEdge])),
    );
  },
};

const setLoad: SdcCommand = {
  options: '-min -max -rise -fall -pin_load -wire_load !-subtract_pin_load',
  operands: [2, 2],
  run(statement, draft) {
    const [value, owners] = statement.operands;
    const loadFf = statement.number(value, 0, draft.units.ff);
    const found = statement.objects(owners, ['port', 'net']);
    if (!statement.applies()) return;
    const [part, edges] = [statement.wants('-pin_load', '-wire_load') ? 'pinFf' : 'wireFf', statement.edges()] as const;
    for (const object of found) {
      if (object.kind === 'net') draft.wireLoadsFf.set(draft.anchoredRef(object).name, loadFf);
      else {
        const port = draft.port(object.index);
        port[part] ??= [0, 0];
        for (const edge of edges) port[part][edge] = loadFf;
      }
    }
  },
};

export const PORT_COMMANDS: Readonly<Record<string, SdcCommand>> = {
  set_input_delay: portDelay('input'),
  set_output_delay: portDelay('output'),
  set_driving_cell: setDrivingCell,
  set_input_transition: {
    options: '-rise -fall -min -max !-clock= !-clock_fall',
    operands: [2, 2],
    run(statement, draft) {
      const slewNs = statement.ns(statement.operands[0], 0);
      drive(statement, draft, (edge) => [resistiveArc(edge, slewNs)]);
    },
  },
  set_drive: {
    options: '-rise -fall -min -max',
    operands: [2, 2],
    run(statement, draft) {
      const nsPerFf = statement.number(statement.operands[0], 0, draft.units.kohm) * NS_PER_KOHM_FF;
      drive(statement, draft, (edge) => [resistiveArc(edge, 0, nsPerFf)]);
    },
  },
  set_load: setLoad,
};
