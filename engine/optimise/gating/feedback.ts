/** The multiplexers by which a register keeps its value: when they do so, and what is left of them behind a clock gate. */
import { type Aig, FALSE, nodeOf, not, TRUE } from '../../logic/aig.ts';
import type { Solver } from '../../logic/sat/solver.ts';

/** A path back to a register passes only nodes with so few fanouts, and the search gives up after so many. */
const MAX_PATH_FANOUT = 3;
const MAX_VISITS = 400;
const MAX_CONFLICTS = 200;

export interface Feedback {
  /** While it is 1, the register keeps its value. */
  readonly hold: number;
  /** The nodes on the paths and in the product terms beside them, fanins first. */
  readonly region: readonly number[];
  /** Literals that may be 1 whenever the register takes new data: the other way of each select, and the others' selects. */
  readonly selects: readonly number[];
}

export class FeedbackPaths {
  private readonly aig: Aig;
  private readonly solver: Solver;
  private readonly references: Int32Array;

  /** `solver` is of `aig`, which grows by the logic that is asked for. */
  constructor(aig: Aig, solver: Solver) {
    this.aig = aig;
    this.solver = solver;
    this.references = aig.referenceCounts();
  }

  /** Undefined if the register has no enable. */
  find(state: number, data: number): Feedback | undefined {
    // The arms of a case are mostly exclusive, and then the select of the arm that holds is enough.
    for (const areArmsExclusive of [true, false]) {
      const feedback = this.trace(state, data, areArmsExclusive);
      if (feedback.hold === FALSE) return undefined;
      if (this.areEqual(state, data, feedback.hold)) return feedback;
    }
    return undefined;
  }

  /**
   * The data of registers that are clocked only while `enable` is 1, with the selects that this settles set to constants.
   * What served for one register is tried whole for the next.
   */
  strip(members: readonly { data: number; feedback?: Feedback }[], enable: number): number[] {
    const uses = new Map<number, number>();
    for (const select of members.flatMap(({ feedback }) => [...new Set(feedback?.selects)]))
      uses.set(select, (uses.get(select) ?? 0) + 1);
    const isSettled = new Map<number, boolean>();
    return members.map(({ data, feedback }) => {
      if (!feedback) return data;
      const shared = [...new Set(feedback.selects)].filter(
        (select) => members.length === 1 || (uses.get(select) as number) > 1,
      );
      const dataWith = (selects: readonly number[]): number => this.cofactor(data, feedback.region, selects);
      let settled = shared.filter((select) => isSettled.get(select));
      const isAlike = settled.length === 0 || this.areEqual(data, dataWith(settled), enable);
      if (!isAlike) settled = [];
      for (const select of shared.filter((each) => !isSettled.has(each) || (!isAlike && isSettled.get(each)))) {
        const holds = !settled.includes(not(select)) && this.areEqual(data, dataWith([...settled, select]), enable);
        if (!isSettled.has(select)) isSettled.set(select, holds);
        if (holds) settled.push(select);
      }
      return dataWith(settled);
    });
  }

  private areEqual(a: number, b: number, condition: number): boolean {
    const differs = this.aig.xor(a, b);
    this.solver.reset();
    return this.solver.solve(differs, condition, MAX_CONFLICTS) === 'unsatisfiable';
  }

  private cofactor(top: number, region: readonly number[], ones: readonly number[]): number {
    const { aig } = this;
    const images = new Map(ones.map((literal) => [nodeOf(literal), TRUE ^ (literal & 1)]));
    const imageOf = (literal: number): number => (images.get(nodeOf(literal)) ?? literal & ~1) ^ (literal & 1);
    for (const node of region)
      if (!images.has(node)) images.set(node, aig.and(imageOf(aig.fanin0[node]), imageOf(aig.fanin1[node])));
    return imageOf(top);
  }

  private trace(state: number, data: number, areArmsExclusive: boolean): Feedback {
    const { aig, references } = this;
    const region = new Set<number>();
    const [selects, otherSelects]: number[][] = [[], []];
    let visits = 0;
    const isPrivate = (node: number): boolean => aig.isAnd(node) && references[node] === 1;

    /** A condition on the selects alone under which a literal beside the path is 1. */
    const beside = (literal: number): number => {
      const node = nodeOf(literal);
      if (!isPrivate(node) || aig.isXor(node) || visits++ > MAX_VISITS) {
        selects.push(not(literal));
        return literal;
      }
      region.add(node);
      const [a, b] = [aig.fanin0[node], aig.fanin1[node]];
      if ((literal & 1) === 0) return aig.and(beside(a), beside(b));
      otherSelects.push(a, b);
      return areArmsExclusive ? TRUE : not(references[nodeOf(a)] >= references[nodeOf(b)] ? a : b);
    };
    /** The condition under which `literal` is `wanted`, the state or its negation. */
    const passes = (literal: number, wanted: number): number => {
      const node = nodeOf(literal);
      if (node === nodeOf(wanted)) return Number(literal === wanted);
      const isOpen = aig.isAnd(node) && (literal === data || references[node] <= MAX_PATH_FANOUT) && !aig.isXor(node);
      if (!isOpen || visits++ > MAX_VISITS) return FALSE;
      const fanins = [aig.fanin0[node], aig.fanin1[node]];
      const ways = fanins.map((fanin) => passes(fanin, wanted ^ (literal & 1)));
      if (ways[0] !== FALSE || ways[1] !== FALSE) region.add(node);
      if (ways[0] !== FALSE && ways[1] !== FALSE) return aig.or(ways[0], ways[1]);
      const side = ways[0] === FALSE ? 1 : 0;
      return ways[side] === FALSE ? FALSE : aig.and(ways[side], beside(fanins[1 - side]));
    };
    const hold = passes(data, state);
    return { hold, region: [...region].sort((a, b) => a - b), selects: [...selects, ...otherSelects] };
  }
}
