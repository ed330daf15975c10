import { EDGES, type LibraryCell, type TimingArc } from '../../design/library-cell.ts';
import { lookUp } from '../../library/table.ts';
import { mean } from '../../support/statistics.ts';

/** The gain at which a chain of real inverters is fastest. */
const INVERTER_GAIN = 3.6;

/** The operating point beyond which a buffer buys gain more cheaply than a slower gate does. */
export interface TypicalEffort {
  /** By output edge. A large gap between the two marks a poorly dimensioned cell. */
  readonly edgeLoadsFf: readonly number[];
  /** For the mean of the two edges' resistances, as paths alternate between them. Infinity if load costs no time. */
  readonly loadFf: number;
  /** By input, at that load: halfway between the mean and the worse of the two edges. */
  readonly delaysNs: readonly number[];
}

/** Van Ginneken's library analysis, (2d) to (2i): every gate gets the effort delay of an inverter at its best gain. */
export class LogicalEffort {
  /** τ: resistance times typical load, the same for every cell. */
  readonly effortDelayNs: number;
  /** What that inverter hands on to the next gate. */
  readonly slewNs: number;
  private readonly inverterLoadFf: number;

  constructor({ inputs, outputs: [{ arcs }] }: LibraryCell) {
    const loadFf = INVERTER_GAIN * inputs[0].capacitanceFf;
    const slewAfter = (slewNs: number): number => mean(arcs.map((arc) => lookUp(arc.slewNs, slewNs, loadFf)));
    this.inverterLoadFf = loadFf;
    this.slewNs = slewAfter(slewAfter(0));
    this.effortDelayNs = mean(this.resistancesOf(arcs)) * loadFf;
  }

  of({ inputs, outputs: [{ arcs }] }: LibraryCell): TypicalEffort {
    const resistances = this.resistancesOf(arcs);
    const loadFor = (nsPerFf: number): number => (nsPerFf > 0 ? this.effortDelayNs / nsPerFf : Infinity);
    const loadFf = loadFor(mean(resistances));
    const delaysNs = inputs.map((_, input) => {
      const own = arcs.filter((arc) => arc.input === input);
      const byEdge = worstByEdge(own, (arc) => lookUp(arc.delayNs, this.slewNs, Number.isFinite(loadFf) ? loadFf : 0));
      return (mean(byEdge) + Math.max(...byEdge)) / 2;
    });
    return { edgeLoadsFf: resistances.map(loadFor), loadFf, delaysNs };
  }

  private resistancesOf(arcs: readonly TimingArc[]): number[] {
    const { slewNs, inverterLoadFf } = this;
    const stepFf = inverterLoadFf || 1;
    return worstByEdge(arcs, ({ delayNs }) => {
      return (lookUp(delayNs, slewNs, 1.5 * stepFf) - lookUp(delayNs, slewNs, 0.5 * stepFf)) / stepFf;
    });
  }
}

function worstByEdge(arcs: readonly TimingArc[], figureOf: (arc: TimingArc) => number): number[] {
  return EDGES.map((edge) => Math.max(0, ...arcs.filter((arc) => arc.outputEdge === edge).map(figureOf)));
}
