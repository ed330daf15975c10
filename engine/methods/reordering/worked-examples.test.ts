import { describe, expect, it } from 'vitest';
import { Aig, nodeOf, not } from '../../logic/aig.ts';
import { reorder } from './reorder.ts';
import {
  bypass,
  distribute,
  duplicate,
  duplicateAndLift,
  exchange,
  liftLateSignal,
  POWER_RULES,
  reassociate,
} from './rules.ts';
import { logWeight } from './search.ts';
import { RealDelaySwitching } from './switching.ts';
import { annotate, DELAYS, memoryless } from './testing/annotate.ts';
import { UndoableGraph } from './undoable-graph.ts';

function circuit(inputs, build) {
  const aig = new Aig(inputs);
  aig.outputs.push(...build(aig, ...aig.inputLiterals()));
  return aig;
}

const rootOf = ({ graph }, bit = 0) => nodeOf(graph.fanin(graph.port(bit), 0));
const chain = circuit(3, (g, a, b, c) => [g.and(g.and(a, b), c)]);
const FLAT_DELAYS = { and: 4, inverter: 0, perFanout: 0 };

/** The switching below the root: before, and after each move of the rule. */
function innerSwitching(annotated, rule) {
  const { graph, switching } = annotated;
  const inner = () => switching.total - switching.shareOf(rootOf(annotated));
  const start = graph.checkpoint();
  const after = rule(annotated, rootOf(annotated)).map((move) => {
    move.apply();
    const value = inner();
    graph.rollBack(start);
    return value;
  });
  return [inner(), ...after];
}

describe("Mehrotra's chapter 5", () => {
  it('Rp1 lowers the inner node by 30%; (5.17) and (5.18) print half of what (5.4) gives', () => {
    const [ab, ac, bc] = innerSwitching(annotate(chain, { probabilities: [0.2, 0.6, 0.4] }), reassociate);
    expect(ab).toBeCloseTo(2 * 0.1056, 10);
    expect(ac).toBeCloseTo(2 * 0.0736, 10);
    expect(1 - ac / ab).toBeCloseTo(0.3, 2);
    expect(bc).toBeGreaterThan(ab);
  });

  it('Rp2 removes the node that the swap makes redundant (figure 5.4)', () => {
    const annotated = annotate(circuit(3, (g, a, b, c) => [g.and(g.and(a, b), c), g.and(a, c)]));
    const moves = reassociate(annotated, rootOf(annotated));
    expect(moves.map((move) => move.rule)).toEqual(['Rp2', 'Rp1']);
    moves[0].apply();
    expect(annotated.graph.andCount).toBe(2);
  });

  it('Rp3 takes the switching from 0.479 to 0.452', () => {
    const tree = circuit(4, (g, a, b, c, d) => [g.and(g.and(a, b), g.and(c, d))]);
    const [before, , swapped] = innerSwitching(annotate(tree, { probabilities: [0.7, 0.3, 0.4, 0.2] }), exchange);
    expect(before).toBeCloseTo(0.479, 10);
    expect(swapped).toBeCloseTo(0.452, 10);
  });

  it('Rp4 adds one node (figure 5.6), and pays where the OR is busy and its partner is quiet', () => {
    const source = circuit(3, (g, a, b, c) => [g.and(g.or(a, b), c)]);
    const annotated = annotate(source, { probabilities: [0.3, 0.3, 0.1] });
    const [before, after] = innerSwitching(annotated, distribute);
    expect(before).toBeCloseTo(2 * 0.49 * 0.51, 10);
    expect(after).toBeCloseTo(2 * (2 * 0.03 * 0.97), 10);
    distribute(annotated, rootOf(annotated))[0].apply();
    expect(annotated.graph.andCount).toBe(3);
  });

  it('Rd1 takes the arrival from 18 to 14', () => {
    const annotated = annotate(chain, { inputArrivals: [4, 10, 6], delays: FLAT_DELAYS });
    expect(annotated.times.longestPath).toBe(18);
    liftLateSignal(annotated, rootOf(annotated))[0].apply();
    expect(annotated.times.longestPath).toBe(14);
  });

  it('Rd2 splits an arrival of 16 into 14 and 12', () => {
    const source = circuit(5, (g, a, b, ...others) => others.map((other) => g.and(g.and(a, b), other)));
    const annotated = annotate(source, { inputArrivals: [6, 6], delays: { and: 4, inverter: 0, perFanout: 2 } });
    const { graph, times } = annotated;
    const atReaders = () =>
      [0, 1, 2].map((bit) => Math.max(...[0, 1].map((side) => times.at(graph.fanin(rootOf(annotated, bit), side)))));
    expect(atReaders()).toEqual([16, 16, 16]);
    duplicate(annotated, rootOf(annotated))[0].apply();
    expect(atReaders()).toEqual([12, 14, 14]);
  });

  // The text gives g the time 14 and yet calls b, at 10, the latest. With g at 8, b is.
  it.each([
    { g: 8, h: 14, after: [16, 18] },
    { g: 8, h: 2, after: [16, 14] },
  ])('Rd3 lifts b over a copy, and over the original if that helps: %o', ({ g, h, after }) => {
    const source = circuit(4, (aig, a, b, ...others) => others.map((other) => aig.and(aig.and(a, b), other)));
    const annotated = annotate(source, { inputArrivals: [6, 10, g, h], delays: FLAT_DELAYS });
    const arrivals = () => [0, 1].map((bit) => annotated.times.at(2 * rootOf(annotated, bit)));
    expect(arrivals()).toEqual([18, 18]);
    duplicateAndLift(annotated, rootOf(annotated))[0].apply();
    expect(arrivals()).toEqual(after);
    expect(annotated.graph.andCount).toBe(4);
  });

  it('arrival times count inverters and fanouts, (5.6) to (5.8)', () => {
    const source = circuit(3, (g, a, b, c) => [not(g.and(not(g.and(a, not(b))), c)), g.and(a, not(b))]);
    const { times } = annotate(source, { delays: { and: 100, inverter: 10, perFanout: 1 } });
    expect(times.longestPath).toBe(10 + 102 + 10 + 101 + 10);
  });

  it('abc switches at 3d and 5d, (5.9), and glitches between them', () => {
    // An inner delay of 2 and an outer one of 3, which the second reader of the root supplies.
    const graph = new UndoableGraph({ ...chain, outputs: [chain.outputs[0], chain.outputs[0]] });
    const switching = new RealDelaySwitching(graph, memoryless([0.5, 0.5, 0.5]), { and: 1, inverter: 0, perFanout: 1 });
    // c toggles while ab is 1; then ab toggles while c is 1. Without delays the sum is 14/64.
    expect(switching.waveformOf(rootOf({ graph }))).toEqual({ instants: [3, 5], rates: [8 / 64, 12 / 64] });
  });
});

