import { clockInputsOf, type Expression, FALL, type LibraryCell, RISE } from '../../design/library-cell.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { PathDelays } from '../../design/path-delays.ts';
import { evaluate } from '../../library/expression.ts';
import { range } from '../../support/arrays.ts';
import { MinHeap } from '../../support/min-heap.ts';

const NOT_DUE = -1;
/** Wider cells are evaluated from their expressions. */
const MAX_TABLE_INPUTS = 10;
const NO_TABLE = -1;

/**
 * Event-driven simulation of a mapped model, one clock cycle at a time, with Verilog's inertial delays: a change is
 * dropped if its cause is undone before it is due. Inputs and registers are sources that the caller sets. Clocks
 * are ideal, so their nets stay still.
 *
 * A gate here is one output of a cell, and goes by the index of its net.
 */
export class TimedSimulator {
  /** The nets of the input ports and of the outputs of registers and macros. */
  readonly sources: Int32Array;
  /** By net: toggles that another toggle undid within the cycle. */
  readonly glitchToggles: Float64Array;
  /** The same by path, charged to the input that caused each toggle. */
  readonly pathGlitchToggles: Float64Array;
  /** Events and input changes so far. */
  work = 0;

  private readonly model: Model;
  private readonly delays: PathDelays;
  private readonly queue = new MinHeap();
  /** Net n's sinks are `firstSinks[n]` up to `firstSinks[n + 1]`: each a gate, and an input of that gate. */
  private readonly firstSinks: Int32Array;
  private readonly sinkGates: Int32Array;
  private readonly sinkInputs: Int32Array;
  private readonly tables: Uint8Array;
  // By net.
  private readonly tableStarts: Int32Array;
  /** The gate's inputs as a row of its table. */
  private readonly rows: Int32Array;
  private readonly values: Uint8Array;
  private readonly dueTimesPs: Float64Array;
  /** The path of the change that is due, and of this cycle's last toggle if no later one has undone it. */
  private readonly duePaths: Int32Array;
  private readonly openPaths: Int32Array;
  /** By `2 * net + edge`: the fastest path among the inputs that changed at this instant. */
  private readonly fastestPaths: Int32Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;

  constructor(model: Model, delays: PathDelays) {
    const { netCount } = model;
    this.model = model;
    this.delays = delays;
    const isClock = clockNetsOf(model);
    const isStored = (net: number): boolean =>
      model.driverCell(net) !== NONE && holdsState(model.master(model.driverCell(net)));
    const nets = range(netCount).filter((net) => !isClock[net]);
    const gates = nets.filter((net) => !isStored(net) && this.logicOf(net));
    this.sources = Int32Array.from(nets.filter((net) => model.isInput(net) || isStored(net)));
    [this.firstSinks, this.sinkGates, this.sinkInputs] = sinkLists(model, gates);
    this.tableStarts = new Int32Array(netCount).fill(NO_TABLE);
    this.tables = this.tabulate(gates);
    this.glitchToggles = new Float64Array(netCount);
    this.pathGlitchToggles = new Float64Array(delays.pathsPs.length / 2);
    this.rows = new Int32Array(netCount);
    this.values = new Uint8Array(netCount);
    this.dueTimesPs = new Float64Array(netCount).fill(NOT_DUE);
    this.duePaths = new Int32Array(netCount);
    this.openPaths = new Int32Array(netCount);
    this.fastestPaths = new Int32Array(2 * netCount).fill(NONE);
    this.touched = new Int32Array(netCount);
  }

  /** Puts every net at a value, which must be a settled state of the logic. */
  settleAt(values: Uint8Array): void {
    const { firstSinks, sinkGates, sinkInputs, rows } = this;
    this.values.set(values);
    this.dueTimesPs.fill(NOT_DUE);
    this.queue.size = 0;
    rows.fill(0);
    for (let net = 0; net < values.length; net++) {
      if (values[net] === 0) continue;
      for (let sink = firstSinks[net]; sink < firstSinks[net + 1]; sink++)
        rows[sinkGates[sink]] |= 1 << sinkInputs[sink];
    }
  }

  /**
   * One cycle: moves `sources` to new values, and runs until the logic is quiet. If `work` passes `workLimit` first,
   * it returns false, and only `settleAt` may follow.
   */
  step(sourceValues: ArrayLike<number>, workLimit = Number.POSITIVE_INFINITY): boolean {
    const { queue, sources, dueTimesPs } = this;
    this.openPaths.fill(NONE);
    for (let k = 0; k < sources.length; k++) {
      if (sourceValues[k] === this.values[sources[k]]) continue;
      dueTimesPs[sources[k]] = this.launchTimePs(sources[k], sourceValues[k] ? RISE : FALL);
      queue.push(sources[k], dueTimesPs[sources[k]]);
    }
    while (queue.size > 0) {
      if (this.work > workLimit) return false;
      const nowPs = queue.leastKey;
      // Changes at one instant all land before any gate looks, so their order cannot matter.
      while (queue.size > 0 && queue.leastKey === nowPs) {
        const net = queue.pop();
        if (dueTimesPs[net] === nowPs) this.toggle(net);
      }
      while (this.touchedCount > 0) this.respond(this.touched[--this.touchedCount], nowPs);
    }
    return true;
  }

