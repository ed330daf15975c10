/**
 * Greedy discrete sizing. Toh's figure 4-1: one loop speeds up the critical path, and another spends slack on smaller
 * cells. Each move is estimated locally, then verified by the shared timer. The verifications are counted, and their
 * number does not grow with the netlist, so the time stays linear.
 */
import { NONE } from '../../../design/model.ts';
import { leastBy } from '../../../support/arrays.ts';
import { type Move, MoveFinder } from './moves.ts';
import type { Snapping } from './snapping.ts';

interface Candidate {
  readonly move: Move;
  readonly gainNs: number;
}

/** The most gates that the saving loop first tries at once; Toh's QUANTUM. */
const FIRST_QUANTUM = 32;
/** How many of a path's moves are tried before the path is given up. */
const MAX_TRIES_PER_PATH = 12;
const MAX_SAVING_PASSES = 4;
/** The steps by which the delay is let go while the cost is over its limit. Each is twice the one before. */
const RELAXATION = { first: 0.002, last: 8 };
/** An estimate is rough, so a move is tried even if it seems to pass the delay limit by this factor. */
const ESTIMATE_TOLERANCE = 1.001;
/** Smaller shares of the total cost or delay are not worth a trial. */
const NEGLIGIBLE = 1e-7;

export class Greedy {
  private readonly snapping: Snapping;
  private readonly finder: MoveFinder;
  private trialsLeft = 0;
  /** A cell that no move may touch. */
  private held = NONE;

  constructor(snapping: Snapping) {
    this.snapping = snapping;
    this.finder = new MoveFinder(snapping);
  }

  /** Meets the target's limits if it can, and then improves on its objective. */
  settle(trials: number, held = NONE): void {
    const { sizing, costs, target } = this.snapping;
    const { timer } = sizing;
    this.held = held;
    let limitNs = timer.delayNs();
    for (let step = RELAXATION.first; costs.total() > target.maxCost && step < RELAXATION.last; step *= 2) {
      this.trialsLeft = trials / 4;
      this.save(Math.min(target.maxDelayNs, limitNs), target.maxCost);
      limitNs *= 1 + step;
    }
    for (let round = 0; round < (target.minimise === 'cost' ? 1 : 2); round++) {
      this.trialsLeft = trials / 2;
      this.speedUp();
      this.trialsLeft += trials / 2;
      this.save(target.minimise === 'cost' ? Math.max(target.maxDelayNs, timer.delayNs()) : timer.delayNs(), 0);
    }
  }

  private speedUp(): void {
    const { sizing, target } = this.snapping;
    const enoughNs = target.minimise === 'cost' ? target.maxDelayNs : 0;
    let isFaster = true;
    while (isFaster && this.trialsLeft > 0 && sizing.timer.delayNs() > enoughNs) isFaster = this.speedUpPath();
  }

  private speedUpPath(): boolean {
    const { sizing, costs, target } = this.snapping;
    const { timer } = sizing;
    const path = timer.criticalPath();
    const end = path.at(-1);
    if (!end) return false;
    const [delayNs, endNs, cost] = [timer.delayNs(), timer.arrivalNs(end.net, end.edge), costs.total()];
    const isLate = delayNs > target.maxDelayNs;
    const gainsEnough = (): boolean => {
      if (timer.delayNs() > delayNs) return false;
      const gainNs = Math.max(delayNs - timer.delayNs(), endNs - timer.arrivalNs(end.net, end.edge));
      if (gainNs <= NEGLIGIBLE * delayNs) return false;
      if (isLate) return true;
      return (
        costs.total() <= target.maxCost &&
        (target.minimise === 'delay' || costs.total() * timer.delayNs() <= cost * delayNs)
      );
    };
    const neededNs = isLate ? delayNs - target.maxDelayNs : Infinity;
    const candidates = this.candidatesAlong(
      path.map(({ net }) => net),
      isLate ? Infinity : target.maxCost - cost,
    );
    // A move that costs nothing still has a price, so that among such moves the largest gain comes first.
    const minCost = (0.01 * cost) / sizing.model.cellCount;
    const worthOf = ({ move, gainNs }: Candidate): number =>
      Math.min(gainNs, neededNs) / Math.max(move.addedCost, minCost);
    candidates.sort((a, b) => worthOf(b) - worthOf(a));
    return candidates.slice(0, MAX_TRIES_PER_PATH).some(({ move }) => this.attempt([move], gainsEnough));
  }

