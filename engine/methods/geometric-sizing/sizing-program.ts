import { arcKeyOf, EDGES, type Edge, type LibraryCell } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { lookUp } from '../../library/table.ts';
import type { Costs, Target } from '../../optimise/sizing/costs.ts';
import { endingAt } from '../../optimise/sizing/endings.ts';
import type { Ladder } from '../../optimise/sizing/ladder.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { type ArcFit, arcGroupsOf, globalFit, localFit, MIN_NS, valueOfFit } from './fits.ts';
import { type SizeRange, SizeVariable } from './size-variable.ts';
import { GeometricProgram, type Quantity, type Term, UNIT } from './solver/program.ts';
import type { Stage } from './stages.ts';

/** A netlist whose gates have continuous sizes. */
export interface ContinuousNetlist {
  readonly sizing: Sizing;
  readonly costs: Costs;
  /** By cell. */
  readonly sizes: Float64Array;
  /** By cell, then by cell of its ladder. */
  readonly ownCosts: readonly (readonly number[])[];
}

export interface ProgramOptions {
  readonly fit: 'global' | 'local';
  readonly rangeOf: (cell: number) => SizeRange;
}

/** A quantity, with its value at the present sizes. */
interface Evaluated {
  readonly quantity: Quantity;
  readonly value: number;
}

/** One edge of a net. One that no path reaches has no arrival. */
interface Signal {
  readonly slew: Evaluated;
  readonly arrival?: Evaluated;
}

/** One output of a gate, or the driver of an input. */
interface Drive {
  readonly net: number;
  readonly size: SizeVariable;
  readonly output: number;
  readonly sourceOf: (key: number) => Signal;
}

interface Load extends Evaluated {
  /** Timing takes each edge's own capacitances. */
  readonly byEdgeFf: readonly number[];
}

/** The candidates of a maximum. */
class Alternatives {
  readonly branches: Term[][] = [];
  value = -Infinity;

  add(terms: Term[], value: number): void {
    this.branches.push(terms);
    this.value = Math.max(this.value, value);
  }

  largest(program: GeometricProgram): Evaluated | undefined {
    return this.branches.length > 0 ? { quantity: program.maximum(this.branches), value: this.value } : undefined;
  }
}

const ZERO: Evaluated = { quantity: UNIT, value: 0 };
const CONSTANT_SIGNAL: Signal = { slew: ZERO };
const FIXED: SizeRange = { min: 1, max: 1 };
/** Keeps empty sums positive. */
const EPSILON = 1e-9;

/** Toh's static-timer program, (3-1), (3-2) and (5-2), for one stage, with models fitted around the present sizes. */
export class SizingProgram {
  readonly program = new GeometricProgram();
  readonly variables = new Map<number, SizeVariable>();
  readonly delay: Evaluated;
  readonly cost: Evaluated;
  /** Which posynomial of the program is which arc, and which end of a path: three numbers each. */
  readonly arcBranches: number[] = [];
  readonly endBranches: number[] = [];

  private readonly netlist: ContinuousNetlist;
  private readonly fit: ProgramOptions['fit'];
  /** By 2 × net + edge. */
  private readonly signals = new Map<number, Signal>();
  private readonly costTerms: Term[] = [[EPSILON]];
  private costValue = 0;

  constructor(netlist: ContinuousNetlist, stage: Stage, options: ProgramOptions) {
    const { costs, sizes } = netlist;
    this.netlist = netlist;
    this.fit = options.fit;
    for (const cell of stage.cells) {
      this.variables.set(
        cell,
        new SizeVariable(this.program, costs.ladderOf(cell), sizes[cell], options.rangeOf(cell)),
      );
    }
    for (const net of stage.inputs) this.addInput(net);
    for (const [cell, size] of this.variables) this.addGate(cell, size);
    this.delay = this.addEnds();
    this.cost = { quantity: this.program.sum(this.costTerms), value: this.costValue };
  }

