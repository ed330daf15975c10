import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { under } from '../../analysis/timing/testing/constrained.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { Costs } from '../../optimise/sizing/costs.ts';
import { limitsOf } from '../../optimise/sizing/limits.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import { Sizing } from '../../optimise/sizing/sizing.ts';
import {
  builtIn,
  fanoutNetlist,
  flipFlop,
  instance,
  moduleOf,
  randomNetlist,
  typesOf,
} from '../../optimise/sizing/testing/netlists.ts';
import { range } from '../../support/arrays.ts';
import { ContinuousSizing } from './continuous-sizing.ts';
import { gpSizer, SNAP_METHODS } from './sizer.ts';
import { stagesOf } from './stages.ts';

const conditions = { ...builtIn, loadFf: 30 };
const quick = gpSizer({ effort: 'low' });

function continuousOf(netlist, conditions, limits, target?) {
  const sizing = new Sizing(netlist, conditions, limitsOf(limits));
  return new ContinuousSizing(sizing, new Costs(sizing), target);
}

describe('the continuous program', () => {
  it('has the delay and power of the shared analyses at real sizes', () => {
    fc.assert(
      fc.property(fc.nat(1000), fc.boolean(), fc.boolean(), (seed, hasRegisters, isDriven) => {
        const netlist = randomNetlist(seed, 30, hasRegisters);
        const sdc = `create_clock -name c -period 9 ${hasRegisters ? 'clk' : ''}
          set_clock_latency 0.1 c
          set_input_delay -clock c 0 [all_inputs -no_clocks]
          set_input_delay -clock c 0.3 i1
          set_output_delay -clock c 0.4 [all_outputs]`;
        const surroundings = under(sdc, netlist, { ...conditions, driver: isDriven ? conditions.driver : undefined });
        const { delayNs, cost } = continuousOf(netlist, surroundings, { maxDelayNs: 9 }).figures();
        const figures = measure(netlist, surroundings);
        expect(delayNs / figures.delayNs).toBeCloseTo(1, 3);
        expect(cost / figures.powerUw).toBeCloseTo(1, 2);
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it('ends nearer to the delay limit with local fits than with a global one', () => {
    const netlist = randomNetlist(4, 60);
    const maxDelayNs = 0.8 * measure(netlist, conditions).delayNs;
    const continuous = continuousOf(netlist, conditions, { maxDelayNs });
    const miss = () => Math.abs(continuous.figures().delayNs / maxDelayNs - 1);
    continuous.solveGlobally();
    const globalMiss = miss();
    continuous.refit(4);
    expect(miss()).toBeLessThan(Math.min(0.01, globalMiss));
  });

  it('keeps a limit on input capacitance, at the price of delay', () => {
    const fastest = (maxInputFf) => {
      const continuous = continuousOf(fanoutNetlist(30), conditions, { goal: 'delay', maxInputFf });
      continuous.refit(4);
      return { size: continuous.sizes[0], delayNs: continuous.figures().delayNs };
    };
    const unitFf = Math.max(...builtIn.library.cells.get('NOR2_X1').inputs.map((pin) => pin.capacitanceFf));
    const [free, held] = [fastest(Infinity), fastest(2 * unitFf)];
    expect(free.size).toBeGreaterThan(3);
    expect(held.size).toBeCloseTo(2, 0);
    expect(held.delayNs).toBeGreaterThan(free.delayNs);
  });
});

describe('pipelines', () => {
  const sinks = range(12).map((bit) => `y${bit}`);
  const pipeline = () =>
    moduleOf(['a', 'b', 'clk'], sinks, [
      instance('NAND2_X4', 'first', ['a', 'b', 'd']),
      flipFlop('register', 'd', 'q'),
      ...sinks.map((sink) => instance('INV_X4', `to_${sink}`, ['q', sink])),
    ]);

  it('are cut at their flip-flops, each of which goes with the stage that it drives', () => {
    const netlist = pipeline();
    const names = stagesOf(netlist).map(({ cells }) => cells.map((cell) => netlist.cellName(cell)));
    expect(names.filter((cells) => cells.length > 0)).toEqual([
      ['first'],
      ['register', ...sinks.map((sink) => `to_${sink}`)],
    ]);
  });

  it('get a stronger flip-flop where the period needs it, and a smaller gate where it does not', () => {
    const maxDelayNs = 1.02 * sizeNetlist(pipeline(), quick, { conditions, goal: 'delay' }).after.delayNs;
    const { netlist, unmet } = sizeNetlist(pipeline(), gpSizer(), { conditions, maxDelayNs });
    expect(unmet).toEqual({});
    expect(typesOf(netlist).get('register')).not.toBe('DFF_X1');
    expect(typesOf(netlist).get('first')).toBe('NAND2_X1');
  });
});

it('spends its sizes on the path that input and output delays make critical', () => {
  const twoPaths = () =>
    moduleOf(['a', 'b'], ['x', 'y'], [instance('INV_X1', 'p', ['a', 'x']), instance('INV_X1', 'q', ['b', 'y'])]);
  const maxDelayNs = 1.01 * measure(twoPaths(), conditions).delayNs;
  const sizes = (more) => {
    const sdc = `create_clock -name c -period 1; set_input_delay -clock c 0 {a b}; set_output_delay -clock c 0 {x y}`;
    const request = { conditions: under(`${sdc}; ${more}`, twoPaths(), conditions), maxDelayNs };
    return [...typesOf(sizeNetlist(twoPaths(), quick, request).netlist).values()];
  };
  expect(sizes('')).toEqual(['INV_X1', 'INV_X1']);
  expect(sizes(`set_input_delay -clock c ${maxDelayNs / 4} a`)).toEqual(['INV_X2', 'INV_X1']);
  expect(sizes(`set_output_delay -clock c ${maxDelayNs / 4} y`)).toEqual(['INV_X1', 'INV_X2']);
});

it('snaps in five ways, of which the guided ones meet the limit and dynamic programming spends least', () => {
  const given = randomNetlist(5, 80);
  const maxDelayNs = 0.75 * measure(given, conditions).delayNs;
  const [nearest, up, resize, greedy, dynamic] = SNAP_METHODS.map(
    (snap) => sizeNetlist(given, gpSizer({ snap }), { conditions, maxDelayNs }).report.snapped,
  );
  expect(up.cost).toBeGreaterThan(nearest.cost);
  expect(resize.cost).toBeLessThan(up.cost);
  expect(greedy.delayNs).toBeLessThanOrEqual(maxDelayNs);
  expect(dynamic.delayNs).toBeLessThanOrEqual(maxDelayNs);
  expect(dynamic.cost).toBeLessThanOrEqual(greedy.cost);
});

it('takes the high threshold off the critical path when leakage matters', () => {
  const idling = { ...loadConditions(), clockMhz: 0.001 };
  const given = randomNetlist(6, 40);
  const fastest = sizeNetlist(given, quick, { conditions: idling, goal: 'delay' }).after;
  const { netlist, unmet } = sizeNetlist(given, quick, { conditions: idling, maxDelayNs: 1.1 * fastest.delayNs });
  const high = [...typesOf(netlist).values()].filter((type) => type?.endsWith('_HVT'));
  expect(unmet).toEqual({});
  expect(high.length).toBeGreaterThan(5);
  expect(high.length).toBeLessThan(40);
});

it('keeps the pin order if told to', () => {
  const given = randomNetlist(7, 40);
  const pinsAfter = (reorderPins) => {
    const { netlist } = sizeNetlist(given, gpSizer({ effort: 'low', reorderPins }), { conditions });
    return given.cells().map((cell) => netlist.netsOf(cell));
  };
  const pins = given.cells().map((cell) => given.netsOf(cell));
  expect(pinsAfter(false)).toEqual(pins);
  expect(pinsAfter(true)).not.toEqual(pins);
});
