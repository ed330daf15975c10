import { NONE } from '../../design/model.ts';
import { MAX_CELL_INPUTS } from '../../library/truth.ts';
import { lowestBit, popcount } from '../../support/bits.ts';
import type { Random } from '../../support/random.ts';
import { SmallFunction } from './small-function.ts';
import { MAX_LEAVES, type Window } from './window.ts';

/** Every vector of a window may be an entry of its own. */
const MAX_ENTRIES = 2 ** MAX_LEAVES;

/**
 * Vectors that the support so far does not tell apart though the target does, in classes. An entry is a word's
 * index and the bits of it that are in the class.
 */
class Conflicts {
  readonly words = new Int32Array(MAX_ENTRIES);
  readonly masks = new Int32Array(MAX_ENTRIES);
  /** Class k has the entries from `ends[k - 1]`, or 0, up to `ends[k]`. */
  readonly ends = new Int32Array(2 ** MAX_CELL_INPUTS);
  count = 0;
}

/** Finds small sets of nets that determine a target, and the function that gives it from them. */
export class SupportSearch {
  readonly support = new Int32Array(MAX_CELL_INPUTS);
  size = 0;
  private readonly random: Random;
  private readonly window: Window;
  private targetStart = 0;
  private conflicts = new Conflicts();
  private spare = new Conflicts();
  private readonly on = new SmallFunction();
  private readonly off = new SmallFunction();
  private readonly scratch = [new SmallFunction(), new SmallFunction(), new SmallFunction(), new SmallFunction()];

  constructor(window: Window, random: Random) {
    this.window = window;
    this.random = random;
  }

  get isComplete(): boolean {
    return this.conflicts.count === 0;
  }

  /** Starts with an empty support. */
  begin(target: number): void {
    const { rows, words, starts, careStart } = this.window;
    const { conflicts } = this;
    this.targetStart = starts[target];
    this.size = 0;
    let [entries, ones, zeros] = [0, 0, 0];
    for (let word = 0; word < words; word++) {
      const care = rows[careStart + word];
      if (care === 0) continue;
      conflicts.words[entries] = word;
      conflicts.masks[entries++] = care;
      ones |= care & rows[this.targetStart + word];
      zeros |= care & ~rows[this.targetStart + word];
    }
    conflicts.ends[0] = entries;
    conflicts.count = ones !== 0 && zeros !== 0 ? 1 : 0;
  }

  has(node: number): boolean {
    for (let k = 0; k < this.size; k++) if (this.support[k] === node) return true;
    return false;
  }

  add(node: number): void {
    const { rows, starts } = this.window;
    const { conflicts, spare, targetStart } = this;
    const start = starts[node];
    this.support[this.size++] = node;
    spare.count = 0;
    let kept = 0;
    for (let k = 0, first = 0; k < conflicts.count; first = conflicts.ends[k++]) {
      for (let flip = 0; flip >= -1; flip--) {
        let end = kept;
        let ones = 0;
        let zeros = 0;
        for (let entry = first; entry < conflicts.ends[k]; entry++) {
          const word = conflicts.words[entry];
          const mask = conflicts.masks[entry] & (rows[start + word] ^ flip);
          if (mask === 0) continue;
          spare.words[end] = word;
          spare.masks[end++] = mask;
          ones |= mask & rows[targetStart + word];
          zeros |= mask & ~rows[targetStart + word];
        }
        if (ones === 0 || zeros === 0) continue;
        spare.ends[spare.count++] = end;
        kept = end;
      }
    }
    this.conflicts = spare;
    this.spare = conflicts;
  }

  /** A divisor, other than `barred`, that would complete the support; NONE if there is none. */
  findLast(barred: number): number {
    const { divisors, divisorCount, starts } = this.window;
    let next = this.random.below(divisorCount);
    for (let k = 0; k < divisorCount; k++) {
      const node = divisors[next];
      if (node !== barred && this.resolvesAll(starts[node])) return node;
      next = next + 1 === divisorCount ? 0 : next + 1;
    }
    return NONE;
  }

  /** Of some random divisors, the one that settles most. */
  findPromising(barred: number, samples: number): number {
    const { divisors, divisorCount, starts } = this.window;
    let best = NONE;
    let fewest = Number.POSITIVE_INFINITY;
    for (let k = 0; k < samples; k++) {
      const node = divisors[this.random.below(divisorCount)];
      const left = node === barred || this.has(node) ? fewest : this.conflictsLeftBy(starts[node], fewest);
      if (left >= fewest) continue;
      best = node;
      fewest = left;
    }
    return best;
  }

