import { grown } from '../support/arrays.ts';
import { MinHeap } from '../support/min-heap.ts';
import { holdsState } from './master.ts';
import { type Model, NONE } from './model.ts';
import { topologicalOrder } from './order.ts';

/** A set of nets that gives up the one of least key first. */
export class NetQueue {
  private readonly heap = new MinHeap();
  private queued = new Uint8Array(0);

  get isEmpty(): boolean {
    return this.heap.size === 0;
  }

  add(net: number, key: number): void {
    this.queued = grown(this.queued, net + 1);
    if (this.queued[net]) return;
    this.queued[net] = 1;
    this.heap.push(net, key);
  }

  take(): number {
    const net = this.heap.pop();
    this.queued[net] = 0;
    return net;
  }
}

const EDITED = 1;
/** The net's sinks must be visited. */
const CHANGED = 2;

/** Hears whether the net itself was edited, and tells whether its sinks must be visited too. */
type Visit = (net: number, edited: boolean) => boolean;

/**
 * The bookkeeping of an incremental analysis that runs from inputs to outputs: an edit marks nets stale,
 * and `refresh` visits them, and whatever their change reaches, drivers first.
 */
export class StaleNets {
  /** Stops following the model's edits. */
  readonly dispose: () => void;
  /** By net: greater than the level of every net that feeds its gate, as of the last refresh or `raiseLevel`. */
  levels = new Int32Array(0);
  private readonly model: Model;
  private readonly queue = new NetQueue();
  private marks = new Uint8Array(0);
  private readonly marked: number[] = [];
  private readonly raised: number[] = [];

  constructor(model: Model) {
    this.model = model;
    this.grow();
    for (let net = 0; net < model.netCount; net++) this.mark(net);
    this.dispose = model.onEdit((net) => this.mark(net));
  }

  get isFresh(): boolean {
    return this.marked.length === 0;
  }

  /** Makes room for the model as it is now. */
  grow(): void {
    this.levels = grown(this.levels, this.model.netCount);
    this.marks = grown(this.marks, this.model.netCount);
  }

  mark(net: number): void {
    if (net >= this.marks.length) this.grow();
    if (this.marks[net] === 0) this.marked.push(net);
    this.marks[net] |= EDITED;
  }

  /** For a net that was worked on between refreshes, so that a visit can no longer tell whether it changed. */
  markChanged(net: number): void {
    this.mark(net);
    this.marks[net] |= CHANGED;
  }

  refresh(visit: Visit): void {
    const { model, queue, marked } = this;
    // Once much is stale, one pass over all nets is cheaper than the queue.
    if (4 * marked.length >= model.netCount) return void this.refreshInOrder(visit);
    this.grow();
    const { levels, marks } = this;
    for (const net of marked) queue.add(net, levels[net]);
    marked.length = 0;
    while (!queue.isEmpty) {
      const net = queue.take();
      const level = this.levelFromDriver(net);
      if (level > model.netCount) throw new Error(`an edit closed a loop near net ${model.describeNet(net)}`);
      const isMoved = level !== levels[net] || (marks[net] & CHANGED) !== 0;
      levels[net] = level;
      const isChanged = visit(net, marks[net] !== 0);
      marks[net] = 0;
      if (isChanged || isMoved) this.forEachNetFed(net, this.enqueue);
    }
  }

  /** A refresh that also returns every net, each after those that feed its gate. */
  refreshInOrder(visit: Visit): Int32Array {
    const { model } = this;
    this.grow();
    const { levels, marks } = this;
    const order = new Int32Array(model.netCount);
    let count = 0;
    for (let net = 0; net < model.netCount; net++) if (model.driverPin(net) === NONE) order[count++] = net;
    for (const cell of topologicalOrder(model)) {
      for (let output = 0; output < model.outputCount(cell); output++) {
        if (model.outputNet(cell, output) !== NONE) order[count++] = model.outputNet(cell, output);
      }
    }
    for (let k = 0; k < count; k++) {
      const net = order[k];
      levels[net] = this.levelFromDriver(net);
      if ((marks[net] !== 0 || this.hasChangedInput(net)) && visit(net, marks[net] !== 0)) marks[net] |= CHANGED;
    }
    marks.fill(0);
    this.marked.length = 0;
    return order;
  }

  /** Between refreshes, restores the order of levels at a net whose gate has other inputs, and beyond it. */
  raiseLevel(net: number): void {
    const { levels, raised } = this;
    const level = this.levelFromDriver(net);
    if (level > levels[net]) raised.push(net);
    levels[net] = level;
    // Breadth first, as depth first would raise a reconvergent net once for each path to it.
    for (let next = 0; next < raised.length; next++) this.forEachNetFed(raised[next], this.raise);
    raised.length = 0;
  }

  private readonly enqueue = (net: number, leastLevel: number): void =>
    this.queue.add(net, Math.max(this.levels[net], leastLevel));

  private readonly raise = (net: number, leastLevel: number): void => {
    if (this.levels[net] >= leastLevel) return;
    this.levels[net] = leastLevel;
    this.raised.push(net);
  };

  private forEachNetFed(net: number, action: (next: number, leastLevel: number) => void): void {
    const { model } = this;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const cell = model.pinCell(pin);
      if (holdsState(model.master(cell))) continue;
      for (let output = 0; output < model.outputCount(cell); output++) {
        const next = model.outputNet(cell, output);
        if (next !== NONE) action(next, this.levels[net] + 1);
      }
    }
  }

  private hasChangedInput(net: number): boolean {
    const { model, marks } = this;
    if (this.levels[net] === 0) return false;
    const cell = model.driverCell(net);
    for (let input = 0; input < model.inputCount(cell); input++) {
      const source = model.inputNet(cell, input);
      if (source !== NONE && marks[source] & CHANGED) return true;
    }
    return false;
  }

  private levelFromDriver(net: number): number {
    const { model } = this;
    const cell = model.driverCell(net);
    if (cell === NONE || holdsState(model.master(cell))) return 0;
    let level = 0;
    for (let input = 0; input < model.inputCount(cell); input++) {
      const source = model.inputNet(cell, input);
      if (source !== NONE) level = Math.max(level, this.levels[source]);
    }
    return level + 1;
  }
}
