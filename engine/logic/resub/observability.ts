import { grown } from '../../support/arrays.ts';
import { FALSE, not, TRUE } from '../aig.ts';
import type { EditableAig } from '../edit/editable-aig.ts';
import type { NodeValues } from './node-values.ts';

const MAX_FANOUTS = 24;
const OUTSIDE = -1;
const UNSORTED = -2;

/**
 * When a change of one node can be seen, judged on a part of its fanout cone: it is seen if it reaches an output, or a
 * node that feeds something beyond that part. Slot k's values with the root inverted are in spare row k.
 */
export class Observability {
  /** The root, then the part of its fanout cone, fanins first. */
  readonly nodes: Int32Array;
  size = 0;
  /** The vectors on which the root is seen. */
  readonly care: Int32Array;
  private readonly graph: EditableAig;
  private readonly values: NodeValues;
  private readonly dontCares: readonly number[];
  private readonly found: Int32Array;
  /** For each slot, the literal under which a change there is seen directly. */
  private readonly exposures: Int32Array;
  private readonly innerUses: Int32Array;
  private readonly cofactors: Int32Array;
  private readonly isChanged: Uint8Array;
  private slots = new Int32Array(0);
  private readonly stack: number[] = [];

  /** `dontCares` is empty, or holds for each output a settled literal that is 1 where it does not matter. */
  constructor(graph: EditableAig, values: NodeValues, dontCares: readonly number[]) {
    this.graph = graph;
    this.values = values;
    this.dontCares = dontCares;
    this.nodes = new Int32Array(values.spareRows);
    this.found = new Int32Array(values.spareRows);
    this.exposures = new Int32Array(values.spareRows);
    this.innerUses = new Int32Array(values.spareRows);
    this.cofactors = new Int32Array(2 * values.spareRows);
    this.isChanged = new Uint8Array(values.spareRows);
    this.care = new Int32Array(values.words);
  }

  open(root: number): void {
    if (this.slots.length < this.graph.nodeCount) this.slots = grown(this.slots, this.graph.fanin0.length, OUTSIDE);
    for (let slot = 0; slot < this.size; slot++) this.slots[this.nodes[slot]] = OUTSIDE;
    const count = this.explore(root);
    this.size = 0;
    this.place(root);
    for (let k = 1; k < count; k++) this.sortFrom(this.found[k]);
    for (let slot = 0; slot < this.size; slot++) this.exposures[slot] = this.exposureOf(slot);
  }

  /** Computes `care` from the vectors as they now are. */
  simulate(): void {
    const { nodes, care, values, exposures } = this;
    const { words } = values;
    const rows = values.rows.data;
    const { fanin0, fanin1 } = this.graph;
    const rootOffset = values.offsetOf(nodes[0]);
    for (let k = 0; k < words; k++) {
      rows[k] = ~rows[rootOffset + k];
      care[k] = 0;
    }
    for (let slot = 0; slot < this.size; slot++) {
      const offset = values.offsetOf(nodes[slot]);
      if (slot > 0)
        values.rows.andLiterals(slot, this.rowOf(fanin0[nodes[slot]]), this.rowOf(fanin1[nodes[slot]]), words);
      if (exposures[slot] === FALSE) continue;
      const seen = values.offsetOf(exposures[slot] >> 1);
      const flip = (exposures[slot] << 31) >> 31;
      for (let k = 0; k < words; k++) care[k] |= (rows[offset + k] ^ rows[slot * words + k]) & (rows[seen + k] ^ flip);
    }
  }

  /**
   * Drafts logic that is 1 wherever inverting the root would be seen. To keep it small, it ends at the nodes that
   * stay the same when the root is inverted on the vectors in `change`.
   */
  draftCondition(change: Int32Array): number {
    const { graph, nodes, cofactors, exposures, isChanged } = this;
    cofactors[0] = FALSE;
    cofactors[1] = TRUE;
    isChanged[0] = this.changes(0, change);
    if (isChanged[0] === 0) return TRUE;
    let isSeen = exposures[0];
    for (let slot = 1; slot < this.size; slot++) {
      const a = graph.fanin0[nodes[slot]];
      const b = graph.fanin1[nodes[slot]];
      isChanged[slot] = 0;
      if (!this.carriesChange(a) && !this.carriesChange(b)) continue;
      const if0 = graph.and(this.cofactorOf(a, 0), this.cofactorOf(b, 0));
      const if1 = graph.and(this.cofactorOf(a, 1), this.cofactorOf(b, 1));
      cofactors[2 * slot] = if0;
      cofactors[2 * slot + 1] = if1;
      isChanged[slot] = this.changes(slot, change);
      const exposure = isChanged[slot] === 1 ? exposures[slot] : TRUE;
      if (exposure !== FALSE) isSeen = not(graph.and(not(isSeen), not(graph.and(exposure, graph.xor(if0, if1)))));
    }
    return isSeen;
  }

