/** Our global routing of osu018 placements, beside qrouter's detailed routing of the same. */
import { existsSync } from 'node:fs';
import type { Conditions } from '../../engine/design/conditions.ts';
import type { Model } from '../../engine/design/model.ts';
import type { Technology } from '../../engine/design/technology.ts';
import { wireCapacitanceFf, wireLengthUm } from '../../engine/design/wire.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { writeDef } from '../../engine/formats/def/write.ts';
import { readLef } from '../../engine/formats/lef/read.ts';
import { type NetName, netlistNames, plainName } from '../../engine/formats/verilog/names.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { routeGlobally } from '../../engine/physical/routing/route.ts';
import { placementOf } from '../../engine/physical/routing/terminals.ts';
import { range } from '../../engine/support/arrays.ts';
import { InputError } from '../../engine/support/errors.ts';
import { sum } from '../../engine/support/statistics.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatTable } from '../system/terminal/table.ts';
import { circuitNamed } from './common/circuits.ts';
import { type DetailedRouting, routeInDetail } from './routing/qrouter.ts';

const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells';
const CIRCUITS = ['C432', 'C880', 'C1908', 'C3540'];
const TITLES = [
  'circuit',
  'cells',
  'ours µm',
  'qrouter µm',
  'ratio',
  'error by net',
  'capacitance ratio',
  'failed nets',
];

export async function run(args: string[]): Promise<void> {
  if (!existsSync(`${OSU018}.lef`)) throw new InputError("this needs Debian's qflow-tech-osu018");
  const technology = readLef([`${OSU018}.lef`]);
  const conditions: Conditions = { ...loadConditions({ liberty: [`${OSU018}.lib`], driver: 'INVX2' }), technology };
  const rows: (string | number)[][] = [];
  for (const name of args.length > 0 ? args : CIRCUITS) {
    const options = { flow: 'conventional-placement', goal: 'area', effort: 'low' } as const;
    const { netlist } = await synthesize(await circuitNamed(name), conditions, options);
    placementOf(netlist).widelySpaced.clear();
    routeGlobally(netlist, technology);
    const def = writeDef(netlist, technology);
    const detailed = await withScratchFolder(async (folder) => routeInDetail(def, `${OSU018}.lef`, folder));
    rows.push([name, netlist.cells().length, ...comparison(netlist, technology, detailed)]);
  }
  console.log(formatTable(TITLES, rows));
}

/** The error by net is the sum of the nets' differences in length, either way, over qrouter's total. */
function comparison(netlist: Model, { layers }: Technology, detailed: DetailedRouting): string[] {
  const names = netlistNames(netlist).nets;
  const theirs = new Map([...detailed.lengthsUm].map(([net, lengths]) => [net.replaceAll('\\', ''), lengths]));
  const nets = range(netlist.netCount).flatMap((net) => {
    const wire = netlist.wire(net);
    if (!wire) return [];
    const lengths = theirs.get(plainName(names[net] as NetName));
    if (!lengths) throw new Error(`qrouter's DEF lacks the net ${netlist.describeNet(net)}`);
    const theirsFf = sum(layers.map(({ name, ffPerUm }) => (lengths.get(name) ?? 0) * ffPerUm));
    return { oursUm: wireLengthUm(wire), theirsUm: sum(lengths.values()), oursFf: wireCapacitanceFf(wire), theirsFf };
  });
  const total = (field: keyof (typeof nets)[number]): number => sum(nets.map((net) => net[field]));
  const errorUm = sum(nets.map(({ oursUm, theirsUm }) => Math.abs(oursUm - theirsUm)));
  return [
    total('oursUm').toFixed(0),
    total('theirsUm').toFixed(0),
    (total('oursUm') / total('theirsUm')).toFixed(3),
    `${((100 * errorUm) / total('theirsUm')).toFixed(1)}%`,
    (total('oursFf') / total('theirsFf')).toFixed(3),
    detailed.hasFailedNets ? 'some' : 'none',
  ];
}
