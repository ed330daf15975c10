/**
 * Signal correspondence (van Eijk, "Sequential Equivalence Checking Based on Structural Similarities", 2000): groups of
 * signals that were equal in simulation are refined until they are equal by induction. The frames are reduced
 * speculatively, and induction may be deeper than one step, as in Mishchenko, Case, Brayton and Jang, "Scalable and
 * Scalably-Verifiable Sequential Synthesis", 2008. Each counterexample starts a simulation, which refines much further.
 * This is the inductive step alone: the caller sees to it that the groups hold at first.
 */
import { range } from '../../support/arrays.ts';
import { lowestBit } from '../../support/bits.ts';
import { Random } from '../../support/random.ts';
import { Aig, FALSE, nodeOf, not, TRUE, translate } from '../aig.ts';
import type { Machine } from '../network.ts';
import { CandidateClasses } from '../sat/classes.ts';
import { skewedWord } from '../sat/patterns.ts';
import { Solver } from '../sat/solver.ts';
import { CircuitSimulator } from '../simulation/circuit-simulator.ts';
import { BLOCK_WORDS } from '../simulation/kernel.ts';

/** Cycles in a row that split no group, after which a simulation ends. */
const IDLE_CYCLES = 2;
/** A question that took fewer steps leaves nothing worth keeping in the solver. */
const WORK_WORTH_KEEPING = 20_000;

/** Some cycles of a machine, in which every signal is replaced by the leader of its group. */
export interface Frames {
  /** Its inputs are the first state, and then each frame's ports. Output k is 1 where `nodes[k]` leaves its group. */
  readonly aig: Aig;
  readonly nodes: readonly number[];
  /** The machine's outputs in the first frame. */
  readonly outputs: readonly number[];
  /** Pairs of literals that are equal, by the inductive hypothesis. */
  readonly assumed: readonly number[];
  readonly count: number;
  /** By register: the leader that it had. */
  readonly leaders: readonly number[];
  /** The first state, unless it is free. */
  readonly state?: readonly number[];
}

/** 1 or −1 for an input of some frames whose value matters, and 0 for one that may be anything. */
export type Assignment = (input: number) => number;

export interface CorrespondenceOptions {
  /** The groups are of all signals, and not of registers alone. */
  readonly withGates?: boolean;
  /** Sets of registers of which exactly one is always 1. */
  readonly oneHot?: readonly (readonly number[])[];
}

export class Correspondence {
  readonly machine: Machine;
  readonly simulator: CircuitSimulator;
  /** Solver steps and simulated nodes so far. */
  work = 0;
  private readonly withGates: boolean;
  private readonly oneHot: readonly (readonly number[])[];
  private readonly random = new Random(1);
  private classes: CandidateClasses | undefined;

  constructor(machine: Machine, { withGates = false, oneHot = [] }: CorrespondenceOptions = {}) {
    this.oneHot = oneHot;
    this.machine = machine;
    this.withGates = withGates;
    this.simulator = new CircuitSimulator(machine, BLOCK_WORDS);
  }

  /** The earliest literal in a node's group. */
  leaderOf(node: number): number {
    return (this.classes as CandidateClasses).candidateOf(node);
  }

  /** Refines the groups by the cycle that `simulator` ran last. Returns how many signals moved. */
  observe(): number {
    const { aig, portCount } = this.machine;
    const { rows, words } = this.simulator.logic;
    this.classes ??= new CandidateClasses(
      new Int32Array(aig.nodeCount).map((_, node) => -(rows[node * words] & 1)),
      new Int32Array((this.withGates ? aig.nodeCount : aig.firstAnd) - portCount - 1).map((_, k) => portCount + 1 + k),
    );
    this.work += aig.nodeCount;
    return this.classes.refine(rows, words);
  }

  /** Simulates on under random inputs while that splits groups. */
  explore(): void {
    for (let idle = 0; idle < IDLE_CYCLES; idle = this.observe() > 0 ? 0 : idle + 1) {
      this.fillPorts(() => 0);
      this.simulator.advance();
    }
  }

  /** Refines groups of registers by single steps from random states in which they hold. */
  shake(): void {
    for (let idle = 0; idle < IDLE_CYCLES; )
      idle = this.refineBy(() => 0, { count: 2, leaders: this.registerLeaders() }) ? 0 : idle + 1;
  }

  /** If the groups hold in the first `depth` frames, where do they fail in the next? */
  step(depth = 1): Frames {
    return this.unrolled(depth + 1, depth);
  }

  /** Where do the groups fail in the first `depth` frames from a state of 0s and 1s? */
  base(state: readonly number[], depth: number): Frames {
    return this.unrolled(depth, 0, state);
  }

