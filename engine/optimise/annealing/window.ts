import { NONE } from '../../design/model.ts';
import { BitRows } from '../../logic/simulation/bit-rows.ts';
import { variableTables, wordCountOf } from '../../logic/truth/truth-table.ts';
import { PINS } from '../pricing/edit.ts';
import { CONSTANT, LOGIC } from '../pricing/gate-types.ts';
import type { MoveContext } from './move-context.ts';

export const MAX_LEAVES = 9;
const MAX_INNER = 40;
const MAX_DIVISORS = 80;
const MAX_SINKS_SCANNED = 16;
/** Don't-cares are taken from the target's sinks only if it has no more than this many. */
const MAX_OBSERVERS = 3;
const ROWS = MAX_LEAVES + MAX_INNER + MAX_DIVISORS + 4;

// What a net is to the present window.
const LEAF = 1;
/** A leaf that may depend on the target, so that nothing may be built on it. */
const SUSPECT_LEAF = 2;
const INNER = 3;

/** Exact truth tables of the gates around one net, the target, over a cut before it. Repeaters are looked through. */
export class Window {
  private readonly tables = new BitRows(ROWS * wordCountOf(MAX_LEAVES));
  readonly rows = this.tables.data;
  words = 0;
  readonly leaves = new Int32Array(MAX_LEAVES + PINS * (MAX_OBSERVERS + 1));
  leafCount = 0;
  /** The nets with a table that the target could be built from. */
  readonly divisors = new Int32Array(ROWS);
  divisorCount = 0;
  /** By net: where its table starts. */
  readonly starts: Int32Array;
  /** The table of the rows in which some sink sees the target. */
  careStart = 0;
  private readonly context: MoveContext;
  private target = NONE;
  private readonly inner = new Int32Array(MAX_INNER);
  private innerCount = 0;
  private readonly marks: Int32Array;
  /** Marks above it belong to this window. */
  private base = 0;
  private end = 0;

  constructor(context: MoveContext) {
    this.context = context;
    this.marks = new Int32Array(context.gates.capacity);
    this.starts = new Int32Array(context.gates.capacity);
  }

  /** A cut of at most `maxLeaves` leaves, a few random steps away from the target's fanins. */
  openAtRandom(target: number, maxLeaves: number, steps: number): void {
    const { model, random } = this.context;
    this.reset(target);
    for (let step = 0; step < steps && this.leafCount > 0; step++) {
      let leaf = random.below(this.leafCount);
      // A gate with one sink can be absorbed whole, which pays more often.
      if (model.fanout(this.leaves[leaf]) > 1) leaf = random.below(this.leafCount);
      if (this.leafCount + this.growthOf(this.leaves[leaf]) <= maxLeaves) this.expand(leaf);
    }
    this.simulate();
  }

  /** A cut that takes in as much reconvergence as it can, with divisors beside it and the target's don't-cares. */
  openWide(target: number, maxLeaves: number): void {
    this.reset(target);
    const isObserved = this.addSideInputs(maxLeaves);
    while (this.innerCount < MAX_INNER) {
      const leaf = this.cheapestLeaf(maxLeaves - this.leafCount);
      if (leaf === NONE) break;
      this.expand(leaf);
    }
    this.simulate();
    this.careStart = this.allocateRow();
    this.rows.fill(isObserved ? 0 : -1, this.careStart, this.end);
    if (isObserved) this.findCare();
    this.addDivisors();
  }

  hasInputsOf(net: number): boolean {
    return this.marks[net] === this.base + INNER;
  }

  private isDivisor(net: number): boolean {
    const mark = this.marks[net] - this.base;
    return (mark === LEAF || mark === INNER) && net !== this.target;
  }

  private reset(target: number): void {
    this.target = target;
    this.base += INNER;
    this.leafCount = this.innerCount = 0;
    this.leaves[this.leafCount++] = target;
    this.expand(0);
    const first = this.leaves[0];
    if (
      this.context.gates.types[target].kind !== LOGIC &&
      this.leafCount > 0 &&
      this.context.gates.types[first].kind === LOGIC
    )
      this.expand(0);
  }

  private rootOfFanin(net: number, input: number): number {
    return this.context.rootLiteral(this.context.gates.fanin(net, input), this.target) >> 1;
  }

  private expand(leaf: number): void {
    const net = this.leaves[leaf];
    this.leaves[leaf] = this.leaves[--this.leafCount];
    this.marks[net] = this.base + INNER;
    this.inner[this.innerCount++] = net;
    for (let k = 0; k < this.context.gates.types[net].inputCount; k++) this.addLeaf(this.rootOfFanin(net, k), LEAF);
  }

  private addLeaf(net: number, mark: number): void {
    if (this.marks[net] > this.base) return;
    this.marks[net] = this.base + mark;
    this.leaves[this.leafCount++] = net;
  }

  /** How many more leaves there would be without this one; more than any limit if it must stay. */
  private growthOf(net: number): number {
    const type = this.context.gates.types[net];
    if ((type.kind !== LOGIC && type.kind !== CONSTANT) || this.marks[net] === this.base + SUSPECT_LEAF)
      return MAX_LEAVES;
    let growth = -1;
    for (let k = 0; k < type.inputCount; k++) if (this.marks[this.rootOfFanin(net, k)] <= this.base) growth++;
    return growth;
  }

