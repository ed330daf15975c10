import { measure } from '../analysis/measure.ts';
import { inputStatisticsOf, inputWavesOf } from '../analysis/power/input-waves.ts';
import type { Figures } from '../design/figures.ts';
import type { Model } from '../design/model.ts';
import { type AndGraph, hashed } from '../logic/aig.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { mapDirectly } from '../mapping/direct.ts';
import type { DelayModel } from '../methods/reordering/arrival-times.ts';
import { NODE_ORDERS, type NodeOrder } from '../methods/reordering/node-orders.ts';
import {
  type CurvePoint,
  type ReorderResult,
  relaxationTo,
  reorder,
  type SwitchingModel,
} from '../methods/reordering/reorder.ts';
import { resubstitution } from '../methods/reordering/resubstitute.ts';
import { bypass, DELAY_RULES, duplicate, merge, POWER_RULES, type Rule } from '../methods/reordering/rules.ts';
import { leastBy, range } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';
import { baselineLogic, mapPlainly } from './baseline.ts';
import type { Effort, Flow, Job, Setting } from './flow.ts';
import { PROFILE_SETTINGS, profiledStimulus } from './parts/profile-settings.ts';

export type Objective = 'power' | 'delay';

/** The thesis gives no figures for its model. These are near the ratios of small AND and inverter cells. */
const DIRECT_DELAYS: DelayModel = { and: 4, inverter: 1, perFanout: 1 };
/** A mapper absorbs the inverters, and buffers take the large fanouts. */
const MAPPED_DELAYS: DelayModel = { and: 6, inverter: 0, perFanout: 1, bufferedAbove: 4 };

/** How many points of the curve are mapped and measured, beside its start. */
const POINTS_TO_MAP: Record<Effort, number> = { low: 1, normal: 4, high: Infinity };

export const REORDERING_SETTINGS: Readonly<Record<string, Setting>> = {
  order: {
    summary: 'the order in which nodes are visited',
    fallback: 'uniform-cost',
    choices: Object.keys(NODE_ORDERS),
  },
  rules: { summary: "Mehrotra's rules alone, or ours too", fallback: 'extended', choices: ['thesis', 'extended'] },
  switching: {
    summary: 'how the search estimates switching',
    fallback: 'simulated',
    choices: ['simulated', 'zero-delay', 'real-delay'],
  },
  slack: { summary: 'the percentage by which area and the other of power and delay may grow', fallback: '10' },
  mapping: {
    summary: "the baseline's back end, or one cell for each node",
    fallback: 'library',
    choices: ['library', 'direct'],
  },
  ...PROFILE_SETTINGS,
};

/** A point of the power-delay curve, with its netlist and that netlist's figures under the job's input profile. */
export interface MappedPoint {
  readonly estimate: CurvePoint;
  readonly netlist: Model;
  readonly figures: Figures;
}

/** `opt-p` and `opt-t`: the baseline's logic, reordered. Estimates steer the search; measurement picks the result. */
export function reorderingFlow(objective: Objective): Flow {
  return {
    settings: REORDERING_SETTINGS,
    run(job) {
      const points = mappedCurve(baselineLogic(job), objective, job);
      const chosen = choosePoint(points, objective, job);
      job.note(describe(points[0], chosen));
      job.note(describeCurve(points, chosen, job));
      return chosen.netlist;
    },
  };
}

/** Mehrotra's OPT-P: less power, within a limit on delay. */
export const optP: Flow = reorderingFlow('power');

/** Mehrotra's OPT-T: less delay, within a limit on power. */
export const optT: Flow = reorderingFlow('delay');

/** The network as it came, then as many points as the effort allows, evenly spread and ending with the last. */
export function mappedCurve(network: LogicNetwork, objective: Objective, job: Job): MappedPoint[] {
  const { curve } = job.stage('reorder', () => reorderFor(network, objective, job));
  const count = Math.min(curve.length - 1, POINTS_TO_MAP[job.effort]);
  const spread = range(count).map(
    (k) => curve[curve.length - 1 - Math.round((k * (curve.length - 2)) / (count - 1 || 1))],
  );
  return [curve[0], ...spread.reverse()].map((estimate, k) => {
    // Even a mere renumbering could move the mapper, and the start must be the baseline's own netlist.
    const netlist = mapGraph(network, k === 0 ? undefined : estimate.graph, job);
    const figures = job.stage('measure', () => measure(netlist, job.conditions, { stimulus: profiledStimulus(job) }));
    return { estimate, netlist, figures };
  });
}

