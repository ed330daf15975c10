import { nodeOf } from '../../logic/aig.ts';
import { Window } from '../../logic/edit/window.ts';
import { variableTables } from '../../logic/truth/truth-table.ts';
import { andDelay } from './arrival-times.ts';
import type { AnnotatedGraph, Move, Rule } from './rules.ts';
import { NONE, type UndoableGraph } from './undoable-graph.ts';

const MAX_LEAVES = 8;
const MAX_WINDOW_NODES = 64;
/** How many of the cheapest forms are tried on the graph. */
const MAX_MOVES = { power: 6, delay: 3 };
/** How many of the cheapest signals are combined. */
const MAX_TERMS = 12;
/** Prices leave out what a move saves by sharing, so a form may gain though it seems this much more expensive. */
const PRICE_MARGIN = 1.5;

/** The root, or its negation, as `outer` AND an inner gate over `a` and `b`. All three are literals of a window's slots. */
interface Form {
  readonly negated: number;
  readonly outer: number;
  /** With `a` = `b` the inner gate vanishes, and with `outer` = `a` = `b` the outer one too. */
  readonly inner: 'and' | 'or';
  readonly a: number;
  readonly b: number;
  readonly price: number;
}

/** A guess at what it costs to read a window's signals, which decides the forms that are worth a trial. */
interface Pricing {
  /** By slot. */
  readonly prices: number[];
  /** A form that costs more cannot gain. */
  readonly ceiling: number;
  join(a: number, b: number): number;
}

/**
 * Rebuilds the root with at most two gates over nearby signals that are quieter, or earlier; not in the thesis.
 * It widens Rp2 from equal fanins to equal functions, and includes the inverse of Rp4.
 */
export function resubstitution(objective: 'power' | 'delay'): Rule {
  const windows = new WeakMap<UndoableGraph, Window>();
  return (annotated, root) => {
    const { graph } = annotated;
    const window = windows.get(graph) ?? new Window(graph, MAX_LEAVES);
    windows.set(graph, window);
    window.open(root);
    window.addSideNodes(MAX_WINDOW_NODES);
    window.simulate(variableTables(window.leafCount));
    const pricing = objective === 'power' ? powerPricing(annotated, window) : delayPricing(annotated, window);
    const forms = [...formsOf(window, 0, pricing), ...formsOf(window, 1, pricing)].sort((x, y) => x.price - y.price);
    const moves: Move[] = [];
    for (const form of forms) {
      const move = moveOf(graph, window, form);
      if (move && moves.push(move) === MAX_MOVES[objective]) break;
    }
    return moves;
  };
}

/** A signal costs its toggles, and those of the logic that would go with the root if it were not read. */
function powerPricing({ graph, switching }: AnnotatedGraph, window: Window): Pricing {
  const { rootSlot: root } = window;
  const nodes = nodesOf(window);
  const prices = nodes.map((node) => switching.rateOf(node));
  const readers = nodes.map((node) => graph.references[node]);
  const faninSlot = (slot: number, side: number): number => window.slotOf(nodeOf(graph.fanin(nodes[slot], side)));
  const freed = [root];
  for (const slot of freed) {
    for (let side = 0; side < 2; side++) {
      const fanin = faninSlot(slot, side);
      if (fanin >= 0 && --readers[fanin] === 0 && graph.isAnd(nodes[fanin])) freed.push(fanin);
    }
  }
  for (const slot of freed.reverse()) {
    prices[slot] += prices[slot] + (prices[faninSlot(slot, 0)] ?? 0) + (prices[faninSlot(slot, 1)] ?? 0);
  }
  const present = prices[faninSlot(root, 0)] + prices[faninSlot(root, 1)];
  return { prices, ceiling: PRICE_MARGIN * present, join: (a, b) => a + b };
}

/** Only forms that are strictly earlier are tried: a trial on a longest path retimes all that follows it. */
function delayPricing({ graph, times }: AnnotatedGraph, window: Window): Pricing {
  const root = window.nodes[window.rootSlot];
  const gateDelay = andDelay(times.model, 1);
  const join = (a: number, b: number): number => Math.max(a, b) + gateDelay;
  const present = join(times.at(graph.fanin(root, 0) & ~1), times.at(graph.fanin(root, 1) & ~1));
  return { prices: nodesOf(window).map((node) => times.at(2 * node)), ceiling: present - 1, join };
}

