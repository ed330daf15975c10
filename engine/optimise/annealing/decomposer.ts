import { NONE } from '../../design/model.ts';
import { MAX_CELL_INPUTS, VARIABLE_LOW } from '../../library/truth.ts';
import { lowestBit, popcount } from '../../support/bits.ts';
import type { Random } from '../../support/random.ts';
import type { Composer } from './composer.ts';
import { SmallFunction, variableHalf } from './small-function.ts';

/** Variables that a function sees only through one function of theirs, the block. */
interface BoundSet {
  readonly variables: number;
  /** A row of the truth table in which the function follows the block, and the block follows `pivot`. */
  readonly row: number;
  readonly pivot: number;
  /** 1 if the block negates the pivot there. */
  readonly pivotPhase: number;
}

interface Known {
  readonly low: number;
  readonly high: number;
  readonly count: number;
  readonly sets: readonly BoundSet[];
}

const ATTEMPTS = 3;

/** By a hash of the function; a collision only costs the work again. */
const knownSets = new Map<number, Known>();

/** Splits a function, at random, into blocks and a gate above them, and offers that to the composer. */
export class Decomposer {
  private readonly composer: Composer;
  private readonly random: Random;
  private readonly whole = new SmallFunction();
  private readonly top = new SmallFunction();
  private readonly block = new SmallFunction();
  private readonly other = new SmallFunction();

  constructor(composer: Composer, random: Random) {
    this.composer = composer;
    this.random = random;
  }

  /** Tells whether gates were found for the pieces of a compact function of leaves. */
  offerInPieces(original: SmallFunction): boolean {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      this.composer.dropBlocks();
      this.whole.copy(original);
      const way = this.random.below(8);
      const variable = this.random.below(original.count);
      if (way === 0 ? this.offerCofactors(variable) : (way > 2 || this.splitBinate(variable)) && this.offerBoundSets())
        return true;
    }
    return false;
  }

  private offerBoundSets(): boolean {
    const { whole, top, block, random } = this;
    const sets = this.boundSetsOf(whole);
    const all = (1 << whole.count) - 1;
    let taken = 0;
    top.copy(whole);
    for (let draws = sets.length === 0 ? 0 : 1 + random.below(4); draws > 0; draws--) {
      const { variables, row, pivot, pivotPhase } = sets[random.below(sets.length)];
      if (variables & taken) continue;
      const literal = this.composer.addBlock(
        block
          .copy(whole)
          .fixAll(all & ~variables, row)
          .compact(),
      );
      if (literal === NONE) continue;
      taken |= variables;
      top.fixAll(variables & ~(1 << pivot), row).literals[pivot] = literal ^ pivotPhase;
    }
    return taken !== 0 && this.composer.offer(top.compact());
  }

  /** Shannon's expansion, which brings a late variable to the last gate. */
  private offerCofactors(variable: number): boolean {
    const { whole, top, block: if0, other: if1 } = this;
    if0.copy(whole).fix(variable, 0);
    if1.copy(whole).fix(variable, 1);
    const [select, zero, one] = VARIABLE_LOW;
    const isPlain = this.random.below(2) === 0;
    let truth = (select & one) | (~select & zero);
    if (if1.contains(if0)) truth = isPlain ? (select & one) | zero : (select | zero) & one;
    else if (if0.contains(if1)) truth = isPlain ? (~select & zero) | one : (~select | one) & zero;
    if (if0.compact().count === 0 || if1.compact().count === 0) return false;
    top.truth.fill(truth);
    top.count = 3;
    top.literals[0] = whole.literals[variable];
    top.literals[1] = this.composer.addBlock(if0);
    top.literals[2] = this.composer.addBlock(if1);
    return top.literals[1] !== NONE && top.literals[2] !== NONE && this.composer.offer(top);
  }

  /** Gives a variable's negation a variable of its own, which lets multiplexers and XORs fall into disjoint pieces. */
  private splitBinate(variable: number): boolean {
    const { whole, block: if0, other: if1 } = this;
    if0.copy(whole).fix(variable, 0);
    if1.copy(whole).fix(variable, 1);
    if (whole.count === MAX_CELL_INPUTS || if0.contains(if1) || if1.contains(if0)) return false;
    const isSum = this.random.below(2) === 0;
    for (let half = 0; half < 2; half++) {
      const plain = variableHalf(variable, half);
      const negated = variableHalf(whole.count, half);
      const [zero, one] = [if0.truth[half], if1.truth[half]];
      whole.truth[half] = isSum ? (plain & one) | (negated & zero) : (negated | one) & (plain | zero);
    }
    whole.literals[whole.count++] = whole.literals[variable] ^ 1;
    return true;
  }

  private boundSetsOf(whole: SmallFunction): readonly BoundSet[] {
    const low = whole.truth[0];
    const high = whole.truth[1];
    const key = (Math.imul(low ^ (low >>> 15), 0x9e3779b1) + Math.imul(high ^ (high >>> 13), 0x85ebca6b)) >> 2;
    const known = knownSets.get(key);
    if (known?.low === low && known.high === high && known.count === whole.count) return known.sets;
    const sets: BoundSet[] = [];
    for (let variables = 3; variables < (1 << whole.count) - 1; variables++) {
      const set = popcount(variables) >= 2 ? this.asBoundSet(whole, variables) : undefined;
      if (set) sets.push(set);
    }
    knownSets.set(key, { low, high, count: whole.count, sets });
    return sets;
  }

  /** Guesses the block from one place where a variable of the set matters, and then checks the guess. */
  private asBoundSet(whole: SmallFunction, variables: number): BoundSet | undefined {
    const { block, top: if0, other: if1 } = this;
    const pivot = lowestBit(variables);
    if0.copy(whole).fix(pivot, 0);
    if1.copy(whole).fix(pivot, 1);
    const half = if0.truth[0] !== if1.truth[0] ? 0 : 1;
    const row = 32 * half + lowestBit(if0.truth[half] ^ if1.truth[half]);
    const pivotPhase = (if0.truth[half] >> row) & 1;
    block.copy(whole).fixAll(~variables, row);
    if0.fixAll(variables, row);
    if1.fixAll(variables, row);
    for (let k = 0; k < 2; k++) {
      const select = block.truth[k] ^ -pivotPhase;
      if (((select & if1.truth[k]) | (~select & if0.truth[k])) !== whole.truth[k]) return undefined;
    }
    return { variables, row, pivot, pivotPhase };
  }
}
