import type { Conditions } from '../../engine/design/conditions.ts';
import type { Model } from '../../engine/design/model.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { Bisection } from '../../engine/physical/placement/bisection.ts';
import { placementFaults } from '../../engine/physical/placement/faults.ts';
import { routeGlobally } from '../../engine/physical/routing/route.ts';
import { cellAreasUm2, placeableConditions, technologyOf } from '../../engine/physical/technology.ts';
import { Random } from '../../engine/support/random.ts';
import { type GeneratorSpec, generatedFile } from '../../suites/generators/generate.ts';
import { formatTable } from '../system/terminal/table.ts';
import { tenfoldGrowth, withCpuSeconds } from './common/cpu-time.ts';

/** About 5,000 cells and over 50,000: of local wiring with a clock, and of wiring that goes everywhere. */
const PAIRS: readonly (readonly GeneratorSpec[])[] = [
  [{ multiplier: { bits: 22, stages: 4 } }, { multiplier: { bits: 67, stages: 4 } }],
  [{ rom: { addressBits: 11, dataBits: 7 } }, { rom: { addressBits: 14, dataBits: 10 } }],
];
const TITLES = [
  'circuit',
  'cells',
  'place, CPU s',
  'route, CPU s',
  'growth for 10 × cells',
  'wire, mm',
  'overflow, %',
  'faults',
];

/** `layout-scaling [LIBERTY [LEF…]]`: the time and memory that placement and global routing take. */
export async function run([liberty, ...lef]: string[]): Promise<void> {
  const conditions = placeableConditions(loadConditions(liberty ? { liberty: [liberty], lef } : {}));
  const mapped = async (spec: GeneratorSpec): Promise<Model> =>
    (await synthesize(readCircuit(generatedFile(spec)), conditions, { flow: 'baseline' })).netlist;
  // Otherwise the first circuit would pay for compiling the engine, and flatter the growth.
  layOut(await mapped({ multiplier: { bits: 12 } }), conditions);
  const rows: (string | number)[][] = [];
  for (const pair of PAIRS) {
    let smaller: { cells: number; seconds: number } | undefined;
    for (const spec of pair) {
      const netlist = await mapped(spec);
      const { placing, routing, figures } = layOut(netlist, conditions);
      const [cells, seconds] = [netlist.cells().length, placing + routing];
      const growth = smaller && tenfoldGrowth(seconds / smaller.seconds, cells / smaller.cells);
      rows.push([
        netlist.entity.name,
        cells,
        placing.toFixed(1),
        routing.toFixed(1),
        growth?.toFixed(1) ?? '',
        ...figures,
      ]);
      smaller = { cells, seconds };
    }
  }
  console.log(formatTable(TITLES, rows));
  console.log(`Peak memory of the process, mapping included: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
}

/** As a flow does it: with uneven weights, and asking for the lengths at each level. */
function layOut(
  netlist: Model,
  conditions: Conditions,
): { placing: number; routing: number; figures: (string | number)[] } {
  const technology = technologyOf(conditions);
  const random = new Random(1);
  const netWeights = Float64Array.from({ length: netlist.netCount }, () => 10 ** random.fraction());
  const level = { areasUm2: cellAreasUm2(netlist, technology), netWeights };
  const [, placing] = withCpuSeconds(() => {
    const bisection = new Bisection(netlist, technology, { seed: 1, ...level });
    while (bisection.split(level)) bisection.lengthsUm();
    bisection.finish(level);
  });
  const [{ lengthUm, overflowUm }, routing] = withCpuSeconds(() => routeGlobally(netlist, technology));
  const faults = placementFaults(netlist, technology).length;
  return {
    placing,
    routing,
    figures: [(lengthUm / 1000).toFixed(0), ((100 * overflowUm) / lengthUm).toFixed(1), faults],
  };
}
