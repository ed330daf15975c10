import { measure } from '../analysis/measure.ts';
import { simulateActivity } from '../analysis/power/activity.ts';
import { UW_PER_FJ_MHZ } from '../analysis/power/power.ts';
import { type Conditions, MHZ_NS } from '../design/conditions.ts';
import type { LibraryCell } from '../design/library-cell.ts';
import { isMapped } from '../design/mapped.ts';
import type { Model } from '../design/model.ts';
import { bound } from '../design/primitives.ts';
import { Catalog } from '../library/catalog.ts';
import { type Curve, compose, curveOf, type Design } from '../methods/geometric-sizing/curves.ts';
import { nsPerFfOf } from '../optimise/sizing/ladder.ts';
import { leastBy } from '../support/arrays.ts';
import { sum } from '../support/statistics.ts';
import type { Effort } from './flow.ts';
import { type SynthesisOptions, synthesize } from './synthesize.ts';

export interface CurveOptions {
  /** One of the sizers' flows. */
  readonly flow: string;
  readonly effort?: Effort;
  /** How many delays are tried, the least and the greatest among them. */
  readonly points: number;
  /** The share of cycles in which the circuit does an operation. */
  readonly activity: number;
  /** The loads that are tried between blocks in series. */
  readonly interfacesFf: readonly number[];
}

/** Where a block stands among others. */
interface Place {
  readonly maxInputFf: number;
  /** The next block counts the energy of the load, as that of its inputs. */
  readonly feedsBlock: boolean;
}

export async function mappedForCurve(source: Model, conditions: Conditions): Promise<Model> {
  return isMapped(source) ? source : (await synthesize(source, conditions, { flow: 'baseline' })).netlist;
}

/** The energy-delay curve of one netlist, or of several composed: `steps` are in series, and the netlists of a step side by side. */
export async function energyCurve(
  steps: readonly (readonly Model[])[],
  conditions: Conditions,
  options: CurveOptions,
): Promise<Curve> {
  const { interfacesFf, activity } = options;
  const blocks = [];
  for (const [index, netlists] of steps.entries()) {
    const feedsBlock = index < steps.length - 1;
    const inputsFf = index === 0 ? [Infinity] : interfacesFf.map((loadFf) => loadFf / netlists.length);
    // A block's inner inputs are ideal, since the block before it is sized to drive them.
    const driver = index === 0 ? conditions.driver : undefined;
    const step = [];
    for (const netlist of netlists) {
      const curves = new Map<string, Curve>();
      for (const maxInputFf of inputsFf) {
        for (const loadFf of feedsBlock ? interfacesFf : [conditions.loadFf]) {
          const blockConditions = { ...conditions, driver, loadFf };
          curves.set(
            `${maxInputFf} ${loadFf}`,
            await trace(netlist, blockConditions, { ...options, maxInputFf, feedsBlock }),
          );
        }
      }
      step.push((inputFf: number, outputFf: number): Curve => curves.get(`${inputFf} ${outputFf}`) ?? []);
    }
    blocks.push(step);
  }
  return compose({ steps: blocks, interfacesFf, loadFf: conditions.loadFf, activity });
}

/** Sizes for the least delay, the least energy, and delays between them. Each point starts from the one before. */
async function trace(netlist: Model, conditions: Conditions, options: CurveOptions & Place): Promise<Curve> {
  const { flow, effort, points, activity, maxInputFf } = options;
  const designs: Design[] = [];
  let latest = withUsableCells(netlist, conditions);
  const size = async (
    from: Model,
    cycleNs: number,
    request: SynthesisOptions,
  ): Promise<{ sized: Model; delayNs: number }> => {
    // At this clock the least power is the least energy for an operation, with leakage at its true weight.
    const clockMhz = cycleNs > 0 ? (MHZ_NS * activity) / cycleNs : conditions.clockMhz;
    const settings = { 'max-input-ff': String(maxInputFf) };
    const result = await synthesize(from, { ...conditions, clockMhz }, { flow, effort, settings, ...request });
    const design = designOf(result.netlist, conditions, options.feedsBlock);
    if (result.missed.length === 0) designs.push(design);
    return { sized: result.netlist, delayNs: design.delayNs };
  };
  const fastest = await size(latest, measure(latest, conditions).delayNs, { goal: 'delay' });
  const slowest = await size(latest, 2 * fastest.delayNs, { goal: 'power' });
  latest = fastest.sized;
  for (let point = 1; point < points - 1 && slowest.delayNs > fastest.delayNs; point++) {
    // The curve bends most near the least delay, so the points crowd there.
    const maxDelayNs = fastest.delayNs * (slowest.delayNs / fastest.delayNs) ** ((point / (points - 1)) ** 1.5);
    latest = (await size(latest, maxDelayNs, { maxDelayNs })).sized;
  }
  return curveOf(designs, activity);
}

function designOf(netlist: Model, conditions: Conditions, feedsBlock: boolean): Design {
  const activity = simulateActivity(netlist);
  const { delayNs, switchingUw, internalUw, leakageUw, area } = measure(netlist, conditions, { activity });
  const outputToggles = sum(Array.from(netlist.outputs, (net) => activity.toggleRates[net]));
  const loadFj = feedsBlock ? (outputToggles * conditions.loadFf * conditions.library.voltageV ** 2) / 2 : 0;
  return {
    delayNs,
    dynamicFj: (switchingUw + internalUw) / (conditions.clockMhz * UW_PER_FJ_MHZ) - loadFj,
    leakageUw,
    area,
  };
}

/** Gives each barred cell the usable one nearest in drive, so that one netlist serves every threshold voltage. */
function withUsableCells(netlist: Model, { library }: Conditions): Model {
  const copy = netlist.copy('curve');
  for (const cell of copy.cells()) {
    const master = copy.libraryCell(cell);
    if (!master) continue;
    const distance = (size: LibraryCell): number => Math.abs(Math.log(nsPerFfOf(size) / nsPerFfOf(master)));
    const own = library.cells.get(master.name) ?? master;
    const usable = own.dontUse ? leastBy(Catalog.of(library).sizesOf(own), distance) : own;
    copy.rebind(cell, bound(usable ?? own));
  }
  return copy;
}
