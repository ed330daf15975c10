import { NONE } from '../../design/model.ts';
import type { Match } from '../../library/matcher.ts';
import { MAX_CELL_INPUTS, VARIABLE_LOW } from '../../library/truth.ts';
import { NEW, PINS } from '../pricing/edit.ts';
import { type GateType, LOGIC, PIN_ENERGY, PIN_FIELDS } from '../pricing/gate-types.ts';
import { quickExp } from '../pricing/sensitivities.ts';
import type { MoveContext } from './move-context.ts';
import type { SmallFunction } from './small-function.ts';

const MAX_BLOCKS = 3;
const OPERANDS = MAX_CELL_INPUTS + MAX_BLOCKS;
/** The place of the gate that drives the target, after the operands' literals. */
const TOP = 2 * OPERANDS;
const UNBUILT = Number.POSITIVE_INFINITY;

/**
 * Turns a function of nearby nets into an edit that rebuilds one net, the target, from one or two levels of gates.
 * Gates, phases, sizes and pin orders are picked by rough, noisy guesses; the edit is then priced properly.
 *
 * An operand is a leaf, which is a net with its repeaters, or a block, which is a gate over leaves that is yet to be
 * built. Arrays are by literal of an operand.
 */
export class Composer {
  private readonly context: MoveContext;
  private target = NONE;
  private leafCount = 0;
  private operandCount = 0;
  /** NONE until the literal has a net. */
  private readonly nets = new Int32Array(TOP);
  private readonly arrivalsNs = new Float64Array(TOP + 1);
  private readonly costs = new Float64Array(TOP + 1);
  private readonly pricesPerFf = new Float64Array(TOP);
  private readonly rates = new Float64Array(TOP + 1);
  private readonly matches: (Match | undefined)[] = Array.from({ length: TOP + 1 }, () => undefined);
  /** `PINS` for each literal: what the pins of its match take. */
  private readonly pinLiterals = new Int32Array(PINS * (TOP + 1));
  private readonly pinNets = new Int32Array(PINS * (TOP + 1));
  private readonly pinCosts = new Float64Array(PINS * PINS);
  private readonly ordered = new Int32Array(PINS);
  /** An inverter on the target that has other sinks beside it: its sinks could take the negation directly. */
  private targetInverter = NONE;
  private deadlineNs = 0;
  private sharpness = 0;
  private typicalFf = 0;
  private noise = 0;

  constructor(context: MoveContext) {
    this.context = context;
  }

  /** Takes the target's surroundings, once for each visit. */
  aimAt(target: number): void {
    const { gates, model, sensitivities, library } = this.context;
    const { sharpness } = sensitivities.prices;
    this.target = target;
    this.noise = this.context.temperature + 0.05 * this.context.gateCost;
    this.typicalFf = library.inverters[0].pins[0];
    // Guesses are off by a part of a stage, so they are judged more softly than real delays.
    this.sharpness = Math.min(sharpness, 4 / library.stageDelayNs);
    const unimportance = -Math.log(Math.max(sensitivities.penaltyAt(target), 0) / sensitivities.totalPenalty || 1e-200);
    const slackNs = Math.min(unimportance, 4) / this.sharpness + Math.max(0, unimportance - 4) / sharpness;
    this.deadlineNs = Math.max(0, sensitivities.arrivalNs(target)) + slackNs;
    this.rates[TOP] = sensitivities.toggleRates[target];
    const first = gates.firstRepeaters[target];
    this.targetInverter = first !== NONE && model.fanout(target) > 1 && gates.types[first].inverts ? first : NONE;
  }

  /** Starts over with the given nets, none of them a repeater, as operands 0, 1, … */
  setLeaves(roots: Int32Array, count: number): void {
    this.leafCount = this.operandCount = count;
    for (let leaf = 0; leaf < count; leaf++) this.chooseFromTree(leaf, roots[leaf]);
    this.costs[TOP] = UNBUILT;
  }

  dropBlocks(): void {
    this.operandCount = this.leafCount;
    this.costs[TOP] = UNBUILT;
  }

