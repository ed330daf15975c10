import { NONE } from '../../design/model.ts';
import { type GateType, REPEATER } from './gate-type.ts';

/** Pin k of node n is `PINS * n + k`. */
export const PINS = 8;
/** Feeds every source. It stands for the clock's edge, at time 0 and without slew. */
export const ORIGIN = 0;
/** Nodes that never hold a gate, so that a trial edit can name the gates that it would add. */
export const FIRST_TRIAL_NODE = 1;
export const TRIAL_NODES = 14;
/** The constant 1 follows it. */
export const ZERO_NODE = FIRST_TRIAL_NODE + TRIAL_NODES;

/** Enough of a graph to rebuild it. */
export interface Snapshot {
  readonly types: readonly (GateType | undefined)[];
  readonly fanins: Int32Array;
}

/**
 * The annealer's working copy of a netlist. Every node has one output, so a node is also its net, and ports and
 * register pins are nodes like gates. Removed nodes are reused, and the capacity is fixed, so that millions of
 * edits allocate nothing.
 */
export class GateGraph {
  readonly capacity: number;
  /** Undefined for a free node. */
  readonly types: (GateType | undefined)[];
  readonly fanins: Int32Array;
  /** The sinks of a net form a list in which repeaters come first. */
  readonly firstSinks: Int32Array;
  readonly nextSinks: Int32Array;
  readonly sinkCounts: Int32Array;
  /** Greater than the level of every fanin. */
  readonly levels: Int32Array;
  /** Every node in use is below it. */
  extent = ZERO_NODE;
  private readonly lastSinks: Int32Array;
  private readonly previousSinks: Int32Array;
  private readonly waiting: Int32Array;
  private readonly sorted: Int32Array;
  private readonly free: number[] = [];
  private readonly raised: number[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
    this.types = Array.from({ length: capacity }, () => undefined);
    this.fanins = new Int32Array(PINS * capacity);
    this.nextSinks = new Int32Array(PINS * capacity);
    this.previousSinks = new Int32Array(PINS * capacity);
    this.firstSinks = new Int32Array(capacity).fill(NONE);
    this.lastSinks = new Int32Array(capacity).fill(NONE);
    this.sinkCounts = new Int32Array(capacity);
    this.levels = new Int32Array(capacity);
    this.waiting = new Int32Array(capacity);
    this.sorted = new Int32Array(capacity);
  }

  /** Whether any edit's new gates would fit. */
  get hasRoom(): boolean {
    return this.capacity - this.extent + this.free.length >= TRIAL_NODES;
  }

  type(node: number): GateType {
    return this.types[node] as GateType;
  }

  allocate(): number {
    return this.free.pop() ?? this.extent++;
  }

  /** Gives a node without fanins its type and the fanins that start at `nets[at]`. */
  attach(node: number, type: GateType, nets: ArrayLike<number>, at = 0): void {
    this.types[node] = type;
    for (let k = 0; k < type.inputCount; k++) this.link(PINS * node + k, nets[at + k]);
  }

  detach(node: number): void {
    for (let k = 0; k < this.type(node).inputCount; k++) this.unlink(PINS * node + k);
    this.types[node] = undefined;
  }

  /** Frees a detached node. */
  release(node: number): void {
    this.levels[node] = 0;
    this.free.push(node);
  }

  movePin(pin: number, net: number): void {
    this.unlink(pin);
    this.link(pin, net);
  }

  /** Restores the order of levels at a node whose fanins changed, and beyond it. */
  raiseLevel(node: number): void {
    const { levels, raised, fanins } = this;
    let level = 0;
    for (let k = 0; k < this.type(node).inputCount; k++) level = Math.max(level, levels[fanins[PINS * node + k]] + 1);
    const rose = level > levels[node];
    levels[node] = level;
    if (rose) raised.push(node);
    // Breadth first, as depth first would raise a reconvergent node once for each path to it.
    for (let next = 0; next < raised.length; next++) {
      const net = raised[next];
      for (let pin = this.firstSinks[net]; pin !== NONE; pin = this.nextSinks[pin]) {
        if (levels[pin >> 3] > levels[net]) continue;
        levels[pin >> 3] = levels[net] + 1;
        raised.push(pin >> 3);
      }
    }
    raised.length = 0;
  }

  /** Every node after its fanins, valid until the next call. It also makes the levels tight. */
  order(): Int32Array {
    const { types, waiting, sorted, levels, firstSinks, nextSinks } = this;
    let count = 0;
    sorted[count++] = ORIGIN;
    for (let node = ZERO_NODE; node < this.extent; node++) {
      waiting[node] = types[node]?.inputCount ?? NONE;
      if (waiting[node] === 0) sorted[count++] = node;
    }
    for (let done = 0; done < count; done++) {
      const net = sorted[done];
      for (let pin = firstSinks[net]; pin !== NONE; pin = nextSinks[pin]) {
        if (--waiting[pin >> 3] > 0) continue;
        levels[pin >> 3] = levels[net] + 1;
        sorted[count++] = pin >> 3;
      }
    }
    return sorted.subarray(1, count);
  }

  snapshot(): Snapshot {
    return { types: this.types.slice(0, this.extent), fanins: this.fanins.slice(0, PINS * this.extent) };
  }

  restore({ types, fanins }: Snapshot): void {
    this.types.fill(undefined);
    this.firstSinks.fill(NONE);
    this.lastSinks.fill(NONE);
    this.sinkCounts.fill(0);
    this.levels.fill(0);
    this.free.length = 0;
    this.extent = types.length;
    for (let node = ZERO_NODE; node < types.length; node++) {
      const type = types[node];
      if (type) this.attach(node, type, fanins, PINS * node);
      else this.free.push(node);
    }
  }

  private link(pin: number, net: number): void {
    const isFirst = this.type(pin >> 3).kind === REPEATER;
    this.fanins[pin] = net;
    this.sinkCounts[net]++;
    const next = isFirst ? this.firstSinks[net] : NONE;
    this.join(net, isFirst ? NONE : this.lastSinks[net], pin);
    this.join(net, pin, next);
  }

  private unlink(pin: number): void {
    const net = this.fanins[pin];
    this.sinkCounts[net]--;
    this.join(net, this.previousSinks[pin], this.nextSinks[pin]);
  }

  private join(net: number, previous: number, next: number): void {
    if (previous === NONE) this.firstSinks[net] = next;
    else this.nextSinks[previous] = next;
    if (next === NONE) this.lastSinks[net] = previous;
    else this.previousSinks[next] = previous;
  }
}
