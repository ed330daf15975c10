import type { Conditions } from '../../../design/conditions.ts';
import type { Model } from '../../../design/model.ts';
import { builtIn } from '../../../testing/netlists.ts';
import { Bisection } from '../../placement/bisection.ts';
import { cellAreasUm2, technologyOf } from '../../technology.ts';

/** Places a netlist for least wire, and returns it. */
export function placed(netlist: Model, { conditions = builtIn as Conditions, utilisation = undefined } = {}): Model {
  const technology = technologyOf(conditions);
  const areasUm2 = cellAreasUm2(netlist, technology);
  const bisection = new Bisection(netlist, technology, { seed: 1, areasUm2, utilisation });
  netlist.placement = bisection.finish({ areasUm2, netWeights: new Float64Array(netlist.netCount).fill(1) });
  return netlist;
}
