import {
  type ClockEvent,
  type Constraints,
  type Exception,
  NO_CLOCK,
  type Selection,
} from '../../../design/constraints.ts';
import { clockInputsOf, EDGES, type Edge } from '../../../design/library-cell.ts';
import { NONE } from '../../../design/model.ts';
import { launchingEdgeOf } from '../../../library/unateness.ts';
import { InputError } from '../../../support/errors.ts';
import { addTo } from '../../../support/multimap.ts';
import type { TimingGraph } from '../graph.ts';
import { sinkOfPin } from '../sinks.ts';
import { SdcObjectIndex } from './sdc-objects.ts';

/** Exceptions whose `-through` points can be combined freely double the classes with each one. */
const MAX_CLASSES = 2 ** 16;

/** Paths that every end treats alike: one clock edge launched them, and they match the same exceptions so far. */
export interface PathClass extends Pick<ClockEvent, 'clock' | 'edge' | 'latencyNs' | 'spreadNs'> {
  /** For each exception whose pins or ports they have met, how many of its `-through` points they have passed. */
  readonly progress: ReadonlyMap<number, number>;
  /** The class that they had at their start. */
  readonly origin: number;
}

export interface Start {
  readonly pathClass: number;
  readonly edge: Edge;
  readonly ns: number;
}

/** One place in one selection of an exception. */
export interface Mark {
  readonly exception: number;
  /** Which `-through` it is. */
  readonly stage: number;
  readonly edges: number;
}

/** Marks by net and by sink. */
class Marks {
  readonly nets = new Map<number, Mark[]>();
  readonly sinks = new Map<number, Mark[]>();

  add(refs: SdcObjectIndex, selection: Selection | undefined, exception: number, stage = 0): void {
    const mark = { exception, stage, edges: selection?.edges ?? 0 };
    for (const places of selection?.refs.map((ref) => refs.placesOf(ref)) ?? []) {
      for (const net of places.nets) addTo(this.nets, net, mark);
      for (const sink of places.sinks) addTo(this.sinks, sink, mark);
    }
  }
}

export const UNCLOCKED: readonly ClockEvent[] = [
  { clock: NO_CLOCK, edge: 0, latencyNs: 0, delaysNs: [0, 0], uncertaintyNs: 0 },
];

/** Sorts paths into classes as they start and as they pass `-through` points. NONE is the class that is never timed. */
export class PathClasses {
  readonly all: PathClass[] = [];
  readonly ends = new Marks();
  private readonly graph: TimingGraph;
  private readonly constraints: Constraints;
  private readonly origins = new Marks();
  private readonly throughs = new Marks();
  /** The false paths that name nothing but their starts. */
  private readonly falseFromClocks: readonly number[];
  private readonly numbers = new Map<string, number>();
  private readonly starts = new Map<number, readonly Start[]>();
  /** By 2 * class + edge. */
  private readonly steps = new Map<readonly Mark[], Map<number, number>>();
  private readonly timesUnclocked: boolean;
  private readonly needsLatency: boolean;

  constructor(graph: TimingGraph, constraints: Constraints) {
    const { exceptions } = constraints;
    this.graph = graph;
    this.constraints = constraints;
    this.falseFromClocks = [...exceptions.keys()].filter(
      (index) => exceptions[index].from?.clocks.length && isFalseAfter(exceptions[index], 0),
    );
    const refs = new SdcObjectIndex(graph.cells);
    for (const [exception, { from, throughs, to }] of exceptions.entries()) {
      this.origins.add(refs, from, exception);
      for (const [stage, through] of throughs.entries()) this.throughs.add(refs, through, exception, stage);
      this.ends.add(refs, to, exception);
    }
    this.timesUnclocked = exceptions.some(({ rule }) => rule.kind === 'max-delay');
    this.needsLatency = exceptions.some(({ rule }) => rule.kind === 'max-delay' && rule.ignoresLatency);
  }

  /** Of an input or of a register's output. */
  startsAt(net: number): readonly Start[] {
    const starts = this.starts.get(net) ?? this.findStarts(net);
    this.starts.set(net, starts);
    return starts;
  }

