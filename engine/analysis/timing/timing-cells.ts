import type { CellLibrary, LibraryCell, TimingArc } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { StandIns } from './stand-ins.ts';

export const NO_ARCS: readonly TimingArc[] = [];

/** The cells of a model as the timer sees them: library cells, and stand-ins for what is not mapped yet. */
export class TimingCells {
  readonly model: Model;
  private readonly library: CellLibrary;
  private standIns: StandIns | undefined;

  constructor(model: Model, library: CellLibrary) {
    this.model = model;
    this.library = library;
  }

  /** Undefined for a constant or a removed cell. */
  of(cell: number): LibraryCell | undefined {
    const { model } = this;
    const own = model.libraryCell(cell);
    if (own || model.inputCount(cell) === 0) return own;
    this.standIns ??= new StandIns(this.library);
    return this.standIns.of(model.master(cell));
  }

  /** The arcs of the cell output that drives the net. */
  arcsInto(net: number): readonly TimingArc[] {
    const { model } = this;
    const pin = model.driverPin(net);
    return (pin !== NONE && this.of(model.pinCell(pin))?.outputs[model.pinIndex(pin)].arcs) || NO_ARCS;
  }

  /** Whether a register or a macro drives the net. */
  isClocked(net: number): boolean {
    const cell = this.model.driverCell(net);
    const master = cell === NONE ? undefined : this.of(cell);
    return master !== undefined && (master.storage !== undefined || master.macro !== undefined);
  }
}
