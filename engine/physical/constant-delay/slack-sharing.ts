import { NONE } from '../../design/model.ts';
import { NetQueue } from '../../design/stale-nets.ts';
import { type Digraph, reversed } from '../../support/digraph.ts';
import { MinHeap } from '../../support/min-heap.ts';

/** Gates with one delay for each input. The edges lead from a gate to those that it reads, which come before it. */
export interface DelayGraph extends Digraph {
  /** By edge. */
  readonly delaysNs: Float64Array;
  /** By gate: when it switches if a path starts in it, else −∞; and when it is due if a path ends there, else ∞. */
  readonly launchesNs: Float64Array;
  readonly deadlinesNs: Float64Array;
  /** By gate: how much its delay may shrink and grow. */
  readonly maxCompressionsNs: Float64Array;
  readonly maxStretchesNs: Float64Array;
}

/**
 * Van Ginneken's stretching and compressing (figure 9B). The most critical path shares its slack evenly among those of
 * its gates that are not yet locked, and locks them; then the next. Returns the change of each gate's delay.
 */
export function shareSlack(graph: DelayGraph): Float64Array {
  return new SlackSharing(graph).run();
}

/** A locked gate's time is final, so a change spreads no further than to the next one. */
class SlackSharing {
  private readonly graph: DelayGraph;
  private readonly fanouts: ReturnType<typeof reversed>;
  private readonly changesNs: Float64Array;
  private readonly arrivalsNs: Float64Array;
  private readonly requiredNs: Float64Array;
  /** The neighbours that set those two times, or NONE. */
  private readonly before: Int32Array;
  private readonly after: Int32Array;
  private readonly isLocked: Uint8Array;
  private readonly bySlack = new MinHeap();
  private readonly staleArrivals = new NetQueue();
  private readonly staleRequired = new NetQueue();

  constructor(graph: DelayGraph) {
    const count = graph.launchesNs.length;
    this.graph = graph;
    this.fanouts = reversed(graph);
    this.changesNs = new Float64Array(count);
    this.arrivalsNs = new Float64Array(count);
    this.requiredNs = new Float64Array(count);
    this.before = new Int32Array(count);
    this.after = new Int32Array(count);
    this.isLocked = new Uint8Array(count);
    for (let gate = 0; gate < count; gate++) this.findArrival(gate);
    for (let gate = count - 1; gate >= 0; gate--) this.findRequired(gate);
    for (let gate = 0; gate < count; gate++) this.enqueue(gate);
  }

  run(): Float64Array {
    const { bySlack, isLocked, graph } = this;
    const mayStretch = graph.maxStretchesNs.some((stretchNs) => stretchNs > 0);
    while (bySlack.size > 0 && (mayStretch || bySlack.leastKey < 0)) {
      const slackNs = bySlack.leastKey;
      const gate = bySlack.pop();
      if (isLocked[gate] || slackNs !== this.slackOf(gate)) continue;
      this.lock(this.pathThrough(gate), slackNs);
      this.retime();
    }
    return this.changesNs;
  }

  private slackOf(gate: number): number {
    return this.requiredNs[gate] - this.arrivalsNs[gate];
  }

  private enqueue(gate: number): void {
    if (this.slackOf(gate) < Infinity) this.bySlack.push(gate, this.slackOf(gate));
  }

  private pathThrough(gate: number): number[] {
    const { before, after, isLocked } = this;
    let first = gate;
    const path = [first];
    while (before[first] !== NONE && !isLocked[before[first]]) {
      first = before[first];
      path.push(first);
    }
    path.reverse();
    for (let next = after[gate]; next !== NONE && !isLocked[next]; next = after[next]) path.push(next);
    return path;
  }

  private lock(path: readonly number[], slackNs: number): void {
    const { changesNs, arrivalsNs, requiredNs } = this;
    const roomsNs = slackNs < 0 ? this.graph.maxCompressionsNs : this.graph.maxStretchesNs;
    let leftNs = Math.abs(slackNs);
    for (const [k, gate] of path.toSorted((a, b) => roomsNs[a] - roomsNs[b]).entries()) {
      const shareNs = Math.min(roomsNs[gate], leftNs / (path.length - k));
      changesNs[gate] = slackNs < 0 ? -shareNs : shareNs;
      leftNs -= shareNs;
    }
    // What the gates cannot take is spread over their times all the same, or two other paths could both count on it.
    let shiftNs = 0;
    for (const gate of path) {
      shiftNs += changesNs[gate] + (Math.sign(slackNs) * leftNs) / path.length;
      requiredNs[gate] = arrivalsNs[gate] += shiftNs;
      this.isLocked[gate] = 1;
    }
    for (const gate of path) {
      this.markFanouts(gate);
      this.markFanins(gate);
    }
  }

  private retime(): void {
    const { staleArrivals, staleRequired } = this;
    while (!staleArrivals.isEmpty) {
      const gate = staleArrivals.take();
      if (!this.findArrival(gate)) continue;
      this.enqueue(gate);
      this.markFanouts(gate);
    }
    while (!staleRequired.isEmpty) {
      const gate = staleRequired.take();
      if (!this.findRequired(gate)) continue;
      this.enqueue(gate);
      this.markFanins(gate);
    }
  }

  private markFanouts(gate: number): void {
    const { starts, others } = this.fanouts;
    for (let edge = starts[gate]; edge < starts[gate + 1]; edge++) {
      if (!this.isLocked[others[edge]]) this.staleArrivals.add(others[edge], others[edge]);
    }
  }

  private markFanins(gate: number): void {
    const { starts, others } = this.graph;
    for (let edge = starts[gate]; edge < starts[gate + 1]; edge++) {
      if (!this.isLocked[others[edge]]) this.staleRequired.add(others[edge], -others[edge]);
    }
  }

  /** This and `findRequired` tell whether the time changed. */
  private findArrival(gate: number): boolean {
    const { starts, others, delaysNs, launchesNs } = this.graph;
    const { arrivalsNs } = this;
    const oldNs = arrivalsNs[gate];
    arrivalsNs[gate] = launchesNs[gate];
    this.before[gate] = NONE;
    for (let edge = starts[gate]; edge < starts[gate + 1]; edge++) {
      const arrivalNs = arrivalsNs[others[edge]] + delaysNs[edge];
      if (arrivalNs <= arrivalsNs[gate]) continue;
      arrivalsNs[gate] = arrivalNs;
      this.before[gate] = others[edge];
    }
    return arrivalsNs[gate] !== oldNs;
  }

  private findRequired(gate: number): boolean {
    const { starts, others, origins } = this.fanouts;
    const { requiredNs } = this;
    const oldNs = requiredNs[gate];
    requiredNs[gate] = this.graph.deadlinesNs[gate];
    this.after[gate] = NONE;
    for (let edge = starts[gate]; edge < starts[gate + 1]; edge++) {
      const dueNs = requiredNs[others[edge]] - this.changesNs[others[edge]] - this.graph.delaysNs[origins[edge]];
      if (dueNs >= requiredNs[gate]) continue;
      requiredNs[gate] = dueNs;
      this.after[gate] = others[edge];
    }
    return requiredNs[gate] !== oldNs;
  }
}
