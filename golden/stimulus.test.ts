import { expect, test } from 'vitest';
import { bitOf } from '../engine/analysis/simulation/stimulus.ts';
import { range } from '../engine/support/arrays.ts';
import { stimulusOf } from './stimulus.ts';

const stimulusFor = (inputs) =>
  stimulusOf({
    inputNames: range(inputs).map(String),
    outputNames: [],
    clocking: { kind: 'none' },
    implicitClock: false,
  });

test('the samples begin with each lone 1, all 0, each lone 0 and all 1', () => {
  const { steps } = stimulusFor(300);
  const onesAt = (step, lane) => range(300).filter((input) => bitOf(steps[step][input], lane) === 1);
  expect([onesAt(0, 0), onesAt(0, 255), onesAt(1, 43), onesAt(1, 44)]).toEqual([[0], [255], [299], []]);
  expect([onesAt(2, 0), onesAt(3, 44)]).toEqual([range(300).slice(1), range(300)]);
});

test('the rows of a wide circuit grow with its inputs, not with their square', () => {
  expect(new Set(stimulusFor(5000).steps.flat()).size).toBeLessThan(10 * 5000);
});
