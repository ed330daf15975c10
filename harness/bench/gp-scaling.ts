import { parseArgs } from 'node:util';
import { measure } from '../../engine/analysis/measure.ts';
import type { Conditions } from '../../engine/design/conditions.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { generatedFile } from '../../suites/generators/generate.ts';
import { formatFigure, formatTable } from '../system/terminal/table.ts';
import { cpuSeconds, tenfoldGrowth } from './common/cpu-time.ts';
import { headlineConditions } from './common/headline.ts';

/** The second has about ten times the gates of the first. */
const BITS = [16, 53];
const WARM_UP_BITS = 10;
const STAGES = 3;

interface Timing {
  readonly gates: number;
  readonly seconds: number;
  readonly delayRatio: number;
  readonly powerRatio: number;
}

/**
 * `gp-scaling [BITS…] [--balanced]`: the time and memory of `gp-sizing` on pipelined multipliers as `baseline` maps them,
 * for the least power at that netlist's delay, or for the least power × delay.
 */
export async function run(args: string[]): Promise<void> {
  const { positionals, values } = parseArgs({
    args,
    allowPositionals: true,
    options: { balanced: { type: 'boolean' } },
  });
  const conditions = await headlineConditions();
  // Otherwise the first circuit would pay for compiling the engine, and flatter the growth.
  await time(WARM_UP_BITS, conditions, values.balanced);
  const rows: (string | number)[][] = [];
  let previous: Timing | undefined;
  for (const bits of positionals.length > 0 ? positionals.map(Number) : BITS) {
    const timing = await time(bits, conditions, values.balanced);
    const { gates, seconds, delayRatio, powerRatio } = timing;
    const growth = previous && tenfoldGrowth(seconds / previous.seconds, gates / previous.gates);
    const peakMb = Math.round(process.resourceUsage().maxRSS / 1024);
    rows.push([
      bits,
      gates,
      seconds.toFixed(1),
      growth?.toFixed(1) ?? '',
      peakMb,
      formatFigure(delayRatio),
      formatFigure(powerRatio),
    ]);
    previous = timing;
  }
  console.log(
    formatTable(['bits', 'gates', 'CPU s', 'growth for 10 × gates', 'peak MB', 'delay ratio', 'power ratio'], rows),
  );
}

async function time(bits: number, conditions: Conditions, isBalanced = false): Promise<Timing> {
  const source = readCircuit(generatedFile({ multiplier: { bits, stages: STAGES } }));
  const { netlist } = await synthesize(source, conditions, { flow: 'baseline' });
  const before = measure(netlist, conditions);
  const start = cpuSeconds();
  const sized = await synthesize(netlist, conditions, {
    flow: 'gp-sizing',
    maxDelayNs: isBalanced ? undefined : before.delayNs,
  });
  const seconds = cpuSeconds() - start;
  const after = measure(sized.netlist, conditions);
  return {
    gates: before.cells,
    seconds,
    delayRatio: after.delayNs / before.delayNs,
    powerRatio: after.powerUw / before.powerUw,
  };
}
