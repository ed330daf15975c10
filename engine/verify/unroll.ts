import { Aig, FALSE } from '../logic/aig.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { range } from '../support/arrays.ts';
import type { Alignment } from './alignment.ts';
import { prove } from './prove.ts';

const MAX_CYCLES = 16;
const MAX_NODES = 200_000;
/** Of a proof's effort. */
const EFFORT_SHARE = 0.1;

/** Bounded model checking: a sequence of input vectors, from reset, in which some output differs. */
export function searchFromReset(
  { reference, candidate, inputCount }: Alignment,
  effort: number,
): Uint8Array[] | undefined {
  const affordable = Math.floor(MAX_NODES / (reference.aig.nodeCount + candidate.aig.nodeCount));
  const cycles = Math.max(1, Math.min(MAX_CYCLES, affordable));
  const unrolled = (network: LogicNetwork, observed: Aig): Aig => {
    const outputCount = reference.entity.outputNames.length;
    const aig = new Aig(cycles * inputCount);
    let states = network.registers.map(() => FALSE);
    for (const cycle of range(cycles)) {
      const inputs = [...range(inputCount).map((input) => aig.input(cycle * inputCount + input)), ...states];
      for (const output of aig.append(observed, inputs).slice(0, outputCount)) aig.outputs.push(output);
      states = aig.append(network.aig, inputs).slice(outputCount, outputCount + states.length);
    }
    return aig;
  };
  const dontCare = reference.dontCare && unrolled(reference, reference.dontCare);
  const proof = prove(unrolled(reference, reference.aig), unrolled(candidate, candidate.aig), {
    dontCare,
    effort: EFFORT_SHARE * effort,
  });
  if (proof.status !== 'mismatch') return undefined;
  return range(cycles).map((cycle) => proof.vector.subarray(cycle * inputCount, (cycle + 1) * inputCount));
}
