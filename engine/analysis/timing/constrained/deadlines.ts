import {
  type ClockEvent,
  type Constraints,
  type Exception,
  edgePairKey,
  NO_CLOCK,
  type PathRule,
} from '../../../design/constraints.ts';
import type { Edge } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { NEVER, type TimingGraph } from '../graph.ts';
import { indexOfSink, isOutputSink } from '../sinks.ts';
import { hasClockEdge, type PathClass, type PathClasses, UNCLOCKED } from './path-classes.ts';
import { relationNs } from './relation.ts';

const RULE_RANKS = { multicycle: 0, 'max-delay': 1, false: 2 };

/** When each class of paths is due at each end. */
export class Deadlines {
  private readonly graph: TimingGraph;
  private readonly constraints: Constraints;
  private readonly classes: PathClasses;
  /** The exceptions that a path can match by its clocks alone. */
  private readonly general: readonly number[];
  private readonly relationsNs = new Map<string, number>();
  /** By sink, then by 2 * class + edge. */
  private readonly offsetsNs = new Map<number, Map<number, number>>();

  constructor(graph: TimingGraph, constraints: Constraints, classes: PathClasses) {
    const { exceptions } = constraints;
    this.graph = graph;
    this.constraints = constraints;
    this.classes = classes;
    this.general = [...exceptions.keys()].filter((index) => {
      const { from, throughs, to } = exceptions[index];
      return throughs.length === 0 && [from, to].every((end) => !end || end.clocks.length > 0);
    });
  }

  /** What a path must be charged at an end, so that it is due at `periodNs` like all others; −∞ if it is not timed. */
  offsetNs(pathClass: number, sink: number, edge: Edge): number {
    let known = this.offsetsNs.get(sink);
    if (!known) {
      known = new Map();
      this.offsetsNs.set(sink, known);
    }
    let offsetNs = known.get(2 * pathClass + edge);
    if (offsetNs === undefined) {
      const last = this.classes.afterSink(pathClass, sink, edge);
      offsetNs = last === NONE ? NEVER : this.findOffsetNs(this.classes.all[last], sink, edge);
      known.set(2 * pathClass + edge, offsetNs);
    }
    return offsetNs;
  }

  capturesAt(sink: number): readonly ClockEvent[] {
    const { model, clocking } = this.graph;
    const index = indexOfSink(sink);
    const events = isOutputSink(sink)
      ? this.constraints.outputs.get(model.entity.outputNames[index])?.events
      : (clocking?.gatingCaptures(index) ?? clocking?.of(model.pinCell(index)).captures);
    return events?.length ? events : UNCLOCKED;
  }

  private findOffsetNs(path: PathClass, sink: number, edge: Edge): number {
    const { outputs, periodNs = 0 } = this.constraints;
    const port = isOutputSink(sink) ? outputs.get(this.graph.model.entity.outputNames[indexOfSink(sink)]) : undefined;
    if (port?.isStub) {
      return (
        port.events.find((launch) => launch.clock === path.clock && launch.edge === path.edge)?.delaysNs[edge] ?? NEVER
      );
    }
    let worstNs = NEVER;
    for (const { capture, exceptions } of this.checksAt(path, sink, edge)) {
      // Of equal exceptions, the tightest counts.
      for (const rule of strongestRules(exceptions)) {
        // As in OpenSTA, a maximum delay to an output knows no capturing clock, only the output's delay.
        const by = rule?.kind === 'max-delay' && isOutputSink(sink) ? UNCLOCKED[0] : capture;
        worstNs = Math.max(worstNs, periodNs + capture.delaysNs[edge] - this.dueNs(path, by, rule));
      }
    }
    return worstNs;
  }

  /** Each clock edge that may capture a path at an end, with the exceptions that match. */
  checksAt(path: PathClass, sink: number, edge: Edge): { capture: ClockEvent; exceptions: Exception[] }[] {
    const { exceptions } = this.constraints;
    const marks = (this.classes.ends.sinks.get(sink) ?? []).filter(({ edges }) => edges & (1 << edge));
    const named = new Set(marks.map(({ exception }) => exception));
    const matched = [...this.general, ...named, ...path.progress.keys()].filter(
      (index) => this.classes.passed(path, index) === exceptions[index].throughs.length,
    );
    return this.capturesAt(sink)
      .filter((capture) => !this.areUnrelated(path.clock, capture.clock))
      .map((capture) => {
        const endsHere = (index: number): boolean => {
          const { to } = exceptions[index];
          return !to || named.has(index) || hasClockEdge(to, capture);
        };
        return { capture, exceptions: matched.filter(endsHere).map((index) => exceptions[index]) };
      });
  }

  /** After the launching edge. */
  private dueNs(path: PathClass, capture: ClockEvent, rule: PathRule | undefined): number {
    const { clocks, pairUncertaintiesNs } = this.constraints;
    const pair = edgePairKey(path, capture);
    const sharedNs = path.clock === capture.clock ? Math.min(path.spreadNs ?? 0, capture.spreadNs ?? 0) : 0;
    const lateNs = capture.latencyNs + sharedNs - (pairUncertaintiesNs.get(pair) ?? capture.uncertaintyNs);
    if (rule?.kind === 'max-delay') return rule.delayNs + (rule.ignoresLatency ? path.latencyNs : lateNs);
    if (rule?.kind === 'false' || path.clock === NO_CLOCK || capture.clock === NO_CLOCK) return Infinity;
    const gapNs =
      this.relationsNs.get(pair) ?? relationNs(clocks[path.clock], path.edge, clocks[capture.clock], capture.edge);
    this.relationsNs.set(pair, gapNs);
    const addedNs = rule ? (rule.cycles - 1) * clocks[(rule.of === 'launch' ? path : capture).clock].periodNs : 0;
    return gapNs + addedNs + lateNs;
  }

  private areUnrelated(one: number, other: number): boolean {
    return this.constraints.clockGroups.some((groups) => {
      const [first, second] = [one, other].map((clock) => groups.findIndex((group) => group.includes(clock)));
      return first >= 0 && second >= 0 && first !== second;
    });
  }
}

/** Without any exception, one that is undefined. */
export function strongestRules(exceptions: readonly Exception[]): (PathRule | undefined)[] {
  const highest = exceptions.reduce((most, exception) => Math.max(most, priorityOf(exception)), 0);
  const rules = exceptions.filter((exception) => priorityOf(exception) === highest).map(({ rule }) => rule);
  return rules.length > 0 ? rules : [undefined];
}

/** SDC's order: by kind, and within a kind the more specific first. */
function priorityOf({ rule, from, throughs, to }: Exception): number {
  const traits = [from?.refs.length, to?.refs.length, throughs.length, from?.clocks.length, to?.clocks.length];
  return traits.reduce((rank: number, count) => 2 * rank + (count ? 1 : 0), RULE_RANKS[rule.kind]);
}
