/**
 * Property-directed reachability (Bradley, "SAT-Based Model Checking without Unrolling", 2011), as in Eén, Mishchenko and
 * Brayton, "Efficient Implementation of Property Directed Reachability". Predecessors are widened by tracing back what
 * justifies the answer, where they use ternary simulation.
 */
import { range } from '../../support/arrays.ts';
import { MinHeap } from '../../support/min-heap.ts';
import { type Aig, nodeOf, not, translate } from '../aig.ts';
import { Solver } from '../sat/solver.ts';
import { nextStatesOf, type StartedMachine } from './retime.ts';

export type Reachability =
  | { readonly status: 'proved' | 'undecided' }
  /** A 0 or 1 for each port in each step. An output is 1 in the last. */
  | { readonly status: 'mismatch'; readonly vectors: readonly Uint8Array[] };

/** Literals of registers, in rising order. */
type Cube = readonly number[];

interface Obligation {
  readonly cube: Cube;
  /** The inputs that take every state of the cube to the next obligation's, or to the failure. */
  readonly vector: Uint8Array;
  readonly next: Obligation | undefined;
  level: number;
}

/** Failures in a row, after which a cube is widened no further. */
const MAX_FAILED_DROPS = 12;

class OutOfWork extends Error {}

/** Whether some output can ever be 1. `maxWork` is in steps of the solver. */
export function reach(machine: StartedMachine, maxWork: number): Reachability {
  try {
    return new Pdr(machine, maxWork).run();
  } catch (error) {
    if (error instanceof OutOfWork) return { status: 'undecided' };
    throw error;
  }
}

class Pdr {
  private readonly aig: Aig;
  private readonly machine: StartedMachine;
  private readonly bad: number;
  /** By a register's node. */
  private readonly nexts: Int32Array;
  private readonly uses: Float64Array;
  /** Frame k blocks the cubes of all levels from k up. */
  private readonly levels: Cube[][] = [];
  private readonly solvers: Solver[] = [];
  private readonly values: Int8Array;
  private workLeft: number;

  constructor(machine: StartedMachine, maxWork: number) {
    const { portCount, outputCount } = machine;
    this.aig = machine.aig.compacted();
    this.machine = machine;
    this.bad = this.aig.orAll(this.aig.outputs.slice(0, outputCount));
    this.nexts = new Int32Array(this.aig.firstAnd);
    this.nexts.set(nextStatesOf({ ...machine, aig: this.aig }), portCount + 1);
    this.uses = new Float64Array(this.aig.firstAnd);
    this.values = new Int8Array(this.aig.nodeCount);
    this.workLeft = maxWork;
  }

  run(): Reachability {
    const { levels, solvers, machine } = this;
    this.addFrame();
    for (const [k, bit] of machine.state.entries())
      solvers[0].require([this.aig.input(machine.portCount + k) ^ bit ^ 1]);
    for (;;) {
      const last = levels.length - 1;
      while (this.isSatisfiable(last, [this.bad])) {
        const failure = this.block({ ...this.predecessor(last, [this.bad]), next: undefined, level: last });
        if (!failure) continue;
        const vectors: Uint8Array[] = [];
        for (let step: Obligation | undefined = failure; step; step = step.next) vectors.push(step.vector);
        return { status: 'mismatch', vectors };
      }
      this.addFrame();
      for (let level = 1; level <= last; level++) {
        for (const cube of [...levels[level]]) {
          if (!levels[level].includes(cube)) continue;
          const core = this.inductiveCore(cube, level + 1, false);
          if (core) this.addCube(core, level + 1, core.length === cube.length ? level + 1 : 1);
        }
        if (levels[level].length === 0) return { status: 'proved' };
      }
    }
  }

  private addFrame(): void {
    this.levels.push([]);
    this.solvers.push(new Solver(this.aig));
    this.workLeft -= 10 * this.aig.nodeCount;
  }

  /** Returns the first of a chain of obligations that starts in the initial state, if there is one. */
  private block(first: Obligation): Obligation | undefined {
    const { levels } = this;
    const all: Obligation[] = [];
    const queue = new MinHeap();
    // Of one level, the newest comes first.
    const enqueue = (obligation: Obligation): void =>
      queue.push(all.push(obligation) - 1, obligation.level - all.length * 1e-9);
    for (enqueue(first); queue.size > 0; ) {
      const obligation = all[queue.pop()];
      const { cube, level } = obligation;
      if (this.hasInitialState(cube)) return obligation;
      if (levels.some((cubes, k) => k >= level && cubes.some((other) => subsumes(other, cube)))) continue;
      const core = this.inductiveCore(cube, level);
      if (!core) {
        const targets = cube.map((literal) => translate(this.nexts, literal));
        enqueue({ ...this.predecessor(level - 1, targets), next: obligation, level: level - 1 });
        enqueue(obligation);
        continue;
      }
      let [widest, at] = [this.widened(core, level), level];
      for (let further: Cube | undefined = widest; further && at < levels.length - 1; ) {
        further = this.inductiveCore(widest, at + 1);
        if (further) [widest, at] = [further, at + 1];
      }
      this.addCube(widest, at, 1);
      obligation.level = at + 1;
      if (at + 1 < levels.length) enqueue(obligation);
    }
    return undefined;
  }

