import type { Conditions } from '../../engine/design/conditions.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { resyn } from '../../engine/logic/scripts.ts';
import { factorCover } from '../../engine/logic/two-level/factor-cover.ts';
import { formatTable } from '../system/terminal/table.ts';
import { circuitNamed } from './common/circuits.ts';
import { cpuSeconds, tenfoldGrowth } from './common/cpu-time.ts';
import { headlineConditions } from './common/headline.ts';

/** Each has about ten times the nodes of the one before. */
const CIRCUITS = ['rom7x12', 'rom11x11', 'rom14x16'];

interface Timing {
  readonly nodes: number;
  /** Of the whole flow, then of its reordering alone. */
  readonly seconds: readonly [number, number];
}

/** `opt-p-scaling [CIRCUIT…]`: how the CPU time of `opt-p` grows from each circuit to the next. */
export async function run(args: string[]): Promise<void> {
  const names = args.length > 0 ? args : CIRCUITS;
  const conditions = await headlineConditions();
  // Otherwise the first circuit would pay for compiling the engine, and flatter the growth.
  for (let warmUp = 0; warmUp < 3; warmUp++) await time(names[0], conditions);
  const rows: (string | number)[][] = [];
  let previous: Timing | undefined;
  for (const name of names) {
    const timing = await time(name, conditions);
    const columns = timing.seconds.flatMap((seconds, part) => {
      const growth = previous && tenfoldGrowth(seconds / previous.seconds[part], timing.nodes / previous.nodes);
      return [seconds.toFixed(2), growth?.toFixed(1) ?? ''];
    });
    rows.push([name, timing.nodes, ...columns]);
    previous = timing;
  }
  const growthTitle = 'growth for 10 × nodes';
  console.log(formatTable(['circuit', 'nodes', 'flow, CPU s', growthTitle, 'reordering, CPU s', growthTitle], rows));
}

async function time(name: string, conditions: Conditions): Promise<Timing> {
  const source = await circuitNamed(name);
  const nodes = resyn(networkOf(source, factorCover).aig).andCount;
  const start = cpuSeconds();
  let lastStageEnd = start;
  let reordering = 0;
  const onStage = (stage: string): void => {
    if (stage === 'reorder') reordering += cpuSeconds() - lastStageEnd;
    lastStageEnd = cpuSeconds();
  };
  await synthesize(source, conditions, { flow: 'opt-p', onStage });
  return { nodes, seconds: [cpuSeconds() - start, reordering] };
}
