/**
 * Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) of a mapped netlist: remapping, resubstitution, sizing and
 * buffering are all moves of one search. Timing enters the cost by Lagrangian relaxation, so that a move is priced from
 * the nets around it. Unlike the textbook method, it visits the gates in order, and proposes moves that are likely to pay.
 * See docs/methods/annealing.md.
 */

import { simulateActivity } from '../../analysis/power/activity.ts';
import { PowerAnalysis, UW_PER_FJ_MHZ } from '../../analysis/power/power.ts';
import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import type { Conditions } from '../../design/conditions.ts';
import { areaOf } from '../../design/mapped.ts';
import type { Model } from '../../design/model.ts';
import { type PackedNetlist, packNetlist, unpackNetlist } from '../../design/packed-netlist.ts';
import { Random } from '../../support/random.ts';
import { GateIndex } from '../pricing/gate-index.ts';
import { FROZEN } from '../pricing/gate-types.ts';
import { Sensitivities } from '../pricing/sensitivities.ts';
import { MoveContext } from './move-context.ts';
import { MoveSelector } from './move-selector.ts';
import { type Aim, countsPower, isWithinLimits, Objective, type Outcome, scoreOf } from './objective.ts';
import { Signatures } from './signatures.ts';

export interface AnnealerSetup {
  readonly conditions: Conditions;
  readonly stimulus: Stimulus;
  readonly aim: Aim;
  readonly seed: number;
}

export interface Schedule {
  readonly sweeps: number;
  /** Skips this share of the temperatures, the hottest. Default: 0. */
  readonly start?: number;
  /** See `SweepPlan`. Default: 0, which visits every net. */
  readonly focus?: number;
}

/** Temperatures, in mean costs of a gate. */
const HOT = 0.15;
const COLD = 0.035;
/** Smoothings, as shares of the delay. Sharper than this, stale timing misleads more than smooth timing does. */
const SMOOTH = 0.08;
const SHARP = 0.012;
/** In this last share of a schedule, the temperature falls to 0 and the smoothing to a half. */
const QUENCH = 0.08;
/** How much the worth of delay adds to the mean cost of a gate. */
const DELAY_HEAT = 0.05;
const MAX_REPAIR_SWEEPS = 30;
const REPAIR_MULTIPLIER_STEP = 0.4;
const REPAIR_FOCUS = 10;

/** A sweep finds the sensitivities of the whole netlist, and then tries a few moves at each net, inputs first. */
export class Annealer {
  readonly context: MoveContext;
  /** It follows the edits, at the toggle rates of the signatures. Undefined where power does not count. */
  readonly power: PowerAnalysis | undefined;
  private readonly setup: AnnealerSetup;
  private readonly selector: MoveSelector;
  private readonly objective: Objective;
  private order: Int32Array = new Int32Array(0);
  private outcome: Outcome;
  private best: { readonly outcome: Outcome; readonly netlist: PackedNetlist };

  /** `netlist` is edited in place. */
  constructor(netlist: Model, setup: AnnealerSetup) {
    const { conditions, stimulus, aim, seed } = setup;
    const gates = new GateIndex(netlist, conditions);
    const sensitivities = new Sensitivities(gates);
    const signatures = countsPower(aim) ? new Signatures(netlist, stimulus, gates.capacity) : undefined;
    this.setup = setup;
    this.context = new MoveContext(sensitivities, signatures, new Random(seed));
    this.selector = new MoveSelector(this.context);
    this.objective = new Objective(aim, sensitivities.prices, conditions.clockMhz * UW_PER_FJ_MHZ);
    this.power = signatures && this.followPower(signatures);
    this.outcome = this.survey();
    this.best = { outcome: this.outcome, netlist: packNetlist(netlist) };
  }

  /** The score that the present netlist would have if it just met the limits. Lower is better. */
  get forecast(): number {
    return this.objective.forecast(this.outcome);
  }