function nodesOf({ nodes, size }: Window): number[] {
  const list: number[] = [];
  for (let slot = 0; slot < size; slot++) list.push(nodes[slot]);
  return list;
}

function formsOf(window: Window, negated: number, { prices, join, ceiling }: Pricing): Form[] {
  const target = 2 * window.rootSlot + negated;
  const byPrice = (a: number, b: number): number => prices[a >> 1] - prices[b >> 1];
  const forms: Form[] = [];
  const add = (outer: number, inner: Form['inner'], a: number, b: number): void => {
    const innerPrice = a === b ? prices[a >> 1] : join(prices[a >> 1], prices[b >> 1]);
    const price = outer === a ? innerPrice : join(prices[outer >> 1], innerPrice);
    if (price <= ceiling) forms.push({ negated, outer, inner, a, b, price });
  };
  // A factor is 1 wherever the target is; a part, in only some of those places.
  const factors: number[] = [];
  const parts: number[] = [];
  for (let literal = 0; literal < 2 * window.size; literal++) {
    if (literal >> 1 === window.rootSlot || prices[literal >> 1] > ceiling) continue;
    if (!areDisjoint(window, target, literal ^ 1)) {
      if (!areDisjoint(window, target, literal)) parts.push(literal);
    } else if (!areDisjoint(window, literal, target ^ 1)) factors.push(literal);
    else if (!negated) add(literal, 'and', literal, literal);
  }
  factors.sort(byPrice).splice(MAX_TERMS);
  for (const outer of factors) {
    const staysInside = (literal: number): boolean => areDisjoint(window, literal, outer, target ^ 1);
    const cofactors: number[] = [];
    for (const factor of factors) {
      if (!staysInside(factor)) cofactors.push(factor);
      else if (outer < factor) add(outer, 'and', factor, factor);
    }
    forEachPair(parts.filter(staysInside).sort(byPrice), (a, b) => {
      if (areDisjoint(window, target, a ^ 1, b ^ 1)) add(outer, 'or', a, b);
    });
    forEachPair(cofactors, (a, b) => {
      if (a !== outer && b !== outer && areDisjoint(window, outer, a, b, target ^ 1)) add(outer, 'and', a, b);
    });
  }
  return forms;
}

function forEachPair(literals: readonly number[], visit: (a: number, b: number) => void): void {
  for (let second = 1; second < Math.min(literals.length, MAX_TERMS); second++) {
    for (let first = 0; first < second; first++) visit(literals[first], literals[second]);
  }
}

/** Whether the slot literals are never 1 together. */
function areDisjoint({ tables, words }: Window, a: number, b: number, c: number = b, d: number = c): boolean {
  for (let k = 0; k < words; k++) {
    const ab = (tables[(a >> 1) * words + k] ^ -(a & 1)) & (tables[(b >> 1) * words + k] ^ -(b & 1));
    if (ab & (tables[(c >> 1) * words + k] ^ -(c & 1)) & (tables[(d >> 1) * words + k] ^ -(d & 1))) return false;
  }
  return true;
}

/** Undefined for a form that the graph has already, or that would read the root itself. */
function moveOf(graph: UndoableGraph, { nodes, rootSlot }: Window, form: Form): Move | undefined {
  const root = nodes[rootSlot];
  const [outer, a, b] = [form.outer, form.a, form.b].map((literal) => 2 * nodes[literal >> 1] + (literal & 1));
  const flip = form.inner === 'or' ? 1 : 0;
  const inner = graph.find(a ^ flip, b ^ flip);
  if (inner !== NONE && (nodeOf(inner) === root || nodeOf(graph.find(outer, inner ^ flip)) === root)) return undefined;
  return {
    rule: 'resubstitute',
    apply: () => graph.replace(root, graph.and(outer, graph.and(a ^ flip, b ^ flip) ^ flip) ^ form.negated),
  };
}
