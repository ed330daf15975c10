import type { Model } from '../../design/model.ts';
import { withChoices } from '../../logic/scripts.ts';
import { SampledAig } from '../../logic/simulation/sampled-aig.ts';
import { adderCellOf, withFullAdders } from '../../mapping/full-adders.ts';
import { levelDelayOf } from '../../mapping/gate-costs.ts';
import { type MapOptions, mapNetwork } from '../../mapping/map.ts';
import { buildFanoutTrees } from '../../optimise/sizing/fanout-trees.ts';
import { isTimed, type Job } from '../flow.ts';
import type { EffortPlan } from './effort-plan.ts';
import type { PreparedLogic } from './prepared-logic.ts';
import type { Structure } from './structures.ts';

/** Sizing wins back what a cover loses by this much, and the cover is far smaller. */
const SHALLOW_DELAY_RATIO = 1.1;
/** The most sinks of a net where delay counts, and where only the library's limits do. The annealer goes on from there. */
const MAX_FANOUT = { shallow: 10, deep: 48 };
/** Full adders are tried if they would replace this share of the nodes. */
const MIN_ADDER_SHARE = 0.03;

/** The first netlists of one structure: with full-adder cells if it has room for them, and without unless it is certain that they pay. */
export function netlistsOf(logic: PreparedLogic, { aig, isShallow }: Structure, job: Job, plan: EffortPlan): Model[] {
  const { conditions, goal, settings } = job;
  const { budget, waves } = logic;
  const network = { ...logic.network, aig };
  const mapped = (subject: typeof network, options: MapOptions): Model => {
    const choices = plan.hasChoices ? withChoices(subject.aig) : { aig: subject.aig, alternatives: undefined };
    const netlist = mapNetwork({ ...subject, aig: choices.aig }, conditions, {
      alternatives: choices.alternatives,
      saving: goal === 'area' ? 'area' : 'power',
      delayRatio: !isShallow ? Number.POSITIVE_INFINITY : goal === 'delay' ? 1 : SHALLOW_DELAY_RATIO,
      allowedNs: budget?.mappedNs,
      cutsPerNode: plan.cutsPerNode,
      ...options,
    });
    const maxFanout = Math.min(
      isShallow ? MAX_FANOUT.shallow : MAX_FANOUT.deep,
      conditions.constraints?.rules.fanout ?? Infinity,
    );
    buildFanoutTrees(netlist, conditions, Math.max(2, Math.floor(maxFanout)));
    return netlist;
  };
  const cell = settings['adder-cells'] === 'off' || (isTimed(job) && !budget) ? undefined : adderCellOf(conditions);
  const adders =
    cell && withFullAdders(network, cell, cell.delayNs / levelDelayOf(conditions), budget?.levels ?? Infinity);
  if (!adders || adders.network.aig.andCount > (1 - MIN_ADDER_SHARE) * aig.andCount)
    return [mapped(network, { waves })];
  const sampled = new SampledAig(aig, waves);
  const nsPerLevel = budget ? budget.mappedNs / budget.levels : 0;
  const withCells = mapped(adders.network, {
    waves: waves.toSpliced(
      network.entity.inputNames.length,
      0,
      ...adders.added.map((literal) => sampled.rowOf(literal)),
    ),
    startsNs: adders.startLevels.map((levels) => levels * nsPerLevel),
    downstreamDelaysNs: adders.downstreamLevels.map((levels) => levels * nsPerLevel),
  });
  return plan.breadth > 1 ? [withCells, mapped(network, { waves })] : [withCells];
}