  private addInput(net: number): void {
    const { sizing, costs } = this.netlist;
    const driver = sizing.timer.boundary.inputDriver(net);
    const startNs = this.startNs(net);
    if (!driver) {
      const value = Math.max(MIN_NS, startNs);
      const signal =
        startNs === -Infinity
          ? CONSTANT_SIGNAL
          : { slew: ZERO, arrival: { quantity: this.program.sum([[value]]), value } };
      this.addLoad(net);
      for (const edge of EDGES) this.signals.set(2 * net + edge, signal);
      return;
    }
    // Only the part of the driver's delay that its load causes belongs to the circuit.
    const sourceOf = (key: number): Signal => {
      const unloadedNs = lookUp(arcGroupsOf(driver, 0)[key][0].delayNs, 0, 0);
      return startingAt(startNs - unloadedNs);
    };
    const size = new SizeVariable(this.program, costs.ladderOfFamily([driver], driver), 1, FIXED);
    this.addDrive({ net, size, output: 0, sourceOf });
  }

  private addGate(cell: number, size: SizeVariable): void {
    const { model } = this.netlist.sizing;
    const { storage, outputs } = model.libraryCell(cell) as LibraryCell;
    this.costValue += size.addFigure(this.costTerms, (rung) => this.netlist.ownCosts[cell][rung]);
    const fromInput = (key: number): Signal =>
      this.signals.get(2 * model.inputNet(cell, key >> 2) + ((key >> 1) & 1)) ?? CONSTANT_SIGNAL;
    for (const output of outputs.keys()) {
      const net = model.outputNet(cell, output);
      if (net === NONE) continue;
      this.addDrive({ net, size, output, sourceOf: storage ? () => startingAt(this.startNs(net)) : fromInput });
    }
  }

  private startNs(net: number): number {
    const { timer } = this.netlist.sizing;
    return timer.arrivalNs(net) === -Infinity ? -Infinity : timer.startNs(net);
  }

  private addLoad(net: number): Load {
    const { sizing, costs } = this.netlist;
    const { model } = sizing;
    const portsFf = sizing.timer.boundary.fixedFf(net) + EPSILON;
    const terms: Term[] = [[portsFf]];
    const byEdgeFf = [portsFf, portsFf];
    let value = portsFf;
    for (let pin = model.firstSink(net); pin !== NONE; pin = model.nextSink(pin)) {
      const [cell, input] = [model.pinCell(pin), model.pinIndex(pin)];
      const { inputs, storage } = model.libraryCell(cell) as LibraryCell;
      const { capacitanceFf, edgeCapacitanceFf } = inputs[input];
      const size = storage ? undefined : this.variables.get(cell);
      if (!size) terms.push([capacitanceFf]);
      const pinFf =
        size?.addFigure(terms, (rung) => size.ladder.cells[rung].inputs[input].capacitanceFf) ?? capacitanceFf;
      value += pinFf;
      for (const edge of EDGES) byEdgeFf[edge] += (pinFf * edgeCapacitanceFf[edge]) / (capacitanceFf || 1);
    }
    const quantity = this.program.sum(terms);
    this.costTerms.push([costs.perFf(net), quantity]);
    this.costValue += costs.perFf(net) * value;
    if (model.isInput(net) && !sizing.isClock(net)) this.program.limit(quantity, sizing.maxLoadFf(net));
    return { quantity, value, byEdgeFf };
  }

  private addDrive(drive: Drive): void {
    const { program } = this;
    const { sizing } = this.netlist;
    const { net, size, output } = drive;
    const load = this.addLoad(net);
    const effort = program.product(load.quantity, size.reciprocal);
    const signals = EDGES.map((edge) => {
      const effortFf = load.byEdgeFf[edge] / size.present;
      return this.addEdge(drive, edge, { quantity: effort, value: effortFf }, load.byEdgeFf[edge] / load.value);
    });
    for (const edge of EDGES) this.signals.set(2 * net + edge, signals[edge]);
    if (sizing.isClock(net) || signals.every(({ arrival }) => !arrival)) return;
    for (const { slew } of signals) if (slew !== ZERO) program.limit(slew.quantity, sizing.maxSlewNs(net));
    if (!sizing.model.isInput(net)) program.limit(effort, maxEffortFf(size.ladder, output));
  }

