import { expect, test } from 'vitest';
import { range } from '../../engine/support/arrays.ts';
import { Random } from '../../engine/support/random.ts';
import { judge } from './judge.ts';
import { sampleUntilDecided } from './sampling.ts';
import { passed } from './testing/results.ts';

const CASES = range(24).map((at) => ({ name: `c${at}`, flow: 'default' }));

/** Each case has a noise of its own, from a half to three halves of `deviation`. */
async function gated(random, { shift, deviation }) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
  const drawn = (name) => 100 * Math.exp(deviation * (0.5 + Number(name.slice(1)) / CASES.length) * normal());
  const side = (cases, seeds, factor) =>
    cases.flatMap(({ name }) =>
      seeds.map((seed) => passed(name, { seed, power: factor * drawn(name), area: drawn(name) })),
    );
  const sample = async (cases, seeds) => ({ base: side(cases, seeds, 1), head: side(cases, seeds, shift) });
  const evidence = await sampleUntilDecided(
    { ...(await sample(CASES, [1])), timing: 'incomparable', maxSeeds: 16 },
    {},
    sample,
  );
  return { ...judge(evidence), samples: evidence.head.length / CASES.length };
}

async function failures(trials, engine) {
  const random = new Random(1);
  let count = 0;
  for (let trial = 0; trial < trials; trial++) count += Number((await gated(random, engine)).findings.length > 0);
  return count;
}

test('luck alone fails at most 2% of trials, and 3% more power is caught in at least 90%', async () => {
  expect(await failures(100, { shift: 1, deviation: 0.05 })).toBeLessThanOrEqual(2);
  expect(await failures(40, { shift: 1.03, deviation: 0.05 })).toBeGreaterThanOrEqual(36);
});

test('equal figures and a change far beyond any noise take one sample, and an engine without noise is gated exactly', async () => {
  const exact = (shift) => gated(new Random(1), { shift, deviation: 0 });
  expect(await exact(1)).toMatchObject({ samples: 1, findings: [], doubts: [] });
  expect(await exact(3)).toMatchObject({ samples: 1, findings: expect.arrayContaining([expect.anything()]) });
  expect(await exact(1.0099)).toMatchObject({ findings: [], doubts: [] });
  expect((await exact(1.0101)).findings).toMatchObject([{ metric: 'power' }]);
});

test('noise that could hide a regression is said, with the size that would have failed', async () => {
  const { findings, doubts, means } = await gated(new Random(2), { shift: 1, deviation: 0.15 });
  expect([findings.length, doubts.length > 0]).toEqual([0, true]);
  expect(means[0].interval[1]).toBeGreaterThan(means[0].ratio);
  expect(means[0].detectable).toBeGreaterThan(1.03);
});
