import { isThreeState } from '../design/master.ts';
import type { Model } from '../design/model.ts';
import { networkOf, pulledUpNetworkOf } from '../logic/lower.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { align } from './alignment.ts';
import { cosimulate, replay } from './cosimulation.ts';
import { prove } from './prove.ts';
import { obligationOf, pairRegisters, wronglyClocked } from './register-pairs.ts';
import { searchFromReset } from './unroll.ts';
import type { Equivalence, EquivalenceOptions } from './verdict.ts';

/** Simulates, then proves. `candidate` may differ wherever `reference` does not care. */
export function checkEquivalence(
  reference: Model,
  candidate: Model,
  { proofEffort = 1 }: EquivalenceOptions = {},
): Equivalence {
  const verdict = compare(networkOf(reference), networkOf(candidate), proofEffort);
  const mayFloat = (model: Model): boolean => model.cells().some((cell) => isThreeState(model.master(cell)));
  if (verdict.status === 'mismatch' || ![reference, candidate].some(mayFloat)) return verdict;
  // A z has read as 0 so far. If the two also agree where it reads as 1, they let go at the same moments.
  const pulledUp = compare(pulledUpNetworkOf(reference), pulledUpNetworkOf(candidate), proofEffort);
  return pulledUp.status === 'proved' ? verdict : pulledUp;
}

function compare(reference: LogicNetwork, candidate: LogicNetwork, proofEffort: number): Equivalence {
  const alignment = align(reference, candidate);
  const { portsMatchedBy } = alignment;
  const simulation = cosimulate(alignment);
  const { vectors } = simulation;
  const counterexample = simulation.difference ?? wronglyClocked(alignment, simulation);
  if (counterexample) return { portsMatchedBy, status: 'mismatch', counterexample };
  if (simulation.isExhaustive) return { portsMatchedBy, status: 'proved', vectors };
  if (proofEffort === 0) return { portsMatchedBy, status: 'simulated', vectors };

  const { expected, found, dontCare } = obligationOf(alignment, pairRegisters(alignment, simulation));
  const proof = prove(expected, found, { dontCare, effort: proofEffort });
  if (proof.status === 'proved') return { portsMatchedBy, status: 'proved', vectors };
  const isSequential = alignment.reference.registers.length + alignment.candidate.registers.length > 0;
  // With registers, the failing state may be one that no input sequence reaches, so search from the reset state.
  const sequence =
    proof.status !== 'mismatch' ? undefined : isSequential ? searchFromReset(alignment, proofEffort) : [proof.vector];
  const difference = sequence && replay(alignment, sequence);
  return difference
    ? { portsMatchedBy, status: 'mismatch', counterexample: difference }
    : { portsMatchedBy, status: 'simulated', vectors };
}
