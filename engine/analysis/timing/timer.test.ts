import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FALL, RISE } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { bound } from '../../design/primitives.ts';
import { synthesize } from '../../flows/synthesize.ts';
import { parseCircuit, readCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { needData, needTools } from '../../testing/judges.ts';
import { builtIn, editKeepingLogic, osu018, randomNetlist, sky130 } from '../../testing/netlists.ts';
import { under } from './testing/constrained.ts';
import { openStaDelaysNs } from './testing/opensta.ts';
import { randomWire, withRandomWires } from './testing/wires.ts';
import { Timer } from './timer.ts';

function everything(timer) {
  const points = range(timer.model.netCount).flatMap((net) => [RISE, FALL].map((edge) => [net, edge]));
  const values = points.flatMap(([net, edge]) => [
    timer.arrivalNs(net, edge),
    timer.slewNs(net, edge),
    timer.downstreamDelayNs(net, edge),
  ]);
  return [timer.delayNs(), ...values];
}

/** Feeds a pin from an input or a register, which cannot close a loop. */
function rewire(netlist, random) {
  const gates = netlist.cells().filter((cell) => netlist.inputCount(cell) > 0);
  if (gates.length === 0) return;
  const cell = random.pick(gates);
  netlist.connect(netlist.inputPin(cell, random.below(netlist.inputCount(cell))), random.below(netlist.inputs.length));
  netlist.setOutput(random.below(netlist.outputs.length), netlist.outputNet(random.pick(gates)));
}

/** Exceptions of every kind, on whatever `randomNetlist` makes. */
const EXCEPTIONS = `create_clock -name c -period 1 [get_ports -quiet clk]
  create_clock -name v -period 1.5
  set_input_delay -clock c 0.1 a*
  set_input_delay -clock v -add_delay -rise 0.3 a1
  set_output_delay -clock c 0.2 y*
  set_load -fall 9 y1
  set_case_analysis 1 a5
  set_false_path -from a0 -to y0
  set_multicycle_path 2 -through [get_ports a2] -fall_through y2
  set_max_delay 0.4 -from a3`;

test.for(['plain', 'wired', 'constrained', 'estimated'])(
  'incremental timing equals a full recomputation: %s',
  (kind) => {
    const wireLoad = { name: 'w', ffPerLength: 1, kohmPerLength: 0.2, lengths: [[1, 2]], slope: 1.5, tree: 'balanced' };
    fc.assert(
      fc.property(fc.nat(), fc.nat(3), (seed, registers) => {
        const random = new Random(seed);
        const netlist = randomNetlist(seed, { registers });
        if (kind === 'wired') withRandomWires(netlist, random);
        const sdc = EXCEPTIONS.replace('[get_ports -quiet clk]', registers > 0 ? 'clk' : '');
        const conditions =
          kind === 'constrained'
            ? under(sdc, netlist, builtIn)
            : kind === 'estimated'
              ? { ...builtIn, wireLoad }
              : builtIn;
        const timer = new Timer(netlist, conditions);
        for (let step = 0; step < 12; step++) {
          for (let edits = 1 + random.below(4); edits > 0; edits--) {
            (random.below(4) === 0 ? rewire : editKeepingLogic)(netlist, random);
            const net = random.below(netlist.netCount);
            if (kind === 'wired')
              netlist.setWire(net, random.below(3) > 0 ? randomWire(netlist, net, random) : undefined);
          }
          if (random.below(2) === 0) timer.delayNs();
          else {
            const fresh = new Timer(netlist.copy('fresh'), conditions);
            const found = everything(timer);
            // Loads are summed in the order of the sinks, which a copy may change.
            expect(
              everything(fresh).filter((value, k) => value !== found[k] && !(Math.abs(value - found[k]) < 1e-9)),
            ).toEqual([]);
          }
        }
      }),
      { seed: 1, numRuns: kind === 'plain' ? 40 : 20 },
    );
  },
);

test('the critical path runs from a start to an endpoint without slack', () => {
  const timer = new Timer(randomNetlist(3, { gates: 80 }), builtIn);
  const path = timer.criticalPath();
  expect(timer.model.isInput(path[0].net)).toBe(true);
  expect(timer.arrivalNs(path.at(-1).net, path.at(-1).edge)).toBe(timer.delayNs());
  for (const { net, edge } of path) {
    expect(timer.slackNs(net)).toBeCloseTo(0, 12);
    expect(timer.requiredNs(net, timer.delayNs() + 1, edge)).toBeCloseTo(timer.arrivalNs(net, edge) + 1, 12);
  }
});

test('a chain of 50,000 gates is timed without recursion', () => {
  const netlist = parseCircuit('module m(input a, output y); assign y = a; endmodule', 'm.v');
  const inverter = bound(builtIn.library.cells.get('INV_X1'));
  netlist.setOutput(
    0,
    range(50_000).reduce((net) => netlist.addGate(inverter, [net]), 0),
  );
  const timer = new Timer(netlist, builtIn);
  expect(timer.criticalPath()).toHaveLength(50_001);
  expect(timer.slackNs(0)).toBeCloseTo(0, 6);
  netlist.connect(netlist.inputPin(0, 0), NONE);
  expect(timer.delayNs()).toBe(0);
});

test.for([
  ['the built-in library', () => ({})],
  ['sky130hd', sky130],
  ['osu018', osu018],
])('delays and clock periods agree with OpenSTA in %s', ([, specOf], context) => {
  needTools(context, 'sta');
  const spec = specOf(context);
  const conditions = loadConditions(spec);
  const netlists = range(4).map((seed) =>
    randomNetlist(seed, { gates: 150, registers: 4 + 3 * seed, outputs: 2 }, conditions),
  );
  const expected = openStaDelaysNs(netlists, spec, 'clk');
  expect(expected).toHaveLength(4);
  for (const [k, netlist] of netlists.entries())
    expect(new Timer(netlist, conditions).delayNs() / expected[k]).toBeCloseTo(1, 3);
});

test('OpenSTA confirms the clock period of a real sequential circuit', async (context) => {
  needTools(context, 'sta');
  const spec = sky130(context);
  const conditions = loadConditions(spec);
  const { netlist } = await synthesize(readCircuit(needData(context, 'benchmarks/vtr/tseng.blif')), conditions, {
    effort: 'low',
  });
  expect(new Timer(netlist, conditions).delayNs() / openStaDelaysNs([netlist], spec, 'pclk')[0]).toBeCloseTo(1, 3);
});
