import { type GpOptions, gpSizer, SNAP_METHODS } from '../methods/geometric-sizing/sizer.ts';
import type { Setting } from './flow.ts';
import { sizingFlow } from './parts/sizing-flow.ts';

const SETTINGS: Readonly<Record<string, Setting>> = {
  snap: { summary: 'how continuous sizes become real cells', fallback: 'dynamic', choices: SNAP_METHODS },
  fit: {
    summary: 'whether the models are fitted again around each solution',
    fallback: 'local',
    choices: ['local', 'global'],
  },
  'pin-order': { summary: 'whether pins may be reordered', fallback: 'free', choices: ['free', 'keep'] },
};

export const gpSizing = sizingFlow(SETTINGS, ({ settings, effort, seed, goal, note }) => (sizing) => {
  const { snap, fit } = settings as GpOptions;
  const { continuous } = gpSizer({ snap, fit, reorderPins: settings['pin-order'] === 'free', effort, seed })(sizing);
  const [delayNs, amount] = [continuous.delayNs, continuous.cost].map((value) => Number(value.toPrecision(4)));
  const cost = goal === 'area' ? `an area of ${amount}` : `${amount} µW`;
  note(`with continuous sizes and the given pin order: ${delayNs} ns and ${cost}`);
});