  /** The literal of a compact function of leaves, or NONE if no gate computes it. */
  addBlock(block: SmallFunction): number {
    if (block.count === 1) return block.literals[0] ^ Number(block.truth[0] !== VARIABLE_LOW[0]);
    const { matcher } = this.context.library;
    const matches = matcher.lists[matcher.find(block.truth[0], block.truth[1], block.count)];
    if (matches.length === 0 || this.operandCount === OPERANDS) return NONE;
    const literal = 2 * this.operandCount++;
    let rate = 0;
    for (let k = 0; k < block.count; k++) rate += this.rates[block.literals[k]];
    // The more inputs a gate has, the less it tends to toggle.
    this.rates[literal] = this.rates[literal + 1] = Math.min(0.5, (1.5 * rate) / block.count ** 2);
    this.costs[literal] = this.costs[literal + 1] = UNBUILT;
    this.nets[literal] = this.nets[literal + 1] = NONE;
    this.pricesPerFf[literal] = this.pricesPerFf[literal + 1] = 0;
    for (const match of matches) this.weigh(literal + match.outputPhase, match, block, this.typicalFf, 0);
    for (let own = literal; own < literal + 2; own++) {
      if (this.costs[own] !== UNBUILT)
        this.costs[own] -= this.lateness(this.arrivalsNs[own] + this.context.library.stageDelayNs);
    }
    return literal;
  }

  /** Weighs the gates that compute a compact function of operands, as the target's driver. */
  offer(top: SmallFunction): boolean {
    const { matcher } = this.context.library;
    const loadFf = this.context.sensitivities.loadFf(this.target);
    const inverterCost = this.targetInverter === NONE ? this.inverterCost(this.rates[TOP]) : 0;
    for (const match of matcher.lists[matcher.find(top.truth[0], top.truth[1], top.count)]) {
      if (match.outputPhase === 0) this.weigh(TOP, match, top, loadFf, 0);
      else this.weigh(TOP, match, top, this.typicalFf + 0.3 * loadFf, inverterCost);
    }
    return this.costs[TOP] !== UNBUILT;
  }

  /** Fills in the edit with the best gate offered. Tells whether that would change anything. */
  build(): boolean {
    const { edit, sensitivities, library } = this.context;
    const match = this.matches[TOP] as Match;
    const rate = this.rates[TOP];
    const loadFf = sensitivities.loadFf(this.target);
    edit.clear();
    if (match.outputPhase === 0) {
      this.addGate(TOP, this.target, loadFf, 0);
      return edit.gateCount > 1 || !this.isPresentGate(edit.types[0], edit.fanins);
    }
    const takenOverFf = this.targetInverter === NONE ? 0 : sensitivities.loadFf(this.targetInverter);
    const negation = this.addGate(TOP, NEW, this.typicalFf + takenOverFf, library.stageDelayNs);
    const inverter = this.chooseSize(library.inverters, loadFf, this.arrivalsNs[TOP], rate, 0);
    edit.addRepeater(this.target, inverter, negation, rate);
    if (this.targetInverter !== NONE) edit.moveSinks(this.targetInverter, negation);
    return true;
  }

  /** Fills in the edit for a target that equals a constant or one operand. */
  buildWire(wire: SmallFunction): boolean {
    const { edit, library } = this.context;
    edit.clear();
    if (wire.count === 0) {
      edit.moveSinks(this.target, this.context.gates.constants[wire.truth[0] & 1]);
      return true;
    }
    const literal = wire.literals[0] ^ Number(wire.truth[0] !== VARIABLE_LOW[0]);
    if (this.nets[literal] !== NONE) edit.moveSinks(this.target, this.nets[literal]);
    else {
      const inverter = this.chooseSize(
        library.inverters,
        this.context.sensitivities.loadFf(this.target),
        this.arrivalsNs[literal ^ 1],
        this.rates[literal],
        0,
      );
      edit.addRepeater(this.target, inverter, this.nets[literal ^ 1], this.rates[literal]);
    }
    return true;
  }

  private isPresentGate(type: GateType, fanins: Int32Array): boolean {
    const { gates } = this.context;
    if (type !== gates.types[this.target]) return false;
    for (let k = 0; k < type.inputCount; k++) if (fanins[k] !== gates.fanin(this.target, k)) return false;
    return true;
  }

  /** The guessed cost of the target arriving at this time. */
  private lateness(arrivalNs: number): number {
    const excess = (arrivalNs - this.deadlineNs) * this.sharpness;
    return (this.context.sensitivities.prices.perNs / this.sharpness) * (excess < 0 ? quickExp(excess) : 1 + excess);
  }

