import { expect, test } from 'vitest';
import { parseGenlib } from '../../formats/genlib/read.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import { BASIC } from './options.ts';
import { greedySizer } from './sizer.ts';
import { gatesOf, netlistOf } from './testing/netlists.ts';

/** Linear cells whose delays can be worked out by hand: loads of 1, 2 or 8 pF, and 1 pF on each output. */
const library = parseGenlib(
  `GATE inv1 1 y=!a; PIN a INV 1 999 1 1 1 1
   GATE inv2 2 y=!a; PIN a INV 2 999 1 0.5 1 0.5
   GATE inv8 8 y=!a; PIN a INV 8 999 1 0.125 1 0.125
   GATE buf1 1 y=a; PIN a NONINV 1 999 10 0 4 0
   GATE buf2 2 y=a; PIN a NONINV 2 999 7 0 6 0
   GATE nand 1 y=!(a*b); PIN a INV 1 999 1 0 1 0 PIN b INV 1 999 3 0 3 0
   GATE nor1 1 y=!(a+b); PIN * INV 1 999 1 1 1 1
   GATE nor2 2 y=!(a+b); PIN * INV 2 999 1 0.5 1 0.5`,
  'hand.genlib',
);
const conditions = { library, loadFf: 1000, clockMhz: 100 };
const loaded = (net, loads) => Array(loads).fill(net);

function size(gates, outputs, maxDelayNs, options = {}) {
  const sizer = greedySizer({ ...BASIC, ...options });
  return gatesOf(sizeNetlist(netlistOf(conditions, gates, outputs), sizer, { conditions, maxDelayNs }).netlist);
}

test.for(['pin', 'tables'])('the version with most gain for its power wins, or most gain alone (%s)', (delayModel) => {
  // From 9 ns, inv2 gains 4 for 1 pF, and inv8 gains 7 for 7 pF.
  expect(size(['inv1 y a'], loaded('y', 8), 6, { delayModel })).toEqual(['inv2 y a']);
  expect(size(['inv1 y a'], loaded('y', 8), 6, { delayModel, delayOnly: true })).toEqual(['inv8 y a']);
});

test('it starts from minimum sizes, and stops as soon as the limit is met', () => {
  expect(size(['inv8 y a'], loaded('y', 8), 9)).toEqual(['inv1 y a']);
  expect(size(['inv8 y a'], loaded('y', 8), 9, { start: 'given' })).toEqual(['inv8 y a']);
  expect(size(['inv8 y a'], loaded('y', 8), 9, { start: 'given', relax: true })).toEqual(['inv1 y a']);
});

test('threshold goes to the heavily loaded gate first', () => {
  const chain = [['inv1 x a', 'inv1 y x'], loaded('y', 16), 18.6];
  expect(size(...chain)).toEqual(['inv2 x a', 'inv1 y x']);
  expect(size(...chain, { threshold: true })).toEqual(['inv1 x a', 'inv2 y x']);
});

test('maxtime lets the other edge get slower', () => {
  expect(size(['buf1 y a'], ['y'], 8)).toEqual(['buf1 y a']);
  expect(size(['buf1 y a'], ['y'], 8, { maxtime: true })).toEqual(['buf2 y a']);
});

test('check critical path turns to the fanin that has become the latest', () => {
  // Once p is faster, q sets the arrival at y; sizing q is then enough.
  const gates = ['inv1 p a', 'inv1 q b', 'nor1 y p q'];
  const outputs = [...loaded('p', 7), ...loaded('q', 6), ...loaded('y', 4)];
  expect(size(gates, outputs, 12.5)).toEqual(['inv2 p a', 'inv1 q b', 'nor2 y p q']);
  expect(size(gates, outputs, 12.5, { checkCriticalPath: true })).toEqual(['inv2 p a', 'inv2 q b', 'nor1 y p q']);
});

test('input ordering gives the late signal the fast pin: everywhere, or on the critical path', () => {
  const gates = ['inv1 x a', 'nand y b x', 'inv1 u c', 'nand v d u', 'inv1 z y'];
  const ordered = (options) => size(gates, ['z', 'v'], 5.5, options).filter((gate) => gate.startsWith('nand'));
  expect(ordered({})).toEqual(['nand y b x', 'nand v d u']);
  expect(ordered({ orderEachStage: true })).toEqual(['nand y x b', 'nand v d u']);
  expect(ordered({ orderAllNodes: true })).toEqual(['nand y x b', 'nand v u d']);
});
