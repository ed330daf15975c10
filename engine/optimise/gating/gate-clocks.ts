/**
 * Clock gating, chosen by the workload and by the library's energies. Registers are grouped by their written enables;
 * those that still idle get a tighter condition, proved by SAT; like enables share a gate; and many gates with a common
 * factor go behind another. A gated register loses the multiplexer that held its value. See docs/methods/clock-gating.md.
 */
import type { LibraryCell } from '../../design/library-cell.ts';
import { type Aig, FALSE, nodeOf, not, TRUE } from '../../logic/aig.ts';
import { type LogicNetwork, registerOutputsOf, withMacros } from '../../logic/network.ts';
import type { ResetInput } from '../../logic/resets.ts';
import { Solver } from '../../logic/sat/solver.ts';
import type { Unknowns } from '../../logic/sequential/unknowns.ts';
import { SampledAig } from '../../logic/simulation/sampled-aig.ts';
import { range } from '../../support/arrays.ts';
import { addTo } from '../../support/multimap.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { type Cluster, findFamilies, mergeClusters, shareOf } from './clusters.ts';
import { type Feedback, FeedbackPaths } from './feedback.ts';
import type { GateCells } from './gate-cells.ts';
import { findIdleConditions } from './idle-conditions.ts';

/** In the clock power of one flip-flop: one more input of an enable's logic, and a comparison of data with state. */
const LITERAL_COST = 0.02;
const COMPARISON_COST = 0.06;
/** What each toggle in a cycle adds to the cost of a literal. */
const TOGGLE_COST = 0.4;
const MAX_FACTORS = 32;
/** Levels that a learnt condition adds after its literals, that joining enables adds, and that a gate's delay takes. */
const PRODUCT_LEVELS = 4;
const MERGE_LEVELS = 2;
const GATE_LEVELS = 3;

export interface GatingOptions {
  readonly cells: GateCells;
  /** With `area`, only enables that are written out get a gate, where it is smaller than their multiplexers. */
  readonly saving: 'area' | 'power';
  /** For each input of the AIG: its values in typical cycles, and then in the cycle after each. */
  readonly waves: readonly Int32Array[];
  readonly resets: readonly ResetInput[];
  readonly unknowns: Unknowns;
  /** The most levels of logic that fit in a cycle. */
  readonly maxDepth: number;
  /** Whether a register must keep its clock. */
  readonly isBarred: (register: number) => boolean;
  /** Input bits that may change at any moment, and must not reach a gate by any new way. */
  readonly untimedInputs: readonly number[];
  /** An input bit that opens every gate. */
  readonly testEnable?: number;
}

interface Member {
  readonly register: number;
  readonly state: number;
  readonly data: number;
  readonly feedback?: Feedback;
}

/** Registers that are clocked while `enable` is 1. */
interface Unit extends Cluster<Member> {
  readonly enable: number;
  /** The enable that they had. */
  readonly written: number;
}

interface Gate {
  readonly name: string;
  /** A literal, or another gate. */
  readonly clock: number | Gate;
  readonly enable: number;
  readonly members: readonly Member[];
  readonly sinks: number;
}

/** The gates are macros of the result, after the network's own. */
export function gateClocks(network: LogicNetwork, options: GatingOptions): LogicNetwork {
  const aig = network.aig.compacted();
  const places = registerOutputsOf(network);
  const ownPorts = network.entity.inputNames.length - (network.macros ?? []).flatMap(({ cell }) => cell.outputs).length;
  const byClock = new Map<number, number[]>();
  for (const [k, { levelSensitive, implicitClock }] of network.registers.entries()) {
    const clock = aig.outputs[places[k].clock];
    const isPort = (clock & 1) === 0 && clock > TRUE && nodeOf(clock) <= ownPorts;
    if (isPort && !levelSensitive && !implicitClock) addTo(byClock, clock, k);
  }
  const planner = new Planner({ ...network, aig }, options);
  const gates = [...byClock].flatMap(([clock, registers]) => planner.plan(clock, registers));
  return gates.length > 0 ? withGates({ ...network, aig }, gates, options.cells) : network;
}