  private inverterCost(rate: number): number {
    return (
      this.ownCost(this.context.library.inverters[0], rate) +
      this.context.sensitivities.prices.perFj * rate * this.context.library.inverters[0].pins[PIN_ENERGY]
    );
  }

  private ownCost(type: GateType, rate: number): number {
    const { perArea, perUw, perFj } = this.context.sensitivities.prices;
    return perArea * type.area + perUw * type.leakageUw + perFj * rate * type.outputEnergyFj;
  }

  private chooseFromTree(leaf: number, root: number): void {
    const { context, nets, costs, arrivalsNs, pricesPerFf } = this;
    const { stageDelayNs } = context.library;
    const rate = context.sensitivities.toggleRates[root];
    const count = context.findTree(root, this.target);
    let bestPlain = UNBUILT;
    let bestInverted = UNBUILT;
    nets[2 * leaf + 1] = NONE;
    this.rates[2 * leaf] = this.rates[2 * leaf + 1] = rate;
    for (let k = 0; k < count; k++) {
      const net = context.tree[k] >> 1;
      const literal = 2 * leaf + (context.tree[k] & 1);
      // A repeater's only sink may well be a gate that this edit removes.
      const keep = k > 0 && context.model.fanout(net) === 1 ? 0.8 * context.sensitivities.costs[net] : 0;
      const pricePerFf = context.sensitivities.loadPrice(net);
      const arrivalNs = Math.max(0, context.sensitivities.arrivalNs(net));
      const score =
        count === 1
          ? 0
          : keep +
            pricePerFf * this.typicalFf +
            this.lateness(arrivalNs + stageDelayNs) +
            this.noise * context.random.fraction();
      if (score >= (literal & 1 ? bestInverted : bestPlain)) continue;
      if (literal & 1) bestInverted = score;
      else bestPlain = score;
      nets[literal] = net;
      costs[literal] = keep;
      arrivalsNs[literal] = arrivalNs;
      pricesPerFf[literal] = pricePerFf;
    }
    if (nets[2 * leaf + 1] !== NONE) return;
    costs[2 * leaf + 1] = costs[2 * leaf] + 0.8 * this.inverterCost(rate) + pricesPerFf[2 * leaf] * this.typicalFf;
    arrivalsNs[2 * leaf + 1] = arrivalsNs[2 * leaf] + 0.7 * stageDelayNs;
    pricesPerFf[2 * leaf + 1] = 0;
  }

  /** Keeps the match for `literal` if its guessed cost is the least so far. */
  private weigh(literal: number, match: Match, inputs: SmallFunction, loadFf: number, extraCost: number): void {
    const { costs, arrivalsNs, rates, context } = this;
    const { variables, negated } = match;
    let cost = extraCost;
    for (let k = 0; k < variables.length; k++) cost += costs[inputs.literals[k] ^ ((negated >> k) & 1)];
    if (cost >= costs[literal]) return;
    const type = context.library.sizesOf(match.family)[0];
    const { perFj } = context.sensitivities.prices;
    cost += this.ownCost(type, rates[literal]);
    let latestNs = 0;
    for (let pin = 0; pin < variables.length; pin++) {
      const input = inputs.literals[variables[pin]] ^ ((negated >> variables[pin]) & 1);
      cost +=
        perFj * rates[input] * type.pins[PIN_FIELDS * pin + PIN_ENERGY] +
        this.pricesPerFf[input] * type.pins[PIN_FIELDS * pin];
      latestNs = Math.max(latestNs, arrivalsNs[input] + type.pinDelaysNs[pin]);
    }
    if (cost >= costs[literal]) return;
    // A heavy load will get a stronger size.
    const effectiveFf = Math.min(loadFf, Math.sqrt(4 * this.typicalFf * loadFf));
    const arrivalNs = latestNs + type.nsPerFf * effectiveFf;
    const stillToGoNs = literal !== TOP || match.outputPhase === 1 ? context.library.stageDelayNs : 0;
    cost += this.lateness(arrivalNs + stillToGoNs) + 2 * this.noise * context.random.fraction();
    if (cost >= costs[literal]) return;
    costs[literal] = cost;
    arrivalsNs[literal] = arrivalNs;
    this.matches[literal] = match;
    for (let pin = 0; pin < variables.length; pin++) {
      this.pinLiterals[PINS * literal + pin] = inputs.literals[variables[pin]] ^ ((negated >> variables[pin]) & 1);
    }
  }

