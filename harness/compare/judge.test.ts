import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { range } from '../../engine/support/arrays.ts';
import { Random } from '../../engine/support/random.ts';
import { acceptancesIn, readTrailers } from '../system/git/trailers.ts';
import { search } from './bisect.ts';
import { ratioInterval } from './statistics/student.ts';
import { failed, passed, verdictOn } from './testing/results.ts';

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
    const gate = { power: { meanPercent: 10 }, area: { meanPercent: null, casePercent: null } };
    const verdict = verdictOn([passed('a')], [passed('a', { power: 106, area: 900 })], { gate });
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
      range(200).filter(
        () => !verdictOn(...sampled(random, slowdown), { gateTime: true, timing: 'interleaved' }).passed,
      ).length;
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

describe('what must hold whatever the figures do', () => {
  const simulated = {
    check: { strength: 'simulated', unproved: { outputs: ['y'], outputCount: 1, registers: [], registerCount: 0 } },
  };
  const timed = (slackNs, rest = {}) => ({ ...passed('a', rest), figures: { ...passed('a').figures, slackNs } });

  test('a proof that the base had, and with requireProof every proof', () => {
    const lost = verdictOn([passed('a')], [passed('a', simulated)]);
    expect(lost.findings).toMatchObject([
      { kind: 'unproved', acceptableAs: 'proof', message: expect.stringContaining('output y') },
    ]);
    const never = [passed('a', simulated), passed('b')];
    expect(verdictOn(never, never)).toMatchObject({
      passed: true,
      proofs: { cases: 2, proved: 1, unproved: [{ name: 'a' }] },
    });
    expect(found(verdictOn(never, never, { gate: { requireProof: true } }))).toEqual(['unproved a']);
  });

  test('timing that the base met, and the budget', () => {
    expect(found(verdictOn([timed(0)], [timed(-0.01)]))).toEqual(['timing a']);
    expect(found(verdictOn([timed(-0.01)], [timed(-0.01)]))).toEqual([]);
    const budgeted = (budget) => found(verdictOn([timed(0.1)], [timed(0.1, { budget })]));
    expect(budgeted({ powerUw: 100, slackNs: 0.1 })).toEqual([]);
    for (const budget of [{ powerUw: 99 }, { slackNs: 0.2 }, { luts: 5 }])
      expect(budgeted(budget)).toEqual(['budget a']);
  });
});

test('a reported metric gates in its own direction', () => {
  const declared = { mhz: { unit: 'MHz', better: 'higher' } };
  const judged = (mhz) =>
    found(verdictOn([passed('a', { reported: { mhz: 100 } })], [passed('a', { reported: { mhz } })], { declared }));
  expect([judged(120), judged(99.5), judged(97)]).toEqual([[], [], ['regression mhz']]);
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