class Planner {
  private readonly network: LogicNetwork;
  private readonly options: GatingOptions;
  private readonly aig: Aig;
  private readonly paths: FeedbackPaths;
  private readonly workload: SampledAig;
  private readonly running: SampledAig;
  private readonly resetting: SampledAig;
  private readonly references: Int32Array;
  private readonly names = new UniqueNames();
  private readonly rows = new Map<number, Int32Array>();

  constructor(network: LogicNetwork, options: GatingOptions) {
    const { aig } = network;
    this.network = network;
    this.options = options;
    this.aig = aig;
    this.references = aig.referenceCounts();
    this.paths = new FeedbackPaths(aig, new Solver(aig));
    this.workload = new SampledAig(aig, options.waves);
    this.running = new SampledAig(aig, options.unknowns.running);
    this.resetting = new SampledAig(aig, options.unknowns.resetting);
    for (const { instance } of network.macros ?? []) this.names.reserve(instance);
  }

  /** The gates for the registers of one clock, each after its parent. */
  plan(clock: number, registers: readonly number[]): Gate[] {
    const { aig, network, options } = this;
    const { cells, maxDepth } = options;
    const places = registerOutputsOf(network);
    const firstState = network.entity.inputNames.length;
    const own = new Set(registers);
    // A signal from another clock's domain could make a gate's latch metastable, and with it the clock.
    const isCrossing = this.dependence(
      (input) => input + 1 === nodeOf(clock) || (input >= firstState && !own.has(input - firstState)),
    );
    const byEnable = new Map<number, Member[]>();
    for (const register of registers.filter((k) => !options.isBarred(k))) {
      const [state, data] = [aig.input(firstState + register), aig.outputs[places[register].data]];
      const found = this.paths.find(state, data);
      const feedback = found && !isCrossing(found.hold) ? found : undefined;
      addTo(byEnable, not(feedback?.hold ?? FALSE), { register, state, data, feedback });
    }
    const written = [...byEnable].map(([enable, members]) => this.unitOf(members, enable, enable));
    if (options.saving === 'area') {
      const pays = ({ enable, weight }: Unit): boolean => enable !== TRUE && weight >= cells.multiplexersPerGate;
      return written.filter(pays).flatMap((unit) => this.gatesOf(unit, clock));
    }

    // An input with one sink may be the way into a synchroniser.
    const isUntimed = this.dependence(
      (input) => input < firstState && (this.references[input + 1] === 1 || options.untimedInputs.includes(input)),
    );
    const isUsable = (literal: number): boolean => !isCrossing(literal) && !isUntimed(literal);
    const units = written
      .flatMap((unit) => this.tightened(unit, isUsable))
      .filter(({ pulses }) => shareOf(pulses) < 0.95);
    const pays = ({ weight, pulses }: Cluster<unknown>): boolean =>
      weight * (1 - shareOf(pulses)) > this.gateCost(shareOf(pulses));
    const children = units
      .filter(({ weight }) => weight > 1)
      .map((unit) => ({ unit, factors: this.factorsOf(unit.enable) }));
    const families = findFamilies(
      children,
      (literal) => this.rowOf(literal),
      (share) => this.gateCost(share) / cells.idleCost,
    );
    const housed = new Set(families.flatMap((family) => family.children.map(({ unit }) => unit)));
    const canShare = ({ enable }: Unit): boolean =>
      aig.levels[nodeOf(enable)] <= maxDepth - GATE_LEVELS - MERGE_LEVELS && this.running.isKnown(enable);
    const loose = units.filter((unit) => !housed.has(unit));
    const shared = mergeClusters(
      loose.filter(canShare).map((unit) => ({ ...unit, members: [unit] })),
      cells.idleCost,
    );
    return [
      ...families.flatMap(({ factors, children: some }) =>
        this.familyOf(
          factors,
          some.map(({ unit }) => unit),
          clock,
        ),
      ),
      ...[...shared.filter(pays).map(({ members }) => this.joined(members)), ...loose.filter((unit) => !canShare(unit))]
        .filter(pays)
        .flatMap((unit) => this.gatesOf(unit, clock)),
    ];
  }

  private gateCost(share: number): number {
    return this.options.cells.idleCost + share * this.options.cells.pulseCost;
  }

  private rowOf(literal: number): Int32Array {
    if (!this.rows.has(literal)) this.rows.set(literal, this.workload.rowOf(literal));
    return this.rows.get(literal) as Int32Array;
  }

