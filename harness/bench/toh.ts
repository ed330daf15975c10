import { measure } from '../../engine/analysis/measure.ts';
import type { Conditions } from '../../engine/design/conditions.ts';
import type { Model } from '../../engine/design/model.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { type GpOptions, gpSizer, SNAP_METHODS } from '../../engine/methods/geometric-sizing/sizer.ts';
import { jointSizer } from '../../engine/methods/joint-buffering/sizer.ts';
import { sizeNetlist } from '../../engine/optimise/sizing/sizer.ts';
import { type GeneratorSpec, generatedFile } from '../../suites/generators/generate.ts';
import { formatTable } from '../system/terminal/table.ts';
import { abcNetlist } from './common/abc-netlist.ts';
import { chosenAmong } from './common/arguments.ts';
import { headlineCases } from './common/headline.ts';

const BLOCKS: Readonly<Record<string, { spec: GeneratorSpec; paper: string }>> = {
  multiplier16: { spec: { multiplier: { bits: 16 } }, paper: '6% with real cells, 1% late' },
  adder108: { spec: { adder: { bits: 108, carry: 'prefix' } }, paper: '6%, continuous' },
  incrementer55: { spec: { incrementer: { bits: 55 } }, paper: '13%, continuous' },
};

/**
 * `toh [BLOCK…]` repeats Toh's case studies: the energy saved on a netlist that another tool mapped and sized, at that
 * netlist's delay. ABC stands in for his commercial tool, and sky130hd for his 90 nm library.
 */
export async function run(args: string[]): Promise<void> {
  const names = chosenAmong('block', args, Object.keys(BLOCKS));
  const [template] = await headlineCases(['rom7x9']);
  const conditions = loadConditions(template.conditions);
  const columns: Map<string, string>[] = [];
  for (const name of names) {
    const netlist = await abcNetlist({ ...template, name, circuitFile: generatedFile(BLOCKS[name].spec) }, conditions);
    columns.push(study(netlist, conditions).set('Toh', BLOCKS[name].paper));
  }
  console.log("Energy saved against ABC's netlist, and the change in delay");
  console.log(
    formatTable(
      ['', ...names],
      [...columns[0].keys()].map((row) => [row, ...columns.map((column) => column.get(row) ?? '')]),
    ),
  );
}

function study(netlist: Model, conditions: Conditions): Map<string, string> {
  const given = measure(netlist, conditions);
  // Leakage counts for one delay, as in (3-4).
  const atSpeed = { ...conditions, clockMhz: 1000 / given.delayNs };
  const givenUw = measure(netlist, atSpeed).powerUw;
  const rows = new Map([['gates', String(given.cells)]]);
  const request = { conditions: atSpeed, maxDelayNs: given.delayNs };
  const describe = (delayNs: number, powerUw: number): string => {
    const change = Number((100 * (delayNs / given.delayNs - 1)).toFixed(1));
    return `${(100 * (1 - powerUw / givenUw)).toFixed(1)}% (${change > 0 ? '+' : ''}${change}%)`;
  };
  const size = (options: GpOptions): { continuous: string; snapped: string } => {
    const { continuous, snapped } = sizeNetlist(netlist, gpSizer(options), request).report;
    return {
      continuous: describe(continuous.delayNs, continuous.cost),
      snapped: describe(snapped.delayNs, snapped.cost),
    };
  };
  rows.set('continuous, global fit', size({ fit: 'global', snap: 'nearest' }).continuous);
  for (const snap of SNAP_METHODS) {
    const { continuous, snapped } = size({ snap });
    rows.set('continuous, local fits', continuous).set(`snap=${snap}`, snapped);
  }
  const floor = sizeNetlist(netlist, gpSizer({ effort: 'low' }), { conditions: atSpeed, goal: 'power' }).after;
  const joint = sizeNetlist(netlist, jointSizer(), request).after;
  return rows
    .set('without a delay limit', describe(floor.delayNs, floor.powerUw))
    .set('joint-buffering', describe(joint.delayNs, joint.powerUw));
}
