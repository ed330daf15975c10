import { measure } from '../analysis/measure.ts';
import type { Model } from '../design/model.ts';
import { Annealer, type AnnealerSetup } from '../optimise/annealing/annealer.ts';
import { GateTypes } from '../optimise/annealing/gate-types.ts';
import { isWithinLimits, type Outcome, scoreOf } from '../optimise/annealing/objective.ts';
import { samplesOf } from '../optimise/annealing/samples.ts';
import type { Flow, Job } from './flow.ts';
import { candidatesOf } from './parts/candidates.ts';
import { planFor } from './parts/effort-plan.ts';

/** In each heat of the race, the share of the final sweeps that every rival gets, and how many go on. */
const HEATS = [
  { share: 0.04, survivors: 3 },
  { share: 0.15, survivors: 1 },
];
/** A short anneal skips this share of the schedule, as it has no time to recover from more heat. */
const SHORT_START = 0.3;
const QUICK_START = 0.7;
/** Much of the logic behind registers seldom toggles. It costs no power, and would grow unchecked. */
const IDLE_AREA_WEIGHT = 0.2;
const MAX_CORRECTIONS = 4;
const CORRECTION_MARGIN = 0.9995;

/** Maps several structures of the logic, lets them race through short anneals, and anneals the winner at length. */
export const defaultFlow: Flow = {
  run(job) {
    const { conditions, stage, seed, stimulus } = job;
    const isQuick = job.effort === 'low';
    const { network, netlists, andCount } = candidatesOf(job);
    const { sweeps } = planFor(job.effort, andCount);
    return stage('anneal', () => {
      const needsTruePower = network.registers.length > 0 || Number.isFinite(job.maxPowerUw);
      const measurePowerUw = needsTruePower
        ? (netlist: Model) => measure(netlist, conditions, { stimulus }).powerUw
        : undefined;
      const setup = {
        conditions,
        types: new GateTypes(conditions),
        samples: samplesOf(network, stimulus),
        aim: { ...job, areaWeight: network.registers.length > 0 && job.goal !== 'delay' ? IDLE_AREA_WEIGHT : 0 },
        seed,
        measurePowerUw,
      };
      const winner = race(
        netlists.map((netlist) => new Annealer(netlist, setup)),
        sweeps,
      );
      winner.cool(sweeps, isQuick ? QUICK_START : 0);
      return withinLimits(winner, setup, job);
    });
  },
};

function race(rivals: readonly Annealer[], sweeps: number): Annealer {
  let field = rivals;
  for (const { share, survivors } of HEATS) {
    if (field.length <= survivors) continue;
    for (const rival of field) rival.cool(Math.max(3, Math.round(share * sweeps)), SHORT_START);
    field = field.toSorted((a, b) => a.forecast - b.forecast).slice(0, survivors);
  }
  return field[0];
}

/** The annealer's figures can be slightly off, so the real timer and power model have the last word on a limit. */
function withinLimits(first: Annealer, setup: AnnealerSetup, job: Job): Model {
  if (!Number.isFinite(job.maxDelayNs) && !Number.isFinite(job.maxPowerUw)) return first.finish().netlist;
  let best: { netlist: Model; outcome: Outcome } | undefined;
  for (let round = 1, annealer = first; ; round++) {
    annealer.repair();
    const { netlist, outcome: believed } = annealer.finish();
    const outcome = { ...believed, ...measure(netlist, job.conditions, { stimulus: job.stimulus }) };
    if (!best || scoreOf(job, outcome) < scoreOf(job, best.outcome)) best = { netlist, outcome };
    if (isWithinLimits(job, outcome) || !isWithinLimits(job, believed) || round > MAX_CORRECTIONS) return best.netlist;
    const margin = CORRECTION_MARGIN ** (round ** 2);
    annealer = new Annealer(netlist, {
      ...setup,
      aim: { ...setup.aim, maxDelayNs: margin * job.maxDelayNs, maxPowerUw: margin * job.maxPowerUw },
    });
  }
}
