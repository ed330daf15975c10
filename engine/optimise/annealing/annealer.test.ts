import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { PowerAnalysis } from '../../analysis/power/power.ts';
import { under } from '../../analysis/timing/testing/constrained.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { modelOf } from '../../logic/network.ts';
import { mapNetwork } from '../../mapping/map.ts';
import { builtIn, randomNetwork, sky130 } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { Annealer } from './annealer.ts';

const NO_LIMITS = { maxDelayNs: Infinity, maxPowerUw: Infinity };

function anneal(network, conditions, goal, { sweeps = 6, seed = 1 } = {}) {
  const start = mapNetwork(network, conditions);
  const annealer = new Annealer(mapNetwork(network, conditions), {
    conditions,
    stimulus: {},
    aim: { ...NO_LIMITS, goal },
    seed,
  });
  annealer.cool({ sweeps });
  return { start, ...annealer.finish() };
}

test.for([
  ['the built-in library', () => ({})],
  ['sky130hd', sky130],
  ['a library without buffers', () => ({ dontUse: ['BUF*', 'AOI*', 'X*'] })],
])('annealing keeps the function in %s', ([, specOf], context) => {
  const conditions = loadConditions(specOf(context));
  const shapes = fc.record({ inputs: fc.integer({ min: 2, max: 13 }), gates: fc.nat(90), registers: fc.nat(2) });
  fc.assert(
    fc.property(fc.nat(), shapes, fc.constantFrom('balanced', 'power', 'delay', 'area'), (seed, shape, goal) => {
      const network = randomNetwork(seed, shape);
      expect(checkEquivalence(modelOf(network), anneal(network, conditions, goal, { seed }).netlist).status).toBe(
        'proved',
      );
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("the annealer's own figures are the shared timer's and power model's", (context) => {
  const conditions = loadConditions(sky130(context));
  const { netlist, outcome } = anneal(
    randomNetwork(2, { inputs: 16, gates: 200, outputs: 16 }),
    conditions,
    'balanced',
  );
  const figures = measure(netlist, conditions);
  expect(outcome.delayNs).toBeCloseTo(figures.delayNs, 9);
  expect(outcome.area).toBeCloseTo(figures.area, 6);
  expect(Math.abs(outcome.powerUw / figures.powerUw - 1)).toBeLessThan(0.02);
});

test('each goal lowers its own figure, and further than the other goals do', () => {
  const network = randomNetwork(4, { inputs: 16, gates: 150, outputs: 16 });
  const goals = { power: 'powerUw', delay: 'delayNs', area: 'area' };
  const runs = Object.keys(goals).map((goal) => anneal(network, builtIn, goal, { sweeps: 30 }));
  for (const [k, figure] of Object.values(goals).entries()) {
    const reached = runs.map(({ netlist }) => measure(netlist, builtIn)[figure]);
    expect(reached[k]).toBeLessThan(0.9 * measure(runs[k].start, builtIn)[figure]);
    expect(reached[k]).toBe(Math.min(...reached));
  }
});

test('after 10,000 edits under SDC, wire loads and registers, incremental timing and power are those of a fresh look', () => {
  const netlist = mapNetwork(randomNetwork(7, { inputs: 16, gates: 400, outputs: 24, registers: 12 }), builtIn);
  const wireLoad = { name: 'w', ffPerLength: 1, kohmPerLength: 0, lengths: [[1, 1]], slope: 1, tree: 'balanced' };
  const sdc = `create_clock -name c -period 0.6 [get_ports clk]
    set_input_delay -clock c 0.1 [all_inputs -no_clocks]
    set_output_delay -clock c 0.1 [all_outputs]
    set_multicycle_path 2 -to [lindex [all_outputs] 0]`;
  const conditions = under(sdc, netlist, { ...builtIn, wireLoad });
  const aim = { goal: 'power', maxDelayNs: 0.6, maxPowerUw: Infinity };
  const annealer = new Annealer(netlist, { conditions, stimulus: {}, aim, seed: 1 });
  for (let round = 0; round < 200 && annealer.context.editCount < 10_000; round++) annealer.cool({ sweeps: 10 });
  expect(annealer.context.editCount).toBeGreaterThanOrEqual(10_000);

  const { model, gates, sensitivities } = annealer.context;
  const fresh = new Timer(model, conditions);
  expect(gates.timer.worstSlackNs()).toBeCloseTo(measure(model, conditions).slackNs, 9);
  for (const net of Array(model.netCount).keys()) {
    if (fresh.arrivalNs(net) > -Infinity) expect(gates.timer.arrivalNs(net)).toBeCloseTo(fresh.arrivalNs(net), 9);
  }
  const rates = sensitivities.toggleRates;
  const activity = {
    toggleRate: (net) => rates[net],
    jointRate: (cell, input) => rates[model.inputNet(cell, input)] ?? 0,
  };
  expect(annealer.power.powerUw() / new PowerAnalysis(model, conditions, activity).powerUw()).toBeCloseTo(1, 9);
});
