import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { modelOf } from '../../logic/network.ts';
import { mapNetwork } from '../../mapping/map.ts';
import { builtIn, randomNetwork, sky130 } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { Annealer } from './annealer.ts';
import { GateTypes } from './gate-types.ts';
import { samplesOf } from './samples.ts';

const NO_LIMITS = { maxDelayNs: Infinity, maxPowerUw: Infinity };

function anneal(network, conditions, goal, { sweeps = 6, seed = 1, types = new GateTypes(conditions) } = {}) {
  const start = mapNetwork(network, conditions);
  const annealer = new Annealer(start, {
    conditions,
    types,
    samples: samplesOf(network, {}),
    aim: { ...NO_LIMITS, goal },
    seed,
  });
  annealer.cool(sweeps);
  return { start, ...annealer.finish() };
}

test.for([
  ['the built-in library', () => ({})],
  ['sky130hd', sky130],
  ['a library without buffers', () => ({ dontUse: ['BUF*', 'AOI*', 'X*'] })],
])('annealing keeps the function in %s', ([, specOf], context) => {
  const conditions = loadConditions(specOf(context));
  const types = new GateTypes(conditions);
  const shapes = fc.record({ inputs: fc.integer({ min: 2, max: 13 }), gates: fc.nat(90), registers: fc.nat(2) });
  fc.assert(
    fc.property(fc.nat(), shapes, fc.constantFrom('balanced', 'power', 'delay', 'area'), (seed, shape, goal) => {
      const network = randomNetwork(seed, shape);
      expect(
        checkEquivalence(modelOf(network), anneal(network, conditions, goal, { seed, types }).netlist).status,
      ).toBe('proved');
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
