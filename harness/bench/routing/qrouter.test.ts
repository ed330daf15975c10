import { expect, test } from 'vitest';
import { writeDef } from '../../../engine/formats/def/write.ts';
import { loadConditions } from '../../../engine/frontend/load-conditions.ts';
import { routeGlobally } from '../../../engine/physical/routing/route.ts';
import { placed } from '../../../engine/physical/routing/testing/placed.ts';
import { sum } from '../../../engine/support/statistics.ts';
import { needOsu018, needTools, scratchFolder } from '../../../engine/testing/judges.ts';
import { osu018, randomNetlist } from '../../../engine/testing/netlists.ts';
import { routeInDetail } from './qrouter.ts';

test("our wires are within a tenth of the length of qrouter's", (context) => {
  needTools(context, 'qrouter');
  const lef = needOsu018(context).replace(/lib$/, 'lef');
  const conditions = loadConditions({ ...osu018(context), lef: [lef] });
  const netlist = placed(randomNetlist(1, { inputs: 16, gates: 200, outputs: 30 }, conditions), { conditions });
  const { lengthUm } = routeGlobally(netlist, conditions.technology);
  const { hasFailedNets, lengthsUm } = routeInDetail(writeDef(netlist, conditions.technology), lef, scratchFolder());
  expect(hasFailedNets).toBe(false);
  const ratio = lengthUm / sum([...lengthsUm.values()].flatMap((layers) => [...layers.values()]));
  expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
});