  /** Adds the gate that was kept for `literal` to the edit, after whatever its pins need. */
  private addGate(literal: number, net: number, loadFf: number, stillToGoNs: number): number {
    const { pinLiterals, context } = this;
    const { family } = this.matches[literal] as Match;
    const at = PINS * literal;
    let latestNs = 0;
    let inputRates = 0;
    let inputPrices = 0;
    for (let pin = at; pin < at + family.inputCount; pin++) {
      latestNs = Math.max(latestNs, this.arrivalsNs[pinLiterals[pin]]);
      inputRates += this.rates[pinLiterals[pin]];
      inputPrices += this.pricesPerFf[pinLiterals[pin]];
    }
    const type = this.chooseSize(
      context.library.sizesOf(family),
      loadFf,
      latestNs + stillToGoNs,
      inputRates,
      inputPrices,
    );
    this.orderPins(type, context.library.pinOrdersOf(family), at, type.nsPerFf * loadFf + stillToGoNs);
    for (let pin = 0; pin < family.inputCount; pin++)
      this.pinNets[at + pin] = this.netOf(pinLiterals[at + pin], type.pins[PIN_FIELDS * pin]);
    return context.edit.addGate(net, type, this.pinNets, at, this.rates[literal]);
  }

  private netOf(literal: number, loadFf: number): number {
    const { edit, library } = this.context;
    if (this.nets[literal] !== NONE) return this.nets[literal];
    if (literal >= 2 * this.leafCount) {
      edit.hasGuessedRates = true;
      return this.addGate(literal, NEW, loadFf, library.stageDelayNs);
    }
    const inverter = this.chooseSize(
      library.inverters,
      loadFf,
      this.arrivalsNs[literal],
      this.rates[literal],
      this.pricesPerFf[literal ^ 1],
    );
    return edit.addRepeater(NEW, inverter, this.nets[literal ^ 1], this.rates[literal]);
  }

  private chooseSize(
    sizes: readonly GateType[],
    loadFf: number,
    startNs: number,
    inputRates: number,
    inputPrices: number,
  ): GateType {
    const { perFj } = this.context.sensitivities.prices;
    let best = sizes[0];
    let bestCost = UNBUILT;
    for (const size of sizes) {
      const ownCost = this.ownCost(size, inputRates / size.inputCount) + perFj * inputRates * size.pins[PIN_ENERGY];
      if (ownCost > 2 * bestCost) break;
      const timeCost =
        inputPrices * size.pins[0] + this.lateness(startNs + size.pinDelaysNs[0] + size.nsPerFf * loadFf);
      const cost =
        ownCost +
        timeCost +
        (loadFf > size.maxLoadFf ? 10 * this.context.gateCost : 0) +
        this.noise * this.context.random.fraction();
      if (cost >= bestCost) continue;
      best = size;
      bestCost = cost;
    }
    return best;
  }

  private orderPins(type: GateType, orders: readonly Uint8Array[], at: number, stillToGoNs: number): void {
    if (orders.length === 1 || type.kind !== LOGIC) return;
    const { pinLiterals, pinCosts, ordered } = this;
    const { perFj } = this.context.sensitivities.prices;
    const count = type.inputCount;
    for (let pin = 0; pin < count; pin++) {
      for (let from = 0; from < count; from++) {
        const input = pinLiterals[at + from];
        const arrivalNs = this.arrivalsNs[input] + type.pinDelaysNs[pin] + stillToGoNs;
        pinCosts[PINS * pin + from] =
          perFj * this.rates[input] * type.pins[PIN_FIELDS * pin + PIN_ENERGY] + this.lateness(arrivalNs);
      }
    }
    let best = orders[0];
    let bestCost = UNBUILT;
    for (const order of orders) {
      let cost = 0;
      for (let pin = 0; pin < count; pin++) cost += pinCosts[PINS * pin + order[pin]];
      if (cost >= bestCost) continue;
      best = order;
      bestCost = cost;
    }
    for (let pin = 0; pin < count; pin++) ordered[pin] = pinLiterals[at + best[pin]];
    for (let pin = 0; pin < count; pin++) pinLiterals[at + pin] = ordered[pin];
  }
}
