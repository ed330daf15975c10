import { expect, test } from 'vitest';
import { Random } from '../../../engine/support/random.ts';
import { detectSteps } from './steps.ts';

function withNoise(seed: number, length: number, levelAt: (point: number) => number) {
  const random = new Random(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  return Array.from({ length }, (_, point) => levelAt(point) * (1 + 0.03 * normal()));
}

const SEEDS = Array.from({ length: 300 }, (_, seed) => seed);

test.for([40, 100, 300])('in 300 histories of %i points, finds a planted 10% step in 3% noise', (length) => {
  let exact = 0;
  for (const seed of SEEDS) {
    const at = Math.round(length * (0.3 + (0.4 * seed) / SEEDS.length));
    const steps = detectSteps(withNoise(seed, length, (point) => (point < at ? 50 : 55)));
    expect(steps, `seed ${seed}`).toHaveLength(1);
    expect(Math.abs(steps[0].at - at)).toBeLessThanOrEqual(6);
    expect(Math.abs(steps[0].ratio - 1.1)).toBeLessThan(0.04);
    if (steps[0].at === at) exact++;
  }
  expect(exact / SEEDS.length).toBeGreaterThan(0.8);
});

test.for([5, 8, 20, 100, 300])('finds no step in pure noise, in each of 300 histories of %i points', (length) => {
  for (const seed of SEEDS) expect(detectSteps(withNoise(seed, length, () => 50)), `seed ${seed}`).toEqual([]);
});

test('finds a regression and its later repair', () => {
  const steps = detectSteps(withNoise(1, 150, (point) => (point >= 50 && point < 90 ? 1.2 : 1)));
  expect(steps.map(({ at }) => at)).toEqual([50, 90]);
});

test('takes no spike in timings for a step', () => {
  const values = withNoise(2, 80, (point) => ([0, 30, 31, 79].includes(point) ? 3 : 1));
  expect(detectSteps(values, { noisy: true })).toEqual([]);
});

test('reports every large enough jump of exact figures, even at the last point', () => {
  const steps = detectSteps([4, 4, 4.01, 4.01, Number.NaN, 5, 5, 4]);
  expect(steps.map(({ at }) => at)).toEqual([5, 7]);
  expect(steps[1].ratio).toBeCloseTo(0.8);
});

test('finds a large step at the last point of figures that scatter, and in a very short history', () => {
  expect(detectSteps(withNoise(3, 40, (point) => (point < 39 ? 1 : 1.4))).map(({ at }) => at)).toEqual([39]);
  expect(detectSteps([100, 80, 60]).map(({ at }) => at)).toEqual([1, 2]);
  expect(detectSteps([100, 80, 60], { noisy: true })).toEqual([]);
});

test('reports nothing across a break, or without data', () => {
  expect(detectSteps([1, 1, 1, 2, 2, 2], { breaks: [3] })).toEqual([]);
  expect(detectSteps([])).toEqual([]);
});
