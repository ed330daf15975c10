import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { distance, spanningTree } from './spanning-tree.ts';
import { lengthOfTree, steinerTree } from './steiner.ts';

const pointsOf = (pairs) => ({ xs: pairs.map(([x]) => x), ys: pairs.map(([, y]) => y) });
const crowdedPoints = (minLength, maxLength) =>
  fc.uniqueArray(fc.tuple(fc.nat(20), fc.nat(20)), { minLength, maxLength, selector: String }).map(pointsOf);
const scattered = (random, count) => pointsOf(range(count).map(() => [random.below(1e7), random.below(1e7)]));

function spanningLengthByAllPairs(points) {
  const gaps = new Map(points.xs.map((_, point) => [point, point === 0 ? 0 : Number.POSITIVE_INFINITY]));
  let length = 0;
  while (gaps.size > 0) {
    const [nearest, gap] = [...gaps].reduce((a, b) => (b[1] < a[1] ? b : a));
    length += gap;
    gaps.delete(nearest);
    for (const [point, old] of gaps) gaps.set(point, Math.min(old, distance(points, point, nearest)));
  }
  return length;
}

const spanningLength = (points) =>
  sum(spanningTree(points).flatMap((others, point) => others.map((other) => distance(points, point, other)))) / 2;

/** Dreyfus and Wagner's dynamic program, on Hanan's grid. */
function optimalLength({ xs, ys }) {
  const grid = pointsOf(xs.flatMap((x) => ys.map((y) => [x, y])));
  const nodes = range(grid.xs.length);
  const best = [];
  for (let set = 1; set < 1 << xs.length; set++) {
    const joined = nodes.map((node) =>
      set === 1 << (node / (xs.length + 1)) && node % (xs.length + 1) === 0 ? 0 : 1e18,
    );
    for (let part = (set - 1) & set; part > 0; part = (part - 1) & set) {
      for (const node of nodes) joined[node] = Math.min(joined[node], best[part][node] + best[set ^ part][node]);
    }
    best[set] = nodes.map((node) => Math.min(...nodes.map((other) => joined[other] + distance(grid, node, other))));
  }
  return Math.min(...best.at(-1));
}

test('the spanning tree is a least one, by either method and with many ties', () => {
  const isLeast = (points) => spanningLength(points) === spanningLengthByAllPairs(points);
  fc.assert(fc.property(crowdedPoints(1, 40), isLeast), { seed: 1, numRuns: 30 });
  fc.assert(fc.property(crowdedPoints(50, 90), isLeast), { seed: 1, numRuns: 30 });
});

test('a Steiner tree reaches every point, branches at each added one, and is no longer than the spanning tree', () => {
  fc.assert(
    fc.property(crowdedPoints(1, 70), (points) => {
      const tree = steinerTree(points);
      expect(new Set(tree.order).size).toBe(tree.order.length);
      expect(tree.order).toEqual(expect.arrayContaining(range(points.xs.length)));
      for (const node of tree.order.filter((node) => node >= points.xs.length)) {
        expect(tree.parents.filter((parent) => parent === node).length).toBeGreaterThan(1);
      }
      expect(lengthOfTree(tree)).toBeLessThanOrEqual(spanningLength(points));
    }),
    { seed: 2, numRuns: 150 },
  );
});

test('small trees are within 1% of the optimum on average, and three points give exactly it', () => {
  const random = new Random(3);
  for (const [count, bound] of [
    [3, 1],
    [6, 1.01],
  ]) {
    const nets = range(40).map(() => scattered(random, count));
    const ratio = sum(nets.map((net) => lengthOfTree(steinerTree(net)))) / sum(nets.map(optimalLength));
    expect(ratio).toBeGreaterThanOrEqual(1);
    expect(ratio).toBeLessThanOrEqual(bound);
  }
});

test('a large tree saves over 10% of the spanning tree, where the optimum saves about 11.5%', () => {
  const points = scattered(new Random(4), 2000);
  expect(lengthOfTree(steinerTree(points)) / spanningLength(points)).toBeLessThan(0.9);
});
