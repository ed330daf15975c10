import { type Match, Matcher } from '../library/matcher.ts';
import type { Aig } from '../logic/aig.ts';
import { type Cuts, LEAVES, MATCHES, SIZE } from './cuts.ts';
import type { GateCosts } from './gate-costs.ts';

/** In place of a cut: the literal is an input as it comes, or an inverter on its opposite. */
const FREE = -1;
export const INVERTER = -2;

const FLOW_ROUNDS = 3;
const EXACT_ROUNDS = 2;
/** Exact recovery looks this many levels down, which keeps it linear on long chains. */
const EXACT_DEPTH = 24;
const EPSILON = 1e-9;
const NO_LIMIT = Number.POSITIVE_INFINITY;

/** What is to be covered. */
export interface Subject {
  readonly aig: Aig;
  readonly cuts: Cuts;
  readonly costs: GateCosts;
  readonly fanouts: Int32Array;
  /** For each input, the one of its two literals that needs no gate. */
  readonly freeLiterals: readonly number[];
  /** The literals to build. */
  readonly roots: readonly number[];
}

/** Where sizes follow loads, a gate's area depends on its load and on all the gates behind it (van Ginneken's (6)). */
export interface Weighing {
  /** By family: its own area for each fF of load, and by pin what each fF of load adds to that pin. */
  readonly areasPerFf: readonly number[];
  readonly inverseGains: readonly (readonly number[])[];
  /** A net that weighs more than this would get a buffer. */
  readonly mostWeight: number;
  /** By node. */
  readonly loadsFf: Float64Array;
}

/** The time that paths spend outside the logic, from 0 up. */
export interface Margins {
  /** By input. */
  readonly startsNs: readonly number[];
  /** By root. */
  readonly downstreamDelaysNs: readonly number[];
}

export interface CoverOptions {
  /** The delay allowed, as a multiple of the least; Infinity for no limit. */
  readonly delayRatio: number;
  /** It may always take this long. */
  readonly allowedNs?: number;
  /** By node. With them the cover saves power, and without them area. */
  readonly toggleRates?: Float64Array;
  readonly weighing?: Weighing;
  readonly margins?: Margins;
}

/**
 * Chooses a gate for both phases of every node: for least delay first, then for least cost within the delay allowed,
 * by area flow and by exact area (Chatterjee, Mishchenko, Brayton, Wang and Kam, 2006). Arrays are by literal.
 */
export class Covering {
  readonly cutOf: Int32Array;
  readonly matchOf: (Match | undefined)[];
  /** How many chosen gates and roots use the literal. */
  readonly references: Int32Array;
  readonly arrivals: Float64Array;
  /** Infinity outside the cover. */
  readonly required: Float64Array;
  private readonly subject: Subject;
  private readonly lists: readonly (readonly Match[])[];
  private readonly rates: Float64Array | undefined;
  private readonly inverterDelayNs: number;
  private readonly margins: Margins | undefined;
  private readonly weighing: Weighing | undefined;
  /** The net weights, as of the last choice by flow. */
  private readonly weights: Float64Array;
  private readonly flows: Float64Array;
  private readonly expectedReferences: Float64Array;
  /** By node: the delay that its fanout adds. */
  private readonly fanoutDelays: Float64Array;
  private readonly stack: number[] = [];

