import { leastBy, range } from '../../engine/support/arrays.ts';
import { InputError } from '../../engine/support/errors.ts';
import { needRepository, type Project } from '../project/project.ts';
import { formatChange } from '../records/format.ts';
import { isPassed, metricsIn, metricValue } from '../records/metrics.ts';
import type { CaseResult, Commit, Metric, PassedCase, RunRecord } from '../records/run-record.ts';
import { completeHistory, resolveOrFetch } from '../system/git/fetching.ts';
import { revisionAt } from '../system/git/revision.ts';
import { note } from '../system/terminal/notes.ts';
import { timeChange, timeSamples } from './checks.ts';
import { type ComparisonOptions, runOptionsOf } from './outcome.ts';
import { type Pair, pairResults } from './statistics/pairing.ts';
import { meanRatio, worsening } from './statistics/ratios.ts';
import { Timeline } from './timeline.ts';

/** `status` follows a case that passed at first, and is wrong or fails in the end. */
export type Symptom = Metric | 'status';

export interface BisectOptions extends ComparisonOptions {
  readonly good: string;
  readonly bad: string;
  readonly metric?: Symptom;
  /** In percent. The default is half of the whole change. */
  readonly threshold?: number;
}

export interface Bisection {
  readonly format: 'gatewatch-bisection';
  readonly version: 1;
  readonly metric: Symptom;
  /** The commit that moved the metric; or, where some could not be measured, those among which it is. Oldest first. */
  readonly commits: readonly Commit[];
  /** The metric's geometric mean over that of GOOD: at BAD, and before and after `commits`. Absent for `status`. */
  readonly ratios?: { readonly whole: number; readonly before: number; readonly after: number };
  readonly measured: number;
  readonly skipped: readonly string[];
}

/** How far a commit has come: a ratio to GOOD, or for `status` 1 while all is well and 2 after. */
type Gauge = (good: RunRecord, probe: RunRecord) => number | undefined;

const MIN_CHANGE = 1e-9;

/** Searches the first-parent line, with the flows of `bad`. */
export async function bisect(project: Project, options: BisectOptions): Promise<Bisection> {
  const line = await lineBetween(project, options);
  const last = line.length - 1;
  const timeline = await Timeline.of(project, await revisionAt(project, line[last].hash), options);
  const runOptions = runOptionsOf({ ...options, gateTime: options.metric === 'time' }, {});
  const runAt = (at: number): Promise<RunRecord[]> => timeline.run([line[0].hash, line[at].hash], runOptions);
  const [good, bad] = await runAt(last);
  const metric = options.metric ?? plainestSymptom(good, bad);
  const gauge = metric === 'status' ? statusGauge(good, bad) : metricGauge(metric, good, bad);
  const whole = gauge(good, bad) ?? 1;
  const hasMoved = crossing(metric, whole, options.threshold);

  const levels = new Map([
    [0, 1],
    [last, whole],
  ]);
  const skipped = new Set<number>();
  const { low, high } = await search(last, async (at) => {
    const name = `${line[at].hash.slice(0, 10)} "${line[at].subject}"`;
    try {
      const [first, probe] = await runAt(at);
      const level = gauge(first, probe);
      if (level === undefined) throw new InputError('some of its cases do not pass');
      note(`${name}: ${metric === 'status' ? (level > 1 ? 'broken' : 'passes') : `${metric} ${formatChange(level)}`}`);
      levels.set(at, level);
      return hasMoved(level);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      note(`skipped ${name}: ${error.message}`);
      skipped.add(at);
      return undefined;
    }
  });
  return {
    format: 'gatewatch-bisection',
    version: 1,
    metric,
    commits: line.slice(low + 1, high + 1),
    ratios: metric === 'status' ? undefined : { whole, before: levels.get(low) ?? 1, after: levels.get(high) ?? whole },
    measured: levels.size,
    skipped: [...skipped].map((at) => line[at].hash),
  };
}

/**
 * Narrows 0 … `last`, where 0 has not moved and `last` has, to neighbours. `hasMoved` gives undefined for a place
 * that cannot be tried; only such places are left between `low` and `high`.
 */
export async function search(
  last: number,
  hasMoved: (at: number) => Promise<boolean | undefined>,
): Promise<{ low: number; high: number }> {
  let [low, high] = [0, last];
  const untried = new Set(range(last));
  for (;;) {
    const at = leastBy(
      [...untried].filter((place) => place > low && place < high),
      (place) => Math.abs(2 * place - low - high),
    );
    if (at === undefined) return { low, high };
    untried.delete(at);
    const answer = await hasMoved(at);
    if (answer === true) high = at;
    if (answer === false) low = at;
  }
}

