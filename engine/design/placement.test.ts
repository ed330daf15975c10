import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import { Placement } from './placement.ts';

const boxAt = (left, bottom, width, height) => ({ left, bottom, right: left + width, top: bottom + height });
const die = boxAt(0, 0, 100, 100);
const emptyPlacement = () => new Placement({ die, core: die, rowCount: 10, inputs: [], outputs: [] });
const depthOf = ({ cut }) => (cut ? 1 + Math.max(depthOf(cut.low), depthOf(cut.high)) : 0);
const largestListOf = ({ cells, cut }) =>
  Math.max(cells.length, ...(cut ? [cut.low, cut.high] : []).map(largestListOf));

test('area queries equal brute force under random edits', () => {
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(2, 12, 100), (seed, spread) => {
      const random = new Random(seed);
      // Whole numbers, so that edges often meet cutlines and each other; some boxes are points.
      const someBox = (size) =>
        boxAt(random.below(spread), random.below(spread), random.below(size), random.below(size));
      let placement = emptyPlacement();
      const boxes = new Map();
      for (let round = 0; round < 150; round++) {
        for (let edits = random.pick([1, 5, 20, round % 50 === 0 ? 300 : 2]); edits > 0; edits--) {
          const cell = random.below(600);
          if (random.below(round < 100 ? 5 : 2) === 0) {
            boxes.delete(cell);
            placement.remove(cell);
          } else placement.place(cell, boxes.set(cell, someBox(5)).get(cell));
        }
        if (round === 75) placement = placement.copy();
        const region = someBox(spread);
        const isApart = (box) =>
          box.right <= region.left || box.left >= region.right || box.top <= region.bottom || box.bottom >= region.top;
        const expected = range(600).filter((cell) => boxes.has(cell) && !isApart(boxes.get(cell)));
        expect(placement.cellsIn(region).join()).toBe(expected.join());
      }
    }),
    { seed: 1, numRuns: 24 },
  );
});

test('the tree stays shallow while cells pile up at one end, and shrinks as they go', () => {
  const placement = emptyPlacement();
  for (const cell of range(4096)) {
    placement.place(cell, boxAt(cell, 0, 1, 1));
    placement.cellsIn(boxAt(0, 0, 1, 1));
  }
  expect(depthOf(placement.root)).toBeLessThanOrEqual(14);
  expect(largestListOf(placement.root)).toBeLessThanOrEqual(32);
  for (const cell of range(4090)) {
    placement.remove(cell);
    placement.cellsIn(boxAt(0, 0, 1, 1));
  }
  expect(depthOf(placement.root)).toBeLessThanOrEqual(1);
});
