import type { Constraints } from './constraints.ts';
import type { CellLibrary, LibraryCell, WireLoad } from './library-cell.ts';
import type { Technology } from './technology.ts';

/** A frequency times its period. */
export const MHZ_NS = 1000;

/** The surroundings of a circuit. */
export interface Conditions {
  readonly library: CellLibrary;
  /** From LEF. */
  readonly technology?: Technology;
  /** The cell that drives every input; without one, inputs have no slew and unlimited strength. */
  readonly driver?: LibraryCell;
  /** On every output. */
  readonly loadFf: number;
  readonly clockMhz: number;
  /** For the nets that have no wire. Without it they are ideal. */
  readonly wireLoad?: WireLoad;
  /**
   * A clock tree will be balanced at the flip-flops, so the clock reaches a gate earlier by the gate's delay. With this
   * its enable must be earlier too; without, all clocks are ideal, as a sign-off tool takes them before layout.
   */
  readonly earlyEnables?: boolean;
  /** An SDC file, until `applySdc` reads it against a circuit. Its clock is that of power, unless this one is kept. */
  readonly unreadSdc?: { readonly file: string; readonly keepsClock: boolean };
  /** From SDC. Where they give a port a driver or a load, that stands in the place of the one above. */
  readonly constraints?: Constraints;
}