  afterNet(pathClass: number, net: number, edge: Edge): number {
    return this.throughs.nets.size === 0 ? pathClass : this.after(pathClass, this.throughs.nets.get(net), edge);
  }

  afterSink(pathClass: number, sink: number, edge: Edge): number {
    return this.throughs.sinks.size === 0 ? pathClass : this.after(pathClass, this.throughs.sinks.get(sink), edge);
  }

  /** How many of an exception's `-through` points the paths have passed; NONE if they did not start as it asks. */
  passed({ clock, edge, progress }: PathClass, exception: number): number {
    const { from } = this.constraints.exceptions[exception];
    return progress.get(exception) ?? (!from || hasClockEdge(from, { clock, edge }) ? 0 : NONE);
  }

  private findStarts(net: number): Start[] {
    const { model, cells, clocking } = this.graph;
    const cell = model.driverCell(net);
    const master = cell === NONE ? undefined : cells.of(cell);
    const events = master
      ? clocking?.of(cell).launches
      : this.constraints.inputs.get(model.entity.inputNames[net])?.events;
    const marks = master
      ? clockInputsOf(master).flatMap((input) => this.origins.sinks.get(sinkOfPin(model.inputPin(cell, input))) ?? [])
      : this.origins.nets.get(net);
    const starts = (events?.length ? events : UNCLOCKED).flatMap((event) =>
      EDGES.map((edge) => {
        const ownEdge = master ? launchingEdgeOf(master) : edge;
        const begun = (marks ?? []).filter(({ edges }) => edges & (1 << ownEdge));
        const progress = new Map(begun.map(({ exception }) => [exception, 0]));
        const pathClass = this.numberOf({ ...event, progress, origin: NONE });
        return { pathClass, edge, ns: event.latencyNs + event.delaysNs[edge] };
      }),
    );
    return starts.filter(({ pathClass, ns }) => pathClass !== NONE && ns > -Infinity);
  }

  private after(pathClass: number, marks: readonly Mark[] | undefined, edge: Edge): number {
    if (!marks || pathClass === NONE) return pathClass;
    const known = this.steps.get(marks) ?? new Map<number, number>();
    let next = known.get(2 * pathClass + edge);
    if (next === undefined) {
      const before = this.all[pathClass];
      const progress = new Map(before.progress);
      for (const { exception, stage, edges } of marks) {
        if (this.passed(before, exception) === stage && edges & (1 << edge)) progress.set(exception, stage + 1);
      }
      const isMoved = marks.some(({ exception }) => progress.get(exception) !== before.progress.get(exception));
      next = isMoved ? this.numberOf({ ...before, progress }) : pathClass;
      this.steps.set(marks, known.set(2 * pathClass + edge, next));
    }
    return next;
  }

  private numberOf({ clock, edge, latencyNs, spreadNs, progress, origin }: PathClass): number {
    const { exceptions, file } = this.constraints;
    const begun = [...progress].sort((a, b) => a[0] - b[0]);
    if (clock === NO_CLOCK && !this.timesUnclocked) return NONE;
    if (begun.some(([exception, passed]) => isFalseAfter(exceptions[exception], passed))) return NONE;
    if (this.falseFromClocks.some((index) => hasClockEdge(exceptions[index].from as Selection, { clock, edge })))
      return NONE;
    const key = `${origin} ${clock} ${edge} ${spreadNs || 0} ${this.needsLatency ? latencyNs : 0} ${begun.join(' ')}`;
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.all.length;
      this.all.push({ clock, edge, latencyNs, spreadNs, progress, origin: origin === NONE ? number : origin });
      this.numbers.set(key, number);
    }
    if (number < MAX_CLASSES) return number;
    throw new InputError(`the exceptions sort the paths into more than the limit of ${MAX_CLASSES} classes`, { file });
  }
}

export function hasClockEdge(
  { clocks, edges }: Selection,
  { clock, edge }: Pick<ClockEvent, 'clock' | 'edge'>,
): boolean {
  return clocks.includes(clock) && (edges & (1 << edge)) !== 0;
}

/** Whether paths that have come so far are false wherever they end. */
function isFalseAfter({ rule, throughs, to }: Exception, passed: number): boolean {
  return rule.kind === 'false' && !to && passed === throughs.length;
}
