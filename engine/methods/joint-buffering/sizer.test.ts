import { expect, it } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import {
  builtIn,
  fanoutNetlist,
  instance,
  moduleOf,
  randomNetlist,
  typesOf,
} from '../../optimise/sizing/testing/netlists.ts';
import { gpSizer } from '../geometric-sizing/sizer.ts';
import { jointSizer } from './sizer.ts';

const conditions = builtIn;
const effort = 'low';
const buffersIn = (netlist) =>
  netlist.cells().filter((cell) => netlist.libraryCell(cell)?.name.startsWith('BUF')).length;

it.each([{ reshapeTrees: false }, { reshapeTrees: false, fixedRatio: 4 }, {}])(
  'buffers a heavy load where sizing alone is slower: %o',
  (options) => {
    const request = { conditions, goal: 'delay' };
    const sized = sizeNetlist(fanoutNetlist(120), gpSizer({ effort }), request);
    const { netlist, after, report } = sizeNetlist(fanoutNetlist(120), jointSizer({ effort, ...options }), request);
    expect(report.bufferedGates).toBeGreaterThan(0);
    expect(buffersIn(netlist)).toBeGreaterThan(0);
    expect(after.delayNs).toBeLessThan(0.95 * sized.after.delayNs);
    expect(report.bound).toBeLessThanOrEqual(report.reached);
  },
);

it('removes buffers that only cost power', () => {
  const given = moduleOf(
    ['a', 'b'],
    ['y'],
    [
      instance('BUF_X2', 'before', ['a', 'n']),
      instance('NAND2_X1', 'gate', ['n', 'b', 'm']),
      instance('BUF_X1', 'after', ['m', 'y']),
    ],
  );
  const { netlist } = sizeNetlist(given, jointSizer({ effort }), {
    conditions,
    maxDelayNs: measure(given, conditions).delayNs,
  });
  expect(typesOf(netlist)).toEqual(new Map([['gate', 'NAND2_X1']]));
});

it('is never worse than gp-sizing, and only sizes in a library without buffers', () => {
  const given = randomNetlist(8, 50);
  const request = { conditions, maxDelayNs: 0.85 * measure(given, conditions).delayNs };
  const powerOf = (sizer) => sizeNetlist(given, sizer, request).after.powerUw;
  expect(powerOf(jointSizer({ effort }))).toBeLessThan(powerOf(gpSizer({ effort })));
  const bare = { conditions: loadConditions({ dontUse: ['*_HVT', 'BUF*'] }), goal: 'delay' };
  const { netlist, report } = sizeNetlist(fanoutNetlist(10), jointSizer({ effort }), bare);
  expect(netlist.cells()).toHaveLength(11);
  expect(report.bufferedGates).toBe(0);
});