  /** The moves that should shorten a path: of its own gates, and of the other gates that load it. */
  private candidatesAlong(nets: readonly number[], costLimit: number): Candidate[] {
    const { model, timer } = this.snapping.sizing;
    const delayNs = timer.delayNs();
    const onPath = new Set(nets.map((net) => model.driverCell(net)));
    const candidates: Candidate[] = [];
    const offer = (cell: number, gainOf: (move: Move) => number): void => {
      if (cell === NONE || cell === this.held || !model.libraryCell(cell)) return;
      for (const move of this.finder.movesOf(cell, costLimit)) {
        if (move.pathNs < delayNs && gainOf(move) > 0) candidates.push({ move, gainNs: gainOf(move) });
      }
    };
    for (const net of nets) {
      offer(model.driverCell(net), ({ pathNs }) => delayNs - pathNs);
      for (const pin of model.sinks(net)) {
        if (!onPath.has(model.pinCell(pin))) offer(model.pinCell(pin), ({ lagsNs }) => -lagsNs[model.pinIndex(pin)]);
      }
    }
    return candidates;
  }

  /** Lowers the cost, down to `enough`, without letting the delay pass `limitNs`. */
  private save(limitNs: number, enough: number): void {
    const { sizing, costs } = this.snapping;
    const refused = new Set<string>();
    const nameOf = ({ cell, size, order }: Move): string => `${cell} ${size.name} ${order}`;
    for (let pass = 0; pass < MAX_SAVING_PASSES && this.trialsLeft > 0; pass++) {
      const moves = this.savings(limitNs, (move) => !refused.has(nameOf(move)));
      if (moves.length === 0) return;
      let quantum = Math.min(FIRST_QUANTUM, Math.ceil(moves.length / 16));
      for (let next = 0; next < moves.length && this.trialsLeft > 0; ) {
        const cost = costs.total();
        if (cost <= enough) return;
        const batch = moves.slice(next, next + quantum);
        const isKept = this.attempt(batch, () => sizing.timer.delayNs() <= limitNs && costs.total() < cost);
        if (!isKept && quantum === 1) refused.add(nameOf(batch[0]));
        if (isKept || quantum === 1) next += quantum;
        quantum = Math.ceil(quantum * (isKept ? 1.4 : 0.25));
      }
    }
  }

  /** For each gate the move that saves most within its slack; first those that save most for the slack they use. */
  private savings(limitNs: number, isAllowed: (move: Move) => boolean): Move[] {
    const { sizing, costs } = this.snapping;
    const { model, timer } = sizing;
    const slackOf = (net: number): number => (net === NONE ? Infinity : timer.slackNs(net, limitNs));
    const fits = ({ cell, pathNs, lagsNs }: Move): boolean =>
      pathNs <= limitNs * ESTIMATE_TOLERANCE &&
      lagsNs.every((lagNs, input) => lagNs <= slackOf(model.inputNet(cell, input)));
    const minSaving = NEGLIGIBLE * costs.total();
    const found: { move: Move; worth: number }[] = [];
    for (const cell of model.cells()) {
      if (cell === this.held || !model.libraryCell(cell)) continue;
      const moves = this.finder.movesOf(cell, -minSaving).filter((move) => fits(move) && isAllowed(move));
      const move = leastBy(moves, ({ addedCost }) => addedCost);
      if (!move) continue;
      const slackNs = model.outputCount(cell) > 0 ? slackOf(model.outputNet(cell)) : Infinity;
      const usedShare = Number.isFinite(slackNs) ? 1 - (limitNs - move.pathNs) / (slackNs + 1e-9) : 0;
      found.push({ move, worth: -move.addedCost / Math.min(2, Math.max(0.05, usedShare)) });
    }
    return found.sort((a, b) => b.worth - a.worth).map(({ move }) => move);
  }

  private attempt(moves: readonly Move[], isGood: () => boolean): boolean {
    const { sizing } = this.snapping;
    const excess = (): number => moves.reduce((total, { cell }) => total + sizing.excessAround(cell), 0);
    const excessBefore = excess();
    const undos = moves.map(({ cell, size, order }) => sizing.resize(cell, size, order));
    this.trialsLeft--;
    if (isGood() && excess() <= excessBefore) return true;
    for (const undo of undos) undo();
    return false;
  }
}