  private cheapestLeaf(room: number): number {
    const first = this.context.random.below(this.leafCount);
    let best = NONE;
    let least = room + 1;
    for (let k = 0; k < this.leafCount && least > 0; k++) {
      const leaf = (first + k) % this.leafCount;
      const growth = this.growthOf(this.leaves[leaf]);
      if (growth >= least) continue;
      best = leaf;
      least = growth;
    }
    return best;
  }

  /** Adds the other inputs of the target's sinks as leaves, if all sinks are gates and there is room. */
  private addSideInputs(maxLeaves: number): boolean {
    const { gates, model } = this.context;
    const { levels } = gates.timer.stale;
    const { target, leafCount } = this;
    if (model.sinkCount(target) > MAX_OBSERVERS || model.outputPortCount(target) > 0) return false;
    let isUsable = true;
    for (let pin = model.firstSink(target); pin !== NONE && isUsable; pin = model.nextSink(pin)) {
      const sink = gates.gateOfPin(pin);
      isUsable = sink !== NONE && gates.types[sink].kind === LOGIC;
      for (let k = 0; isUsable && k < gates.types[sink].inputCount; k++) {
        const side = this.rootOfFanin(sink, k);
        this.addLeaf(side, levels[side] > levels[target] ? SUSPECT_LEAF : LEAF);
      }
    }
    if (isUsable && this.leafCount <= maxLeaves) return true;
    while (this.leafCount > leafCount) this.marks[this.leaves[--this.leafCount]] = 0;
    return false;
  }

  private allocateRow(): number {
    this.end += this.words;
    return this.end - this.words;
  }

  private simulate(): void {
    const { inner, rows } = this;
    const { levels } = this.context.gates.timer.stale;
    const variables = Math.max(6, this.leafCount);
    const tables = variableTables(variables);
    this.words = wordCountOf(variables);
    this.end = this.leafCount * this.words;
    for (let k = 0; k < this.end; k++) rows[k] = tables[k];
    for (let leaf = 0; leaf < this.leafCount; leaf++) this.starts[this.leaves[leaf]] = leaf * this.words;
    for (let sorted = 1; sorted < this.innerCount; sorted++) {
      const net = inner[sorted];
      let place = sorted;
      for (; place > 0 && levels[inner[place - 1]] < levels[net]; place--) inner[place] = inner[place - 1];
      inner[place] = net;
    }
    for (let k = this.innerCount - 1; k >= 0; k--) this.starts[inner[k]] = this.simulateGate(inner[k], 0);
  }

  /** Computes a gate's table into a new row, with the target's values XORed with `targetFlip`. */
  private simulateGate(net: number, targetFlip: number): number {
    const { gates } = this.context;
    const type = gates.types[net];
    for (let k = 0; k < type.inputCount; k++) {
      const literal = this.context.rootLiteral(gates.fanin(net, k), this.target);
      const flip = -(literal & 1) ^ (literal >> 1 === this.target ? targetFlip : 0);
      this.tables.setInput(k, this.starts[literal >> 1] ^ flip);
    }
    const start = this.allocateRow();
    this.tables.cover(start, type.cubes, type.inverts, this.words);
    return start;
  }

  private findCare(): void {
    const { gates, model } = this.context;
    const { rows, careStart } = this;
    for (let pin = model.firstSink(this.target); pin !== NONE; pin = model.nextSink(pin)) {
      const plain = this.simulateGate(gates.gateOfPin(pin), 0);
      const flipped = this.simulateGate(gates.gateOfPin(pin), -1);
      for (let k = 0; k < this.words; k++) rows[careStart + k] |= rows[plain + k] ^ rows[flipped + k];
      this.end = plain;
    }
  }

  private addDivisors(): void {
    const { divisors, context } = this;
    this.divisorCount = 0;
    for (let k = 0; k < this.leafCount; k++)
      if (this.isDivisor(this.leaves[k])) divisors[this.divisorCount++] = this.leaves[k];
    for (let k = 0; k < this.innerCount; k++)
      if (this.isDivisor(this.inner[k])) divisors[this.divisorCount++] = this.inner[k];
    const limit = Math.min(MAX_DIVISORS, this.divisorCount + MAX_DIVISORS / 2);
    for (let next = 0; next < this.divisorCount && this.divisorCount < limit; next++) {
      const treeSize = context.findTree(divisors[next], this.target);
      let budget = MAX_SINKS_SCANNED;
      for (let k = 0; k < treeSize; k++) {
        for (
          let pin = context.model.firstSink(context.tree[k] >> 1);
          pin !== NONE && budget-- > 0;
          pin = context.model.nextSink(pin)
        ) {
          const gate = context.gates.gateOfPin(pin);
          if (gate !== NONE && this.divisorCount < limit) this.tryDivisor(gate);
        }
      }
    }
  }

  private tryDivisor(net: number): void {
    const type = this.context.gates.types[net];
    if (type.kind !== LOGIC || this.marks[net] > this.base) return;
    for (let k = 0; k < type.inputCount; k++) if (!this.isDivisor(this.rootOfFanin(net, k))) return;
    this.marks[net] = this.base + INNER;
    this.starts[net] = this.simulateGate(net, 0);
    this.divisors[this.divisorCount++] = net;
  }
}
