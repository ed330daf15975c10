import type { Conditions } from '../../engine/design/conditions.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { shrinkQuickly } from '../../engine/logic/scripts.ts';
import { chooseMapping } from '../../engine/physical/closure/choose-mapping.ts';
import { layOutAtConstantDelay } from '../../engine/physical/closure/constant-delay-layout.ts';
import { iterateConventionally, layOutConventionally } from '../../engine/physical/closure/conventional-layout.ts';
import { DelayBudgets } from '../../engine/physical/closure/delay-budgets.ts';
import type { Layout, LayoutTask } from '../../engine/physical/closure/task.ts';
import { WireModel } from '../../engine/physical/closure/wire-model.ts';
import { Scalings } from '../../engine/physical/constant-delay/scaling.ts';
import { placeableConditions, technologyOf } from '../../engine/physical/technology.ts';
import { sum } from '../../engine/support/statistics.ts';
import { formatTable } from '../system/terminal/table.ts';
import { circuitNamed } from './common/circuits.ts';
import { layoutConditions } from './common/layout-conditions.ts';
import { percentAbove } from './common/percent.ts';

/** The areas of the paper's table 1, in 1000 µm²: the iterated conventional flow, and constant delay without remapping. */
const PAPER: Readonly<Record<string, readonly [number, number]>> = {
  C432: [6.34, 5.87],
  C499: [17.5, 15.0],
  C880: [12.8, 10.3],
  C1355: [20.9, 19.5],
  C2670: [26.7, 22.1],
  C3540: [49.2, 36.2],
  C5315: [70.2, 56.4],
  C6288: [83.0, 82.8],
  C7552: [89.0, 75.9],
};

/** The paper's iterated flow ends up to about 1% late, and ours may too. */
const TOLERANCE = 1.01;

const FLOWS = ['once', 'iterated', 'constant delay', 'remapped'] as const;

interface Row {
  readonly name: string;
  readonly targetNs: number;
  readonly layouts: readonly Layout[];
  readonly runs: number;
}

/**
 * `sulimma [CIRCUIT…]` repeats table 1 of "Improving placement under the constant delay model". As there, a generator makes
 * cells of any size, and inputs have unlimited strength. The generator scales sky130hd's cells, and the shared timer judges
 * each routed layout.
 */
export async function run(args: string[]): Promise<void> {
  const conditions = placeableConditions({ ...(await layoutConditions()), driver: undefined });
  const rows: Row[] = [];
  for (const name of args.length > 0 ? args : Object.keys(PAPER)) rows.push(await study(name, conditions));
  const totals = FLOWS.map((_, flow) => sum(rows.map(({ layouts }) => layouts[flow].area)));
  const paperTotals = [0, 1].map((flow) => sum(rows.map(({ name }) => PAPER[name]?.[flow] ?? Number.NaN)));
  const totalRow = ['total', '', ...totals.flatMap((area) => [area.toFixed(0), '']), ''];
  console.log(
    formatTable(
      ['circuit', 'target ns', ...FLOWS.flatMap((flow) => [`${flow} µm²`, 'delay']), 'runs', 'saving', 'paper'],
      [...rows.map(cellsOf), [...totalRow, savingOf(totals.slice(1)), savingOf(paperTotals)]],
    ),
  );
}

async function study(name: string, conditions: Conditions): Promise<Row> {
  const network = networkOf(await circuitNamed(name));
  const graphs = [shrinkQuickly(network.aig, network.aig.depth)];
  const untargeted: LayoutTask = {
    conditions,
    technology: technologyOf(conditions),
    scalings: new Scalings(conditions.library, 'generator'),
    aim: { targetNs: Infinity, rate: 1 },
    effort: 1,
    seed: 1,
    stage: (_, step) => step(),
    note: (text) => console.error(`${name}: ${text}`),
  };
  const source = chooseMapping(network, graphs, untargeted);
  // The paper's designer picks a point on the estimated curve of area against delay. Ours has their least product.
  const estimate = new DelayBudgets(source().netlist, untargeted, new WireModel(untargeted));
  estimate.divideRoughly();
  estimate.refine();
  const targetNs = Number(estimate.plannedNs.toPrecision(3));
  const task = { ...untargeted, aim: { targetNs, rate: 1 } };
  const iterated = iterateConventionally(source, { ...task, aim: { targetNs: TOLERANCE * targetNs, rate: 1 } });
  const atConstantDelay = [false, true].map((remap) =>
    layOutAtConstantDelay(source(), task, { shares: 'least-area', remap }),
  );
  return {
    name,
    targetNs,
    layouts: [layOutConventionally(source, task), iterated, ...atConstantDelay],
    runs: iterated.runs,
  };
}

function cellsOf({ name, targetNs, layouts, runs }: Row): string[] {
  const figures = layouts.flatMap(({ area, delayNs }) => [area.toFixed(0), percentAbove(delayNs, targetNs)]);
  const saving = savingOf(layouts.slice(1).map(({ area }) => area));
  return [name, String(targetNs), ...figures, String(runs), saving, savingOf(PAPER[name] ?? [])];
}

function savingOf([conventional, constantDelay]: readonly number[]): string {
  return conventional > 0 ? `${(100 * (1 - constantDelay / conventional)).toFixed(1)}%` : '';
}
