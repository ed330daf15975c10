import { expect, type TestContext, test } from 'vitest';
import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import { Entity } from '../../design/model.ts';
import { scalarPorts } from '../../design/ports.ts';
import { synthesize } from '../../flows/synthesize.ts';
import { parserOf } from '../../formats/testing/circuits.ts';
import { readCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { lowerModel, UNDRIVEN } from '../../logic/lower.ts';
import { modelOf } from '../../logic/network.ts';
import { AigSimulator } from '../../logic/simulation/aig-simulator.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { needData, needTools } from '../../testing/judges.ts';
import { randomAig } from '../../testing/random-aig.ts';
import { pathDelaysOf } from '../timing/path-delays.ts';
import { Timer } from '../timing/timer.ts';
import { icarusGlitchToggles } from './testing/icarus.ts';
import { TimedSimulator } from './timed-simulator.ts';

/** y = NAND(a, NOT a) is 1 at rest, and may dip while the inverter lags behind a rising a. */
function hazard(inverterPs: number, nandPs: number) {
  const model = parserOf('blif')('.inputs a\n.outputs y\n.gate INV_X1 A=a Y=n\n.gate NAND2_X1 A=a B=n Y=y\n.end');
  const simulator = new TimedSimulator(model, {
    firstPaths: Int32Array.of(0, 0, 1),
    pathsPs: Int32Array.of(inverterPs, inverterPs, nandPs, nandPs, nandPs, nandPs),
    inputArrivalsPs: Int32Array.of(0, 0),
  });
  simulator.settleAt(Uint8Array.of(0, 1, 1));
  return simulator;
}

test.for([
  [30, 20, 4],
  [20, 20, 4],
  [19, 20, 0],
])('a pulse of %i ps through a gate of %i ps', ([inverterPs, nandPs, toggles]) => {
  const simulator = hazard(inverterPs, nandPs);
  for (const a of [1, 0, 1, 1]) simulator.step([a]);
  expect([...simulator.glitchToggles]).toEqual([0, 0, toggles]);
  expect([...simulator.pathGlitchToggles]).toEqual([0, toggles / 2, toggles / 2]);
});

test('a cycle stops at its limit of work', () => {
  expect(hazard(30, 20).step([1], 1)).toBe(false);
  expect(hazard(30, 20).step([1], 100)).toBe(true);
});

/** Every net's value, with all inputs at 0. */
function restingValues(model: Model) {
  const { network, literals } = lowerModel(model);
  const simulator = new AigSimulator(network.aig);
  simulator.run();
  return Uint8Array.from(literals, (literal) => (literal === UNDRIVEN ? 0 : simulator.word(literal, 0) & 1));
}

async function expectAgreement(context: TestContext, source: Model, conditions: Conditions, cycles: number) {
  const { netlist } = await synthesize(source, conditions, { flow: 'baseline', effort: 'low' });
  const delays = pathDelaysOf(new Timer(netlist, conditions));
  const random = new Random(1);
  const vectors = range(cycles + 1).map((k) => Uint8Array.from(netlist.inputs, () => (k > 0 ? random.below(2) : 0)));
  const simulator = new TimedSimulator(netlist, delays);
  simulator.settleAt(restingValues(netlist));
  for (const vector of vectors) simulator.step(vector);
  const theirs = icarusGlitchToggles(netlist, delays, vectors);
  const netByNet = sum(theirs.map((toggles, net) => Math.abs(toggles - simulator.glitchToggles[net])));
  await context.annotate(`${sum(simulator.glitchToggles)} glitch toggles; Icarus ${sum(theirs)}; ${netByNet} apart`);
  expect(sum(theirs)).toBeGreaterThan(1000);
  expect(Math.abs(sum(simulator.glitchToggles) / sum(theirs) - 1)).toBeLessThan(0.05);
  // Summed net by net, errors cannot cancel. Some remain: Icarus lets a dropped change release a later one early.
  expect(netByNet / sum(theirs)).toBeLessThan(0.1);
}

test('glitch counts agree with Icarus on random logic', async (context) => {
  needTools(context, 'iverilog', 'vvp');
  const names = (prefix: string) => range(16).map((k) => prefix + k);
  const entity = new Entity('random', scalarPorts(names('i'), names('o')));
  await expectAgreement(
    context,
    modelOf({ entity, aig: randomAig(2, 16, 300, 16), registers: [] }),
    loadConditions(),
    300,
  );
});

test.for<[string, number]>([
  ['C432', 300],
  ['C880', 300],
  ['C1908', 200],
  ['C6288', 20],
])('glitch counts agree with Icarus on %s in sky130hd', async ([name, cycles], context) => {
  needTools(context, 'iverilog', 'vvp');
  const liberty = [needData(context, 'libraries/sky130hd_tt.lib.gz')];
  const source = readCircuit(needData(context, `benchmarks/hdl-benchmarks/mcnc/Combinational/blif/${name}.blif`));
  await expectAgreement(context, source, loadConditions({ liberty, driver: 'sky130_fd_sc_hd__inv_2' }), cycles);
});