  /** `effort.value` is this edge's own, which is `edgeScale` times the value of the quantity that both edges share. */
  private addEdge({ net, size, output, sourceOf }: Drive, edge: Edge, effort: Evaluated, edgeScale: number): Signal {
    const { ladder, rung } = size;
    const [slews, arrivals] = [new Alternatives(), new Alternatives()];
    const keys: number[] = [];
    const addFit = (to: Alternatives, fit: ArcFit, slew: Evaluated, start: Evaluated): void => {
      const terms: Term[] = [];
      const isFixedStart = start.quantity === UNIT;
      const constant = Math.max(MIN_NS, fit.constant + (isFixedStart ? start.value : 0));
      const slope = fit.perLogSize / (constant + fit.perEffort * effort.value);
      size.addTerms(terms, constant, slope);
      size.addTerms(terms, fit.perEffort * edgeScale, slope, effort.quantity);
      if (!isFixedStart) terms.push([1, start.quantity]);
      if (slew !== ZERO)
        terms.push([fit.perSlew, slew.quantity], [fit.perBoth * edgeScale, effort.quantity, slew.quantity]);
      to.add(terms, start.value + valueOfFit(fit, effort.value, slew.value));
    };
    const groups = arcGroupsOf(ladder.cells[0], output);
    for (let key: number = edge; key < groups.length; key += 2) {
      if (groups[key].length === 0 || !this.canSwitch(net, key)) continue;
      const { slew, arrival } = sourceOf(key);
      const point = { rung, effortFf: effort.value, slewNs: slew.value };
      const fitOf = (table: 'delayNs' | 'slewNs'): ArcFit =>
        this.fit === 'local'
          ? localFit({ ladder, output, key, table }, point)
          : globalFit({ ladder, output, key, table });
      addFit(slews, fitOf('slewNs'), slew, ZERO);
      if (!arrival) continue;
      addFit(arrivals, fitOf('delayNs'), slew, arrival);
      keys.push(key);
    }
    for (const [k, key] of keys.entries()) this.arcBranches.push(net, key, this.program.branchCount + k);
    return { arrival: arrivals.largest(this.program), slew: slews.largest(this.program) ?? ZERO };
  }

  private canSwitch(net: number, key: number): boolean {
    const { model, timer, conditions } = this.netlist.sizing;
    return !conditions.constraints || model.isInput(net) || timer.arcsInto(net).some((arc) => arcKeyOf(arc) === key);
  }

  private addEnds(): Evaluated {
    const ends = new Alternatives();
    ends.add([[EPSILON]], 0);
    for (const [point, { arrival, slew }] of this.signals) {
      const ending = arrival && endingAt(this.netlist.sizing.timer, point >> 1, (point & 1) as Edge, slew.value);
      if (!arrival || !ending) continue;
      const constantNs = ending.ns - ending.perSlew * slew.value;
      const terms: Term[] = [[slew === ZERO ? 0 : ending.perSlew, slew.quantity]];
      // A negative setup time or output delay can only be had by scaling the arrival.
      const scale = Math.max(EPSILON, 1 + Math.min(0, constantNs) / arrival.value);
      terms.push([scale, arrival.quantity], [Math.max(0, constantNs)]);
      this.endBranches.push(point >> 1, point & 1, this.program.branchCount + ends.branches.length);
      ends.add(terms, arrival.value + ending.ns);
    }
    return ends.largest(this.program) as Evaluated;
  }
}

function startingAt(startNs: number): Signal {
  return startNs === -Infinity ? CONSTANT_SIGNAL : { slew: ZERO, arrival: { quantity: UNIT, value: startNs } };
}

/** A cell's load limit grows about as its size does. */
function maxEffortFf({ cells, sizes }: Ladder, output: number): number {
  return Math.max(...cells.map((cell, rung) => cell.outputs[output].maxLoadFf / sizes[rung]));
}

/** Without some weight on cost, gates off the critical path would have no best size. */
const TIE_BREAKING_EXPONENT = 0.002;

export function setObjective(
  program: GeometricProgram,
  target: Target,
  totals: { delay: Quantity; cost: Quantity },
): void {
  const { minimise, maxCost = Infinity, maxDelayNs = Infinity } = target;
  const { delay, cost } = totals;
  const costExponent = minimise === 'product' ? 1 : TIE_BREAKING_EXPONENT;
  program.objective = minimise === 'cost' ? cost : program.product(delay, program.power(cost, costExponent));
  program.limit(cost, maxCost);
  program.limit(delay, maxDelayNs);
}

/** Takes the tie-breaker out of a lower bound on the objective of `setObjective`. No solution can cost more than `highestCost`. */
export function objectiveBound(
  { minimise, maxCost = Infinity }: Target,
  lowerBound: number,
  highestCost: number,
): number {
  return minimise === 'delay' ? lowerBound / Math.min(maxCost, highestCost) ** TIE_BREAKING_EXPONENT : lowerBound;
}
