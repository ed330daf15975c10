/**
 * Hold, removal and clock-gating hold checks: the earliest arrival of each class of paths, at the fastest slews. No
 * optimiser asks for them, so this is one pass over the timing graph, and does not follow edits. Wires delay as they do
 * for setup, but do not shield their drivers.
 */
import type { Conditions } from '../../../design/conditions.ts';
import {
  type ClockEvent,
  type Constraints,
  type Exception,
  edgePairKey,
  NO_CLOCK,
  type PathRule,
} from '../../../design/constraints.ts';
import { EDGES, type Edge, isLatch } from '../../../design/library-cell.ts';
import { type Model, NONE } from '../../../design/model.ts';
import { lookUp } from '../../../library/table.ts';
import { derateUnder, type TimingGraph } from '../graph.ts';
import { indexOfSink, isOutputSink, sinkOfPin } from '../sinks.ts';
import { Timer } from '../timer.ts';
import { Deadlines, strongestRules } from './deadlines.ts';
import { type PathClass, PathClasses } from './path-classes.ts';
import { holdRelationNs } from './relation.ts';

/** The hold slack at each sink that has a check. */
export function holdSlacksOf(model: Model, conditions: Conditions): Map<number, number> {
  const constraints = conditions.constraints?.hold;
  if (constraints?.periodNs === undefined) return new Map();
  // Its loads, wires, constants and clocks are used, and none of its paths.
  const timer = new Timer(model, { ...conditions, constraints: { ...constraints, periodNs: undefined } });
  const order = timer.updateInOrder();
  timer.dispose();
  const paths = new EarlyPaths(timer.graph, constraints);
  const slacksNs = new Map<number, number>();
  for (const net of order) {
    paths.propagate(net);
    for (const sink of timer.graph.sinksOf(net)) {
      const slackNs = Math.min(...EDGES.map((edge) => paths.slackNs(net, sink, edge)));
      if (slackNs < Infinity) slacksNs.set(sink, slackNs);
    }
  }
  return slacksNs;
}

class EarlyPaths {
  private readonly graph: TimingGraph;
  private readonly constraints: Constraints;
  private readonly classes: PathClasses;
  private readonly deadlines: Deadlines;
  // By 2 * net + edge; the times then by class.
  private readonly slewsNs: Float64Array;
  private readonly timesNs: (Map<number, number> | undefined)[] = [];

  constructor(graph: TimingGraph, constraints: Constraints) {
    this.graph = graph;
    this.constraints = constraints;
    this.classes = new PathClasses(graph, constraints);
    this.deadlines = new Deadlines(graph, constraints, this.classes);
    this.slewsNs = new Float64Array(2 * graph.model.netCount);
  }

  propagate(net: number): void {
    const { graph, classes, constraints, slewsNs } = this;
    const { model } = graph;
    const cell = model.driverCell(net);
    const isInput = model.isInput(net);
    const isStart = isInput ? !graph.cases?.isConstant(net) : graph.cells.isClocked(net);
    const derate = isInput ? (constraints.derates.net ?? 1) : derateUnder(constraints, model, cell, 'cell');
    for (const edge of EDGES) {
      const times = new Map<number, number>();
      const reach = (before: number, ns: number): void => {
        const pathClass = classes.afterNet(before, net, edge);
        if (pathClass !== NONE) times.set(pathClass, Math.min(ns, times.get(pathClass) ?? Infinity));
      };
      const starts = isStart ? classes.startsAt(net).filter((start) => start.edge === edge) : [];
      const arcs = graph.tables[net].arcs.filter(({ outputEdge }) => outputEdge === edge);
      const loadFf = graph.loadsFf[2 * net + edge];
      let slewNs = arcs.length > 0 ? Infinity : 0;
      if (isInput && arcs.length === 0) for (const { pathClass, ns } of starts) reach(pathClass, ns);
      for (const arc of arcs) {
        const pin = isInput || isStart ? NONE : model.inputPin(cell, arc.input);
        const source = pin === NONE ? NONE : model.pinNet(pin);
        const clockSlewNs = isStart && !isInput ? (graph.clocking?.of(cell).launchSlewNs ?? 0) : 0;
        const inputSlewNs = source === NONE ? clockSlewNs : slewsNs[2 * source + arc.inputEdge];
        const delayNs = derate * (lookUp(arc.delayNs, inputSlewNs, loadFf) - (isInput ? lookUp(arc.delayNs, 0, 0) : 0));
        slewNs = Math.min(slewNs, lookUp(arc.slewNs, inputSlewNs, loadFf));
        for (const { pathClass, ns } of starts) reach(pathClass, ns + delayNs);
        for (const [pathClass, ns] of this.timesNs[2 * source + arc.inputEdge] ?? []) {
          const wireNs = graph.wireNs(source, sinkOfPin(pin), arc.inputEdge);
          reach(classes.afterSink(pathClass, sinkOfPin(pin), arc.inputEdge), ns + wireNs + delayNs);
        }
      }
      slewsNs[2 * net + edge] = slewNs;
      if (times.size > 0) this.timesNs[2 * net + edge] = times;
    }
  }