/** The best by measurement of the points within the limit on the other quantity; if there is none, the nearest. */
export function choosePoint(points: readonly MappedPoint[], objective: Objective, job: Job): MappedPoint {
  const [lowered, limited] =
    objective === 'power' ? (['powerUw', 'delayNs'] as const) : (['delayNs', 'powerUw'] as const);
  const givenLimit = objective === 'power' ? job.maxDelayNs : job.maxPowerUw;
  const limit = Number.isFinite(givenLimit) ? givenLimit : points[0].figures[limited] * (1 + slackOf(job));
  const within = points.filter(({ figures }) => figures[limited] <= limit);
  return (
    leastBy(within, ({ figures }) => figures[lowered]) ??
    (leastBy(points, ({ figures }) => figures[limited]) as MappedPoint)
  );
}

function reorderFor(network: LogicNetwork, objective: Objective, job: Job): ReorderResult {
  const { settings, seed } = job;
  return reorder(network.aig, {
    objective,
    rules: rulesFor(objective, job),
    switching: switchingFor(network, job),
    delays: settings.mapping === 'direct' ? DIRECT_DELAYS : MAPPED_DELAYS,
    order: settings.order as NodeOrder,
    slacks: relaxationTo(slackOf(job)),
    seed,
  });
}

function slackOf({ settings }: Job): number {
  const percent = Number(settings.slack);
  if (!Number.isFinite(percent)) throw new InputError(`slack takes a finite percentage, not "${settings.slack}"`);
  return percent / 100;
}

function rulesFor(objective: Objective, { settings }: Job): Rule[] {
  const isExtended = settings.rules === 'extended';
  if (objective === 'power') return [...POWER_RULES, ...(isExtended ? [resubstitution('power')] : [])];
  // The mapper would merge the copies of Rd2 again; its buffers do that rule's work.
  const rules = DELAY_RULES.filter((rule) => rule !== duplicate || settings.mapping === 'direct');
  return [...rules, ...(isExtended ? [merge, bypass, resubstitution('delay')] : [])];
}

function switchingFor(network: LogicNetwork, job: Job): SwitchingModel {
  const kind = job.settings.switching as SwitchingModel['kind'];
  const stimulus = { ...profiledStimulus(job), seed: job.seed };
  if (kind === 'simulated') return { kind, stimulus: inputWavesOf(network, stimulus) };
  return { kind, inputs: inputStatisticsOf(network, stimulus) };
}

function mapGraph(network: LogicNetwork, graph: AndGraph | undefined, job: Job): Model {
  if (job.settings.mapping === 'direct') {
    return job.stage(
      'map',
      () => mapDirectly({ ...network, aig: graph ?? network.aig }, job.conditions.library).netlist,
    );
  }
  return mapPlainly(graph ? { ...network, aig: hashed(graph) } : network, job);
}

function describe(start: MappedPoint, chosen: MappedPoint): string {
  if (chosen === start) return 'no reordered graph measured better within the limits, so the logic is that of baseline';
  const change = (key: 'switching' | 'longestPath' | 'andCount'): string =>
    `${Number(start.estimate[key].toFixed(2))} to ${Number(chosen.estimate[key].toFixed(2))}`;
  const moves = [...chosen.estimate.moveCounts].map(([rule, count]) => `${count} × ${rule}`).join(', ');
  return (
    `by the search's estimates, switching went from ${change('switching')}, the longest path from ` +
    `${change('longestPath')} and the nodes from ${change('andCount')} (${moves})`
  );
}

function describeCurve(points: readonly MappedPoint[], chosen: MappedPoint, job: Job): string {
  const texts = points.map((point) => {
    const { delayNs, powerUw } = point.figures;
    return `${powerUw.toFixed(2)} µW at ${delayNs.toFixed(3)} ns${point === chosen ? ' (kept)' : ''}`;
  });
  const profile = profiledStimulus(job) === job.stimulus ? '' : ' under the input profile';
  return `the power-delay curve${profile}, from the baseline on: ${texts.join(', ')}`;
}
