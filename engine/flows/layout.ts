import { isMapped } from '../design/mapped.ts';
import type { Model } from '../design/model.ts';
import type { Technology } from '../design/technology.ts';
import { networkToMap } from '../logic/lower.ts';
import { shrinkQuickly, speedUp } from '../logic/scripts.ts';
import { factorCover } from '../logic/two-level/factor-cover.ts';
import { chooseMapping, type NetlistSource } from '../physical/closure/choose-mapping.ts';
import {
  type ConstantDelayOptions,
  layOutAtConstantDelay,
  secondTaskFor,
} from '../physical/closure/constant-delay-layout.ts';
import { iterateConventionally, layOutConventionally } from '../physical/closure/conventional-layout.ts';
import { betterOf, type Layout, type LayoutTask } from '../physical/closure/task.ts';
import { Scalings } from '../physical/constant-delay/scaling.ts';
import { whyUnroutable } from '../physical/routing/read-layout.ts';
import { placementOf } from '../physical/routing/terminals.ts';
import { cellAreasUm2, placeableConditions, technologyOf } from '../physical/technology.ts';
import { InputError } from '../support/errors.ts';
import { sum } from '../support/statistics.ts';
import { type Effort, type Flow, type Goal, type Job, type Setting, toggle } from './flow.ts';
import { severalStructuresOf } from './parts/structures.ts';

export const LAYOUT_SETTINGS: Readonly<Record<string, Setting>> = {
  utilisation: { summary: 'the share of the core that cells take, up to 1; 0 leaves it to the placer', fallback: '0' },
};

const WORK: Readonly<Record<Effort, number>> = { low: 0.4, normal: 1, high: 3 };
/** Without a target: how many % of area 1% of delay is worth. Area stands for power. */
const RATES: Readonly<Record<Goal, number>> = { balanced: 1, delay: 10, area: 0.02, power: 0.02 };
const MAX_RETRIES = 2;
/** Tracks grow with the area and wires with its root, so this gives a fifth more room for each wire. */
const LOOSENING = 0.7;
const MAX_NODES_TO_SPEED_UP = 10_000;

/** Maps the circuit as a task needs it. A mapped netlist keeps its logic and its names. */
type MapFor = (task: LayoutTask) => NetlistSource;

/** Runs one of the layout flows; again on a larger core, if the wires do not fit and the user has not fixed its size. */
export function layOut(job: Job, flow: (mapFor: MapFor, task: LayoutTask) => Layout): Model {
  const task = layoutTaskOf(job);
  const mapFor = mapperOf(job);
  let layout = flow(mapFor, task);
  for (let retry = 0; retry < MAX_RETRIES && !task.utilisation && whyUnroutable(layout.routing); retry++) {
    layout = flow(mapFor, { ...task, utilisation: LOOSENING * utilisationOf(layout.netlist, task.technology) });
  }
  const congestion = whyUnroutable(layout.routing);
  if (congestion) job.miss(congestion);
  return layout.netlist;
}

function utilisationOf(netlist: Model, technology: Technology): number {
  const { left, bottom, right, top } = placementOf(netlist).floor.core;
  return sum(cellAreasUm2(netlist, technology)) / ((right - left) * (top - bottom));
}

function layoutTaskOf(job: Job): LayoutTask {
  const { goal, maxDelayNs, seed, stage, note } = job;
  const conditions = placeableConditions(job.conditions);
  const utilisation = Number(job.settings.utilisation) || undefined;
  if (utilisation && utilisation > 1) throw new InputError(`utilisation takes a share up to 1, not ${utilisation}`);
  if (!conditions.technology) note("no LEF was given, so the rows and wires are derived from the library's cells");
  return {
    conditions,
    technology: technologyOf(conditions),
    scalings: new Scalings(conditions.library, 'library'),
    aim: { targetNs: maxDelayNs, rate: maxDelayNs < Infinity ? 1 : RATES[goal] },
    effort: WORK[job.effort],
    seed,
    utilisation,
    stage,
    note,
  };
}

function mapperOf(job: Job): MapFor {
  const { source, stage } = job;
  if (isMapped(source)) return () => () => ({ netlist: source.copy('netlist') });
  const network = stage('logic', () => networkToMap(source, factorCover));
  const graphs = stage('logic', () => {
    if (job.effort !== 'low') return severalStructuresOf(network, job).map(({ aig }) => aig);
    const small = shrinkQuickly(network.aig, network.aig.depth);
    return small.andCount > MAX_NODES_TO_SPEED_UP ? [small] : [small, ...speedUp(small, { rounds: 1 })];
  });
  return (task) => stage('map', () => chooseMapping(network, graphs, task));
}

/** Van Ginneken's timing closure, with Sulimma's placement. */
export const constantDelay: Flow = {
  settings: {
    ...LAYOUT_SETTINGS,
    shares: {
      summary: 'how the delay is divided among the gates before placement',
      fallback: 'least-area',
      choices: ['least-area', 'even'],
    },
    remap: toggle('map and buffer again after each level of the placement', false),
  },
  run(job) {
    const options = {
      shares: job.settings.shares as ConstantDelayOptions['shares'],
      remap: job.settings.remap === 'on',
    };
    return layOut(job, (mapFor, task) => {
      const pass = (own: LayoutTask): Layout => layOutAtConstantDelay(job.stage('map', mapFor(own)), own, options);
      const first = pass(task);
      const again = job.effort === 'low' ? undefined : secondTaskFor(first, task);
      if (!again) return first;
      job.note(`the first pass took ${first.delayNs.toPrecision(4)} ns, so a second one was made with what it showed`);
      return betterOf(first, pass(again), task.aim.targetNs);
    });
  },
};

/** What `constant-delay` is compared with: no size changes once placement has begun. */
export const conventionalPlacement: Flow = {
  settings: {
    ...LAYOUT_SETTINGS,
    iterate: toggle('run again with tighter targets and longer wire estimates, to meet the delay limit', true),
  },
  run: (job) =>
    layOut(job, (mapFor, task) => {
      const source = mapFor(task);
      if (job.settings.iterate === 'off') return layOutConventionally(source, task);
      const layout = iterateConventionally(source, task);
      if (layout.runs > 1) job.note(`this is the best of ${layout.runs} runs of sizing, placing and routing`);
      return layout;
    }),
};
