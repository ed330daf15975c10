import { iterateConventionally, layOutConventionally } from '../physical/closure/conventional-layout.ts';
import { type Flow, toggle } from './flow.ts';
import { LAYOUT_SETTINGS, layOut } from './parts/layout-job.ts';

/** The rival of `constant-delay`: no size changes once placement has begun. */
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
