import type { LibraryCell } from '../../design/library-cell.ts';
import { ArcWeights } from '../../optimise/sizing/arc-weights.ts';
import type { Costs, Target } from '../../optimise/sizing/costs.ts';
import { largestSize, sizeOn } from '../../optimise/sizing/ladder.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import type { SizeRange } from './size-variable.ts';
import { type ContinuousNetlist, type ProgramOptions, SizingProgram, setObjective } from './sizing-program.ts';
import { type Multipliers, type Solution, solve } from './solver/solve.ts';
import { type Stage, stagesOf, wholeNetlist } from './stages.ts';

/** A program only guides the next fit, and starts from the multipliers of the last, so it need not be solved finely. */
export const SIZING_SOLVER = {
  tolerance: 2e-3,
  maxEvaluations: 120,
  highestPrice: 30,
};
/** The factor by which a size may move in the first pair of local fits; its logarithm halves with each pair. */
const FIRST_REACH = 3;
/** The loop ends early when a pair of solves moves neither the cost nor the delay by more than this. */
const SETTLED = 3e-3;

/** Toh's chapter 3: continuous sizes for a netlist, by geometric programs over models that are fitted again and again. */
export class ContinuousSizing implements ContinuousNetlist {
  readonly sizing: Sizing;
  readonly costs: Costs;
  readonly sizes: Float64Array;
  readonly ownCosts: number[][] = [];
  /** By cell: 1 if its size must stay. */
  readonly isFixed: Uint8Array;
  /** From the last solve of each stage. */
  readonly weights: ArcWeights;
  readonly stages: readonly Stage[];
  private readonly target: Target;
  private readonly multipliers = new Map<Stage, Multipliers>();

  /** Starts at the sizes that the netlist has. It is valid while the netlist keeps its pin order and buffers. */
  constructor(sizing: Sizing, costs: Costs, target: Target = costs.target()) {
    const { model } = sizing;
    this.sizing = sizing;
    this.costs = costs;
    this.target = target;
    this.sizes = new Float64Array(model.cellCount);
    this.isFixed = new Uint8Array(model.cellCount);
    this.weights = new ArcWeights(model);
    // Under any other target the stages share one budget or one period, and must be solved together.
    this.stages = target.minimise === 'cost' ? stagesOf(model) : [wholeNetlist(model)];
    for (const cell of this.stages.flatMap(({ cells }) => cells)) {
      const ladder = costs.ladderOf(cell);
      const size = sizeOn(ladder, model.libraryCell(cell) as LibraryCell);
      this.sizes[cell] = Math.max(1, Math.min(largestSize(ladder), size));
      this.ownCosts[cell] = ladder.cells.map((rung) => costs.own(cell, rung));
    }
  }

  /** Section 3.2: one solve with global fits. */
  solveGlobally(): void {
    for (const stage of this.stages) this.solveStage(stage, 'global', Infinity);
  }

  /**
   * Figure 3-3: pairs of solves with local fits, each pair followed by the geometric mean of its two solutions.
   * The paper first minimises delay until the limit can be met. Here a limit's price is capped instead, so a program
   * that cannot meet it minimises delay by itself.
   */
  refit(maxPairs: number): void {
    for (const stage of this.stages) {
      let before: SizingProgram | undefined;
      for (let pair = 0; pair < maxPairs; pair++) {
        const reach = FIRST_REACH ** (2 ** -pair);
        const start = this.solveStage(stage, 'local', reach);
        const first = stage.cells.map((cell) => this.sizes[cell]);
        if (before && isSettled(before, start)) break;
        this.solveStage(stage, 'local', reach);
        for (const [k, cell] of stage.cells.entries()) this.sizes[cell] = Math.sqrt(first[k] * this.sizes[cell]);
        before = start;
      }
    }
  }

  /** The delay and cost of the present sizes, by the library's tables: Toh's near-optimality boundary. */
  figures(): { delayNs: number; cost: number } {
    const figures = { delayNs: 0, cost: 0 };
    for (const stage of this.stages) {
      const { delay, cost } = this.programOf(stage, 'local', 1);
      figures.delayNs = Math.max(figures.delayNs, delay.value);
      figures.cost += cost.value;
    }
    return figures;
  }

  /** The program of a stage, in which no size may move by more than the factor `reach`. */
  programOf(stage: Stage, fit: ProgramOptions['fit'], reach: number): SizingProgram {
    const rangeOf = (cell: number): SizeRange => {
      const size = this.sizes[cell];
      if (this.isFixed[cell]) return { min: size, max: size };
      const max = Math.min(largestSize(this.costs.ladderOf(cell)), size * reach);
      return { min: Math.min(max, Math.max(1, size / reach)), max };
    };
    const built = new SizingProgram(this, stage, { fit, rangeOf });
    setObjective(built.program, this.target, { delay: built.delay.quantity, cost: built.cost.quantity });
    return built;
  }

  private solveStage(stage: Stage, fit: ProgramOptions['fit'], reach: number): SizingProgram {
    const built = this.programOf(stage, fit, reach);
    const solution = solve(built.program, { ...SIZING_SOLVER, multipliers: this.multipliers.get(stage) });
    this.multipliers.set(stage, solution.multipliers);
    for (const [cell, { quantity }] of built.variables) this.sizes[cell] = solution.values[quantity];
    this.adoptWeights(built, solution);
    return built;
  }

  private adoptWeights({ arcBranches, endBranches, delay, cost }: SizingProgram, solution: Solution): void {
    const { weights } = this;
    const shares = solution.multipliers.weights;
    for (let k = 0; k < arcBranches.length; k += 3) {
      const slot = weights.slotOf(arcBranches[k]) + arcBranches[k + 1];
      if (!this.sizing.model.isInput(arcBranches[k])) weights.shares[slot] = shares[arcBranches[k + 2]];
    }
    const costPerNs = solution.sensitivities[delay.quantity] / solution.sensitivities[cost.quantity];
    for (let k = 0; k < endBranches.length; k += 3) {
      weights.slotOf(endBranches[k]);
      weights.ends[2 * endBranches[k] + endBranches[k + 1]] = costPerNs * shares[endBranches[k + 2]];
    }
  }
}

function isSettled(before: SizingProgram, after: SizingProgram): boolean {
  const isNear = (old: number, now: number): boolean => Math.abs(now - old) <= SETTLED * old;
  return isNear(before.delay.value, after.delay.value) && isNear(before.cost.value, after.cost.value);
}
