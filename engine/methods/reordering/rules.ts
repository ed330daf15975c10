import { isNegated, nodeOf, not } from '../../logic/aig.ts';
import type { ArrivalTimes } from './arrival-times.ts';
import type { Switching } from './switching.ts';
import { NONE, type UndoableGraph } from './undoable-graph.ts';

/** Rp1 to Rp4 and Rd1 to Rd3 are Mehrotra's (5.4, 5.5). The others are ours. */
export type RuleName = 'Rp1' | 'Rp2' | 'Rp3' | 'Rp4' | 'Rd1' | 'Rd2' | 'Rd3' | 'resubstitute' | 'bypass';

/** One way to apply a rule. It is valid for the graph as it was when the move was proposed. */
export interface Move {
  readonly rule: RuleName;
  apply(): void;
}

export interface AnnotatedGraph {
  readonly graph: UndoableGraph;
  readonly switching: Switching;
  readonly times: ArrivalTimes;
}

/** Proposes moves that rebuild `root`. The thesis names a move by the inner node, which has the root as its reader. */
export type Rule = (annotated: AnnotatedGraph, root: number) => Move[];

/** A root read as `inner` AND `other`, where the node of `inner` is `a` AND `b`. */
interface Nesting {
  readonly inner: number;
  readonly a: number;
  readonly b: number;
  readonly other: number;
  readonly shared: boolean;
}

function nestingsOf(graph: UndoableGraph, root: number): Nesting[] {
  const nestings: Nesting[] = [];
  for (let side = 0; side < 2; side++) {
    const inner = graph.fanin(root, side);
    const node = nodeOf(inner);
    if (!graph.isAnd(node)) continue;
    const other = graph.fanin(root, 1 - side);
    nestings.push({
      inner,
      a: graph.fanin(node, 0),
      b: graph.fanin(node, 1),
      other,
      shared: graph.references[node] > 1,
    });
  }
  return nestings;
}

function isPrivateAnd({ inner, shared }: Nesting): boolean {
  return !shared && !isNegated(inner);
}

/** Rp1: (ab)c → (ac)b. It is Rp2 where the graph has ac already, so that a node goes. */
export function reassociate({ graph }: AnnotatedGraph, root: number): Move[] {
  const swap = (kept: number, other: number, lifted: number): Move => ({
    rule: graph.find(kept, other) === NONE ? 'Rp1' : 'Rp2',
    apply: () => graph.replace(root, graph.and(graph.and(kept, other), lifted)),
  });
  const moves: Move[] = [];
  for (const { a, b, other } of nestingsOf(graph, root).filter(isPrivateAnd)) {
    moves.push(swap(a, other, b), swap(b, other, a));
  }
  return moves;
}

/** Rp2, where an edit below has left the root equal to another node. */
export function merge({ graph }: AnnotatedGraph, root: number): Move[] {
  const twin = graph.find(graph.fanin(root, 0), graph.fanin(root, 1), root);
  return twin === NONE ? [] : [{ rule: 'Rp2', apply: () => graph.replace(root, twin) }];
}

/** Rp3: (ab)(cd) → (ac)(bd) or (ad)(bc). */
export function exchange({ graph }: AnnotatedGraph, root: number): Move[] {
  const [left, right] = nestingsOf(graph, root).filter(isPrivateAnd);
  if (!right) return [];
  const pairing = (c: number, d: number): Move => ({
    rule: 'Rp3',
    apply: () => graph.replace(root, graph.and(graph.and(left.a, c), graph.and(left.b, d))),
  });
  return [pairing(right.a, right.b), pairing(right.b, right.a)];
}

/** Rp4: (a + b)c → ac + bc. */
export function distribute({ graph }: AnnotatedGraph, root: number): Move[] {
  return nestingsOf(graph, root)
    .filter(({ inner, shared }) => !shared && isNegated(inner))
    .map(({ a, b, other }) => ({
      rule: 'Rp4',
      apply: () => graph.replace(root, graph.or(graph.and(not(a), other), graph.and(not(b), other))),
    }));
}

/** The AND of three literals, with the latest one next to the output. */
function lateLast(graph: UndoableGraph, times: ArrivalTimes, literals: number[]): () => number {
  const [first, second, last] = literals.sort((x, y) => times.at(x) - times.at(y));
  return () => graph.and(graph.and(first, second), last);
}

/** Rd1: of the three signals in (ab)c, the latest goes to the root. */
export function liftLateSignal({ graph, times }: AnnotatedGraph, root: number): Move[] {
  return nestingsOf(graph, root)
    .filter((nesting) => isPrivateAnd(nesting) && hidesLateSignal(nesting, times))
    .map(({ a, b, other }) => {
      const build = lateLast(graph, times, [other, a, b]);
      return { rule: 'Rd1', apply: () => graph.replace(root, build()) };
    });
}

function hidesLateSignal({ a, b, other }: Nesting, times: ArrivalTimes): boolean {
  return Math.max(times.at(a), times.at(b)) > times.at(other);
}

/** Rd2: the root gets its own copy of a fanin that has other readers. */
export function duplicate({ graph }: AnnotatedGraph, root: number): Move[] {
  return nestingsOf(graph, root)
    .filter(({ shared }) => shared)
    .map(({ inner, a, b, other }) => ({
      rule: 'Rd2',
      apply: () => graph.replace(root, graph.newAnd(graph.newAnd(a, b) ^ (inner & 1), other)),
    }));
}

/** Rd3: Rd2, then Rd1 on the copy, then Rd1 on the original if that leaves it with one reader. */
export function duplicateAndLift(annotated: AnnotatedGraph, root: number): Move[] {
  const { graph, times } = annotated;
  return nestingsOf(graph, root)
    .filter((nesting) => nesting.shared && !isNegated(nesting.inner) && hidesLateSignal(nesting, times))
    .map(({ inner, a, b, other }) => {
      const build = lateLast(graph, times, [other, a, b]);
      const apply = (): void => {
        graph.replace(root, build());
        if (graph.references[nodeOf(inner)] !== 1) return;
        const reader = graph.firstEdge[nodeOf(inner)] >> 1;
        if (graph.isAnd(reader)) liftLateSignal(annotated, reader)[0]?.apply();
      };
      return { rule: 'Rd3', apply };
    });
}

/**
 * Rp4 and Rd1 in one move: (xg + y)c → x(gc) + yc, where x is late. The thesis's delay rules stop at an inverted edge,
 * so none of them shortens a chain of alternating ANDs and ORs, such as a carry's.
 */
export function bypass({ graph, times }: AnnotatedGraph, root: number): Move[] {
  const moves: Move[] = [];
  for (const { inner, a, b, other } of nestingsOf(graph, root)) {
    // On its new path, `other` passes two more gates.
    if (!isNegated(inner) || times.at(inner) <= times.at(other) + 2 * times.model.and) continue;
    const [term, y] = times.at(a) >= times.at(b) ? [not(a), not(b)] : [not(b), not(a)];
    if (isNegated(term) || !graph.isAnd(nodeOf(term))) continue;
    const build = lateLast(graph, times, [other, graph.fanin(nodeOf(term), 0), graph.fanin(nodeOf(term), 1)]);
    moves.push({ rule: 'bypass', apply: () => graph.replace(root, graph.or(build(), graph.and(y, other))) });
  }
  return moves;
}

export const POWER_RULES: readonly Rule[] = [merge, reassociate, exchange, distribute];
export const DELAY_RULES: readonly Rule[] = [liftLateSignal, duplicate, duplicateAndLift];
