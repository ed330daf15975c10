import { isMapped } from '../design/mapped.ts';
import { type ConstantDelayOptions, layOutAtConstantDelay } from '../layout/closure/constant-delay-layout.ts';
import { betterOf, type Layout } from '../layout/closure/layout.ts';
import { type Flow, toggle } from './flow.ts';
import { LAYOUT_SETTINGS, layOut } from './parts/layout-job.ts';

/** Wires far longer than their fanout suggests can leave a mapping too slow for any sizes. Beyond this, none will do. */
const MOST_LATENESS = 1.15;
/** A second mapping is to be this much faster than the miss alone would ask. */
const FASTER = 0.95;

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
      const { targetNs } = task.aim;
      const pass = (mappedNs: number): Layout =>
        layOutAtConstantDelay(job.stage('map', mapFor(mappedNs)), task, options);
      const first = pass(targetNs);
      const lateness = first.delayNs / targetNs;
      if (lateness <= 1 || lateness > MOST_LATENESS || job.effort === 'low' || isMapped(job.source)) return first;
      job.note(`the first pass took ${first.delayNs.toPrecision(4)} ns, so a faster mapping was tried too`);
      return betterOf(first, pass((FASTER * targetNs) / lateness), targetNs);
    });
  },
};
