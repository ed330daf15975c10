import { Annealer } from '../optimise/annealing/annealer.ts';
import { type Flow, toggle } from './flow.ts';
import { candidatesOf } from './parts/candidates.ts';
import { planFor } from './parts/effort-plan.ts';

/** In each round of the race, the share of the final sweeps that every candidate gets, and how many go on. */
const ROUNDS = [
  { share: 0.04, survivors: 3 },
  { share: 0.15, survivors: 1 },
];
/** A short anneal skips this share of the schedule, as it has no time to recover from more heat. */
const SHORT_START = 0.3;
const QUICK_START = 0.7;
/** Much of the logic behind registers seldom toggles. It costs no power, and would grow unchecked. */
const IDLE_AREA_WEIGHT = 0.2;

/** Maps several structures of the logic, lets them race through short anneals, and anneals the winner at length. */
export const defaultFlow: Flow = {
  settings: {
    'clock-gating': toggle('gate the clocks of idle registers, if the library has a gate', true),
    'test-enable': { summary: 'an input that opens every clock gate', fallback: '', isName: true },
    'sweep-registers': toggle('remove registers that are constant, equal to another or unread', true),
  },
  meetsConstraints: true,
  run(job) {
    const { network, netlists, andCount } = candidatesOf(job);
    const { sweeps } = planFor(job.effort, andCount);
    return job.stage('anneal', () => {
      const areaWeight = network.registers.length > 0 && job.goal !== 'delay' ? IDLE_AREA_WEIGHT : 0;
      const conditions = { ...job.conditions, earlyEnables: true };
      const candidates = netlists.map(
        (netlist) => new Annealer(netlist, { ...job, conditions, aim: { ...job, areaWeight } }),
      );
      const winner = race(candidates, sweeps);
      winner.cool(sweeps, job.effort === 'low' ? QUICK_START : 0);
      winner.repair();
      return winner.finish().netlist;
    });
  },
};

function race(candidates: readonly Annealer[], sweeps: number): Annealer {
  let field = candidates;
  for (const { share, survivors } of ROUNDS) {
    if (field.length <= survivors) continue;
    for (const candidate of field) candidate.cool(Math.max(3, Math.round(share * sweeps)), SHORT_START);
    field = field.toSorted((a, b) => a.forecast - b.forecast).slice(0, survivors);
  }
  return field[0];
}
