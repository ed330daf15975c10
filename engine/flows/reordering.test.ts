import { describe, expect, it } from 'vitest';
import { measure } from '../analysis/measure.ts';
import { inputProbabilitiesOf } from '../analysis/power/input-profiles.ts';
import { writeVerilog } from '../formats/verilog/write.ts';
import { parseCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { NODE_ORDERS } from '../methods/reordering/node-orders.ts';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { synthesize } from './synthesize.ts';

const conditions = loadConditions();
const random = new Random(1);
const bits = (value, width) => value.toString(2).padStart(width, '0');
const table = parseCircuit(
  `.i 6\n.o 5\n${range(64)
    .map((row) => `${bits(row, 6)} ${bits(random.below(32), 5)}\n`)
    .join('')}`,
  'table.pla',
);

/** An accumulator, whose carry is a chain of majority gates. */
const accumulator = parseCircuit(
  [
    `.inputs c0 ${range(10)
      .map((k) => `a${k}`)
      .join(' ')}\n.outputs c10 s9`,
    ...range(10).map(
      (k) =>
        `.names a${k} q${k} c${k} c${k + 1}\n11- 1\n1-1 1\n-11 1\n` +
        `.names a${k} q${k} c${k} s${k}\n100 1\n010 1\n001 1\n111 1\n.latch s${k} q${k} ${k & 1}`,
    ),
  ].join('\n'),
  'accumulator.blif',
);

async function run(source, options) {
  const { netlist, notes } = await synthesize(source, conditions, options);
  expect(checkEquivalence(source, netlist).status).toBe('proved');
  return { netlist, notes, ...measure(netlist, conditions) };
}

describe('opt-p', () => {
  it('has less power than baseline, within 10% of its delay, and the same netlist each time', async () => {
    const baseline = await run(table, { flow: 'baseline' });
    const result = await run(table, { flow: 'opt-p' });
    expect(result.powerUw).toBeLessThan(0.97 * baseline.powerUw);
    expect(result.delayNs).toBeLessThanOrEqual(1.1 * baseline.delayNs);
    expect(result.notes[1]).toContain(`${result.powerUw.toFixed(2)} µW at ${result.delayNs.toFixed(3)} ns (kept)`);
    expect(writeVerilog((await run(table, { flow: 'opt-p' })).netlist)).toBe(writeVerilog(result.netlist));
  });

  it("keeps the baseline's delay when it is given no slack", async () => {
    const baseline = await run(table, { flow: 'baseline' });
    expect((await run(table, { flow: 'opt-p', settings: { slack: '0' } })).delayNs).toBeLessThanOrEqual(
      baseline.delayNs,
    );
  });

  it.each([
    ...Object.keys(NODE_ORDERS).map((order) => ({ order, rules: 'thesis' })),
    { switching: 'zero-delay', mapping: 'direct' },
    { switching: 'real-delay', profile: 'random' },
  ])('keeps a sequential circuit with %o', (settings) => run(accumulator, { flow: 'opt-p', effort: 'low', settings }));

  it('does better under a profile when it is told of it, or of the same activity in a recording', async () => {
    const inputProbabilities = inputProbabilitiesOf(table.entity.inputNames, {
      profile: 'halving',
      peakRate: 0.5,
      random,
    });
    const recorded = inputProbabilities.map((p) => ({ probability: p, toggleRate: 2 * p * (1 - p) }));
    const powerOf = async ({ settings, stimulus }) => {
      const { netlist } = await run(table, { flow: 'opt-p', stimulus, settings: { mapping: 'direct', ...settings } });
      return measure(netlist, conditions, { stimulus: { inputProbabilities } }).powerUw;
    };
    const untold = await powerOf({});
    expect(await powerOf({ settings: { profile: 'halving' } })).toBeLessThan(0.95 * untold);
    expect(await powerOf({ stimulus: { recorded } })).toBeLessThan(0.95 * untold);
  });

  it.each([
    [{ activity: '0.7' }, /activity takes a number from 0 to 0.5/],
    [{ slack: 'Infinity' }, /slack takes a finite percentage/],
    [{ order: 'best' }, /Choose from level, hottest, uniform-cost, local, tabu, annealing, partitioned/],
  ])('refuses %o', async (settings, message) => {
    await expect(synthesize(table, conditions, { flow: 'opt-p', settings })).rejects.toThrow(message);
  });
});

it('opt-t shortens a carry chain', async () => {
  const baseline = await run(accumulator, { flow: 'baseline' });
  const result = await run(accumulator, { flow: 'opt-t', settings: { slack: '30' } });
  expect(result.delayNs).toBeLessThan(0.95 * baseline.delayNs);
  expect(result.powerUw).toBeLessThanOrEqual(1.3 * baseline.powerUw);
});

it.each(['opt-p', 'opt-t', 'nnig'])('%s takes a circuit of wires and constants', async (flow) => {
  await run(parseCircuit('.inputs a\n.outputs y z w\n.names a y\n1 1\n.names z\n.names a w\n0 1\n', 'wires.blif'), {
    flow,
  });
  await run(parseCircuit('.outputs one\n.names one\n1\n', 'constant.blif'), { flow });
});

it('nnig uses NANDs, NORs and inverters alone, around the registers', async () => {
  const { cellUsage } = await run(accumulator, { flow: 'nnig', goal: 'area' });
  expect(cellUsage.map(({ cell }) => cell).filter((cell) => !/^(NAND2|NOR2|INV|DFF)_/.test(cell))).toEqual([]);
});
