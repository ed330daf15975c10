import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import { fanoutOf } from '../../analysis/timing/constrained/design-rules.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import { limitsOf, type Score, type SizingLimits } from './limits.ts';
import { repairRules } from './repair-rules.ts';
import { Sizing } from './sizing.ts';

/**
 * Edits `sizing.model`: its sizes, its pin order and its buffers, and nothing else. Its last state is considered, and
 * so is every earlier one for which it called `sizing.keepIfBest()`.
 */
export type Sizer<Report = void> = (sizing: Sizing) => Report;

type UnmetLimits = Partial<Record<'delay' | 'power' | 'rule', string>>;

export interface SizingResult<Report> {
  /** Never worse, by `isBetter`, than the netlist that was given. */
  readonly netlist: Model;
  readonly before: Score;
  readonly after: Score;
  /** For each kind of limit that could not be met, a sentence with the best that was reached. */
  readonly unmet: UnmetLimits;
  readonly report: Report;
}

export interface SizingRequest extends Partial<SizingLimits> {
  readonly conditions: Conditions;
  /** Default: random vectors. */
  readonly stimulus?: Stimulus;
}

/** Runs a sizer on a copy of a mapped netlist. */
export function sizeNetlist<Report>(given: Model, sizer: Sizer<Report>, request: SizingRequest): SizingResult<Report> {
  const sizing = new Sizing(given.copy('sized'), request.conditions, limitsOf(request), request.stimulus);
  const before = sizing.best.score;
  const settle = (): void => {
    repairRules(sizing);
    sizing.keepIfBest();
    sizing.restore();
  };
  settle();
  const report = sizer(sizing);
  sizing.keepIfBest();
  settle();
  const result = { netlist: sizing.model, before, after: sizing.best.score, unmet: unmetLimits(sizing), report };
  sizing.dispose();
  return result;
}

function unmetLimits(sizing: Sizing): UnmetLimits {
  const { delayNs, powerUw } = sizing.best.score;
  const { maxDelayNs, maxPowerUw } = sizing.limits;
  const unmet: UnmetLimits = {};
  const reached = (value: number): string => `could not be met: the best reached is ${value.toPrecision(5)}`;
  if (delayNs > maxDelayNs) unmet.delay = `the delay limit of ${maxDelayNs} ns ${reached(delayNs)} ns`;
  if (powerUw > maxPowerUw) unmet.power = `the power limit of ${maxPowerUw} µW ${reached(powerUw)} µW`;
  const { model, timer } = sizing;
  const broken = Array.from({ length: model.netCount }, (_, net) => net).filter((net) => sizing.netExcess(net) > 0);
  const [worst] = broken.sort((a, b) => sizing.netExcess(b) - sizing.netExcess(a));
  if (worst === undefined) return unmet;
  const figures = [
    { name: 'slew', unit: ' ns', value: timer.slewNs(worst), limit: sizing.maxSlewNs(worst) },
    { name: 'load', unit: ' fF', value: timer.loadFf(worst), limit: sizing.maxLoadFf(worst) },
    { name: 'fanout', unit: '', value: fanoutOf(model, worst), limit: sizing.maxFanout(worst) },
  ];
  const [{ name, unit, value, limit }] = figures.filter((figure) => figure.value > figure.limit);
  const fault = `${name} limit of ${limit}${unit} on net ${model.describeNet(worst)} ${reached(value)}${unit}`;
  const others = broken.length > 1 ? ` (it is the worst of ${broken.length} nets)` : '';
  return { ...unmet, rule: `the ${fault}${others}` };
}
