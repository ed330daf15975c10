import type { Activity } from '../../engine/analysis/power/activity.ts';
import { PowerAnalysis } from '../../engine/analysis/power/power.ts';
import { Timer } from '../../engine/analysis/timing/timer.ts';
import { parseSdc } from '../../engine/constraints/sdc/read.ts';
import type { Conditions } from '../../engine/design/conditions.ts';
import type { LibraryCell } from '../../engine/design/library-cell.ts';
import { Entity, type Model, NONE } from '../../engine/design/model.ts';
import { scalarPorts } from '../../engine/design/ports.ts';
import { bound } from '../../engine/design/primitives.ts';
import { outputBitsByNet } from '../../engine/design/wire.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { range } from '../../engine/support/arrays.ts';
import { formatTable } from '../system/terminal/table.ts';
import { withCpuSeconds } from './common/cpu-time.ts';

const SDC = `create_clock -name c -period 1
  set_input_delay -clock c 0.1 [all_inputs]
  set_output_delay -clock c 0.1 [all_outputs]
  set_load 2 [all_outputs]
  set_multicycle_path 2 -rise_from a -to y*`;

const SHAPES = [
  { name: 'chain', gates: 1_000_000 },
  { name: 'fanout', gates: 100_000 },
];

/** Inverters in one chain, or all on one net with an output each. */
function netlistOf(shape: string, gates: number, inverter: LibraryCell): Model {
  const outputs = range(shape === 'chain' ? 1 : gates).map((bit) => `y${bit}`);
  const model = new Entity('top', scalarPorts(['a'], outputs)).addModel('netlist');
  const master = bound(inverter);
  for (let gate = 0, net = 0; gate < gates; gate++) {
    net = model.addGate(master, [shape === 'chain' ? net : 0]);
    model.setOutput(shape === 'chain' ? 0 : gate, net);
  }
  return model;
}

/** Each net becomes one line that passes all its sinks. */
function addWires(model: Model): void {
  const bitsByNet = outputBitsByNet(model.outputs);
  for (let net = 0; net < model.netCount; net++) {
    const sinks = [
      ...model.sinks(net).map((pin) => ({ cell: model.pinCell(pin), index: 0 })),
      ...(bitsByNet.get(net) ?? []).map((index) => ({ cell: NONE, index })),
    ];
    const nodes = sinks.length + 1;
    model.setWire(net, {
      parents: new Int32Array(nodes).map((_, node) => node - 1),
      resistancesKohm: new Float64Array(nodes).fill(0.05, 1),
      capacitancesFf: new Float64Array(nodes).fill(0.5),
      taps: sinks.map((sink, k) => ({ ...sink, node: k + 1 })),
    });
  }
}

function secondsFor(model: Model, given: Conditions, hasSdc: boolean): number {
  const halves = new Float64Array(model.netCount).fill(0.5);
  const activity: Activity = {
    probabilities: halves,
    toggleRates: halves,
    jointRates: halves,
    firstJoint: new Int32Array(0),
  };
  return withCpuSeconds(() => {
    const conditions = hasSdc ? parseSdc(SDC, 'top.sdc', { conditions: given, model }) : given;
    const timer = new Timer(model, conditions);
    timer.slackNs(0);
    timer.criticalPath();
    new PowerAnalysis(model, conditions, activity).totals();
  })[1];
}

/** The CPU time of reading SDC, timing both ways and summing power, on the two extreme shapes of a netlist. */
export function run(): void {
  const conditions = loadConditions();
  const inverter = conditions.library.cells.get('INV_X1') as LibraryCell;
  const rows = SHAPES.flatMap(({ name, gates }) =>
    ['plain', 'wires', 'wires and SDC'].map((kind) => {
      const [small, large] = [gates / 10, gates].map((count) => {
        const model = netlistOf(name, count, inverter);
        if (kind !== 'plain') addWires(model);
        return secondsFor(model, conditions, kind.endsWith('SDC'));
      });
      return [`${name}, ${kind}`, gates, large.toFixed(2), (large / small).toFixed(1)];
    }),
  );
  console.log(formatTable(['netlist', 'gates', 'CPU s', 'times that of a tenth'], rows));
}
