import { Aig, type ChoiceAig, joined, translate } from '../aig.ts';
import { type SweepOptions, type Swept, sweepNodes } from './sweep.ts';

const NEW = 0;
const OPEN = 1;
const DONE = 2;

/**
 * One graph that holds the structures of several snapshots of a circuit, for the mapper to choose among (Chatterjee,
 * Mishchenko, Brayton, Wang and Kam, "Reducing Structural Bias in Technology Mapping").
 * Without its alternatives it is the first snapshot, swept.
 */
export function choicesOf(snapshots: readonly Aig[], options: SweepOptions = {}): ChoiceAig {
  const swept = sweepNodes(joined(snapshots), options);
  swept.aig.outputs.length = snapshots[0].outputs.length;
  const orderer = new ChoiceOrderer(swept);
  // The first walk drops the alternatives that close a loop, and may have passed nodes that only they needed.
  orderer.walk();
  return orderer.copy(orderer.walk());
}

class ChoiceOrderer {
  private readonly aig: Aig;
  private readonly mergedInto: Int32Array;
  /** Links each node that stayed with the nodes merged into it; 0 ends the list. */
  private readonly nextMember: Int32Array;

  constructor({ aig, mergedInto }: Swept) {
    this.aig = aig;
    this.mergedInto = mergedInto;
    this.nextMember = new Int32Array(aig.nodeCount);
    for (let node = aig.nodeCount - 1; node > aig.inputCount; node--) {
      const leader = mergedInto[node] >> 1;
      if (leader === node || !aig.isAnd(leader)) continue;
      this.nextMember[node] = this.nextMember[leader];
      this.nextMember[leader] = node;
    }
  }

  /** The leaders that the outputs need, each after the fanins of all its members. */
  walk(): number[] {
    const { aig, nextMember } = this;
    const states = new Uint8Array(aig.nodeCount).fill(DONE, 0, aig.firstAnd);
    const order: number[] = [];
    /** For each open leader, the member whose fanins are being visited. */
    const path: number[] = [];
    const open = (node: number): void => {
      states[node] = OPEN;
      path.push(node);
    };
    for (const output of aig.outputs) {
      if (states[output >> 1] === NEW) open(output >> 1);
      while (path.length > 0) {
        const member = path[path.length - 1];
        const fanin = (states[aig.fanin0[member] >> 1] === DONE ? aig.fanin1[member] : aig.fanin0[member]) >> 1;
        if (states[fanin] === NEW) open(fanin);
        else if (states[fanin] === OPEN) this.dropLastAlternative(path, states);
        else if (nextMember[member] !== 0) path[path.length - 1] = nextMember[member];
        else {
          const leader = this.mergedInto[path.pop() as number] >> 1;
          states[leader] = DONE;
          order.push(leader);
        }
      }
    }
    return order;
  }

  copy(order: readonly number[]): ChoiceAig {
    const { aig, nextMember, mergedInto } = this;
    const result = new Aig(aig.inputCount, aig.andCount);
    const alternatives = new Int32Array(aig.nodeCount);
    const images = new Int32Array(aig.nodeCount);
    images.set(result.inputLiterals(), 1);
    const copyOf = (node: number) =>
      result.and(translate(images, aig.fanin0[node]), translate(images, aig.fanin1[node]));
    for (const leader of order) {
      // The previous alternative, as a literal that equals the leader.
      let previous = 0;
      for (let member = nextMember[leader]; member !== 0; member = nextMember[member]) {
        const negated = mergedInto[member] & 1;
        const literal = copyOf(member);
        if (previous !== 0) alternatives[literal >> 1] = previous ^ negated;
        previous = literal ^ negated;
      }
      images[leader] = copyOf(leader);
      alternatives[images[leader] >> 1] = previous;
    }
    for (const output of aig.outputs) result.outputs.push(translate(images, output));
    return { aig: result, alternatives: alternatives.slice(0, result.nodeCount) };
  }

  /** Leaders alone form no loop, so the last alternative on the path lies on the loop that was just met. */
  private dropLastAlternative(path: number[], states: Uint8Array): void {
    const { mergedInto, nextMember } = this;
    let member = path.pop() as number;
    for (; mergedInto[member] >> 1 === member; member = path.pop() as number) states[member] = NEW;
    let before = mergedInto[member] >> 1;
    while (nextMember[before] !== member) before = nextMember[before];
    nextMember[before] = nextMember[member];
    path.push(before);
  }
}
