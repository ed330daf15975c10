import { expect, it } from 'vitest';
import { builtIn } from '../../../engine/optimise/sizing/testing/netlists.ts';
import { againstExhaustive } from './against-exhaustive.ts';
import { tinyNetlist } from './tiny-netlists.ts';

it.each([1, 2, 3])('gp-sizing is within 2 percent of exhaustive search on tiny netlist %i', async (seed) => {
  const conditions = { ...builtIn, loadFf: 20 * seed };
  const ratios = await againstExhaustive(tinyNetlist(conditions, seed, 5000), conditions, ['gp-sizing']);
  expect(ratios.size).toBe(4);
  for (const [ratio] of ratios.values()) {
    expect(ratio).toBeGreaterThan(1 - 1e-6);
    expect(ratio).toBeLessThan(1.02);
  }
});
