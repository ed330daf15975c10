import { UW_PER_FJ_MHZ } from '../../analysis/power/power.ts';
import { delayOf } from '../../analysis/timing/timer.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import { Random } from '../../support/random.ts';
import { Analysis } from './analysis.ts';
import type { Snapshot } from './gate-graph.ts';
import type { GateTypes } from './gate-types.ts';
import { NetlistGraph } from './netlist-graph.ts';
import { type Aim, isWithinLimits, Objective, type Outcome, scoreOf } from './objective.ts';
import { type Samples, Signatures } from './signatures.ts';
import { Visitor } from './visitor.ts';
import { Workshop } from './workshop.ts';

export interface AnnealerSetup {
  readonly conditions: Conditions;
  readonly types: GateTypes;
  readonly samples: Samples;
  readonly aim: Aim;
  readonly seed: number;
  /** The true power of a netlist. It calibrates the annealer's own, which leaves out the clock and has fewer vectors. */
  readonly measurePowerUw?: (netlist: Model) => number;
}

/** Temperatures, in mean costs of a gate. */
const HOT = 0.18;
const COLD = 0.035;
/** Softnesses, as shares of the delay. Sharper than this, stale timing misleads more than soft timing does. */
const SOFT = 0.08;
const SHARP = 0.012;
/** In this last share of a schedule, the temperature falls to 0 and the softness to a half. */
const QUENCH = 0.08;
/** How much the worth of delay adds to the mean cost of a gate. */
const DELAY_HEAT = 0.05;
const MAX_REPAIR_SWEEPS = 30;

/**
 * Simulated annealing of a mapped netlist against its real tables and simulated activity. A sweep analyses the whole
 * netlist once, and then tries a few local edits at each gate, from the inputs to the outputs.
 */
export class Annealer {
  private readonly aim: Aim;
  private readonly netlist: NetlistGraph;
  private readonly shop: Workshop;
  private readonly visitor: Visitor;
  private readonly objective: Objective;
  private order: Int32Array;
  private outcome: Outcome;
  private hiddenPowerUw = 0;
  /** What only the real timer knows of: derates, and the resistance of estimated wires. */
  private delayScale = 1;
  private best: { readonly outcome: Outcome; readonly snapshot: Snapshot } | undefined;

  /** The netlist must be as the mapper makes them: of usable gates with one output, and of plain registers. */
  constructor(netlist: Model, { conditions, types, samples, aim, seed, measurePowerUw }: AnnealerSetup) {
    this.aim = aim;
    this.netlist = new NetlistGraph(netlist, types, conditions);
    const { graph } = this.netlist;
    const analysis = new Analysis(graph);
    const signatures = new Signatures(this.netlist, samples);
    this.shop = new Workshop(analysis, types, signatures, new Random(seed));
    this.visitor = new Visitor(this.shop);
    this.objective = new Objective(aim, analysis.prices, conditions.clockMhz * UW_PER_FJ_MHZ);
    this.order = graph.order();
    signatures.simulateAll(this.order);
    for (const node of this.order) analysis.nets.toggleRates[node] = signatures.toggleRate(node);
    this.outcome = this.survey();
    if (measurePowerUw) this.hiddenPowerUw = measurePowerUw(netlist) - this.outcome.powerUw;
    if ((conditions.constraints || conditions.wireLoad) && this.outcome.delayNs > 0) {
      this.delayScale = Math.max(1, delayOf(netlist, conditions) / this.outcome.delayNs);
    }
    this.outcome = this.lastSurveyed();
    this.keepIfBest();
  }

  get gateCount(): number {
    return this.shop.analysis.gateCount;
  }

  /** The score that the present netlist would have if it just met the limits. Lower is better. */
  get forecast(): number {
    return this.objective.forecast(this.outcome);
  }

  /** Cools to a standstill in so many sweeps. `start` skips that share of the schedule, the hottest. */
  cool(sweeps: number, start = 0): void {
    const agility = Math.min(0.25, Math.max(0.05, 4 / sweeps));
    for (let sweep = 1; sweep <= sweeps; sweep++) this.sweep(start + ((1 - start) * sweep) / sweeps, agility);
  }

  /** Sweeps on without heat while a limit is missed, as the best netlist within it may be a much earlier one. */
  repair(): void {
    for (let sweep = 0; sweep < MAX_REPAIR_SWEEPS && !isWithinLimits(this.aim, this.outcome); sweep++) {
      if (this.objective.isExhausted && sweep >= 3) return;
      this.sweep(1, 0.25);
    }
  }

  /** Ends the annealing with the best netlist seen, and the annealer's own figures for it. */
  finish(): { netlist: Model; outcome: Outcome } {
    if (this.best) this.netlist.graph.restore(this.best.snapshot);
    return { netlist: this.netlist.toNetlist(), outcome: this.best?.outcome ?? this.outcome };
  }

  private survey(): Outcome {
    this.shop.analysis.passForward(this.order);
    return this.lastSurveyed();
  }

  private lastSurveyed(): Outcome {
    const { delayNs, area, overload, powerUw } = this.shop.analysis;
    return { delayNs: delayNs * this.delayScale, area, overload, powerUw: powerUw + this.hiddenPowerUw };
  }

  private keepIfBest(): void {
    const { outcome, best, aim } = this;
    if (!best || scoreOf(aim, outcome) < scoreOf(aim, best.outcome))
      this.best = { outcome, snapshot: this.netlist.graph.snapshot() };
  }

  private sweep(progress: number, agility: number): void {
    const { shop, objective } = this;
    const { analysis, graph } = shop;
    if (analysis.gateCount === 0) return;
    const between = (first: number, last: number): number => first * (last / first) ** progress;
    const warmth = Math.min(1, (1 - progress) / QUENCH);
    const softness = objective.caresForDelay ? between(SOFT, SHARP) * (0.5 + warmth / 2) : SOFT;
    objective.adjust(this.outcome, softness, agility);
    // The survey found the outcome that set these prices; costs and path weights must now be found under them.
    analysis.passForward(this.order);
    analysis.passBackward(this.order);
    shop.gateCost = (analysis.cost + DELAY_HEAT * objective.delayWeight) / analysis.gateCount;
    shop.temperature = shop.gateCost * between(HOT, COLD) * warmth;
    for (const node of this.order) this.visitor.visit(node, objective.caresForDelay);
    this.order = graph.order();
    this.outcome = this.survey();
    this.keepIfBest();
  }
}