  private unitOf(members: readonly Member[], enable: number, written: number): Unit {
    return { members, weight: members.length, pulses: this.workload.rowOf(enable), enable, written };
  }

  /** Tells whether a literal depends on any of some inputs. */
  private dependence(isSource: (input: number) => boolean): (literal: number) => boolean {
    const { aig } = this;
    const marks = [false, ...range(aig.inputCount).map(isSource)];
    return (literal) => {
      for (let node = marks.length; node <= nodeOf(literal); node++)
        marks.push(marks[nodeOf(aig.fanin0[node])] || marks[nodeOf(aig.fanin1[node])]);
      return marks[nodeOf(literal)];
    };
  }

  /** The unit in parts, of which those that change far less often than they are enabled have a tighter enable. */
  private tightened(unit: Unit, isUsable: (literal: number) => boolean): Unit[] {
    const { aig, workload, options } = this;
    const { enable, pulses } = unit;
    const share = shareOf(pulses);
    if (unit.weight * share < options.cells.idleCost && share < 0.3) return [unit];
    const singles = unit.members.map((member) => {
      const change = aig.xor(member.state, member.data);
      return { members: [{ member, change }], weight: 1, pulses: workload.rowOf(change) };
    });
    const maxLevel = options.maxDepth - GATE_LEVELS - PRODUCT_LEVELS - MERGE_LEVELS;
    const isComparison = new Set(singles.map(({ members }) => nodeOf(members[0].change)));
    const costOf = (node: number): number => {
      const exists = this.references[node] > 0;
      if (aig.levels[node] > Math.max(0, maxLevel) || !(exists || isComparison.has(node))) return Infinity;
      if (!isUsable(2 * node) || !this.running.isKnown(2 * node)) return Infinity;
      return (
        (exists ? LITERAL_COST : COMPARISON_COST) + (exists ? 1 : 3) * TOGGLE_COST * workload.toggleRateOf(2 * node)
      );
    };
    const parts: Unit[] = [];
    const rest: Member[] = [];
    const learn = ({
      members,
      weight,
      pulses: changes,
    }: (typeof singles)[number] | Cluster<(typeof singles)[number]['members'][number]>): void => {
      const idle = pulses.map((word, k) => word & ~changes[k]);
      const isWorthTrying =
        weight * shareOf(idle) > (enable === TRUE || unit.weight === 1 ? 0.5 : options.cells.idleCost);
      const products = isWorthTrying
        ? findIdleConditions({ aig, workload, changes: members.map(({ change }) => change), idle, costOf })
        : [];
      const own = members.map(({ member }) => member);
      const tight = this.unitOf(own, aig.and(enable, not(this.holdOf(products))), enable);
      const isMostlyWasted = shareOf(tight.pulses) - shareOf(changes) > shareOf(idle) / 2;
      // One register that nothing can be proved of spoils the conditions of all.
      if (isWorthTrying && isMostlyWasted && weight > 1) {
        for (const half of [members.slice(0, weight >> 1), members.slice(weight >> 1)]) {
          const row = workload.rowOf(aig.orAll(half.map(({ change }) => change)));
          learn({ members: half, weight: half.length, pulses: row });
        }
      } else if (products.length > 0) parts.push(tight);
      else rest.push(...own);
    };
    for (const cluster of mergeClusters(
      singles.filter((single) => shareOf(single.pulses) < 0.4 * share),
      options.cells.idleCost,
    ))
      learn(cluster);
    rest.push(
      ...singles.filter((single) => shareOf(single.pulses) >= 0.4 * share).map(({ members }) => members[0].member),
    );
    return rest.length > 0 ? [...parts, this.unitOf(rest, enable, enable)] : parts;
  }

  /** A condition that is x while the reset is on would keep the registers from ever being reset in simulation. */
  private holdOf(products: readonly (readonly number[])[]): number {
    const { aig, resetting } = this;
    const plain = aig.orAll(
      products.map((literals) =>
        aig.andAll(literals.toSorted((a, b) => aig.levels[nodeOf(a)] - aig.levels[nodeOf(b)])),
      ),
    );
    if (resetting.isKnown(plain)) return plain;
    const guarded = aig.and(
      plain,
      aig.andAll(this.options.resets.map(({ input, active }) => aig.input(input) ^ active)),
    );
    return resetting.isKnown(guarded) ? guarded : FALSE;
  }

