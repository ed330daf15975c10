import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { range } from '../../engine/support/arrays.ts';
import { Random } from '../../engine/support/random.ts';
import { acceptancesIn, readTrailers } from '../system/git/trailers.ts';
import { search } from './bisect.ts';
import { resolveRules } from './rules.ts';
import { failed, passed, verdictOn } from './testing/results.ts';
import { ratioInterval } from './uncertainty.ts';

const found = ({ findings }) =>
  findings.map(({ kind, metric, case: name }) => [kind, metric, name].filter(Boolean).join(' '));
const many = (figuresOf = (_at) => ({})) => range(10).map((at) => passed(`c${at}`, figuresOf(at)));

describe('the rules', () => {
  test.for(['power', 'delay', 'area'])('hold the mean of %s to 1%%, and each case to 5%%', (metric) => {
    const judged = (valueAt) =>
      found(
        verdictOn(
          many(),
          many((at) => ({ [metric]: valueAt(at) })),
        ),
      );
    expect(judged(() => 101)).toEqual([]);
    expect(judged(() => 101.01)).toEqual([`regression ${metric}`]);
    expect(judged((at) => (at === 3 ? 105 : 100))).toEqual([]);
    expect(judged((at) => (at === 3 ? 105.01 : 80))).toEqual([`regression ${metric} c3`]);
  });

  test('can be moved and lifted', () => {
    const rules = resolveRules({ power: { meanPercent: 10 }, area: { meanPercent: null, casePercent: null } });
    const verdict = verdictOn([passed('a')], [passed('a', { power: 106, area: 900 })], { rules });
    expect(found(verdict)).toEqual(['regression power a']);
  });

  test('let a zero stay zero but not grow, and let no zero swamp the mean', () => {
    const zero = { area: 0 };
    expect(found(verdictOn([passed('a', zero)], [passed('a', zero)]))).toEqual([]);
    expect(found(verdictOn([passed('a', zero)], [passed('a', { area: 0.001 })]))).toEqual(['regression area a']);
    const head = [passed('a', zero), passed('b', { area: 102 })];
    expect(found(verdictOn([passed('a'), passed('b')], head))).toEqual(['regression area']);
  });

  test('fail a figure that is not a number', () => {
    expect(found(verdictOn([passed('a')], [passed('a', { delay: Number.NaN })]))).toEqual(['regression delay a']);
  });

  test("do not let one flow's gain pay for another's loss", () => {
    const flows = (a, b) => [passed('a', { power: a }), passed('a', { power: b, flow: 'other' })];
    expect(verdictOn(flows(100, 100), flows(50, 103)).findings).toMatchObject([{ flow: 'other', metric: 'power' }]);
  });
});

describe('cases without a pair of figures', () => {
  test('fail if failed or vanished, and are listed if new or repaired', () => {
    const base = [passed('same'), passed('gone'), passed('breaks'), failed('mended'), failed('still')];
    const head = [passed('same'), passed('new', { power: 1 }), failed('breaks'), passed('mended'), failed('still')];
    const verdict = verdictOn(base, head);
    expect(found(verdict)).toEqual(['failed breaks', 'failed still', 'vanished gone']);
    expect(verdict.cases.map(({ status }) => status)).toEqual([
      'compared',
      'new',
      'failed',
      'repaired',
      'failed',
      'vanished',
    ]);
    expect(verdict.means[0]).toMatchObject({ ratio: 1, cases: 1 });
  });

  test('never pass for want of anything to compare', () => {
    expect(found(verdictOn([], []))).toEqual(['nothing-compared']);
    expect(found(verdictOn([failed('a')], [passed('a')]))).toEqual(['nothing-compared']);
    expect(found(verdictOn([passed('a')], [passed('a', { key: 'other' })]))).toEqual([
      'vanished a',
      'nothing-compared',
    ]);
  });

  test('fail if any seed does', () => {
    const base = [passed('b'), passed('a'), passed('a', { seed: 2 })];
    expect(found(verdictOn(base, base.with(2, { ...failed('a'), seed: 2 })))).toEqual(['failed a']);
  });
});

