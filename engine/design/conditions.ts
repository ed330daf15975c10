import type { CellLibrary, LibraryCell } from './library-cell.ts';
import type { Technology } from './technology.ts';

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
  /** Time spent outside the circuit, before an input bit or after an output bit, by the bit's name. */
  readonly inputDelaysNs?: ReadonlyMap<string, number>;
  readonly outputDelaysNs?: ReadonlyMap<string, number>;
}
