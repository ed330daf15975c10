import { expect, it } from 'vitest';
import { chooseAmong, compose, curveOf, energyFj } from './curves.ts';

const design = (delayNs, dynamicFj, leakageUw = 0) => ({ delayNs, dynamicFj, leakageUw, area: 1 });
const points = (curve) => curve.map(({ delayNs, dynamicFj }) => [delayNs, dynamicFj]);

it('counts leakage for the whole cycle, and for idle cycles', () => {
  expect(energyFj(design(2, 10, 3), 1)).toBe(16);
  expect(energyFj(design(2, 10, 3), 0.1, 4)).toBe(130);
});

it('drops designs that are both slower and hungrier', () => {
  expect(points(curveOf([design(3, 5), design(1, 9), design(2, 9), design(1, 10)], 1))).toEqual([
    [1, 9],
    [3, 5],
  ]);
});

it('spends time in series where it saves the most energy', () => {
  const steep = () => [design(1, 20), design(2, 10)];
  const flat = () => [design(1, 11), design(2, 10)];
  const composed = compose({ steps: [[steep], [flat]], interfacesFf: [4], loadFf: 5, activity: 1 });
  expect(points(composed)).toEqual([
    [2, 31],
    [3, 21],
    [4, 20],
  ]);
});

it('takes the best load at an interface for each delay, and the same load on both its sides', () => {
  const driver = (_, outputFf) => [outputFf === 4 ? design(1, 5) : design(2, 8)];
  const driven = (inputFf) => [inputFf === 4 ? design(5, 5) : design(2, 8)];
  const composed = compose({ steps: [[driver], [driven]], interfacesFf: [4, 16], loadFf: 5, activity: 1 });
  expect(points(composed)).toEqual([
    [4, 16],
    [6, 10],
  ]);
});

it('waits for the slower of two blocks side by side, which share the interface', () => {
  const first = () => [design(1, 1)];
  const block = (delayNs) => (inputFf) => (inputFf === 4 ? [design(delayNs, 3)] : []);
  expect(
    points(compose({ steps: [[first], [block(2), block(5)]], interfacesFf: [8], loadFf: 5, activity: 1 })),
  ).toEqual([[6, 7]]);
});

it('turns from the low threshold to the high one where their energies cross, which is sooner when idle', () => {
  const curves = new Map([
    ['low', [design(1, 10, 2)]],
    ['high', [design(2, 20, 0)]],
  ]);
  expect(chooseAmong(curves, 1)).toEqual([
    { label: 'low', fromNs: 1 },
    { label: 'high', fromNs: 5 },
  ]);
  expect(chooseAmong(curves, 0.1)).toEqual([
    { label: 'low', fromNs: 1 },
    { label: 'high', fromNs: 2 },
  ]);
});
