import { FALL, RISE } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { applyFirst, type Estimate, Site, type SiteContext } from './site.ts';

const MAX_PASSES = 8;
const MAX_VERSIONS_TRIED = 3;
/** A pass that saves less than this share of the power is the last. */
const MIN_PASS_GAIN = 5e-4;

/**
 * Gives gates with slack cheaper versions, keeping the delay within `targetNs`. Those that save most for the
 * delay that they add go first. It also takes load off the critical path, where a stalled descent can then go on.
 */
export function relax(context: SiteContext, targetNs: number): void {
  const { sizing } = context;
  const { model, power, limits } = sizing;
  const nets = model.cells().flatMap(
    (cell) =>
      model
        .netsOf(cell)
        .subarray(model.inputCount(cell))
        .find((net) => net !== NONE) ?? [],
  );
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const beforeUw = power.powerUw();
    const ranked = nets
      .map((net) => ({ net, merit: savingsAt(Site.at(net, context), net, context, targetNs)[0]?.merit }))
      .filter(({ merit }) => merit !== undefined)
      .sort((a, b) => b.merit - a.merit);
    for (const { net } of ranked) {
      const site = Site.at(net, context) as Site;
      const moves = savingsAt(site, net, context, targetNs).slice(0, MAX_VERSIONS_TRIED);
      const powerUw = limits.goal === 'area' ? Math.max(limits.maxPowerUw, power.powerUw()) : power.powerUw();
      applyFirst(sizing, site, moves, { delayNs: targetNs, powerUw });
    }
    if (Math.abs(beforeUw - power.powerUw()) <= MIN_PASS_GAIN * beforeUw) break;
  }
}

/** The versions that save something and seem to fit in the gate's slack, best first. */
function savingsAt(
  site: Site | undefined,
  net: number,
  { sizing }: SiteContext,
  targetNs: number,
): (Estimate & { merit: number })[] {
  if (!site) return [];
  const { timer, limits } = sizing;
  const slacksNs = ([RISE, FALL] as const).map(
    (edge) => targetNs - timer.arrivalNs(net, edge) - timer.downstreamDelayNs(net, edge),
  );
  const minLossNs = 1e-3 * timer.delayNs() || 1;
  return [...site.otherSizes(), ...site.otherOrders()]
    .map((version) => {
      const move = site.estimate(version);
      const saving = limits.goal === 'area' ? site.present.size.area - version.size.area : -move.costUw;
      return { ...move, merit: saving / Math.max(minLossNs, -move.gainsNs[RISE], -move.gainsNs[FALL]) };
    })
    .filter(({ merit, gainsNs }) => merit > 0 && gainsNs.every((gainNs, edge) => -gainNs <= slacksNs[edge]))
    .sort((a, b) => b.merit - a.merit);
}