  /**
   * Asks the solver about each output of the frames, or about those `wanted`, and refines by every counterexample.
   * Tells whether any group changed, and which signals were not decided.
   */
  check(frames: Frames, maxConflicts: number, wanted = (_: number) => true): { isRefined: boolean; open: number[] } {
    const { aig, nodes, assumed } = frames;
    const leaders = nodes.map((node) => this.leaderOf(node));
    const solver = new Solver(aig);
    for (let k = 0; k < assumed.length; k += 2) {
      for (const phase of [0, 1]) solver.require([assumed[k] ^ phase, assumed[k + 1] ^ phase ^ 1]);
    }
    const open: number[] = [];
    let isRefined = false;
    for (const [k, node] of nodes.entries()) {
      if (aig.outputs[k] === FALSE || this.leaderOf(node) !== leaders[k] || !wanted(node)) continue;
      const before = solver.work;
      const answer = solver.solve(aig.outputs[k], undefined, maxConflicts);
      if (answer === 'undecided') open.push(node);
      else if (answer === 'satisfiable' && this.refineBy((input) => solver.inputValue(input), frames)) {
        isRefined = true;
      }
      // A signal that fails only by way of an undecided one before it is undecided too.
      else if (answer === 'satisfiable' && !isRefined) open.push(node);
      if (assumed.length === 0 && solver.work - before < WORK_WORTH_KEEPING) solver.reset();
    }
    this.work += solver.work + 20 * aig.nodeCount;
    return { isRefined, open };
  }

  /** Refines until the groups are inductive, and gives up on every signal that takes more than so many conflicts. */
  settle(depth: number, maxConflicts: number, maxWork: number): boolean {
    while (this.work < maxWork) {
      const { isRefined, open } = this.check(this.step(depth), maxConflicts);
      if (!isRefined && open.length === 0) return true;
      if (!isRefined) for (const node of open) this.release(node);
    }
    return false;
  }

  /** One step from random states in which the groups hold. `simulator.logic` then has the values of all nodes. */
  sample(): void {
    this.fillStates(() => 0, this.registerLeaders());
    this.fillPorts(() => 0);
    this.simulator.advance();
  }

  /** Takes a signal that leads no other out of its group. */
  release(node: number): void {
    this.classes?.release(node);
  }

  /** Replays an assignment of some frames, and goes on from it. Tells whether any group was split. */
  refineBy(valueAt: Assignment, { count, leaders, state }: Pick<Frames, 'count' | 'leaders' | 'state'>): boolean {
    const { simulator, machine } = this;
    const { states } = simulator;
    const isSingleStep = !this.withGates && !state && count === 2;
    let moved = 0;
    if (state) for (const [k, row] of states.entries()) row.fill(-state[k]);
    else this.fillStates(valueAt, leaders);
    for (let frame = 0; frame < count; frame++) {
      this.fillPorts((port) => valueAt(states.length + frame * machine.portCount + port));
      simulator.advance();
      if (isSingleStep) break;
      if (state || frame === count - 1) moved += this.observe();
    }
    if (isSingleStep) moved = this.climb();
    if (moved > 0) this.explore();
    return moved > 0;
  }

  /** The machine with every group merged. Its registers are the leaders, whose places in this one are `registers`. */
  reduced(): { machine: Machine; registers: number[] } {
    const { aig: old, portCount, outputCount } = this.machine;
    const leads = (k: number): boolean => nodeOf(this.leaderOf(portCount + 1 + k)) === portCount + 1 + k;
    const registers = range(old.inputCount - portCount).filter(leads);
    const aig = new Aig(portCount + registers.length, old.andCount);
    const images = new Int32Array(old.nodeCount);
    for (let port = 0; port < portCount; port++) images[port + 1] = aig.input(port);
    for (const [k, register] of registers.entries()) images[portCount + 1 + register] = aig.input(portCount + k);
    for (let node = portCount + 1; node < old.nodeCount; node++) {
      if (nodeOf(this.leaderOf(node)) !== node) images[node] = translate(images, this.leaderOf(node));
      else if (old.isAnd(node))
        images[node] = aig.and(translate(images, old.fanin0[node]), translate(images, old.fanin1[node]));
    }
    const outputs = [...range(outputCount), ...registers.map((register) => outputCount + register)];
    for (const output of outputs) aig.outputs.push(translate(images, old.outputs[output]));
    return { machine: { aig: aig.compacted(), portCount, outputCount }, registers };
  }

  /**
   * The simulator has just made a step from states in which the groups hold. A lane that splits a group is tried again
   * with the freed registers at random, which walks up a carry chain that would cost the solver one question a bit.
   */
  private climb(): number {
    const { simulator, machine } = this;
    const { logic, states } = simulator;
    const first = machine.portCount + 1;
    let total = 0;
    for (;;) {
      const leaders = this.registerLeaders();
      const lane = this.splittingLane(leaders);
      const bitAt = (node: number): number => (logic.rows[node * logic.words + (lane >> 5)] >> (lane & 31)) & 1;
      const values = lane < 0 ? [] : range(first + states.length).map((node) => 2 * bitAt(node) - 1);
      simulator.advance();
      if (lane < 0) return total;
      total += this.observe();
      const refined = this.registerLeaders();
      this.fillStates((k) => (refined[k] === leaders[k] ? values[first + k] : 0), refined);
      this.fillPorts((port) => values[port + 1]);
      simulator.advance();
    }
  }

