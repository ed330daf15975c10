import { exhaustiveSizer } from '../methods/greedy-sizing/exhaustive.ts';
import { DEFAULTS, type GreedyOptions } from '../methods/greedy-sizing/options.ts';
import { greedySizer } from '../methods/greedy-sizing/sizer.ts';
import { type Setting, toggle } from './flow.ts';
import { sizingFlow } from './parts/sizing-flow.ts';

const SETTINGS: Readonly<Record<string, Setting>> = {
  'delay-only': toggle('choose versions by delay gained, whatever power they cost', DEFAULTS.delayOnly),
  threshold: toggle("begin with the gates that have most load for their inputs' activity", DEFAULTS.threshold),
  'check-critical-path': toggle('leave a path as soon as another overtakes it', DEFAULTS.checkCriticalPath),
  maxtime: toggle('let the edge that is not critical get slower', DEFAULTS.maxtime),
  'order-all-nodes': toggle('order the inputs of every gate before sizing', DEFAULTS.orderAllNodes),
  'order-each-stage': toggle('order the inputs of each gate on the critical path', DEFAULTS.orderEachStage),
  relax: toggle('spend slack on cheaper versions', DEFAULTS.relax),
  'delay-model': {
    summary: 'what candidates are ranked by',
    fallback: DEFAULTS.delayModel,
    choices: ['tables', 'pin'],
  },
  start: { summary: 'the sizes to start from', fallback: DEFAULTS.start, choices: ['minimum', 'given', 'both'] },
  exhaustive: {
    summary: 'try every combination instead; for tiny circuits',
    fallback: 'off',
    choices: ['off', 'sizes', 'sizes-and-orders'],
  },
};

/** Tan's sizer. */
export const greedySizing = sizingFlow(SETTINGS, ({ settings }) => {
  if (settings.exhaustive !== 'off') return exhaustiveSizer({ orderInputs: settings.exhaustive !== 'sizes' });
  const isOn = (name: string): boolean => settings[name] === 'on';
  return greedySizer({
    delayOnly: isOn('delay-only'),
    threshold: isOn('threshold'),
    checkCriticalPath: isOn('check-critical-path'),
    maxtime: isOn('maxtime'),
    orderAllNodes: isOn('order-all-nodes'),
    orderEachStage: isOn('order-each-stage'),
    relax: isOn('relax'),
    delayModel: settings['delay-model'] as GreedyOptions['delayModel'],
    start: settings.start as GreedyOptions['start'],
  });
});
