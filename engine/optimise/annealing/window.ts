import { NONE } from '../../design/model.ts';
import { variableTables, wordCountOf } from '../../logic/truth/truth-table.ts';
import { PINS } from './gate-graph.ts';
import { inputFlips, inputStarts, simulateGate } from './gate-rows.ts';
import { CONSTANT, LOGIC } from './gate-type.ts';
import type { Workshop } from './workshop.ts';

export const MAX_LEAVES = 9;
const MAX_INNER = 40;
const MAX_DIVISORS = 80;
const MAX_SINKS_SCANNED = 16;
/** Don't-cares are taken from the target's sinks only if it has no more than this many. */
const MAX_OBSERVERS = 3;
const ROWS = MAX_LEAVES + MAX_INNER + MAX_DIVISORS + 4;

// What a node is to the present window.
const LEAF = 1;
/** A leaf that may depend on the target, so that nothing may be built on it. */
const SUSPECT_LEAF = 2;
const INNER = 3;

/** Exact truth tables of the gates around one net, the target, over a cut before it. Repeaters are looked through. */
export class Window {
  readonly rows = new Int32Array(ROWS * wordCountOf(MAX_LEAVES));
  words = 0;
  readonly leaves = new Int32Array(MAX_LEAVES + PINS * (MAX_OBSERVERS + 1));
  leafCount = 0;
  /** The nets with a table that the target could be built from. */
  readonly divisors = new Int32Array(ROWS);
  divisorCount = 0;
  /** By node: where its table starts. */
  readonly starts: Int32Array;
  /** The table of the rows in which some sink sees the target. */
  careStart = 0;
  private readonly shop: Workshop;
  private target = NONE;
  private readonly inner = new Int32Array(MAX_INNER);
  private innerCount = 0;
  private readonly marks: Int32Array;
  /** Marks above it belong to this window. */
  private base = 0;
  private end = 0;

  constructor(shop: Workshop) {
    this.shop = shop;
    this.marks = new Int32Array(shop.graph.capacity);
    this.starts = new Int32Array(shop.graph.capacity);
  }

