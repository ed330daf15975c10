import { describe, expect, test } from 'vitest';
import { measure } from '../analysis/measure.ts';
import { openStaSlacks } from '../analysis/timing/testing/opensta.ts';
import { Entity } from '../design/model.ts';
import { scalarPorts } from '../design/ports.ts';
import { ONE } from '../design/primitives.ts';
import { writeSpef } from '../formats/spef/write.ts';
import { writeVerilog } from '../formats/verilog/write.ts';
import { readCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { networkOf } from '../logic/lower.ts';
import { modelOf } from '../logic/network.ts';
import { randomGates } from '../physical/constant-delay/testing/netlists.ts';
import { placementFaults } from '../physical/placement/faults.ts';
import { technologyOf } from '../physical/technology.ts';
import { needData, needTools } from '../testing/judges.ts';
import { builtIn, sky130 } from '../testing/netlists.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { synthesize } from './synthesize.ts';

const logicOf = (netlist) => modelOf(networkOf(netlist));

async function layOut(source, options, conditions = builtIn) {
  const result = await synthesize(source, conditions, { flow: 'constant-delay', effort: 'low', ...options });
  expect(checkEquivalence(source, result.netlist).status).not.toBe('mismatch');
  expect(placementFaults(result.netlist, technologyOf(conditions))).toEqual([]);
  return { ...result, ...measure(result.netlist, conditions) };
}

describe.for([0, 6])('with %i registers', (registers) => {
  const source = logicOf(randomGates(1, { gates: 70, registers }));
  let smallest: Awaited<ReturnType<typeof layOut>>;

  test.for([
    ['constant-delay', {}],
    ['constant-delay', { shares: 'even' }],
    ['constant-delay', { remap: 'on' }],
    ['conventional-placement', {}],
  ])('%s %o meets a target that the smallest layout misses', async ([flow, settings]) => {
    smallest ??= await layOut(source, { goal: 'area' });
    const maxDelayNs = 0.8 * smallest.delayNs;
    const { delayNs, area, wireLengthUm } = await layOut(source, { flow, settings, maxDelayNs });
    expect(delayNs).toBeLessThanOrEqual(maxDelayNs);
    expect(area).toBeGreaterThan(smallest.area);
    expect(wireLengthUm).toBeGreaterThan(0);
  });
});

test('a mapped netlist keeps its gates and their names', async () => {
  const source = randomGates(2, { gates: 60 });
  const { netlist } = await layOut(source, { goal: 'delay' });
  const gates = source.cells().filter((cell) => source.inputCount(cell) > 1);
  const functionsOf = (model) =>
    gates.map((cell) => [model.netName(model.outputNet(cell)), model.libraryCell(cell).outputs[0].logic]);
  expect(functionsOf(netlist)).toEqual(functionsOf(source));
});

test('a target that a loop through a register cannot meet is explained by that loop', async () => {
  const { notes, delayNs } = await layOut(randomGates(1, { gates: 60, registers: 4 }), { maxDelayNs: 0.1 });
  expect(delayNs).toBeGreaterThan(0.1);
  expect(notes.join('\n')).toMatch(/infeasible: .* loop \w+ → .*eigenvalue is \d/);
});

test.for(['constant-delay', 'conventional-placement'])('%s lays out a circuit without gates', async (flow) => {
  const source = new Entity('wires', scalarPorts(['a'], ['same', 'one'])).addModel('source');
  source.setOutput(0, 0);
  source.setOutput(1, source.addGate(ONE, []));
  expect((await layOut(source, { flow })).wireLengthUm).toBeGreaterThan(0);
});

test('the same seed gives the same layout', async () => {
  const source = logicOf(randomGates(3));
  const [first, second] = [await layOut(source, {}), await layOut(source, {})];
  expect(writeSpef(first.netlist)).toBe(writeSpef(second.netlist));
});

test('a utilisation above 1 is refused', async () => {
  await expect(layOut(randomGates(1), { settings: { utilisation: '1.5' } })).rejects.toThrow(/up to 1/);
});

test("on sky130hd, C880 meets 1.5 times ABC's least delay, and OpenSTA agrees from our Verilog and SPEF", async (context) => {
  needTools(context, 'sta');
  const lef = ['sky130_fd_sc_hd.tlef', 'sky130_fd_sc_hd_merged.lef'].map((name) =>
    needData(context, `libraries/${name}`),
  );
  const spec = { ...sky130(context), lef };
  const source = readCircuit(needData(context, 'benchmarks/hdl-benchmarks/mcnc/Combinational/blif/C880.blif'));
  const maxDelayNs = 1.873;
  const { netlist, delayNs } = await layOut(source, { maxDelayNs }, loadConditions(spec));
  expect(Math.abs(delayNs / maxDelayNs - 1)).toBeLessThan(0.03);
  const sdc = [
    `create_clock -name c -period ${maxDelayNs}`,
    'set_input_delay -clock c 0 [all_inputs]',
    'set_output_delay -clock c 0 [all_outputs]',
    `set_driving_cell -lib_cell ${spec.driver} [all_inputs]`,
    'set_load 0.005 [all_outputs]',
  ].join('\n');
  const [slacks] = openStaSlacks([{ verilog: writeVerilog(netlist), sdc, spef: writeSpef(netlist) }], spec.liberty[0]);
  expect(Math.abs((maxDelayNs - Math.min(...slacks.values())) / delayNs - 1)).toBeLessThan(0.02);
});