  /** Writes the target as a compact function of a complete support, in which variable k stands for operand k. */
  express(result: SmallFunction): void {
    const { on, off, random } = this;
    this.tabulate();
    const first = random.below(this.size);
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < this.size; k++) this.spread((first + k) % this.size, pass === 0);
    }
    const flip = -random.below(2);
    result.copy(flip ? off : on);
    result.truth[0] ^= flip;
    result.truth[1] ^= flip;
    for (let k = 0; k < this.size; k++) result.literals[k] = 2 * k;
    result.compact();
    for (let k = 0; k < result.count; k++) {
      this.support[k] = this.support[result.literals[k] >> 1];
      result.literals[k] = 2 * k;
    }
    this.size = result.count;
  }

  private resolvesAll(start: number): boolean {
    const { rows } = this.window;
    const { words, masks, ends, count } = this.conflicts;
    for (let k = 0, entry = 0; k < count; k++) {
      let agrees = 0;
      let differs = 0;
      for (; entry < ends[k]; entry++) {
        const difference = rows[start + words[entry]] ^ rows[this.targetStart + words[entry]];
        differs |= masks[entry] & difference;
        agrees |= masks[entry] & ~difference;
        if (agrees !== 0 && differs !== 0) return false;
      }
    }
    return true;
  }

  /** The pairs of vectors that would still be in conflict; counting stops at `enough`. */
  private conflictsLeftBy(start: number, enough: number): number {
    const { rows } = this.window;
    const { words, masks, ends, count } = this.conflicts;
    let left = 0;
    for (let k = 0, first = 0; k < count && left < enough; first = ends[k++]) {
      for (let flip = 0; flip >= -1; flip--) {
        let ones = 0;
        let zeros = 0;
        for (let entry = first; entry < ends[k]; entry++) {
          const mask = masks[entry] & (rows[start + words[entry]] ^ flip);
          const target = rows[this.targetStart + words[entry]];
          ones += popcount(mask & target);
          zeros += popcount(mask & ~target);
        }
        left += ones * zeros;
      }
    }
    return left;
  }

  /** Finds the rows of the support's truth table in which the target must be 1, and must be 0. */
  private tabulate(): void {
    const { rows, words, starts, careStart } = this.window;
    const { on, off, support, size } = this;
    on.truth.fill(0);
    off.truth.fill(0);
    on.count = off.count = size;
    for (let word = 0; word < words; word++) {
      for (let left = rows[careStart + word]; left !== 0; ) {
        const lane = lowestBit(left);
        let alike = left;
        let row = 0;
        for (let k = 0; k < size; k++) {
          const values = rows[starts[support[k]] + word];
          const bit = (values >> lane) & 1;
          alike &= values ^ (bit - 1);
          row |= bit << k;
        }
        left &= ~alike;
        ((rows[this.targetStart + word] >> lane) & 1 ? on : off).truth[row >> 5] |= 1 << row;
      }
    }
    for (let variable = size; variable < MAX_CELL_INPUTS; variable++) {
      on.fix(variable, 0);
      off.fix(variable, 0);
    }
  }

  /**
   * Uses free rows to make the function independent of a variable, or in the second pass at least monotone in it,
   * as most gates are.
   */
  private spread(variable: number, onlyToDrop: boolean): void {
    const { on, off } = this;
    const [on0, on1, off0, off1] = this.scratch;
    on0.copy(on).fix(variable, 0);
    on1.copy(on).fix(variable, 1);
    off0.copy(off).fix(variable, 0);
    off1.copy(off).fix(variable, 1);
    const mayRise = ((on0.truth[0] & off1.truth[0]) | (on0.truth[1] & off1.truth[1])) === 0;
    const mayFall = ((on1.truth[0] & off0.truth[0]) | (on1.truth[1] & off0.truth[1])) === 0;
    if (onlyToDrop && !(mayRise && mayFall)) return;
    for (let half = 0; half < 2; half++) {
      on.truth[half] |= (mayRise ? on0.truth[half] : 0) | (mayFall ? on1.truth[half] : 0);
      off.truth[half] |= (mayRise ? off1.truth[half] : 0) | (mayFall ? off0.truth[half] : 0);
    }
  }
}