  /** Infinity where nothing is checked. */
  slackNs(net: number, sink: number, edge: Edge): number {
    const { graph, classes } = this;
    const marginNs = graph.cases?.isHeld(sink) ? -Infinity : this.marginNs(net, sink, edge);
    if (marginNs === -Infinity) return Infinity;
    const master = isOutputSink(sink) ? undefined : graph.cells.of(graph.model.pinCell(indexOfSink(sink)));
    let slackNs = Infinity;
    for (const [before, ns] of this.timesNs[2 * net + edge] ?? []) {
      const path = classes.all[classes.afterSink(before, sink, edge)];
      for (const { capture, exceptions } of path ? this.deadlines.checksAt(path, sink, edge) : []) {
        if (capture.delaysNs[edge] === -Infinity) continue;
        const closing = isLatch(master) ? { ...capture, edge: (capture.edge ^ 1) as Edge } : capture;
        const requiredNs =
          this.requiredNs(path, closing, exceptions, isOutputSink(sink)) + marginNs - capture.delaysNs[edge];
        slackNs = Math.min(slackNs, ns + graph.wireNs(net, sink, edge) - requiredNs);
      }
    }
    return slackNs;
  }

  private marginNs(net: number, sink: number, edge: Edge): number {
    const { model, cells, clocking } = this.graph;
    const pin = indexOfSink(sink);
    if (isOutputSink(sink) || clocking?.gatingCaptures(pin)) return 0;
    const cell = model.pinCell(pin);
    const master = cells.of(cell);
    const all = (master?.storage ?? master?.clockGate ?? master?.macro) && master?.inputs[model.pinIndex(pin)].checks;
    const checks = all?.filter((check) => check.edge === edge && (check.kind === 'hold' || check.kind === 'removal'));
    if (!checks?.length) return -Infinity;
    const clockSlewNs = clocking?.of(cell).captureSlewNs ?? 0;
    const marginsNs = checks.map(({ marginNs }) => lookUp(marginNs, this.slewsNs[2 * net + edge], clockSlewNs));
    return derateUnder(this.constraints, model, cell, 'check') * Math.max(...marginsNs);
  }

  /** After the launching edge; −∞ if the path is not timed. */
  private requiredNs(
    path: PathClass,
    capture: ClockEvent,
    exceptions: readonly Exception[],
    isOutput: boolean,
  ): number {
    const { clocks, pairUncertaintiesNs } = this.constraints;
    const sharedNs = path.clock === capture.clock ? Math.min(path.spreadNs ?? 0, capture.spreadNs ?? 0) : 0;
    const lateNs =
      capture.latencyNs - sharedNs + (pairUncertaintiesNs.get(edgePairKey(path, capture)) ?? capture.uncertaintyNs);
    const [rule] = strongestRules(exceptions);
    if (rule?.kind === 'max-delay')
      return rule.delayNs + (rule.ignoresLatency ? path.latencyNs : isOutput ? 0 : lateNs);
    if (rule?.kind === 'false' || path.clock === NO_CLOCK || capture.clock === NO_CLOCK) return -Infinity;
    const shiftNs = (isHold: boolean): number => {
      const rules = strongestRules(
        exceptions.filter(({ rule: own }) => own.kind === 'multicycle' && !!own.isHold === isHold),
      );
      const shiftOf = (own: PathRule | undefined): number =>
        own?.kind === 'multicycle'
          ? (own.cycles - Number(!isHold)) * clocks[(own.of === 'launch' ? path : capture).clock].periodNs
          : 0;
      return Math.min(...rules.map(shiftOf));
    };
    return (
      holdRelationNs(clocks[path.clock], path.edge, clocks[capture.clock], capture.edge) +
      shiftNs(false) -
      shiftNs(true) +
      lateNs
    );
  }
}
