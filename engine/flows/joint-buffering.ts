import { type JointReport, jointSizer } from '../methods/joint-buffering/sizer.ts';
import type { Goal, Setting } from './flow.ts';
import { sizingFlow } from './parts/sizing-flow.ts';

const SETTINGS: Readonly<Record<string, Setting>> = {
  'buffer-ratio': {
    summary: "select buffers at this fixed ratio to their gate's size; 0 sizes the two apart",
    fallback: '0',
  },
  trees: { summary: 'whether buffer trees may change', fallback: 'free', choices: ['free', 'keep'] },
};

const QUANTITIES: Readonly<Record<Goal, { name: string; unit: string }>> = {
  power: { name: 'power', unit: ' µW' },
  delay: { name: 'delay', unit: ' ns' },
  area: { name: 'area', unit: '' },
  balanced: { name: 'power × delay', unit: ' fJ' },
};

export const jointBuffering = sizingFlow(SETTINGS, ({ settings, effort, seed, goal, note }) => (sizing) => {
  const fixedRatio = Number(settings['buffer-ratio']) || undefined;
  note(describe(jointSizer({ fixedRatio, reshapeTrees: settings.trees === 'free', effort, seed })(sizing), goal));
});

function describe({ bound, reached, meetsLimits, bufferedGates }: JointReport, goal: Goal): string {
  const { name, unit } = QUANTITIES[goal];
  const boundText = `in the stage model, the lower bound on ${name} is ${Number(bound.toPrecision(4))}${unit}`;
  if (!meetsLimits) return `${boundText}, and no selection of buffers met the limits in that model`;
  const gap = (100 * (reached / bound - 1)).toFixed(1);
  return `${boundText}; buffering ${bufferedGates} of the gates reached ${Number(reached.toPrecision(4))}${unit} (${gap}% above)`;
}
