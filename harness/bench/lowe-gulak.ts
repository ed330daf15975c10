import { selectBuffers } from '../../engine/methods/joint-buffering/select-buffers.ts';
import type { BufferStage, StageGate } from '../../engine/methods/joint-buffering/stage-network.ts';
import { type GateForm, type StageSizing, sizeStages } from '../../engine/methods/joint-buffering/stage-program.ts';
import { formatTable } from '../system/terminal/table.ts';
import { chosenAmong } from './common/arguments.ts';
import { BICMOS_BUFFER, CMOS_BUFFER, FJ_PER_FF, NETWORKS } from './lowe-gulak/networks.ts';

const POWER_LIMITS = [1.1, 1.2, 1.5];
/** Of a one-stage BiCMOS gate. */
const FIXED_RATIO = 1.5;

/** From the paper's table III, for each power limit: result over bound, result over unoptimised, speed-up over CMOS. */
const PAPER: Readonly<Record<string, readonly string[]>> = {
  par16a: ['1.056 0.920 1.068', '1.056 0.916 1.073', '1.051 0.912 1.072'],
  par16b: ['1.068 0.973 1.007', '1.069 0.965 1.008', '1.061 0.959 1.015'],
  dec16a: ['1.104 0.803 1.141', '1.075 0.758 1.170', '1.088 0.750 1.151'],
  dec16b: ['1.112 0.819 1.079', '1.081 0.853 1.113', '1.090 0.853 1.096'],
  add8d: ['1.085 0.899 1.060', '1.093 0.882 1.056', '1.083 0.855 1.052'],
  add8c: ['1.090 0.877 1.074', '1.082 0.854 1.071', '1.072 0.831 1.065'],
  add8b: ['1.095 0.859 1.075', '1.097 0.845 1.059', '1.072 0.805 1.074'],
  add8a: ['1.083 0.821 1.088', '1.075 0.799 1.082', '1.070 0.772 1.095'],
  mult8a: ['1.056 0.815 1.128', '1.054 0.800 1.121', '1.051 0.778 1.128'],
};

const TITLES = [
  ...['network', 'P/Pu', 'programs', 'BiCMOS gates', 'T/bound', 'paper', 'T/line bound', 'T/Tu', 'paper'],
  ...['vs CMOS', 'paper', 'vs BiCMOS', 'vs CMOS buffers', 'vs one stage'],
];

/** `lowe-gulak [NETWORK…]` repeats table III of Lowe and Gulak: the least delay of mixed CMOS and BiCMOS under a power limit. */
export function run(args: string[]): void {
  const results = chosenAmong('network', args, Object.keys(NETWORKS)).flatMap((name) =>
    POWER_LIMITS.map((_, limit) => experiment(name, NETWORKS[name](), limit)),
  );
  console.log(
    formatTable(
      TITLES,
      results.map(({ row }) => row),
    ),
  );
  const worst = 100 * (Math.max(...results.map(({ overBound }) => overBound)) - 1);
  console.log(`Every result is within ${worst.toFixed(1)}% of its bound; the paper's are within 11.2%.`);
}

function experiment(name: string, gates: StageGate[], limit: number): { row: (string | number)[]; overBound: number } {
  const withBuffer = (buffer: BufferStage): Parameters<typeof selectBuffers>[0] => ({
    gates,
    buffer,
    fjPerFf: FJ_PER_FF,
  });
  const network = withBuffer(BICMOS_BUFFER);
  const all = (form: GateForm): GateForm[] => gates.map(() => form);
  const unoptimised = sizeStages(network, all('unbuffered'), { target: { minimise: 'cost' } });
  const options = { target: { minimise: 'delay', maxCost: POWER_LIMITS[limit] * unoptimised.powerUw } } as const;
  const { bound, iterations, result } = selectBuffers(network, options);
  // A rival that cannot keep the power limit gets more power, which flatters it.
  const speedUpOver = (rival: StageSizing): string =>
    `${rival.meetsLimits ? '' : '>'}${(rival.delayNs / result.delayNs).toFixed(3)}`;
  const [paperOverBound, paperOverUnoptimised, paperSpeedUp] = PAPER[name][limit].split(' ');
  const overBound = result.delayNs / bound.lowerBound;
  const row = [
    ...[name, POWER_LIMITS[limit], iterations.length + 1],
    `${result.gates.filter(({ bufferSize }) => bufferSize > 0).length}/${gates.length}`,
    ...[overBound.toFixed(3), paperOverBound],
    (result.delayNs / sizeStages(network, all('line'), options).lowerBound).toFixed(3),
    ...[(result.delayNs / unoptimised.delayNs).toFixed(3), paperOverUnoptimised],
    ...[speedUpOver(sizeStages(network, all('unbuffered'), options)), paperSpeedUp],
    speedUpOver(sizeStages(network, all('buffered'), options)),
    speedUpOver(selectBuffers(withBuffer(CMOS_BUFFER), options).result),
    speedUpOver(selectBuffers(withBuffer({ ...BICMOS_BUFFER, fixedRatio: FIXED_RATIO }), options).result),
  ];
  return { row, overBound };
}
