import { measure } from '../../../engine/analysis/measure.ts';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { synthesize } from '../../../engine/flows/synthesize.ts';
import { exhaustiveSizer } from '../../../engine/methods/greedy-sizing/exhaustive.ts';
import { limitsOf, objectiveOf, type Score, type SizingLimits } from '../../../engine/optimise/sizing/limits.ts';
import { sizeNetlist } from '../../../engine/optimise/sizing/sizer.ts';

/**
 * For four tasks on a tiny netlist, what each flow reaches over what exhaustive search does; Infinity for a missed limit.
 * The limits lie between the fastest netlist and the one of least power × delay.
 */
export async function againstExhaustive(
  netlist: Model,
  conditions: Conditions,
  flows: readonly string[],
): Promise<Map<string, number[]>> {
  const ratios = new Map<string, number[]>();
  const compare = async (name: string, request: Partial<SizingLimits>): Promise<Score> => {
    const limits = limitsOf(request);
    const best = sizeNetlist(netlist, exhaustiveSizer({ orderInputs: true }), { conditions, ...limits }).after;
    const row: number[] = [];
    for (const flow of flows) {
      const figures = measure((await synthesize(netlist, conditions, { flow, ...limits })).netlist, conditions);
      const isMet = figures.delayNs <= limits.maxDelayNs && figures.powerUw <= limits.maxPowerUw;
      row.push(isMet ? objectiveOf({ ...figures, ruleExcess: 0 }, limits) / objectiveOf(best, limits) : Infinity);
    }
    ratios.set(name, row);
    return best;
  };
  const fastest = await compare('least delay', { goal: 'delay' });
  const balanced = await compare('least power × delay', { goal: 'balanced' });
  await compare('least power under a delay limit', {
    maxDelayNs: 1.001 * Math.sqrt(fastest.delayNs * balanced.delayNs),
  });
  await compare('least delay under a power limit', {
    maxPowerUw: 1.001 * Math.sqrt(fastest.powerUw * balanced.powerUw),
  });
  return ratios;
}
