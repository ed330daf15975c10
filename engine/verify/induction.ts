/** Proves a product by register correspondence: it comes down to one combinational check, however large the design. */
import { Aig, FALSE, nodeOf, not, TRUE } from '../logic/aig.ts';
import { sweepNodes } from '../logic/sat/sweep.ts';
import { Correspondence, type Frames } from '../logic/sequential/correspondence.ts';
import { BLOCK_WORDS } from '../logic/simulation/kernel.ts';
import { range } from '../support/arrays.ts';
import { addTo } from '../support/multimap.ts';
import type { Likeness } from './likeness.ts';
import { proveZero } from './prove.ts';
import { heldInputs, RandomRun, type Trial } from './trial.ts';

const OBSERVED_STEPS = 24;
const QUICK_CONFLICTS = 20;
const SWEPT_CONFLICTS = 300;
/** Sweeps of the whole product, each of which ended in a counterexample. */
const MAX_SWEEPS = 12;
const WORK_PER_NODE = 30_000;

export type Induction =
  | { readonly status: 'proved'; readonly needsZeroPowerUp: boolean }
  /** `isHard` if the registers do correspond, and only their logic is too hard. */
  | {
      readonly status: 'open';
      readonly outputs: readonly number[];
      readonly registers: readonly number[];
      readonly isHard: boolean;
    };

/** Groups of registers that no simulation and no quick question splits. */
export function likelyGroups(trial: Trial, likeness: Likeness): Correspondence {
  const correspondence = new Correspondence(likeness, { oneHot: likeness.oneHot });
  const run = new RandomRun(trial, correspondence.simulator, likeness.state, 1);
  const { states } = run.simulator;
  while (run.steps < trial.resetSteps) run.step();
  for (const [k, partner] of likeness.partners.entries()) {
    if (!partner || !likeness.isFree[k]) continue;
    const row = partner.register === undefined ? new Int32Array(BLOCK_WORDS) : states[partner.register];
    states[k].set(row.map((word) => word ^ -partner.phase));
  }
  for (let step = 0; step < OBSERVED_STEPS; step++) {
    run.step();
    correspondence.observe();
  }
  correspondence.shake();
  refineQuickly(correspondence);
  return correspondence;
}

/** Only a constant, or a group of more than one register from each side, is likely to be there by chance. */
function refineQuickly(correspondence: Correspondence): void {
  for (
    let isRefined = true;
    isRefined && correspondence.work < WORK_PER_NODE * (10_000 + correspondence.machine.aig.nodeCount);
  ) {
    const sizes = new Map<number, number>();
    for (const leader of correspondence.registerLeaders())
      sizes.set(nodeOf(leader), (sizes.get(nodeOf(leader)) ?? 0) + 1);
    const isDoubtful = (node: number): boolean =>
      correspondence.leaderOf(node) <= TRUE || sizes.get(nodeOf(correspondence.leaderOf(node))) !== 2;
    ({ isRefined } = correspondence.check(correspondence.step(), QUICK_CONFLICTS, isDoubtful));
  }
}

export function proveByInduction(
  trial: Trial,
  likeness: Likeness,
  correspondence: Correspondence,
  effort: number,
): Induction {
  const { aig, outputCount, portCount, added } = likeness;
  const referenceCount = trial.product.reference.registers.length;
  const open = (outputs: readonly number[], failed: readonly number[], isHard = false): Induction => {
    const leaders = correspondence.registerLeaders().map(nodeOf);
    const shared = new Set([0, ...leaders.slice(added + referenceCount)]);
    const isOpen = (k: number): boolean =>
      !shared.has(leaders[added + k]) || failed.some((node) => leaders[node - portCount - 1] === leaders[added + k]);
    return { status: 'open', outputs, registers: range(referenceCount).filter(isOpen), isHard };
  };
  for (let sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
    correspondence.sample();
    const differs = (output: number): boolean => correspondence.simulator.logic.read(aig.outputs[output]).some(Boolean);
    if (range(outputCount).some(differs)) return open(range(outputCount).filter(differs), []);
    const frames = correspondence.step();
    const { nodes } = frames;
    const miter = frames.aig.withOutputs([...frames.aig.outputs, ...frames.outputs]);
    const swept: Frames = { ...frames, aig: sweepNodes(miter, { triesLocally: true }).aig.compacted() };
    if (!correspondence.check(swept, SWEPT_CONFLICTS).isRefined) {
      const proof = proveZero(swept.aig, effort);
      if (proof.status === 'proved') {
        const powerUp = (['any', 'zero'] as const).find((kind) =>
          holdsAfterReset(trial, likeness, correspondence, kind),
        );
        return powerUp ? { status: 'proved', needsZeroPowerUp: powerUp === 'zero' } : open(range(outputCount), []);
      }
      if (proof.status === 'undecided') {
        const failed = proof.outputs.filter((k) => k < nodes.length).map((k) => nodes[k]);
        return open(failed.length > 0 ? range(outputCount) : proof.outputs.map((k) => k - nodes.length), failed, true);
      }
      if (proof.output >= nodes.length) return open([proof.output - nodes.length], []);
      if (!correspondence.refineBy((input) => 2 * proof.vector[input] - 1, frames)) break;
    }
    refineQuickly(correspondence);
  }
  return open(range(outputCount), []);
}

/**
 * The base of the induction. At some step of the reset, the registers that are not free must agree within each group. The
 * free ones can be taken to have powered up just then, in the state that fits, since the reset still goes on.
 */
function holdsAfterReset(
  trial: Trial,
  likeness: Likeness,
  correspondence: Correspondence,
  powerUp: 'any' | 'zero',
): boolean {
  const { aig: step, portCount, outputCount, added, isFree, oneHot } = likeness;
  const { reference, candidate } = trial.product;
  const count = likeness.state.length;
  const leaders = correspondence.registerLeaders();
  const groups = new Map<number, number[]>();
  for (const [k, leader] of leaders.entries()) if (!isFree[k]) addTo(groups, nodeOf(leader), k);
  const aig = new Aig(count + trial.resetSteps * portCount, step.andCount);
  const isArbitrary = (k: number): boolean =>
    powerUp === 'any' && candidate.registers[k - added - reference.registers.length]?.startsUnknown === true;
  let states = likeness.state.map((bit, k) => (isArbitrary(k) ? aig.input(k) : bit));
  for (let frame = 0; ; frame++) {
    const groupValue = (leader: number): number | undefined => {
      const member = groups.get(nodeOf(leader))?.[0];
      return leader <= TRUE
        ? leader
        : member === undefined
          ? undefined
          : states[member] ^ ((leaders[member] ^ leader) & 1);
    };
    const faults = [...groups.values()].flat().map((k) => aig.xor(states[k], groupValue(leaders[k]) as number));
    for (const group of oneHot) {
      let any = FALSE;
      for (const hot of group.map((k) => groupValue(leaders[k]) ?? states[k])) {
        faults.push(aig.and(any, hot));
        any = aig.or(any, hot);
      }
      faults.push(not(any));
    }
    // The last steps of the reset are left for the reference to be reset in.
    const isTried = (frame & (frame - 1)) === 0;
    if (isTried && !faults.includes(TRUE) && proveZero(aig.withOutputs(faults), 0.01).status === 'proved') return true;
    if (frame >= trial.resetSteps / 2) return false;
    const ports = range(portCount).map((port) => aig.input(count + frame * portCount + port));
    for (const [input, value] of heldInputs(trial, frame)) ports[input] = value;
    states = aig.append(step, [...ports, ...states]).slice(outputCount, outputCount + count);
  }
}