/** GOOD, and then BAD's first parents that GOOD does not hold, oldest first. */
async function lineBetween(project: Project, options: BisectOptions): Promise<Commit[]> {
  const repository = needRepository(project);
  const [good, bad] = [await resolveOrFetch(repository, options.good), await resolveOrFetch(repository, options.bad)];
  await completeHistory(repository, good, bad);
  if (good === bad || (await repository.tryGit(['merge-base', good, bad])) !== good) {
    throw new InputError(`${options.good} must be an ancestor of ${options.bad}: give the older commit first`);
  }
  return [
    await repository.commit(good),
    ...(await repository.commits(['--first-parent', '--reverse', `${good}..${bad}`])),
  ];
}

function passedPairs(good: RunRecord, probe: RunRecord): Pair<PassedCase>[] {
  const [before, after] = [good, probe].map(({ results }) => results.filter(isPassed));
  return pairResults(before, after, { acrossEdits: probe.subject === 'design' }).pairs;
}

function ratioOver(pairs: readonly Pair<PassedCase>[], metric: Metric): number {
  return meanRatio(
    pairs.map(({ base, head }) => ({ base: metricValue(base, metric), head: metricValue(head, metric) })),
  ).ratio;
}

/** Whatever their keys: a failure has no layout, so its key differs from that of a pass with one. */
function sameCases(results: readonly CaseResult[], probe: RunRecord): Pair<CaseResult>[] {
  const { pairs, rekeyed } = pairResults(results, probe.results);
  return [...pairs, ...rekeyed];
}

function brokenCases(good: RunRecord, probe: RunRecord): CaseResult[] {
  return sameCases(good.results, probe).flatMap(({ base, head }) =>
    base.status === 'passed' && head.status !== 'passed' ? base : [],
  );
}

/** A broken case; else the metric that got worse by most; else the one that got better by most. */
function plainestSymptom(good: RunRecord, bad: RunRecord): Symptom {
  if (brokenCases(good, bad).length > 0) return 'status';
  const pairs = passedPairs(good, bad);
  const metrics = metricsIn(bad.results, bad.metrics).filter(({ name }) => name !== 'time');
  const rank = ({ name, better }: (typeof metrics)[number]): number => {
    const ratio = worsening(ratioOver(pairs, name), better);
    return ratio > 1 + MIN_CHANGE ? -ratio : ratio;
  };
  return leastBy(metrics, rank)?.name ?? 'power';
}

function statusGauge(good: RunRecord, bad: RunRecord): Gauge {
  const broken = brokenCases(good, bad);
  if (broken.length === 0) throw new InputError('every case that passes at the first commit passes at the last');
  return (_, probe) => (sameCases(broken, probe).some(({ head }) => head.status !== 'passed') ? 2 : 1);
}

/** Every commit is measured on the same cases, or a failure would pass for a change. */
function metricGauge(metric: Metric, good: RunRecord, bad: RunRecord): Gauge {
  const atEnds = passedPairs(good, bad);
  if (atEnds.length === 0) throw new InputError('no case passes at both ends, so nothing can be compared');
  const known = metricsIn(atEnds.map(({ head }) => head)).map(({ name }) => name);
  if (!known.includes(metric)) {
    if (metric === 'wire') throw new InputError('no case has a layout at both ends, so there is no wire length');
    throw new InputError(`no case has the metric "${metric}"; choose from ${known.join(', ')} and status`);
  }
  const { interval } = metric === 'time' ? timeChange(atEnds.map(timeSamples), true) : { interval: undefined };
  if (interval && interval[0] <= 1 && interval[1] >= 1) {
    throw new InputError(
      `the change in run time, ${interval.map(formatChange).join(' to ')}, may be noise; raise --repeats`,
    );
  }
  const results = atEnds.map(({ head }) => head);
  return (first, probe) => {
    const pairs = passedPairs(first, {
      ...probe,
      results: sameCases(results, probe).map(({ head }) => head),
    });
    return pairs.length === atEnds.length ? ratioOver(pairs, metric) : undefined;
  };
}

function crossing(metric: Symptom, whole: number, thresholdPercent: number | undefined): (level: number) => boolean {
  if (metric === 'status') return (level) => level > 1;
  if (Math.abs(whole - 1) < MIN_CHANGE)
    throw new InputError(`${metric} is the same at both ends: there is nothing to find`);
  const needed = thresholdPercent === undefined ? Math.abs(Math.sqrt(whole) - 1) : thresholdPercent / 100;
  const hasMoved = (level: number): boolean => (level - 1) * Math.sign(whole - 1) > needed;
  if (!hasMoved(whole))
    throw new InputError(`${metric} moved by ${formatChange(whole)} in all, which is under the threshold`);
  return hasMoved;
}
