import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { ContinuousSizing } from '../../../engine/methods/geometric-sizing/continuous-sizing.ts';
import type { GeometricProgram } from '../../../engine/methods/geometric-sizing/solver/program.ts';
import { wholeNetlist } from '../../../engine/methods/geometric-sizing/stages.ts';
import { Costs } from '../../../engine/optimise/sizing/costs.ts';
import { limitsOf, type SizingLimits } from '../../../engine/optimise/sizing/limits.ts';
import { Sizing } from '../../../engine/optimise/sizing/sizing.ts';

/** Three programs that `gp-sizing` would solve for a netlist, by name. The netlist as it is keeps their limits. */
export function programsOf(netlist: Model, conditions: Conditions): Map<string, GeometricProgram> {
  const build = (limits: Partial<SizingLimits>, fit: 'global' | 'local'): GeometricProgram => {
    const sizing = new Sizing(netlist, conditions, limitsOf(limits));
    const { program } = new ContinuousSizing(sizing, new Costs(sizing)).programOf(wholeNetlist(netlist), fit, Infinity);
    sizing.dispose();
    return program;
  };
  const sizing = new Sizing(netlist, conditions, limitsOf({}));
  const { delayNs, powerUw } = sizing.best.score;
  const maxSlewNs = Math.max(...Array.from({ length: netlist.netCount }, (_, net) => sizing.timer.slewNs(net)));
  const maxInputFf = Math.max(...Array.from(netlist.inputs, (net) => sizing.timer.loadFf(net))) * 1.05;
  sizing.dispose();
  return new Map([
    ['power, local fit', build({ maxDelayNs: delayNs, maxSlewNs }, 'local')],
    ['delay, local fit', build({ maxPowerUw: 1.1 * powerUw, maxInputFf }, 'local')],
    ['product, global fit', build({}, 'global')],
  ]);
}
