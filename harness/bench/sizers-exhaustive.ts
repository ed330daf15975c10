import { SIZING_FLOW_NAMES } from '../../engine/flows/flow-table.ts';
import { geometricMean } from '../../engine/support/statistics.ts';
import { positiveInteger } from '../cli/options/option-values.ts';
import { formatTable } from '../system/terminal/table.ts';
import { headlineConditions } from './common/headline.ts';
import { againstExhaustive } from './sizers-exhaustive/against-exhaustive.ts';
import { tinyNetlist } from './sizers-exhaustive/tiny-netlists.ts';

const NETLISTS = 10;
const MAX_COMBINATIONS = 60_000;
const LOADS_FF = [5, 20, 60];

/** `sizers-exhaustive [COUNT]`: each sizer against exhaustive search over sizes and pin orders, on tiny random netlists. */
export async function run(args: string[]): Promise<void> {
  const sky130 = await headlineConditions();
  const byTask = new Map<string, number[][]>();
  for (let seed = 1; seed <= (args.length > 0 ? positiveInteger(args[0]) : NETLISTS); seed++) {
    const conditions = { ...sky130, loadFf: LOADS_FF[seed % LOADS_FF.length] };
    const netlist = tinyNetlist(conditions, seed, MAX_COMBINATIONS);
    const ratios = await againstExhaustive(netlist, conditions, SIZING_FLOW_NAMES);
    console.error(
      `${netlist.cells().length} gates:`,
      [...ratios.values()].map((row) => row.map((ratio) => ratio.toFixed(3))).join('  '),
    );
    for (const [task, row] of ratios) byTask.set(task, [...(byTask.get(task) ?? []), row]);
  }
  const describe = (ratios: number[]): string => {
    const met = ratios.filter(Number.isFinite);
    const missed = met.length < ratios.length ? `, ${ratios.length - met.length} missed` : '';
    return `${geometricMean(met).toFixed(3)} (${Math.max(...met).toFixed(3)})${missed}`;
  };
  const rows = [...byTask].map(([task, all]) => [
    task,
    ...SIZING_FLOW_NAMES.map((_, flow) => describe(all.map((row) => row[flow]))),
  ]);
  console.log('Result over that of exhaustive search: geometric mean (worst). Only joint-buffering may add buffers.');
  console.log(formatTable(['task', ...SIZING_FLOW_NAMES], rows));
}