  private launchTimePs(net: number, edge: number): number {
    const { model, delays } = this;
    if (model.isInput(net)) return delays.inputArrivalsPs[2 * net + edge];
    let timePs = 0;
    for (const input of clockInputsOf(model.libraryCell(model.driverCell(net)) as LibraryCell)) {
      timePs = Math.max(timePs, delays.pathsPs[2 * (delays.firstPaths[net] + input) + edge]);
    }
    return timePs;
  }

  private toggle(net: number): void {
    const { firstSinks, sinkGates, sinkInputs, fastestPaths, openPaths } = this;
    const { firstPaths, pathsPs } = this.delays;
    this.values[net] ^= 1;
    this.dueTimesPs[net] = NOT_DUE;
    if (openPaths[net] === NONE) openPaths[net] = this.duePaths[net];
    else {
      this.glitchToggles[net] += 2;
      this.pathGlitchToggles[openPaths[net]]++;
      this.pathGlitchToggles[this.duePaths[net]]++;
      openPaths[net] = NONE;
    }
    this.work += 1 + firstSinks[net + 1] - firstSinks[net];
    for (let sink = firstSinks[net]; sink < firstSinks[net + 1]; sink++) {
      const gate = sinkGates[sink];
      const path = firstPaths[gate] + sinkInputs[sink];
      this.rows[gate] ^= 1 << sinkInputs[sink];
      if (fastestPaths[2 * gate] === NONE) this.touched[this.touchedCount++] = gate;
      for (let edge = 0; edge < 2; edge++) {
        const rival = fastestPaths[2 * gate + edge];
        // Unsigned, a missing path compares as the slowest.
        if (rival === NONE || pathsPs[2 * path + edge] >>> 0 < pathsPs[2 * rival + edge] >>> 0) {
          fastestPaths[2 * gate + edge] = path;
        }
      }
    }
  }

  private respond(gate: number, nowPs: number): void {
    const { dueTimesPs, fastestPaths } = this;
    const start = this.tableStarts[gate];
    const value = start === NO_TABLE ? this.evaluateWide(gate) : this.tables[start + this.rows[gate]];
    if (value === this.values[gate]) dueTimesPs[gate] = NOT_DUE;
    else if (dueTimesPs[gate] === NOT_DUE) {
      const edge = value ? RISE : FALL;
      this.duePaths[gate] = fastestPaths[2 * gate + edge];
      dueTimesPs[gate] = nowPs + Math.max(1, this.delays.pathsPs[2 * this.duePaths[gate] + edge]);
      this.queue.push(gate, dueTimesPs[gate]);
    }
    fastestPaths[2 * gate] = fastestPaths[2 * gate + 1] = NONE;
  }

  private evaluateWide(gate: number): number {
    const inputs = this.model.netsOf(this.model.driverCell(gate)).map((net) => this.values[net]);
    return evaluate(this.logicOf(gate) as Expression, inputs) & 1;
  }

  private logicOf(net: number): Expression | undefined {
    const { model } = this;
    const pin = model.driverPin(net);
    return pin === NONE ? undefined : model.libraryCell(model.pinCell(pin))?.outputs[model.pinIndex(pin)].logic;
  }

  /** One table for each function, end to end. */
  private tabulate(gates: readonly number[]): Uint8Array {
    const starts = new Map<Expression, number>();
    const entries: number[] = [];
    for (const gate of gates) {
      const logic = this.logicOf(gate) as Expression;
      const inputCount = this.model.inputCount(this.model.driverCell(gate));
      if (inputCount > MAX_TABLE_INPUTS) continue;
      if (!starts.has(logic)) {
        starts.set(logic, entries.length);
        for (let row = 0; row < 2 ** inputCount; row++) {
          const inputs = range(inputCount).map((input) => row >> input);
          entries.push(evaluate(logic, inputs) & 1);
        }
      }
      this.tableStarts[gate] = starts.get(logic) as number;
    }
    return Uint8Array.from(entries);
  }
}

function sinkLists(model: Model, gates: readonly number[]): [first: Int32Array, gates: Int32Array, inputs: Int32Array] {
  const forEachInput = (visit: (net: number, gate: number, input: number) => void): void => {
    for (const gate of gates) {
      const cell = model.driverCell(gate);
      for (let input = 0; input < model.inputCount(cell); input++) {
        if (model.inputNet(cell, input) !== NONE) visit(model.inputNet(cell, input), gate, input);
      }
    }
  };
  const first = new Int32Array(model.netCount + 1);
  forEachInput((net) => first[net]++);
  for (let net = 0; net < model.netCount; net++) first[net + 1] += first[net];
  const sinkGates = new Int32Array(first[model.netCount]);
  const sinkInputs = new Int32Array(sinkGates.length);
  // Each count has become the end of its list, and filling from the back leaves it at the start.
  forEachInput((net, gate, input) => {
    sinkGates[--first[net]] = gate;
    sinkInputs[first[net]] = input;
  });
  return [first, sinkGates, sinkInputs];
}
