import { meanSlewNs, UW_PER_FJ_MHZ } from '../analysis/power/power.ts';
import { wireLoadLength } from '../analysis/timing/wires/wire-load.ts';
import type { Conditions } from '../design/conditions.ts';
import { FALL, type LibraryCell, RISE, type TimingArc } from '../design/library-cell.ts';
import { Catalog } from '../library/catalog.ts';
import { lookUp } from '../library/table.ts';
import { mean } from '../support/statistics.ts';

/** The load that the mapper assumes, in inputs of the smallest inverter. */
const TYPICAL_FANOUT = 2;
/** How much of a gate's extra output slew turns into delay in the next gate. */
export const DELAY_PER_SLEW = 0.25;

/** In delays of an inverter: one level of an AIG, and a register's delay and setup time. */
const INVERTERS_PER_LEVEL = 1.35;
const INVERTERS_PER_REGISTER = 6;
const INVERTERS_PER_FIXED_LEVEL = 1.1;
const RELAXED = 1.2;

/** What the mapper assumes of a family before any load is known; taken from its smallest cell. */
export interface GateCost {
  readonly area: number;
  readonly leakageUw: number;
  /** By pin. It includes what the pin's capacitance costs the gate before, and the output's slew the gate after. */
  readonly delaysNs: Float64Array;
  /** By pin, at one toggle for each cycle. */
  readonly pinPowersUw: Float64Array;
  readonly outputPowerUw: number;
}

export interface GateCosts {
  readonly catalog: Catalog;
  /** By `Family.index`. */
  readonly gates: readonly GateCost[];
  /** The delay of an inverter at the typical load. */
  readonly stageDelayNs: number;
}

/** An arc's delay, with what its output's slew costs the next gate. */
export function stageNs(arc: TimingArc, slewNs: number, loadFf: number): number {
  return lookUp(arc.delayNs, slewNs, loadFf) + DELAY_PER_SLEW * lookUp(arc.slewNs, slewNs, loadFf);
}

/** Pins are ordered after mapping, so those that can be swapped get the mean of their delays. */
export function alikeAmongTwins(delaysNs: readonly number[], twins: readonly number[]): Float64Array {
  return Float64Array.from(twins, (twin) => mean(delaysNs.filter((_, other) => twins[other] === twin)));
}

/** The slew and the load at which gates are compared before anything is known of their surroundings. */
export function typicalPointOf({ inverter }: Catalog): { slewNs: number; loadFf: number } {
  const [{ inputs, outputs }] = inverter.cells;
  const loadFf = TYPICAL_FANOUT * inputs[0].capacitanceFf;
  return { slewNs: meanSlewNs(outputs[0], 0, 0, 2 * loadFf), loadFf };
}

/** What a clock period leaves for the logic between registers, before any of it is mapped. */
export interface TimeBudget {
  /** About so many levels of an AIG fit, once they are mapped and sized. */
  readonly levels: number;
  /** The same in the mapper's delays, which know no wires. */
  readonly mappedNs: number;
}

/** With `isRelaxed`, it counts on the slack being used up, and leaves less to spare. */
export function timeBudgetOf(periodNs: number, conditions: Conditions, isRelaxed: boolean): TimeBudget {
  const inverterNs = inverterDelayOf(conditions, wireFfOf(conditions, TYPICAL_FANOUT));
  const inverters = (periodNs / inverterNs - INVERTERS_PER_REGISTER || 0) * (isRelaxed ? RELAXED : 1);
  return {
    levels: Math.max(1, Math.floor(inverters / INVERTERS_PER_LEVEL)),
    mappedNs: inverters * inverterDelayOf(conditions, 0),
  };
}

/** What one of a budget's levels stands for in a cell that no sizing can speed up. */
export function levelDelayOf(conditions: Conditions): number {
  return INVERTERS_PER_FIXED_LEVEL * inverterDelayOf(conditions, wireFfOf(conditions, TYPICAL_FANOUT));
}

export function wireFfOf({ wireLoad }: Conditions, fanout: number): number {
  return wireLoad ? wireLoadLength(wireLoad, fanout) * wireLoad.ffPerLength : 0;
}

function inverterDelayOf({ library }: Conditions, wireFf: number): number {
  const catalog = Catalog.of(library);
  const { slewNs, loadFf } = typicalPointOf(catalog);
  return mean(catalog.inverter.cells[0].outputs[0].arcs.map((arc) => stageNs(arc, slewNs, loadFf + wireFf)));
}

export function gateCostsOf({ library, clockMhz }: Conditions): GateCosts {
  const catalog = Catalog.of(library);
  const [inverter] = catalog.inverter.cells;
  const unitFf = inverter.inputs[0].capacitanceFf;
  const { slewNs, loadFf } = typicalPointOf(catalog);
  const delayNs = (cell: LibraryCell, input: number, atFf: number): number => {
    const byEdge = [RISE, FALL].map((edge) => {
      const arcs = cell.outputs[0].arcs.filter((arc) => arc.input === input && arc.outputEdge === edge);
      return Math.max(0, ...arcs.map((arc) => stageNs(arc, slewNs, atFf)));
    });
    // Paths alternate between edges, but the slower edge wins more often.
    return (mean(byEdge) + Math.max(...byEdge)) / 2;
  };
  const stageDelayNs = delayNs(inverter, 0, loadFf);
  const delayPerUnitNs = delayNs(inverter, 0, loadFf + unitFf) - stageDelayNs;
  const uwPerFj = clockMhz * UW_PER_FJ_MHZ;

  const gates = catalog.families.map(({ cells: [cell], twins }): GateCost => {
    const own = cell.inputs.map(
      (pin, input) => delayNs(cell, input, loadFf) + delayPerUnitNs * (pin.capacitanceFf / unitFf - 1),
    );
    const energiesFj = cell.inputs.map((_, input) => cell.outputs[0].energyFj[input]);
    return {
      area: cell.area,
      leakageUw: cell.leakageUw,
      delaysNs: alikeAmongTwins(own, twins),
      pinPowersUw: Float64Array.from(cell.inputs, ({ capacitanceFf, energyFj }) => {
        return uwPerFj * ((capacitanceFf * library.voltageV ** 2) / 2 + (energyFj ? lookUp(energyFj, slewNs, 0) : 0));
      }),
      outputPowerUw:
        uwPerFj * Math.max(0, mean(energiesFj.map((table) => (table ? lookUp(table, slewNs, loadFf) : 0)))),
    };
  });
  return { catalog, gates, stageDelayNs };
}
