import { type ConstantDelayOptions, layOutAtConstantDelay } from '../physical/closure/constant-delay-layout.ts';
import { betterOf, type Layout } from '../physical/closure/layout.ts';
import { secondTaskFor } from '../physical/closure/second-pass.ts';
import type { LayoutTask } from '../physical/closure/task.ts';
import { type Flow, toggle } from './flow.ts';
import { LAYOUT_SETTINGS, layOut } from './parts/layout-job.ts';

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
