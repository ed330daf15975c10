import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { parseCircuit, readCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { isBetter, limitsOf } from '../../optimise/sizing/limits.ts';
import { Sizing } from '../../optimise/sizing/sizing.ts';
import { builtIn, fanoutNetlist, netlistOf, randomNetlist, typesOf } from '../../optimise/sizing/testing/netlists.ts';
import { needData } from '../../testing/judges.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { SIZING_FLOW_NAMES } from '../flow-table.ts';
import { synthesize } from '../synthesize.ts';

const conditions = builtIn;
const effort = 'low';
const functionOf = (type) => type?.replace(/_X\d+$/, '');

describe.each(SIZING_FLOW_NAMES)('%s', (flow) => {
  it('keeps the logic and names of a mapped netlist, and never makes it worse', async () => {
    const tasks = fc.constantFrom(
      () => ({}),
      () => ({ goal: 'delay' }),
      () => ({ goal: 'power' }),
      ({ delayNs }) => ({ maxDelayNs: delayNs }),
      ({ delayNs }) => ({ maxDelayNs: delayNs / 10 }),
      ({ delayNs }) => ({ goal: 'area', maxDelayNs: delayNs }),
      ({ powerUw }) => ({ maxPowerUw: powerUw }),
      ({ powerUw }) => ({ maxPowerUw: powerUw / 10 }),
    );
    await fc.assert(
      fc.asyncProperty(fc.nat(10_000), fc.boolean(), tasks, async (seed, hasRegisters, taskFor) => {
        const given = randomNetlist(seed, 25, hasRegisters);
        const task = taskFor(measure(given, conditions));
        const written = writeVerilog((await synthesize(given, conditions, { flow, effort, ...task })).netlist);
        const netlist = netlistOf(written);
        const scoreOf = (model) => new Sizing(model, conditions, limitsOf(task)).score();
        expect(isBetter(scoreOf(given), scoreOf(netlist), limitsOf(task))).toBe(false);
        expect(checkEquivalence(given, netlist).status).toBe('proved');
        const types = typesOf(netlist);
        for (const [name, type] of typesOf(given)) {
          if (name && functionOf(type) !== 'BUF') expect(functionOf(types.get(name))).toBe(functionOf(type));
        }
      }),
      { seed: 1, numRuns: 16 },
    );
  });

  it('maps a circuit first, and gives the same netlist each time', async () => {
    const source = parseCircuit(
      '.model m\n.inputs a b c\n.outputs y\n.names a b c y\n11- 1\n1-1 1\n-11 1\n.end\n',
      'm.blif',
    );
    const run = async () => writeVerilog((await synthesize(source, conditions, { flow })).netlist);
    const written = await run();
    expect(checkEquivalence(source, netlistOf(written)).status).toBe('proved');
    expect(await run()).toBe(written);
  });

  it.each([
    ['only a wire', 'module m (input a, output y); assign y = a; endmodule'],
    ['only a constant', "module m (input a, output y); assign y = 1'b0; endmodule"],
  ])('takes a netlist that is %s', async (_, verilog) => {
    for (const task of [{}, { maxDelayNs: 1 }, { goal: 'area' }]) {
      const { netlist, notes } = await synthesize(netlistOf(verilog), conditions, { flow, ...task });
      expect(checkEquivalence(netlistOf(verilog), netlist).status).toBe('proved');
      expect(notes.join()).not.toMatch(/NaN|Infinity/);
    }
  });

  it('keeps a slew limit while it saves power, and reports one that it cannot keep', async () => {
    const run = (limit) =>
      synthesize(fanoutNetlist(20), conditions, { flow, effort, goal: 'power', settings: { 'max-slew': limit } });
    const slewOf = ({ netlist }) => Math.max(...measure(netlist, conditions).criticalPath.map(({ slewNs }) => slewNs));
    const limitNs = 0.5 * slewOf(await run('Infinity'));
    const kept = await run(String(limitNs));
    expect(kept.missed).toEqual([]);
    expect(slewOf(kept)).toBeLessThanOrEqual(limitNs);
    expect((await run('0.0001')).missed).toEqual([
      expect.stringMatching(/slew limit of 0.0001 ns .* the best reached is/),
    ]);
  });

  it("saves power on another tool's sequential netlist", async (context) => {
    const sky130 = loadConditions({
      liberty: [needData(context, 'libraries/sky130hd_tt.lib.gz')],
      dontUse: ['*lpflow*', '*probe*'],
    });
    const given = readCircuit(needData(context, 'benchmarks/gcd/gcd_sky130hd.v'), { library: sky130.library });
    const before = measure(given, sky130);
    const { netlist, missed } = await synthesize(given, sky130, { flow, effort, maxDelayNs: before.delayNs });
    const after = measure(netlist, sky130);
    expect(missed).toEqual([]);
    expect(after.delayNs).toBeLessThanOrEqual(before.delayNs);
    expect(after.powerUw).toBeLessThan(before.powerUw);
    expect(checkEquivalence(given, netlist).status).toBe('proved');
  });
});

it('tells the lower bound of joint-buffering beside its result', async () => {
  const { notes } = await synthesize(fanoutNetlist(40), conditions, { flow: 'joint-buffering', effort, goal: 'delay' });
  expect(notes).toEqual([expect.stringMatching(/lower bound on delay is [\d.]+ ns; .* reached [\d.]+ ns/)]);
});
