import { isMapped } from '../../design/mapped.ts';
import { type Sizer, sizeNetlist } from '../../optimise/sizing/sizer.ts';
import { InputError } from '../../support/errors.ts';
import { baseline } from '../baseline.ts';
import type { Flow, Job, Setting } from '../flow.ts';

const SHARED_SETTINGS: Readonly<Record<string, Setting>> = {
  'max-slew': { summary: "a limit in ns on every net's slew, beside the library's own", fallback: 'Infinity' },
  'max-input-ff': { summary: 'a limit in fF on the load of every input', fallback: 'Infinity' },
};

/** The flow of one sizer. A circuit is first mapped as `baseline` does; a mapped netlist keeps its logic and names. */
export function sizingFlow(settings: Readonly<Record<string, Setting>>, sizerFor: (job: Job) => Sizer<unknown>): Flow {
  return {
    settings: { ...SHARED_SETTINGS, ...settings },
    async run(job) {
      const { source, conditions, stimulus, goal, maxDelayNs, maxPowerUw } = job;
      const rules = { maxSlewNs: limitOf(job, 'max-slew'), maxInputFf: limitOf(job, 'max-input-ff') };
      const sizer = sizerFor(job);
      const mapped = isMapped(source) ? source : await baseline.run(job);
      const request = { conditions, stimulus, goal, maxDelayNs, maxPowerUw, ...rules };
      const { netlist, unmet } = job.stage('size', () => sizeNetlist(mapped, sizer, request));
      // Whoever asked for a delay or power limit checks it on the netlist, as for any flow.
      if (unmet.rule) job.miss(unmet.rule);
      return netlist;
    },
  };
}

function limitOf({ settings }: Job, name: string): number {
  const limit = Number(settings[name]);
  if (limit === 0) throw new InputError(`${name} takes a number above 0`);
  return limit;
}
