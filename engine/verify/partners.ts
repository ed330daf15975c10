/** Guesses from simulation what each register of the reference has become. A wrong guess can cost a proof, but not fake one. */

import { pathKeyOf } from '../design/hierarchy.ts';
import { not } from '../logic/aig.ts';
import { stateNodesOf } from '../logic/sequential/retime.ts';
import { BLOCK_WORDS } from '../logic/simulation/kernel.ts';
import { range } from '../support/arrays.ts';
import { lowestBit, popcount } from '../support/bits.ts';
import type { RandomRun, Trial } from './trial.ts';

/** A register of the candidate by its place in the product, or without one a constant. A phase of 1 inverts it. */
export interface Partner {
  readonly register?: number;
  readonly phase: number;
  readonly isNamesake?: boolean;
}

/** After the reset, the steps that are looked at. */
const SAMPLED_STEPS = [0, 1, 2, 3, 5, 8, 13, 21, 34, 48, 63];
const SAMPLED_WORDS = [0, 1, 6, 11, 13];
/** Pairs of registers that are compared one by one, at most. */
const MAX_COMPARISONS = 5e7;
/** A node is taken for a register only on so many known 0s and 1s. */
const MIN_EVIDENCE = 24;

/** What the registers held in a run of the trial. */
export class Traces {
  private readonly trial: Trial;
  /** By register of the reference, and of the candidate. */
  private readonly ones: number[][];
  private readonly zeros: number[][];
  private readonly values: number[][];
  private run: RandomRun | undefined;

  constructor(trial: Trial) {
    const { reference, candidate } = trial.product;
    this.trial = trial;
    this.ones = reference.registers.map(() => []);
    this.zeros = reference.registers.map(() => []);
    this.values = candidate.registers.map(() => []);
  }

  record(run: RandomRun): void {
    const { trial, ones, zeros, values } = this;
    const { logic } = run.simulator;
    this.run = run;
    if (!SAMPLED_STEPS.includes(run.steps - trial.resetSteps - 1)) return;
    const wordOf = (register: number, word: number): number =>
      logic.word(trial.aig.input(trial.portCount + register), word);
    for (const word of SAMPLED_WORDS) {
      for (const [k, [isOne, mayBeOne]] of trial.rails.entries()) {
        ones[k].push(wordOf(isOne, word));
        zeros[k].push(~wordOf(mayBeOne, word));
      }
      for (const [k, row] of values.entries()) row.push(wordOf(ones.length + k, word));
    }
  }

  /** By register of the reference: whether it never had a value. */
  neverKnown(): boolean[] {
    return this.ones.map((row, k) => row.every((word, at) => (word | this.zeros[k][at]) === 0));
  }

  /** Whether a register of the reference was both 0 and 1. */
  hasSwitched(k: number): boolean {
    return this.ones[k].some(Boolean) && this.zeros[k].some(Boolean);
  }

  /** The value that a register of the reference had right after the reset, if that was the same in every lane. */
  resetValueOf(k: number): number | undefined {
    const value = [this.zeros, this.ones].findIndex((rails) => SAMPLED_WORDS.every((_, at) => rails[k][at] === -1));
    return value < 0 ? undefined : value;
  }

  private agrees(k: number, other: number, phase: number): boolean {
    const [ones, zeros] = [this.ones[k], this.zeros[k]];
    return this.values[other].every(
      (word, at) => ((word ^ -phase) & zeros[at]) === 0 && (~(word ^ -phase) & ones[at]) === 0,
    );
  }