describe('run time', () => {
  const rules = resolveRules({}, true);
  /** The machine's speed swings by half from round to round, and each sample by a fifth more. */
  function sampled(random, slowdown) {
    const speeds = range(7).map(() => 1 + random.fraction() / 2);
    const side = (factor) =>
      many(() => ({ samplesMs: speeds.map((speed) => factor * speed * (1 + random.fraction() / 5)) }));
    return [side(100), side(100 * slowdown)];
  }

  test('raises no alarm in noise, and always finds a rise by a fifth', () => {
    const random = new Random(1);
    const alarms = (slowdown) =>
      range(200).filter(() => !verdictOn(...sampled(random, slowdown), { rules, timing: 'interleaved' }).passed).length;
    expect([alarms(1), alarms(1.2)]).toEqual([0, 200]);
  });

  test('gates only when asked to, and is not compared across machines', () => {
    const slow = sampled(new Random(2), 3);
    expect(verdictOn(...slow, { timing: 'interleaved' }).passed).toBe(true);
    expect(verdictOn(...slow).means.map(({ metric }) => metric)).toEqual(['power', 'delay', 'area']);
  });

  test.for([2, 3, 7, 30])('an interval from %i rounds holds the truth 95 times in 100', (rounds) => {
    const random = new Random(rounds);
    const normal = () => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
    const hits = range(4000)
      .map(() => ratioInterval(range(rounds).map(() => 1.5 * Math.exp(normal() / 10))))
      .filter(([low, high]) => low <= 1.5 && high >= 1.5);
    expect(Math.abs(hits.length / 4000 - 0.95)).toBeLessThan(0.012);
  });
});

test('seeds tell scatter from a real change', () => {
  const seeds = (...powers) => powers.map((power, at) => passed('a', { power, seed: at + 1 }));
  const meanOf = (head) => verdictOn(seeds(98, 100, 102), head).means[0];
  const [luck, real] = [meanOf(seeds(103, 99, 101)), meanOf(seeds(110, 108, 112))];
  expect(luck.ratio).toBeLessThan(luck.scatter);
  expect(real.ratio).toBeGreaterThan(real.scatter);
  // Student's t for 4 degrees of freedom, times the standard error of 2% × √(2/3).
  expect(luck.scatter).toBeCloseTo(Math.exp(2.776 * 0.0199 * Math.sqrt(2 / 3)), 3);
});

test('trailers need known subjects and a reason, and are found where a squash buried them', () => {
  const message = [
    'Squash',
    'gatewatch-accept: Power, suite: a reason: with\r\n  two lines',
    '* another commit',
    '    Gatewatch-Accept: area: only quoted',
    'Gatewatch-Accept: delay:',
    'Gatewatch-Accept: everything: why not',
  ].join('\n\n');
  expect(acceptancesIn(message)).toEqual([{ metrics: ['power'], reason: 'a reason: with two lines' }]);
  expect(readTrailers(message).malformed).toHaveLength(2);
});

test('the search corners any change, whatever must be skipped, in few steps if nothing is', async () => {
  const scene = fc.integer({ min: 1, max: 64 }).chain((last) => {
    const place = fc.integer({ min: 1, max: last });
    return fc.tuple(fc.constant(last), place, fc.array(place));
  });
  const corners = async ([last, culprit, broken]) => {
    let steps = 0;
    const { low, high } = await search(last, async (at) =>
      ++steps && broken.includes(at) ? undefined : at >= culprit,
    );
    expect(low < culprit && culprit <= high).toBe(true);
    expect(range(high).filter((at) => at > low && !broken.includes(at))).toEqual([]);
    if (broken.length === 0) expect(steps).toBeLessThanOrEqual(Math.ceil(Math.log2(last)));
  };
  await fc.assert(fc.asyncProperty(scene, corners), { seed: 1, numRuns: 300 });
});