  constructor(subject: Subject, { delayRatio, allowedNs = 0, toggleRates, weighing, margins }: CoverOptions) {
    const { aig, costs, fanouts } = subject;
    const literals = 2 * aig.nodeCount;
    this.subject = subject;
    this.lists = Matcher.of(costs.catalog).lists;
    this.rates = toggleRates;
    this.weighing = weighing;
    this.margins = margins;
    this.weights = new Float64Array(weighing ? literals : 0);
    this.inverterDelayNs = costs.gates[costs.catalog.inverter.index].delaysNs[0];
    this.cutOf = new Int32Array(literals).fill(FREE);
    this.matchOf = new Array(literals).fill(undefined);
    this.references = new Int32Array(literals);
    this.arrivals = new Float64Array(literals);
    this.flows = new Float64Array(literals);
    this.required = new Float64Array(literals).fill(delayRatio === NO_LIMIT ? NO_LIMIT : 0);
    this.expectedReferences = this.flows.map((_, literal) => Math.max(1, fanouts[literal >> 1]));
    this.fanoutDelays = new Float64Array(fanouts).map(
      (fanout) => 0.3 * costs.stageDelayNs * Math.log2(Math.max(1, fanout)),
    );
    this.placeInputs();

    this.chooseByFlow();
    const leastNs = subject.roots.reduce(
      (latest, root, k) => Math.max(latest, this.arrivals[root] + (margins?.downstreamDelaysNs[k] ?? 0)),
      0,
    );
    const targetNs = delayRatio === NO_LIMIT ? NO_LIMIT : Math.max(allowedNs, leastNs * delayRatio);
    for (let round = 0; round < FLOW_ROUNDS + EXACT_ROUNDS; round++) {
      this.traceCover(targetNs);
      if (round < FLOW_ROUNDS) this.chooseByFlow();
      else this.chooseExactly();
    }
    this.traceCover(targetNs);
  }

  /** The literal on a pin of the gate that a cut and a match make. */
  leafLiteral(cut: number, match: Match, pin: number): number {
    const variable = match.variables[pin];
    return 2 * this.subject.cuts.pool[cut + LEAVES + variable] + ((match.negated >> variable) & 1);
  }

  private placeInputs(): void {
    for (const [input, free] of this.subject.freeLiterals.entries()) {
      this.arrivals[free] = (this.margins?.startsNs[input] ?? 0) + this.fanoutDelays[free >> 1];
      this.useInverter(free ^ 1);
    }
  }

  private useInverter(literal: number): void {
    this.cutOf[literal] = INVERTER;
    this.matchOf[literal] = undefined;
    if (this.weighing) this.weights[literal] = this.inverterWeight(this.weighing, literal);
    this.arrivals[literal] = this.arrivals[literal ^ 1] + this.inverterDelayNs;
    this.flows[literal] = this.flows[literal ^ 1] + this.inverterCost(literal) / this.expectedReferences[literal];
  }

  private inverterCost(literal: number): number {
    const { gates, catalog } = this.subject.costs;
    const { area, leakageUw, pinPowersUw, outputPowerUw } = gates[catalog.inverter.index];
    if (this.weighing) return area + this.inverterWeight(this.weighing, literal) * this.weighing.loadsFf[literal >> 1];
    return this.rates ? leakageUw + this.rates[literal >> 1] * (pinPowersUw[0] + outputPowerUw) : area;
  }

  private gateCost(node: number, cut: number, match: Match): number {
    const { rates, weighing } = this;
    const gate = this.subject.costs.gates[match.family.index];
    if (weighing) return gate.area + this.gateWeight(weighing, cut, match) * weighing.loadsFf[node];
    if (!rates) return gate.area;
    let powerUw = gate.leakageUw + rates[node] * gate.outputPowerUw;
    for (let pin = 0; pin < match.variables.length; pin++) {
      powerUw += rates[this.leafLiteral(cut, match, pin) >> 1] * gate.pinPowersUw[pin];
    }
    return powerUw;
  }

  private inverterWeight({ areasPerFf, inverseGains, mostWeight }: Weighing, literal: number): number {
    const { index } = this.subject.costs.catalog.inverter;
    return areasPerFf[index] + inverseGains[index][0] * Math.min(mostWeight, this.weights[literal ^ 1]);
  }

  private gateWeight({ areasPerFf, inverseGains, mostWeight }: Weighing, cut: number, match: Match): number {
    const byPin = inverseGains[match.family.index];
    let weight = areasPerFf[match.family.index];
    for (let pin = 0; pin < byPin.length; pin++) {
      weight += byPin[pin] * Math.min(mostWeight, this.weights[this.leafLiteral(cut, match, pin)]);
    }
    return weight;
  }

