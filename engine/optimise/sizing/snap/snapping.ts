import type { LibraryCell } from '../../../design/library-cell.ts';
import type { Random } from '../../../support/random.ts';
import type { Costs, Target } from '../costs.ts';
import type { Sizing } from '../sizing.ts';

/** What the methods that choose real cells share. */
export interface Snapping {
  readonly sizing: Sizing;
  readonly costs: Costs;
  readonly target: Required<Target>;
  readonly mayReorderPins: boolean;
  readonly random: Random;
  /** The cells that are considered for a gate, its present one among them. */
  sizesFor(cell: number): readonly LibraryCell[];
}
