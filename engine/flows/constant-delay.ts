import { type ConstantDelayOptions, layOutAtConstantDelay } from '../layout/closure/constant-delay-layout.ts';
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
    return layOut(job, (source, task) => layOutAtConstantDelay(job.stage('map', source), task, options));
  },
};