  /** A cut of at most `maxLeaves` leaves, a few random steps away from the target's fanins. */
  openAtRandom(target: number, maxLeaves: number, steps: number): void {
    const { graph, random } = this.shop;
    this.reset(target);
    for (let step = 0; step < steps && this.leafCount > 0; step++) {
      let leaf = random.below(this.leafCount);
      // A gate with one sink can be absorbed whole, which pays more often.
      if (graph.sinkCounts[this.leaves[leaf]] > 1) leaf = random.below(this.leafCount);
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

  hasInputsOf(node: number): boolean {
    return this.marks[node] === this.base + INNER;
  }

  private isDivisor(node: number): boolean {
    const mark = this.marks[node] - this.base;
    return (mark === LEAF || mark === INNER) && node !== this.target;
  }

  private reset(target: number): void {
    this.target = target;
    this.base += INNER;
    this.leafCount = this.innerCount = 0;
    this.leaves[this.leafCount++] = target;
    this.expand(0);
    const first = this.leaves[0];
    if (this.shop.graph.type(target).kind !== LOGIC && this.leafCount > 0 && this.shop.graph.type(first).kind === LOGIC)
      this.expand(0);
  }

  private rootOfPin(pin: number): number {
    return this.shop.rootLiteral(this.shop.graph.fanins[pin], this.target) >> 1;
  }

  private expand(leaf: number): void {
    const node = this.leaves[leaf];
    this.leaves[leaf] = this.leaves[--this.leafCount];
    this.marks[node] = this.base + INNER;
    this.inner[this.innerCount++] = node;
    for (let k = 0; k < this.shop.graph.type(node).inputCount; k++) this.addLeaf(this.rootOfPin(PINS * node + k), LEAF);
  }

  private addLeaf(node: number, mark: number): void {
    if (this.marks[node] > this.base) return;
    this.marks[node] = this.base + mark;
    this.leaves[this.leafCount++] = node;
  }

  /** How many more leaves there would be without this one; more than any limit if it must stay. */
  private growthOf(node: number): number {
    const type = this.shop.graph.type(node);
    if ((type.kind !== LOGIC && type.kind !== CONSTANT) || this.marks[node] === this.base + SUSPECT_LEAF)
      return MAX_LEAVES;
    let growth = -1;
    for (let k = 0; k < type.inputCount; k++) if (this.marks[this.rootOfPin(PINS * node + k)] <= this.base) growth++;
    return growth;
  }

  private cheapestLeaf(room: number): number {
    const first = this.shop.random.below(this.leafCount);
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
    const { graph } = this.shop;
    const { target, leafCount } = this;
    if (graph.sinkCounts[target] > MAX_OBSERVERS) return false;
    let isUsable = true;
    for (let pin = graph.firstSinks[target]; pin !== NONE && isUsable; pin = graph.nextSinks[pin]) {
      const type = graph.type(pin >> 3);
      isUsable = type.kind === LOGIC;
      for (let k = 0; k < type.inputCount && isUsable; k++) {
        const side = this.rootOfPin((pin & ~7) + k);
        this.addLeaf(side, graph.levels[side] > graph.levels[target] ? SUSPECT_LEAF : LEAF);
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
    const { levels } = this.shop.graph;
    const variables = Math.max(6, this.leafCount);
    const tables = variableTables(variables);
    this.words = wordCountOf(variables);
    this.end = this.leafCount * this.words;
    for (let k = 0; k < this.end; k++) rows[k] = tables[k];
    for (let leaf = 0; leaf < this.leafCount; leaf++) this.starts[this.leaves[leaf]] = leaf * this.words;
    for (let sorted = 1; sorted < this.innerCount; sorted++) {
      const node = inner[sorted];
      let place = sorted;
      for (; place > 0 && levels[inner[place - 1]] < levels[node]; place--) inner[place] = inner[place - 1];
      inner[place] = node;
    }
    for (let k = this.innerCount - 1; k >= 0; k--) this.starts[inner[k]] = this.simulateNode(inner[k], 0);
  }

  /** Computes a gate's table into a new row, with the target's values XORed with `targetFlip`. */
  private simulateNode(node: number, targetFlip: number): number {
    const { graph } = this.shop;
    const type = graph.type(node);
    for (let k = 0; k < type.inputCount; k++) {
      const literal = this.shop.rootLiteral(graph.fanins[PINS * node + k], this.target);
      inputStarts[k] = this.starts[literal >> 1];
      inputFlips[k] = -(literal & 1) ^ (literal >> 1 === this.target ? targetFlip : 0);
    }
    const start = this.allocateRow();
    simulateGate(type, this.rows, start, this.words);
    return start;
  }

  private findCare(): void {
    const { graph } = this.shop;
    const { rows, careStart } = this;
    for (let pin = graph.firstSinks[this.target]; pin !== NONE; pin = graph.nextSinks[pin]) {
      const plain = this.simulateNode(pin >> 3, 0);
      const flipped = this.simulateNode(pin >> 3, -1);
      for (let k = 0; k < this.words; k++) rows[careStart + k] |= rows[plain + k] ^ rows[flipped + k];
      this.end = plain;
    }
  }

  private addDivisors(): void {
    const { divisors, shop } = this;
    this.divisorCount = 0;
    for (let k = 0; k < this.leafCount; k++)
      if (this.isDivisor(this.leaves[k])) divisors[this.divisorCount++] = this.leaves[k];
    for (let k = 0; k < this.innerCount; k++)
      if (this.isDivisor(this.inner[k])) divisors[this.divisorCount++] = this.inner[k];
    const limit = Math.min(MAX_DIVISORS, this.divisorCount + MAX_DIVISORS / 2);
    for (let next = 0; next < this.divisorCount && this.divisorCount < limit; next++) {
      const relatives = shop.findRelatives(divisors[next], this.target);
      let budget = MAX_SINKS_SCANNED;
      for (let k = 0; k < relatives; k++) {
        for (
          let pin = shop.graph.firstSinks[shop.relatives[k] >> 1];
          pin !== NONE && budget-- > 0;
          pin = shop.graph.nextSinks[pin]
        ) {
          if (this.divisorCount < limit) this.tryDivisor(pin >> 3);
        }
      }
    }
  }

  private tryDivisor(node: number): void {
    const type = this.shop.graph.type(node);
    if (type.kind !== LOGIC || this.marks[node] > this.base) return;
    for (let k = 0; k < type.inputCount; k++) if (!this.isDivisor(this.rootOfPin(PINS * node + k))) return;
    this.marks[node] = this.base + INNER;
    this.starts[node] = this.simulateNode(node, 0);
    this.divisors[this.divisorCount++] = node;
  }
}