  /** Drops literals, those that are seldom needed first, while the cube stays unreachable. */
  private widened(start: Cube, level: number): Cube {
    let [cube, failures] = [start, 0];
    for (const literal of start.toSorted((a, b) => this.uses[nodeOf(a)] - this.uses[nodeOf(b)])) {
      const rest = cube.filter((other) => other !== literal);
      if (rest.length === cube.length || this.hasInitialState(rest)) continue;
      const core = this.inductiveCore(rest, level);
      failures = core ? 0 : failures + 1;
      cube = core ?? cube;
      if (failures === MAX_FAILED_DROPS) break;
    }
    return cube;
  }

  /** A part of the cube that no state outside it in the frame before `level` leads to; undefined if some state does. */
  private inductiveCore(cube: Cube, level: number, isRelative = true): Cube | undefined {
    const targets = cube.map((literal) => translate(this.nexts, literal));
    if (this.isSatisfiable(level - 1, isRelative ? [not(this.aig.andAll(cube)), ...targets] : targets))
      return undefined;
    const needed = new Set(this.solvers[level - 1].core());
    const core = cube.filter((_, k) => needed.has(targets[k]));
    const apart = this.hasInitialState(core) ? cube.find((literal) => !this.hasInitialState([literal])) : undefined;
    return apart === undefined ? core : cube.filter((literal) => literal === apart || core.includes(literal));
  }

  private addCube(cube: Cube, level: number, firstSolver: number): void {
    for (let k = 1; k <= level; k++) this.levels[k] = this.levels[k].filter((other) => !subsumes(cube, other));
    this.levels[level].push(cube);
    for (let k = firstSolver; k <= level; k++) this.solvers[k].require(cube.map(not));
    for (const literal of cube) this.uses[nodeOf(literal)]++;
    this.workLeft -= this.levels.reduce((count, cubes) => count + cubes.length, 0);
  }

  private hasInitialState(cube: Cube): boolean {
    const { state, portCount } = this.machine;
    return cube.every((literal) => state[nodeOf(literal) - portCount - 1] !== (literal & 1));
  }

  private isSatisfiable(level: number, assumptions: readonly number[]): boolean {
    const solver = this.solvers[level];
    const before = solver.work;
    const answer = solver.solveAll(assumptions, Infinity, this.workLeft);
    this.workLeft -= solver.work - before + 50 + 5 * assumptions.length;
    if (answer === 'undecided' || this.workLeft < 0) throw new OutOfWork();
    return answer === 'satisfiable';
  }

  /** From a solver's last answer: inputs, and the states in which those make all the targets 1. */
  private predecessor(level: number, targets: readonly number[]): Pick<Obligation, 'cube' | 'vector'> {
    const { aig, values } = this;
    const { portCount } = this.machine;
    const solver = this.solvers[level];
    // 1 for a node that is 1, and 2 more if it is so whatever the registers hold.
    for (let input = 0; input < aig.inputCount; input++)
      values[input + 1] = Number(solver.inputValue(input) > 0) + (input < portCount ? 2 : 0);
    values[0] = 2;
    for (let node = aig.firstAnd; node < values.length; node++) {
      const a = values[aig.fanin0[node] >> 1] ^ (aig.fanin0[node] & 1);
      const b = values[aig.fanin1[node] >> 1] ^ (aig.fanin1[node] & 1);
      values[node] = a === 2 || b === 2 ? 2 : a & b;
    }
    this.workLeft -= values.length >> 2;
    const needed = new Set(targets.map(nodeOf));
    const cube: number[] = [];
    for (const node of needed) {
      if (values[node] >= 2) continue;
      if (!aig.isAnd(node)) cube.push(2 * node + 1 - values[node]);
      else {
        const fanins = [aig.fanin0[node], aig.fanin1[node]];
        const zeros = fanins.filter((fanin) => ((values[fanin >> 1] ^ fanin) & 1) === 0);
        for (const fanin of zeros.length > 0 ? [zeros.find((zero) => needed.has(nodeOf(zero))) ?? zeros[0]] : fanins)
          needed.add(nodeOf(fanin));
      }
    }
    return {
      cube: cube.sort((a, b) => a - b),
      vector: Uint8Array.from(range(portCount), (port) => values[port + 1] & 1),
    };
  }
}

function subsumes(wide: Cube, narrow: Cube): boolean {
  let found = 0;
  for (let k = 0; k < narrow.length && found < wide.length && narrow[k] <= wide[found]; k++)
    if (narrow[k] === wide[found]) found++;
  return found === wide.length;
}