  /** A lane of the next state in which some register differs from its leader; −1 if there is none. */
  private splittingLane(leaders: readonly number[]): number {
    const { states } = this.simulator;
    const first = this.machine.portCount + 1;
    for (let k = states.length - 1; k >= 0; k--) {
      const leader = nodeOf(leaders[k]) - first;
      for (let word = 0; word < BLOCK_WORDS && leader !== k; word++) {
        const differences = states[k][word] ^ (leader < 0 ? 0 : states[leader][word]) ^ -(leaders[k] & 1);
        if (differences !== 0) return 32 * word + lowestBit(differences);
      }
    }
    return -1;
  }

  /** By register: `leaderOf` its node. */
  registerLeaders(): number[] {
    return this.simulator.states.map((_, k) => this.leaderOf(this.machine.portCount + 1 + k));
  }

  private fillStates(valueAt: Assignment, leaders: readonly number[]): void {
    const { states } = this.simulator;
    const first = this.machine.portCount + 1;
    for (const [k, row] of states.entries()) if (nodeOf(leaders[k]) === first + k) this.fillRow(row, valueAt(k));
    const wordsOf = states.map(
      (_, k) =>
        (word: number): number =>
          (leaders[k] <= TRUE ? 0 : states[nodeOf(leaders[k]) - first][word]) ^ -(leaders[k] & 1),
    );
    for (let word = 0; word < BLOCK_WORDS && this.oneHot.length > 0; word++) {
      const set = (k: number, lanes: number): number => (states[k][word] = lanes);
      this.makeOneHot(leaders, (k) => wordsOf[k](word), set, { and: (a, b) => a & b, not: (a) => ~a, one: -1 });
    }
    for (const [k, row] of states.entries()) {
      for (let word = 0; word < BLOCK_WORDS && nodeOf(leaders[k]) !== first + k; word++) row[word] = wordsOf[k](word);
    }
  }

  /** Turns any values of the leaders into ones that are one-hot, and leaves those that are so alone. */
  private makeOneHot(
    leaders: readonly number[],
    get: (register: number) => number,
    set: (register: number, value: number) => void,
    { and, not, one }: { and: (a: number, b: number) => number; not: (a: number) => number; one: number },
  ): void {
    const first = this.machine.portCount + 1;
    for (const group of this.oneHot) {
      const free = group.filter((k) => nodeOf(leaders[k]) === first + k);
      const bound = group.filter((k) => !group.includes(nodeOf(leaders[k]) - first));
      let isOpen = bound.reduce((none, k) => and(none, not(get(k))), one);
      for (const k of free) {
        const value = k === free.at(-1) && free.length + bound.length === group.length ? isOpen : and(isOpen, get(k));
        set(k, value);
        isOpen = and(isOpen, not(value));
      }
    }
  }

  private fillPorts(valueAt: Assignment): void {
    const { logic } = this.simulator;
    for (let port = 0; port < this.machine.portCount; port++) this.fillRow(logic.inputRow(port), valueAt(port));
  }

  private fillRow(row: Int32Array, value: number): void {
    for (let word = 0; word < BLOCK_WORDS; word++) {
      row[word] = value === 0 ? skewedWord(this.random, word) : -Number(value > 0);
    }
  }

  private unrolled(count: number, assumedCount: number, state?: readonly number[]): Frames {
    const { aig: old, portCount, outputCount } = this.machine;
    const registerCount = old.inputCount - portCount;
    const aig = new Aig(registerCount + count * portCount, old.andCount);
    const [nodes, assumed]: number[][] = [[], []];
    const leaders = this.registerLeaders();
    const free = range(registerCount).map((k) => aig.input(k));
    const stateOf = (k: number): number =>
      (leaders[k] <= TRUE ? FALSE : free[nodeOf(leaders[k]) - portCount - 1]) ^ (leaders[k] & 1);
    this.makeOneHot(leaders, stateOf, (k, literal) => (free[k] = literal), {
      and: (a, b) => aig.and(a, b),
      not,
      one: TRUE,
    });
    let states = state ?? free;
    let outputs: number[] = [];
    for (let frame = 0; frame < count; frame++) {
      const images = new Int32Array(old.nodeCount);
      for (let port = 0; port < portCount; port++)
        images[port + 1] = aig.input(registerCount + frame * portCount + port);
      const end = this.withGates || frame < count - 1 ? old.nodeCount : old.firstAnd;
      for (let node = portCount + 1; node < end; node++) {
        const own = old.isAnd(node)
          ? aig.and(translate(images, old.fanin0[node]), translate(images, old.fanin1[node]))
          : states[node - portCount - 1];
        const leader = this.leaderOf(node);
        images[node] = nodeOf(leader) === node ? own : translate(images, leader);
        if (images[node] === own || (frame === 0 && !state && !old.isAnd(node))) continue;
        if (frame < assumedCount) assumed.push(own, images[node]);
        else nodes[aig.outputs.push(aig.xor(own, images[node])) - 1] = node;
      }
      if (frame === 0) outputs = old.outputs.slice(0, outputCount).map((output) => translate(images, output));
      states = old.outputs.slice(outputCount, outputCount + registerCount).map((next) => translate(images, next));
    }
    return { aig, nodes, outputs, assumed, count, leaders, ...(state && { state }) };
  }
}
