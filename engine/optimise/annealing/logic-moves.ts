import { NONE } from '../../design/model.ts';
import { MAX_CELL_INPUTS } from '../../library/truth.ts';
import { PINS } from '../pricing/edit.ts';
import { LOGIC } from '../pricing/gate-types.ts';
import { Composer } from './composer.ts';
import { Decomposer } from './decomposer.ts';
import type { MoveContext } from './move-context.ts';
import { SmallFunction } from './small-function.ts';
import { SupportSearch } from './support-search.ts';
import { MAX_LEAVES, Window } from './window.ts';

const MAX_CUT_STEPS = 6;
const SUPPORTS_TRIED = 3;
const MAX_GUESSED_DIVISORS = 2;
const DIVISORS_SAMPLED = 6;
/** How often two levels of gates are tried before one. */
const REMAPS_IN_PIECES = 0.7;
const RESUBSTITUTIONS_IN_PIECES = 0.5;

/** Moves that give a net other gates: over the same cut, or over other nets that determine it. */
export class LogicMoves {
  private readonly context: MoveContext;
  private readonly window: Window;
  private readonly composer: Composer;
  private readonly decomposer: Decomposer;
  private readonly search: SupportSearch;
  private readonly wanted = new SmallFunction();
  private readonly present = new Int32Array(2 * PINS);

  constructor(context: MoveContext) {
    this.context = context;
    this.window = new Window(context);
    this.composer = new Composer(context);
    this.decomposer = new Decomposer(this.composer, context.random);
    this.search = new SupportSearch(this.window, context.random);
  }

  /** Covers a random cut of the target again. */
  remap(target: number): boolean {
    const { window, wanted, composer, context } = this;
    window.openAtRandom(target, MAX_CELL_INPUTS, context.random.below(MAX_CUT_STEPS));
    wanted.truth[0] = window.rows[window.starts[target]];
    wanted.truth[1] = window.rows[window.starts[target] + 1];
    wanted.count = window.leafCount;
    for (let leaf = 0; leaf < window.leafCount; leaf++) wanted.literals[leaf] = 2 * leaf;
    composer.aimAt(target);
    composer.setLeaves(window.leaves, window.leafCount);
    return this.compose(wanted.compact(), REMAPS_IN_PIECES) && context.attempt();
  }

  /** Rebuilds the target from other nets of a window around it. */
  resubstitute(target: number): boolean {
    const { window, search, composer, wanted, context } = this;
    window.openWide(target, MAX_CELL_INPUTS + context.random.below(MAX_LEAVES - MAX_CELL_INPUTS + 1));
    composer.aimAt(target);
    for (let attempt = 0; attempt < SUPPORTS_TRIED; attempt++) {
      if (!this.findSupport(target)) continue;
      search.express(wanted);
      composer.setLeaves(search.support, search.size);
      if (!this.compose(wanted, RESUBSTITUTIONS_IN_PIECES)) continue;
      context.edit.changesFunction = true;
      context.edit.hasGuessedRates ||= context.edit.gateCount > 0;
      if (context.attempt()) return true;
    }
    return false;
  }

  private compose(wanted: SmallFunction, shareInPieces: number): boolean {
    const { composer, decomposer } = this;
    if (wanted.count <= 1) return composer.buildWire(wanted);
    const prefersPieces = this.context.random.fraction() < shareInPieces;
    if (!prefersPieces && composer.offer(wanted)) return composer.build();
    if (decomposer.offerInPieces(wanted)) return composer.build();
    composer.dropBlocks();
    return prefersPieces && composer.offer(wanted) && composer.build();
  }

  /** Keeps most of the target's inputs, and makes up for the rest with one or two divisors. */
  private findSupport(target: number): boolean {
    const { search, present } = this;
    const { random } = this.context;
    let count = this.listInputs(target);
    if (count === 0) return false;
    const barred = present[0];
    const dropped = count > 2 && random.below(3) === 0 ? 2 : 1;
    count = Math.min(count, dropped + MAX_CELL_INPUTS - 1);
    search.begin(target);
    for (let k = dropped; k < count && !search.isComplete; k++) search.add(present[k]);
    for (let extra = 0; !search.isComplete && search.size < MAX_CELL_INPUTS; extra++) {
      let divisor = search.findLast(barred);
      if (divisor === NONE && extra < MAX_GUESSED_DIVISORS) divisor = search.findPromising(barred, DIVISORS_SAMPLED);
      if (divisor === NONE) return false;
      search.add(divisor);
    }
    return search.isComplete;
  }

  /** Lists the nets that feed the target, or at times those that feed one of them instead, in random order. */
  private listInputs(target: number): number {
    const { gates, random } = this.context;
    const { present } = this;
    let count = this.appendInputs(target, 0);
    const opened = random.below(count);
    const net = present[opened];
    const isThroughRepeater = gates.types[target].kind !== LOGIC;
    if (
      (isThroughRepeater || random.below(3) === 0) &&
      gates.types[net].kind === LOGIC &&
      this.window.hasInputsOf(net)
    ) {
      present[opened] = present[--count];
      count = this.appendInputs(net, count);
    }
    for (let last = count - 1; last > 0; last--) {
      const other = random.below(last + 1);
      const moved = present[other];
      present[other] = present[last];
      present[last] = moved;
    }
    return count;
  }

  private appendInputs(net: number, from: number): number {
    const { present, context } = this;
    let count = from;
    for (let k = 0; k < context.gates.types[net].inputCount; k++) {
      const root = context.rootLiteral(context.gates.fanin(net, k), NONE) >> 1;
      present[count] = root;
      if (present.indexOf(root) === count) count++;
    }
    return count;
  }
}