  /** By register of the reference. Its namesake comes first, and then any register that agreed wherever it was known. */
  partners(): (Partner | undefined)[] {
    const { ones, values } = this;
    const { reference, candidate, aliases } = this.trial.product;
    const byName = new Map(candidate.registers.map(({ name }, k) => [pathKeyOf(name), k]));
    const byTrace = new Map(values.map((row, k) => [row.join(), k]));
    const isTaken = values.map(() => false);
    const taken = (other: number, phase: number): Partner => {
      isTaken[other] = true;
      return { register: ones.length + other, phase };
    };
    const partners = reference.registers.map(({ name }, k): Partner | undefined => {
      for (const namesake of [name, ...(aliases[k] ?? [])].flatMap((each) => byName.get(pathKeyOf(each)) ?? [])) {
        const phase = [0, 1].find((each) => this.agrees(k, namesake, each));
        if (phase !== undefined) return { ...taken(namesake, phase), isNamesake: true };
      }
      const twin = this.hasSwitched(k) ? byTrace.get(ones[k].join()) : undefined;
      return twin !== undefined && this.agrees(k, twin, 0) ? taken(twin, 0) : undefined;
    });
    const neverKnown = this.neverKnown();
    const lone = range(ones.length).filter((k) => !partners[k] && !neverKnown[k]);
    const others =
      lone.length * values.length > MAX_COMPARISONS
        ? []
        : range(values.length).sort((a, b) => Number(isTaken[a]) - Number(isTaken[b]));
    for (const k of lone) {
      const hasSwitched = this.hasSwitched(k);
      for (const phase of hasSwitched ? [0, 1] : [0]) {
        const other = partners[k]
          ? undefined
          : others.find((each) => (hasSwitched || !isTaken[each]) && this.agrees(k, each, phase));
        if (other !== undefined)
          partners[k] = hasSwitched ? taken(other, phase) : { register: ones.length + other, phase };
      }
      if (!hasSwitched) partners[k] ??= { phase: Number(ones[k].some(Boolean)) };
    }
    return partners;
  }

  /** The registers of the candidate, by their places in the product, that are like none of the reference's. */
  strangers(partners: readonly (Partner | undefined)[]): number[] {
    const first = this.ones.length;
    const taken = new Set(partners.map((partner) => partner?.register));
    const lone = range(this.values.length).filter((k) => !taken.has(first + k));
    const switched = range(first).filter((k) => lone.length * first <= MAX_COMPARISONS && this.hasSwitched(k));
    return lone
      .filter((other) => !switched.some((k) => this.agrees(k, other, 0) || this.agrees(k, other, 1)))
      .map((k) => first + k);
  }

  /** Whether a register of the candidate was 1 while a bus of the reference had one certain value, and only then. */
  decodes(register: number, bus: readonly number[]): boolean {
    const { ones, zeros } = this;
    const row = this.values[register - ones.length];
    const knownAt = (at: number): number => bus.reduce((lanes, k) => lanes & (ones[k][at] | zeros[k][at]), -1);
    const first = row.findIndex((word, at) => (word & knownAt(at)) !== 0);
    if (first < 0) return false;
    const lane = 1 << lowestBit(row[first] & knownAt(first));
    const rails = bus.map((k) => (ones[k][first] & lane ? ones[k] : zeros[k]));
    return row.every((word, at) => (word & knownAt(at)) === rails.reduce((lanes, rail) => lanes & rail[at], -1));
  }

  /** The nodes of the reference that some of these registers follow, as they were retimed to them. */
  retimedNodes(lone: readonly number[]): Map<number, Partner> {
    const { product, known, aig, portCount } = this.trial;
    const { logic } = (this.run as RandomRun).simulator;
    const found = new Map<number, Partner>();
    if (lone.length === 0 || lone.length * product.aig.andCount > MAX_COMPARISONS) return found;
    const isOwn = stateNodesOf(product, this.ones.length);
    const evidenceOf = (literal: number): number =>
      range(BLOCK_WORDS).reduce((count, word) => count + popcount(logic.word(known[literal], word)), 0);
    const nodes = range(product.aig.nodeCount).filter(
      (node) =>
        product.aig.isAnd(node) &&
        isOwn[node] &&
        Math.min(evidenceOf(2 * node), evidenceOf(2 * node + 1)) >= MIN_EVIDENCE,
    );
    const follows = (literal: number, state: number): boolean => {
      for (let word = 0; word < BLOCK_WORDS; word++) {
        const value = logic.word(state, word);
        if ((logic.word(known[literal], word) & ~value) | (logic.word(known[not(literal)], word) & value)) return false;
      }
      return true;
    };
    for (const register of lone) {
      const state = aig.input(portCount + register);
      const node = nodes.findLast((each) => follows(2 * each, state) || follows(2 * each + 1, state));
      if (node !== undefined) found.set(node, { register, phase: Number(!follows(2 * node, state)) });
    }
    return found;
  }
}
