/**
 * Van Ginneken's level reduction (figures 7A and 7B): in a critical chain of ANDs, or of ORs, the latest signal moves
 * up to the last gate. A gate of the chain that has other sinks stays for them, which copies its logic. The patent
 * edits the mapped gates; here the mapper's delays guide an edit of the graph, which is then mapped again.
 */
import { Aig, isNegated, nodeOf, translate } from '../../logic/aig.ts';

/** By node of a graph, from a mapping on fixed delays. */
export interface NodeTiming {
  readonly arrivalsNs: Float64Array;
  readonly isCritical: Uint8Array;
  /** What one more AND on a path costs. */
  readonly levelNs: number;
}

interface Operand {
  readonly literal: number;
  readonly arrivalNs: number;
}

const MAX_LEVELS = 6;

export function reduceLevels(aig: Aig, timing: NodeTiming): Aig {
  const reduced = new Aig(aig.inputCount, aig.andCount);
  const images = new Int32Array(aig.nodeCount);
  images.set(reduced.inputLiterals(), 1);
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    const operands = (timing.isCritical[node] ? bestOperandsOf(aig, node, timing) : faninsOf(aig, node, timing)).map(
      ({ literal, arrivalNs }) => ({ literal: translate(images, literal), arrivalNs }),
    );
    images[node] = joinEarliestFirst(operands, timing.levelNs, (a, b) => reduced.and(a, b)).literal;
  }
  for (const output of aig.outputs) reduced.outputs.push(translate(images, output));
  return reduced.compacted();
}

function faninsOf({ fanin0, fanin1 }: Aig, node: number, { arrivalsNs }: NodeTiming): Operand[] {
  return [fanin0[node], fanin1[node]].map((literal) => ({ literal, arrivalNs: arrivalsNs[nodeOf(literal)] }));
}

/** Opens the chain along its latest signal, as far as that gains time. Delays are constant, so adding them up tells. */
function bestOperandsOf(aig: Aig, node: number, timing: NodeTiming): Operand[] {
  const arrivalOf = (operands: readonly Operand[]): number =>
    joinEarliestFirst(operands, timing.levelNs, () => 0).arrivalNs;
  let best = faninsOf(aig, node, timing);
  for (let level = 1, operands = best; level < MAX_LEVELS; level++) {
    const [latest, ...others] = operands.toSorted((a, b) => b.arrivalNs - a.arrivalNs);
    if (isNegated(latest.literal) || !aig.isAnd(nodeOf(latest.literal))) break;
    operands = [...others, ...faninsOf(aig, nodeOf(latest.literal), timing)];
    if (arrivalOf(operands) < arrivalOf(best) - timing.levelNs / 2) best = operands;
  }
  return best;
}

function joinEarliestFirst(
  operands: readonly Operand[],
  levelNs: number,
  and: (a: number, b: number) => number,
): Operand {
  let waiting = operands;
  while (waiting.length > 1) {
    const [first, second, ...later] = waiting.toSorted((a, b) => a.arrivalNs - b.arrivalNs);
    waiting = [...later, { literal: and(first.literal, second.literal), arrivalNs: second.arrivalNs + levelNs }];
  }
  return waiting[0];
}