  private arrivalOf(node: number, cut: number, match: Match): number {
    const { delaysNs } = this.subject.costs.gates[match.family.index];
    let arrivalNs = 0;
    for (let pin = 0; pin < delaysNs.length; pin++) {
      arrivalNs = Math.max(arrivalNs, this.arrivals[this.leafLiteral(cut, match, pin)] + delaysNs[pin]);
    }
    return arrivalNs + this.fanoutDelays[node];
  }

  /** A choice that is in time beats one that is not; in time, the cheaper wins, and out of time, the earlier. */
  private beats(literal: number, arrivalNs: number, flow: number): boolean {
    const deadlineNs = this.required[literal] + EPSILON;
    const lateness = Math.max(arrivalNs - deadlineNs, 0) - Math.max(this.arrivals[literal] - deadlineNs, 0);
    return lateness < -EPSILON || (lateness <= EPSILON && flow < this.flows[literal]);
  }

  private chooseByFlow(): void {
    const { aig, cuts } = this.subject;
    const { pool, starts } = cuts;
    const { arrivals, flows, expectedReferences } = this;
    this.placeInputs();
    for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
      arrivals[2 * node] = arrivals[2 * node + 1] = flows[2 * node] = flows[2 * node + 1] = Number.MAX_VALUE;
      for (let cut = starts[node] + LEAVES + 1; cut < starts[node + 1]; cut += LEAVES + pool[cut + SIZE]) {
        for (const match of this.lists[pool[cut + MATCHES]]) {
          const literal = 2 * node + match.outputPhase;
          let flow = this.gateCost(node, cut, match);
          for (let pin = 0; pin < match.variables.length; pin++) flow += flows[this.leafLiteral(cut, match, pin)];
          flow /= expectedReferences[literal];
          if (flow >= flows[literal] && arrivals[literal] <= this.required[literal]) continue;
          const arrivalNs = this.arrivalOf(node, cut, match);
          if (!this.beats(literal, arrivalNs, flow)) continue;
          arrivals[literal] = arrivalNs;
          flows[literal] = flow;
          this.cutOf[literal] = cut;
          this.matchOf[literal] = match;
          if (this.weighing) this.weights[literal] = this.gateWeight(this.weighing, cut, match);
        }
      }
      if (!this.tryInverter(2 * node)) this.tryInverter(2 * node + 1);
    }
  }

  private tryInverter(literal: number): boolean {
    if (this.flows[literal ^ 1] === Number.MAX_VALUE) return false;
    const flow = this.flows[literal ^ 1] + this.inverterCost(literal) / this.expectedReferences[literal];
    if (!this.beats(literal, this.arrivals[literal ^ 1] + this.inverterDelayNs, flow)) return false;
    this.useInverter(literal);
    return true;
  }

  /** Finds the references and required times of the present cover. */
  private traceCover(targetNs: number): void {
    const { aig, roots, costs } = this.subject;
    const { references, required, cutOf, expectedReferences } = this;
    references.fill(0);
    required.fill(NO_LIMIT);
    const use = (literal: number, byNs: number): void => {
      references[literal]++;
      required[literal] = Math.min(required[literal], byNs);
    };
    for (const [k, root] of roots.entries()) use(root, targetNs - (this.margins?.downstreamDelaysNs[k] ?? 0));
    for (let node = aig.nodeCount - 1; node > 0; node--) {
      const inverted = cutOf[2 * node] === INVERTER ? 2 * node : 2 * node + 1;
      if (cutOf[inverted] === INVERTER && references[inverted] > 0)
        use(inverted ^ 1, required[inverted] - this.inverterDelayNs);
      for (let literal = 2 * node; literal <= 2 * node + 1; literal++) {
        const match = this.matchOf[literal];
        expectedReferences[literal] = Math.max(1, (expectedReferences[literal] + 2 * references[literal]) / 3);
        if (!match || references[literal] === 0) continue;
        const { delaysNs } = costs.gates[match.family.index];
        for (let pin = 0; pin < delaysNs.length; pin++) {
          use(
            this.leafLiteral(cutOf[literal], match, pin),
            required[literal] - delaysNs[pin] - this.fanoutDelays[node],
          );
        }
      }
    }
  }

  private chooseExactly(): void {
    const { aig } = this.subject;
    const { cutOf, matchOf, arrivals, references } = this;
    for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
      const first = cutOf[2 * node] === INVERTER ? 2 * node + 1 : 2 * node;
      for (let turn = 0; turn < 2; turn++) {
        const literal = first ^ turn;
        const match = matchOf[literal];
        arrivals[literal] = match
          ? this.arrivalOf(node, cutOf[literal], match)
          : arrivals[literal ^ 1] + this.inverterDelayNs;
      }
      if (references[first] > 0) this.rechoose(first);
      if (cutOf[first ^ 1] === INVERTER) arrivals[first ^ 1] = arrivals[first] + this.inverterDelayNs;
      if (references[first ^ 1] > 0) this.rechoose(first ^ 1);
    }
  }

  /** Gives a used literal the gate that adds least to the cover. */
  private rechoose(literal: number): void {
    const { cuts, aig } = this.subject;
    const { cutOf, matchOf, arrivals, required } = this;
    const node = literal >> 1;
    const floor = aig.levels[node] - EXACT_DEPTH;
    const deadlineNs = Math.max(required[literal], arrivals[literal]) + EPSILON;
    let bestCost = this.count(literal, -1, floor) - EPSILON;
    let bestCut = cutOf[literal];
    let bestMatch = matchOf[literal];
    const attempt = (cut: number, match: Match | undefined, arrivalNs: number): void => {
      if (arrivalNs > deadlineNs) return;
      cutOf[literal] = cut;
      matchOf[literal] = match;
      const cost = this.count(literal, 1, floor);
      this.count(literal, -1, floor);
      if (cost >= bestCost) return;
      [bestCost, bestCut, bestMatch] = [cost, cut, match];
      arrivals[literal] = arrivalNs;
    };
    for (let cut = cuts.starts[node] + LEAVES + 1; cut < cuts.starts[node + 1]; cut += LEAVES + cuts.pool[cut + SIZE]) {
      for (const match of this.lists[cuts.pool[cut + MATCHES]]) {
        if (match.outputPhase !== (literal & 1) || this.gateCost(node, cut, match) >= bestCost) continue;
        attempt(cut, match, this.arrivalOf(node, cut, match));
      }
    }
    if (cutOf[literal ^ 1] !== INVERTER) attempt(INVERTER, undefined, arrivals[literal ^ 1] + this.inverterDelayNs);
    cutOf[literal] = bestCut;
    matchOf[literal] = bestMatch;
    this.count(literal, 1, floor);
    if (bestCut === INVERTER)
      required[literal ^ 1] = Math.min(required[literal ^ 1], required[literal] - this.inverterDelayNs);
  }

  /** Adds or withdraws the references that a literal's gate makes, and sums the cost of all that comes or goes with it. */
  private count(root: number, step: 1 | -1, floor: number): number {
    const { stack, references, cutOf } = this;
    const { levels } = this.subject.aig;
    const turningPoint = step > 0 ? 1 : 0;
    let cost = 0;
    stack.push(root);
    while (stack.length > 0) {
      const literal = stack.pop() as number;
      const match = this.matchOf[literal];
      if (cutOf[literal] === FREE || levels[literal >> 1] < floor) continue;
      cost += match ? this.gateCost(literal >> 1, cutOf[literal], match) : this.inverterCost(literal);
      for (let pin = 0; pin < (match ? match.variables.length : 1); pin++) {
        const leaf = match ? this.leafLiteral(cutOf[literal], match, pin) : literal ^ 1;
        references[leaf] += step;
        if (references[leaf] === turningPoint) stack.push(leaf);
      }
    }
    return cost;
  }
}
