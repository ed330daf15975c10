import type { Conditions } from '../design/conditions.ts';
import { registerName } from '../design/constraints.ts';
import type { Figures, PathStep } from '../design/figures.ts';
import { RISE } from '../design/library-cell.ts';
import { areaOf, requireMapped } from '../design/mapped.ts';
import { holdsState } from '../design/master.ts';
import type { Model } from '../design/model.ts';
import { wireLengthUm } from '../design/wire.ts';
import { leastBy } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';
import { type Activity, simulateActivity } from './power/activity.ts';
import { type AttributionOptions, attributionOf } from './power/attribution.ts';
import { breakdownOf, cellUsageOf } from './power/breakdown.ts';
import { glitchPowerUw } from './power/glitch.ts';
import { PowerAnalysis } from './power/power.ts';
import { stimulusUnder } from './simulation/held-inputs.ts';
import type { Stimulus } from './simulation/random-driver.ts';
import { borrowingTimer } from './timing/constrained/borrowing.ts';
import { DesignRules } from './timing/constrained/design-rules.ts';
import { holdSlacksOf } from './timing/constrained/hold.ts';
import { indexOfSink, isOutputSink } from './timing/sinks.ts';
import type { Timer } from './timing/timer.ts';

/** Raise it with any change that moves a measured figure: results of different versions are never compared. */
export const MEASUREMENT_VERSION = 2;

export interface MeasureOptions extends AttributionOptions {
  /** By default, simulated under the stimulus. */
  readonly activity?: Activity;
  /** How the inputs behave, where the activity or the glitches are simulated. */
  readonly stimulus?: Stimulus;
  /** Adds `glitchUw`, which takes a timed simulation. */
  readonly glitches?: boolean;
}

/** The area, delay and power of a mapped netlist. */
export function measure(netlist: Model, conditions: Conditions, options: MeasureOptions = {}): Figures {
  requireMapped(netlist);
  const timer = borrowingTimer(netlist, conditions);
  if (!Number.isFinite(timer.delayNs())) {
    throw new InputError("the loads or slews are so far beyond the library's tables that no delay can be stated");
  }
  const stimulus = stimulusUnder(conditions, netlist, options.stimulus);
  const activity = options.activity ?? simulateActivity(netlist, stimulus);
  const power = new PowerAnalysis(netlist, conditions, activity, timer);
  const breakdown = breakdownOf(netlist, power);
  const cellUsage = cellUsageOf(netlist, breakdown);
  const figures: Figures = {
    cells: cellUsage.reduce((cells, { count }) => cells + count, 0),
    area: areaOf(netlist),
    delayNs: timer.delayNs(),
    ...verdictOf(timer),
    endpoint: endpointOf(timer),
    ...power.totals(),
    ...(options.glitches ? { glitchUw: glitchPowerUw(timer, stimulus) } : {}),
    ...wireFiguresOf(netlist),
    groupsUw: breakdown.groupsUw,
    ...attributionOf(netlist, breakdown, options),
    cellUsage,
    criticalPath: criticalPathOf(timer),
  };
  power.dispose();
  return figures;
}

function verdictOf(timer: Timer): Pick<Figures, 'slackNs' | 'holdSlackNs' | 'violations'> {
  const { constraints } = timer.conditions;
  if (!constraints) return {};
  const slackNs = timer.worstSlackNs();
  const violations = new DesignRules(timer, constraints).violations();
  if (slackNs !== undefined && slackNs < 0) {
    const from = timer.model.describeNet(timer.criticalPath()[0].net);
    const lateNs = Number(-slackNs.toPrecision(4));
    violations.unshift(`timing is missed by ${lateNs} ns, on the path from ${from} to ${endpointOf(timer)}`);
  }
  const { dropped = [] } = constraints;
  if (dropped.length > 0) {
    violations.push(
      `timing is not fully checked: ${dropped[0]}${dropped.length > 1 ? ` and ${dropped.length - 1} more` : ''} could not be applied`,
    );
  }
  const holdSlackNs = [...holdSlacksOf(timer.model, timer.conditions).values()].reduce(
    (a, b) => Math.min(a, b),
    Infinity,
  );
  return { ...(slackNs !== undefined && { slackNs }), ...(holdSlackNs < Infinity && { holdSlackNs }), violations };
}

/** A register goes by the name that it has in the source, and any other cell's pin by the cell's. */
function endpointOf(timer: Timer): string | undefined {
  const last = timer.criticalPath().at(-1);
  if (!last) return undefined;
  const { model } = timer;
  const { graph, paths } = timer.inspect();
  const sink = leastBy(graph.sinksOf(last.net), (own) => -paths.endingAtNs(last.net, own, last.edge)) as number;
  const index = indexOfSink(sink);
  if (isOutputSink(sink)) return model.entity.outputNames[index];
  const cell = model.pinCell(index);
  const master = model.libraryCell(cell);
  if (holdsState(model.master(cell)) && !master?.macro) return registerName(model, cell);
  return `${model.cellName(cell) ?? master?.name}/${master?.inputs[model.pinIndex(index)].name}`;
}

function wireFiguresOf(netlist: Model): Pick<Figures, 'wireLengthUm'> {
  let totalUm: number | undefined;
  for (let net = 0; net < netlist.netCount; net++) {
    const wire = netlist.wire(net);
    if (wire?.pointsUm) totalUm = (totalUm ?? 0) + wireLengthUm(wire);
  }
  return totalUm === undefined ? {} : { wireLengthUm: totalUm };
}

function criticalPathOf(timer: Timer): PathStep[] {
  const { model } = timer;
  return timer.criticalPath().map(({ net, edge, arrivalNs }) => ({
    net: model.describeNet(net),
    ...(model.isInput(net) ? {} : { cell: model.libraryCell(model.driverCell(net))?.name }),
    edge: edge === RISE ? 'rise' : 'fall',
    arrivalNs,
    slewNs: timer.slewNs(net, edge),
    loadFf: timer.loadFf(net, edge),
  }));
}
