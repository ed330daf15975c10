import { Annealer } from '../optimise/annealing/annealer.ts';
import { type Flow, toggle } from './flow.ts';
import { netlistsOf } from './parts/candidates.ts';
import { planFor } from './parts/effort-plan.ts';
import { preparedLogic } from './parts/prepared-logic.ts';
import { structuresOf } from './parts/structures.ts';

/** In each round of the race, the share of the final sweeps that every candidate gets, and how many go on. */
const ROUNDS = [
  { share: 0.04, survivors: 3 },
  { share: 0.15, survivors: 1 },
];
/** A short anneal skips this share of the schedule, as it has no time to recover from more heat. */
const SHORT_START = 0.3;
/** Much of the logic behind registers seldom toggles. It costs no power, and would grow unchecked. */
const IDLE_AREA_WEIGHT = 0.3;

/** Maps several structures of the logic, lets them race through short anneals, and anneals the winner at length. */
export const defaultFlow: Flow = {
  settings: {
    'clock-gating': toggle('gate the clocks of idle registers, if the library has a gate', true),
    'test-enable': { summary: 'an input that opens every clock gate', fallback: '', isName: true },
    'sweep-registers': toggle('remove registers that are constant, equal to another or unread', true),
    'adder-cells': toggle("use the library's full adders where there is time for them", true),
  },
  meetsConstraints: true,
  run(job) {
    const { stage } = job;
    const logic = stage('prepare', () => preparedLogic(job));
    const isClocked = logic.network.registers.length > 0;
    const structures = stage('logic', () => structuresOf(logic, job));
    const plan = planFor(job, Math.min(...structures.map(({ aig }) => aig.andCount)), isClocked);
    const netlists = stage('map', () => structures.flatMap((structure) => netlistsOf(logic, structure, job, plan)));
    return stage('anneal', () => {
      const aim = { ...job, areaWeight: isClocked ? IDLE_AREA_WEIGHT * (job.goal === 'delay' ? 0.05 : 1) : 0 };
      const setup = { ...job, conditions: { ...job.conditions, earlyEnables: true }, aim };
      let field = netlists.map((netlist) => new Annealer(netlist, setup));
      for (const { share, survivors } of ROUNDS) {
        if (field.length <= survivors) continue;
        const sweeps = Math.max(3, Math.round(share * plan.schedule.sweeps));
        for (const candidate of field)
          candidate.cool({ ...plan.schedule, sweeps, start: Math.max(SHORT_START, plan.schedule.start) });
        field = field.toSorted((a, b) => a.forecast - b.forecast).slice(0, survivors);
      }
      const [winner] = field;
      winner.cool(plan.schedule, job.progress);
      winner.repair();
      return winner.finish().netlist;
    });
  },
};
