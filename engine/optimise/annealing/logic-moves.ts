import { NONE } from '../../design/model.ts';
import { MAX_CELL_INPUTS } from '../../library/truth.ts';
import { Composer } from './composer.ts';
import { Decomposer } from './decomposer.ts';
import { PINS } from './gate-graph.ts';
import { LOGIC } from './gate-type.ts';
import { SmallFunction } from './small-function.ts';
import { SupportSearch } from './support-search.ts';
import { MAX_LEAVES, Window } from './window.ts';
import type { Workshop } from './workshop.ts';

const MAX_CUT_STEPS = 6;
const SUPPORTS_TRIED = 3;
const MAX_GUESSED_DIVISORS = 2;
const DIVISORS_SAMPLED = 6;
/** How often two levels of gates are tried before one. */
const REMAPS_IN_PIECES = 0.7;
const RESUBSTITUTIONS_IN_PIECES = 0.5;

/** Moves that give a net other gates: over the same cut, or over other nets that determine it. */
export class LogicMoves {
  private readonly shop: Workshop;
  private readonly window: Window;
  private readonly composer: Composer;
  private readonly decomposer: Decomposer;
  private readonly search: SupportSearch;
  private readonly wanted = new SmallFunction();
  private readonly present = new Int32Array(2 * PINS);

  constructor(shop: Workshop) {
    this.shop = shop;
    this.window = new Window(shop);
    this.composer = new Composer(shop);
    this.decomposer = new Decomposer(this.composer, shop.random);
    this.search = new SupportSearch(this.window, shop.random);
  }

  /** Covers a random cut of the target again. */
  remap(target: number): boolean {
    const { window, wanted, composer, shop } = this;
    window.openAtRandom(target, MAX_CELL_INPUTS, shop.random.below(MAX_CUT_STEPS));
    wanted.truth[0] = window.rows[window.starts[target]];
    wanted.truth[1] = window.rows[window.starts[target] + 1];
    wanted.count = window.leafCount;
    for (let leaf = 0; leaf < window.leafCount; leaf++) wanted.literals[leaf] = 2 * leaf;
    composer.aimAt(target);
    composer.setLeaves(window.leaves, window.leafCount);
    return this.compose(wanted.compact(), REMAPS_IN_PIECES) && shop.attempt();
  }

  /** Rebuilds the target from other nets of a window around it. */
  resubstitute(target: number): boolean {
    const { window, search, composer, wanted, shop } = this;
    window.openWide(target, MAX_CELL_INPUTS + shop.random.below(MAX_LEAVES - MAX_CELL_INPUTS + 1));
    composer.aimAt(target);
    for (let attempt = 0; attempt < SUPPORTS_TRIED; attempt++) {
      if (!this.findSupport(target)) continue;
      search.express(wanted);
      composer.setLeaves(search.support, search.size);
      if (!this.compose(wanted, RESUBSTITUTIONS_IN_PIECES)) continue;
      shop.edit.changesFunction = true;
      shop.edit.hasGuessedRates ||= shop.edit.gateCount > 0;
      if (shop.attempt()) return true;
    }
    return false;
  }

  private compose(wanted: SmallFunction, shareInPieces: number): boolean {
    const { composer, decomposer } = this;
    if (wanted.count <= 1) return composer.buildWire(wanted);
    const prefersPieces = this.shop.random.fraction() < shareInPieces;
    if (!prefersPieces && composer.offer(wanted)) return composer.build();
    if (decomposer.offerInPieces(wanted)) return composer.build();
    composer.dropBlocks();
    return prefersPieces && composer.offer(wanted) && composer.build();
  }

  /** Keeps most of the target's inputs, and makes up for the rest with one or two divisors. */
  private findSupport(target: number): boolean {
    const { search, present } = this;
    const { random } = this.shop;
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
    const { graph, random } = this.shop;
    const { present } = this;
    let count = this.appendInputs(target, 0);
    const opened = random.below(count);
    const node = present[opened];
    const isThroughRepeater = graph.type(target).kind !== LOGIC;
    if (
      (isThroughRepeater || random.below(3) === 0) &&
      graph.type(node).kind === LOGIC &&
      this.window.hasInputsOf(node)
    ) {
      present[opened] = present[--count];
      count = this.appendInputs(node, count);
    }
    for (let last = count - 1; last > 0; last--) {
      const other = random.below(last + 1);
      const moved = present[other];
      present[other] = present[last];
      present[last] = moved;
    }
    return count;
  }

  private appendInputs(node: number, from: number): number {
    const { present, shop } = this;
    let count = from;
    for (let k = 0; k < shop.graph.type(node).inputCount; k++) {
      const root = shop.rootLiteral(shop.graph.fanins[PINS * node + k], NONE) >> 1;
      present[count] = root;
      if (present.indexOf(root) === count) count++;
    }
    return count;
  }
}