  /** Cools to a standstill. */
  cool({ sweeps, start = 0, focus = 0 }: Schedule, onProgress?: (share: number) => void): void {
    const multiplierStep = Math.min(0.25, Math.max(0.05, 4 / sweeps));
    for (let sweep = 1; sweep <= sweeps; sweep++) {
      this.sweep(start + ((1 - start) * sweep) / sweeps, multiplierStep, focus);
      onProgress?.(sweep / sweeps);
    }
  }

  /** Sweeps on without heat while a limit is missed, as the best netlist within it may be a much earlier one. */
  repair(): void {
    for (let sweep = 0; sweep < MAX_REPAIR_SWEEPS && !isWithinLimits(this.setup.aim, this.outcome); sweep++) {
      if (this.objective.isExhausted && sweep >= 3) return;
      this.sweep(1, REPAIR_MULTIPLIER_STEP, REPAIR_FOCUS);
    }
  }

  /** The best netlist seen. */
  finish(): { netlist: Model; outcome: Outcome } {
    return { netlist: unpackNetlist(this.best.netlist, this.context.model.entity), outcome: this.best.outcome };
  }

  private followPower(signatures: Signatures): PowerAnalysis {
    const { gates, model, sensitivities } = this.context;
    const { toggleRates } = sensitivities;
    // A row has one value for each cycle, so it cannot show a clock's pulses. No move changes those.
    const isClock = (net: number): boolean => model.isDriven(net) && gates.types[net].kind === FROZEN;
    let ofClocks: Float64Array | undefined;
    for (let net = 0; net < model.netCount; net++) {
      if (isClock(net)) ofClocks ??= simulateActivity(model, this.setup.stimulus).toggleRates;
      toggleRates[net] = ofClocks && isClock(net) ? ofClocks[net] : signatures.toggleRate(net);
    }
    const activity = {
      toggleRate: (net: number) => toggleRates[net],
      jointRate: (cell: number, input: number) => toggleRates[model.inputNet(cell, input)] ?? 0,
    };
    return new PowerAnalysis(model, this.setup.conditions, activity, gates.timer);
  }

  private survey(): Outcome {
    const { gates, model, sensitivities } = this.context;
    this.order = gates.timer.updateInOrder();
    const delayNs = gates.timer.delayNs();
    return { delayNs, powerUw: this.powerUw(), area: areaOf(model), excess: sensitivities.findExcess() };
  }

  /** The signatures' few vectors rank netlists well, but a limit must hold under all of `measure`'s. */
  private powerUw(): number {
    const { conditions, stimulus, aim } = this.setup;
    if (!Number.isFinite(aim.maxPowerUw)) return this.power?.powerUw() ?? 0;
    const { model } = this.context;
    const exact = new PowerAnalysis(model, conditions, simulateActivity(model, stimulus));
    const powerUw = exact.powerUw();
    exact.dispose();
    return powerUw;
  }

  private sweep(progress: number, multiplierStep: number, focus: number): void {
    const { context, objective } = this;
    const { sensitivities } = context;
    const between = (first: number, last: number): number => first * (last / first) ** progress;
    const warmth = Math.min(1, (1 - progress) / QUENCH);
    const smoothing = objective.caresForDelay ? between(SMOOTH, SHARP) * (0.5 + warmth / 2) : SMOOTH;
    objective.adjust(this.outcome, smoothing, multiplierStep);
    sensitivities.update(this.order);
    const gateCount = Math.max(1, sensitivities.gateCount);
    context.gateCost = (sensitivities.cost + DELAY_HEAT * objective.delayWeight) / gateCount;
    sensitivities.prices.perExcess = objective.excessWeight * context.gateCost;
    this.selector.sweep(this.order, {
      temperature: context.gateCost * between(HOT, COLD) * warmth,
      focus,
      criticalPenalty: objective.caresForDelay ? sensitivities.totalPenalty / (2 * gateCount) : Infinity,
    });
    this.outcome = this.survey();
    if (scoreOf(this.setup.aim, this.outcome) >= scoreOf(this.setup.aim, this.best.outcome)) return;
    this.best = { outcome: this.outcome, netlist: packNetlist(context.model) };
  }
}
