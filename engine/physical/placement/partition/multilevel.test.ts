import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../support/arrays.ts';
import { Random } from '../../../support/random.ts';
import { sum } from '../../../support/statistics.ts';
import { Bipartitioner } from './multilevel.ts';

function bisect(nodeCount, nets, { tolerance = 0, starts = 4 } = {}) {
  const partitioner = new Bipartitioner(nodeCount, new Random(1));
  partitioner.builder.begin(new Float64Array(nodeCount).fill(1));
  for (const { nodes, sideCosts } of nets) {
    for (const node of nodes) partitioner.builder.addPin(node);
    partitioner.builder.endNet(...sideCosts);
  }
  return partitioner.bisect(
    partitioner.builder.build(),
    { least: nodeCount / 2 - tolerance, most: nodeCount / 2 + tolerance },
    starts,
  );
}

const costOf = (nets, sideOf) =>
  sum(nets.flatMap(({ nodes, sideCosts }) => [...new Set(nodes.map(sideOf))].map((side) => sideCosts[side])));

function randomNets(seed, nodeCount) {
  const random = new Random(seed);
  return range(2 * nodeCount).map(() => ({
    nodes: range(1 + random.below(4)).map(() => random.below(nodeCount)),
    sideCosts: [0, 1].map(() => 1000 ** random.fraction()),
  }));
}

test('with weights over three decades, small problems come out at the optimum of exhaustive search', () => {
  const halves = range(1024).filter((bits) => bits.toString(2).replaceAll('0', '').length === 5);
  for (const seed of range(10)) {
    const nets = randomNets(seed, 10);
    const { sides } = bisect(10, nets, { starts: 8 });
    const least = Math.min(...halves.map((bits) => costOf(nets, (node) => (bits >> node) & 1)));
    expect(costOf(nets, (node) => sides[node])).toBeCloseTo(least, 6);
  }
});

test('the sides are balanced, and the cost that the passes keep is the true one', () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 100 }), (seed, half) => {
    const nets = randomNets(seed, 2 * half);
    const { sides, cost } = bisect(2 * half, nets, { starts: 1 });
    expect(sum(sides)).toBe(half);
    // A net of one node is counted only by what side 1 costs more.
    const base = sum(nets.filter(({ nodes }) => new Set(nodes).size === 1).map(({ sideCosts }) => sideCosts[0]));
    expect(cost + base).toBeCloseTo(
      costOf(nets, (node) => sides[node]),
      5,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('a grid of 40 × 40 is cut nearly straight', () => {
  const pairs = range(1600).flatMap((at) => [at % 40 < 39 && [at, at + 1], at < 1560 && [at, at + 40]].filter(Boolean));
  const { sides } = bisect(
    1600,
    pairs.map((nodes) => ({ nodes, sideCosts: [1, 1] })),
    { tolerance: 80 },
  );
  expect(pairs.filter(([a, b]) => sides[a] !== sides[b]).length).toBeLessThanOrEqual(44);
});
