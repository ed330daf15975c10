import { grown } from '../../support/arrays.ts';
import { StructuralHash } from '../structural-hash.ts';

/**
 * An and-inverter graph whose nodes know their fanouts. Edge 2n is the first fanin of node n and edge 2n + 1 its second:
 *
 *     for (let edge = firstEdge[node]; edge !== 0; edge = nextEdge[edge]) visit(edge >> 1);
 */
export abstract class LinkedAig extends StructuralHash {
  readonly inputCount: number;
  nodeCount: number;
  /** Uses by outputs and ANDs. */
  references: Int32Array;
  firstEdge: Int32Array;
  nextEdge: Int32Array;
  /** A node's level is above its fanins', once it is refreshed. */
  abstract levels: Int32Array | Float64Array;
  private previousEdge: Int32Array;

  constructor(inputCount: number, nodeCount: number, capacity: number) {
    super(capacity);
    this.inputCount = inputCount;
    this.nodeCount = nodeCount;
    this.references = new Int32Array(capacity);
    this.firstEdge = new Int32Array(capacity);
    this.nextEdge = new Int32Array(2 * capacity);
    this.previousEdge = new Int32Array(2 * capacity);
  }

  abstract refreshLevel(node: number): void;

  protected linkEdge(edge: number, fanin: number): void {
    const { firstEdge } = this;
    this.nextEdge[edge] = firstEdge[fanin];
    this.previousEdge[firstEdge[fanin]] = edge;
    firstEdge[fanin] = edge;
    this.references[fanin]++;
  }

  protected unlinkEdge(edge: number, fanin: number): void {
    const { firstEdge, nextEdge, previousEdge } = this;
    if (firstEdge[fanin] === edge) firstEdge[fanin] = nextEdge[edge];
    else nextEdge[previousEdge[edge]] = nextEdge[edge];
    previousEdge[nextEdge[edge]] = previousEdge[edge];
    this.references[fanin]--;
  }

  protected override grow(capacity: number): void {
    super.grow(capacity);
    this.references = grown(this.references, capacity);
    this.firstEdge = grown(this.firstEdge, capacity);
    this.nextEdge = grown(this.nextEdge, 2 * capacity);
    this.previousEdge = grown(this.previousEdge, 2 * capacity);
  }
}
