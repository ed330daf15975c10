import type { AndGraph } from './aig.ts';
import { FALSE, literalOf, not, referenceCountsOf, TRUE } from './aig.ts';

export type TwoInputKind = 'and' | 'nand' | 'nor';

export interface SimpleGate {
  readonly kind: TwoInputKind | 'inverter';
  readonly fanins: readonly number[];
}

/**
 * Logic whose every node, inverters included, stands for one library cell.
 *
 *     signal:  0 | 1 | inputs | gates, each after its fanins
 *              the constants
 */
export interface GateNetwork {
  readonly inputCount: number;
  readonly gates: readonly SimpleGate[];
  readonly outputs: readonly number[];
}

export const FIRST_INPUT = 2;

/** One gate for each AND, and one inverter for each node that is read in the phase which its gate does not give. */
export function gateGraphOf(graph: AndGraph, kindOf: (node: number) => TwoInputKind): GateNetwork {
  const gates: SimpleGate[] = [];
  const add = (gate: SimpleGate): number => FIRST_INPUT + graph.inputCount + gates.push(gate) - 1;
  const signals = new Int32Array(2 * graph.nodeCount).fill(-1);
  signals.set([FALSE, TRUE]);
  const signalOf = (literal: number): number => {
    if (signals[literal] < 0) signals[literal] = add({ kind: 'inverter', fanins: [signals[not(literal)]] });
    return signals[literal];
  };
  for (let input = 0; input < graph.inputCount; input++) signals[literalOf(input + 1)] = FIRST_INPUT + input;
  const readers = referenceCountsOf(graph);
  for (let node = graph.inputCount + 1; node < graph.nodeCount; node++) {
    if (readers[node] === 0) continue;
    const kind = kindOf(node);
    const fanins = [graph.fanin0[node], graph.fanin1[node]].map((fanin) =>
      signalOf(kind === 'nor' ? not(fanin) : fanin),
    );
    signals[literalOf(node, kind === 'nand')] = add({ kind, fanins });
  }
  return { inputCount: graph.inputCount, gates, outputs: graph.outputs.map(signalOf) };
}