describe("Mehrotra's chapter 6", () => {
  it('weighs a gain of 0.2 for 0.1 as e², and 0.3 for 0.3 as e', () => {
    expect(logWeight(0.2, 0.1)).toBeCloseTo(2, 12);
    expect(logWeight(0.3, 0.3)).toBeCloseTo(1, 12);
  });

  it.each([0.4, -0.4])('weighs a gain of %d more, the less it loses', (gain) => {
    const weights = [3, 0.5, 0, -0.5, -3].map((loss) => logWeight(gain, loss));
    expect(weights).toEqual([...new Set(weights)].sort((a, b) => a - b));
    expect(weights.map(Math.sign)).toEqual(weights.map(() => Math.sign(gain)));
  });

  it('takes a gain only once the limit on delay is loose enough', () => {
    const tree = circuit(4, (g, a, b, c, d) => [g.and(g.and(a, b), g.and(c, d))]);
    const { curve } = reorder(tree, {
      objective: 'power',
      rules: POWER_RULES,
      switching: { kind: 'zero-delay', inputs: memoryless([0.5, 0.5, 0.5, 0.5]) },
      delays: DELAYS,
      slacks: [0.1, 0.49, 0.5],
    });
    expect(curve.map(({ slack, longestPath }) => [slack, longestPath])).toEqual([
      [0, 10],
      [0.5, 15],
    ]);
  });
});

it('bypass shortens a carry chain, which no delay rule of the thesis can touch', () => {
  const carry = circuit(4, (g, x, p, y, c) => [g.and(g.or(g.and(x, p), y), c)]);
  const annotated = annotate(carry, { inputArrivals: [20], delays: FLAT_DELAYS });
  const root = rootOf(annotated);
  expect([liftLateSignal, duplicate, duplicateAndLift].flatMap((rule) => rule(annotated, root))).toEqual([]);
  expect(annotated.times.longestPath).toBe(32);
  bypass(annotated, root)[0].apply();
  expect(annotated.times.longestPath).toBe(28);
});
