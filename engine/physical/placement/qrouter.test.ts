import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { routeInDetail } from '../../../harness/bench/routing/qrouter.ts';
import { synthesize } from '../../flows/synthesize.ts';
import { writeDef } from '../../formats/def/write.ts';
import { readLef } from '../../formats/lef/read.ts';
import { parseCircuit, readCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { needData, needOsu018, needTools, scratchFolder } from '../../testing/judges.ts';
import { osu018 } from '../../testing/netlists.ts';
import { placed } from '../routing/testing/placed.ts';
import { placementFaults } from './faults.ts';
import { PlacementGraph } from './graph.ts';
import { checkRouting } from './testing/routed-def.ts';

function setting(context) {
  needTools(context, 'qrouter');
  const lef = needOsu018(context).replace(/lib$/, 'lef');
  const conditions = { ...loadConditions(osu018(context)), technology: readLef([lef]) };
  const check = (def) => checkRouting(def, readFileSync(lef, 'utf8'));
  const route = (def) => {
    const folder = scratchFolder();
    const { hasFailedNets } = routeInDetail(def, lef, folder);
    return { hasFailedNets, routed: readFileSync(join(folder, 'routed.def'), 'utf8') };
  };
  return { conditions, route, check };
}

test.for(['C432', 'C880'])('qrouter routes every net of %s as constant-delay lays it out', async (name, context) => {
  const { conditions, route, check } = setting(context);
  const source = readCircuit(needData(context, `benchmarks/hdl-benchmarks/mcnc/Combinational/blif/${name}.blif`));
  const { netlist } = await synthesize(source, conditions, { flow: 'constant-delay', effort: 'low' });
  expect(placementFaults(netlist, conditions.technology)).toEqual([]);
  const { hasFailedNets, routed } = route(writeDef(netlist, conditions.technology));
  expect(hasFailedNets).toBe(false);
  expect(check(routed)).toEqual({ faults: [], netCount: new PlacementGraph(netlist).netCount });
});

const ODD_NETS = `module odd (clk, a, y);
  input clk; input [1:0] a; output y; wire q, \\n/1[0] ;
  DFFSR r (.CLK(clk), .D(a[0]), .S(1'b1), .R(1'b1), .Q(q));
  NOR2X1 \\u[1] (.A(q), .B(1'b0), .Y(\\n/1[0] ));
  NAND2X1 v (.A(\\n/1[0] ), .B(a[1]), .Y(y));
endmodule`;

function oddDef(conditions) {
  const netlist = parseCircuit(ODD_NETS, 'odd.v', { library: conditions.library });
  return writeDef(placed(netlist, { conditions }), conditions.technology);
}

test('qrouter routes pins that are tied to the rails, buses and escaped names', (context) => {
  const { conditions, route, check } = setting(context);
  const { hasFailedNets, routed } = route(oddDef(conditions));
  expect(hasFailedNets).toBe(false);
  expect(check(routed)).toEqual({ faults: [], netCount: 7 });
});

test('the judges can fail: on cells that overlap, on a missing wire and on a short', (context) => {
  const { conditions, route, check } = setting(context);
  const def = oddDef(conditions);
  const [place] = /(?<=- v NAND2X1 ).*/.exec(def);
  expect(check(def.replace(/(?<= NOR2X1 ).*/, place)).faults).toContainEqual(expect.stringContaining('touches'));
  expect(check(def).faults).toContain('clk is open');
  const buried = def.replace(/- clk \+ NET[^;]*;/, (pin) => pin.replace(/PLACED.*\)/, 'PLACED ( -90000 -90000 )'));
  const { hasFailedNets, routed } = route(buried);
  expect(hasFailedNets || check(routed).faults.includes('clk is open')).toBe(true);
});
