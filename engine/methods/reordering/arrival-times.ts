import { nodeOf } from '../../logic/aig.ts';
import { grown } from '../../support/arrays.ts';
import { Analysis } from './analysis.ts';
import type { UndoableGraph } from './undoable-graph.ts';

/** The terms of Mehrotra's (5.6) to (5.8), as whole numbers of one time unit. */
export interface DelayModel {
  readonly and: number;
  readonly inverter: number;
  readonly perFanout: number;
  /** Beyond this many fanouts, the term grows as a tree of buffers does. The thesis has no such bound. */
  readonly bufferedAbove?: number;
}

/** The delay through an AND, from its inputs to its readers. */
export function andDelay({ and, perFanout, bufferedAbove = Infinity }: DelayModel, fanouts: number): number {
  if (fanouts <= bufferedAbove) return and + perFanout * fanouts;
  return and + perFanout * (bufferedAbove + Math.ceil(Math.log2(fanouts / bufferedAbove)));
}

export interface ArrivalOptions {
  /** By input; the thesis has 0 for all. */
  readonly inputArrivals?: readonly number[];
  /** Whether to keep `longestPathCount`. Its changes travel further than those of the times. */
  readonly countPaths?: boolean;
}

/** Arrival times (section 5.3.1), and the number of paths that set each. */
export class ArrivalTimes extends Analysis {
  readonly model: DelayModel;
  private readonly options: ArrivalOptions;
  private times = new Float64Array(0);
  private pathCounts = new Float64Array(0);
  /** A tournament over the outputs: slot k joins slots 2k and 2k + 1, so slot 1 speaks for all. */
  private readonly latestTimes: Float64Array;
  private readonly latestCounts: Float64Array;

  constructor(graph: UndoableGraph, model: DelayModel, options: ArrivalOptions = {}) {
    super(graph);
    this.model = model;
    this.options = options;
    this.latestTimes = new Float64Array(2 * graph.outputCount + 2);
    this.latestCounts = new Float64Array(2 * graph.outputCount + 2);
  }

  /** The thesis's MAT. */
  get longestPath(): number {
    this.update();
    return this.latestTimes[1];
  }

  get longestPathCount(): number {
    this.update();
    return this.latestCounts[1];
  }

  at(literal: number): number {
    this.update();
    return this.timeOf(literal);
  }

  /** The ANDs that lie on a longest path. */
  criticalAnds(): number[] {
    const { graph, longestPath } = this;
    const critical = new Set<number>();
    for (let bit = 0; bit < graph.outputCount; bit++) {
      const output = graph.fanin(graph.port(bit), 0);
      if (this.timeOf(output) === longestPath) critical.add(nodeOf(output));
    }
    for (const node of critical) {
      if (!graph.isAnd(node)) continue;
      const [a, b] = [graph.fanin(node, 0), graph.fanin(node, 1)];
      if (this.timeOf(a) >= this.timeOf(b)) critical.add(nodeOf(a));
      if (this.timeOf(b) >= this.timeOf(a)) critical.add(nodeOf(b));
    }
    return [...critical].filter((node) => graph.isAnd(node));
  }

  protected reserve(nodeCount: number): void {
    this.times = grown(this.times, nodeCount);
    this.pathCounts = grown(this.pathCounts, nodeCount);
  }

  protected recompute(node: number): boolean {
    const { graph, times, pathCounts } = this;
    if (node <= graph.inputCount) {
      times[node] = this.options.inputArrivals?.[node - 1] ?? 0;
      pathCounts[node] = 1;
      return false;
    }
    if (graph.isPort(node)) this.recordOutput(node);
    if (!graph.isAnd(node)) return false;
    const a = graph.fanin(node, 0);
    const b = graph.fanin(node, 1);
    const timeA = this.timeOf(a);
    const timeB = this.timeOf(b);
    const time = Math.max(timeA, timeB) + andDelay(this.model, graph.references[node]);
    const count = this.options.countPaths ? pathsOfLater(timeA - timeB, pathCounts[a >> 1], pathCounts[b >> 1]) : 1;
    const changed = time !== times[node] || count !== pathCounts[node];
    times[node] = time;
    pathCounts[node] = count;
    return changed;
  }

  private timeOf(literal: number): number {
    return this.times[literal >> 1] + (literal & 1) * this.model.inverter;
  }

  private recordOutput(port: number): void {
    const { graph, latestTimes: times, latestCounts: counts } = this;
    const output = graph.fanin(port, 0);
    let slot = graph.outputCount + port - graph.port(0);
    times[slot] = this.timeOf(output);
    counts[slot] = this.pathCounts[output >> 1];
    for (slot >>= 1; slot > 0; slot >>= 1) {
      times[slot] = Math.max(times[2 * slot], times[2 * slot + 1]);
      counts[slot] = pathsOfLater(times[2 * slot] - times[2 * slot + 1], counts[2 * slot], counts[2 * slot + 1]);
    }
  }
}

function pathsOfLater(lagOfA: number, pathsA: number, pathsB: number): number {
  return Math.min((lagOfA >= 0 ? pathsA : 0) + (lagOfA <= 0 ? pathsB : 0), Number.MAX_VALUE);
}
