import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { leastCore } from './core.ts';
import { settle } from './iteration.ts';
import { ShapeFunction } from './shape-function.ts';
import { SlicingTree } from './slicing-tree.ts';

test('shape functions add up as worked by hand', () => {
  const [soft, hard] = [ShapeFunction.soft(12, 2, 1), ShapeFunction.soft(6, 3, 2)];
  expect([0.5, 1, 3, 6, 9].map((height) => soft.widthAt(height))).toEqual([Infinity, 12, expect.closeTo(4), 2, 2]);
  expect([1.5, 2, 6].map((height) => soft.beside(hard).widthAt(height))).toEqual([Infinity, expect.closeTo(9), 5]);
  expect([2.9, 3, 6, 20].map((height) => soft.above(hard).widthAt(height))).toEqual([
    Infinity,
    12,
    expect.closeTo(3),
    expect.closeTo(3),
  ]);
});

function randomFloorplan(seed, leafCount, maxWidth) {
  const random = new Random(seed);
  const tree = new SlicingTree();
  tree.realise(
    tree.shapeConstraints(() => ({ area: 1, minWidth: 0.1, minHeight: 0.1 })),
    1,
    1.1,
  );
  for (let region = 0; region < leafCount - 1; region++) tree.cut(region);
  const blocks = range(tree.size).map(() => ({
    area: 20 + 80 * random.fraction(),
    minWidth: maxWidth * (0.1 + random.fraction()),
    minHeight: 1,
  }));
  const leaves = range(tree.size).filter((region) => tree.firstHalf(region) === 0);
  const shapeConstraints = tree.shapeConstraints((leaf) => blocks[leaf]);
  const area = sum(leaves.map((leaf) => blocks[leaf].area));
  const core = leastCore(shapeConstraints.shapes[0], { minAreaUm2: area, rowHeightUm: 1 });
  tree.realise(shapeConstraints, core.widthUm, core.rowCount);
  return { tree, blocks, leaves, waste: (core.widthUm * core.rowCount) / area - 1, core };
}

test('every block gets a rectangle that holds it, and the rectangles tile the core', () => {
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 1, max: 40 }),
    fc.constantFrom(1, 8, 20),
    (seed, count, maxWidth) => {
      const { tree, blocks, leaves, core } = randomFloorplan(seed, count, maxWidth);
      for (const leaf of leaves) {
        const [width, height] = [tree.width(leaf), tree.height(leaf)];
        expect(Math.min((width * height) / blocks[leaf].area, width / blocks[leaf].minWidth, height)).toBeGreaterThan(
          1 - 1e-6,
        );
        const overlaps = (other) =>
          2 * Math.abs(tree.centreX(leaf) - tree.centreX(other)) < width + tree.width(other) - 1e-6 &&
          2 * Math.abs(tree.centreY(leaf) - tree.centreY(other)) < height + tree.height(other) - 1e-6;
        expect(leaves.filter(overlaps)).toEqual([leaf]);
      }
      expect(sum(leaves.map((leaf) => tree.width(leaf) * tree.height(leaf)))).toBeCloseTo(
        core.widthUm * core.rowCount,
        6,
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('soft blocks pack without waste, and wide ones cost room', () => {
  expect(randomFloorplan(1, 200, 1).waste).toBeLessThan(0.01);
  expect(randomFloorplan(1, 200, 20).waste).toBeGreaterThan(0.1);
});

test('the iteration finds the fixed point of A = 100 + 15 √A, and says if it had no time to', () => {
  const floorplan = () => {
    let area = 100;
    return { fit: (areas) => ([area] = areas), lengthsUm: () => Float64Array.of(Math.sqrt(area)) };
  };
  const resize = ([length]) => Float64Array.of(100 + 15 * length);
  const { areasUm2, hasConverged } = settle(floorplan(), resize, { tolerance: 1e-6 });
  expect([areasUm2[0], hasConverged]).toEqual([expect.closeTo(400, 2), true]);
  expect(settle(floorplan(), resize, { maxRounds: 2 })).toMatchObject({ rounds: 2, hasConverged: false });
});