  /** After the root's values were inverted in the rows of `change`: updates the nodes that changed with it. */
  follow(change: Int32Array): void {
    const { nodes } = this;
    const { words, spareRows } = this.values;
    const rows = this.values.rows.data;
    for (let k = 0; k < words; k++) {
      for (let slot = 1; slot < this.size && change[k] !== 0; slot++) {
        const at = (spareRows + nodes[slot]) * words + k;
        rows[at] ^= change[k] & (rows[at] ^ rows[slot * words + k]);
      }
    }
  }

  private changes(slot: number, change: Int32Array): number {
    const { words, spareRows } = this.values;
    const rows = this.values.rows.data;
    const offset = (spareRows + this.nodes[slot]) * words;
    for (let k = 0; k < words; k++) if (((rows[offset + k] ^ rows[slot * words + k]) & change[k]) !== 0) return 1;
    return 0;
  }

  /** Breadth first. A node's fanouts are taken all together or not at all, since only then can they hide it. */
  private explore(root: number): number {
    const { found, slots } = this;
    const { firstEdge, nextEdge, references, drivenOutput } = this.graph;
    found[0] = root;
    slots[root] = UNSORTED;
    let count = 1;
    for (let next = 0; next < count; next++) {
      const node = found[next];
      if (references[node] > Math.min(MAX_FANOUTS, found.length - count)) continue;
      if (drivenOutput[node] !== 0 && this.dontCares.length === 0) continue;
      for (let edge = firstEdge[node]; edge !== 0; edge = nextEdge[edge]) {
        if (slots[edge >> 1] !== OUTSIDE) continue;
        slots[edge >> 1] = UNSORTED;
        found[count++] = edge >> 1;
      }
    }
    return count;
  }

  private sortFrom(top: number): void {
    const { stack, slots, innerUses } = this;
    const { fanin0, fanin1 } = this.graph;
    if (slots[top] === UNSORTED) stack.push(top);
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      const a = slots[fanin0[node] >> 1];
      const b = slots[fanin1[node] >> 1];
      if (a === UNSORTED) stack.push(fanin0[node] >> 1);
      else if (b === UNSORTED) stack.push(fanin1[node] >> 1);
      else {
        if (a >= 0) innerUses[a]++;
        if (b >= 0) innerUses[b]++;
        this.place(stack.pop() as number);
      }
    }
  }

  private place(node: number): void {
    this.innerUses[this.size] = 0;
    this.slots[node] = this.size;
    this.nodes[this.size++] = node;
  }

  private exposureOf(slot: number): number {
    const node = this.nodes[slot];
    const outerUses = this.graph.references[node] - this.innerUses[slot];
    const output = this.graph.drivenOutput[node] - 1;
    if (outerUses === 0) return FALSE;
    return outerUses === 1 && output >= 0 && output < this.dontCares.length ? not(this.dontCares[output]) : TRUE;
  }

  /** The literal of the row that holds this signal's values with the root inverted. */
  private rowOf(literal: number): number {
    const slot = this.slots[literal >> 1];
    return slot >= 0 ? 2 * slot + (literal & 1) : literal + 2 * this.values.spareRows;
  }

  private cofactorOf(literal: number, rootValue: number): number {
    if (!this.carriesChange(literal)) return literal;
    return this.cofactors[2 * this.slots[literal >> 1] + rootValue] ^ (literal & 1);
  }

  private carriesChange(literal: number): boolean {
    const slot = this.slots[literal >> 1];
    return slot >= 0 && this.isChanged[slot] === 1;
  }
}