  /** Those factors of an enable that come early enough for a parent gate. */
  private factorsOf(enable: number): number[] {
    const { aig } = this;
    const factors = new Set([enable]);
    for (const literal of factors) {
      if ((literal & 1) === 1 || !aig.isAnd(nodeOf(literal)) || factors.size >= 2 * MAX_FACTORS) continue;
      factors.add(aig.fanin0[nodeOf(literal)]).add(aig.fanin1[nodeOf(literal)]);
    }
    return [...factors].filter(
      (literal) => aig.levels[nodeOf(literal)] <= this.options.maxDepth - 2 * GATE_LEVELS - MERGE_LEVELS,
    );
  }

  /** A part that shares a gate with the rest of its unit needs no condition of its own. */
  private joined(units: readonly Unit[]): Unit {
    const enables = new Set(units.map(({ enable }) => enable));
    const needed = units.filter(({ enable, written }) => enable === written || !enables.has(written));
    const enable = this.aig.orAll([...new Set(needed.map((unit) => unit.enable))]);
    return this.unitOf(
      units.flatMap(({ members }) => members),
      enable,
      enable,
    );
  }

  private familyOf(factors: readonly number[], units: readonly Unit[], clock: number): Gate[] {
    const { cells } = this.options;
    const enable = this.opened(this.aig.andAll(factors));
    const perParent = Math.max(1, Math.floor(Math.max(...cells.maxSinks) / cells.sinksPerGate));
    return evenParts(units, perParent).flatMap((some) => {
      const parent = { name: this.nameOf(some[0].members[0], 2), clock, enable, members: [], sinks: 0 };
      const children = some.flatMap((unit) => this.gatesOf(unit, parent));
      return [Object.assign(parent, { sinks: children.length * cells.sinksPerGate }), ...children];
    });
  }

  private gatesOf({ members, enable: own }: Unit, clock: number | Gate): Gate[] {
    const enable = this.opened(own);
    const data = this.paths.strip(members, enable);
    const stripped = members.map((member, k) => ({ ...member, data: data[k] })).sort((a, b) => a.register - b.register);
    return evenParts(stripped, Math.max(...this.options.cells.maxSinks)).map((some) => ({
      name: this.nameOf(some[0], 1),
      clock,
      enable,
      members: some,
      sinks: some.length,
    }));
  }

  private opened(enable: number): number {
    const { testEnable } = this.options;
    return testEnable === undefined ? enable : this.aig.or(enable, this.aig.input(testEnable));
  }

  /** After the register without its last so many indices: `file_3_gate`, and for its parent `file_gate`. */
  private nameOf({ register }: Member, indices: number): string {
    const bus = this.network.registers[register].name.replace(new RegExp(`(\\[\\d+\\]){0,${indices}}$`), '');
    return this.names.claim(`${bus.replace(/\[(\d+)\]/g, '_$1')}_gate`);
  }
}

function evenParts<Item>(items: readonly Item[], most: number): Item[][] {
  const count = Math.ceil(items.length / most);
  return range(count).map((k) =>
    items.slice(Math.floor((k * items.length) / count), Math.floor(((k + 1) * items.length) / count)),
  );
}

function withGates(network: LogicNetwork, gates: readonly Gate[], cells: GateCells): LogicNetwork {
  const { outputs, nodeCount } = network.aig;
  const places = registerOutputsOf(network);
  const gatedClocks = new Map(gates.map((gate, k) => [gate, 2 * (nodeCount + k)]));
  for (const [{ members }, clock] of gatedClocks) {
    for (const { register, data } of members) {
      outputs[places[register].data] = data;
      outputs[places[register].clock] = clock;
    }
  }
  const macros = gates.map(({ name, clock, enable, sinks }) => {
    const cell = cells.sizes.at(cells.maxSinks.findIndex((most) => sinks <= most)) as LibraryCell;
    const pins = cell.inputs.map(() => FALSE);
    pins[cells.clockInput] = typeof clock === 'number' ? clock : (gatedClocks.get(clock) as number);
    pins[cells.enableInput] = enable;
    return { instance: name, cell, pins };
  });
  return withMacros(network, macros);
}
