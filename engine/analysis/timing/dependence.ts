import type { Expression } from '../../design/library-cell.ts';

/** How one output of a cell that is not mapped depends on its inputs. */
export interface Dependence {
  readonly stages: number;
  /** Each input that matters, in rising order, with its unateness. */
  readonly inputs: readonly (readonly [input: number, sense: number])[];
  readonly logic?: Expression;
}

/** Of a balanced tree of two-input gates. */
export const levelsFor = (width: number): number => Math.ceil(Math.log2(Math.max(1, width)));
